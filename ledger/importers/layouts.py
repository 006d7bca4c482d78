"""Finding a table's heading, and which layout it is. The layouts are data, in layouts.toml."""

import re
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from itertools import dropwhile, islice
from operator import itemgetter
from typing import Any, NamedTuple

from ledger.core.errors import InputError
from ledger.files.currencies import is_currency
from ledger.files.spelling import folded, plain
from ledger.files.tables import Row, Table

TALLY_XML, OWN, CASH_BOOK = "tally-xml", "hydroledger", "cash-book"
TITLE_ROWS = 60
_HEADING_ROWS = 4
_CURRENCY = re.compile(r"(.+?) ?(?:[(\[](?:in |en )? ?([^()]+?)\.? ?[)\]]| (?:in |en )?(\S+?)\.?)")


class Layout(NamedTuple):
    name: str
    kind: str  # journal, ledger, bank or balances
    signs: frozenset[str]
    fields: dict[str, list[str]]
    one_sided: str
    on_request: bool = False


class Column(NamedTuple):
    names: frozenset[str]
    currency: str


@dataclass(frozen=True)
class Sheet:
    """A table whose heading has been understood."""

    table: Table
    layout: Layout
    titles: list[Row]
    heading: list[Row]
    columns: list[Column]
    at: dict[str, int]  # each field's column

    def rows(self) -> Iterator[Row]:
        last = self.heading[-1][0]
        return dropwhile(lambda row: row[0] <= last, self.table.rows())

    def picker(self, *fields: str) -> Callable[[list[str]], tuple[str, ...]]:
        """A function that gives these fields of a row, empty where the table or the row lacks one."""
        pick = itemgetter(*(self.at.get(name, -1) for name in fields))
        padding = [""] * len(self.columns)
        return lambda cells: pick(cells + padding)

    def cells(self, *fields: str) -> Iterator[tuple[int, str]]:
        indices = [self.at[name] for name in fields if name in self.at]
        for line, cells in self.rows():
            yield from ((line, cells[index]) for index in indices if index < len(cells) and cells[index])

    def check_width(self, line: int, cells: list[str]) -> None:
        if len(cells) > len(self.columns) and any(cells[len(self.columns) :]):
            cure = f"Put quotation marks around any value that holds {self.table.delimiter!r}"
            raise InputError(self.table.where(line), "the row has more cells than the heading", cure)


@cache
def package_data(name: str) -> dict[str, Any]:
    return tomllib.loads(files("ledger.importers").joinpath(name).read_text("utf-8"))


@lru_cache(maxsize=4096)
def compact(text: str) -> str:
    return folded(text[:200].replace("#", " no ")).replace(" ", "")


@lru_cache(maxsize=4096)
def is_word(group: str, text: str) -> bool:
    """Whether the text is among the `totals`, `balances`, `unposted` or `opening` words."""
    return bool(re.fullmatch(package_data("layouts.toml")[group], compact(text)))


@lru_cache(maxsize=64)
def side_named(text: str) -> str:
    """The word debit or credit for an indicator such as Dr, S or 借, and otherwise nothing."""
    sides = package_data("layouts.toml")["sides"]
    signs = {"+1": "debit", "-1": "credit"}
    return next((side for side, words in sides.items() if compact(text) in words), signs.get(text, ""))


def names_of(names: list[str]) -> list[str]:
    shared = package_data("layouts.toml")["names"]
    return [compact(each) for name in names for each in (shared[name[1:]] if name[:1] == "@" else [name])]


@cache
def layouts() -> dict[str, Layout]:
    data, found = package_data("layouts.toml"), {}
    for name, layout in data["layouts"].items():
        fields = data["kinds"][layout["kind"]] | layout.get("columns", {})
        found[name] = Layout(
            name,
            layout["kind"],
            frozenset(names_of(layout.get("signs", []))),
            {field: names_of(names) for field, names in fields.items()},
            layout.get("one_sided", ""),
            layout.get("on_request", False),
        )
    return found


def layout_names() -> list[str]:
    return [TALLY_XML, *layouts()]


def find_sheet(tables: list[Table], wanted: str | None, currency: str) -> Sheet:
    """The one table with a known heading. Of two like columns, that in `currency` is preferred."""
    tried = [layouts()[wanted]] if wanted else [each for each in layouts().values() if not each.on_request]
    sheets = [sheet for table in tables if (sheet := _recognise(table, tried, bool(wanted), currency))]
    if len(sheets) > 1:
        names = "; ".join(sheet.table.name for sheet in sheets)
        raise InputError(names, "each of these sheets could be imported", "Choose one with --sheet")
    if not sheets:
        widest = max(islice(tables[0].rows(), TITLE_ROWS), key=lambda row: sum(map(bool, row[1])))
        seen = ", ".join(filter(None, widest[1]))[:200]
        what = f"no heading of {f'the layout {wanted}' if wanted else 'a known layout'} was found in: {seen}"
        cure = "A journal needs columns named Date, Account, Debit and Credit (or Amount)"
        raise InputError(tables[0].where(widest[0]), what, cure)
    return sheets[0]


def _recognise(table: Table, tried: list[Layout], is_forced: bool, currency: str) -> Sheet | None:
    rows = list(islice(table.rows(), TITLE_ROWS + _HEADING_ROWS))
    known = {name for layout in tried for names in layout.fields.values() for name in names}
    for top in range(min(len(rows), TITLE_ROWS)):
        if not any(_without_currency(cell)[0] in known for cell in rows[top][1]):
            continue
        heading = _heading(rows[top : top + _HEADING_ROWS])
        # A title may hold a known word, so the heading starts as low as it can without losing a column.
        fits = [
            Sheet(table, fit[0], rows[: top + start], heading[start:], *fit[1:])
            for start in range(len(heading))
            if (fit := _fit(_columns(heading[start:]), tried, is_forced, currency))
        ]
        if fits:
            return next(sheet for sheet in reversed(fits) if _meaning(sheet) == _meaning(fits[0]))
    return None


def _meaning(sheet: Sheet) -> tuple[dict[str, int], list[str]]:
    return sheet.at, [sheet.columns[index].currency for field, index in sheet.at.items() if is_money(field)]


def is_money(field: str) -> bool:
    return field.endswith(("debit", "credit")) or field in ("amount", "balance", "opening", "closing")


def _fit(
    columns: list[Column], tried: list[Layout], is_forced: bool, currency: str
) -> tuple[Layout, list[Column], dict[str, int]] | None:
    present = {name for column in columns for name in column.names}
    for layout in tried:
        # A table with dates is no trial balance, unless the user says so.
        is_dated = layout.kind == "balances" and not present.isdisjoint(names_of(["@date"]))
        if is_forced or (layout.signs <= present and not is_dated):
            at = _claim(layout, columns, currency)
            if _is_complete(layout.kind, at):
                return layout, columns, at
    return None


def _heading(rows: list[Row]) -> list[Row]:
    lower = set(names_of(package_data("layouts.toml")["lower"]))
    depth = 1
    for _, cells in rows[1:]:
        names = [_without_currency(cell)[0] for cell in cells]
        if lower.isdisjoint(names) or any(re.match(r"\d", name) for name in names):
            break
        depth += 1
    return rows[:depth]


def _columns(heading: list[Row]) -> list[Column]:
    """A column answers to its own cells, and to them joined with those above. A merged cell spans right."""
    width = max(len(cells) for _, cells in heading)
    grid = [[_without_currency(cell) for cell in cells] + [("", "")] * width for _, cells in heading]
    columns, above = [], [""] * len(grid)
    for index in range(width):
        own = [row[index][0] for row in grid]
        first = next((depth for depth, name in enumerate(own) if name), None)
        above = own if first is None else above[:first] + own[first:]
        names = {"".join(above[start:stop]) for stop in range(len(own) + 1) for start in range(stop)}
        currency = next((row[index][1] for row in grid if row[index][1]), "")
        columns.append(Column(frozenset(names - {""}), currency))
    return columns


def _without_currency(cell: str) -> tuple[str, str]:
    found = _CURRENCY.fullmatch(plain(cell[:200]))
    if found:
        mark = found[2] or found[3]
        # Without brackets, three capitals may be a word: DEBIT AMT.
        is_code = found[2] or not found[1].isupper() or is_currency(mark.lower())
        if is_code and is_currency(mark) and mark.lower() not in ("ytd", "amt", "num", "no", "n", "r"):
            return compact(found[1]), mark
    return compact(cell), ""


def _claim(layout: Layout, columns: list[Column], currency: str) -> dict[str, int]:
    order = sorted(range(len(columns)), key=lambda index: columns[index].currency not in ("", currency))
    at: dict[str, int] = {}
    for field, names in layout.fields.items():
        free = [index for index in order if index not in at.values()]
        index = next((index for name in names for index in free if name in columns[index].names), None)
        if index is not None:
            at[field] = index
    if layout.kind == "balances" and not {"account", "code"} & at.keys() and 0 not in at.values():
        at["account"] = 0  # QuickBooks leaves this column unnamed
    return at


def _is_complete(kind: str, at: dict[str, int]) -> bool:
    def has(*fields: str) -> bool:
        return all(field in at for field in fields)

    has_account = has("account") or has("code")
    has_amounts = has("debit", "credit") or has("amount")
    if kind == "journal":
        return has("date") and (
            (has_account and has_amounts) or has("debit_account", "credit_account", "amount")
        )
    if kind == "ledger":
        return has("date") and has_amounts
    if kind == "bank":
        return has("date") and has_amounts and (has("memo") or has("note") or has("balance"))
    pairs = (has(f"{stem}debit", f"{stem}credit") for stem in ("", "closing_", "moved_"))
    return has_account and (any(pairs) or (has("closing") and at["closing"] > 0))
