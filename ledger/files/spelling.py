"""The many ways to type one thing, reduced to one."""

import re
import unicodedata

_LOOKALIKES = (
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-")
    | dict.fromkeys("\u2018\u2019", "'")
    | dict.fromkeys("\u201c\u201d", '"')
    | dict.fromkeys("\u200b\u200e\u200f\u202a\u202c\u2060\ufeff\u00ad", "")
)
_UNUSUAL = re.compile(rf"[{''.join(_LOOKALIKES)}]|[^\D0-9]")


def plain(text: str) -> str:
    """Single spaces, straight quotes and hyphens, and ASCII for digits of any width or script."""
    if not text.isascii():
        text = _UNUSUAL.sub(_usual, unicodedata.normalize("NFKC", text))
    return " ".join(text.split())


def _usual(found: re.Match[str]) -> str:
    return _LOOKALIKES[found[0]] if found[0] in _LOOKALIKES else str(int(found[0]))


def folded(text: str) -> str:
    """Lower-case words with no accents or punctuation, for comparing names."""
    letters = unicodedata.normalize("NFKD", plain(text).casefold())
    return " ".join(re.sub(r"[\W_]+", " ", re.sub("[\u0300-\u036f]", "", letters)).split())


def quoted(text: str) -> str:
    """A user's value, short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
