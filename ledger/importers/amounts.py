"""A file's amounts as exact minor units, all of one currency."""

from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

from ledger.core import accounts
from ledger.core.errors import InputError
from ledger.core.money import LARGEST, Currency
from ledger.files.columns import Numbers
from ledger.files.currencies import codes_of
from ledger.files.spelling import plain, quoted
from ledger.files.workbooks import NumberCell
from ledger.importers.source import SourceEntry, SourceJournal, SourcePosting

_NIL = frozenset(("", "-", "--", "–", "—", "nil", "Nil", "NIL"))
_NOISE = Decimal("0.001")  # of a minor unit: what a spreadsheet's binary arithmetic leaves behind


class Amounts:
    def __init__(self, reading: SourceJournal, numbers: Numbers) -> None:
        self._reading, self._numbers = reading, numbers
        self._exponent = reading.exponent
        self._own = None if reading.options.rate else reading.currency
        self._codes = {self._own.code} if self._own else set()
        self._marks = {""}
        self._is_pointed = False

    def read(self, text: str, line: int) -> tuple[int, str]:
        """The amount, and "debit" or "credit" if the cell says so."""
        # Nearly every cell of a large export is bare digits with a point.
        whole, point, part = text.partition(".")
        if (self._is_pointed or not point) and 0 < len(whole) < 12 and len(part) <= self._exponent:
            digits = whole + part.ljust(self._exponent, "0")
            if digits.isdecimal():
                return int(digits), ""
        if text in _NIL:
            return 0, ""
        value, side, currency = self._numbers.read(text, line)
        self.check_currency(currency, line)
        if "." in text and not self._is_pointed and text.replace(".", "", 1).isdigit():
            self._is_pointed = not isinstance(text, NumberCell) and self._numbers.mark == "."
        return self._minor(value, text, line), side

    def _minor(self, value: Decimal, text: str, line: int) -> int:
        exact = value.scaleb(self._exponent)
        if abs(exact if self._own else value) > LARGEST:
            raise InputError(self._numbers.where(line), f"{quoted(text)} is out of range", "Correct the cell")
        minor = exact.to_integral_value(ROUND_HALF_UP)
        if abs(exact - minor) > _NOISE:
            what = f"{quoted(text)} has more decimals than {self._own.code if self._own else 'money'} has"
            raise InputError(self._numbers.where(line), what, "Round it, or check the file's currency")
        return int(minor)

    def check_currency(self, mark: str, line: int) -> None:
        """`mark` is a code or symbol from a cell or a heading."""
        if mark in self._marks:
            return
        name = plain(mark).removeprefix("CURRENCY::")
        codes, where = set(codes_of(name)), self._numbers.where(line)
        ledger = self._reading.currency
        if self._own and self._own.code not in codes:
            what = f"the amounts are in another currency, {name}, and the ledger is kept in {self._own.code}"
            raise InputError(where, what, f"Export them in {self._own.code}, or convert them with --rate")
        if ledger and not self._own and codes == {ledger.code}:
            raise InputError(where, f"the amounts are already in {ledger.code}", "Leave out --rate")
        if self._codes and not self._codes & codes:
            what = f"the file mixes currencies: {name} here, and {'/'.join(sorted(self._codes))} above"
            raise InputError(where, what, "Export it in one currency")
        self._codes = self._codes & codes or codes
        self._marks.add(mark)


def converted(entry: SourceEntry, reading: SourceJournal, rate: Decimal, currency: Currency) -> SourceEntry:
    """Each posting is rounded alone, halves away from zero. What is left over gets a line of its own."""
    factor = Fraction(rate) * currency.minor_units / 10**reading.exponent
    postings = []
    for posting in entry.postings:
        size = int(abs(posting.amount) * factor + Fraction(1, 2))
        if size > LARGEST:
            raise InputError(f"{reading.name}, {entry.source}", "an amount is out of range", "Check --rate")
        postings.append(posting._replace(amount=size if posting.amount > 0 else -size))
    if over := sum(posting.amount for posting in postings):
        postings.append(SourcePosting("Rounding on conversion", -over, account=accounts.ROUNDING))
    return entry._replace(postings=postings, source=f"{entry.source}, converted at {rate:f}")
