"""Text in whatever encoding it was saved."""

import codecs
import io
import re
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from ledger.core.errors import InputError
from ledger.files import limits
from ledger.files.code_pages import code_page, rival_of

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"\x84\x31\x95\x33", "gb18030"),
)
_SAMPLE = 65_536
_SAVE_AGAIN = "Save it again as UTF-8"


def read_text(path: Path, limit: int = limits.TOML_BYTES) -> str:
    """A typed file's text, with no byte-order mark and with every line end as a line feed."""
    return _decoded(read_bytes(path, limit), str(path), None, _SAVE_AGAIN)


def read_bytes(path: Path, limit: int) -> bytes:
    if path.is_dir():
        raise InputError(str(path), "this is a folder, not a file", "Name a file inside it")
    try:
        with path.open("rb") as file:
            # A pipe has no size to ask for, so the read is bounded too.
            data = None if path.stat().st_size > limit else file.read(limit + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(str(path), "there is no such file", "Check the name and the folder") from None
    except OSError as error:
        cure = "Close it in any other program, and check its permissions"
        raise InputError(str(path), f"it cannot be read ({error.strerror})", cure) from None
    if data is None or len(data) > limit:
        what = f"the file is larger than the limit of {limit / limits.MB:g} MB"
        raise InputError(str(path), what, "Check that it is the right file, or split it")
    return data


def _decoded(data: bytes, where: str, encoding: str | None, cure: str) -> str:
    """A byte-order mark is believed before `encoding`, and `encoding` before any guess."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    name = marked or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(name) if name else _guess(data, where, cure)
    except LookupError:
        raise InputError(where, f"no encoding is called {name!r}", "Try utf-8, gb18030 or cp1252") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{where}, line {line}", f"the text is not valid {name or 'utf-8'}", cure) from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(where, "this is not a text file", "Check that it is the right file")
    # Two carriage returns come from a program that adds one to text that already had its own.
    return re.sub(r"\r\r\n|\r\n?", "\n", text) if "\r" in text else text


def as_utf8(data: bytes, where: str, encoding: str | None = None) -> bytes:
    """The same text as UTF-8, for `open_utf8`. A large export takes far less memory so than as a string."""
    if not encoding and b"\x00" not in data and not data.endswith(b"\x1a") and b"\r\r" not in data:
        decoder = codecs.getincrementaldecoder("utf-8")()
        with suppress(UnicodeDecodeError):
            for start in range(0, len(data), limits.MB):
                decoder.decode(data[start : start + limits.MB], final=start + limits.MB >= len(data))
            return data
    return _decoded(data, where, encoding, f"{_SAVE_AGAIN}, or give its encoding").encode("utf-8", "replace")


def open_utf8(data: bytes) -> TextIO:
    return io.TextIOWrapper(io.BytesIO(data), encoding="utf-8-sig")


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits, commas and line ends leave a zero in every other byte."""
    sample = data[:_SAMPLE].rstrip(b"\x00")
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 20 <= len(sample):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _guess(data: bytes, where: str, cure: str) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        around = data[max(error.start - _SAMPLE, 0) : error.start + _SAMPLE].decode("utf-8", "replace")
        # UTF-8 with a stray byte would pass as a code page, with every other letter garbled.
        if len(re.findall(r"[^\x00-\x7f\ufffd]", around)) > 2 * around.count("\ufffd"):
            raise
    name = code_page(data)
    if name == "cp1252" and (rival := rival_of(data)):
        other, western, foreign = rival
        what = f"its encoding is doubtful: a word reads {western!r} in cp1252 and {foreign!r} in {other}"
        raise InputError(where, what, cure)
    with suppress(UnicodeDecodeError):
        if name:
            return data.decode(name)
    raise InputError(where, "the text is not UTF-8, UTF-16, Chinese (GB18030) or Western (cp1252)", cure)
