"""Sheets of xlsx, xls and ods workbooks as rows of text. An error cell is its text, such as #REF!."""

import io
import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import Any

from ledger.core.errors import InputError
from ledger.files.sheet_xml import Prepared, require_size
from ledger.files.spelling import folded

ERROR_VALUE = re.compile(r"#(?:(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|UNCALCULATED)!|NAME\?|N/A\b)")
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

Rows = list[tuple[int, list[str]]]


class NumberCell(str):
    """A cell stored as a number. Its decimal mark is a point, whatever the text cells around it use."""

    __slots__ = ()


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_sheets(data: bytes, name: str, sheet: str | None) -> dict[str, Rows]:
    try:
        return (_zipped_sheets if data.startswith(_ZIP) else _xls_sheets)(data, name, sheet)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # A damaged file can make the Rust reader panic, and a panic is not an Exception.
    except BaseException:
        what = "this is not a workbook that can be read: it may be damaged, or have a password"
        raise InputError(name, what, "Open it and save it again as xlsx or CSV") from None


def _chosen(is_visible: dict[str, bool], name: str, sheet: str | None) -> list[str]:
    if sheet is None:
        return [title for title in is_visible if is_visible[title]]
    if not (titles := [title for title in is_visible if folded(title) == folded(sheet)]):
        raise InputError(name, f"no sheet is called {sheet!r}", f"Choose from {', '.join(is_visible)}")
    return titles


def _zipped_sheets(data: bytes, name: str, sheet: str | None) -> dict[str, Rows]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    prepared = Prepared(data, name)
    book = CalamineWorkbook.from_filelike(io.BytesIO(prepared.data))
    found = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    titles = _chosen({each.name: each.visible == SheetVisibleEnum.Visible for each in found}, name, sheet)
    return {
        title: _rows(book.get_sheet_by_name(title).to_python(skip_empty_area=False), prepared.lines)
        for title in titles
    }


def _xls_sheets(data: bytes, name: str, sheet: str | None) -> dict[str, Rows]:
    """By another library, which tells an error from a blank and keeps only the cells that there are."""
    import xlrd  # type: ignore[import-untyped]

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment if cell.value >= 1 else moment.time()
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    require_size(len(data), name)
    book = xlrd.open_workbook(
        file_contents=data, ragged_rows=True, logfile=io.StringIO(), ignore_workbook_corruption=True
    )
    titles = _chosen({each.name: not each.visibility for each in book.sheets()}, name, sheet)
    return {
        title: _rows((map(value, row) for row in book.sheet_by_name(title).get_rows()), [])
        for title in titles
    }


def _rows(values: Iterable[Iterable[object]], lines: list[int]) -> Rows:
    rows = ((index, list(map(_text, row))) for index, row in enumerate(values))
    return [(lines[index] if lines else index + 1, cells) for index, cells in rows if any(cells)]


def _text(value: object) -> str:
    if isinstance(value, str):
        return value.strip()
    if type(value) in (int, float):
        # A spreadsheet shows 15 digits; those beyond are the noise of binary fractions.
        return NumberCell(f"{Decimal(f'{value:.15g}'):f}")
    if isinstance(value, datetime):
        moment = (value + timedelta(seconds=0.5)).replace(microsecond=0)
        return str(moment.date() if moment.time() == time() else moment)
    return str(value)
