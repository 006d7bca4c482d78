"""Dates that a table gives in parts: a year, a month, and a day or a third of the month."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise

from ledger.assumptions.flows.sheet import Stamp, cell, column_of, holds_figures, width_of
from ledger.assumptions.flows.vocabulary import has_digits, is_label, kind_of
from ledger.core.errors import InputError
from ledger.files.bikram import bikram_month
from ledger.files.dates import meanings
from ledger.files.spelling import folded, plain, quoted
from ledger.files.tables import CellTable, Row

_HEADINGS = {
    "year": r"(water |hydro\w* )?(year|yr|yyyy|annee|ano|agno|anno|jahr|ar|tahun)( nu| ad| bs| b s)?|年份?",
    "month": r"(month|mon|mnth|mm|mois|mes|mese|monat|bulan)( nu)?|月份?",
    "day": r"(day|dd|dy|date|jour|dia|giorno|tag|dag|tanggal|gate)( nu)?|日",
}
_YEAR = re.compile(
    r"(?:wy ?)?((?:18|19|20|21)\d\d)(?:\.0|( ?[-/] ?| )(\d\d|\d{4}))? ?(?:年|b\.?s\.?|a\.?d\.?|\*+|\(\D*\))?",
    re.I,
)
_THIRDS = (
    r"i|1|1st|first|d1|0?1 (to )?10|上旬?",
    r"ii|2|2nd|second|d2|11 (to )?20|中旬?",
    r"iii|3|3rd|third|d3|21 (to )?(2[89]|3[01]|end)|下旬?",
)
_OTHER_MONTHS = (
    "ene enero janeiro januar januari gen 一月",
    "febrero fevereiro februari 二月",
    "marzo marco marz maret mrz 三月",
    "abr abril 四月",
    "mayo maio mei mag 五月",
    "junio junho juni giu 六月",
    "julio julho juli lug 七月",
    "ago agosto agustus agu 八月",
    "set septiembre setembro 九月",
    "out okt ott octubre outubro oktober 十月",
    "noviembre novembro 十一月",
    "dic dez des diciembre dezembro dezember desember 十二月",
)
_MONTH_NAMES = {name: month for month, names in enumerate(_OTHER_MONTHS, 1) for name in names.split()}


@lru_cache(maxsize=4096)
def year_of(text: str) -> int | None:
    """The first year of a label such as 1998 or 1998-99."""
    found = _YEAR.fullmatch(plain(text))
    if not found or (found[3] and (int(found[3]) - int(found[1])) % 100 != 1):
        return None
    return int(found[1])


def is_two_years(text: str) -> bool:
    found = _YEAR.fullmatch(plain(text))
    return bool(found and found[3])


def day_of(text: str) -> int | None:
    found = re.fullmatch(r"(\d\d?)(?:\.0)?日?", plain(text))
    return int(found[1]) if found and 1 <= int(found[1]) <= 32 else None


@lru_cache(maxsize=4096)
def third_of(text: str) -> int | None:
    words = re.sub(r" ?\b(ten|10) da(ily|ys?)$", "", folded(text))
    return next((third for third, names in enumerate(_THIRDS, 1) if re.fullmatch(names, words)), None)


@lru_cache(maxsize=4096)
def month_of(text: str) -> Stamp | None:
    """A month, or a third of one such as Jun-II, with no year."""
    words = folded(text).removesuffix(" 0")
    if month := bikram_month(text):
        return Stamp(0, month, is_nepali=True)
    if found := re.fullmatch(r"(\d\d?)月?份?", words):
        return Stamp(0, int(found[1])) if 1 <= int(found[1]) <= 12 and text[0] != "-" else None
    if words.isalpha():
        day = meanings(f"2000 {words}").get("ymd")
        month = _MONTH_NAMES.get(words) or (day.month if day else None)
        return Stamp(0, month) if month else None
    found = re.fullmatch(r"([a-z]{3,}|\d\d?月) ?(.+)", words)
    whole, third = (month_of(found[1]), third_of(found[2])) if found else (None, None)
    return whole._replace(third=third) if whole and third else None


def is_heading_of(part: str, heading: str) -> bool:
    return bool(re.fullmatch(_HEADINGS[part], folded(heading)))


@dataclass(frozen=True)
class Parts:
    """The columns that hold each part."""

    year: int | None
    month: int | None
    day: int | None
    third: int | None

    @property
    def columns(self) -> list[int]:
        return [at for at in (self.year, self.month, self.day, self.third) if at is not None]


def find_parts(headings: Sequence[str], rows: list[Row], among: Sequence[int] | None = None) -> Parts:
    """Each part is known by its heading, or else is the one column that runs through all its values."""
    free = list(range(width_of(rows)) if among is None else among)
    found: dict[str, int | None] = {}
    for part in _HEADINGS:
        found[part] = next((at for at in free if is_heading_of(part, cell(headings, at))), None)
    texts = {at: [text for text in column_of(rows, at) if len(text) < 30] for at in free}
    if found["day"] is not None and _are_thirds(texts[found["day"]]):
        found["third"], found["day"] = found["day"], None
    tests = {"year": _are_years, "month": _are_months, "day": _are_days, "third": _are_thirds}
    for part, fits in tests.items():
        if found.get(part) is None and not (part == "third" and found["day"] is not None):
            unused = [at for at in free if at not in found.values() and kind_of(cell(headings, at)) != "flow"]
            fitting = [at for at in unused if fits(texts[at])]
            found[part] = fitting[0] if len(fitting) == 1 else None
    return Parts(found["year"], found["month"], found["day"], found.get("third"))


def _are_years(texts: list[str]) -> bool:
    figures = [text for text in texts if has_digits(text)]
    years = [year_of(text) or 0 for text in figures]
    return bool(years) and all(years) and sum(abs(a - b) > 1 for a, b in pairwise(years)) <= len(years) / 12


def _are_months(texts: list[str]) -> bool:
    months = {text: month_of(text) for text in set(texts)}
    found = [stamp.month for text in texts if (stamp := months[text])]
    steps = [(later - earlier) % 12 for earlier, later in pairwise(found)]
    is_clean = all(stamp or is_label(text) for text, stamp in months.items())
    return (
        is_clean and len(set(found)) == 12 and sum(step in (0, 1, 11) for step in steps) >= 0.8 * len(steps)
    )


def _are_days(texts: list[str]) -> bool:
    days = [day_of(text) or 0 for text in texts if has_digits(text)]
    in_turn = sum(abs(later - earlier) == 1 for earlier, later in pairwise(days))
    return len(set(days)) >= 28 and all(days) and in_turn >= 0.8 * len(days) and len(days) > 300


def _are_thirds(texts: list[str]) -> bool:
    thirds = [third for text in texts if (third := third_of(text))] if len(set(texts)) < 20 else []
    in_turn = sum(later == earlier % 3 + 1 for earlier, later in pairwise(thirds))
    return len(set(thirds)) == 3 and in_turn >= 0.7 * len(texts)


def day_of_year_column(rows: list[Row]) -> int | None:
    """The one that counts to 365 and never beyond 366."""
    days = set(map(str, range(1, 367)))
    counts = {at: {text.lstrip("0") for text in column_of(rows, at)} for at in range(width_of(rows))}
    fitting = [at for at, texts in counts.items() if texts <= days and len(texts) >= 365]
    return fitting[0] if len(fitting) == 1 else None


def stamped_by_day_of_year(
    table: CellTable, rows: list[Row], year: int, day: int
) -> Iterator[tuple[Row, Stamp]]:
    for line, cells in rows:
        first, count = year_of(cell(cells, year)), cell(cells, day)
        when = date(first, 1, 1) + timedelta(int(count) - 1) if first and count else None
        if when and when.year == first:
            yield (line, cells), Stamp(when.year, when.month, when.day)
        elif holds_figures(text for text in cells[max(year, day) + 1 :] if text[:1] != "-"):
            what = f"there is no day {quoted(count)} in the year {quoted(cell(cells, year))}"
            raise InputError(table.where(line), what, "Correct the row")


def stamped(table: CellTable, rows: list[Row], parts: Parts) -> Iterator[tuple[Row, Stamp]]:
    """Each row that has a date. A merged cell gives its year or month only once."""
    year, month, opens = "", "", _first_month(rows, parts)
    is_split = parts.day is not None or parts.third is not None
    for line, cells in rows:
        texts = [cell(cells, at) for at in (parts.year, parts.month, parts.day, parts.third)]
        year = texts[0] if has_digits(texts[0]) else year
        month = texts[1] or (month if is_split else "")
        stamp = _stamp(year, month, texts[2], texts[3], parts)
        if stamp and not is_label(texts[0]):
            yield (
                (line, cells),
                stamp._replace(year=stamp.year + (is_two_years(year) and stamp.month < opens)),
            )
        elif not _is_aside(texts, cells, parts):
            cure = "Give a year of four digits, and a month's number or name"
            raise InputError(
                table.where(line), f"{quoted(' '.join(filter(None, texts)))} is not a date", cure
            )


def _is_aside(texts: list[str], cells: list[str], parts: Parts) -> bool:
    """A row such as "Mean", or one with no figures."""
    others = [text for at, text in enumerate(cells) if at not in parts.columns]
    is_named = any(is_label(text) and not (month_of(text) or third_of(text)) for text in texts)
    return is_named or not holds_figures(others) or (not any(texts) and is_label(cells[0]))


def _stamp(year: str, month: str, day: str, third: str, parts: Parts) -> Stamp | None:
    stamp = month_of(month)
    if not stamp or (parts.year is not None and not year_of(year)):
        return None
    if (parts.day is not None and not day_of(day)) or (parts.third is not None and not third_of(third)):
        return None
    return stamp._replace(year=year_of(year) or 0, day=day_of(day) or 0, third=third_of(third) or stamp.third)


def _first_month(rows: list[Row], parts: Parts) -> int:
    """The month with which a year such as 1998-99 begins."""
    firsts: dict[str, int] = {}
    for _, cells in rows:
        if is_two_years(year := cell(cells, parts.year)) and (stamp := month_of(cell(cells, parts.month))):
            firsts.setdefault(year, stamp.month)
    return list(firsts.values())[:2][-1] if firsts else 1
