"""Preparing an xlsx, xlsb or ods workbook for its reader, which gives an error cell as a blank, and keeps
every cell up to the farthest."""

import io
import re
import zipfile

from ledger.core.errors import InputError
from ledger.files import binary_sheet, limits

_FILLED = re.compile(rb'c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_EMPTY = re.compile(rb"<(?:\w+:)?c [^>]*/>")
_ADDRESS = re.compile(rb'(c r=")([A-Z]+)(\d+)')
_ERROR = re.compile(rb'(<(?:\w+:)?c [^>]*\bt=")e"')
# A program that writes formulas and does not calculate them leaves no value.
_UNCALCULATED = re.compile(
    rb'<c (r="\w+")(?![^>]*t="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_ODS_ERROR = b' office:string-value="" calcext:value-type="error"'  # without it, the cell's text is read
_WIDEST_GAP = 20  # columns


class Prepared:
    """`data` is the workbook to read. `lines` gives back the row numbers, where gaps were closed."""

    def __init__(self, data: bytes, name: str) -> None:
        self.data, self.lines = data, list[int]()
        archive = zipfile.ZipFile(io.BytesIO(data))
        require_size(sum(part.file_size for part in archive.infolist()), name)
        parts = {part.filename: archive.read(part) for part in archive.infolist()}  # this proves the sizes
        binary = {path: part for path, part in parts.items() if binary_sheet.is_binary_sheet(path)}
        _require_compact(list(map(binary_sheet.extent, binary.values())), name)
        mended = {path: _with_errors_as_text(xml) for path, xml in parts.items()}
        mended |= {path: binary_sheet.with_errors_as_text(part) for path, part in binary.items()}
        if any(_is_too_large(*_xlsx_extent(xml)) for xml in mended.values()):
            mended = self._closed_up(mended)
            _require_compact([_xlsx_extent(xml) for xml in mended.values()], name)
        _require_compact([_ods_extent(xml) for xml in mended.values()], name)
        if mended != parts:
            self.data = _zipped(mended)

    def _closed_up(self, parts: dict[str, bytes]) -> dict[str, bytes]:
        """Without the empty rows, and without most of each long run of empty columns."""
        cells = {cell.groups() for xml in parts.values() for cell in _FILLED.finditer(xml)}
        self.lines = sorted({int(row) for _, row in cells})
        rows = {line: index for index, line in enumerate(self.lines, 1)}
        columns, before, at = {}, 0, 0
        for letters in sorted({letters for letters, _ in cells}, key=_number):
            at, before = at + min(_number(letters) - before, _WIDEST_GAP), _number(letters)
            columns[letters] = _letters(at)

        def moved(cell: re.Match[bytes]) -> bytes:
            return b"%b%b%d" % (cell[1], columns[cell[2]], rows[int(cell[3])])

        return {
            path: _ADDRESS.sub(moved, _EMPTY.sub(b"", xml)) if _FILLED.search(xml) else xml
            for path, xml in parts.items()
        }


def require_size(size: int, name: str) -> None:
    if size > limits.WORKBOOK_BYTES:
        what = f"unpacked, the workbook is above the limit of {limits.WORKBOOK_BYTES // limits.MB} MB"
        raise InputError(name, what, "Export a shorter period, or save the sheet as CSV")


def _with_errors_as_text(xml: bytes) -> bytes:
    if b' t="e"' in xml:
        xml = _ERROR.sub(rb'\1str"', xml)
    if b"<f" in xml:
        xml = _UNCALCULATED.sub(rb'<c \1 t="str"><v>#UNCALCULATED!</v></c>', xml)
    return xml.replace(_ODS_ERROR, b"")


def _zipped(parts: dict[str, bytes]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for path, xml in parts.items():
            archive.writestr(path, xml)
    return data.getvalue()


def _is_too_large(rectangle: int, filled: int) -> bool:
    return rectangle > min(limits.WORKBOOK_CELLS, max(limits.EMPTY_CELLS, 10 * filled))


def _require_compact(extents: list[tuple[int, int]], name: str) -> None:
    for rectangle, filled in extents:
        if _is_too_large(rectangle, filled):
            most = limits.WORKBOOK_CELLS if rectangle > limits.WORKBOOK_CELLS else limits.EMPTY_CELLS
            what = f"a sheet spans more than the limit of {most:,} cells"
            raise InputError(name, what, "Delete stray cells far from the table, or save the sheet as CSV")


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    """The cells in the rectangle around a sheet's values, and the values."""
    rows, filled, letters = 0, 0, {b"A"}
    for cell in _FILLED.finditer(xml):
        letters.add(cell[1])
        rows, filled = max(rows, int(cell[2])), filled + 1
    return rows * max(map(_number, letters)), filled


def _ods_extent(xml: bytes) -> tuple[int, int]:
    """As `_xlsx_extent`, where rows and cells have no address but may be repeated."""
    row = column = columns = largest = filled = 0
    for tag in re.finditer(rb"<table:table(-row|-cell|)\b(?!-)([^>]*)", xml):
        repeated = re.search(rb'-repeated="(\d+)', tag[2])
        count = int(repeated[1]) if repeated else 1
        if not tag[1]:
            row = columns = 0
        elif tag[1] == b"-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in tag[2]:
                columns, filled = max(columns, column), filled + 1
                largest = max(largest, row * columns)
    return largest, filled


def _number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


def _letters(number: int) -> bytes:
    above, letter = divmod(number - 1, 26)
    return (_letters(above) if above else b"") + bytes([ord("A") + letter])
