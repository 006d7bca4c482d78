"""TOML as people type it, in Word or on a Chinese keyboard."""

import re
import tomllib
from pathlib import Path
from typing import Any

from ledger.core.errors import InputError
from ledger.files import limits
from ledger.files.text import read_text

_MOST_MENDED_LINES = 500

_QUOTES = str.maketrans(dict.fromkeys("“”„＂", '"') | dict.fromkeys("‘’", "'"))
_PUNCTUATION = str.maketrans(
    dict(zip("＝，［］｛｝＃％．−０１２３４５６７８９", "=,[]{}#%.-0123456789", strict=True))
    | dict.fromkeys("\xa0\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\ufeff")
)
_STRING_OR_COMMENT = re.compile(r"""("(?:[^"\\]|\\.)*"|'[^']*'|#.*)""")
_CURE = 'Put text between "straight quotes", write 1300 or "1,300", and give each key once'


def read_toml(path: Path) -> dict[str, Any]:
    """Only a line that does not parse is mended, so that valid text keeps its own quotes and spaces."""
    lines = read_text(path, limit=limits.TOML_BYTES).split("\n")
    for _ in range(_MOST_MENDED_LINES):
        try:
            return tomllib.loads("\n".join(lines))
        except RecursionError:
            raise InputError(
                str(path), "it is nested too deeply", "Check that it is the right file"
            ) from None
        except ValueError as error:
            place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", str(error))
            index = int(place[1]) - 1 if place and place[1] else len(lines) - 1
            mended = _mended(lines[index])
            if mended == lines[index]:
                what = str(error)[: place.start() if place else 80]
                raise InputError(
                    f"{path}, line {index + 1}", f"{what}: {mended.strip()[:80]}", _CURE
                ) from None
            lines[index] = mended
    raise InputError(str(path), "too many lines are not TOML", _CURE)


def _mended(line: str) -> str:
    """The line with one kind of slip put right, the safest first."""
    for mend in (_straighten_quotes, _plain_punctuation, _quote_values, _keep_backslashes):
        pieces = _STRING_OR_COMMENT.split(line)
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
        return re.sub(r"(?<![\w.,])-?\d+(?:\.\d+)? ?%", r'"\g<0>"', piece)

    return "".join(piece if index % 2 else mend(piece) for index, piece in enumerate(pieces))


def _keep_backslashes(pieces: list[str]) -> str:
    """A Windows path between double quotes."""
    return "".join(
        f"'{piece[1:-1]}'" if piece[:1] == '"' and "\\" in piece and index % 2 else piece
        for index, piece in enumerate(pieces)
    )
