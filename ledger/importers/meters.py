"""Generation by day or month, or meter registers, as entries of the energy layer."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from hashlib import sha256
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ledger.core import accounts
from ledger.core.entries import Entry, Posting
from ledger.core.errors import InputError
from ledger.files import limits
from ledger.files.dates import month_end
from ledger.files.numbers import parse_number
from ledger.files.tables import tables_in
from ledger.files.text import read_bytes
from ledger.importers.given_columns import UNKNOWN, Mapped
from ledger.importers.keys import ID
from ledger.importers.layouts import compact
from ledger.importers.meter_columns import UNITS_HINT, find_readings, split_unit, unit_wh
from ledger.importers.meter_logs import by_day, is_log, power_unit
from ledger.importers.meter_proof import require_explained, rise_warnings, said_to_be_energy
from ledger.importers.meter_rows import MeterRows, Observation
from ledger.importers.own_columns import watt_hours
from ledger.importers.questions import columns_read, question
from ledger.importers.recognition import applicable
from ledger.importers.sheets import HeadedTable
from ledger.importers.source import Skipped, Understood

METERED = accounts.child(accounts.ENERGY_SOLD, "metered")
MOST_WH_A_DAY_PER_MW = 1.2 * 24 * 10**6  # in overload
_KEY = f"{ID}reading/"
_CHECK_METER = re.compile(r"(?i)\b(check|stand-? ?by|back-? ?up)\b|副表|备用表")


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
    year: int | None = None  # of dates that have none
    mapped: Mapped = field(default_factory=Mapped)
    capacity_mw: float | None = None  # the plant's, where there is a ledger


class Readings(NamedTuple):
    name: str
    sha256: str
    column: str  # the heading that was read
    entries: list[Entry]
    skipped: list[Skipped]
    gaps: list[Skipped]  # days or months with no figure: they are not taken as nil
    understood: Understood
    notices: list[str]

    @property
    def energy_kwh(self) -> Decimal:
        return Decimal(sum(entry.postings[0].amount for entry in self.entries)).scaleb(-3)

    @property
    def warnings(self) -> list[str]:
        return [f"{self.name}, {where}: {reason}" for where, reason in self.gaps] + self.notices


def read_readings(path: Path, options: MeterOptions | None = None) -> Readings:
    options = options or MeterOptions()
    data, mapped = read_bytes(path, limits.DATA_BYTES), options.mapped
    tables = tables_in(
        data, str(path), options.encoding or mapped.encoding(data, readings=True), options.sheet
    )
    given, notices = applicable(tables, mapped.of(readings=True))
    sheet = find_readings(tables, given, mapped, options.column)
    reader = MeterReader(sheet, options)
    entries = sorted(reader.entries(), key=lambda entry: entry.date)
    days = [entry.date for entry in entries]
    understood = Understood(columns_read(sheet), [], min(days, default=None), max(days, default=None))
    digest, notices = sha256(data).hexdigest(), notices + reader.notices
    return Readings(
        path.name, digest, reader.heading, entries, reader.skipped, reader.gaps, understood, notices
    )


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
    def __init__(self, sheet: HeadedTable, options: MeterOptions) -> None:
        self._sheet, self._options, self._where = sheet, options, sheet.table.where
        self._rows = MeterRows(sheet, options.date_order, options.decimal_mark, options.year)
        self._field, self.heading, self.skipped = self._rows.field, self._rows.heading, self._rows.skipped
        self.gaps: list[Skipped] = []
        self.notices: list[str] = []
        self._given_multiplier = _said_multiplier(sheet) if options.multiplier is None else options.multiplier

    def entries(self) -> Iterator[Entry]:
        rows = sorted(self._rows.observations(), key=lambda row: (row.meter, row.day, row.line))
        rows = self._without_check_meters(rows)
        require_explained(self._sheet, self._field, is_chosen=bool(self._options.column))
        self.notices += said_to_be_energy(self._sheet, self._field, rows)
        if is_log(rows):
            rows, is_monthly = by_day(self._sheet, self._field, rows, self.gaps), False
        else:
            if power_unit(self.heading):
                what = f"{self.heading!r} is power, and the file has no times from which to work out energy"
                raise question(self._sheet, self._sheet.heading[0][0], what, "Name a column of energy")
            rows, is_monthly = self._by_period(rows)
            self._check_sequence(rows, is_monthly)
            most = self._most(rows, is_monthly)
            self.notices += rise_warnings(self._sheet, self._field, rows, is_monthly, most)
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

    def _without_check_meters(self, rows: list[Observation]) -> list[Observation]:
        """A check meter counts the same energy as the main one, and serves only where that has no reading."""
        checks = {meter for meter in {row.meter for row in rows} if _CHECK_METER.search(meter)}
        read = (
            {row.day for row in rows if row.meter not in checks and row.value is not None} if checks else ()
        )
        spare = {row.line for row in rows if row.meter in checks and row.day in read}
        self.skipped += [
            Skipped(f"line {line}", "a check meter, beside the main one") for line in sorted(spare)
        ]
        return [row for row in rows if row.line not in spare]

    def _most(self, rows: list[Observation], is_monthly: bool) -> Decimal | None:
        """What the plant can make in the longest time between two rows, in the file's unit."""
        capacity_mw, read = self._options.capacity_mw, [row for row in rows if row.value is not None]
        if not (capacity_mw and read):
            return None
        days = max([32 if is_monthly else 1, *((b.day - a.day).days for a, b in pairwise(read))])
        return Decimal(capacity_mw * MOST_WH_A_DAY_PER_MW * days) / self._unit(read[0])[0]

    def _by_period(self, rows: list[Observation]) -> tuple[list[Observation], bool]:
        """A month's figure is dated at its end, in the file's own calendar."""
        at_edges = all(row.is_first for row in rows) or all(row.day == row.month_end for row in rows)
        has_days = self._rows.names_days and not self._rows.is_headed_month
        if has_days and not (at_edges and len({row.day for row in rows}) > 1):
            return rows, False
        # A register read on the first of a month closes the month before.
        closes_last = self._field == "register" and has_days and rows[0].is_first
        return [
            row._replace(day=row.day - timedelta(1) if closes_last else row.month_end) for row in rows
        ], True

    def _check_sequence(self, rows: list[Observation], is_monthly: bool) -> None:
        for before, row in pairwise(rows):
            if before.meter != row.meter:
                continue
            if before.day == row.day:
                what = f"{_period(row.day, is_monthly)} already has a reading, on line {before.line}"
                raise question(
                    self._sheet, row.line, what, "Keep one, or name the column of meters or of times"
                )
            first = (month_end(before.day) if is_monthly else before.day) + timedelta(1)
            last = (row.day.replace(day=1) if is_monthly else row.day) - timedelta(1)
            # A register counts on between its readings, so a missing day loses nothing.
            if first <= last and (is_monthly or self._field == "energy"):
                span = " to ".join(dict.fromkeys(_period(day, is_monthly) for day in (first, last)))
                self.gaps.append(Skipped(f"line {row.line}", f"no reading for {span}"))

    def _energy(self, row: Observation, value: Decimal, before: Observation | None) -> tuple[int, str] | None:
        """The watt-hours, and their working."""
        where, (unit, name) = self._where(row.line), self._unit(row)
        if self._field == "energy":
            if "register" not in self._sheet.at and (row.multiplier or self._given_multiplier or 1) != 1:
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
        given = {each for each in (row.multiplier, self._given_multiplier) if each is not None}
        if len(given) != 1 or not all(each.is_finite() and 0 < each <= 10**9 for each in given):
            cure = "Give it once, in a column Multiplier or with --multiplier; 1 if the meter has none"
            raise question(
                self._sheet,
                row.line,
                "the register needs one multiplier above zero",
                cure,
                multiplier=UNKNOWN,
            )
        return given.pop()

    def _unit(self, row: Observation) -> tuple[int, str]:
        """Its watt-hours, and how to name it in a memo."""
        where = self._where(row.line)
        named = {split_unit(row.heading).unit_wh} - {0}
        if said := self._sheet.given.settings.get("unit"):
            named.add(unit_wh(said, f"{self._sheet.given.where} unit"))
        named |= {unit_wh(self._options.unit, "--unit")} if self._options.unit else set()
        # A column called Unit may instead number the machines, but then a date would repeat and be refused.
        named |= {split_unit(row.unit).unit_wh} - {0}
        named |= self._rows.stated_units if not split_unit(row.heading).unit_wh else set()
        if not named:
            what, cure = f"{self.heading!r} has no unit", f"Give --unit: {UNITS_HINT}"
            raise question(self._sheet, row.line, what, cure, unit=UNKNOWN)
        if len(named) > 1:
            raise InputError(
                where, "the file and --unit, or two of its cells, name different units", "Keep one"
            )
        unit = named.pop()
        return unit, {10**3: "kWh", 10**6: "MWh", 10**9: "GWh"}.get(unit, f"× {unit:,} Wh")


def _said_multiplier(sheet: HeadedTable) -> Decimal | None:
    said = sheet.given.settings.get("multiplier")
    try:
        return parse_number(said) if said else None
    except ValueError as error:
        raise InputError(
            f"{sheet.given.where} multiplier", str(error), "Give the register's multiplier"
        ) from None


def _period(day: date, is_monthly: bool) -> str:
    return day.isoformat()[: 7 if is_monthly else 10]
