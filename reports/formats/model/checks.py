"""The sheet of checks: that the accounts agree, and that the structure is still the one that was built."""

from ledger.assumptions.inputs_sheet import FIRST_VALUE
from ledger.assumptions.paths import Path, dotted
from ledger.assumptions.project import Project
from reports.formats.model.grid import CONSTANT, FIRST, ModelGrid
from reports.formats.model.inputs import HEADINGS, Values, Written
from reports.formats.model.limits import sale_limits, write_limits
from reports.formats.model.years import YearSheet
from reports.formats.workbook.sheets import Sheet
from reports.model.rows import ModelRow
from reports.model.timing import word

MASTER, STRUCTURE, LIMITS = 2, 3, 4  # lines, each with its count of faults
_SPARE_LINES = 500  # below the inputs, where rows may be added


def write_checks(
    sheet: Sheet,
    line: int,
    grid: ModelGrid,
    checks: list[ModelRow],
    inputs: Written,
    live: set[Path],
    years: YearSheet | None,
    project: Project,
) -> None:
    """From `line` down, the limits of the live inputs, then a copy of every other, each beside its test."""
    tests = write_limits(sheet, line, inputs, live, sale_limits(project, years.spots) if years else ())
    sheet.text(LIMITS, 0, word("limits_check"), "strong")
    outside = f"SUM({sheet.span(tests.start, CONSTANT, tests.stop, CONSTANT)})"
    sheet.formula(LIMITS, CONSTANT, outside, 0, "count", "strong")
    line = tests.stop + 1
    values, fixed = Values(sheet.sheets), [path for path in inputs.rows if path not in live]
    sheet.headings(line, [word("structure_check"), "", word("changed"), "", word("as_built")], range(2, 3))
    _shape(sheet, line + 1, inputs, years)
    for at, path in enumerate(fixed, line + 3):
        row = inputs.rows[path]
        sheet.text(at, 0, dotted(path), "indent")
        for offset, value in row.cells.items():
            values.write(sheet, at, FIRST + offset, value, "", row.key)
        last = max(row.cells)
        now = inputs.sheet.span(inputs.lines[path], FIRST_VALUE, inputs.lines[path], FIRST_VALUE + last)
        differs = f"SUMPRODUCT(1*({now}<>{sheet.span(at, FIRST, at, FIRST + last)}))"
        if not last:
            differs = f"IF({now.partition(':')[0]}={sheet.at(at, FIRST)},0,1)"
        sheet.formula(at, CONSTANT, f"IFERROR({differs},1)", 0, "count")
    sheet.text(STRUCTURE, 0, word("structure_check"), "strong")
    sheet.formula(
        STRUCTURE,
        CONSTANT,
        f"SUM({sheet.span(line + 1, CONSTANT, line + 2 + len(fixed), CONSTANT)})",
        0,
        "count",
        "strong",
    )
    faults = [grid.spots[row].cell() for row in checks]
    sheet.text(MASTER, 0, word("master"), "strong")
    whole = f"IFERROR({'+'.join([sheet.at(STRUCTURE, CONSTANT), sheet.at(LIMITS, CONSTANT), *faults])},1)"
    sheet.formula(MASTER, CONSTANT, whole, sum(row.value(0) for row in checks), "count", "strong")


def _shape(sheet: Sheet, line: int, inputs: Written, years: YearSheet | None) -> None:
    """An added row or value, or text in a number's place, changes a count. Live years are left out."""
    last, cells = (
        max(inputs.lines.values()) + _SPARE_LINES,
        [x for row in inputs.rows.values() for x in row.cells.values()],
    )
    block = inputs.sheet.span(HEADINGS + 1, FIRST_VALUE, last, FIRST_VALUE + inputs.width - 1)
    numbers = sum(not isinstance(cell, str) for cell in cells)
    for at, (count, built) in enumerate(
        ((f"COUNTA({block})", len(cells)), (f"COUNT({block})", numbers)), line
    ):
        if years:
            count, built = f"{count}-{years.typed}", built - years.built
        sheet.text(at, 0, word("shape_check" if at == line else "number_check"), "indent")
        sheet.number(at, FIRST, built, "count")
        sheet.formula(at, CONSTANT, f"IF({count}={sheet.at(at, FIRST)},0,1)", 0, "count")
