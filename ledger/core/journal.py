"""How a rule writes to a book: by transfers, so that no entry can be unbalanced."""

import re
from collections.abc import Iterable
from datetime import date
from functools import cache
from typing import Any

from ledger.core.amounts import Amount, is_nil, total
from ledger.core.book import CREDIT, Book
from ledger.core.entries import Entry, Flow, Kind, Posting
from ledger.core.money import money

# A formula and the values put into it, kept apart so that a batch never pays for the text. Each {} says
# how its value is shown: {:m} is money in minor units, {:%} a rate, {:n} a number and {} a name.
Basis = tuple[str, *tuple[Any, ...]]


def extended(basis: Basis, more: str, *values: object) -> Basis:
    joined: tuple[object, ...] = basis[1:] + values
    return (basis[0] + more, *joined)


class Journal:
    """Posts into one period at a time. With `record`, it also keeps each entry and its explanation."""

    def __init__(self, book: Book, record: bool = False) -> None:
        self.book = book
        self.period = book.timeline.periods[0]
        self.entries: list[Entry] | None = [] if record else None
        self._exponent = book.currency.exponent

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
        self.book.add(self.period.index, credit, flow, amount, CREDIT)
        if self.entries is not None and amount:
            whole = int(amount)
            if whole < 0:
                debit, credit, whole = credit, debit, -whole
            postings = (Posting(debit, whole, flow), Posting(credit, -whole, flow))
            self.entries.append(self._entry(rule, postings, basis, on))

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
        for account, amount in legs:
            self.book.add(self.period.index, account, flow, amount)
            self.book.add(self.period.index, credit, flow, amount, CREDIT)
        if self.entries is not None:
            self._record(self.entries, rule, legs, credit, basis, flow, on)

    def clear(self, rule: str, parents: Iterable[str], into: str, basis: Basis, flow: Flow) -> None:
        """One entry that moves the whole balance of every account under some parents into another."""
        balances = [pair for parent in parents for pair in self.book.open_balances(parent)]
        for account, _ in balances:
            self.book.add(self.period.index, into, flow, self.book.clear(self.period.index, account, flow))
        if self.entries is not None:
            legs = [(account, -balance) for account, balance in balances]
            self._record(self.entries, rule, legs, into, basis, flow, None)

    def _record(
        self,
        entries: list[Entry],
        rule: str,
        legs: list[tuple[str, Amount]],
        other: str,
        basis: Basis,
        flow: Flow,
        on: date | None,
    ) -> None:
        legs = [*legs, (other, -total([amount for _, amount in legs]))]
        if postings := tuple([Posting(account, int(amount), flow) for account, amount in legs if amount]):
            entries.append(self._entry(rule, postings, basis, on))

    def _entry(self, rule: str, postings: tuple[Posting, ...], basis: Basis, on: date | None) -> Entry:
        template, scales = _template(basis[0], self._exponent)
        memo = template.format(
            *[x * scale if scale else x for x, scale in zip(basis[1:], scales, strict=False)]
        )
        kind = Kind.WIND_UP if self.period.is_wind_up else _KINDS.get(postings[0].flow, Kind.NORMAL)
        return Entry(on or self.book.timeline.day_before(self.period.end), postings, rule, memo, kind)


_KINDS = {Flow.CLOSING: Kind.CLOSING}


@cache
def _template(formula: str, exponent: int) -> tuple[str, list[float]]:
    """A formula in Python's own format, with digits enough to reach the amount on a calculator."""
    styles = {
        "{:m}": (f"{{:z,.{exponent}f}}", 1 / 10**exponent),
        "{:%}": ("{:z.10g}%", 100.0),
        "{:n}": ("{:z,.12g}", 1.0),
        "{}": ("{}", 0.0),
    }
    field = re.compile(r"\{[^}]*\}")
    return field.sub(lambda found: styles[found[0]][0], formula), [
        styles[f][1] for f in field.findall(formula)
    ]
