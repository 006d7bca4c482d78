"""Checks that the live inputs are still ones that a project file may hold."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from ledger.assumptions.inputs_sheet import FIRST_VALUE
from ledger.assumptions.paths import Path, dotted
from ledger.assumptions.project import Project
from ledger.assumptions.rows import NEAR_YEARS, Cell, Key, Percentage
from ledger.assumptions.section import SHARE_ROUNDING
from ledger.core.messages import Words
from ledger.core.money import LARGEST
from reports.formats.model.grid import CONSTANT, FIRST, Spot
from reports.formats.model.inputs import Values, Written, number_in
from reports.formats.workbook.sheets import Sheet
from reports.model.timing import word

_NOISE = 1e-9  # that a sum of shares may carry
_ALL_ENERGY = 1.0005  # as a project file allows, for shares that are typed rounded


class Limit(NamedTuple):
    label: Words
    least: str  # formulas
    most: str
    low: float
    high: float
    is_rate: bool = True


def write_limits(
    sheet: Sheet, top: int, inputs: Written, live: Collection[Path], more: Iterable[Limit]
) -> range:
    """Returns the lines of the tests, each of which is 1 if it fails."""
    values, limits = Values(sheet.sheets), [*_ranges(inputs, live), *_totals(inputs, live), *more]
    headings: list[Words] = [word("limits_check"), "", word("outside"), "", word("lowest"), word("highest")]
    sheet.headings(top, headings, range(CONSTANT, FIRST + 2))
    for line, limit in enumerate(limits, top + 1):
        sheet.text(line, 0, limit.label, "indent")
        tests = []
        for column, bound, test in (
            (FIRST, limit.low, f"{limit.least}<"),
            (FIRST + 1, limit.high, f"{limit.most}>"),
        ):
            if abs(bound) < LARGEST:
                shown: Cell = Percentage(bound) if limit.is_rate else bound
                values.write(sheet, line, column, shown, "", Key())
                tests.append(test + sheet.at(line, column))
        sheet.formula(line, CONSTANT, f"IFERROR(IF(OR({','.join(tests)}),1,0),1)", 0, "count")
    return range(top + 1, top + 1 + len(limits))


def _cells(inputs: Written, path: Path) -> str:
    row, line = inputs.rows[path], inputs.lines[path]
    last = max(*row.cells, NEAR_YEARS - 1 if row.key.is_yearly else 0)
    whole = inputs.sheet.span(line, FIRST_VALUE, line, FIRST_VALUE + last)
    return whole if last else whole.partition(":")[0]


def _ranges(inputs: Written, live: Collection[Path]) -> Iterator[Limit]:
    for path, row in inputs.rows.items():
        if path in live and row.key.limits and min(map(abs, row.key.limits)) < LARGEST:
            cells = _cells(inputs, path)
            least, most = (f"MIN({cells})", f"MAX({cells})") if ":" in cells else (cells, cells)
            yield Limit(dotted(path), least, most, *row.key.limits, "rate" in row.key.kind)


def _totals(inputs: Written, live: Collection[Path]) -> Iterator[Limit]:
    for path, row in inputs.rows.items():
        if path in live and row.key.is_list and row.key.kind == "rate":
            total, slack = f"SUM({_cells(inputs, path)})", SHARE_ROUNDING * len(row.cells)
            if abs(sum(map(number_in, row.cells.values())) - 1) <= slack:  # shares of a whole
                yield Limit(word("total_of", paths=[dotted(path)]), total, total, 1 - slack, 1 + slack)
    shares = [path for path in inputs.rows if path in live and _funds_construction(inputs, path)]
    if len(shares) > 1:
        total = f"SUM({','.join(_cells(inputs, path) for path in shares)})"
        yield Limit(word("funding_shares"), total, total, -LARGEST, 1 + _NOISE)


def sale_limits(project: Project, by_year: dict[Path, Spot]) -> Iterator[Limit]:
    """Sales that share the same energy may not take more than all of it, in any of the near years."""
    groups = dict.fromkeys(
        tuple(name for name, x in project.sales.items() if x.price is not None and x.applies(month, time))
        for month in range(1, 13)
        for time in ("peak", "off-peak")
    )
    for names in groups:
        spots = [spot for name in names if (spot := by_year.get(("sales", name, "share")))]
        if len(spots) > 1:
            rows = (x.sheet.span(x.line, x.first, x.line, x.first + NEAR_YEARS - 1) for x in spots)
            most = f"SUMPRODUCT(MAX({'+'.join(rows)}))"
            yield Limit(word("sale_shares", names=list(names)), most, most, -LARGEST, _ALL_ENERGY)


def _funds_construction(inputs: Written, path: Path) -> bool:
    if path[0] not in ("loans", "grants") or path[2:] != ("share",):
        return False
    year = inputs.rows.get((*path[:2], "year"))
    return year is None or not year.cells[0]
