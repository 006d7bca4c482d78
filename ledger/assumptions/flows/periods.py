"""From a file's own calendar and intervals to Gregorian days or months."""

import re
from calendar import monthrange
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache
from statistics import fmean, mode
from typing import NamedTuple

from ledger.assumptions.flows.record import MEASURED_SHARE, Calendar, Interval
from ledger.assumptions.flows.sheet import Found, Reading, Stamp
from ledger.assumptions.flows.vocabulary import has_digits
from ledger.core.errors import InputError
from ledger.files.bikram import FIRST_YEAR, LAST_YEAR, bikram_month_end, from_bikram
from ledger.files.tables import CellTable

_SAY_CALENDAR = 'Set energy.river.calendar to "bikram-sambat" or "gregorian"'
_ERA = re.compile(r"\bB\.? ?S\b|(?i:[bv]ikram|nepali (date|year|month|calendar))|वि\.? ?सं")
# A month's name, or a word for years still to come.
_GREGORIAN = re.compile(r"(?i)\b(jan|january|feb|february|projected|projections?|(rcp|ssp)\W?\d\S*)\b")
_FIRST_GAUGED = 2010  # in Bikram Sambat: 1953, before Nepal gauged its rivers


class Span(NamedTuple):
    first: date
    days: int
    days_in_month: int


def calendar_of(table: CellTable, found: Found) -> Calendar:
    """Years that have not yet come may be Nepal's, or those of a projection."""
    readings, notes = found.readings, [*found.notes, *found.headings]
    stamps = [reading.stamp for reading in readings if has_digits(reading.text)] or [readings[0].stamp]
    first, last = min(stamps).year, max(stamps).year
    if any(stamp.is_nepali for stamp in stamps):
        if first < _FIRST_GAUGED:
            what = f"its months are Nepali, but {first} seems not to be a year of Bikram Sambat"
            raise InputError(table.name, what, "Give each Nepali month its own calendar's year")
        return "bikram-sambat"
    if first < _FIRST_GAUGED or last > LAST_YEAR:
        return "gregorian"
    # Nepal's second month has at least 31 days.
    days = {(stamp.month, stamp.day) for stamp in stamps}
    if {(2, 30), (2, 31)} <= days and last > date.today().year:
        return "bikram-sambat"
    if last <= date.today().year + 1 or ({(2, 27), (2, 28), (3, 1), (3, 2)} <= days and (2, 30) not in days):
        return "gregorian"
    if any(map(_ERA.search, notes)):
        return "bikram-sambat"
    cells = [text for _, cells in found.rows[:12] for text in cells]
    if any(map(_GREGORIAN.search, [*notes, *cells])) or {(1, 31), (2, 28), (3, 31)} <= days:
        return "gregorian"
    raise InputError(table.name, f"the year {last} may be of the Bikram Sambat calendar", _SAY_CALENDAR)


def interval_of(stamps: Sequence[Stamp]) -> Interval:
    """Dates that are one to a month, or one to each third of it, stand for all of it."""
    if any(stamp.third for stamp in stamps):
        return "ten-days"
    days = {stamp[:3] for stamp in stamps}
    if len(days) == len({day[:2] for day in days}):
        return "month"
    if len({(*stamp[:3], stamp.minute) for stamp in stamps}) > 1.5 * len(days):
        return "hours"
    numbers = {day for _, _, day in days}
    usual = ({1, 11, 21}, {5, 15, 25}, {10, 20, 28, 29, 30, 31})
    return "ten-days" if any(numbers <= each for each in usual) else "day"


def span_of(table: CellTable, reading: Reading, interval: Interval, calendar: Calendar) -> Span | None:
    """None for an empty cell on a day that does not exist, such as 30 February."""
    year, month, day, third = reading.stamp[:4]
    start, length = _month(year, month, calendar)
    if not start or day > length:
        if not has_digits(reading.text) or reading.text.startswith("-"):
            return None
        if calendar == "bikram-sambat" and not FIRST_YEAR <= year <= LAST_YEAR:
            what = f"Bikram Sambat is known from {FIRST_YEAR} to {LAST_YEAR}, and not in {year}"
            raise InputError(table.where(reading.line), what, _SAY_CALENDAR)
        what = f"{year}-{month:02}-{day:02} is not a date"
        raise InputError(table.where(reading.line), what, "Correct the date, or empty the cell")
    if interval == "month":
        return Span(start, length, length)
    if interval == "ten-days":
        before = 10 * ((third or min((day + 9) // 10, 3)) - 1)
        return Span(start + timedelta(before), 10 if before < 20 else length - 20, length)
    return Span(start + timedelta(max(day, 1) - 1), 1, length)


@lru_cache(maxsize=4096)
def _month(year: int, month: int, calendar: Calendar) -> tuple[date | None, int]:
    """Its first day and its length."""
    if calendar == "gregorian":
        return (date(year, month, 1), monthrange(year, month)[1]) if 1 <= month <= 12 else (None, 0)
    first, last = from_bikram(year, month, 1), bikram_month_end(year, month)
    return (first, (last - first).days + 1) if first and last else (None, 0)


def daily_means(flows: dict[tuple[date, int], float | None]) -> dict[date, float | None]:
    """Of readings by day and minute. A day with too few of them is a gap."""
    by_day: dict[date, list[float]] = {day: [] for day, _ in flows}
    for (day, _), flow in flows.items():
        if flow is not None:
            by_day[day].append(flow)
    enough = MEASURED_SHARE * mode([len(each) for each in by_day.values() if each] or [1])
    return {day: fmean(each) if len(each) >= enough else None for day, each in by_day.items()}
