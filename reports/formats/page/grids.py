"""Tables as the page sets them: whole on the screen, and in blocks that fit A4 on paper."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar
from urllib.parse import quote

from reports.documents.document import grid_of
from reports.formats.charts.lettering import ems
from reports.formats.page.trace import WHOLE_ROW, Figure
from reports.labels.style import Style
from reports.table import Table, TableRow

# The width that page.css leaves for figures on paper, and the space beside each, in ems of their type.
_FIGURES_EMS = 54
_PADDING_EMS = 0.9
_NARROWEST_EMS = 3.5  # a heading's date

# Given a row and a column's index, the figure in the trace, if it has one.
Tracer = Callable[[TableRow, int], Figure | None]


@dataclass(frozen=True)
class PageCell:
    text: str
    trace: Figure | None
    is_text: bool


@dataclass(frozen=True)
class GridRow:
    key: str
    number: str  # in a standard's form
    label: str
    role: str
    cells: list[PageCell]


@dataclass(frozen=True)
class PageGrid:
    kind: ClassVar = "table"
    anchor: str
    name: str
    title: str  # with its unit
    headings: list[PageCell]
    dates: list[str]  # under the headings, where they are periods
    rows: list[GridRow]
    block_size: int  # how many periods go side by side on paper; 0 if the columns are not periods
    notes: list[str]

    @property
    def blocks(self) -> list[tuple[int, int]]:
        """The first column of each, and the one after its last."""
        count, size = len(self.headings), self.block_size
        return [(at, min(at + size, count)) for at in range(0, count, size)] if size else []


def page_grid(
    section: str, table: Table, style: Style, tracer: Tracer | None = None, dates: list[str] | None = None
) -> PageGrid:
    # A form of balances has nothing to put in its column of totals.
    has_totals = table.is_form and any(row.total is not None for row in table.rows)
    grid = grid_of(replace(table, is_form=has_totals), style)
    # A timeline's empty columns at either end are left out.
    names = [style.heading(table, index) for index in range(len(table.columns))]
    first = names.index(grid.headings[0]) if table.is_timeline else 0
    indices = [*range(first, first + len(grid.headings) - has_totals), *[WHOLE_ROW] * has_totals]

    def cell(row: TableRow, index: int, text: str, is_text: bool) -> PageCell:
        found = tracer(row, index) if tracer and text else None
        return PageCell(text, found, is_text)

    rows = [
        GridRow(
            row.key,
            row.key if table.is_form and row.key[0].isdigit() else "",
            style.label(row),
            row.role,
            [cell(row, *each) for each in zip(indices, texts, grid.is_text, strict=True)],
        )
        for row, texts in zip(table.rows, grid.cells, strict=True)
    ]
    headings = [
        PageCell(text, None, is_text) for text, is_text in zip(grid.headings, grid.is_text, strict=True)
    ]
    under = ["" if index == WHOLE_ROW else dates[index] for index in indices] if dates else []
    size = _block_size([grid.headings, *grid.cells]) if table.is_timeline else 0
    anchor = f"{section}-{quote(table.key, errors='replace').replace('%', '~')}"
    return PageGrid(
        anchor,
        style.say(table.title),
        grid.title,
        headings,
        under,
        rows,
        size,
        list(map(style.say, table.notes)),
    )


def _block_size(lines: list[list[str]]) -> int:
    """For as few blocks as will fit, of even size."""
    count, widest = len(lines[0]), max(ems(text) for line in lines for text in line)
    most = max(1, int(_FIGURES_EMS / (max(widest, _NARROWEST_EMS) + _PADDING_EMS)))
    return math.ceil(count / math.ceil(count / most)) if count > most else most
