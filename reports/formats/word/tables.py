"""Tables as Word sets them: with a header that repeats, and in blocks of years that fit the page."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from xml.sax.saxutils import quoteattr

from reports.documents.document import Grid, grid_of
from reports.formats.charts.lettering import ems
from reports.formats.word.markup import paragraph, run
from reports.labels.style import Style
from reports.table import Table

_BOLD = 1.16  # room for bold type, in whichever font the reader has
_BROAD_EMS = 0.4  # more for a heading's m or w and a figure's %, which must not wrap
_INDENT_EMS = 0.7  # of a text beside figures
_MOST_STRETCH = 2
_PADDING_EMS = 0.9
_LABEL_EMS = 24  # beside columns of years; a longer label wraps
_LONGEST_EMS = 40  # a longer text claims no more of the width
_MOST_KEPT_TOGETHER = 36  # rows


@dataclass(frozen=True)
class Frame:
    """Where a table is set. Lengths are in twentieths of a point."""

    width: int
    em: int
    table_style: str
    text_style: str
    is_reduced: bool = False  # whether `em` is less than the style's own


def blocks_of(table: Table, style: Style, years: Mapping[str, str], frame: Frame) -> Iterator[str]:
    """The markup of each block. `years` are the calendar's names for the columns."""
    has_totals = table.is_form and any(row.total is not None for row in table.rows)
    grid = grid_of(replace(table, is_form=has_totals), style)
    labels = [
        f"{row.key}  {style.label(row)}" if table.is_form and row.key[0].isdigit() else style.label(row)
        for row in table.rows
    ]
    headings = [f"{each}\n{years[each]}" if years.get(each) else each for each in grid.headings]
    grid = replace(grid, labels=labels, headings=headings)
    bold = [row.role in ("total", "heading") for row in table.rows]
    count, room = len(headings), frame.width / frame.em
    if not table.is_timeline:
        widths = _shared(grid, room)
        if sum(widths) > room + 0.01:  # as in a template with wide margins: smaller type, and no broken word
            frame = replace(frame, em=int(frame.width / sum(widths) / 10) * 10, is_reduced=True)
            widths = _shared(grid, frame.width / frame.em)
        yield _markup(grid, range(count), widths, bold, frame)
        return
    label = min(_LABEL_EMS, _widest(labels) + _PADDING_EMS)
    widths = [_widest(texts) + _PADDING_EMS for texts in zip(headings, *grid.cells, strict=True)]
    for columns in _blocks(widths, room - label):
        stretch = min(_MOST_STRETCH, (room - label) / sum(widths[at] for at in columns))
        yield _markup(grid, columns, [label, *(widths[at] * stretch for at in columns)], bold, frame)


def _blocks(widths: list[float], room: float) -> list[range]:
    """As few as will fit, of even size."""
    for count in range(1, len(widths) + 1):
        edges = [math.ceil(len(widths) * at / count) for at in range(count + 1)]
        if all(sum(widths[first:stop]) <= room for first, stop in pairwise(edges)):
            break
    return [range(*each) for each in pairwise(edges)]


def _widest(texts: Sequence[str]) -> float:
    return _BOLD * max((ems(line) for text in texts for line in text.split("\n")), default=0)


def _longest_word(heading: str) -> float:
    words = heading.lower().split()
    return max((_widest([x]) + _BROAD_EMS * (x.count("m") + x.count("w")) for x in words), default=0)


def _shared(grid: Grid, room: float) -> list[float]:
    """Figures never wrap. Headings may, and texts share what is left by their length."""
    columns = [grid.labels, *zip(*grid.cells, strict=True)]
    wanted, least = [], []
    for heading, texts, is_text in zip(["", *grid.headings], columns, [True, *grid.is_text], strict=True):
        words = _longest_word(heading) if heading.isascii() else min(ems(heading), 5)
        words += _INDENT_EMS * is_text
        longest = _widest(texts) + _BROAD_EMS * any(text.endswith("%") for text in texts)
        wanted.append(_PADDING_EMS + max(min(longest, _LONGEST_EMS), words))
        least.append(min(wanted[-1], max(7, words + _PADDING_EMS)) if is_text else wanted[-1])
    if sum(wanted) <= room:
        return [each * room / sum(wanted) for each in wanted]
    if sum(least) >= room:
        return least
    share = (room - sum(least)) / (sum(wanted) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]


def _markup(grid: Grid, columns: range, widths: list[float], bold: list[bool], frame: Frame) -> str:
    sizes = [int(each * frame.em) for each in widths]
    is_text = [True, *(grid.is_text[at] for at in columns)]

    def row(texts: list[str], is_bold: bool, is_kept: bool, properties: str = "") -> str:
        cells = (
            f'<w:tc><w:tcPr><w:tcW w:w="{size}" w:type="dxa"/></w:tcPr>'
            + paragraph(
                frame.text_style,
                run(text, is_bold, frame.em // 10 if frame.is_reduced else None),
                "<w:keepNext/>" * is_kept + _alignment(is_text, at),
            )
            + "</w:tc>"
            for at, (text, size) in enumerate(zip(texts, sizes, strict=True))
        )
        return f"<w:tr><w:trPr><w:cantSplit/>{properties}</w:trPr>{''.join(cells)}</w:tr>"

    kept = len(bold) - 1 if len(bold) <= _MOST_KEPT_TOGETHER and not all(is_text) else 1
    rows = [
        row([label, *(cells[at] for at in columns)], bold[number], number < kept)
        for number, (label, cells) in enumerate(zip(grid.labels, grid.cells, strict=True))
    ]
    header = row(["", *(grid.headings[at] for at in columns)], False, True, "<w:tblHeader/>")
    grid_columns = "".join(f'<w:gridCol w:w="{size}"/>' for size in sizes)
    return (
        f"<w:tbl><w:tblPr><w:tblStyle w:val={quoteattr(frame.table_style)}/>"
        f'<w:tblW w:w="{sum(sizes)}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        '<w:tblLook w:val="0620" w:firstRow="1" w:noHBand="1" w:noVBand="1"/></w:tblPr>'
        f"<w:tblGrid>{grid_columns}</w:tblGrid>{header}{''.join(rows)}</w:tbl>"
    )


def _alignment(is_text: list[bool], at: int) -> str:
    """A text keeps clear of the figures to its left."""
    if not is_text[at]:
        return '<w:jc w:val="right"/>'
    return '<w:ind w:left="120"/>' if at and not is_text[at - 1] else ""
