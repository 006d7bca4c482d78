"""The arithmetic of a plan as a graph: what a trace leaves behind.

Equal work is one node, so whatever a rule works out twice is found to be the same thing.
"""

import math
import operator
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ledger.core.messages import Words

UNDEFINED = math.nan
PERIODS = "periods"  # the axis of all that the book holds


class Node:
    """One operation, with its value in the plan that was traced.

    A `cell` is a figure with a place of its own in a `Series`: an assumption, a posting or a balance. Its one
    argument, if it has any, is how it was worked out.
    """

    __slots__ = ("args", "is_money", "label", "may_be_undefined", "op", "reads_book", "same", "site", "value")

    def __init__(self, op: str, args: tuple["Operand", ...], value: float, site: Hashable) -> None:
        self.op = op
        self.args = args
        self.value = value
        self.site = site  # the line of code that first worked it out; for a cell, its series
        self.same: Operand = self  # itself without any adding of 0 or multiplying by 1
        self.label: Label | None = None
        self.is_money = False
        self.reads_book: bool = True in [arg.reads_book for arg in args if isinstance(arg, Node)]
        self.may_be_undefined = False


Operand: TypeAlias = Node | float


@dataclass(frozen=True)
class Label:
    words: Words
    of: Words = ""  # the loan, asset or sale
    unit: str = ""


@dataclass(eq=False)
class Series:
    """Figures that belong side by side, by their place along an axis such as the periods."""

    key: Hashable
    axis: Hashable
    label: Label | None = None
    cells: dict[int, Operand] = field(default_factory=dict)


def _divided(top: float, bottom: float) -> float:
    return top / bottom if bottom else UNDEFINED


def _added(*amounts: float) -> float:
    result = 0.0
    for amount in amounts:
        result += amount
    return result


OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divided,
    "^": lambda base, power: base**power if base > 0 else UNDEFINED if power else 1.0,
    "neg": operator.neg,
    "abs": abs,
    "min": min,
    "max": max,
    "sum": _added,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
    "and": lambda first, second: bool(first and second),
    "or": lambda first, second: bool(first or second),
    "not": operator.not_,
    "defined": lambda value: value == value,
    "if": lambda condition, then, otherwise: then if condition else otherwise,
    "ratio": lambda top, bottom, otherwise, least: top / bottom if abs(bottom) > least else otherwise,
    "recovery": lambda rate, years: rate / (1 - (1 + rate) ** -years) if abs(rate) > 1e-12 else 1 / years,
}
TESTS = frozenset(("<", "<=", ">", ">=", "=", "<>", "and", "or", "not", "defined"))


def value_of(operand: Operand) -> float:
    return operand.value if isinstance(operand, Node) else operand


def plain(operand: Operand) -> Operand:
    return operand.same if isinstance(operand, Node) else operand


def may_be_undefined(operand: Operand) -> bool:
    return operand.may_be_undefined if isinstance(operand, Node) else operand != operand


class Graph:
    """Money in it is in the project's unit, of which `money_scale` minor units make one."""

    def __init__(self, money_scale: int) -> None:
        self.money_scale = money_scale
        self.negligible = 0.5 / money_scale  # the books would round it to nothing
        self.series: dict[Hashable, Series] = {}
        self.books: list[Any] = []  # each pass that posted part or all of the plan
        self.pinned: set[Node] = set()  # what code has read as a plain number, and so cannot follow
        self._nodes: dict[tuple[Any, ...], Node] = {}

    def apply(self, op: str, args: tuple[Operand, ...], site: Hashable) -> Operand:
        found = self._nodes.get((op, *args))
        if found is not None:
            return found
        value = float(OPERATIONS[op](*map(value_of, args)))
        if Node not in map(type, args):
            return value if value == value else UNDEFINED
        if (known := _known(op, args)) is not None:
            return known
        node = self._nodes[op, *args] = Node(op, args, value, site)
        node.same = plain(same) if (same := unchanged(op, args)) is not None else node
        node.is_money = op == "neg" and isinstance(args[0], Node) and args[0].is_money
        node.may_be_undefined = op not in TESTS and any(map(may_be_undefined, args))
        return node

    def total(self, args: tuple[Operand, ...], site: Hashable) -> Operand:
        """A sum that the book makes. It is kept apart from an equal sum that stands for something else."""
        if not args:
            return 0.0
        if ("sum", site, *args) not in self._nodes:
            node = self._nodes["sum", site, *args] = Node("sum", args, _added(*map(value_of, args)), site)
            node.same = plain(args[0]) if len(args) == 1 else node
            node.is_money = any(isinstance(arg, Node) and arg.is_money for arg in args)
        return self._nodes["sum", site, *args]

    def given(self, op: str, args: tuple[Operand, ...], value: float, site: Hashable) -> Node:
        """A function that a spreadsheet has of its own, such as the IRR. The caller works out its value."""
        return self._nodes.setdefault((op, *args), Node(op, args, value, site))

    def cell(self, series: Series, place: int, worked: Operand) -> Node:
        """Give a figure its place. Two passes that come to the same thing share the cell."""
        node = self._nodes.get(("cell", series.key, place, worked))
        if node is None:
            node = Node("cell", (worked,), value_of(worked), series.key)
            node.may_be_undefined = may_be_undefined(worked)
            node.reads_book = series.axis == PERIODS
            node.is_money = isinstance(worked, Node) and worked.is_money
            self._nodes["cell", series.key, place, worked] = node
        series.cells[place] = node
        return node

    def declare(self, key: Hashable, axis: Hashable, label: Label | None = None) -> Series:
        if key not in self.series:
            self.series[key] = Series(key, axis, label)
        return self.series[key]


def _known(op: str, args: tuple[Operand, ...]) -> Operand | None:
    """A result that no input can change. This is all that is ever pruned."""
    first, last = plain(args[0]), plain(args[-1])
    match op:
        case "*":
            is_zero = first == 0 or last == 0
        case "-":
            is_zero = first is last
        case "max" | "min":
            is_zero = _clipped(first, last, "min" if op == "max" else "max")
        case "neg" if isinstance(args[0], Node) and args[0].op == "neg":
            return args[0].args[0]
        case "if":
            return _chosen(first, args[1], args[2])
        case "ratio" if args[1] == 0:
            return args[2]
        case _:
            is_zero = first == 0 and (op == "/" or (op == "ratio" and args[2] == 0))
    return 0.0 if is_zero else None


def _chosen(test: Operand, then: Operand, otherwise: Operand) -> Operand | None:
    if not isinstance(test, Node):
        return then if test else otherwise
    return then if then in (otherwise,) or _guards(test, then, otherwise) else None


def _guards(test: Operand, then: Operand, otherwise: Operand) -> bool:
    """Whether a choice only repeats a ratio's own test for nothing to divide by."""
    if not (isinstance(test, Node) and isinstance(then, Node) and (test.op, then.op) == (">", "ratio")):
        return False
    size = test.args[0]
    is_same = isinstance(size, Node) and size.op == "abs" and plain(size.args[0]) is plain(then.args[1])
    return is_same and test.args[1] == then.args[3] and otherwise in (then.args[2],)


def _clipped(first: Operand, second: Operand, op: str) -> bool:
    """Whether one of the two is 0, and the other the lesser (or the greater) of something and 0."""
    other = second if first == 0 else first if second == 0 else None
    return isinstance(other, Node) and other.op == op and 0 in other.args


def unchanged(op: str, args: tuple[Operand, ...]) -> Operand | None:
    """The argument that an operation leaves as it is, if it does."""
    neutral = 0 if op in ("+", "-", "sum") else 1 if op in ("*", "/", "^") else None
    if neutral is None or neutral not in args:
        return args[0] if op == "sum" and len(args) == 1 else None
    others = [arg for arg in args if arg != neutral]
    return others[0] if len(others) == 1 and (op in ("+", "*", "sum") or args[1] == neutral) else None


def beneath(roots: Iterable[Operand], stop: Callable[[Node], bool] = lambda node: False) -> Iterator[Node]:
    """Every node that some figures depend on, once each. It does not look beneath a node that stops it."""
    waiting = [root for root in roots if isinstance(root, Node)]
    seen = set(waiting)
    while waiting:
        yield (node := waiting.pop())
        for arg in () if stop(node) else node.args:
            if isinstance(arg, Node) and arg not in seen:
                seen.add(arg)
                waiting.append(arg)
