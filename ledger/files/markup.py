"""Tables in HTML or Excel 2003 XML, which banks and older programs save under the name .xls."""

import re
from contextlib import suppress
from html.parser import HTMLParser

from ledger.files import limits
from ledger.files.workbooks import Rows


def is_markup_table(data: bytes) -> bool:
    start = data[: limits.MB].lstrip(b"\xef\xbb\xbf \t\r\n")
    return start.startswith(b"<") and bool(re.search(rb"<table[\s>]", start, re.IGNORECASE))


def read_markup(text: str) -> Rows:
    parser = _TableParser()
    # The parser asserts on a malformed declaration, and the rows would then be cut short.
    with suppress(AssertionError):
        parser.feed(text)
        parser.close()
        rows = ((line, [" ".join(cell.split()) for cell in cells]) for line, cells in parser.rows)
        return [(line, cells) for line, cells in rows if any(cells)]
    return []


class _TableParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: Rows = []
        self._open: int | None = None  # the column of the cell being read
        self._spanned: dict[int, int] = {}  # for a column, the last row that a tall cell covers

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "row"):
            self.rows.append((len(self.rows) + 1, []))
            self._open = None
        elif tag in ("td", "th", "cell") and self.rows:
            self._start_cell(
                {name: int(value) for name, value in attrs if re.fullmatch(r"\d{1,3}", value or "") and value}
            )
        elif tag == "br":
            self.handle_data(" ")

    def _start_cell(self, numbers: dict[str, int]) -> None:
        line, cells = self.rows[-1]
        while len(cells) < numbers.get("ss:index", 0) - 1 or self._spanned.get(len(cells), 0) >= line:
            cells.append("")
        self._open = len(cells)
        self._spanned[self._open] = line + numbers.get("rowspan", 1) - 1
        width = max(numbers.get("colspan", 1), numbers.get("ss:mergeacross", 0) + 1)
        cells += [""] * (width if len(cells) < limits.COLUMNS else 1)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "cell", "tr", "table"):
            self._open = None

    def handle_data(self, data: str) -> None:
        if self._open is not None:
            self.rows[-1][1][self._open] += data
