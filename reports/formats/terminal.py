"""Documents as text that fits a terminal's width."""

from collections.abc import Iterator

from click import style as styled

from reports.documents.document import Document, Figures, Grid, Paragraph, Tone, Verbatim, grid_of
from reports.formats.console import padded, printable, width_of, wrapped
from reports.labels.style import Style
from reports.table import Table

_GAP = 2
_NARROWEST_TEXT = 16
_TONES: dict[Tone, dict[str, bool | str]] = {
    "title": {"bold": True},
    "strong": {"bold": True},
    "good": {"fg": "green", "bold": True},
    "bad": {"fg": "red", "bold": True},
    "quiet": {"dim": True},
}


def _toned(text: str, tone: Tone) -> str:
    return styled(text, **_TONES[tone]) if tone in _TONES else text  # type: ignore[arg-type]


def as_text(document: Document, width: int) -> Iterator[str]:
    """Lines, with colour codes that the caller strips where they are not wanted."""
    before = None
    for block in document.blocks:
        if before and not all(isinstance(each, Paragraph | Verbatim) for each in (before, block)):
            yield ""
        if isinstance(block, Paragraph):
            lines = wrapped(printable(document.style.say(block.words)), width - block.indent)
            yield from (" " * block.indent + _toned(line, block.tone) for line in lines)
        elif isinstance(block, Verbatim):
            yield printable(block.text)
        elif isinstance(block, Figures):
            yield from _figures(block.table, document.style, width)
        else:
            yield from _table(block, document.style, width)
        before = block


def _clean(grid: Grid) -> Grid:
    cells = [list(map(printable, line)) for line in grid.cells]
    headings, labels = list(map(printable, grid.headings)), list(map(printable, grid.labels))
    return Grid(printable(grid.title), headings, labels, cells, grid.is_text)


def _figures(table: Table, style: Style, width: int) -> Iterator[str]:
    grid = _clean(grid_of(table, style))
    labels, values = max(map(width_of, grid.labels)), max(width_of(line[0]) for line in grid.cells)
    pairs = [
        f"{padded(a, labels)} {padded(b[0], values, True)}"
        for a, b in zip(grid.labels, grid.cells, strict=True)
    ]
    rows = -(-len(pairs) // 2) if 2 * (labels + values + 1) + 4 <= width else len(pairs)
    return ("    ".join(pairs[row::rows]) for row in range(rows))


def _table(table: Table, style: Style, width: int) -> Iterator[str]:
    """Columns that do not fit go on in further blocks, each with the labels again."""
    grid = _clean(grid_of(table, style))
    labels = [
        "  " + label if row.role == "memo" and not table.is_form else label
        for label, row in zip(grid.labels, table.rows, strict=True)
    ]
    label_width = min(max(map(width_of, labels), default=0), width // 2)
    widths = [max(map(width_of, column)) for column in zip(grid.headings, *grid.cells, strict=True)]
    widths = _narrowed(widths, grid.is_text, width - label_width)
    yield _toned(grid.title, "title")
    for number, block in enumerate(_blocks(widths, width - label_width)):
        shape = [(label_width, False), *((widths[index], not grid.is_text[index]) for index in block)]
        heading = list(_lines(["", *(grid.headings[index] for index in block)], shape))
        yield from ([""] if number else []) + [_toned(line, "title") for line in heading]
        for row, label, cells in zip(table.rows, labels, grid.cells, strict=True):
            tone: Tone = "title" if row.role in ("total", "heading") else "plain"
            yield from (
                _toned(line, tone) for line in _lines([label, *(cells[index] for index in block)], shape)
            )


def _narrowed(widths: list[int], is_text: list[bool], room: int) -> list[int]:
    """Text wraps, the widest column first, if that saves cutting the table into blocks."""
    narrow = list(widths)
    for index in sorted(range(len(widths)), key=lambda index: -widths[index]):
        over = sum(narrow) + _GAP * len(narrow) - room
        if is_text[index] and over > 0:
            narrow[index] = max(widths[index] - over, min(widths[index], _NARROWEST_TEXT))
    if sum(narrow) + _GAP * len(narrow) <= room:
        return narrow
    return [min(width, room - _GAP) if text else width for width, text in zip(widths, is_text, strict=True)]


def _blocks(widths: list[int], room: int) -> list[list[int]]:
    blocks: list[list[int]] = [[]]
    for index, width in enumerate(widths):
        if blocks[-1] and sum(widths[each] + _GAP for each in blocks[-1]) + width + _GAP > room:
            blocks.append([])
        blocks[-1].append(index)
    return blocks


def _lines(cells: list[str], shape: list[tuple[int, bool]]) -> Iterator[str]:
    parts = [wrapped(cell, width) for cell, (width, _) in zip(cells, shape, strict=True)]
    for line in range(max(map(len, parts))):
        texts = [part[line] if line < len(part) else "" for part in parts]
        yield (" " * _GAP).join(padded(text, *form) for text, form in zip(texts, shape, strict=True)).rstrip()
