"""The dates and amounts of a sheet's rows, in whichever columns its layout keeps them."""

import re
from functools import cached_property, partial

from ledger.core.errors import InputError
from ledger.files.columns import Dates, Numbers
from ledger.files.spelling import plain, quoted
from ledger.importers.amounts import Amounts
from ledger.importers.layouts import Sheet, is_money, side_named
from ledger.importers.source import SourceJournal

_SCALED = re.compile(
    r"\b(in|en) (\S+ )?(lakhs?|lacs?|crores?|thousands|millions?|milliers|'?000s?)\b|单位\W*[万千]元", re.I
)
_STATED_CURRENCY = re.compile(r"(?i:currency|devise|币种)\W+([A-Z]{3})\b")


def dates_of(sheet: Sheet, reading: SourceJournal) -> Dates:
    return Dates(sheet.table.where, partial(sheet.cells, "date", "other_date"), reading.options.date_order)


def amounts_of(sheet: Sheet, reading: SourceJournal) -> Amounts:
    """Also checks the currency and the scale that the titles and headings state."""
    fields = [field for field in sheet.at if is_money(field)]
    decimals = reading.exponent if reading.currency and not reading.options.rate else None
    cells, table = partial(sheet.cells, *fields), sheet.table
    numbers = Numbers(table.where, cells, reading.options.decimal_mark, decimals, table.delimiter)
    amounts = Amounts(reading, numbers)
    for line, title in sheet.titles:
        text = plain(" ".join(title))
        if scaled := _SCALED.search(text):
            what = f"the amounts are scaled ({scaled[0]})"
            raise InputError(table.where(line), what, "Export them in whole currency units")
        if stated := _STATED_CURRENCY.search(text):
            amounts.check_currency(stated[1], line)
    for field in fields:
        if field != "amount" or "debit" not in sheet.at:
            amounts.check_currency(sheet.columns[sheet.at[field]].currency, sheet.heading[0][0])
    return amounts


class Sides:
    """Reads a row's debit and credit from two columns, from an amount and an indicator, or from a sign.

    `positive` is the side that a bare positive amount stands for: a debit in a journal, a credit at a bank.
    """

    def __init__(self, sheet: Sheet, amounts: Amounts, positive: str) -> None:
        self._sheet, self._amounts, self._positive = sheet, amounts, positive
        negative = "credit" if positive == "debit" else "debit"
        self._is_paired = {"debit", "credit"} <= sheet.at.keys()
        self._pick = sheet.picker(*((positive, negative) if self._is_paired else ("amount", "side")))

    def has_digits(self, cells: list[str]) -> bool:
        return any(map(str.isdigit, "".join(self._pick(cells))))

    def read(self, line: int, cells: list[str]) -> tuple[int, int]:
        """The amounts on the positive and the negative side. One below zero is red ink."""
        plus, minus = self._as_written(line, cells)
        return (plus, -minus) if minus < 0 and self._is_signed else (plus, minus)

    def _as_written(self, line: int, cells: list[str]) -> tuple[int, int]:
        first, second = self._pick(cells)
        amount, side = self._amounts.read(first, line) if first else (0, "")
        if self._is_paired:
            other, other_side = self._amounts.read(second, line) if second else (0, "")
            if side not in ("", self._positive) or other_side == self._positive:
                what = "an amount is marked Dr or Cr against the heading of its column"
                raise InputError(self._sheet.table.where(line), what, "Move it to its own column")
            return amount, other
        if amount and not side and self._has_indicator:
            side = side_named(second)
            if not side:
                what = f"{quoted(second)} says neither debit nor credit"
                raise InputError(self._sheet.table.where(line), what, "Write Dr or Cr")
        if not side:
            return (amount, 0) if amount > 0 else (0, -amount)
        return (amount, 0) if side == self._positive else (0, amount)

    @cached_property
    def _has_indicator(self) -> bool:
        """A column called Type may hold Dr and Cr, or something else altogether."""
        return any(side_named(text) for _, text in self._sheet.cells("side"))

    @cached_property
    def _is_signed(self) -> bool:
        """True if the negative side always carries a minus sign, which must then not turn it round again."""
        rows = (self._as_written(line, cells) for line, cells in self._sheet.rows() if self.has_digits(cells))
        return all(plus >= 0 and minus <= 0 for plus, minus in rows)


def account_name(code: str, name: str) -> str:
    return f"{code} {name}".strip() if not name.startswith(code) else name
