"""Reading a column of numbers or dates one way throughout.

`7.000` and `02/01/2019` mean nothing alone. The first value that can be read in only one way decides for
the whole column, and a value that contradicts it is refused. The column is searched only when there is doubt.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from ledger.core.errors import InputError
from ledger.files.bikram import LAST_YEAR, bikram_month_end, from_bikram
from ledger.files.currencies import is_currency
from ledger.files.dates import (
    ORDERS,
    bikram_parts,
    from_serial,
    lacks_year,
    meanings,
    month_end,
    names_bikram,
)
from ledger.files.numbers import with_mark
from ledger.files.spelling import plain, quoted
from ledger.files.tables import CellTable
from ledger.files.workbooks import NumberCell

GREGORIAN, BIKRAM_SAMBAT, AUTO = "gregorian", "bikram-sambat", "auto"

_BIKRAM_FROM = 2070  # Nepal's calendar passed this year in 2013
_RECENT_YEAR = re.compile(r"(?<!\d)(20[5-9]\d)(?=(?:[01]\d){0,1}(?!\d)|[01]\d[0-3]\d(?!\d))")
_MARKS = {".": "point", ",": "comma"}
_SIDE = re.compile(r"(?<![a-z])\(?(dr|cr|db)\b\.?\)?|^([借贷])|([借贷])$", re.I)
_DIGITS = re.compile(r"(\D*?)((?:(?<![^\W\d])[.,])?\d(?:.*\d)?\.?)(\D*)")


class WrittenNumber(NamedTuple):
    """A number, with what was written around it."""

    value: Decimal
    side: str = ""  # "debit" or "credit", from Dr or Cr
    currency: str = ""  # a code or a symbol


def cells_of(table: CellTable, columns: Sequence[int], below: int = 0) -> Iterator[tuple[int, str]]:
    """The line and text of each filled cell in these columns, under the line `below`."""
    for line, cells in table.rows():
        if line > below:
            yield from ((line, cells[index]) for index in columns if index < len(cells) and cells[index])


@dataclass
class Numbers:
    """Reads the numbers of one file. `cells` gives all of them afresh, as `partial(cells_of, ...)` does."""

    where: Callable[[int], str]
    cells: Callable[[], Iterable[tuple[int, str]]]
    given_mark: str | None = None
    decimals: int | None = None  # the most that a value can have, if that is known
    delimiter: str = ""  # semicolons are a hint of decimal commas
    is_money: bool = False  # in whatever currency, 3.500 is then as likely thousands

    def __post_init__(self) -> None:
        if self.given_mark not in (None, *_MARKS):
            raise InputError("decimal mark", f"{self.given_mark!r} is not one", "Give a point or a comma")

    def read(self, text: str, line: int) -> WrittenNumber:
        if isinstance(text, NumberCell) and Decimal(text).is_finite():
            return WrittenNumber(Decimal(text))
        figures = _figures(text)
        if not figures:
            raise InputError(self.where(line), f"{quoted(text)} is not a number", "Correct the cell")
        if figures.get(".") == figures.get(","):
            return figures["."]
        if self.mark not in figures:
            what = f"{quoted(text)} does not fit the decimal {_MARKS[self.mark]} of this file's numbers"
            raise InputError(self.where(line), what, "Write all the numbers in one style")
        return figures[self.mark]

    @cached_property
    def mark(self) -> str:
        if self.given_mark:
            return self.given_mark
        doubt = None
        for line, text in self.cells():
            figures = {} if isinstance(text, NumberCell) else _figures(text)
            if len(figures) == 1:
                return next(iter(figures))
            if not doubt and figures.get(".") != figures.get(",") and not self._point_is_safe(figures["."]):
                choices = " or ".join(f"{figure.value.normalize():f}" for figure in figures.values())
                what = f"{quoted(text)} is ambiguous: it may be {choices}, and no other number settles it"
                doubt = InputError(self.where(line), what, "Give the decimal mark with --decimal-mark")
        if doubt:
            raise doubt
        return "."

    def _point_is_safe(self, figure: WrittenNumber) -> bool:
        """For a value such as 40,000 or 1.234, which has three digits after its only separator."""
        if self.decimals is None:
            is_round = figure.value.as_tuple().exponent == -3 and figure.value * 10 % 1 == 0
            return self.delimiter != ";" and not (self.is_money and is_round)
        return (figure.value.as_tuple().exponent == -3) == (self.decimals >= 3)


def likely_value(text: str) -> Decimal | None:
    """A cell's number without regard to its column, to tell what the column holds."""
    return next((figure.value for figure in _figures(text).values()), None)


def side_marked(text: str) -> str:
    """The word debit or credit, for a figure with Dr or Cr beside it."""
    return next((figure.side for figure in _figures(text).values()), "") if _SIDE.search(text) else ""


def _figures(text: str) -> dict[str, WrittenNumber]:
    """What the text means under each decimal mark that fits it."""
    text = plain(text[:200]).removeprefix("'").removesuffix("/-")
    side = _SIDE.search(text)
    found = _DIGITS.fullmatch(_SIDE.sub("", text, 1))
    if not found:
        return {}
    around = f"{found[1]} {found[3]}"
    signs = re.sub(r"[^-+()]", "", around)
    currency = re.sub(r"[-+()]", "", around).strip(" .")
    if signs not in ("", "+", "-", "()") or (currency and not is_currency(currency)):
        return {}
    named = "" if not side else "credit" if (side[1] or side[0]).lower() in ("cr", "贷") else "debit"
    values = {mark: with_mark(found[2], mark) for mark in _MARKS}
    return {
        mark: WrittenNumber(value.copy_negate() if signs in ("-", "()") else value, named, currency)
        for mark, value in values.items()
        if value is not None
    }


@dataclass
class DateColumn:
    """Reads the dates of one file. `cells` gives all of them afresh, as `partial(cells_of, ...)` does.

    The calendar `auto` suits records of recent years: one from 2070 on is then of Bikram Sambat.
    """

    where: Callable[[int], str]
    cells: Callable[[], Iterable[tuple[int, str]]]
    given_order: str | None = None
    calendar: str = GREGORIAN
    may_be_months: bool = True  # Mar 22 is March 2022, and not a day with no year
    year: int | None = None  # of the dates that have none
    _seen: dict[str, date | None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.given_order not in (None, *ORDERS):
            raise InputError("date order", f"{self.given_order!r} is not one", "Give dmy, mdy or ymd")

    def read(self, text: str, line: int) -> date:
        if day := self.find(text, line):
            return day
        raise InputError(self.where(line), f"{quoted(text)} is not a date", "Write it as 2013-04-01")

    def find(self, text: str, line: int) -> date | None:
        """None for text that is no date in any order, such as the label of a total."""
        if text not in self._seen:
            self._seen[text] = self._decide(text, line)
        return self._seen[text]

    def month_end(self, text: str, line: int) -> date:
        """The last day of the date's month, in its own calendar."""
        day = self.read(text, line)
        months = (parts[:2] for parts in bikram_parts(text).values() if from_bikram(*parts) == day)
        month = next(months, None) if self.is_bikram(text) else None
        return (month and bikram_month_end(*month)) or month_end(day)

    def is_bikram(self, text: str) -> bool:
        if self.calendar != AUTO:
            return self.calendar == BIKRAM_SAMBAT
        year = _recent_year(text)
        return names_bikram(text) or year >= _BIKRAM_FROM or (year > 0 and self._has_bikram_years)

    @cached_property
    def _has_bikram_years(self) -> bool:
        return any(_recent_year(text) >= _BIKRAM_FROM for text in {text for _, text in self.cells()})

    def _meanings(self, text: str) -> dict[str, date]:
        if self.year and lacks_year(text):
            text = f"{text} {self.year}"
        if not self.is_bikram(text):
            return meanings(text)
        return {order: day for order, parts in bikram_parts(text).items() if (day := from_bikram(*parts))}

    def _decide(self, text: str, line: int) -> date | None:
        if not (self.may_be_months or self.year) and lacks_year(text):
            raise InputError(self.where(line), f"{quoted(text)} has no year", "Give it with --year")
        days = self._meanings(text)
        if not days and self.is_bikram(text) and meanings(text):
            what = f"{quoted(text)} is no day of Bikram Sambat up to {LAST_YEAR}, its last settled year"
            raise InputError(self.where(line), what, "Correct it, or export Gregorian dates")
        if not days:
            return from_serial(text)
        if len(days) == len(ORDERS) and len(set(days.values())) == 1:
            return self._recent(days["ymd"], text, line)
        choices = sorted({days[order] for order in self._orders if order in days})
        if not choices:
            what = f"{quoted(text)} does not fit the order of this file's dates ({self._orders[0]})"
            raise InputError(self.where(line), what, "Write all the dates in one order")
        if len(choices) > 1:
            named = " or ".join(f"{day.day} {day:%B %Y}" for day in choices)
            what = f"{quoted(text)} is ambiguous: it may be {named}, and no other date settles it"
            raise InputError(self.where(line), what, "Give the order with --date-order dmy or mdy")
        return self._recent(choices[0], text, line)

    def _recent(self, day: date, text: str, line: int) -> date:
        if self.calendar == AUTO and 1970 <= day.year <= 1900 + LAST_YEAR % 100 and str(day.year) not in text:
            what = f"{quoted(text)} may be in {day.year}, or in {day.year + 100} of Bikram Sambat"
            cure = f'Under [columns] in the mapping file, write calendar = "{BIKRAM_SAMBAT}" or "{GREGORIAN}"'
            raise InputError(self.where(line), what, cure)
        return day

    @cached_property
    def _orders(self) -> list[str]:
        if self.given_order:
            return [self.given_order]
        orders = list(ORDERS)
        for text in dict.fromkeys(text for _, text in self.cells()):
            days = self._meanings(text)
            orders = [order for order in orders if order in days] or orders
        # A two-digit year comes first only where nothing else fits: no known export writes it so.
        return [order for order in orders if order != "ymd"] or orders


def _recent_year(text: str) -> int:
    """A year that could be a recent one of Bikram Sambat, or else 0."""
    found = _RECENT_YEAR.search(plain(text[:80]))
    return int(found[1]) if found else 0
