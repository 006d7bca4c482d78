"""A book of traced amounts. Every posting, balance and total that is read has a series of its own."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from ledger.core import accounts as a
from ledger.core.amounts import Amount, is_nil, lesser, named, positive, total
from ledger.core.book import Book, Selections
from ledger.core.entries import Flow
from ledger.core.graph import PERIODS, Graph, Node, Operand, Series, plain
from ledger.core.money import Currency
from ledger.core.series_keys import (
    Balance,
    Moved,
    Posted,
    Total,
    balance_of,
    natural_sign,
    pooled,
    side_kept,
    side_of,
)
from ledger.core.timeline import Timeline
from ledger.core.traced import Traced, node_of, traced

_WH_PER_KWH = 1000
# Their balances are kept whole: a reader wants the year's profit, not that of each account.
_RESULTS = (a.INCOME, a.EXPENSES)


@dataclass(frozen=True)
class TracedCurrency(Currency):
    """A project in this currency is posted to a traced book."""

    graph: Graph

    @property
    def minor_units(self) -> Any:
        return traced(self.graph, 1.0, 10**self.exponent, 1)


class TracedBook(Book):
    def __init__(self, timeline: Timeline, currency: TracedCurrency) -> None:
        super().__init__(timeline, currency)
        self.graph = currency.graph
        self.series: dict[Hashable, Series] = {}
        self._orders: dict[tuple[bool, bool], list[Posted]] = defaultdict(list)
        self.graph.books.append(self)
        self._now = self._last = self._into = 0  # the first period not yet over, the latest, the one open
        self._previous: Posted | None = None
        self._whole: set[Total] = set()  # totals that have every period
        self._turns: Counter[tuple[Any, ...]] = Counter()
        self._below: dict[str, dict[str, None]] = defaultdict(dict)  # the accounts under each parent
        self._legs: dict[tuple[str, int], list[tuple[int, Posted, Node]]] = defaultdict(list)
        self._emptied: dict[tuple[str, int], int] = {}  # after how many of a period's legs
        self._closings: dict[str, list[Operand]] = defaultdict(list)
        self._vintages: dict[str, dict[str, list[Amount]]] = defaultdict(dict)

    def open_period(self, period: int) -> None:
        """A rule may go back to post into an earlier period. What it reads is still as of the latest."""
        self._into = period
        if period > self._last:
            self._now, self._last, self._previous = period, period, None

    def post_each(self, rule: str, debits: Iterable[tuple[str, Amount]], credit: str, flow: Flow) -> None:
        """Each line of a long entry stands alone, on the side on which it is positive."""
        lines = []
        for account, amount in debits:
            is_credit = isinstance(node := getattr(amount, "node", 0), Node) and node.op == "neg"
            sides = ("", account, flow, -amount) if is_credit else (account, "", flow, amount)
            lines.append(-self.post(rule, *sides) if is_credit else self.post(rule, *sides))
        self.post(rule, "", credit, flow, total(lines))

    def post(self, rule: str, debit: str, credit: str, flow: Flow, amount: Amount) -> Amount:
        """Returns the amount as it now stands in the book."""
        period, either = self._into, debit or credit
        key = rule, pooled(debit), pooled(credit), flow
        posted = Posted(*key, self._turns[period, *key])
        self._turns[period, *key] += 1
        if is_nil(amount):
            return 0
        self._place(posted)
        if period < self._now:
            self._supersede(posted, period)
        node = self._shown(amount, either)
        sides = [side for side in ((1, posted.debit), (-1, posted.credit)) if side[1]]
        emptied = [account for sign, account in sides if self._empties(account, sign, node)]
        cell = self.graph.cell(self._series(posted), period, node)
        cell.is_money = self._scale(either)[1] == 1
        for sign, account in sides:
            for parent in a.lineage(account):
                self._below[parent][account] = None
                if parent == account or a.is_under(account, _RESULTS):
                    self._legs[parent, period].append((sign, posted, cell))
        for account in emptied:
            self._emptied[account, period] = len(self._legs[account, period])
        if debit != posted.debit:
            self._vintages[posted.debit].setdefault(debit, []).append(self._amount(cell, debit))
        if flow is Flow.LAPSED:
            self._vintages[posted.credit].pop(credit, None)
        return self._amount(cell, either)

    def empty(self, rule: str, parents: Iterable[str], into: str, flow: Flow) -> None:
        """Move the whole balance of every account under some parents into another."""
        for parent in parents:
            for account, balance in self.open_balances(parent):
                whole = parent if parent in _RESULTS else account
                if whole != account:
                    self.post("", whole, account, flow, balance)
                elif parent not in _RESULTS:
                    self._transfer_out(rule, account, into, flow)
            if parent in _RESULTS:
                self._transfer_out(rule, parent, into, flow)

    def _transfer_out(self, rule: str, account: str, into: str, flow: Flow) -> None:
        side = side_of(account)
        debit, credit = (into, account) if side > 0 else (account, into)
        self.post(rule, debit, credit, flow, self._amount(self._so_far(account), account))

    def _supersede(self, posted: Posted, period: int) -> None:
        """Totals that were read before a late posting keep their cells, in series of their own."""
        for key, series in list(self.series.items()):
            if isinstance(key, Total) and not key.version and period in series.cells:
                sides = (posted.debit, posted.credit)
                if any(each.takes(account, posted.flow) for _, each in key.selections for account in sides):
                    versions = (self._series(key._replace(version=number)) for number in count(1))
                    earlier = next(each for each in versions if period not in each.cells)
                    earlier.cells[period] = series.cells.pop(period)

    def _place(self, posted: Posted) -> None:
        period = self.timeline.periods[self._now]
        order = self._orders[period.year > 0, period.is_wind_up]
        if posted not in order:
            order.insert(order.index(self._previous) + 1 if self._previous else 0, posted)
        self._previous = posted

    @property
    def order(self) -> list[Posted]:
        """As the rules act in construction, then in a period of operation, then at the wind-up."""
        return list(dict.fromkeys(posted for order in self._orders.values() for posted in order))

    def statements_of_account(self) -> dict[str, list[Series]]:
        """Each balance that was read: opening, movements in order, and closing."""
        order, found = self.order, {}
        for account in self._closings:
            keys = Balance(account, "opening"), *(Moved(account, each) for each in order)
            found[account] = [
                self.series[x] for x in (*keys, Balance(account, "closing")) if x in self.series
            ]
        return {account: lines for account, lines in found.items() if lines}

    def _shown(self, amount: Amount, account: str) -> Operand:
        scale, power = self._scale(account)
        if not power and type(amount) is Traced and amount.scale == 1:
            node = amount.node  # kWh, which the rule has just turned into watt-hours
            if isinstance(node, Node) and node.op == "*" and node.args[1] == _WH_PER_KWH:
                return node.args[0]
        return node_of(amount, scale)

    def _empties(self, account: str, sign: int, node: Operand) -> bool:
        """Whether a posting takes out exactly the balance, so that no input could leave any."""
        whole, side = plain(node), sign * side_of(account)
        if isinstance(whole, Node) and whole.op == "neg":
            whole, side = plain(whole.args[0]), -side
        is_read = isinstance(whole, Node) and isinstance(whole.site, Balance | Moved)
        return is_read and side < 0 and whole is plain(self._so_far(account))

    def _scale(self, account: str) -> tuple[int, int]:
        return (_WH_PER_KWH, 0) if a.layer_of(account) is a.Layer.ENERGY else (self.graph.money_scale, 1)

    def _amount(self, node: Operand, account: str) -> Amount:
        return 0 if plain(node) == 0 else traced(self.graph, node, *self._scale(account))

    def _series(self, key: Hashable) -> Series:
        if key not in self.series:
            self.series[key] = Series(key, PERIODS)
        return self.series[key]

    def _sum(self, site: Hashable, terms: Iterable[tuple[int, Operand]]) -> Operand:
        apply = self.graph.apply
        args = tuple(node if sign > 0 else apply("neg", (node,), site) for sign, node in terms if plain(node))
        return self.graph.total(args, site)

    def _net_legs(self, account: str, period: int) -> list[tuple[int, Posted, Node]]:
        legs = self._legs.get((account, period), [])
        if not a.is_under(account, _RESULTS):
            return legs
        both = Counter(posted for _, posted, _ in legs)
        return [leg for leg in legs if both[leg[1]] == 1]

    def _lines(self, account: str, period: int) -> list[tuple[int, Operand]]:
        """The opening balance and each movement, as they stand on a sheet."""
        graph, side, before = self.graph, side_of(account), self._closing(account, period - 1)
        lines = (
            [graph.cell(self._series(Balance(account, "opening")), period, before)] if plain(before) else []
        )
        for sign, posted, cell in self._net_legs(account, period):
            moved = cell if sign == side else graph.apply("neg", (cell,), posted)
            lines.append(graph.cell(self._series(Moved(account, posted)), period, moved))
        for line in lines:
            line.is_money = True
        return [(1, line) for line in lines]

    def _is_empty(self, account: str, period: int) -> bool:
        return self._emptied.get((account, period)) == len(self._legs.get((account, period), ()))

    def _so_far(self, account: str) -> Operand:
        if self._is_empty(account, self._now):
            return 0.0
        return self._sum(Balance(account, "so far"), self._lines(account, self._now))

    def _closing(self, account: str, period: int) -> Operand:
        closings, key = self._closings[account], Balance(account, "closing")
        for index in range(len(closings), period + 1):
            closing = self._sum(key, self._lines(account, index))
            if isinstance(closing, Node):
                closing = self.graph.cell(self._series(key), index, closing)
                closing.is_money = True
                if self._is_empty(account, index):
                    closing.same = 0.0
            closings.append(closing)
        return closings[period] if period >= 0 else 0.0

    def _balances(self, key: Total, period: int) -> Operand:
        if period < self._now and key in self.series and period in self.series[key].cells:
            return self.series[key].cells[period]
        names = [
            (sign, name) for sign, each in key.selections for name in each.accounts if name in self._below
        ]
        terms, side, is_past = [], side_kept(key), period < self._now
        if len(names) == 1:
            ((sign, name),) = names
            accounts = [name] if a.is_under(name, _RESULTS) else list(self._below[name])
            if name in accounts:
                own = self._closing(name, period) if is_past else self._so_far(name)
                terms.append((sign * side * side_of(name), own))
            depth = name.count(":") + 1
            names = [(sign, x) for x in sorted({a.lineage(each)[depth] for each in accounts if each != name})]
        for sign, name in names:
            terms.append((sign * side * side_of(name), self._balances(balance_of(name), period)))
        whole = self._sum(key, terms)
        return self.graph.cell(self._series(key), period, whole) if whole and is_past else whole

    def _movements(self, key: Total, period: int) -> Operand:
        side = side_kept(key)
        if len(key.selections) > 1:
            parts = ((sign, Total(((natural_sign(each), each),))) for sign, each in key.selections)
            terms = [
                (sign * side * part.selections[0][0], self._movements(part, period)) for sign, part in parts
            ]
            return self._sum(key, terms)
        ((sign, selection),) = key.selections
        net: dict[Node, int] = defaultdict(int)
        for account in dict.fromkeys(
            each for name in selection.accounts for each in self._below.get(name, ())
        ):
            for leg, posted, cell in self._legs.get((account, period), ()):
                if selection.takes_flow(posted.flow) and account == (
                    posted.debit if leg > 0 else posted.credit
                ):
                    net[cell] += leg * sign * side
        return self._sum(key, [(times, cell) for cell, times in net.items() if times])

    def _moved(self, key: Total, period: int) -> Operand:
        series = self._series(key)
        if period >= self._now:
            return self._movements(key, period)
        if period not in series.cells and (whole := self._movements(key, period)):
            self.graph.cell(series, period, whole)
        return series.cells.get(period, 0.0)

    def close(self) -> None:
        """Nothing more will be posted, so every total has its last cells."""
        last, self._now = self._last, len(self.timeline.periods)
        for account in list(self._closings):
            self._closing(account, last)
        for key in [
            key
            for key in self.series
            if isinstance(key, Total) and not key.version and key not in self._whole
        ]:
            self._whole.add(key)
            for period in range(last + 1):
                (self._balances if key.is_balance else self._moved)(key, period)

    def accounts(self, parent: str | None = None) -> list[str]:
        if parent is None:
            return sorted({account for family in self._below.values() for account in family})
        return sorted(self._below.get(parent, ()))

    def balance(self, account: str) -> Amount:
        key = balance_of(account)
        whole = self._amount(self._balances(key, min(self._now, len(self.timeline.periods) - 1)), account)
        return whole if side_of(account) > 0 else -whole

    def open_balances(self, parent: str) -> list[tuple[str, Amount]]:
        found = ((account, self._amount(self._so_far(account), account)) for account in self.accounts(parent))
        return [(name, held if side_of(name) > 0 else -held) for name, held in found if not is_nil(held)]

    def vintages(self, parent: str) -> list[tuple[str, Amount]]:
        """What is left of a year's is what the pool holds beyond all that later years added."""
        earned, found = list(self._vintages[parent].items()), []
        for index, (account, amounts) in enumerate(earned):
            later = total(each for _, more in earned[index + 1 :] for each in more)
            left = positive(self.balance(parent) - named(later, "Arisen too lately to lapse", "尚未到期部分"))
            found.append((account, lesser(left, total(amounts)) if index else left))
        return found

    def movement(self, selections: Selections, periods: range) -> Amount:
        chosen = tuple(selections)
        accounts = [name for _, each in chosen for name in each.accounts]
        if not accounts or not periods:
            return 0
        key = Total(chosen, not periods.start and not any(each.flows or each.but for _, each in chosen))
        if key.is_balance:
            node = self._balances(key, periods[-1])
        else:
            node = self._sum(key, [(1, self._moved(key, period)) for period in periods])
        amount = self._amount(node, accounts[0])
        return amount if side_kept(key) > 0 else -amount

    def movement_in_each(self, selections: Selections, spans: Sequence[range]) -> list[Amount]:
        chosen = tuple(selections)
        return [self.movement(chosen, span) for span in spans]
