"""Sheets of xlsx, xls and ods workbooks as rows of text."""

import io
import re
import zipfile
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from ledger.core.errors import InputError
from ledger.files import limits
from ledger.files.spelling import folded

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TRIM = "Export a shorter period, or save the sheet as CSV"

Rows = list[tuple[int, list[str]]]


class NumberCell(str):
    """A cell stored as a number. Its decimal mark is a point, whatever the text cells around it use."""

    __slots__ = ()


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_sheets(data: bytes, name: str, sheet: str | None) -> dict[str, Rows]:
    try:
        _check_size(data, name)
        return _sheets(data, name, sheet)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # A damaged file can make the Rust reader panic, and a panic is not an Exception.
    except BaseException:
        what = "this is not a workbook that can be read: it may be damaged, or have a password"
        raise InputError(name, what, "Open it and save it again as xlsx or CSV") from None


def _sheets(data: bytes, name: str, sheet: str | None) -> dict[str, Rows]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    found = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if sheet is None:
        titles = [each.name for each in found if each.visible == SheetVisibleEnum.Visible]
    elif not (titles := [each.name for each in found if folded(each.name) == folded(sheet)]):
        raise InputError(name, f"no sheet is called {sheet!r}", f"Choose from {', '.join(book.sheet_names)}")
    return {title: _rows(book.get_sheet_by_name(title).to_python(skip_empty_area=False)) for title in titles}


def _rows(values: Iterable[Iterable[object]]) -> Rows:
    rows = ((line, list(map(_text, row))) for line, row in enumerate(values, 1))
    return [(line, cells) for line, cells in rows if any(cells)]


def _text(value: object) -> str:
    if isinstance(value, str):
        return value.strip()
    if type(value) in (int, float):
        # A spreadsheet shows 15 digits; those beyond are the noise of binary fractions.
        return NumberCell(f"{Decimal(f'{value:.15g}'):f}")
    return str(value.date() if isinstance(value, datetime) else value)


def _check_size(data: bytes, name: str) -> None:
    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(_ZIP) else None
    size = sum(part.file_size for part in archive.infolist()) if archive else len(data)
    if size > limits.WORKBOOK_BYTES:
        what = f"unpacked, the workbook is above the limit of {limits.WORKBOOK_BYTES // limits.MB} MB"
        raise InputError(name, what, _TRIM)
    for xml in map(archive.read, archive.infolist()) if archive else ():  # this proves the declared sizes
        if max(_rectangle(xml), _ods_rectangle(xml)) > limits.WORKBOOK_CELLS:
            what = f"a sheet spans more than the limit of {limits.WORKBOOK_CELLS:,} cells"
            raise InputError(name, what, "Delete stray cells far from the table, or save the sheet as CSV")


def _ods_rectangle(xml: bytes) -> int:
    """As `_rectangle`, where rows and cells have no address but may be repeated."""
    row = column = rows = columns = largest = 0
    for tag in re.finditer(rb"<table:table(-row|-cell|)\b(?!-)([^>]*)", xml):
        repeated = re.search(rb'-repeated="(\d+)', tag[2])
        count = int(repeated[1]) if repeated else 1
        if not tag[1]:
            row = rows = columns = 0
        elif tag[1] == b"-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in tag[2]:
                rows, columns = row, max(columns, column)
                largest = max(largest, rows * columns)
    return largest


def _rectangle(xml: bytes) -> int:
    """The reader keeps every cell up to the farthest, so one stray value could exhaust the memory."""
    rows, letters = 0, {b"A"}
    for cell in re.finditer(rb'c r="([A-Z]+)(\d+)"[^>]*(?<!/)>', xml):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    columns = 0
    for letter in max(letters, key=lambda column: (len(column), column)):
        columns = columns * 26 + letter - ord("A") + 1
    return rows * columns
