"""A meter's log of hours or quarter hours, summed by day."""

import re
from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import groupby, pairwise

from ledger.core.errors import InputError
from ledger.importers.meter_proof import require_no_daily_count, require_no_register
from ledger.importers.meter_rows import Observation
from ledger.importers.questions import question
from ledger.importers.sheets import HeadedTable
from ledger.importers.source import Skipped

_DAY, _HOUR, _MOMENT = timedelta(1), timedelta(hours=1), timedelta(seconds=1)


def is_log(rows: list[Observation]) -> bool:
    return any(row.stamp for row in rows) and any(one[:2] == other[:2] for one, other in pairwise(rows))


def power_unit(heading: str) -> str:
    """The unit of energy that an hour at this heading's unit of power makes."""
    found = re.search(r"(?<![a-z])([km]w)(?![a-z]|[ ·.-]?h\b)", heading.lower())
    return f"{found[1]}h" if found else ""


def by_day(sheet: HeadedTable, field: str, rows: list[Observation], gaps: list[Skipped]) -> list[Observation]:
    days: list[Observation] = []
    for _, own in groupby(rows, key=lambda row: row.meter):
        log = sorted(own, key=_moment)
        _require_once(sheet, log)
        is_by_row = field == "energy" or log[0].previous is not None
        days += _summed(sheet, field, log, gaps) if is_by_row else _risen(sheet, log)
    return days


def _may_change_clocks(day: date) -> bool:
    """They change on a Sunday of these months, in one hemisphere or the other."""
    return day.weekday() == 6 and day.month in (3, 4, 10, 11)


def _moment(row: Observation) -> datetime:
    """A workbook gives midnight as a bare date."""
    return datetime.combine(row.day, time()) + (row.time or timedelta())


def _require_once(sheet: HeadedTable, log: list[Observation]) -> None:
    lines: dict[tuple[date, str], int] = {}
    for row in log:
        is_night = row.time is not None and _HOUR <= row.time <= 3 * _HOUR
        may_repeat = is_night and _may_change_clocks(row.day)
        if lines.setdefault((row.day, row.stamp), row.line) != row.line and not may_repeat:
            what = f"{row.day} {row.stamp} already has a reading, on line {lines[row.day, row.stamp]}"
            raise question(sheet, row.line, what, "Keep one, or name the column of meters")


def _step(log: list[Observation]) -> timedelta | None:
    steps = Counter(_moment(after) - _moment(before) for before, after in pairwise(log))
    del steps[timedelta()]
    return steps.most_common(1)[0][0] if steps and any(row.time for row in log) else None


def _is_stamped_at_end(sheet: HeadedTable, log: list[Observation], step: timedelta | None) -> bool:
    """Such a log runs from 00:15 to midnight, and midnight's figure belongs to the day before."""
    if said := sheet.given.settings.get("stamps"):
        return said == "end"
    headings = " ".join(sheet.columns[sheet.at[name]].label for name in ("date", "time") if name in sheet.at)
    is_called_so = re.search(r"\bend(ing)?\b|\buntil\b|结束", headings, re.I)
    ends_at_midnight = _moment(log[-1]).time() == time() and log[0].time == step
    return bool(step and (is_called_so or ends_at_midnight or any(row.time == _DAY for row in log)))


def _summed(
    sheet: HeadedTable, field: str, log: list[Observation], gaps: list[Skipped]
) -> Iterator[Observation]:
    step, unit = _step(log), power_unit(log[0].heading)
    lag = _MOMENT if _is_stamped_at_end(sheet, log, step) else timedelta()
    days = {day: list(own) for day, own in groupby(log, key=lambda row: (_moment(row) - lag).date())}
    if not unit:
        require_no_daily_count(sheet, field, list(days.values()))
        require_no_register(sheet, field, log, False)
    elif not step:
        raise question(
            sheet, log[0].line, f"{log[0].heading!r} is power, with no times", "Name a column of energy"
        )
    whole = _DAY // step if step else max(map(len, days.values()))
    for before, (day, rows) in zip([None, *days], days.items(), strict=False):
        if before and day - before > _DAY:
            span = " to ".join(dict.fromkeys(map(str, (before + _DAY, day - _DAY))))
            gaps.append(Skipped(f"line {rows[0].line}", f"no reading for {span}"))
        values = [row.value - (row.previous or 0) for row in rows if row.value is not None]
        lost_hour = _HOUR // step if step and _may_change_clocks(day) else 0
        if 0 < len(values) < whole - lost_hour:
            gaps.append(Skipped(f"line {rows[0].line}", f"{day} has {len(values)} of its {whole} readings"))
        total = sum(values, Decimal(0)) * (step.seconds if unit and step else 3600) / 3600
        if total < 0 or len({(row.unit, row.multiplier) for row in rows if row.value is not None}) > 1:
            what = f"the readings of {day} add up to less than nothing, or differ in their units"
            raise InputError(sheet.table.where(rows[0].line), what, "Give the energy sent out, in one unit")
        first = next((row for row in rows if row.value is not None), rows[0])
        yield first._replace(
            day=day, value=total if values else None, previous=Decimal(0), unit=unit or first.unit
        )


def _risen(sheet: HeadedTable, log: list[Observation]) -> Iterator[Observation]:
    """Each day's last reading and the one before its first. Some counters start each day again at nil."""
    read = [(row, row.value) for row in log if row.value is not None]
    steps = [(row, before, value) for (_, before), (row, value) in pairwise(read)]
    falls = [row for row, before, value in steps if value < before]
    nights = len({(_moment(row) - _MOMENT).date() for row, _, _ in steps}) - 1
    restarts = 2 * len(falls) > nights and all((row.time or timedelta()) <= _HOUR for row in falls)
    if falls and not restarts:
        what, cure = (
            "the register runs backwards",
            "If the meter was changed or rolled over, split the file there",
        )
        raise InputError(sheet.table.where(falls[0].line), what, cure)
    for day, own in groupby(steps, key=lambda step: (_moment(step[0]) - _MOMENT).date()):
        rows, befores, values = zip(*own, strict=True)
        rise = sum(
            value - before if value >= before else value
            for before, value in zip(befores, values, strict=True)
        )
        start = Decimal(0) if falls else befores[0]
        if falls and rows[0] is steps[0][0] and read[0][0].time:
            rise += befores[0]  # what the log's first day had counted already
        yield rows[-1]._replace(day=day, value=start + rise, previous=start)
