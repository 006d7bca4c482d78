"""Numbers as people type them and as programs print them."""

import re
from decimal import Decimal

from ledger.files import limits
from ledger.files.spelling import plain, quoted


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    # Groups are of three digits, or of two above the first thousand as in India.
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{other} '_])(?:\d{{2,3}}(?P=gap))*\d{{3}}"
    return re.compile(
        rf"(?P<sign>[-+]?) ?(?=[{mark}]?\d)(?P<whole>{grouped}|\d*)"
        rf"(?:[{mark}](?P<part>\d*))?(?P<power>[eE][-+]?\d{{1,2}})?"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def parse_number(text: str) -> Decimal:
    """One value typed alone. A point is a decimal mark, and a comma is one only where it cannot group."""
    cleaned = plain(text)
    if re.fullmatch(r"[-+]?[1-9]\d{0,3},\d{4}", cleaned):
        raise ValueError(
            f"{quoted(text)} is ambiguous: its comma may mark decimals or ten thousands. "
            "Write it with a decimal point and no comma"
        )
    for mark in _PATTERNS:
        if (number := with_mark(cleaned, mark)) is not None:
            return number
    raise ValueError(f"{quoted(text)} is not a number")


def with_mark(text: str, mark: str) -> Decimal | None:
    """The value of plain text whose decimal mark is known, or None if it cannot be read that way."""
    found = _PATTERNS[mark].fullmatch(text) if len(text) <= limits.DIGITS else None
    if not found:
        return None
    whole = found["whole"].replace(found["gap"], "") if found["gap"] else found["whole"]
    return Decimal(f"{found['sign']}{whole}.{found['part'] or ''}{found['power'] or ''}")
