"""Where a table's title ends, and its headings and its rows begin."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from statistics import mode

from ledger.assumptions.flows.sheet import (
    TOP,
    cell,
    holds_figures,
    lines_of,
)
from ledger.assumptions.flows.units import as_unit
from ledger.assumptions.flows.vocabulary import is_label
from ledger.files.spelling import plain
from ledger.files.tables import CellTable, Row

_STATISTIC_UNDER = re.compile(r"[(\[]?(m|cm|ft|°C|mean|min|max)[)\]]?", re.I)


@dataclass(frozen=True)
class Body:
    headings: list[str]
    title: list[str]
    rows: list[Row]
    date_order: str | None = None


def dated_body(table: CellTable, rows: list[Row], is_dated: Callable[[list[str]], bool], at: int) -> Body:
    """A date in the title is not a reading, and a reading with a mistyped date is not a heading."""
    marks = [row for row, (_, cells) in enumerate(rows[:TOP]) if list(filter(None, cells)) == ["Werte:"]]
    if marks:  # eHYD, whose title lists the dates on which the gauge was moved
        return Body([], [*table.comments, *lines_of(rows[: marks[0]])], rows[marks[0] + 1 :], "dmy")
    dated = [is_dated(cells) for _, cells in rows[: 2 * TOP]] + [True]
    first = next(row for row in range(len(dated)) if all(dated[row : row + 2]))
    while first and not is_label(cell(rows[first - 1][1], 0)) and holds_figures(rows[first - 1][1][at + 1 :]):
        first -= 1
    while first > 1 and dated[first - 2] and holds_figures(rows[first - 1][1][at + 1 :]):
        first -= 2
    return body_from(table, rows, first)


def body_from(table: CellTable, rows: list[Row], first: int) -> Body:
    """The headings are joined to a row of units, if one follows them."""
    above, body = rows[:first], rows[first:]
    if above and "20d" in above[-1][1]:  # a USGS file's column widths, kept because it was edited
        above.pop()
    width = mode(len(cells) for _, cells in body[:TOP]) if body else 0
    if not above and table.comments:  # the last comment may be the headings
        last = table.comments[-1].lstrip("# ").split(table.delimiter.strip() or None)
        if len(last) == width > 1:
            return Body([text.strip() for text in last], list(table.comments[:-1]), body)
    headings = above[-1][1] if above else []
    if table.delimiter == " ":
        headings = _spaced_headings(headings, width)
    is_title = len(list(filter(None, headings))) < 2 and (len(headings) < 2 or bool(headings[0]))
    if is_title or headings[0].endswith(":") or any(re.match(r"\d{4}-\d\d-\d\d", text) for text in headings):
        return Body([], [*table.comments, *lines_of(above)], body)
    names = above[-2][1] if len(above) > 1 else []
    if is_row_of_units(headings) and len(names) >= len(headings) and sum(map(bool, names)) > 1:
        headings = [f"{name} {cell(headings, at)}".strip() for at, name in enumerate(names)]
        above = above[:-1]
    return Body(headings, [*table.comments, *lines_of(above[:-1])], body)


def _spaced_headings(words: list[str], width: int) -> list[str]:
    """A unit belongs to the word before it. Words that still do not match the columns are a title."""
    joined = re.sub(r" (?=[(\[])", "\xa0", " ".join(words)).split(" ")
    return [plain(word) for word in joined] if len(joined) == width else []


def is_row_of_units(cells: list[str]) -> bool:
    is_unit = any(
        (as_unit(text) and text.lower() != "mm") or _STATISTIC_UNDER.fullmatch(text) for text in cells
    )
    return is_unit and not holds_figures(cells)
