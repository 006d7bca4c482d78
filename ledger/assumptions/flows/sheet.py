"""A table of flows as its readers see it, and what they find in it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ledger.assumptions.flows.vocabulary import has_digits, is_number
from ledger.core.errors import InputError
from ledger.files.tables import CellTable, Row

TOP = 200  # rows that are searched for the headings

Shape = Literal["rows", "months_across", "years_across", "days_across"]


class Stamp(NamedTuple):
    """When a flow passed, in the file's own calendar. With no day or third, it is the whole month."""

    year: int
    month: int
    day: int = 0
    third: int = 0  # of the month: days 1 to 10, 11 to 20, or the rest
    minute: int | None = None  # of the day
    is_nepali: bool = False  # by the month's name


class Reading(NamedTuple):
    line: int
    stamp: Stamp
    text: str


@dataclass
class Found:
    shape: Shape
    readings: list[Reading]
    column: str  # where the flows are, for people to read
    heading: str = ""  # of the flows
    index: int = 0  # of their column
    headings: Sequence[str] = ()
    notes: list[str] = field(default_factory=list)  # the lines that stand above, among and below the flows
    units: list[str] = field(default_factory=list)  # from a column of units or of parameters
    is_named: bool = True  # false if the heading is no word for flows, and other figures stand beside it
    rows: Sequence[Row] = ()


def cell(cells: Sequence[str], index: int | None) -> str:
    return cells[index] if index is not None and index < len(cells) else ""


def column_of(rows: Iterable[Row], index: int) -> list[str]:
    """Its filled cells."""
    return [cells[index] for _, cells in rows if index < len(cells) and cells[index]]


def width_of(rows: Iterable[Row]) -> int:
    return max((len(cells) for _, cells in rows), default=0)


def lines_of(rows: Iterable[Row]) -> list[str]:
    return [" ".join(filter(None, cells)) for _, cells in rows]


def holds_figures(cells: Iterable[str]) -> bool:
    return any(map(is_number, cells))


def check_width(table: CellTable, rows: Iterable[Row], width: int) -> None:
    """A value cut in two at its comma would otherwise be read as its first half."""
    for line, cells in rows if table.delimiter == "," else ():
        if any(text.isdigit() for text in cells[width:]):
            cure = "Put numbers that hold a comma between quotes, or give every column a heading"
            raise InputError(table.where(line), "the row has more cells than there are columns", cure)


def spaced(name: str, lines: Iterable[str]) -> CellTable:
    """Text whose columns are parted by spaces."""
    rows: list[Row] = []
    comments: list[str] = []
    ruler: list[re.Match[str]] = []
    for line, text in enumerate(lines, 1):
        words = list(re.finditer(r"\S+", text[:2000].expandtabs()))
        if text.lstrip().startswith("#"):
            comments.append(text.strip())
        elif len(words) > 12 and not any(has_digits(word[0]) for word in words):
            ruler = words
            rows.append((line, [word[0] for word in words]))
        elif ruler and len(words) < 13 and words and words[0][0].isdigit():
            rows.append((line, _under(ruler, words, f"{name}, line {line}")))
        elif words:
            rows.append((line, [word[0] for word in words]))
    return CellTable(name, rows.__iter__, " ", tuple(comments))


def _under(ruler: list[re.Match[str]], words: list[re.Match[str]], where: str) -> list[str]:
    """A short row of a table of months: only its place shows which month a value is of."""
    cells = [words[0][0], *[""] * (len(ruler) - 1)]
    for word in words[1:]:
        above = [
            at for at, name in enumerate(ruler) if name.start() < word.end() and word.start() < name.end()
        ]
        if len(above) != 1 or cells[above[0]]:
            cure = "Line the columns up, or write NA for each value that is missing"
            raise InputError(where, f"the row is short, and {word[0]} stands under no one heading", cure)
        cells[above[0]] = word[0]
    return cells
