"""What kind of file this is, told from its content."""

import re
from pathlib import Path
from typing import NamedTuple

MODEL_MARK = "hydroledger model"  # a property of the file, which Excel keeps
_LOOKED_AT = 1 << 20


class FileKind(NamedTuple):
    name: str  # as it is said in a refusal
    suffixes: tuple[str, ...] = ()  # text of no known kind is taken for this kind if it has one of these
    heading: bytes = b""  # two tables are of one kind only if they have the same columns


_TEXT = FileKind("a text file")
_BINARY = FileKind("a file of another program")
# The first pattern that is found names the kind.
_BY_CONTENT = (
    (rb"\ASQLite format 3\0", FileKind("a database")),
    (rb"\A%PDF-", FileKind("a PDF file", (".pdf",))),
    (rb"\A[^\0]*\0", _BINARY),
    (rb"\A\s*-----BEGIN ", FileKind("a private key or a certificate")),
    (rb'\A\s*\{(?=[^}]*"public_key")(?=[^}]*"signature")', FileKind("a seal")),
    (
        rb'(?s)\A\s*<!DOCTYPE html>.*<header>\s*<p class="kind">',
        FileKind("a report's page", (".html", ".htm")),
    ),
    (rb"\A\s*<", FileKind("a web page or an XML file of another program")),
    (rb"\A;.*\n; Ledger head: ", FileKind("an exported journal")),
    (rb"(?m)^[ \t]*\[[ \t]*(project|timeline|energy)[ \t]*\]", FileKind("a project file", (".toml",))),
    (rb"(?mi)^[ \t]*\[[ \t]*(accounts|bank|columns)[ \t]*[].]", FileKind("a mapping file", (".toml",))),
)
# By a member of the archive and what it holds. Release 0.1.0 left its name only in the print footer.
_BY_MEMBER = (
    ("docProps/custom.xml", MODEL_MARK.encode(), FileKind("an Excel model", (".xlsx",))),
    ("xl/workbook.xml", b'name="Inputs"', FileKind("a project's workbook, with a sheet Inputs", (".xlsx",))),
    (
        "xl/worksheets/sheet1.xml",
        rb"<oddFooter>[^<]*hydroledger \d",
        FileKind("a report's workbook", (".xlsx",)),
    ),
    ("xl/workbook.xml", b"", FileKind("an Excel workbook that hydroledger did not write")),
    ("docProps/core.xml", rb"description>hydroledger \d", FileKind("a report's chapter", (".docx",))),
    ("word/document.xml", b"", FileKind("a Word document that hydroledger did not write")),
    ("events.jsonl", b"", FileKind("an audit pack", (".zip",))),
)


def other_kind(old: Path, new: Path) -> str | None:
    """What `old` is, if `new` is of another kind. An empty file has nothing to lose."""
    if not old.stat().st_size:
        return None
    was, now = _kind_of(old), _kind_of(new)
    if was == now or (was is _TEXT and old.suffix.casefold() in now.suffixes):
        return None
    return "a table with other columns" if was.name == now.name else was.name


def _kind_of(path: Path) -> FileKind:
    with path.open("rb") as file:
        start = file.read(_LOOKED_AT).removeprefix(b"\xef\xbb\xbf")
    if start.startswith((b"\xff\xfe", b"\xfe\xff")):  # text that Notepad saved as UTF-16
        start = start.decode("utf-16", "replace").encode()
    if start.startswith(b"PK\3\4"):
        return _archive_kind(path)
    if found := next((kind for pattern, kind in _BY_CONTENT if re.search(pattern, start)), None):
        return found
    heading = start.partition(b"\n")[0].strip()
    is_table = re.match(rb"(?![#;\[])[^=]*[,;\t]", heading)  # and not a comment or a line of TOML
    return FileKind("a table", heading=heading) if is_table else _TEXT


def _archive_kind(path: Path) -> FileKind:
    import zipfile
    import zlib

    try:
        with zipfile.ZipFile(path) as archive:
            members = set(archive.namelist())
            for member, pattern, kind in _BY_MEMBER:
                if member in members:
                    with archive.open(member) as file:
                        if re.search(pattern, file.read(_LOOKED_AT)):
                            return kind
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        ValueError,
        RuntimeError,
    ):  # damaged, or with a password
        return _BINARY
    return FileKind("a zip archive")
