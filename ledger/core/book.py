"""The book: every account's movement in every period, for one scenario or thousands."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ledger.core.accounts import is_under
from ledger.core.amounts import Amount, is_nil, total
from ledger.core.entries import Entry, Flow, Kind
from ledger.core.money import Currency
from ledger.core.timeline import Period, Timeline


class Selection(NamedTuple):
    """Accounts with all that lies below them, and which of their flows count."""

    accounts: tuple[str, ...]
    flows: tuple[Flow, ...] = ()  # none named means all
    but: tuple[Flow, ...] = ()

    def takes(self, account: str, flow: Flow) -> bool:
        return (
            (flow in self.flows or not self.flows)
            and flow not in self.but
            and is_under(account, self.accounts)
        )


class Book:
    """Debits are positive throughout."""

    def __init__(self, timeline: Timeline, currency: Currency) -> None:
        self.timeline = timeline
        self.currency = currency
        self._cells: dict[tuple[str, Flow], dict[int, Amount]] = {}
        self._balances: dict[str, Amount] = {}
        # What each selection and each parent has been found to hold; kept up as accounts open.
        self._selected: dict[Selection, list[dict[int, Amount]]] = {}
        self._families: dict[str, list[str]] = {}

    @classmethod
    def of(cls, entries: Iterable[Entry], timeline: Timeline, currency: Currency) -> "Book":
        book = cls(timeline, currency)
        for entry in entries:
            book.enter(entry)
        return book

    def period_of(self, entry: Entry) -> Period:
        if entry.kind is Kind.WIND_UP:
            return self.timeline.periods[-1]
        return self.timeline.period_of(self.timeline.month_of(entry.date))

    def enter(self, entry: Entry) -> None:
        index = self.period_of(entry).index
        for posting in entry.postings:
            self.add(index, posting.account, posting.flow, posting.amount)

    def add(self, period: int, account: str, flow: Flow, amount: Amount) -> None:
        """One side of an entry, or the stored total of many. The caller adds the other side."""
        cell = self._cells.get((account, flow))
        if cell is None:
            cell = self._open(account, flow)
        cell[period] = cell[period] + amount if period in cell else amount
        self._balances[account] = self._balances[account] + amount

    def _open(self, account: str, flow: Flow) -> dict[int, Amount]:
        cell = self._cells[account, flow] = {}
        for selection, cells in self._selected.items():
            if selection.takes(account, flow):
                cells.append(cell)
        if account not in self._balances:
            self._balances[account] = 0
            for parent, family in self._families.items():
                if is_under(account, (parent,)):
                    family.append(account)
        return cell

    def accounts(self, parent: str | None = None) -> list[str]:
        """The accounts that have been posted to, in order of name: all, or a parent and those below it."""
        return sorted(self._balances if parent is None else self._family(parent))

    def _family(self, parent: str) -> list[str]:
        if parent not in self._families:
            self._families[parent] = [name for name in self._balances if is_under(name, (parent,))]
        return self._families[parent]

    def balance(self, account: str) -> Amount:
        """The debit balance of an account and those below it, after everything posted so far."""
        family = self._family(account)
        if len(family) == 1:
            return self._balances[family[0]]
        return total([self._balances[name] for name in family])

    def owed(self, account: str) -> Amount:
        """The credit balance."""
        return -self.balance(account)

    def open_balances(self, parent: str) -> Iterator[tuple[str, Amount]]:
        """Each account under a parent that holds a balance in some scenario, in order of name."""
        for account in self.accounts(parent):
            balance = self._balances[account]
            if is_nil(balance):
                self._balances[account] = 0  # so that the next look is free
            else:
                yield account, balance

    def movement(self, selection: Selection, periods: range) -> Amount:
        cells = self._select(selection)
        return total([cell[index] for cell in cells for index in periods if index in cell]) if cells else 0

    def holds(self, selection: Selection) -> bool:
        return bool(self._select(selection))

    def _select(self, selection: Selection) -> list[dict[int, Amount]]:
        cells = self._selected.get(selection)
        if cells is None:
            cells = [cell for key, cell in self._cells.items() if selection.takes(*key)]
            self._selected[selection] = cells
        return cells

    def cells(self) -> Iterator[tuple[int, str, Flow, Amount]]:
        """Every (period, account, flow, movement) that the book holds."""
        for (account, flow), cell in self._cells.items():
            for period, amount in cell.items():
                yield period, account, flow, amount

    def movements(self, period: int) -> Iterator[tuple[str, Flow, Amount]]:
        """Every (account, flow, movement) of one period."""
        return ((*key, cell[period]) for key, cell in self._cells.items() if period in cell)
