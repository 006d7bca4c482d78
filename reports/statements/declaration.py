"""The few forms that a statement's row can take. The engine, the workbook and `explain` all read them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from ledger.core.amounts import Amount
from ledger.core.measures import Measure
from ledger.core.messages import Message, Words
from ledger.core.timeline import Column
from reports.table import Role, Unit


@dataclass(frozen=True)
class Rows:
    """Other rows of the same statement, added and taken away. A row that the statement lacks is zero."""

    plus: tuple[str, ...]
    minus: tuple[str, ...] = ()


@dataclass(frozen=True)
class Running:
    """The sum of a row from the first column through this one."""

    key: str


@dataclass(frozen=True)
class Ratio:
    """Undefined where `bottom` is zero, or where `only_if` is given and is not above `least`."""

    top: "Expression"
    bottom: "Expression"
    only_if: "Expression | None" = None
    least: Amount = 0


@dataclass(frozen=True)
class Ahead:
    """The value at each column's start of a row from there on: (weight × row + next value) ÷ (1 + rate)."""

    __match_args__ = ("key", "weights", "rates")

    key: str
    discount: Callable[[], tuple[tuple[Amount, ...], tuple[Amount, ...]]]  # most batches never ask

    @cached_property
    def _steps(self) -> tuple[tuple[Amount, ...], tuple[Amount, ...]]:
        return self.discount()

    @property
    def weights(self) -> tuple[Amount, ...]:
        return self._steps[0]

    @property
    def rates(self) -> tuple[Amount, ...]:
        return self._steps[1]


@dataclass(frozen=True)
class Window:
    """The sum of a row from `first` through `last` columns after this one; zero unless all of them exist."""

    key: str
    first: int
    last: int


@dataclass(frozen=True)
class Mean:
    """The mean of some rows, weighted by others; zero where the weights are."""

    keys: tuple[str, ...]
    weights: tuple[str, ...]


@dataclass(frozen=True)
class Dated:
    """A figure that the calendar gives each column."""

    values: tuple[float, ...]


Expression: TypeAlias = Measure | Rows | Running | Ratio | Ahead | Window | Mean | Dated


@dataclass(frozen=True)
class Row:
    key: str
    expression: Expression | None  # None for a heading
    label: Words
    unit: Unit = "money"
    role: Role = "line"
    optional: bool = False  # left out when it is zero throughout
    columns: Literal["all", "operating", "last"] = "all"  # elsewhere it is zero, or undefined if a ratio


@dataclass(frozen=True)
class Statement:
    key: str
    title: Words
    rows: tuple[Row, ...]
    columns: tuple[Column, ...]
    is_form: bool = False


def line(key: str, expression: Expression, label: str = "", unit: Unit = "money") -> Row:
    return Row(key, expression, Message(f"rows.{label or key}"), unit)


def optional(key: str, expression: Expression, label: str = "", role: Role = "line") -> Row:
    return Row(key, expression, Message(f"rows.{label or key}"), role=role, optional=True)


def memo(key: str, expression: Expression, label: str = "", unit: Unit = "money") -> Row:
    return Row(key, expression, Message(f"rows.{label or key}"), unit, "memo")


def total(key: str, expression: Expression, label: str = "", unit: Unit = "money") -> Row:
    return Row(key, expression, Message(f"rows.{label or key}"), unit, "total")


def ratio(key: str, expression: Ratio, unit: Unit = "ratio") -> Row:
    return Row(key, expression, Message(f"rows.{key}"), unit, "total", columns="operating")


def heading(key: str, label: str = "") -> Row:
    return Row(key, None, Message(f"rows.{label or key}"), role="heading")


def add(*keys: str, less: tuple[str, ...] = ()) -> Rows:
    return Rows(keys, less)


def summed(key: str, *rows: Row, label: str = "") -> tuple[Row, ...]:
    """Some rows, then the total of those that are lines."""
    return (*rows, total(key, add(*(row.key for row in rows if row.role == "line")), label))


def measure_of(rows: tuple[Row, ...], *keys: str) -> Measure:
    """The sum of some rows of a statement as one measure, to be read over other columns."""
    expressions, found = {row.key: row.expression for row in rows}, Measure()
    for expression in map(expressions.__getitem__, keys):
        if isinstance(expression, Rows):
            expression = measure_of(rows, *expression.plus) - measure_of(rows, *expression.minus)
        assert isinstance(expression, Measure)
        found += expression
    return found
