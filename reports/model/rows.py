"""A row of the model, and the few forms that its formula can take."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from ledger.core.graph import OPERATIONS, Label, Node, Operand, Series, plain, value_of

Columns = frozenset[int]
Nodes = dict[int, Operand]  # by column


@dataclass(eq=False)
class ModelRow:
    """It is zero in any column for which it has no node."""

    axis: Hashable
    nodes: Nodes
    rank: int  # of two rows that hold the same figure, the lower works it out
    series: Series | None = None  # if the trace gave it a place of its own
    formula: "Formula | None" = None  # None where its figures are typed in
    label: Label | None = None

    def value(self, column: int) -> float:
        return value_of(self.nodes.get(column, 0.0))

    def is_nil(self, column: int) -> bool:
        held = self.series.cells if self.series else self.nodes
        return plain(held.get(column, 0.0)) == 0

    @property
    def is_money(self) -> bool:
        held = self.series.cells if self.series else self.nodes
        return any(isinstance(node, Node) and node.is_money for node in held.values())


class Timing(NamedTuple):
    """Numbers that the project's structure fixes, by column."""

    values: dict[int, float]


class Beside(NamedTuple):
    """Another row's cell in the same column, or so many columns on."""

    row: ModelRow
    shift: int = 0


class Fixed(NamedTuple):
    row: ModelRow
    column: int


class Picked(NamedTuple):
    """For each column, one cell of another row."""

    row: ModelRow
    places: dict[int, int]


class Summed(NamedTuple):
    """For each column, the sum of a run of another row's cells, from the first through the last."""

    row: ModelRow
    runs: dict[int, tuple[int, int]]


class Stacked(NamedTuple):
    """The sum of rows that stand one below another."""

    rows: tuple[ModelRow, ...]


class Reach(NamedTuple):
    """The cells of a row that a function such as IRR takes."""

    row: ModelRow
    first: int
    last: int


class Call(NamedTuple):
    op: str
    args: tuple["Formula", ...]


class Choice(NamedTuple):
    """Each formula in its own columns, and zero in the rest."""

    options: tuple[tuple[Columns, "Formula"], ...]


Formula: TypeAlias = Timing | Beside | Fixed | Picked | Summed | Stacked | Reach | Call | Choice


@dataclass
class Homes:
    """Where each node can be found."""

    _places: dict[Node, dict[ModelRow, list[int]]] = field(default_factory=dict)

    def add(self, row: ModelRow, nodes: Nodes) -> None:
        for column, node in nodes.items():
            if isinstance(node, Node):
                self._places.setdefault(node, {}).setdefault(row, []).append(column)

    def of(self, node: Operand) -> dict[ModelRow, list[int]]:
        return self._places.get(node, {}) if isinstance(node, Node) else {}


def references(formula: Formula | None) -> Iterator[tuple[ModelRow, Formula]]:
    match formula:
        case Call(_, args):
            for arg in args:
                yield from references(arg)
        case Choice(options):
            for _, option in options:
                yield from references(option)
        case Stacked(rows):
            yield from ((row, formula) for row in rows)
        case Beside() | Fixed() | Picked() | Summed() | Reach():
            yield formula.row, formula


def evaluated(formula: Formula, column: int) -> float:
    """In the plan that was traced."""
    match formula:
        case Timing(values):
            return values[column]
        case Beside(row, shift):
            return row.value(column + shift)
        case Fixed(row, place):
            return row.value(place)
        case Picked(row, places):
            return row.value(places[column])
        case Summed(row, runs):
            return sum(map(row.value, range(runs[column][0], runs[column][1] + 1)))
        case Stacked(rows):
            return sum(row.value(column) for row in rows)
        case Choice(options):
            return sum(evaluated(option, column) for columns, option in options if column in columns)
    assert isinstance(formula, Call)
    return float(OPERATIONS[formula.op](*(evaluated(arg, column) for arg in formula.args)))
