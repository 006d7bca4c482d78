"""The dates and amounts of a sheet's rows, in whichever columns its layout keeps them."""

import re
from functools import cached_property, partial

from ledger.core.errors import InputError
from ledger.files.columns import AUTO, GREGORIAN, DateColumn, Numbers, side_marked
from ledger.files.dates import meanings
from ledger.files.spelling import plain, quoted
from ledger.importers.amounts import Amounts
from ledger.importers.given_columns import UNKNOWN
from ledger.importers.layouts import OWN, is_money, side_named
from ledger.importers.questions import question
from ledger.importers.sheets import HeadedTable
from ledger.importers.source import SourceJournal

_SCALED = re.compile(
    r"(\b(in|en) (\S+ )?|(\b(rs|inr|npr|usd|eur|rmb)\.?|[₹$€£(]) ?)"
    r"(lakhs?|lacs?|crores?|thousands|millions?|milliers|['’]?000s?)\b"
    r"|[(位]\W*(人民币)?(百?万|千|亿)元|\b(?-i:[kKT](EUR|USD|CHF|NOK|SEK))\b|\b[kT]€",
    re.I,
)
_DATE = re.compile(
    r"\d{4} ?年 ?\d{1,2} ?月(?: ?\d{1,2} ?日)?|\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{4}[-/.]\d\d\b"
    r"|\d{1,2}(?:st|nd|rd|th)?[- ][^\W\d]{3,9}[-, ]+\d{2,4}|[^\W\d]{3,9}\.?[- ](?:\d{1,2},? )?\d{4}"
)
_STATED_CURRENCY = re.compile(r"(?i:currency|devise|币种)\W+([A-Z]{3})\b")


def dates_of(sheet: HeadedTable, reading: SourceJournal) -> DateColumn:
    """The product's own export may run past 2070, which in any other file is a year of Bikram Sambat."""
    said, options = sheet.given.settings, reading.options
    is_exported = sheet.layout.name == OWN and "flow" in sheet.at
    return DateColumn(
        sheet.table.where,
        partial(sheet.cells, "date", "other_date"),
        options.date_order or said.get("date_order"),
        said.get("calendar", GREGORIAN if is_exported else AUTO),
        may_be_months=False,
        year=options.year or _year_of_titles(sheet),
    )


def _year_of_titles(sheet: HeadedTable) -> int | None:
    """Only if the titles give a whole period, which begins and ends in one year."""
    days = [day for text in dates_in(sheet.title()) for day in list(meanings(text).values())[:1]]
    years = set(re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", sheet.title()))
    return (
        days[0].year
        if len(days) > 1 and years == {str(day.year) for day in days} and len(years) == 1
        else None
    )


def dates_in(text: str) -> list[str]:
    """The parts of a title that are dates or months."""
    return [found[0] for found in _DATE.finditer(text) if meanings(found[0])]


def amounts_of(sheet: HeadedTable, reading: SourceJournal) -> Amounts:
    """Also checks the currency and the scale that the titles and headings state."""
    fields = [field for field in sheet.at if is_money(field)]
    decimals = reading.exponent if reading.currency and not reading.options.rate else None
    cells, table = partial(sheet.cells, *fields), sheet.table
    mark = reading.options.decimal_mark or sheet.given.settings.get("decimal_mark")
    numbers = Numbers(table.where, cells, mark, decimals, table.delimiter, is_money=True)
    amounts = Amounts(reading, numbers)
    for line, title in sheet.titles:
        text = plain(" ".join(title))
        if scaled := _SCALED.search(text):
            what = f"the amounts are scaled ({scaled[0]})"
            raise InputError(table.where(line), what, "Export them in whole currency units")
        if stated := _STATED_CURRENCY.search(text):
            amounts.check_currency(stated[1], line)
    for field in fields:
        if scaled := _SCALED.search(plain(sheet.columns[sheet.at[field]].label)):
            what = f"the amounts are scaled ({scaled[0]})"
            raise InputError(table.where(sheet.heading[0][0]), what, "Export them in whole currency units")
        if field != "amount" or "debit" not in sheet.at:
            amounts.check_currency(sheet.columns[sheet.at[field]].currency, sheet.heading[0][0])
    return amounts


class Sides:
    """Reads a row's debit and credit from two columns, from an amount and an indicator, or from a sign.

    `positive` is the side that a bare positive amount stands for: a debit in a journal, a credit at a bank.
    """

    def __init__(self, sheet: HeadedTable, amounts: Amounts, positive: str) -> None:
        self._sheet, self._amounts, self._positive = sheet, amounts, positive
        self._negative = negative = "credit" if positive == "debit" else "debit"
        self.is_paired = {"debit", "credit"} <= sheet.at.keys()
        self._pick = sheet.picker(*((positive, negative) if self.is_paired else ("amount", "side")))
        receipt, payment = (positive, negative) if sheet.layout.kind == "bank" else ("credit", "debit")
        self._meant = {"receipt": receipt, "payment": payment}

    def has_digits(self, cells: list[str]) -> bool:
        return any(map(str.isdigit, "".join(self._pick(cells))))

    def are_level(self, cells: list[str]) -> bool:
        """Whether a row has one amount on both sides, as the total of an entry has."""
        return self.is_paired and len(set(self._pick(cells))) == 1

    def is_neither(self, cells: list[str]) -> bool:
        return not self.is_paired and side_named(self._pick(cells)[1]) == "neither" and self._has_indicator

    @property
    def are_named(self) -> bool:
        """Whether each amount says its own side, in words."""
        return not self.is_paired and (self._has_indicator or bool(self._marks))

    def read(self, line: int, cells: list[str]) -> tuple[int, int]:
        """The amounts on the positive and the negative side. One below zero is red ink."""
        plus, minus = self._as_written(line, cells)
        if minus < 0 and self._is_signed(1):
            return plus, -minus
        return (-plus, minus) if plus < 0 and self._is_signed(-1) else (plus, minus)

    def _as_written(self, line: int, cells: list[str]) -> tuple[int, int]:
        first, second = self._pick(cells)
        amount, side = self._amounts.read(first, line) if first else (0, "")
        if self.is_paired:
            other, other_side = self._amounts.read(second, line) if second else (0, "")
            if side not in ("", self._positive) or other_side == self._positive:
                what = "an amount is marked Dr or Cr against the heading of its column"
                raise InputError(self._sheet.table.where(line), what, "Move it to its own column")
            return amount, other
        if amount and not side and self._has_indicator:
            side = self._meant.get(side_named(second), side_named(second))
            if side not in ("debit", "credit"):
                what = f"{quoted(second)} says neither debit nor credit"
                raise question(self._sheet, line, what, "Write Dr or Cr, or name another column as the side")
        if not side:
            amount = amount if not amount or self._bare_side(line) == self._positive else -amount
            return (amount, 0) if amount > 0 else (0, -amount)
        return (amount, 0) if side == self._positive else (0, amount)

    def _bare_side(self, line: int) -> str:
        """Some programs mark one side only, and then an amount with no mark is on the other."""
        if said := self._sheet.given.settings.get("positive"):
            return self._meant.get(said, said)
        if len(self._marks) == 2 or (self._marks == {self._positive} and self._has_minus):
            what = "this amount has no Dr or Cr, as others have, so its side is not known"
            raise question(self._sheet, line, what, "Say what such an amount is", positive=UNKNOWN)
        return self._negative if self._marks == {self._positive} else self._positive

    @cached_property
    def _marks(self) -> set[str]:
        worded = (
            text for _, text in self._sheet.cells("amount") if not text.lstrip("-").replace(".", "").isdigit()
        )
        return set(map(side_marked, worded)) - {""}

    @cached_property
    def _has_minus(self) -> bool:
        return any(text[0] in "-(−" and text[1:] for _, text in self._sheet.cells("amount"))

    @cached_property
    def _has_indicator(self) -> bool:
        """A column called Type may hold Dr and Cr, or kinds of payment beside amounts that have signs."""
        if "side" not in self._sheet.at:
            return False
        words = {self._pick(cells)[1] for _, cells in self._sheet.rows() if self.has_digits(cells)} - {""}
        sides = set(map(side_named, words)) - {"neither"}
        return any(sides) and not ("" in sides and self._has_minus)

    def _is_signed(self, sign: int) -> bool:
        """True if one side always carries a minus sign, which must then not turn it round again."""
        return sign in self._signs

    @cached_property
    def _signs(self) -> set[int]:
        written = (
            self._as_written(line, cells)
            for line, cells in self._sheet.rows()
            if self.has_digits(cells) and not self.is_neither(cells)
        )
        rows = {(_sign(plus), _sign(minus)) for plus, minus in written}
        if all(plus >= 0 and minus <= 0 for plus, minus in rows):
            return {1}
        # Tally gives each debit a minus sign.
        is_turned = self._positive == "debit" and any(minus for _, minus in rows)
        return {-1} if is_turned and all(plus <= 0 <= minus for plus, minus in rows) else set()


def _sign(amount: int) -> int:
    return (amount > 0) - (amount < 0)


def account_name(code: str, name: str) -> str:
    return f"{code} {name}".strip() if not name.startswith(code) else name
