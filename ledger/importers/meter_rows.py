"""The rows of a file of readings, as they are written."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from ledger.core.errors import InputError
from ledger.files.columns import AUTO, DateColumn, Numbers
from ledger.files.dates import bikram_parts, from_serial, has_day, lacks_year, meanings, time_of, without_time
from ledger.files.spelling import quoted
from ledger.files.workbooks import ERROR_VALUE
from ledger.importers.layouts import compact, is_word
from ledger.importers.meter_columns import bare_unit, is_headed
from ledger.importers.sheets import HeadedTable
from ledger.importers.source import Skipped

_BLANK = ("", "na", "nan", "null", "none", "nd", "missing")
_UNIT_TITLE = re.compile(r"(?:\b(?:units?\s*:|in)|单位\W|\()\s*([^(),;]{2,20})", re.I)


class Observation(NamedTuple):
    meter: str
    day: date
    line: int
    value: Decimal | None
    previous: Decimal | None  # of a register, where the row gives it
    multiplier: Decimal | None
    unit: str
    heading: str
    month_end: date  # in the file's own calendar, as `is_first` is
    is_first: bool
    time: timedelta | None  # of the day
    stamp: str  # the time with its zone, or the block's number, as it is written


class MeterRows:
    def __init__(
        self, sheet: HeadedTable, date_order: str | None, decimal_mark: str | None, year: int | None
    ) -> None:
        self._sheet, self._where, said = sheet, sheet.table.where, sheet.given.settings
        self.field = "energy" if "energy" in sheet.at else "register"
        self._indices = sheet.said(self.field) or [sheet.at[self.field]]
        self.heading = " + ".join(sheet.columns[at].label or f"column {at + 1}" for at in self._indices)
        self.is_headed_month = is_headed(sheet.columns[sheet.at["date"]].label, "monthly")
        self.skipped: list[Skipped] = []
        self.names_days = False
        # In a title, or in a row under the heading.
        self.stated_units = {bare_unit(text) for text in _UNIT_TITLE.findall(sheet.title())} - {0}
        others = [sheet.at[name] for name in ("previous", "multiplier") if name in sheet.at]
        figures, mark = (
            partial(sheet.cells_at, *self._indices, *others),
            decimal_mark or said.get("decimal_mark"),
        )
        self._numbers = Numbers(self._where, figures, mark, None, sheet.table.delimiter)
        order, calendar = date_order or said.get("date_order"), said.get("calendar", AUTO)
        may_be_months = not year and (self.is_headed_month or "year" in sheet.at or self._are_months())
        self._dates = DateColumn(self._where, self._days, order, calendar, may_be_months, year)
        self._months: dict[str, tuple[date, bool]] = {}

    def _days(self) -> Iterator[tuple[int, str]]:
        return ((line, without_time(text)) for line, text in self._sheet.cells("date"))

    def _are_months(self) -> bool:
        """Mar 22, Apr 22 and May 22 are months, and Mar 22, Mar 23 and Mar 24 are days with no year."""
        texts = [text for text in dict.fromkeys(text for _, text in self._days()) if lacks_year(text)]
        months = [day.year * 12 + day.month for text in texts for day in list(meanings(text).values())[:1]]
        return 2 * sum(abs(after - before) == 1 for before, after in pairwise(months)) >= max(len(months), 1)

    def observations(self) -> Iterator[Observation]:
        pick = self._sheet.picker("date", "time", "year", "meter", "unit", "previous", "multiplier")
        for line, cells in self._sheet.rows():
            stamp, time, year, meter, unit, *others = pick(cells)
            figures = [cells[at] if at < len(cells) else "" for at in self._indices]
            written = without_time(stamp)
            is_part = year and written and not self._dates.find(written, line)
            written = f"{year} {written}" if is_part else written
            if self._dates.find(written, line) is None and self._is_note(written, cells, figures):
                self.skipped.append(Skipped(f"line {line}", "a total or a note, not a reading"))
                continue
            day = self._dates.read(written, line)
            self._sheet.check_width(line, cells)
            previous, multiplier = (self._number(text, line) for text in others)
            when = (*self._month(written, day, line), *_time(stamp, time))
            for index, text in zip(self._indices, figures, strict=True):
                heading = self._sheet.columns[index].label
                name = f"{meter} {heading or index + 1}".strip() if self._indices[1:] else meter
                figure, beside = _with_unit(text)
                value = self._number(figure, line, may_be_negative=bool(when[-1]))
                yield Observation(
                    name, day, line, value, previous, multiplier, beside or unit, heading, *when
                )

    def _is_note(self, written: str, cells: list[str], figures: list[str]) -> bool:
        if not any(map(str.isdigit, "".join(figures))):
            self.stated_units |= set(map(bare_unit, figures)) - {0}
            return True
        return any(is_word("totals", cell) for cell in cells) or compact(written).startswith("total")

    def _month(self, written: str, day: date, line: int) -> tuple[date, bool]:
        if written not in self._months:
            self.names_days = (
                self.names_days or has_day(written) or bool(self._dates.year and lacks_year(written))
            )
            is_first = day.day == 1
            if self._dates.is_bikram(written):
                is_first = any(parts[2] == 1 for parts in bikram_parts(written).values())
            self._months[written] = self._dates.month_end(written, line), is_first
        return self._months[written]

    def _number(self, text: str, line: int, may_be_negative: bool = False) -> Decimal | None:
        if ERROR_VALUE.fullmatch(text):
            what = f"{quoted(text)} is not a number, but a spreadsheet's error value"
            raise InputError(self._where(line), what, "Correct the formula, or leave the cell blank")
        if compact(text) in _BLANK:
            return None
        value, side, currency = self._numbers.read(text, line)
        if (value < 0 and not may_be_negative) or side or currency:
            what = f"{quoted(text)} is not a reading"
            raise InputError(self._where(line), what, "Give a bare number, 0 or more")
        return value


def _with_unit(text: str) -> tuple[str, str]:
    beside = re.fullmatch(r"(.*\d)(\D+)", text[:200])
    return (beside[1], beside[2]) if beside and bare_unit(beside[2]) else (text, "")


def _time(stamp: str, column: str) -> tuple[timedelta | None, str]:
    """A span such as 00:00-00:15 is known by its start, and a block's number gives no time."""
    span = re.fullmatch(r"(\d{1,2}:\d\d(?::00)?) ?(?:-|–|to) ?\d{1,2}:\d\d(?::00)?", column)
    if found := time_of(span[1] if span else column) or (not column and time_of(stamp)):
        return found[0], f"{found[0]} {found[1]}".strip()
    if not column and "." in stamp and from_serial(stamp):
        time = timedelta(seconds=round(float(stamp) % 1 * 86_400))
        return time, str(time)
    return None, column
