"""Generation by day or month, or meter registers, as entries of the energy layer."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from hashlib import sha256
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ledger.core import accounts
from ledger.core.entries import Entry, Posting
from ledger.core.errors import InputError
from ledger.files import limits
from ledger.files.columns import Dates, Numbers
from ledger.files.dates import has_day, month_end
from ledger.files.spelling import quoted
from ledger.files.tables import tables_in
from ledger.files.text import read_bytes
from ledger.importers.keys import ID
from ledger.importers.layouts import Sheet, compact, is_word, names_of, package_data
from ledger.importers.meter_columns import UNITS_HINT, find_readings, split_unit, unit_wh
from ledger.importers.own_columns import watt_hours
from ledger.importers.source import Skipped
from ledger.importers.source_file import check_calendar

METERED = accounts.child(accounts.ENERGY_SOLD, "metered")
_KEY = f"{ID}reading/"
_BLANK = ("", "na", "nan", "null", "none", "nd", "missing")


@dataclass(frozen=True)
class MeterOptions:
    """What a file of readings may leave unsaid."""

    unit: str | None = None
    multiplier: Decimal | None = None  # of a register
    column: str | None = None  # the heading of the energy or the register
    encoding: str | None = None
    date_order: str | None = None
    decimal_mark: str | None = None
    sheet: str | None = None


class Readings(NamedTuple):
    name: str
    sha256: str
    column: str  # the heading that was read
    entries: list[Entry]
    skipped: list[Skipped]
    gaps: list[Skipped]  # days or months with no figure: they are not taken as nil

    @property
    def energy_kwh(self) -> Decimal:
        return Decimal(sum(entry.postings[0].amount for entry in self.entries)).scaleb(-3)

    @property
    def warnings(self) -> list[str]:
        return [f"{self.name}, {where}: {reason}" for where, reason in self.gaps]


class Observation(NamedTuple):
    meter: str
    day: date
    line: int
    value: Decimal | None
    previous: Decimal | None  # of a register, where the row gives it
    multiplier: Decimal | None
    unit: str


def read_readings(path: Path, options: MeterOptions | None = None) -> Readings:
    options = options or MeterOptions()
    data = read_bytes(path, limits.DATA_BYTES)
    tables = tables_in(data, str(path), options.encoding, options.sheet)
    sheets = [sheet for table in tables if (sheet := find_readings(table, options.column))]
    if len(sheets) > 1:
        raise InputError(str(path), "several sheets hold readings", "Choose one with --sheet")
    if not sheets:
        cure = "Head the columns Date and Generation (kWh) or Reading (kWh), or give --column"
        raise InputError(str(path), "no heading with a date and an energy or register was found", cure)
    reader = MeterReader(sheets[0], options)
    entries = sorted(reader.entries(), key=lambda entry: entry.date)
    return Readings(path.name, sha256(data).hexdigest(), reader.heading, entries, reader.skipped, reader.gaps)


def refuse_overlap(readings: Readings, live: Iterable[Entry]) -> None:
    """A month that is known by its days must not also be added whole, nor the other way round."""

    def period(entry: Entry) -> str:
        return entry.key.removeprefix(_KEY).partition("/")[0]

    known = {period(entry)[:7]: len(period(entry)) for entry in live if entry.key.startswith(_KEY)}
    for entry in readings.entries:
        month = period(entry)[:7]
        if known.get(month, len(period(entry))) != len(period(entry)):
            what = f"{month} already has readings by {'month' if known[month] == len(month) else 'day'}"
            raise InputError(
                f"{readings.name}, {entry.source}", what, "Reverse those, or leave this month out"
            )


class MeterReader:
    def __init__(self, sheet: Sheet, options: MeterOptions) -> None:
        self._sheet, self._options, self._where = sheet, options, sheet.table.where
        self._field = "energy" if "energy" in sheet.at else "register"
        self.heading = sheet.heading[0][1][sheet.at[self._field]]
        self.skipped: list[Skipped] = []
        self.gaps: list[Skipped] = []
        figures = partial(sheet.cells, self._field, "previous", "multiplier")
        self._numbers = Numbers(self._where, figures, options.decimal_mark, None, sheet.table.delimiter)
        self._dates = Dates(self._where, partial(sheet.cells, "date"), options.date_order)
        self._names_days = False

    def entries(self) -> Iterator[Entry]:
        rows = sorted(self._observations(), key=lambda row: row[:3])
        is_monthly = self._is_monthly({row.day for row in rows})
        if is_monthly:
            # A register read on the first of a month closes the month before.
            closes_last = self._field == "register" and self._names_days and not self._is_headed_month()
            rows = [row._replace(day=month_end(row.day - timedelta(closes_last))) for row in rows]
        self._check_sequence(rows, is_monthly)
        last: dict[str, Observation] = {}
        for row in rows:
            period = _period(row.day, is_monthly)
            if row.value is None:
                self.gaps.append(Skipped(f"line {row.line}", f"no reading for {period}"))
                continue
            working = self._energy(row, row.value, last.get(row.meter))
            last[row.meter] = row
            if working:
                energy_wh, memo = working
                postings = (Posting(METERED, energy_wh), Posting(accounts.ENERGY_GENERATED, -energy_wh))
                key = f"{_KEY}{period}/{compact(row.meter)}".rstrip("/")
                yield Entry(
                    row.day, postings, memo=f"{row.meter} {memo}".strip(), key=key, source=f"line {row.line}"
                )

    def _observations(self) -> Iterator[Observation]:
        pick = self._sheet.picker("date", "year", "meter", "unit", self._field, "previous", "multiplier")
        for line, cells in self._sheet.rows():
            written, year, meter, unit, *figures = pick(cells)
            is_part = year and not self._dates.find(written, line)
            written = f"{year} {written}" if is_part and written else written
            day = self._dates.find(written, line)
            is_total = any(is_word("totals", cell) for cell in cells) or compact(written).startswith("total")
            if day is None and (is_total or not any(map(str.isdigit, figures[0]))):
                self.skipped.append(Skipped(f"line {line}", "a total or a note, not a reading"))
                continue
            day = self._dates.read(written, line)
            check_calendar(day.year, self._where(line))
            self._sheet.check_width(line, cells)
            self._names_days = self._names_days or has_day(written)
            if beside := re.fullmatch(r"(.*\d)(\D+)", figures[0][:200]):
                name, named_wh = split_unit(beside[2])
                figures[0], unit = (beside[1], beside[2]) if named_wh and not name else (figures[0], unit)
            value, previous, multiplier = (self._number(text, line) for text in figures)
            yield Observation(meter, day, line, value, previous, multiplier, unit)

    def _number(self, text: str, line: int) -> Decimal | None:
        if compact(text) in _BLANK:
            return None
        value, side, currency = self._numbers.read(text, line)
        if value < 0 or side or currency:
            raise InputError(
                self._where(line), f"{quoted(text)} is not a reading", "Give a bare number, 0 or more"
            )
        return value

    def _is_headed_month(self) -> bool:
        heading = self._sheet.heading[0][1][self._sheet.at["date"]]
        return compact(heading) in names_of(package_data("meters.toml")["monthly"])

    def _is_monthly(self, days: set[date]) -> bool:
        at_edges = all(day.day == 1 for day in days) or all(day == month_end(day) for day in days)
        return not self._names_days or self._is_headed_month() or (len(days) > 1 and at_edges)

    def _check_sequence(self, rows: list[Observation], is_monthly: bool) -> None:
        for before, row in pairwise(rows):
            if before.meter != row.meter:
                continue
            if before.day == row.day:
                what = f"{_period(row.day, is_monthly)} already has a reading, on line {before.line}"
                raise InputError(self._where(row.line), what, "Keep one, or add a column Meter")
            first = before.day + timedelta(1)
            last = (row.day.replace(day=1) if is_monthly else row.day) - timedelta(1)
            # A register counts on between its readings, so a missing day loses nothing.
            if first <= last and (is_monthly or self._field == "energy"):
                span = " to ".join(dict.fromkeys(_period(day, is_monthly) for day in (first, last)))
                self.gaps.append(Skipped(f"line {row.line}", f"no reading for {span}"))

    def _energy(self, row: Observation, value: Decimal, before: Observation | None) -> tuple[int, str] | None:
        """The watt-hours, and their working."""
        where, (unit, name) = self._where(row.line), self._unit(row)
        if self._field == "energy":
            if "register" not in self._sheet.at and (row.multiplier or self._options.multiplier or 1) != 1:
                what = f"there is a multiplier, but {self.heading!r} is energy and not a register"
                raise InputError(where, what, "Head the column Reading, or leave the multiplier out")
            return watt_hours(value * unit, where), f"{value:,f} {name}"
        previous = row.previous if row.previous is not None else before.value if before else None
        if previous is None:
            self.skipped.append(
                Skipped(f"line {row.line}", "the first register reading, from which energy counts")
            )
            return None
        if value < previous:
            cure = "Correct it. If the meter was changed or rolled over, add a column Previous reading"
            raise InputError(where, f"the register runs backwards, from {previous:,f} to {value:,f}", cure)
        multiplier = self._multiplier(row)
        memo = f"({value:,f} − {previous:,f}) × {multiplier:,f} {name}"
        return watt_hours((value - previous) * multiplier * unit, where), memo

    def _multiplier(self, row: Observation) -> Decimal:
        given = {each for each in (row.multiplier, self._options.multiplier) if each is not None}
        if len(given) != 1 or not all(each.is_finite() and 0 < each <= 10**9 for each in given):
            cure = "Give it once, in a column Multiplier or with --multiplier; 1 if the meter has none"
            raise InputError(self._where(row.line), "the register needs one multiplier above zero", cure)
        return given.pop()

    def _unit(self, row: Observation) -> tuple[int, str]:
        """Its watt-hours, and how to name it in a memo."""
        where = self._where(row.line)
        named = {split_unit(self.heading).unit_wh} - {0}
        named |= {unit_wh(self._options.unit, "--unit")} if self._options.unit else set()
        # A column called Unit may instead number the machines, but then a date would repeat and be refused.
        named |= {split_unit(row.unit).unit_wh} - {0}
        if not named:
            raise InputError(where, f"{self.heading!r} has no unit", f"Give --unit: {UNITS_HINT}")
        if len(named) > 1:
            raise InputError(
                where, "the file and --unit, or two of its cells, name different units", "Keep one"
            )
        unit = named.pop()
        return unit, {10**3: "kWh", 10**6: "MWh", 10**9: "GWh"}.get(unit, f"× {unit:,} Wh")


def _period(day: date, is_monthly: bool) -> str:
    return day.isoformat()[: 7 if is_monthly else 10]
