"""Dates as people type them and as programs print them."""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import date, timedelta

from ledger.files.bikram import bikram_month, from_bikram
from ledger.files.spelling import folded, plain, quoted

ORDERS = ("dmy", "mdy", "ymd")

_MONTHS = (
    "january janvier",
    "february fevrier",
    "march mars",
    "april avril",
    "may mai",
    "june juin",
    "july juillet",
    "august aout",
    "september septembre",
    "october octobre",
    "november novembre",
    "december decembre",
)
_TIME = re.compile(
    r"(?:^|T|,? )(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)? ?(Z|UTC|[-+]\d\d:?\d\d)?$", re.I
)
_FILLER = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?\b"
    r"|[年月日号份]"
)
_ERA = re.compile(r"\b(?:b\.? ?s|वि\.? ?सं)\.?$|गते", re.I)
_SPREADSHEET_EPOCH = date(1899, 12, 30)

_Parts = tuple[str, str, str]  # year, month, day


def parse_date(text: str) -> date:
    """One value typed alone. A month with no day is its first day."""
    days = set(meanings(text).values())
    if not days:
        raise ValueError(f"{quoted(text)} is not a date. Write it as 2013-04-01 or 1 April 2013")
    if len(days) > 1:
        choices = " or ".join(f"{day.day} {day:%B %Y}" for day in sorted(days))
        raise ValueError(f"{quoted(text)} is ambiguous: it may be {choices}. Write it as {min(days)}")
    return days.pop()


def meanings(text: str) -> dict[str, date]:
    """The day that the text means in each order of day, month and year in which it can be read."""
    days = {}
    for order, (year, month, day) in _arrangements(text).items():
        if len(year) in (2, 4) and len(month) <= 2 and len(day) <= 2:
            century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
            with suppress(ValueError):
                days[order] = date(century + int(year), int(month), int(day))
    return {order: day for order, day in days.items() if 1800 <= day.year <= 2300}


def bikram_parts(text: str) -> dict[str, tuple[int, int, int]]:
    """The year, month and day in each order in which the text is a date of Bikram Sambat."""
    parts = {}
    for order, (year, month, day) in _arrangements(_with_bikram_month(text) or _ERA.sub("", text)).items():
        numbers = (int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
        if len(year) in (2, 4) and len(month) <= 2 and len(day) <= 2 and from_bikram(*numbers):
            parts[order] = numbers
    return parts


def names_bikram(text: str) -> bool:
    """Whether the date itself says that it is in Bikram Sambat, by its month's name or its era."""
    return any(map(str.isdigit, text)) and bool(_ERA.search(text) or _with_bikram_month(text))


def _with_bikram_month(text: str) -> str:
    """A date with a Nepali month, spelled with the Gregorian month of the same number."""
    text = _ERA.sub("", plain(text[:80]))
    month = bikram_month(re.sub(r"\d", "", text))
    return f"{' '.join(re.findall('[0-9]+', text))} {_MONTHS[month - 1].split()[0]}" if month else ""


def lacks_year(text: str) -> bool:
    """True for Mar 22 and 22/03, which may be a day of some year. The first may also be March 2022."""
    words = _words(text)
    is_short = len(words) == 2 and all(len(word) <= 2 for word in words if word.isdigit())
    return is_short and bool(meanings(f"{text} 2000"))


def time_of(text: str) -> tuple[timedelta, str] | None:
    """The time of day at the end of the text, and its zone as it is written."""
    found = _TIME.search(plain(text[:80]))
    if not found:
        return None
    hours = int(found[1]) % 12 + 12 * (found[4].lower() == "pm") if found[4] else int(found[1])
    return timedelta(hours=hours, minutes=int(found[2]), seconds=int(found[3] or 0)), found[5] or ""


def without_time(text: str) -> str:
    return _TIME.sub("", plain(text[:80]))


def has_day(text: str) -> bool:
    """False for a month alone, such as Jul-2023."""
    words = _words(_with_bikram_month(text) or _ERA.sub("", text))
    return len(words) > 2 or (len(words) == 1 and len(words[0]) != 6) or bool(from_serial(text))


def from_serial(text: str) -> date | None:
    """A spreadsheet's count of days, which shows when a date cell loses its format. From 1954 to 2091."""
    found = re.fullmatch(r"([2-6]\d{4})(?:\.\d+)?", text)
    return _SPREADSHEET_EPOCH + timedelta(int(found[1])) if found else None


def _words(text: str) -> list[str]:
    return re.findall(r"[0-9]+|[^\s0-9]+", _FILLER.sub(" ", folded(without_time(text))))


def _arrangements(text: str) -> dict[str, _Parts]:
    words = _words(text)
    numbers = [word for word in words if word.isascii() and word.isdigit()]
    names = [word for word in words if word not in numbers]
    if not names:
        return _numeric(numbers)
    months = [
        str(number)
        for number, spellings in enumerate(_MONTHS, 1)
        if len(names[0]) >= 3 and any(name.startswith(names[0]) for name in spellings.split())
    ]
    if len(names) > 1 or len(months) > 1 or not months or len(numbers) not in (1, 2):
        return {}
    if len(numbers) == 1:
        return dict.fromkeys(ORDERS, (numbers[0], months[0], "1"))
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return dict.fromkeys(ORDERS, (year, months[0], day))


def _numeric(numbers: list[str]) -> dict[str, _Parts]:
    match numbers:
        case [digits] if len(digits) == 8 and digits[:2] in ("19", "20") and digits[4:6] <= "12":
            return dict.fromkeys(ORDERS, (digits[:4], digits[4:6], digits[6:]))
        case [digits] if len(digits) == 8:
            return _numeric([digits[:2], digits[2:4], digits[4:]])
        case [digits] if len(digits) == 6 and digits[:2] in ("19", "20"):
            return _numeric([digits[:4], digits[4:]])
        case [year, month] | [month, year] if len(year) == 4 or len(month) == 4:
            year, month = sorted(numbers, key=len, reverse=True)
            return dict.fromkeys(ORDERS, (year, month, "1"))
        case [year, month, day] if len(year) == 4:
            return dict.fromkeys(ORDERS, (year, month, day))
        case [first, second, last]:
            return {"dmy": (last, second, first), "mdy": (last, first, second), "ymd": (first, second, last)}
    return {}


def month_end(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])
