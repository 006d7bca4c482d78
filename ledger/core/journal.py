"""How a rule writes to a book: by transfers, so that no entry can be unbalanced."""

from collections.abc import Iterable
from datetime import date

from ledger.core.amounts import PLAIN, Amount, is_nil
from ledger.core.basis import Basis, Memos
from ledger.core.book import Book
from ledger.core.entries import Entry, Flow, Kind, Posting
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.core.traced_book import TracedBook, TracedCurrency

# A named tuple's own constructor takes three times as long, and a plan makes thousands.
_make = tuple.__new__
_CLOSING = Flow.CLOSING


class Journal:
    """Posts into one period at a time. With `record`, it also keeps each entry and its explanation."""

    def __init__(self, book: Book, record: bool = False) -> None:
        self._traced = None
        if isinstance(book.currency, TracedCurrency):
            book = self._traced = TracedBook(book.timeline, book.currency)
        self.book = book
        self.entries: list[Entry] = []
        self._is_recording = record
        self._memos = Memos(book.currency.exponent)
        self.open(book.timeline.periods[0])

    def open(self, period: Period) -> None:
        self._index = period.index
        if self._traced:
            self._traced.open_period(period.index)
        self._last_day = self.book.timeline.day_before(period.end)
        self._kind = Kind.WIND_UP if period.is_wind_up else Kind.NORMAL
        self._closing_kind = Kind.WIND_UP if period.is_wind_up else Kind.CLOSING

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
        if self._traced:
            self._traced.post(rule, debit, credit, flow, amount)
            return
        if not amount if type(amount) in PLAIN else is_nil(amount):
            return
        amount = money(amount)
        self.book.transfer(self._index, debit, credit, flow, amount)
        if self._is_recording and amount:
            if amount < 0:
                debit, credit, amount = credit, debit, -amount
            postings = _make(Posting, (debit, amount, flow, "")), _make(Posting, (credit, -amount, flow, ""))
            self._record(rule, postings, basis, flow, on)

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
        if self._traced:
            self._traced.post_each(rule, debits, credit, flow)
            return
        legs = [(account, money(amount)) for account, amount in debits if not is_nil(amount)]
        for account, amount in legs:
            self.book.transfer(self._index, account, credit, flow, amount)
        if self._is_recording:
            self._record(rule, _balanced(legs, credit, flow), basis, flow, on)

    def clear(self, rule: str, parents: Iterable[str], into: str, basis: Basis, flow: Flow) -> None:
        """One entry that moves the whole balance of every account under some parents into another."""
        if self._traced:
            self._traced.empty(rule, parents, into, flow)
            return
        balances = [pair for parent in parents for pair in self.book.open_balances(parent)]
        for account, _ in balances:
            self.book.clear(self._index, account, into, flow)
        if self._is_recording:
            legs = [(account, -balance) for account, balance in balances]
            self._record(rule, _balanced(legs, into, flow), basis, flow, None)

    def _record(
        self, rule: str, postings: tuple[Posting, ...], basis: Basis, flow: Flow, on: date | None
    ) -> None:
        if postings:
            kind = self._closing_kind if flow is _CLOSING else self._kind
            fields = on or self._last_day, postings, rule, self._memos.of(basis), kind, "", ""
            self.entries.append(_make(Entry, fields))


def _balanced(legs: list[tuple[str, Amount]], other: str, flow: Flow) -> tuple[Posting, ...]:
    legs = [*legs, (other, -sum([amount for _, amount in legs]))]
    return tuple([_make(Posting, (account, amount, flow, "")) for account, amount in legs if amount])
