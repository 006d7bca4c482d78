"""Folds a trace, which repeats its work for every period, into rows that say it once.

A row is a node for each column. Where those nodes are the same operation, their arguments form rows in turn.
An argument that some row already holds is referred to there. Where the columns differ, the formula is a
choice between them. So the result is right for any graph, and neat for one that repeats itself.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from functools import reduce
from heapq import heappop, heappush
from itertools import count, filterfalse
from typing import NamedTuple

from ledger.core.graph import PERIODS, Node, Operand, Series, plain, unchanged
from ledger.core.series_keys import Balance, Moved
from ledger.solvers.tracing import ONCE, Assumed
from reports.model.likeness import (
    OverRow,
    alike_columns,
    arguments,
    chained,
    follows_book,
    is_cell,
    is_timeless,
    loop_of,
    name_of,
    nearest,
    worked_count,
)
from reports.model.rows import (
    Beside,
    Call,
    Choice,
    Fixed,
    Formula,
    Homes,
    ModelRow,
    Nodes,
    Picked,
    Reach,
    Stacked,
    Timing,
)
from reports.model.sums import folded_sum

_SHORTEST_LOOP = 5


class Steps(NamedTuple):
    """The axis of a loop that runs over something other than time."""

    length: int


class Folding:
    def __init__(self, series: Iterable[Series], accounts: Iterable[list[Series]]) -> None:
        """Where two series hold the same figure, the earlier works it out. `accounts` are their lines."""
        self.homes = Homes()
        self.rows: dict[Series, ModelRow] = {}
        self._ranks = count()
        self._waiting: list[tuple[tuple[int, ...], int, ModelRow]] = []
        self._queued: set[ModelRow] = set()
        for each in series:
            self._declare(each)
        blocks = [[self.rows[each] for each in lines] for lines in accounts]
        self._accounts = {row: lines for lines in blocks for row in lines}

    def account_of(self, row: ModelRow) -> list[ModelRow]:
        return self._accounts.get(row, [])

    def fold(self, wanted: Iterable[Series]) -> None:
        for each in wanted:
            self.need(self.rows[each])
        while self._waiting:
            row = heappop(self._waiting)[-1]
            self._queued.remove(row)
            row.formula = Choice(())  # so that it is not asked for again meanwhile
            row.formula = self._define(row)

    def _declare(self, series: Series) -> None:
        worked = {at: cell.args[0] if isinstance(cell, Node) else cell for at, cell in series.cells.items()}
        row = ModelRow(
            series.axis, dict(sorted(worked.items())), next(self._ranks), series, label=series.label
        )
        self.rows[series] = row
        self.homes.add(row, series.cells)
        if not isinstance(series.key, Balance | Moved):
            self.homes.add(row, {at: node for at, node in worked.items() if not is_cell(node)})

    def need(self, row: ModelRow, again: bool = False) -> ModelRow:
        """Sums wait until their terms have homes, and a wide row goes before a part of it."""
        if (again or row.formula is None) and row not in self._queued and not isinstance(row.axis, Assumed):
            is_sum = any(isinstance(node, Node) and node.op == "sum" for node in row.nodes.values())
            heappush(self._waiting, ((row.axis == ONCE, is_sum, -len(row.nodes)), row.rank, row))
            self._queued.add(row)
            for line in self.account_of(row):
                self.need(line)
        return row

    def operand(self, axis: Hashable, nodes: Nodes) -> Formula:
        """A formula that gives these nodes, by referring to a row."""
        if not any(isinstance(node, Node) for node in nodes.values()):
            return Timing(nodes)  # type: ignore[arg-type]
        if 0 in nodes.values():
            rest = {at: node for at, node in nodes.items() if node != 0}
            return Choice(((frozenset(rest), self.operand(axis, rest)),))
        found = self._found(axis, nodes) or self._grown(axis, nodes)
        return found or Beside(self._new(axis, nodes))

    def _new(self, axis: Hashable, nodes: Nodes) -> ModelRow:
        row = ModelRow(axis, dict(nodes), next(self._ranks))
        self.homes.add(row, {at: node for at, node in nodes.items() if not is_cell(node)})
        return self.need(row)

    def _found(self, axis: Hashable, nodes: Nodes, above: ModelRow | None = None) -> Formula | None:
        """`above` is a row that holds these nodes itself, and so may take them only from a lower rank."""
        first = next(iter(nodes.values()))
        if not all(isinstance(node, Node) for node in nodes.values()):
            return None
        assert isinstance(first, Node)
        rows = [
            row
            for row in self.homes.of(first)
            if (is_cell(first) or (row.axis in (axis, ONCE) or axis == ONCE))
            and (is_cell(first) or above is None or row.rank < above.rank)
            and all(row in self.homes.of(node) for node in nodes.values())
        ]
        is_constant = all(node is first for node in nodes.values())
        is_of_period = axis == PERIODS and first.reads_book and not is_cell(first)
        is_lasting = (len(nodes) > 1 and not is_of_period) or any(map(is_timeless, rows))
        if is_constant and (axis == ONCE or is_lasting):
            return self._constant(axis, first, rows, above)
        # To take from a later period what was worked out from the book would tangle the rows.
        free = [row for row in rows if is_cell(first) or not follows_book(row.axis, row.nodes)]
        for shift in (0, -1, 1):
            for row in filterfalse(is_timeless, free if shift > 0 else rows):
                if all(at + shift in self.homes.of(node)[row] for at, node in nodes.items()):
                    return Beside(self.need(row), shift)
        if not free:
            return None
        places = {at: nearest(self.homes.of(node)[free[0]], at) for at, node in nodes.items()}
        return Picked(self.need(free[0]), places)

    def _constant(
        self, axis: Hashable, node: Node, rows: list[ModelRow], above: ModelRow | None
    ) -> Formula | None:
        fixed = [row for row in rows if is_timeless(row)]
        for row in fixed or (rows if is_cell(node) or (axis == ONCE and above is None) else ()):
            return Fixed(self.need(row), self.homes.of(node)[row][0])
        if axis == ONCE and above is not None:
            return None
        if len(turns := loop_of(node)) >= _SHORTEST_LOOP:
            return Fixed(self._new(Steps(len(turns)), dict(enumerate(turns))), len(turns) - 1)
        return Fixed(self._new(ONCE, {0: node}), 0)

    def _grown(self, axis: Hashable, nodes: Nodes) -> Formula | None:
        """Widen a row that holds most of these nodes, or most of whose nodes are among them."""
        is_of_book = follows_book(axis, nodes)
        votes = Counter(
            (row, place - at)
            for at, node in nodes.items()
            for row, places in self.homes.of(node).items()
            if row.series is None and row.axis == axis
            for place in places
            if abs(place - at) <= (not is_of_book)
        )
        for (row, shift), shared in sorted(votes.items(), key=lambda vote: (-vote[1], abs(vote[0][1]))):
            moved = {at + shift: node for at, node in nodes.items()}
            fits = all(row.nodes.get(at, node) in (node,) for at, node in moved.items())
            is_inside = not shift or (min(moved) >= 0 and max(moved) <= max(*nodes, *row.nodes))
            is_alike = name_of(row.nodes) == name_of(nodes) and follows_book(axis, row.nodes) == is_of_book
            is_most = shared * (1 if is_of_book else 2) >= min(worked_count(nodes), worked_count(row.nodes))
            if fits and is_inside and is_alike and is_most:
                more = {at: node for at, node in moved.items() if at not in row.nodes}
                self.homes.add(row, {at: node for at, node in more.items() if not is_cell(node)})
                row.nodes = dict(sorted((row.nodes | more).items()))
                return Beside(self.need(row, again=bool(more)), shift)
        return None

    def _define(self, row: ModelRow) -> Formula:
        nodes = {at: node for at, node in row.nodes.items() if node != 0}
        labels = (node.label for node in nodes.values() if isinstance(node, Node) and node.label)
        row.label = row.label or (None if row.series else next(labels, None))
        if nodes and (whole := self._found(row.axis, nodes, row)):
            return Choice(((frozenset(nodes), whole),))
        return Choice(tuple((frozenset(alike), self._option(row, alike)) for alike in alike_columns(nodes)))

    def _reach(self, axis: Hashable, items: tuple[Operand, ...]) -> Reach:
        index, node = next((index, item) for index, item in enumerate(items) if isinstance(item, Node))
        for row, places in self.homes.of(node).items():
            held = row.series.cells if row.series and is_cell(node) else row.nodes
            first = places[0] - index
            if first >= 0 and all(held.get(at, 0.0) in (x,) for at, x in enumerate(items, first)):
                return Reach(self.need(row), first, first + len(items) - 1)
        return Reach(self._new(axis, dict(enumerate(items))), 0, len(items) - 1)

    def _stacked(self, nodes: dict[int, Node]) -> Stacked | None:
        """A balance is the sum of its account's lines from the top, so far as they have been posted."""
        first = next(iter(nodes.values()))
        for home in self.homes.of(first.args[-1]) if isinstance(first.site, Balance) else ():
            lines, depth = self._accounts.get(home, []), 0
            for at, node in nodes.items():
                cells = [line.series.cells.get(at) for line in lines if line.series]
                depth = max([depth, *(place for place, cell in enumerate(cells, 1) if cell in node.args)])
            above = [line.series.cells for line in lines[:depth] if line.series]
            if all(
                {x[at] for x in above if at in x and plain(x[at])} == set(n.args) for at, n in nodes.items()
            ):
                return Stacked(tuple(map(self.need, lines[:depth])))
        return None

    def _extreme(self, row: ModelRow, op: str, items: dict[int, list[Operand]]) -> Formula:
        """Of lists that may differ in length. A column that has run out repeats its first item."""
        args: list[Formula] = []
        for place in range(max(map(len, items.values()))):
            own = {at: each[place] for at, each in items.items() if place < len(each)}
            arg, rest = self.operand(row.axis, own), frozenset(items.keys() - own.keys())
            args.append(Choice(((frozenset(own), arg), (rest, args[0]))) if rest else arg)
        return reduce(lambda left, right: Call(op, (left, right)), args)

    def _option(self, row: ModelRow, nodes: Nodes) -> Formula:
        first = next(iter(nodes.values()))
        if not isinstance(first, Node):
            return Timing(nodes)  # type: ignore[arg-type]
        if found := self._found(row.axis, nodes, row):
            return found
        worked = {at: node for at, node in nodes.items() if isinstance(node, Node)}
        if first.op == "cell":  # of different passes, each of which has a row of its own
            by_row: dict[ModelRow, Nodes] = defaultdict(dict)
            for at, node in worked.items():
                by_row[next(iter(self.homes.of(node)))][at] = node
            return Choice(tuple((frozenset(part), self.operand(row.axis, part)) for part in by_row.values()))
        if first.op == "sum":
            return self._stacked(worked) or folded_sum(self, row, worked)
        if isinstance(over := first.site, OverRow):
            extra = (self.operand(row.axis, arguments(worked, place)) for place in range(over.extra))
            items, length = first.args[over.extra :], (len(first.args) - over.extra) // over.rows
            rows = (self._reach(over.axis, items[at : at + length]) for at in range(0, len(items), length))
            return Call(first.op, (*rows, *extra))
        if first.op in ("min", "max"):
            return self._extreme(row, first.op, {at: chained(node) for at, node in worked.items()})
        kept = {at: same for at, x in worked.items() if (same := unchanged(x.op, x.args)) is not None}
        if len(kept) == len(worked):
            return self.operand(row.axis, kept)
        by_place = (arguments(worked, place) for place in range(len(first.args)))
        return Call(first.op, tuple(self.operand(row.axis, args) for args in by_place))
