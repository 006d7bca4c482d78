"""Where the dates and flows are in a table: a date a row, a year and month a row, or a year a row."""

import re
from calendar import monthrange
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import partial
from itertools import islice
from typing import NamedTuple

from ledger.assumptions.flows.record import FlowFile
from ledger.core.errors import InputError
from ledger.files.columns import Dates, cells_of
from ledger.files.dates import from_serial, meanings
from ledger.files.spelling import folded, plain, quoted
from ledger.files.tables import Row, Table

_TOP = 100  # rows that are searched for the headings
_PARTS = (
    r"(year|yr|yyyy|annee)( nu)?|年份?",
    r"(month|mon|mm|mois)( nu)?|月份?",
    r"(day|dd|date|jour)( nu)?|日",
)
_FLOW = re.compile(r"flow|discharge|debit|caudal|流量|\bq\b|\b00060\b|mean va|m3|cfs|cumec|cusec")
_NOT_FLOW = re.compile(r"\b(cd|code|flag|quality|level|stage|height|rain\w*|000(?!60)\d\d(?= 0))\b|水位")
_YEAR = re.compile(r"(?:wy ?)?((?:18|19|20|21)\d\d)(?: 0| \d\d| \d{4})? ?年?")


class FlowValue(NamedTuple):
    line: int
    day: date
    text: str


@dataclass(frozen=True)
class Layout:
    readings: list[FlowValue]
    heading: str  # of the flows
    title: str  # whatever stands above the headings


def find_flows(table: Table, source: FlowFile) -> Layout | None:
    top = list(islice(table.rows(), _TOP))
    layout = _grid(table, top) or _dated(table, top, source) or _split_dates(table, top, source)
    return layout or _dated(table, top, source, serials=True)


def has_digits(text: str) -> bool:
    """A spreadsheet's error, such as #DIV/0!, has none."""
    return not text.startswith("#") and any(map(str.isdigit, text))


def _cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _title(table: Table, rows: list[Row]) -> str:
    return " ".join([*table.comments, *(cell for _, cells in rows for cell in cells)])


def _month(text: str) -> int | None:
    day = meanings(f"2000 {folded(text).removesuffix(' 0')}").get("ymd")
    return day.month if day and day.day == 1 else None


def _body(table: Table, below: int, width: int | None) -> Iterator[Row]:
    """A value cut in two at its comma would otherwise be read as its first half."""
    for line, cells in table.rows():
        if line > below:
            if table.delimiter == "," and width and any(cell.isdigit() for cell in cells[width:]):
                cure = "Put numbers that hold a comma between quotes, or give every column a heading"
                raise InputError(table.where(line), "the row has more cells than there are columns", cure)
            yield line, cells


def _grid(table: Table, top: list[Row]) -> Layout | None:
    for position, (line, cells) in enumerate(top):
        months = [_month(cell) for cell in cells] if len(cells) > 12 else []
        for first in range(1, len(months) - 11):
            if (opens := months[first]) and months[first : first + 12] == [
                (opens + step - 1) % 12 + 1 for step in range(12)
            ]:
                readings = list(_grid_readings(table, _body(table, line, len(cells)), first, opens))
                return Layout(readings, _title(table, top[: position + 1]), "")
    return None


def _grid_readings(table: Table, rows: Iterator[Row], first: int, opens: int) -> Iterator[FlowValue]:
    """A row that runs past December, such as June to May, is labelled by the year in which it starts."""
    for line, cells in rows:
        labels = [folded(cell) for cell in cells[:first]]
        if years := [int(found[1]) for label in labels if (found := _YEAR.fullmatch(label))]:
            for step in range(12):
                later, month = divmod(opens - 1 + step, 12)
                yield FlowValue(line, date(years[-1] + later, month + 1, 1), _cell(cells, first + step))
        elif not any(map(str.isalpha, "".join(labels))) and any(map(has_digits, cells[first:])):
            cure = "Start each row of twelve months with its year, such as 1998 or 1998-99"
            raise InputError(table.where(line), f"{quoted(cells[first - 1])} is not a year", cure)


def _dated(table: Table, top: list[Row], source: FlowFile, serials: bool = False) -> Layout | None:
    is_date = from_serial if serials else meanings
    width = max(len(cells) for _, cells in top)
    found = [{text for _, cells in top if is_date(text := _cell(cells, index))} for index in range(width)]
    # A few flows or a station's number can look like dates, but not most of a column.
    at = next((index for index, texts in enumerate(found) if 2 * len(texts) >= len(top)), None)
    if at is None:
        return None
    first = _first_reading(top, at, found[at])
    headings, above = _headings(top[:first])
    below = top[first][0] - 1
    column = _flow_column(table, headings, below, [at], source.column)
    dates = Dates(table.where, partial(cells_of, table, [at], below), source.date_order)
    readings = []
    for line, cells in _body(table, below, len(headings or top[first][1])):
        text, flow = _cell(cells, at), _cell(cells, column)
        if dates.find(text, line) or (has_digits(flow) and not _is_label(text)):
            readings.append(FlowValue(line, _in_the_past(dates.read(text, line), text), flow))
    return Layout(readings, _cell(headings, column), _title(table, above))


def _first_reading(top: list[Row], at: int, dates: set[str]) -> int:
    """A date in the title is not a reading, and a reading with a mistyped date is not a heading."""
    dated = [_cell(cells, at) in dates for _, cells in top]
    first = next((row for row in range(len(top)) if all(dated[row : row + 2])), dated.index(True))
    while first:
        cells = top[first - 1][1]
        has_number = any(re.fullmatch(r"-?[\d.,]+", cell) for cell in cells[at + 1 :])
        if not has_number or (_is_label(_cell(cells, at)) and not (first > 1 and dated[first - 2])):
            break
        first -= 1
    return first


def _is_label(text: str) -> bool:
    """Such as "Total" or "Mean", under the flows."""
    return not has_digits(text) and any(map(str.isalpha, text))


def _in_the_past(day: date, text: str) -> date:
    """In a record of flows, the year 65 is 1965."""
    is_short = day.year >= 2050 and str(day.year) not in plain(text) and not from_serial(text)
    return day.replace(year=day.year - 100) if is_short else day


def _headings(rows: list[Row]) -> tuple[list[str], list[Row]]:
    """The headings, joined to a row of units if one follows them, and the rows above."""
    if rows and "20d" in rows[-1][1]:  # a USGS file's column widths, kept because it was edited
        rows = rows[:-1]
    if not rows or len(rows[-1][1]) < 2:
        return [], rows
    last = rows[-1][1]
    if len(rows) > 1 and any(re.fullmatch(r"m ?3 s(ec)?|ft3 s|l s|cfs|cu[ms]ecs?", folded(c)) for c in last):
        names = rows[-2][1]
        if len(names) >= len(last) and all(names[: len(last)]):
            return [f"{name} {_cell(last, at)}".strip() for at, name in enumerate(names)], rows[:-2]
    return last, rows[:-1]


def _split_dates(table: Table, top: list[Row], source: FlowFile) -> Layout | None:
    for position, (below, headings) in enumerate(top):
        year, month, day = (
            [at for at, name in enumerate(headings) if re.fullmatch(part, folded(name))][:1]
            for part in _PARTS
        )
        if year and month:
            parts = year + month + day
            column = _flow_column(table, headings, below, parts, source.column)
            readings = list(_split_readings(table, _body(table, below, len(headings)), parts, column))
            return Layout(readings, headings[column], _title(table, top[:position]))
    return None


def _split_readings(table: Table, rows: Iterator[Row], parts: list[int], column: int) -> Iterator[FlowValue]:
    year = ""
    for line, cells in rows:
        texts = [_cell(cells, at) for at in parts]
        month, flow = _month(texts[1]), _cell(cells, column)
        if _is_label(texts[0]) or (not month and (_is_label(texts[1]) or not has_digits(flow))):
            continue
        year = folded(texts[0]) or year  # a merged cell gives its year only once
        day = folded(texts[2]).removesuffix(" 0") if len(texts) > 2 else "1"
        is_year = re.fullmatch(r"((?:18|19|20|21)\d\d)(?: 0|年)?", year)
        if (
            is_year
            and month
            and day.isdecimal()
            and 1 <= int(day[:3]) <= monthrange(int(is_year[1]), month)[1]
        ):
            yield FlowValue(line, date(int(is_year[1]), month, int(day[:3])), flow)
        elif has_digits(flow):
            cure = "Give a calendar year of four digits, and a month's number or name"
            raise InputError(table.where(line), f"{quoted(' '.join(texts))} is not a date", cure)


def _flow_column(table: Table, headings: list[str], below: int, dates: list[int], wanted: str | None) -> int:
    names = [folded(heading) for heading in headings]
    if wanted:
        fitting = [at for at, name in enumerate(names) if name == folded(wanted)]
        what = f"{'several columns are' if fitting else 'no column is'} headed {quoted(wanted)}"
    else:
        rows = (cells for line, cells in table.rows() if line > below)
        numeric = sorted({at for cells in rows for at, cell in enumerate(cells) if has_digits(cell)})
        fitting = [at for at in numeric if at not in dates and not _NOT_FLOW.search(_cell(names, at))]
        fitting = [at for at in fitting if _FLOW.search(_cell(names, at))] or fitting
        what = "several columns may hold the flows" if fitting else "no column of flows was found"
        if not set(numeric) - set(dates):
            raise InputError(
                table.name, "there are no flows beside its dates", "Check that it is the right file"
            )
    if len(fitting) != 1:
        choices = ", ".join(quoted(name) for at, name in enumerate(headings) if name and at not in dates)
        cure = f"Set energy.river.column to one of {choices}" if choices else "Give each column a heading"
        raise InputError(table.name, what, cure)
    return fitting[0]
