"""The book: every account's movement in every period, for one scenario or thousands."""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from numpy import ndarray
from numpy.typing import NDArray

from ledger.core.accounts import is_under, lineage
from ledger.core.amounts import Amount, is_nil, total
from ledger.core.entries import Entry, Flow, Kind
from ledger.core.money import Currency
from ledger.core.timeline import Period, Timeline

# Arrays wait with their signs until their sum is asked for. A batch never reads most of what it posts.
Signed = tuple[int, NDArray[Any]]

_NAME = attrgetter("name")


def _net(plain: Amount, arrays: list[Signed]) -> Amount:
    """Add up whole numbers, making one new array at most."""
    if not arrays:
        return plain
    sign, result = arrays[0]
    if len(arrays) == 1 and sign > 0 and is_nil(plain):
        return result
    result = plain + result if sign > 0 else plain - result
    for sign, array in arrays[1:]:
        if sign > 0:
            result += array
        else:
            result -= array
    return result


class Selection(NamedTuple):
    """Accounts with all that lies below them, and which of their flows count."""

    accounts: tuple[str, ...]
    flows: tuple[Flow, ...] = ()  # none named means all
    but: tuple[Flow, ...] = ()

    def takes_flow(self, flow: Flow) -> bool:
        return (flow in self.flows or not self.flows) and flow not in self.but

    def takes(self, account: str, flow: Flow) -> bool:
        return self.takes_flow(flow) and is_under(account, self.accounts)


Selections = Iterable[tuple[int, Selection]]  # each with the sign that its debits take


class _Account:
    __slots__ = ("name", "settled", "waiting")

    def __init__(self, name: str) -> None:
        self.name = name
        self.settled: Amount = 0
        self.waiting: list[Signed] = []

    def balance(self) -> Amount:
        if self.waiting:
            self.settled, self.waiting = _net(self.settled, self.waiting), []
        return self.settled


class _Cell:
    """One flow of one account, by period."""

    __slots__ = ("account", "arrays", "flow", "plain")

    def __init__(self, account: _Account, flow: Flow) -> None:
        self.account = account
        self.flow = flow
        self.plain: dict[int, float] = {}
        self.arrays: dict[int, list[Signed]] = {}

    def add_plain(self, period: int, amount: float) -> None:
        self.plain[period] = self.plain.get(period, 0) + amount
        self.account.settled = self.account.settled + amount

    def add_array(self, period: int, signed: Signed) -> None:
        self.arrays.setdefault(period, []).append(signed)
        self.account.waiting.append(signed)

    def movement(self, period: int) -> Amount:
        return _net(self.plain.get(period, 0), self.arrays.get(period, []))


class Book:
    """Debits are positive throughout."""

    def __init__(self, timeline: Timeline, currency: Currency) -> None:
        self.timeline = timeline
        self.currency = currency
        self._accounts: dict[str, _Account] = {}
        self._cells: dict[tuple[str, Flow], _Cell] = {}
        # By the name of an account or of any parent:
        self._families: dict[str, list[_Account]] = defaultdict(list)
        self._family_cells: dict[str, list[_Cell]] = defaultdict(list)
        self._watching: dict[str, list[Selection]] = defaultdict(list)
        self._selected: dict[Selection, list[_Cell]] = {}
        self._latest = 0  # the last period posted to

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
        cell = self._cells.get((account, flow)) or self._open(account, flow)
        self._latest = max(self._latest, period)
        if isinstance(amount, ndarray):
            cell.add_array(period, (1, amount))
        else:
            cell.add_plain(period, amount)

    def transfer(self, period: int, debit: str, credit: str, flow: Flow, amount: Amount) -> None:
        debited = self._cells.get((debit, flow)) or self._open(debit, flow)
        credited = self._cells.get((credit, flow)) or self._open(credit, flow)
        if period > self._latest:
            self._latest = period
        if type(amount) is not int and isinstance(amount, ndarray):
            debited.add_array(period, (1, amount))
            credited.add_array(period, (-1, amount))
        else:
            # `add_plain` on each side, written out because a plan comes here ten thousand times.
            debited.plain[period] = debited.plain.get(period, 0) + amount
            credited.plain[period] = credited.plain.get(period, 0) - amount
            debited.account.settled = debited.account.settled + amount
            credited.account.settled = credited.account.settled - amount

    def clear(self, period: int, account: str, into: str, flow: Flow) -> None:
        """Transfer an account's whole balance to another."""
        own = self._accounts[account]
        self.transfer(period, into, account, flow, own.balance())
        own.settled, own.waiting = 0, []

    def _open(self, name: str, flow: Flow) -> _Cell:
        if name not in self._accounts:
            self._accounts[name] = _Account(name)
            for parent in lineage(name):
                insort(self._families[parent], self._accounts[name], key=_NAME)
        cell = self._cells[name, flow] = _Cell(self._accounts[name], flow)
        for parent in lineage(name):
            self._family_cells[parent].append(cell)
            for selection in self._watching.get(parent, ()):
                if selection.takes_flow(flow) and cell not in self._selected[selection]:
                    self._selected[selection].append(cell)
        return cell

    def accounts(self, parent: str | None = None) -> list[str]:
        """The accounts that have been posted to, in order of name: all, or a parent and those below it."""
        if parent is None:
            return sorted(self._accounts)
        return [account.name for account in self._families.get(parent, ())]

    def balance(self, account: str) -> Amount:
        """The debit balance of an account and those below it, after everything posted so far."""
        family = self._families.get(account)
        if not family:
            return 0
        if len(family) > 1:
            return total([each.balance() for each in family])
        return family[0].balance() if family[0].waiting else family[0].settled

    def owed(self, account: str) -> Amount:
        """The credit balance."""
        return -self.balance(account)

    def open_balances(self, parent: str) -> list[tuple[str, Amount]]:
        """Each account under a parent that holds a balance in some scenario, in order of name."""
        found = []
        for account in self._families.get(parent, ()):
            if is_nil(account.balance()):
                account.settled = 0  # so that the next look is free
            else:
                found.append((account.name, account.settled))
        return found

    def vintages(self, parent: str) -> list[tuple[str, Amount]]:
        """The open balances of a parent's accounts by year of origin, oldest first."""
        return [pair for pair in self.open_balances(parent) if pair[0].rpartition(":")[2].isdecimal()]

    def movement(self, selections: Selections, periods: range) -> Amount:
        """The signed sum of some selections' movements."""
        plain: float = 0
        arrays: list[Signed] = []
        for sign, selection in selections:
            cells, walked = self._selected.get(selection) or self._select(selection), periods
            if not (periods.start or selection.flows or selection.but) and 2 * periods.stop > self._latest:
                # A recent balance is today's, less what has moved since.
                for account in dict.fromkeys([cell.account for cell in cells]):
                    if isinstance(balance := account.balance(), ndarray):
                        arrays.append((sign, balance))
                    else:
                        plain += sign * balance
                sign, walked = -sign, range(periods.stop, self._latest + 1)
            for index in walked:
                for cell in cells:
                    if index in cell.plain:
                        plain += sign * cell.plain[index]
                    if cell.arrays and index in cell.arrays:
                        for side, array in cell.arrays[index]:
                            arrays.append((side * sign, array))
        return _net(plain, arrays) if arrays else plain

    def movement_in_each(self, selections: Selections, spans: Sequence[range]) -> list[Amount]:
        """The same for each of many spans, in one pass over the book."""
        plain: list[float] = [0] * len(self.timeline.periods)
        arrays: dict[int, list[Signed]] = defaultdict(list)
        for sign, selection in selections:
            for cell in self._select(selection):
                for index, amount in cell.plain.items():
                    plain[index] += sign * amount
                for index, posted in cell.arrays.items():
                    arrays[index] += [(side * sign, array) for side, array in posted]
        if not arrays and not any(plain):
            return [0] * len(spans)
        if not arrays:
            return [sum(plain[span.start : span.stop]) for span in spans]
        return [
            _net(sum(plain[span.start : span.stop]), [x for at in span for x in arrays[at]]) for span in spans
        ]

    def _select(self, selection: Selection) -> list[_Cell]:
        cells = self._selected.get(selection)
        if cells is None:
            below: list[_Cell] = []
            for name in selection.accounts:
                below += self._family_cells.get(name, ())
                self._watching[name].append(selection)
            cells = [cell for cell in dict.fromkeys(below) if selection.takes_flow(cell.flow)]
            self._selected[selection] = cells
        return cells

    def cells(self) -> Iterator[tuple[int, str, Flow, Amount]]:
        """Every (period, account, flow, movement) that the book holds."""
        for (account, flow), cell in self._cells.items():
            for period in cell.plain | cell.arrays:
                yield period, account, flow, cell.movement(period)

    def movements(self, period: int) -> Iterator[tuple[str, Flow, Amount]]:
        """Every (account, flow, movement) of one period."""
        for (account, flow), cell in self._cells.items():
            if period in cell.plain or period in cell.arrays:
                yield account, flow, cell.movement(period)
