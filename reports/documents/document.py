"""A command's result, before it takes a format."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from ledger.core.messages import Message, Words
from reports.labels.style import Style
from reports.table import Table, TableRow

JSON_FORMAT = 1
Tone = Literal["plain", "title", "strong", "good", "bad", "quiet"]


@dataclass(frozen=True)
class Paragraph:
    words: Words
    tone: Tone = "plain"
    indent: int = 0


@dataclass(frozen=True)
class Verbatim:
    """A line whose spacing matters, and which is never wrapped."""

    text: str


@dataclass(frozen=True)
class Figures:
    """A table of one value a row, which a terminal may set in two columns."""

    table: Table


Block = Paragraph | Verbatim | Table | Figures


@dataclass(frozen=True)
class Document:
    data: dict[str, Any]  # for JSON, without the key `format`
    blocks: Sequence[Block]  # for text and Markdown; CSV takes the tables
    style: Style = field(default_factory=Style)
    warnings: Sequence[Words] = ()  # for standard error
    ok: bool = True  # false makes the command exit with 1
    warnings_at: int | None = None  # the block that they precede in a terminal; by default, they come last

    def as_json(self) -> dict[str, Any]:
        return {"format": JSON_FORMAT, **self.data}


def table_data(table: Table, style: Style) -> dict[str, Any]:
    def row_data(row: TableRow) -> dict[str, Any]:
        values = [style.say(value) if isinstance(value, Message) else value for value in row.values]
        data = {"key": row.key, "label": style.say(row.label), "values": values}
        return data | ({"unit": row.unit, "total": row.total} if table.is_timeline else {})

    return {
        "title": style.say(table.title),
        "columns": list(table.columns),
        "rows": list(map(row_data, table.rows)),
        **({"notes": list(map(style.say, table.notes))} if table.notes else {}),
    }


@dataclass(frozen=True)
class Grid:
    """A table in words: what the terminal, Markdown and a page all print."""

    title: str
    headings: list[str]
    labels: list[str]
    cells: list[list[str]]
    is_text: list[bool]  # by column


def grid_of(table: Table, style: Style) -> Grid:
    indices = list(range(len(table.columns)))
    if table.is_timeline:
        used = [index for index in indices if any(row.values[index] for row in table.rows)] or [0]
        indices = indices[used[0] : used[-1] + 1]
    headings = [style.heading(table, index) for index in indices]
    cells = [[_cell(table, row, index, style) for index in indices] for row in table.rows]
    is_text = [all(row.unit_at(index) == "text" for row in table.rows) for index in indices]
    if table.is_form:
        headings.append(style.say(Message("columns.total")))
        is_text.append(False)
        for row, line in zip(table.rows, cells, strict=True):
            line.append("" if row.total is None else style.figure(row.total, row.unit) if row.total else "-")
    return Grid(title_of(table, style), headings, _labels(table, style), cells, is_text)


def title_of(table: Table, style: Style) -> str:
    if any("money" in (row.units or [row.unit]) for row in table.rows):
        return style.say(Message("words.with_unit", label=table.title, unit=style.money_unit))
    return style.say(table.title)


def _labels(table: Table, style: Style) -> list[str]:
    if not table.is_form:
        return [style.label(row) for row in table.rows]
    numbers = [row.key if row.key[0].isdigit() else "" for row in table.rows]
    width = max(map(len, numbers))
    return [f"{number:<{width}} {style.label(row)}" for number, row in zip(numbers, table.rows, strict=True)]


def _cell(table: Table, row: TableRow, index: int, style: Style) -> str:
    value = row.values[index]
    if row.role == "heading":
        return ""
    if table.is_timeline and not value and (value is None or row.unit in ("money", "energy")):
        return style.say(Message("words.na")) if value is None else "-"
    return style.figure(value, row.unit_at(index))
