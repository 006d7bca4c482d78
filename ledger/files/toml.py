"""TOML as people type it, in Word or on a Chinese keyboard."""

import re
import tomllib
from collections import Counter
from pathlib import Path
from typing import Any

from ledger.core.errors import InputError
from ledger.files.text import read_text

# Each mend parses the text again.
_MOST_MENDS = 2000
_MOST_MENDS_A_LINE = 6
_MOST_LETTERS_PARSED = 8_000_000
_LONGEST_MENDED_LINE = 4000
# The parser's time grows with the square of a key's parts.
_ENDLESS_KEY = re.compile(r"""\.(?:[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\.){32}""")

_QUOTES = str.maketrans(dict.fromkeys("“”„＂", '"') | dict.fromkeys("‘’", "'"))
_PUNCTUATION = str.maketrans(
    dict(zip("＝，［］｛｝＃％．−０１２３４５６７８９", "=,[]{}#%.-0123456789", strict=True))
    | dict.fromkeys("\xa0\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\ufeff")
)
_STRING_OR_COMMENT = r"""("(?:[^"\\]|\\.)*"|'[^']*'|#.*)"""
_CURE = 'Write each line as [heading] or key = value, with text between "straight quotes"'


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(read_text(path), str(path))


def parse_toml(text: str, name: str) -> dict[str, Any]:
    """Only a line that does not parse is mended, so that valid text keeps its own quotes and spaces."""
    too_deep = InputError(name, "it is nested too deeply", "Check that it is the right file")
    if _ENDLESS_KEY.search(text):
        raise too_deep
    typed = text.split("\n")
    lines, tries = typed.copy(), Counter[int]()
    for _ in range(1 + min(_MOST_MENDS, _MOST_LETTERS_PARSED // (len(text) + 1))):
        try:
            return tomllib.loads("\n".join(lines))
        except RecursionError:
            raise too_deep from None
        except ValueError as error:
            place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", str(error))
            index = int(place[1]) - 1 if place and place[1] else len(lines) - 1
            tries[index] += 1
            is_hopeless = tries[index] > _MOST_MENDS_A_LINE or len(lines[index]) > _LONGEST_MENDED_LINE
            mended = lines[index] if is_hopeless else _mended(lines[index])
            if mended == lines[index]:
                what, cure = _explained(str(error)[: place.start() if place else 80])
                shown = typed[index].strip()[:80]
                raise InputError(f"{name}, line {index + 1}", f"{what}: {shown}".rstrip(": "), cure) from None
            lines[index] = mended
    raise InputError(name, "too many lines are not TOML", _CURE)


def _explained(complaint: str) -> tuple[str, str]:
    if complaint.startswith(("Cannot", "Duplicate")):
        return "this is given twice", "Give each heading once, and each key once under it"
    if complaint.startswith(("Unclosed", "Unterminated", "Illegal character '\\n'")):
        return "a bracket or quote is not closed, or a comma is missing", "Look here and on the line before"
    return complaint, _CURE


def _mended(line: str) -> str:
    """The line with one kind of slip put right, the safest first."""
    if re.fullmatch(r"\s*```\w*\s*", line):
        return ""  # the fence round a block that was copied from a message
    for mend in (
        _straighten_quotes,
        _plain_punctuation,
        _quote_values,
        _keep_backslashes,
        _quote_names,
        _quote_bare_text,
    ):
        pieces = re.split(_STRING_OR_COMMENT, line)
        if (changed := mend(pieces)) != line:
            return changed
    return line


def _straighten_quotes(pieces: list[str]) -> str:
    return "".join(piece if index % 2 else piece.translate(_QUOTES) for index, piece in enumerate(pieces))


def _plain_punctuation(pieces: list[str]) -> str:
    return "".join(
        piece if index % 2 else piece.translate(_PUNCTUATION) for index, piece in enumerate(pieces)
    )


def _quote_values(pieces: list[str]) -> str:
    def mend(piece: str) -> str:
        piece = re.sub(r"(?i)(?<==)\s*(true|false)\b", lambda found: found[0].lower(), piece)
        return re.sub(r"(?<![\w.])(?<!\d,)-?\d+(?:\.\d+)? ?%", r'"\g<0>"', piece)

    return "".join(piece if index % 2 else mend(piece) for index, piece in enumerate(pieces))


def _quote_names(pieces: list[str]) -> str:
    """A heading or key with a space, or in another script: `[assets.civil works]`, `厂用电 = "1%"`."""

    def quote(found: re.Match[str]) -> str:
        names = (name.strip() for name in found[0].split("."))
        return ".".join(name if re.fullmatch("[A-Za-z0-9_-]*", name) else f'"{name}"' for name in names)

    if any('"' in piece for piece in pieces[::2]):
        return "".join(pieces)  # a quote is left open, so nobody can tell where the names are
    is_heading = re.fullmatch(r"\s*\[[^][,=]+\]\s*", pieces[0])
    keys = r"[^][]+(?=\])" if is_heading else r"(?:^|(?<=[{,]))[^][{},=]*[^][{},=\s](?=\s*=)"
    return "".join(piece if index % 2 else re.sub(keys, quote, piece) for index, piece in enumerate(pieces))


def _quote_bare_text(pieces: list[str]) -> str:
    """Such as `unit = lakh`, `cost = 1,300` or `start = 1 April 2013`. Whoever reads the key judges it."""
    key, equals, value = pieces[0].partition("=")
    is_whole_value = len(pieces) == 1 or pieces[1].startswith("#")
    if equals and is_whole_value and re.fullmatch(r"""[^][{}="']+""", value.strip()):
        return "".join([f"{key}= '{value.strip()}' ", *pieces[1:]])
    return "".join(pieces)


def _keep_backslashes(pieces: list[str]) -> str:
    """A Windows path between double quotes."""
    return "".join(
        f"'{piece[1:-1]}'" if piece[:1] == '"' and "\\" in piece and index % 2 else piece
        for index, piece in enumerate(pieces)
    )
