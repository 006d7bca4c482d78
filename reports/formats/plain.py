"""Documents as Markdown and as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Iterator

from ledger.core.messages import Message
from reports.documents.document import Document, Figures, Paragraph, Verbatim, grid_of
from reports.formats.console import printable
from reports.labels.style import Style
from reports.table import Table


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*|<>\[\]#&~]|(?<!\w)_|_(?!\w)", r"\\\g<0>", printable(text))


def as_markdown(document: Document) -> Iterator[str]:
    for block in document.blocks:
        if isinstance(block, Paragraph):
            text = _escaped(document.style.say(block.words))
            yield {"title": f"# {text}", "plain": text, "quiet": text}.get(block.tone, f"**{text}**")
        elif isinstance(block, Verbatim):
            yield "    " + printable(block.text)
        else:
            yield from _markdown_table(block.table if isinstance(block, Figures) else block, document.style)
        yield ""


def _markdown_table(table: Table, style: Style) -> Iterator[str]:
    def line(cells: Iterable[str], mark: str = "") -> str:
        return (
            "| "
            + " | ".join(f"{mark}{_escaped(cell.strip())}{mark}" if cell else "" for cell in cells)
            + " |"
        )

    grid = grid_of(table, style)
    yield from (f"## {_escaped(grid.title)}", "", line(["", *grid.headings]))
    yield line(["---", *("---" if is_text else "---:" for is_text in grid.is_text)])
    for row, label, cells in zip(table.rows, grid.labels, grid.cells, strict=True):
        yield line([label, *cells], "**" if row.role in ("total", "heading") else "")


def inert(text: str) -> str:
    """A spreadsheet would run text that begins like a formula, unless an apostrophe comes first."""
    return "'" + text if re.match(r"'*[=+\-@\t\r]", text) else text


def csv_line(cells: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow([inert(cell) if isinstance(cell, str) else cell for cell in cells])
    return line.getvalue().removesuffix("\r\n")


def as_csv(document: Document) -> Iterator[str]:
    """Each table under its own header line, in the units of the JSON."""
    style = document.style
    blocks = (block.table if isinstance(block, Figures) else block for block in document.blocks)
    for number, table in enumerate(block for block in blocks if isinstance(block, Table)):
        yield from [""] if number else []
        yield csv_line(["table", "row", "label", *table.columns, *["Total"] * table.is_form])
        for row in table.rows:
            values = [style.say(value) if isinstance(value, Message) else value for value in row.values]
            yield csv_line([table.key, row.key, style.say(row.label), *values, *[row.total] * table.is_form])
