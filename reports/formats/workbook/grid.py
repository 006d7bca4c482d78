"""Sheets on the one timeline: the same column is the same year on all, and a row has one formula."""

import math
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name  # type: ignore[import-untyped]

from ledger.core.messages import Message, Words
from ledger.core.timeline import Column
from reports.formats.workbook import units as u
from reports.formats.workbook.sheets import NA, Sheet, width_of, word
from reports.table import Role

NUMBER, LABEL, UNIT, TOTAL, FIRST = range(5)  # columns
NAMES, ENDS, NUMBERS, BODY = range(3, 7)  # rows
# In a row's formula these stand for the letter of each column, of the one before and of the one after.
HERE, BEFORE, AFTER = "§", "«", "»"
MARKS = {step: f"‹{step}›" for step in range(-3, 5)} | {-1: BEFORE, 0: HERE, 1: AFTER}  # further off, too
YEAR = f"{HERE}${NUMBERS + 1}"
STATUS, FAILED = "Check_status", "Checks_failed"  # named cells of the sheet Checks

_PAGE_WIDTH = 215  # in digits, at a scale that is still easy to read
_WIDEST_LABEL = 60


class Place(NamedTuple):
    """A row of a grid, and how many of the timeline's columns it fills."""

    sheet: Sheet
    row: int
    years: int

    def __str__(self) -> str:
        return self.cell(HERE)

    def cell(self, letter: str) -> str:
        return f"{self.sheet.prefix}{letter}{self.row + 1}"

    def at(self, index: int) -> str:
        return self.sheet.at(self.row, FIRST + index)

    def span(self, count: int | None = None) -> str:
        return self.sheet.span(self.row, FIRST, self.row, FIRST + min(count or self.years, self.years) - 1)

    @property
    def so_far(self) -> str:
        return f"SUM({self.cell('$' + xl_col_to_name(FIRST))}:{HERE}{self.row + 1})"


class SheetGrid:
    def __init__(self, sheet: Sheet, count: int) -> None:
        self.sheet = sheet
        self.count = count
        self.end = BODY  # the first row that is free
        self.printed = count  # how many of its columns go on paper
        self.label_width = 0
        sheet.headings(NAMES, ["", "", word("unit")], range(0))
        sheet.text(NAMES, TOTAL, Message("columns.total"), "head right")
        for row, label in ((ENDS, word("year_ends")), (NUMBERS, word("year_number"))):
            sheet.headings(row, ["", label, "", ""], range(0), "subhead")
        sheet.freeze(BODY, FIRST)

    def reserve(self, count: int | None = None) -> Place:
        self.end += 1
        return Place(self.sheet, self.end - 1, count or self.count)

    def label(self, place: Place, label: Words, unit: u.Shown, role: Role = "line", number: str = "") -> None:
        sheet, style = self.sheet, self.sheet.style
        sheet.text(place.row, NUMBER, number, role)
        sheet.text(place.row, LABEL, label, f"{role} wrap")
        sheet.text(place.row, TOTAL, "", role)
        write_unit(sheet, place.row, UNIT, unit, f"{role} quiet")
        sheet.fit(place.row, [(label, _WIDEST_LABEL + 4)])
        self.label_width = max(self.label_width, min(width_of(style.say(label)), _WIDEST_LABEL))

    def fill(
        self,
        place: Place,
        formula: str,
        values: Sequence[float | date | Words | None],
        unit: u.Shown,
        look: str = "",
    ) -> None:
        for column, value in enumerate(values, FIRST):
            text = formula
            for step, mark in MARKS.items():
                text = text.replace(mark, xl_col_to_name(max(0, column + step))) if mark in text else text
            self.sheet.formula(place.row, column, text, NA if value is None else value, unit, look)

    def add(self, label: Words, formula: str, values: Sequence[float | None], unit: u.Shown) -> Place:
        place = self.reserve(len(values))
        self.label(place, label, unit)
        self.fill(place, formula, values, unit)
        return place

    def add_values(self, label: Words, values: Sequence[float | date], unit: u.Shown) -> Place:
        place = self.reserve(len(values))
        self.label(place, label, unit)
        for column, value in enumerate(values, FIRST):
            self.sheet.number(place.row, column, value, unit, "input")
        return place

    def note(self, words: Words) -> None:
        self.end += 1
        self.sheet.paragraph(self.end - 1, range(LABEL, FIRST), self.label_width + 24, words, "quiet")


def write_unit(sheet: Sheet, row: int, column: int, unit: u.Shown, look: str) -> None:
    style = sheet.style
    if unit == "money":
        sheet.formula(row, column, u.UNIT_NAME, style.money_unit, look=look)
    elif unit in ("energy", "years"):
        sheet.text(row, column, style.unit_of(unit), look)
    else:
        names = {"price": style.currency, "exact": style.currency, "ratio": "×"}
        sheet.text(row, column, names.get(unit, ""), look)


def _head(sheet: Sheet, columns: Sequence[Column]) -> None:
    for index, column in enumerate(columns):
        sheet.text(
            NAMES, FIRST + index, Message("columns.End") if column.is_wind_up else column.name, "head right"
        )
        sheet.number(ENDS, FIRST + index, column.last_day, "date", "subhead")
        sheet.number(NUMBERS, FIRST + index, index + 1, "count", "subhead")


class SheetColumns:
    """The sheet that holds the years, and every grid that takes its headings from there."""

    def __init__(self, sheet: Sheet, columns: Sequence[Column]) -> None:
        self.columns = columns
        self.names = [Message("columns.End") if each.is_wind_up else each.name for each in columns]
        own = SheetGrid(sheet, len(columns))
        self.grids = [own]
        _head(sheet, columns)
        years = [column.first_day for column in columns if not column.is_wind_up]
        self.first_days = own.add_values(word("year_starts"), years, "date")
        for name, row in (
            ("Year_starts", self.first_days.row),
            ("Year_ends", ENDS),
            ("Year_numbers", NUMBERS),
        ):
            sheet.sheets.name(name, Place(sheet, row, len(years)).span())
        self.months = own.add_values(word("operating_months"), [x.operating_months for x in columns], "count")

    def grid(self, sheet: Sheet, count: int | None = None) -> SheetGrid:
        grid = SheetGrid(sheet, count or len(self.columns))
        columns, source = self.columns[: grid.count], self.grids[0].sheet
        headings: list[tuple[int, Sequence[float | date | Words], u.Shown, str]] = [
            (NAMES, self.names[: grid.count], "text", "head right"),
            (ENDS, [column.last_day for column in columns], "date", "subhead"),
            (NUMBERS, range(1, grid.count + 1), "count", "subhead"),
        ]
        for row, values, unit, look in headings:
            grid.fill(Place(sheet, row, grid.count), str(Place(source, row, grid.count)), values, unit, look)
        self.grids.append(grid)
        return grid

    def own_grid(self, sheet: Sheet, columns: Sequence[Column]) -> SheetGrid:
        """For a statement whose columns are not the fiscal years."""
        grid = SheetGrid(sheet, len(columns))
        _head(sheet, columns)
        for row, key in ((ENDS, "column_ends"), (NUMBERS, "column_number")):
            sheet.text(row, LABEL, Message(f"clock.{key}"), "subhead")
        self.grids.append(grid)
        return grid

    def finish(self, status: Words) -> None:
        """Widths and pages depend on the widest figure, so they come last."""
        width = max(10, *(grid.sheet.widest + 1 for grid in self.grids))
        for grid in self.grids:
            sheet = grid.sheet
            sheet.formula(1, NUMBER, STATUS, status, look="quiet")
            sheet.colour(1, NUMBER, f"{FAILED}=0")
            fixed = (5.5, max(grid.label_width, 32), max(width_of(sheet.style.money_unit), 10), width + 1)
            sheet.widths(*fixed)
            sheet.cells.set_column(FIRST, FIRST + grid.count - 1, width)
            if grid.printed < grid.count:
                sheet.cells.print_area(0, 0, grid.end - 1, FIRST + grid.printed - 1)
            across = math.ceil(grid.printed / max(1, (_PAGE_WIDTH - sum(fixed)) // width))
            if across:
                sheet.pages(across)
            else:
                sheet.pages(1, 1, landscape=False)
