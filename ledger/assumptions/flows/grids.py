"""Tables with a column for each month, or for each year."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ledger.assumptions.flows.date_parts import (
    day_of,
    find_parts,
    is_heading_of,
    is_two_years,
    month_of,
    stamped,
    third_of,
    year_of,
)
from ledger.assumptions.flows.record import FlowFile
from ledger.assumptions.flows.selection import flow_rows, heading_kind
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
from ledger.assumptions.flows.vocabulary import is_number, names_other_measure, names_summary
from ledger.core.errors import InputError
from ledger.files.spelling import plain, quoted
from ledger.files.tables import CellTable, Row

Months = dict[int, Stamp]  # by column

_YEAR = r"(?<![\d.])((?:18|19|20)\d\d(?:[-/](?:\d{4}|\d\d))?)(?![\d.])"


def months_across(table: CellTable, rows: list[Row], source: FlowFile) -> Found | None:
    """A row is a year, or a day. Each year may have a table of its own, with its own title."""
    if not any(_months(cells) for _, cells in rows[:TOP]):
        return None
    starts = [at for at, (_, cells) in enumerate(rows) if _months(cells)]
    months = _months(rows[starts[0]][1])
    headings = rows[starts[0]][1]
    found = Found(
        "months_across", [], f"{headings[min(months)]} – {headings[max(months)]}", headings=headings
    )
    title, are_flows = [*table.comments, *lines_of(rows[: starts[0]])], True
    for start, end in pairwise([*starts, len(rows)]):
        headings, body = rows[start][1], rows[start + 1 : end]
        months, body = _with_thirds(_months(headings), body)
        title += lines_of(rows[start : start + 1])
        are_flows = _are_flows(title, are_flows)
        if are_flows or len(starts) == 1:
            check_width(table, body, max(len(headings), max(months) + 1))
            _check_between(table, rows[start], body, months)
            kept, units = flow_rows(table, headings[: min(months)], body, source)
            found.readings += _block(table, rows[start], kept, months, title)
            found.notes += title
            found.units += units
        title = lines_of(row for row in body if sum(map(is_number, row[1])) < 7 and not day_of(row[1][0]))
    found.notes += title
    return found


def _months(cells: list[str]) -> Months:
    """Twelve months or thirty-six thirds, in turn from any month."""
    if len(cells) < 13 or is_number(cells[0]) or year_of(cells[0]):
        return {}  # a row of flows may happen to count from 1 to 12
    months = {at: stamp for at, text in enumerate(cells) if at and text and (stamp := month_of(text))}
    steps = [3 * stamp.month + stamp.third for stamp in months.values()]
    is_whole = len(steps) in (12, 36) and all((b - a) % 36 == 36 // len(steps) for a, b in pairwise(steps))
    return months if is_whole else {}


def _with_thirds(months: Months, body: list[Row]) -> tuple[Months, list[Row]]:
    """A second row of headings may part each month in three."""
    under = body[0][1] if body else []
    thirds = {
        at + step: stamp._replace(third=step + 1)
        for at, stamp in months.items()
        for step in range(3)
        if third_of(cell(under, at + step)) == step + 1
    }
    return (thirds, body[1:]) if len(thirds) == 36 else (months, body)


def _are_flows(title: list[str], as_before: bool) -> bool:
    if any(heading_kind(line) == "flow" for line in title):
        return True
    return as_before and not any(map(names_other_measure, title))


def _check_between(table: CellTable, top: Row, body: list[Row], months: Months) -> None:
    for at in range(min(months), max(months)):
        if at not in months and holds_figures(column_of(body, at)):
            what = f"column {at + 1} stands among the months and holds numbers, but is not a month"
            raise InputError(table.where(top[0]), what, "Give one column for each month")


def _block(
    table: CellTable, top: Row, rows: list[Row], months: Months, title: list[str]
) -> Iterator[Reading]:
    labels, headings = range(min(months)), top[1]
    years = [at for at in labels if any(map(year_of, column_of(rows, at)))]
    years = [at for at in years if is_heading_of("year", headings[at])] or years
    days = [at for at in labels if len(set(map(day_of, column_of(rows, at))) - {None}) >= 28]
    named = [at for at in days if is_heading_of("day", headings[at])]
    # Beside a year that changes in each row, a count from 1 is the row's number.
    days = named or (days if not years or len(set(column_of(rows, years[-1]))) * 20 < len(rows) else [])
    thirds = [at for at in labels if set(map(third_of, column_of(rows, at))) - {None} == {1, 2, 3}]
    thirds = [
        at for at in thirds if not days and not any(day_of(t) for t in column_of(rows, at) if not third_of(t))
    ]
    if years and thirds and len(set(column_of(rows, years[-1]))) * 2 > len(rows):
        thirds = []
    year = _year_in(table, top[0], title) if (days or thirds) and not years else ""
    for line, cells in rows:
        day, third = (
            (day_of(cell(cells, days[0])) if days else 0),
            (third_of(cell(cells, thirds[0])) if thirds else 0),
        )
        label = cell(cells, years[-1]) if years else ""
        year = label if label or not (days or thirds) else year
        if year_of(year) and day is not None and third is not None:
            for at, stamp in _in_year(months, year).items():
                yield Reading(line, stamp._replace(day=day, third=third or stamp.third), cell(cells, at))
        elif not any(map(str.isalpha, "".join(cells[: min(months)]))) and holds_figures(cells[min(months) :]):
            what = f"{quoted(cells[min(months) - 1])} is not a {'day' if days else 'year'}"
            raise InputError(
                table.where(line), what, "Start each row of months with its year, such as 1998-99, or its day"
            )


def _year_in(table: CellTable, line: int, title: list[str]) -> str:
    text = plain(" ".join(title))
    years = set(
        re.findall(rf"(?i)\b(?:year|ano|annee|jahr|tahun)\W*{_YEAR}", text)
        or re.findall(rf"{_YEAR} ?年", text)
    )
    years = years or {year for year in re.findall(_YEAR, text) if year_of(year)}
    if len(years) != 1:
        what = f"the title of this table of days names {'several years' if years else 'no year'}"
        raise InputError(table.where(line), what, "Write a line such as Year: 2001 above it")
    return str(years.pop())


def _in_year(months: Months, label: str) -> Months:
    """Months that run past December, such as June to May, are labelled by the year in which they start."""
    opens = next(iter(months.values())).month
    # No water year starts in February or December: there, one column is out of its place.
    opens = 1 if opens in (2, 12) and not is_two_years(label) else opens
    year = year_of(label) or 0
    return {at: stamp._replace(year=year + (stamp.month < opens)) for at, stamp in months.items()}


def years_across(table: CellTable, rows: list[Row], source: FlowFile) -> Found | None:
    """A row is a month, a third of one, or a day of the year."""
    tops = [at for at, (_, cells) in enumerate(rows[:TOP]) if _is_row_of_years(cells)]
    for at in tops[:5]:
        (line, headings), body = rows[at], rows[at + 1 :]
        years = {column: text for column, text in enumerate(headings) if year_of(text)}
        others = [column for column in range(width_of(body)) if column not in years]
        parts = find_parts(headings, body, others)
        is_next = bool(body) and bool(
            month_of(cell(body[0][1], parts.month)) or month_of(cell(body[:2][-1][1], parts.month))
        )
        if parts.month is None or parts.year is not None or not is_next:
            continue
        check_width(table, body, len(headings))
        dated = list(stamped(table, body, parts))
        for column in set(others) - set(parts.columns):
            name = cell(headings, column)
            if holds_figures(column_of((row for row, _ in dated), column)) and not names_summary(name):
                what = f"column {column + 1}, {quoted(name)}, holds numbers but is not a year"
                raise InputError(table.where(line), what, "Head it with its year, or with Mean if it is one")
        lines = {row[0] for row, _ in dated}
        asides = [row for row in body if row[0] not in lines and not holds_figures(row[1])]
        stamps = dict(enumerate(stamp for _, stamp in dated))
        readings = [
            Reading(dated[index][0][0], stamp, cell(dated[index][0][1], column))
            for column, label in years.items()
            for index, stamp in _in_year(stamps, label).items()
        ]
        column_names = " – ".join(dict.fromkeys((min(years.values()), max(years.values()))))
        notes = [*table.comments, *lines_of(rows[: at + 1]), *lines_of(asides)]
        return Found("years_across", readings, column_names, headings=headings, notes=notes)
    return None


def _is_row_of_years(cells: list[str]) -> bool:
    others = [text for text in cells if text and not year_of(text)]
    is_dated = holds_figures(others) or any(map(month_of, others))
    return not is_dated and any(map(year_of, cells[1:])) and not cells[0].endswith(":")
