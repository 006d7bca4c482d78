"""How a rule writes to a book: by transfers, so that no entry can be unbalanced."""

from collections.abc import Iterable
from datetime import date

from ledger.core.amounts import Amount, is_nil, total
from ledger.core.book import Book
from ledger.core.entries import Entry, Flow, Kind, Posting
from ledger.core.money import Currency, money

# A formula and the values put into it, kept apart so that a batch never pays for the text. Each {} says
# how its value is shown: {:m} is money in minor units, {:%} a rate, {:n} a number and {} a name.
Basis = tuple[str, *tuple[object, ...]]


def extended(basis: Basis, more: str, *values: object) -> Basis:
    joined: tuple[object, ...] = basis[1:] + values
    return (basis[0] + more, *joined)


class Journal:
    """Posts into one period at a time. With `record`, it also keeps each entry and its explanation."""

    def __init__(self, book: Book, record: bool = False) -> None:
        self.book = book
        self.period = book.timeline.periods[0]
        self.entries: list[Entry] | None = [] if record else None

    def post(
        self,
        rule: str,
        debit: str,
        credit: str,
        amount: Amount,
        basis: Basis,
        flow: Flow = Flow.NONE,
        on: date | None = None,
    ) -> None:
        """Round an amount to money and transfer it, on the period's last day unless `on` says otherwise."""
        if is_nil(amount):
            return
        amount = money(amount)
        self.book.add(self.period.index, debit, flow, amount)
        self.book.add(self.period.index, credit, flow, -amount)
        if self.entries is not None and amount:
            postings = (Posting(debit, int(amount), flow), Posting(credit, -int(amount), flow))
            self.entries.append(self._entry(rule, postings if amount > 0 else postings[::-1], basis, on))

    def post_each(
        self,
        rule: str,
        debits: Iterable[tuple[str, Amount]],
        credit: str,
        basis: Basis,
        flow: Flow = Flow.NONE,
        on: date | None = None,
    ) -> None:
        """One entry of several transfers from one account."""
        legs = [(account, money(amount)) for account, amount in debits if not is_nil(amount)]
        if not legs:
            return
        legs.append((credit, -total(amount for _, amount in legs)))
        for account, amount in legs:
            self.book.add(self.period.index, account, flow, amount)
        if self.entries is not None:
            postings = tuple(Posting(account, int(amount), flow) for account, amount in legs if amount)
            if postings:
                self.entries.append(self._entry(rule, postings, basis, on))

    def _entry(self, rule: str, postings: tuple[Posting, ...], basis: Basis, on: date | None) -> Entry:
        formula, *values = basis
        memo = formula.format(*[_Shown(value, self.book.currency) for value in values])
        kind = Kind.CLOSING if postings[0].flow is Flow.CLOSING else Kind.NORMAL
        day = on or self.book.timeline.day_before(self.period.end)
        return Entry(day, postings, rule, memo, Kind.WIND_UP if self.period.is_wind_up else kind)


class _Shown:
    __slots__ = ("currency", "value")

    def __init__(self, value: object, currency: Currency) -> None:
        self.value = value
        self.currency = currency

    def __format__(self, style: str) -> str:
        value = self.value
        if not isinstance(value, int | float):
            return str(value)
        if style == "m":
            return f"{value / self.currency.minor_units:z,.{self.currency.exponent}f}"
        # Enough digits for an analyst to reach the posted amount with a calculator.
        return f"{value * 100:z.10g}%" if style == "%" else f"{value:z,.12g}"
