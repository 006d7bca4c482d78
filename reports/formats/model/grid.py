"""Writes rows and their formulas onto sheets that have time across."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from ledger.assumptions.inputs_sheet import letters
from ledger.core.graph import PERIODS, Node
from ledger.core.messages import Words
from ledger.core.series_keys import Balance, Moved, Posted
from ledger.solvers.tracing import ONCE
from reports.formats.model.layout import Block
from reports.formats.model.naming import Names
from reports.formats.workbook import units
from reports.formats.workbook.sheets import NA, RULE, Sheet, width_of
from reports.model.building import Workings
from reports.model.pieces import Address, At, Piece
from reports.model.reading import Stated
from reports.model.rows import ModelRow
from reports.model.timing import Years, word
from reports.statements.tables import is_flow

LABEL, UNIT, CONSTANT, FIRST = 0, 1, 2, 4  # columns. The one before FIRST is empty, for "the period before".
TOP = 5  # the first row below the frozen headings
_FORMATS = {
    "flag": '0;-0;"-"',
    "count": '0;-0;"-"',
    "factor": '0.0000;-0.0000;"-"',
    "large": '#,##0;-#,##0;"-"',
}
_FORMATS |= {"percent": '0.00%;-0.00%;"-"', "number": "General"}
_COUNTS = ("place", "from", "through")


class Spot(NamedTuple):
    sheet: Sheet
    line: int
    first: int  # the column of its first cell

    def cell(self, column: int = 0) -> str:
        return self.sheet.at(self.line, self.first + column)


def prefix(sheet: Sheet) -> str:
    name = sheet.cells.get_name()
    return f"{name}!" if name.isascii() else sheet.prefix


class ModelGrid:
    def __init__(self, workings: Workings, names: Names) -> None:
        self.spots: dict[ModelRow, Spot] = {}
        self.count = 0  # of formulas
        self._workings, self._formulas, self._names = workings, workings.formulas, names
        self._headings: list[tuple[Sheet, int, Block]] = []
        self._formats: dict[tuple[str, str], object] = {}

    def reserve(self, sheet: Sheet, blocks: list[Block], line: int = TOP) -> int:
        """Give the rows their lines, and return the next that is free."""
        for block in blocks:
            self._headings.append((sheet, line, block))
            line += 1 + isinstance(block.axis, Years)  # their dates have a line too
            for row, following in zip(block.rows, [*block.rows[1:], None], strict=True):
                self.spots[row] = Spot(sheet, line, CONSTANT if row.axis == ONCE else FIRST)
                ends_steps = _is_posting(row) and following is not None and not _is_posting(following)
                line += 1 + ends_steps
            line += 1
        return line

    def heading_of(self, row: ModelRow) -> Spot:
        return next(Spot(sheet, line, FIRST) for sheet, line, block in self._headings if row in block.rows)

    def write(self) -> None:
        for sheet, line, block in self._headings:
            self._heading(sheet, line, block)
            for row in block.rows:
                self._row(row)
        for sheet in dict.fromkeys(sheet for sheet, _, _ in self._headings):
            self._frame(sheet, [block for each, _, block in self._headings if each is sheet])

    def _frame(self, sheet: Sheet, blocks: list[Block]) -> None:
        clock = self._formulas.clock
        axis = next((block.axis for block in blocks if block.axis != ONCE), ONCE)
        widest = max(clock.size(block.axis) for block in blocks)
        labels = max(width_of(self._names.of(row)) for block in blocks for row in block.rows)
        figures = max(10, sheet.widest + 1)
        sheet.widths(
            min(max(labels * 0.92, 40), 78), width_of(sheet.style.money_unit) + 1, max(figures + 2, 16), 1
        )
        sheet.cells.set_column(FIRST, FIRST + widest, figures)
        if axis == PERIODS:
            self._columns(sheet, TOP - 3, axis, word("amounts_in", unit=sheet.style.money_unit))
        sheet.freeze(TOP - 1 if axis == PERIODS else 2, FIRST)
        sheet.pages(across=-(-widest // 24))

    def _columns(self, sheet: Sheet, line: int, axis: Hashable, title: Words) -> None:
        for column in range(FIRST):
            sheet.text(line, column, "" if column else title, "head")
        for column, heading in enumerate(self._formulas.clock.headings(axis) if axis != ONCE else (), FIRST):
            sheet.text(line, column, heading.name, "head right")
            if heading.ends:
                sheet.number(line + 1, column, heading.ends, "date", "subhead")
        for column in range(FIRST) if axis == PERIODS or isinstance(axis, Years) else ():
            sheet.text(line + 1, column, "" if column else word("period_ends"), "subhead")
        sheet.text(line, CONSTANT, word("total"), "head right")

    def _heading(self, sheet: Sheet, line: int, block: Block) -> None:
        title = self._names.account(block.account) if block.account else block.title or word("workings")
        if block.sizing:
            title = word("sizing", label=title, number=block.sizing)
        if block.axis != PERIODS:
            self._columns(sheet, line, block.axis, title)
            return
        for column in range(FIRST + self._formulas.clock.size(PERIODS)):
            sheet.text(line, column, "" if column else title, "subhead heading")

    def unit_of(self, row: ModelRow) -> str:
        unit = {"%": "percent", "energy": "kWh"}.get(x := row.label.unit if row.label else "", x)
        if unit in ("", "factor") and isinstance(row.series and row.series.key, Posted) and not row.is_money:
            return "kWh"
        return (
            "count" if unit in _COUNTS else unit or ("money" if row.is_money or self._adds_money(row) else "")
        )

    def _adds_money(self, row: ModelRow) -> bool:
        """A part that was split from a long formula has the unit of the rows in it."""
        node, piece = next(iter(row.nodes.values()), None), self._formulas.of.get(row)
        if not isinstance(node, Node) or node.op != "part" or piece is None:
            return False
        return "/" not in piece.tokens and any(
            isinstance(x, Address) and x.row.is_money for x in piece.tokens
        )

    def _format(self, sheet: Sheet, row: ModelRow, look: str) -> object:
        unit = self.unit_of(row)
        if unit in ("money", "ratio", "years", "price"):
            return sheet.sheets.format(look, unit)  # type: ignore[arg-type]
        values = [abs(x) for x in map(row.value, row.nodes) if x == x and x]
        if unit not in ("flag", "count", "percent"):
            is_whole = all(value.is_integer() for value in values)
            unit = (
                "large" if is_whole or max(values) >= 1000 else "factor" if max(values) >= 1e-3 else "number"
            )
        if (look, unit) not in self._formats:
            settings = {
                "bold": "strong" in look or "total" in look,
                "num_format": _FORMATS[unit],
                "align": "right",
            }
            self._formats[look, unit] = sheet.sheets.file.add_format(
                settings | ({"top": 1, "top_color": RULE} if "total" in look else {})
            )
        sheet.widest = max(sheet.widest, len(f"{max(values, default=0):,.0f}") + 1)
        return self._formats[look, unit]

    def _look(self, row: ModelRow) -> str:
        key = row.series.key if row.series else None
        if isinstance(key, Stated):
            return self._workings.statements.row(*key).role
        is_closing = isinstance(key, Balance) and key.when == "closing"
        return "total" if is_closing else "strong" if _is_posting(row) else "line"

    def _row(self, row: ModelRow) -> None:
        spot, look, unit = self.spots[row], self._look(row), self.unit_of(row)
        sheet = spot.sheet
        is_step = look == "line" and not isinstance(row.series and row.series.key, Stated)
        sheet.text(spot.line, LABEL, self._names.of(row), "indent" if is_step else look)
        shown: dict[str, Words] = {
            "money": sheet.style.money_unit,
            "percent": "%",
            "kWh": "kWh",
            "kW": "kW",
            "flag": word("flag"),
        }
        sheet.text(spot.line, UNIT, shown.get(unit, ""), "quiet")
        self.cells(row, look)
        if row.axis != ONCE and self._has_total(row):
            last = letters(FIRST + self._formulas.clock.size(row.axis) - 1)
            whole = f"SUM({letters(FIRST)}{spot.line + 1}:{last}{spot.line + 1})"
            sheet.cells.write_formula(
                spot.line, CONSTANT, whole, self._format(sheet, row, look), sum(map(row.value, row.nodes))
            )
            self.count += 1

    def _has_total(self, row: ModelRow) -> bool:
        key, statements = row.series.key if row.series else None, self._workings.statements
        if isinstance(key, Stated):
            return is_flow(statements, key.table, statements.row(*key))
        return isinstance(key, Posted | Moved)

    def cells(self, row: ModelRow, look: str = "line") -> None:
        spot = self.spots[row]
        sheet, style, cells = spot.sheet, self._format(spot.sheet, row, look), spot.sheet.cells
        columns = sorted(self._formulas.columns.get(row, range(self._formulas.clock.size(row.axis))))
        if self.unit_of(row) == "money":
            largest = max((abs(x) for x in map(row.value, row.nodes) if x == x), default=0)
            places = units.decimals(sheet.style, "money") or 0
            sheet.widest = max(sheet.widest, len(sheet.style.grouped(-largest, places)))
            sheet.will_hold("money", spot.line, CONSTANT, spot.line, spot.first + columns[-1])
        elif self.unit_of(row) in ("price", "kWh"):
            sheet.will_hold(
                "price" if self.unit_of(row) == "price" else "count",
                spot.line,
                CONSTANT,
                spot.line,
                spot.first + columns[-1],
            )
        if row not in self._formulas.of:
            for column in columns:
                cells.write_number(spot.line, spot.first + column, row.value(column), style)
            return
        usual, undefined = self._writer(self._formulas.of[row], spot), sheet.style.say(NA)
        exceptions = {at: self._writer(x, spot) for at, x in self._formulas.exceptions.get(row, {}).items()}
        for column in columns:
            value, formula = row.value(column), exceptions.get(column, usual)(column)
            cells.write_formula(
                spot.line, spot.first + column, formula, style, value if value == value else undefined
            )
        self.count += len(columns)

    def _writer(self, piece: Piece, own: Spot) -> Callable[[int], str]:
        """The formula for any column. Only the letters of its relative references differ."""
        template, moving = [], []

        def end(spot: Spot, at: At, is_along: bool) -> str:
            if at.is_fixed:
                return f"${letters(spot.first + at.column)}{'' if is_along else '$'}{spot.line + 1}"
            moving.append(spot.first + at.column)
            return f"{{}}{spot.line + 1}"

        for token in piece.tokens:
            if isinstance(token, Address):
                spot = self.spots[token.row]
                text = ("" if spot.sheet is own.sheet else prefix(spot.sheet)) + end(
                    spot, token.first, bool(token.last)
                )
                if token.last or token.down_to:
                    text += ":" + end(
                        self.spots[token.down_to[-1]] if token.down_to else spot,
                        token.last or token.first,
                        bool(token.last),
                    )
                template.append(text)
            else:
                template.append(token if isinstance(token, str) else own.sheet.sheets.quoted(NA))
        formula = "".join(template)
        return lambda column: formula.format(*[_LETTERS[first + column] for first in moving])


_LETTERS = list(map(letters, range(2000)))


def _is_posting(row: ModelRow) -> bool:
    return row.series is not None and isinstance(row.series.key, Posted)
