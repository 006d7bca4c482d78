"""Writing a file whole or not at all, and never over a file of another kind."""

import errno
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from ledger.core.errors import InputError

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
    (rb"(?i)\A\s*<(!doctype html|html)", FileKind("a web page", (".html", ".htm"))),
    (
        rb"\A;.*\n; Ledger head: ",
        FileKind("a journal", (".beancount", ".bean", ".journal", ".hledger", ".ledger")),
    ),
    (rb"(?m)^[ \t]*\[[ \t]*(project|timeline|energy)[ \t]*\]", FileKind("a project file", (".toml",))),
    (rb"(?mi)^[ \t]*\[[ \t]*(accounts|bank|columns)[ \t]*[].]", FileKind("a mapping file", (".toml",))),
)
# By a member that every such archive has.
_ARCHIVES = {
    "xl/workbook.xml": FileKind("an Excel workbook", (".xlsx",)),
    "word/document.xml": FileKind("a Word document", (".docx",)),
    "events.jsonl": FileKind("an audit pack", (".zip",)),
}


@contextmanager
def write_atomically(path: Path, overwrite: bool = True) -> Iterator[Path]:
    """Yield a temporary path beside `path`, with the same suffix. It becomes `path` if the block succeeds.

    It replaces only a file of its own kind, which is told from the content of both.
    """
    temporary = None
    try:
        _check(path, overwrite)
        target = path.resolve()  # so that a link stays a link
        temporary = target.with_name(f".{os.urandom(6).hex()}{path.suffix}")
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())  # or a power cut could leave an empty file in the old one's place
        _check(path, overwrite)
        if target.exists():
            _require_same_kind(path, temporary)
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target)
    except OSError as error:
        raise _not_written(path, error) from None
    finally:
        if temporary:
            with suppress(OSError):
                temporary.unlink()


def _check(path: Path, overwrite: bool) -> None:
    if not path.parent.is_dir():
        raise InputError(str(path), f"there is no folder {path.parent}", "Create it, or choose another")
    if path.exists() and not path.is_file():
        raise InputError(str(path), "this is a folder or a device, not a file", "Give a file name")
    if path.exists() and not overwrite:
        raise InputError(str(path), "the file already exists", "Choose another name, or delete it first")


def _require_same_kind(path: Path, temporary: Path) -> None:
    if kind := _other_kind(path, temporary):
        what = f"the file already exists, and is of another kind: this is {kind}, and was left alone"
        raise InputError(str(path), what, "Choose another name")


def _other_kind(old: Path, new: Path) -> str | None:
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
    return FileKind("a table", (".csv",), heading) if is_table else _TEXT


def _archive_kind(path: Path) -> FileKind:
    import zipfile

    try:
        with zipfile.ZipFile(path) as archive:
            members = set(archive.namelist())
            if "xl/workbook.xml" in members and b'name="Inputs"' in archive.read("xl/workbook.xml"):
                return FileKind("a project's workbook, with a sheet Inputs", (".xlsx",))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return _BINARY
    return next((kind for member, kind in _ARCHIVES.items() if member in members), FileKind("a zip archive"))


def _not_written(path: Path, error: OSError) -> InputError:
    locked = error.errno in (errno.EACCES, errno.EPERM, errno.EBUSY)
    cure = "Close it if it is open in Excel or another program" if locked else "Check the name and the disk"
    return InputError(str(path), f"it cannot be written ({error.strerror or error})", cure)
