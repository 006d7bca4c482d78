"""Folds sums, whose terms may differ in number from column to column."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import zip_longest
from typing import Protocol

from ledger.core.graph import Node
from ledger.core.series_keys import Balance
from ledger.solvers.tracing import ONCE
from reports.model.rows import Call, Choice, Formula, Homes, ModelRow, Nodes, Summed, Timing

Terms = dict[int, list[Node]]  # by column
Runs = dict[int, list[tuple[int, int]]]


class Folder(Protocol):
    homes: Homes

    def operand(self, axis: Hashable, nodes: Nodes) -> Formula: ...

    def need(self, row: ModelRow) -> ModelRow: ...


def folded_sum(folder: Folder, row: ModelRow, nodes: dict[int, Node]) -> Formula:
    """Terms that came from one place go together: as one row if each column has one, or else as a run."""
    kinds: dict[tuple[int, Hashable], Terms] = defaultdict(lambda: defaultdict(list))
    numbers = dict.fromkeys(nodes, 0.0)
    for at, node in nodes.items():
        for term in node.args:
            if not isinstance(term, Node):
                numbers[at] += term
                continue
            sign, term = (-1, term.args[0]) if term.op == "neg" else (1, term)
            assert isinstance(term, Node)
            kinds[sign, _kind(folder.homes, term)][at].append(term)
    parts = [
        part if sign > 0 else Call("neg", (part,))
        for (sign, _), terms in sorted(kinds.items(), key=lambda kind: -kind[0][0])
        for part in _parts(folder, row, terms)
    ]
    return Call("sum", (*parts, *([Timing(numbers)] if any(numbers.values()) else [])))


def _kind(homes: Homes, term: Node) -> Hashable:
    """A total that was read before its period ended goes with that total's other periods."""
    if term.op != "cell":
        for home in homes.of(term):
            if home.series and home.series.key == term.site and not isinstance(term.site, Balance):
                return "cell", term.site
    return term.op, term.site


def _parts(folder: Folder, row: ModelRow, terms: Terms) -> Iterator[Formula]:
    if max(map(len, terms.values())) > 1 and (found := _runs(folder.homes, row, terms)):
        source, runs = found
        for turn in zip_longest(*runs.values()):
            each = {at: run for at, run in zip(runs, turn, strict=True) if run}
            yield Choice(((frozenset(each), Summed(folder.need(source), each)),))
        return
    if len(by_home := _by_home(folder.homes, terms)) > 1 and max(map(len, terms.values())) > 1:
        yield from (part for each in by_home for part in _parts(folder, row, each))
        return
    for nodes in zip_longest(*terms.values()):
        taken: Nodes = {at: node for at, node in zip(terms, nodes, strict=True) if node}
        yield Choice(((frozenset(taken), folder.operand(row.axis, taken)),))


def _by_home(homes: Homes, terms: Terms) -> list[Terms]:
    """The cells of one total may stand in several rows, as it stood at different times."""
    found: dict[ModelRow | None, Terms] = defaultdict(lambda: defaultdict(list))
    for at, nodes in terms.items():
        for node in nodes:
            found[next(iter(homes.of(node))) if node.op == "cell" else None][at].append(node)
    return list(found.values())


def _runs(homes: Homes, row: ModelRow, terms: Terms) -> tuple[ModelRow, Runs] | None:
    every = [node for nodes in terms.values() for node in nodes]
    for source in homes.of(every[0]):
        is_near = source.axis == row.axis or row.axis == ONCE or every[0].op == "cell"
        if (
            is_near
            and source is not row
            and source.axis != ONCE
            and all(source in homes.of(x) for x in every)
        ):
            runs = {
                at: _joined(source, [homes.of(x)[source] for x in nodes], at) for at, nodes in terms.items()
            }
            if max(map(len, runs.values())) < max(map(len, terms.values())) or every[0].op == "cell":
                return source, runs
    return None


def _joined(source: ModelRow, choices: list[list[int]], column: int) -> list[tuple[int, int]]:
    """A place for each term, in as few runs as can be. A run may pass over cells that are always empty."""

    def from_start(start: int) -> list[tuple[int, int]]:
        runs = [(start, start)]
        for places in choices[1:]:
            first, last = runs[-1]
            place = min((each for each in places if each > last), default=places[0])
            gap = range(last + 1, place)
            if place > last and (not gap or (source.series and all(map(source.is_nil, gap)))):
                runs[-1] = first, place
            else:
                runs.append((place, place))
        return runs

    def awkwardness(runs: list[tuple[int, int]]) -> tuple[int, int]:
        return len(runs), max(runs[0][0] - column, column - runs[-1][1], 0)

    return min(map(from_start, choices[0]), key=awkwardness)
