"""A table with its heading: the names to which each column answers, and the field that it serves."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import dropwhile
from operator import itemgetter
from typing import NamedTuple

from ledger.core.errors import InputError
from ledger.files.currencies import is_currency
from ledger.files.spelling import plain
from ledger.files.tables import CellTable, Row
from ledger.files.workbooks import ERROR_VALUE
from ledger.importers.given_columns import GivenColumns, Mapped, Place
from ledger.importers.layouts import ExportLayout, compact, names_of, package_data

TITLE_ROWS, HEADING_ROWS = 60, 4
_CURRENCY = re.compile(r"(.+?) ?(?:[(\[](?:in |en )? ?([^()]+?)\.? ?[)\]]| (?:in |en )?([^\s(]+?)\.?)")


class HeadedColumn(NamedTuple):
    names: frozenset[str]
    currency: str = ""
    cells: tuple[str, ...] = ()  # its heading as it is written, from the top down

    @property
    def label(self) -> str:
        return " ".join(self.cells)


@dataclass(frozen=True)
class HeadedTable:
    """A table whose heading has been understood. Where it has none, `heading` is one row with no cells."""

    table: CellTable
    layout: ExportLayout
    titles: list[Row]
    heading: list[Row]
    columns: list[HeadedColumn]
    at: dict[str, int]  # each field's column
    given: GivenColumns = field(default_factory=GivenColumns)
    mapped: Mapped = field(default_factory=Mapped)
    is_stated: bool = False  # the user named the layout

    def rows(self) -> Iterator[Row]:
        last = self.heading[-1][0]
        return dropwhile(lambda row: row[0] <= last, self.table.rows())

    def picker(self, *fields: str) -> Callable[[list[str]], tuple[str, ...]]:
        """A function that gives these fields of a row, empty where the table or the row lacks one."""
        pick = itemgetter(*(self.at.get(name, -1) for name in fields))
        padding = [""] * len(self.columns)
        return lambda cells: pick(cells + padding)

    def cells(self, *fields: str) -> Iterator[tuple[int, str]]:
        return self.cells_at(*(self.at[name] for name in fields if name in self.at))

    def cells_at(self, *indices: int) -> Iterator[tuple[int, str]]:
        for line, cells in self.rows() if indices else ():
            yield from ((line, cells[index]) for index in indices if index < len(cells) and cells[index])

    def place(self, index: int) -> Place:
        """How [columns] names this column: by its heading, unless it has none of its own."""
        label = self.columns[index].label
        return label if label and indices_of(label, self.columns) == [index] else index + 1

    def shown(self, index: int) -> str:
        place = self.place(index)
        return f"column {place!r}"

    def said(self, name: str) -> list[int]:
        """The columns that the user gave for a field."""
        return [at for place in self.given.places.get(name, ()) for at in indices_of(place, self.columns)]

    def unused(self) -> list[int]:
        used = {*self.at.values(), *self.said("energy"), *self.said("register")}
        return [index for index in range(len(self.columns)) if index not in used]

    def unexplained(self) -> list[int]:
        ignored = ignored_by(self.given, self.columns)
        return [index for index in self.unused() if index not in ignored]

    def title(self) -> str:
        return plain(" ".join([*self.table.comments, *(" ".join(cells) for _, cells in self.titles)]))

    def check_width(self, line: int, cells: list[str]) -> None:
        if len(cells) > len(self.columns) and any(cells[len(self.columns) :]):
            cure = f"Put quotation marks around any value that holds {self.table.delimiter!r}"
            raise InputError(self.table.where(line), "the row has more cells than the heading", cure)

    def require_no_errors(self) -> None:
        """An error cell in a column that is read would else pass for a blank or a name."""
        fields = self.at.keys() - {"memo", "note", "balance", "group"} if self.table.may_hold_errors else ()
        for line, text in self.cells(*fields):
            if text[0] == "#" and ERROR_VALUE.fullmatch(text):
                what = f"{text!r} is not a number or a name, but a spreadsheet's error value"
                cure = "Correct the formula, let the spreadsheet calculate, and save it again"
                raise InputError(self.table.where(line), what, cure)


def indices_of(place: Place, columns: list[HeadedColumn]) -> list[int]:
    """The columns with exactly this heading; failing those, the ones that answer to it."""
    if isinstance(place, int):
        return [place - 1] if place <= len(columns) else []
    tests: tuple[Callable[[HeadedColumn], bool], ...] = (
        lambda column: plain(column.label) == plain(place),
        lambda column: bool(compact(place)) and compact(column.label) == compact(place),
        lambda column: compact(place) in column.names,
    )
    return next(filter(None, ([at for at, each in enumerate(columns) if fits(each)] for fits in tests)), [])


def ignored_by(given: GivenColumns, columns: list[HeadedColumn]) -> set[int]:
    return {index for place in given.ignore for index in indices_of(place, columns)}


def heading_from(rows: list[Row]) -> list[Row]:
    """The first row, and those under it that continue the heading."""
    lower = set(names_of(package_data("layouts.toml")["lower"]))
    depth = 1
    for _, cells in rows[1:HEADING_ROWS]:
        names = [without_currency(cell)[0] for cell in cells]
        if lower.isdisjoint(names) or any(re.match(r"\d", name) for name in names):
            break
        depth += 1
    return rows[:depth]


def columns_of(heading: list[Row], width: int = 0) -> list[HeadedColumn]:
    """A column answers to its own cells, and to them joined with those above. A merged cell spans right."""
    width = max(width, *(len(cells) for _, cells in heading))
    grid = [cells + [""] * width for _, cells in heading]
    columns, above = [], [""] * len(grid)
    for index in range(width):
        own = [row[index] for row in grid]
        first = next((depth for depth, cell in enumerate(own) if without_currency(cell)[0]), None)
        above = own if first is None else above[:first] + own[first:]
        parts = [without_currency(cell)[0] for cell in above]
        names = {"".join(parts[start:stop]) for stop in range(len(own) + 1) for start in range(stop)}
        currency = next(filter(None, (without_currency(cell)[1] for cell in own)), "")
        written = tuple(" ".join(cell.split()) for cell in above if cell)
        columns.append(HeadedColumn(frozenset(names - {""}), currency, written))
    return columns


@lru_cache(maxsize=4096)
def without_currency(cell: str) -> tuple[str, str]:
    found = _CURRENCY.fullmatch(plain(cell[:200]))
    if found:
        mark = found[2] or found[3]
        # Without brackets, three capitals may be a word: DEBIT AMT.
        is_code = found[2] or not found[1].isupper() or is_currency(mark.lower())
        if is_code and is_currency(mark) and mark.lower() not in ("ytd", "amt", "num", "no", "n", "r"):
            return compact(found[1]), mark
    return compact(cell), ""
