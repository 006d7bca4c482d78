"""The records of an xlsb sheet, whose reader gives an error cell as a blank."""

from collections.abc import Iterator

_ROW, _ERROR, _TEXT, _FORMULA_ERROR = 0, 3, 6, 11  # record types of [MS-XLSB]; 2 to 11 are filled cells
_VALUE = 8  # a cell's value follows its column and its style
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def is_binary_sheet(path: str) -> bool:
    return path.startswith("xl/worksheets/sheet") and path.endswith(".bin")


def with_errors_as_text(sheet: bytes) -> bytes:
    parts, done = [], 0
    for kind, start, body, end in _records(sheet):
        if kind in (_ERROR, _FORMULA_ERROR):
            text = _ERRORS.get(sheet[body + _VALUE], "#VALUE!")
            cell = sheet[body : body + _VALUE] + len(text).to_bytes(4, "little") + text.encode("utf-16-le")
            parts += [sheet[done:start], bytes([_TEXT, len(cell)]), cell]
            done = end
    return b"".join([*parts, sheet[done:]])


def extent(sheet: bytes) -> tuple[int, int]:
    """The cells in the rectangle around the sheet's values, and the values."""
    row = rows = columns = filled = 0
    for kind, _, body, _ in _records(sheet):
        place = int.from_bytes(sheet[body : body + 4], "little") + 1
        if kind == _ROW:
            row = place
        elif 2 <= kind <= _FORMULA_ERROR:
            rows, columns, filled = max(rows, row), max(columns, place), filled + 1
    return rows * columns, filled


def _records(sheet: bytes) -> Iterator[tuple[int, int, int, int]]:
    """Each record's type, and where it starts, where its data starts and where it ends."""
    start = 0
    while start < len(sheet):
        kind, at = _number(sheet, start)
        size, body = _number(sheet, at)
        yield kind, start, body, body + size
        start = body + size


def _number(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits to a byte, the lowest first; the eighth says that another follows."""
    number = 0
    for place, byte in enumerate(data[at : at + 4]):
        number |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return number, at + place + 1
    raise ValueError("a record is cut short")
