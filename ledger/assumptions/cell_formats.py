"""What the reader of workbooks leaves out: which numbers of an xlsx sheet are shown as percentages."""

import io
import re
import zipfile
from typing import NamedTuple

from ledger.files.spelling import folded

_BUILT_IN_PERCENTAGES = {"9", "10"}
_CELL = re.compile(r"<(?:\w+:)?c ([^>]*)(?<!/)>(?:(?!</(?:\w+:)?c>).)*?<(?:\w+:)?v>([^<]*)<", re.DOTALL)


class StoredNumber(NamedTuple):
    digits: str  # all that were stored, where a spreadsheet shows fifteen
    is_percentage: bool


def stored_numbers(data: bytes, sheet: str) -> dict[str, StoredNumber]:
    """By address, such as C12. It is empty for a workbook of another format."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        styles, cells = _percentage_styles(archive), _part(archive, _path_of(archive, sheet))
    except (zipfile.BadZipFile, KeyError, StopIteration):
        return {}
    found = ((_attributes(cell[1]), cell[2]) for cell in _CELL.finditer(cells))
    return {
        cell.get("r", ""): StoredNumber(value, cell.get("s") in styles)
        for cell, value in found
        if cell.get("t", "n") == "n"
    }


def _part(archive: zipfile.ZipFile, path: str) -> str:
    return archive.read(path).decode("utf-8", "replace")


def _attributes(text: str) -> dict[str, str]:
    return dict(re.findall(r'([\w]+)="([^"]*)"', text))


def _elements(xml: str, name: str) -> list[dict[str, str]]:
    return list(map(_attributes, re.findall(rf"<(?:\w+:)?{name}\b([^>]*)>", xml)))


def _path_of(archive: zipfile.ZipFile, sheet: str) -> str:
    sheets = _elements(_part(archive, "xl/workbook.xml"), "sheet")
    wanted = next(each["id"] for each in sheets if folded(each["name"]) == folded(sheet))
    links = _elements(_part(archive, "xl/_rels/workbook.xml.rels"), "Relationship")
    target = next(each["Target"] for each in links if each["Id"] == wanted)
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _percentage_styles(archive: zipfile.ZipFile) -> set[str]:
    xml = _part(archive, "xl/styles.xml")
    codes = {
        each["numFmtId"]: each["formatCode"] for each in _elements(xml.partition("cellXfs")[0], "numFmt")
    }
    # A sign between quotes or after a backslash is only shown, and does not multiply by 100.
    own = {number for number, code in codes.items() if "%" in re.sub(r"&quot;.*?&quot;|\\.", "", code)}
    formats = _elements(xml.partition("cellXfs")[2].partition("cellXfs")[0], "xf")
    return {str(at) for at, each in enumerate(formats) if each.get("numFmtId") in own | _BUILT_IN_PERCENTAGES}
