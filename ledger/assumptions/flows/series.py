"""Tables that give a date a row: with one flow beside it, or with one for each day of its month."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from functools import lru_cache
from statistics import mode

from ledger.assumptions.flows.date_parts import (
    day_of_year_column,
    find_parts,
    is_heading_of,
    month_of,
    stamped,
    stamped_by_day_of_year,
    year_of,
)
from ledger.assumptions.flows.headings import Body, body_from, dated_body, is_row_of_units
from ledger.assumptions.flows.record import FlowFile
from ledger.assumptions.flows.selection import flow_column, flow_rows, heading_kind
from ledger.assumptions.flows.sheet import (
    TOP,
    Found,
    Reading,
    Stamp,
    cell,
    check_width,
    column_of,
    holds_figures,
    lines_of,
    width_of,
)
from ledger.assumptions.flows.units import units_in
from ledger.assumptions.flows.vocabulary import has_digits, is_label, is_number, kind_of, names_flow, words_of
from ledger.core.errors import InputError
from ledger.files.columns import DateColumn
from ledger.files.dates import bikram_parts, from_serial, meanings, names_bikram, time_of
from ledger.files.spelling import plain, quoted
from ledger.files.tables import CellTable, Row

_SAMPLE = 150  # rows from which a column is known to hold dates
_YEAR_FIRST = re.compile(r"((?:1[89]|2[0-2])\d\d)[-/](\d\d)[-/](\d\d)(?:[ T]\d\d?:[\d:.+Z-]+)?$")
_COMPACT = re.compile(r"((?:18|19|20)\d\d)([01]\d)([0-3]\d)[/T ]?([0-2]\d)([0-5]\d)(?:00)?")  # 19731210/1200
_DAY_COLUMN = re.compile(r"([^\d]*?) ?(\d\d?)")

Stamped = list[tuple[Row, Stamp]]


def by_date(table: CellTable, rows: list[Row], source: FlowFile, as_numbers: bool = False) -> Found | None:
    """Dates that look like numbers, such as 2001.05 or a spreadsheet's 37803, are the last resort."""
    columns = _date_columns(rows, as_numbers)
    if not columns or width_of(rows) < 2:
        return None
    at = columns[0]
    body = dated_body(table, rows, lambda cells: _is_date(cell(cells, at), as_numbers), at)
    if re.search(r"modified|updated|retrieved", words_of(cell(body.headings, at))):
        return None
    kept, units = flow_rows(table, body.headings, body.rows, source)
    days = _day_columns(body.headings)
    order = source.date_order or body.date_order or (_order_of_firsts(column_of(kept, at)) if days else None)
    dated = list(_dated(table, kept, at, order, source))
    found = _found(table, body, dated, columns, units, source)
    _check_undated(table, kept, found, at)
    return found


def by_parts(table: CellTable, rows: list[Row], source: FlowFile) -> Found | None:
    def is_dated(cells: list[str]) -> bool:
        has_more = any(map(month_of, filter(None, cells))) or sum(map(is_number, cells)) > 2
        return has_more and any(map(year_of, cells))

    if not any(is_dated(cells) or _names_parts(cells) for _, cells in rows[:TOP]):
        return None
    named = next((at for at, (_, cells) in enumerate(rows[:TOP]) if _names_parts(cells)), None)
    if named is None:
        first = next(at for at, (_, cells) in enumerate(rows) if is_dated(cells))
        body = body_from(table, rows, first)
    else:
        has_units = is_row_of_units(rows[named + 1][1]) if named + 1 < len(rows) else False
        body = body_from(table, rows, named + 1 + has_units)
    parts = find_parts(body.headings, body.rows)
    day = day_of_year_column(body.rows) if parts.month is None else None
    if parts.year is None or (parts.month is None and day is None):
        return None
    kept, units = flow_rows(table, body.headings, body.rows, source)
    if day is None:
        return _found(table, body, list(stamped(table, kept, parts)), parts.columns, units, source)
    dated = list(stamped_by_day_of_year(table, kept, parts.year, day))
    return _found(table, body, dated, [parts.year, day], units, source)


def _names_parts(cells: list[str]) -> bool:
    return all(any(is_heading_of(part, text) for text in cells) for part in ("year", "month"))


def _found(
    table: CellTable, body: Body, dated: Stamped, dates: list[int], units: list[str], source: FlowFile
) -> Found:
    headings, rows = body.headings, [row for row, _ in dated]
    if not rows:
        raise InputError(table.name, "no row of it has a date that can be read", "Write dates as 2013-04-01")
    lines = {line for line, _ in rows}
    asides = [row for row in body.rows if row[0] not in lines and not holds_figures(row[1][1:])]
    check_width(table, body.rows, len(headings) or mode(len(cells) for _, cells in body.rows))
    if days := _day_columns(headings):
        found = _days_across(table, headings, dated, days)
    else:
        column = flow_column(table, headings, rows, dates, source)
        heading = cell(headings, column)
        _check_spacing(table, rows, column)
        readings = [Reading(line, stamp, cell(cells, column)) for (line, cells), stamp in dated]
        others = set(range(len(headings))) - {column, *dates}
        is_lone = not any(holds_figures(column_of(rows[:TOP], at)) for at in others)
        is_named = is_lone or not heading or heading_kind(heading) != "unknown" or bool(source.column)
        found = Found("rows", readings, heading or str(column + 1), heading, column, is_named=is_named)
    # Some agencies write the unit in a heading that has nothing under it.
    spare = [text for at, text in enumerate(headings) if not holds_figures(column_of(rows[:TOP], at))]
    found.notes = [*body.title, *(text for text in spare if len(text.split()) > 1), *lines_of(asides)]
    # A later table may have headings of its own, and another unit.
    later = lines_of(row for row in asides if row[0] < rows[-1][0] and len(row[1]) == len(headings))
    found.units = units + [text for text in later if names_flow(text) and units_in(text)]
    found.headings, found.rows = headings, rows
    return found


def _check_undated(table: CellTable, rows: list[Row], found: Found, at: int) -> None:
    """No flow is lost for want of a date."""
    dated = {line for line, _ in found.rows}
    for line, cells in rows:
        if line in dated or not is_number(cell(cells, found.index)):
            continue
        text, labels = cell(cells, at), set(filter(is_label, cells[:at])) - set(found.rows[0][1])
        if not is_label(text) and (text or not labels):
            raise InputError(table.where(line), f"{quoted(text)} is not a date", "Write it as 2013-04-01")


def _check_spacing(table: CellTable, dated: list[Row], column: int) -> None:
    """Between spaces, an empty cell would move its neighbour into its place."""
    counts = [sum(map(is_number, cells)) for _, cells in dated] if table.delimiter == " " else [0]
    usual = mode(counts)
    for (line, cells), count in zip(dated, counts, strict=False):
        if count and count != usual and len(cells) > column and is_number(cells[column]):
            cure = "Write NA for each value that is missing, and no spaces inside a number"
            raise InputError(table.where(line), f"the row has {count} numbers, and most have {usual}", cure)


def _day_columns(headings: Sequence[str]) -> list[int]:
    """Such as Vazao01 to Vazao31. Flows are preferred to levels, and to their flags."""
    stems: dict[str, dict[int, int]] = {}
    for at, heading in enumerate(headings if len(headings) > 31 else ()):
        if found := _DAY_COLUMN.fullmatch(words_of(heading)):
            stems.setdefault(found[1], {})[int(found[2])] = at
    whole = [stem for stem, days in stems.items() if set(days) == set(range(1, 32))]
    flows = [stem for stem in whole if kind_of(stem) in ("flow", "value") or stem in ("", "d", "day")]
    return [stems[flows[0]][day] for day in range(1, 32)] if len(flows) == 1 else []


def _days_across(table: CellTable, headings: list[str], dated: Stamped, days: list[int]) -> Found:
    # Brazil's ANA gives a month twice: raw at level 1, and checked at level 2.
    level = next((at for at, name in enumerate(headings) if words_of(name) == "nivel consistencia"), None)
    checked = {stamp[:2] for (_, cells), stamp in dated if cell(cells, level) == "2"}
    readings = [
        Reading(line, stamp._replace(day=day, minute=None), cell(cells, at))
        for (line, cells), stamp in dated
        if stamp[:2] not in checked or cell(cells, level) == "2"
        for day, at in enumerate(days, 1)
    ]
    return Found(
        "days_across", readings, f"{headings[days[0]]} – {headings[days[-1]]}", headings[days[0]], days[0]
    )


def _order_of_firsts(texts: list[str]) -> str | None:
    """The order in which every date is the first of a month."""
    days = [found for text in texts if (found := meanings(text))]
    fitting = (o for o in ("dmy", "mdy") if all(o in each and each[o].day == 1 for each in days))
    return next(fitting, None)


@lru_cache(maxsize=1024)
def _is_date(text: str, as_numbers: bool) -> bool:
    if _YEAR_FIRST.match(text) or _COMPACT.fullmatch(text):
        return True
    if re.fullmatch(r"-?\d+[.,]\d+|\d{5}", text):
        return as_numbers and bool(from_serial(text) or meanings(text))
    return bool(meanings(text) or _nepali(text))


def _date_columns(rows: list[Row], as_numbers: bool) -> list[int]:
    """The best first: of a start and an end, or of two calendars, the one with the earliest dates."""
    sample = rows[:: max(1, len(rows) // _SAMPLE)]
    dates = {
        at: [text for text in column_of(sample, at) if _is_date(text, as_numbers)]
        for at in range(width_of(sample))
    }
    # A few flows or a station's number can look like dates, but not many different ones.
    columns = [at for at, texts in dates.items() if 2 * len(texts) >= len(sample)]
    varied = [at for at in columns if 8 * len(set(dates[at])) >= len(sample) and len(set(dates[at])) > 1]

    def earliest(at: int) -> date:
        return min((day for text in dates[at] for day in meanings(text).values()), default=date.max)

    return varied if len(varied) < 2 or as_numbers else sorted(varied, key=earliest)


def _nepali(text: str) -> Stamp | None:
    """A date that only Bikram Sambat has, such as 32/02/2058 or Baisakh 2058."""
    is_named = names_bikram(text)
    stamps = {
        Stamp(year, month, day, is_nepali=is_named)
        for year, month, day in bikram_parts(text).values()
        if 1 <= month <= 12 and (1 if is_named else 29) <= day <= 32 and str(year) in plain(text)
    }
    return stamps.pop() if len(stamps) == 1 else None


def _dated(
    table: CellTable, rows: list[Row], at: int, order: str | None, source: FlowFile
) -> Iterator[tuple[Row, Stamp]]:
    dates = DateColumn(table.where, lambda: ((line, cell(cells, at)) for line, cells in rows), order)
    for line, cells in rows:
        text = cell(cells, at)
        if found := _COMPACT.fullmatch(text):
            year, month, day, hour, minute = map(int, found.groups())
            yield (line, cells), Stamp(year, month, day, minute=60 * hour + minute)
        elif stamp := _stamp(dates, text, line, source):
            times = (time_of(f"0 {each}") for each in (text, cell(cells, at + 1)) if ":" in each)
            clock = next(filter(None, times), None)
            yield (
                (line, cells),
                stamp._replace(minute=int(clock[0].total_seconds() // 60)) if clock else stamp,
            )


def _stamp(dates: DateColumn, text: str, line: int, source: FlowFile) -> Stamp | None:
    """Whether there is such a day depends on the calendar, which the whole record decides."""
    if found := _YEAR_FIRST.match(text):
        return Stamp(int(found[1]), int(found[2]), int(found[3]))
    if not has_digits(text):
        return None
    if names_bikram(text) or not (day := dates.find(text, line)):
        return _nepali(text)
    # In a record of flows, the year 65 is 1965.
    is_short = day.year >= 2050 and str(day.year) not in plain(text) and not from_serial(text)
    if source.calendar == "bikram-sambat":
        return Stamp(day.year + 100 * (day.year < 2000 and str(day.year) not in text), day.month, day.day)
    return Stamp(day.year - 100 * is_short, day.month, day.day)
