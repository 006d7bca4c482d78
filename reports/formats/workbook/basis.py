"""The sheet of named cells: the unit of amounts, and the assumptions that formulas use."""

from ledger.core.messages import Message, Words
from ledger.core.money import UNITS, Currency
from ledger.rules.energy import WH_PER_KWH
from reports.formats.workbook import units as u
from reports.formats.workbook.sheets import Sheet, word
from reports.labels.style import KWH_PER_MWH, Style

_HEADINGS = 3


class Basis:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self._row = _HEADINGS
        self._given: dict[str, str] = {}
        sheet.text(1, 0, word("basis_note"), "quiet")
        sheet.headings(_HEADINGS, [word("item"), Message("columns.value"), word("name")], range(1, 2))
        sheet.widths(68, 20, 20)
        sheet.freeze(_HEADINGS + 1)
        sheet.pages(landscape=False)
        self._units(sheet.style)

    def _units(self, style: Style) -> None:
        sheet, unit, minor = self.sheet, UNITS[style.unit], Currency(style.currency).minor_units
        sizes, names = self._choices(style)
        row = self._next(word("basis_unit", currency=style.currency), u.UNIT)
        sheet.number(row, 1, unit, "count", "blank")
        sheet.cells.data_validation(
            row, 1, row, 1, {"validate": "list", "source": sizes.replace(sheet.prefix, "=")}
        )
        name = f"INDEX({names},MATCH({u.UNIT},{sizes},0))"
        sheet.formula(
            self._next(word("basis_unit_name"), u.UNIT_NAME), 1, name, style.money_unit, look="right"
        )
        sheet.number(
            self._next(word("basis_minor", currency=style.currency), u.MINOR), 1, minor, "count", "input"
        )
        sheet.formula(
            self._next(word("basis_scale"), u.SCALE), 1, f"{u.UNIT}*{u.MINOR}", unit * minor, "count"
        )
        sheet.formula(
            self._next(word("basis_tiny"), u.TINY), 1, f"0.5/{u.SCALE}", 0.5 / (unit * minor), "number"
        )
        sheet.number(
            self._next(word("basis_energy"), u.ENERGY_SCALE), 1, WH_PER_KWH * KWH_PER_MWH, "count", "input"
        )

    def _choices(self, style: Style) -> tuple[str, str]:
        """The units on offer, in the first rows. Returns the ranges of their sizes and their names."""
        first = self._row + 1
        for unit, size in UNITS.items():
            row = self._next(Style(style.language, style.currency, unit).money_unit, look="quiet")
            self.sheet.number(row, 1, size, "count", "quiet")
        sizes, names = (self.sheet.span(first, column, self._row, column) for column in (1, 0))
        self._row += 1
        return sizes, names

    def _next(self, label: Words, name: str = "", look: str = "") -> int:
        self._row += 1
        self.sheet.text(self._row, 0, label, look)
        if name:
            self.sheet.text(self._row, 2, name, "quiet indent")
            self.sheet.sheets.name(name, self.sheet.at(self._row, 1))
        return self._row

    def given(self, label: Words, value: float, unit: u.Shown) -> str:
        """The cell that holds an assumption, which is written when first asked for."""
        text = self.sheet.style.say(label)
        if text not in self._given:
            self._row += not self._given
            self.sheet.number(self._next(text), 1, value, unit, "input")
            self._given[text] = self.sheet.at(self._row, 1)
        return self._given[text]
