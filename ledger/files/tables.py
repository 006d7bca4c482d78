"""One reader for every table: delimited text or a workbook, told apart by content and never by suffix."""

import csv
import re
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice, takewhile

from ledger.core.errors import InputError
from ledger.files import limits, workbooks
from ledger.files.markup import is_markup_table, read_markup
from ledger.files.text import as_utf8, open_utf8

Row = tuple[int, list[str]]  # the line or row number that an editor shows, and the trimmed cells

_DELIMITERS = "\t|;,"  # the less likely inside a value, the earlier
_COMMENT = re.compile(r'\s*$|#(?![\t|;,]\w)|"# |"?sep=.\W*$')
_RDB_FORMAT = re.compile(r"\d*[sdn]")


@dataclass(frozen=True)
class CellTable:
    """`rows()` starts afresh each time that it is called, and leaves out empty rows. Rows may be ragged."""

    name: str
    rows: Callable[[], Iterator[Row]]
    delimiter: str = ""  # empty in a workbook
    comments: tuple[str, ...] = ()  # the lines above the table that start with #
    may_hold_errors: bool = True  # false spares a search of every cell for #REF! and its kind

    def where(self, line: int) -> str:
        return f"{self.name}, line {line}"


def tables_in(
    data: bytes, name: str, encoding: str | None = None, sheet: str | None = None
) -> list[CellTable]:
    """At least one table: that of a text file, or one for each visible sheet that is not empty."""
    if workbooks.is_workbook(data):
        sheets = workbooks.read_sheets(data, name, sheet)
        tables = [CellTable(f"{name}, sheet {title}", rows.__iter__) for title, rows in sheets.items()]
    elif is_markup_table(data := as_utf8(data, name, encoding)):
        tables = [CellTable(name, read_markup(open_utf8(data).read()).__iter__)]
    else:
        tables = [_delimited(data, name)]
    tables = [table for table in tables if next(table.rows(), None)]
    if not tables:
        raise InputError(name, "there are no rows in it", "Check that it is the right file")
    return tables


def _delimited(data: bytes, name: str) -> CellTable:
    if data[:1024].lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"<", b"%PDF")):
        what = "this is a PDF, or a web page or XML with no table in it"
        raise InputError(name, what, "Export the table as xlsx or CSV")
    above = list(takewhile(_COMMENT.match, open_utf8(data)))
    sample = [line[:10_000] for line in islice(open_utf8(data), len(above), len(above) + 200)]
    delimiter = max(_DELIMITERS, key=partial(_clean_cells, sample))
    if not _clean_cells(sample, delimiter):
        delimiter = "\t"  # a single column, which must not be cut at a decimal comma
    comments = tuple(line.strip() for line in above if "#" in line)
    rows = partial(_rows, data, name, delimiter, len(above))
    # Programs that write tabs or pipes often quote nothing, so a narration may leave a quote open.
    is_bare = delimiter in "\t|" and b'"' in data and not _is_readable(rows())
    has_errors = bool(re.search(workbooks.ERROR_VALUE.pattern.encode(), data))
    return CellTable(name, partial(rows, is_bare), delimiter, comments, has_errors)


def _is_readable(rows: Iterator[Row]) -> bool:
    try:
        deque(rows, maxlen=0)
    except InputError:
        return False
    return True


def _clean_cells(lines: list[str], delimiter: str) -> int:
    """How well a delimiter cuts the lines. The wrong one leaves the right one inside its cells."""
    rows = [next(csv.reader([line], delimiter=delimiter), []) for line in lines if line.strip()]
    if delimiter == "," and rows and len(rows[0]) == 1 and all(map(_is_one_number, rows[1:])):
        return 0
    return sum(not re.search(r"[\t|;]", cell.strip()) for row in rows if len(row) > 1 for cell in row)


def _is_one_number(cells: list[str]) -> bool:
    return len(cells) <= 2 and all(cell.strip("- ").isdigit() for cell in cells)


def _rows(data: bytes, name: str, delimiter: str, above: int, is_bare: bool = False) -> Iterator[Row]:
    lines = islice(open_utf8(data), above, None)
    reader = csv.reader(lines, delimiter=delimiter, quotechar=None if is_bare else '"', skipinitialspace=True)
    has_formulas = b'="' in data
    end, width = above, 2
    try:
        for raw in reader:
            line, end = end + 1, above + reader.line_num
            cells = list(map(str.strip, raw))
            if len(cells) > width:
                width = _checked_width(cells, f"{name}, line {line}")
            if end > line and _swallows_rows(cells, delimiter, width):
                raise _open_quote(f"{name}, line {line}")
            if has_formulas:  # ="0012" keeps a spreadsheet from dropping the zeros
                cells = [cell[2:-1] if cell[:2] == '="' and cell[-1] == '"' else cell for cell in cells]
            if any(cells) and not (line == above + 2 and all(map(_RDB_FORMAT.fullmatch, cells))):
                yield line, cells
    except csv.Error:
        raise _open_quote(f"{name}, line {end + 1}") from None


def _checked_width(cells: list[str], where: str) -> int:
    if any(cells[limits.COLUMNS :]):
        raise InputError(where, f"there are more than {limits.COLUMNS:,} columns", "Check the file")
    return min(len(cells), limits.COLUMNS)


def _swallows_rows(cells: list[str], delimiter: str, width: int) -> bool:
    """A cell may hold line ends, but not lines that are themselves rows of the table."""
    inner = (line for cell in cells for line in cell.split("\n")[1:])
    return any(line.count(delimiter) - line.count(", ") >= width - 1 for line in inner)


def _open_quote(where: str) -> InputError:
    return InputError(where, "a quotation mark is never closed, or a cell is too long", "Close or remove it")
