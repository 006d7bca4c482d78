"""An amount that remembers how it was worked out.

It is an array, so that the rules treat it as they do a batch: they may not ask what its value is. Rules count
in minor units, but a reader wants the project's unit. So a change of unit is kept beside the node, as a
scale, and enters the graph only where two units meet.
"""

import math
import sys
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from ledger.core.graph import UNDEFINED, Graph, Node, Operand, beneath, value_of

_ARITHMETIC = frozenset(f"ledger.core.{name}" for name in ("traced", "amounts"))
_UNIT_STEPS = (1, 100, 1000, 10_000)
_UFUNCS = {
    "add": "+",
    "subtract": "-",
    "multiply": "*",
    "divide": "/",
    "minimum": "min",
    "maximum": "max",
    "less": "<",
    "less_equal": "<=",
    "greater": ">",
    "greater_equal": ">=",
    "equal": "=",
    "not_equal": "<>",
    "bitwise_and": "and",
    "logical_and": "and",
    "bitwise_or": "or",
    "logical_or": "or",
    "invert": "not",
    "logical_not": "not",
    "negative": "neg",
    "absolute": "abs",
}


def _operator(op: str, is_reflected: bool = False) -> Any:
    """The same as going through numpy, in a third of the time."""
    if is_reflected:
        return lambda self, other: operate(op, other, self)
    return lambda self, other: operate(op, self, other)


class Traced(np.ndarray[Any, Any]):
    """The rules' figure is `node` × `scale`. `power` is 1 for money, and 0 for a ratio of two sums of it."""

    __slots__ = ("graph", "node", "power", "scale")
    graph: Graph
    node: Operand
    power: int
    scale: float

    __add__, __radd__ = _operator("+"), _operator("+", True)
    __sub__, __rsub__ = _operator("-"), _operator("-", True)
    __mul__, __rmul__ = _operator("*"), _operator("*", True)
    __truediv__ = _operator("/")

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if method == "__call__" and ufunc is np.sqrt:
            return operate("^", inputs[0], 0.5)
        if method == "__call__" and ufunc.__name__ in _UFUNCS:
            return operate(_UFUNCS[ufunc.__name__], *inputs)
        return getattr(ufunc, method)(*map(_pinned, inputs), **options)

    def __array_function__(self, function: Callable[..., Any], types: Any, args: Any, options: Any) -> Any:
        return operate("if", *args) if function is np.where else function(*map(_pinned, args), **options)

    def __bool__(self) -> bool:
        return bool(_pinned(self))

    def __float__(self) -> float:
        return float(_pinned(self))

    def __int__(self) -> int:
        return int(_pinned(self))

    def __repr__(self) -> str:
        return f"<Traced {self.figure:g}>"

    __str__ = __repr__

    @property
    def figure(self) -> float:
        return value_of(self.node) * self.scale

    def at_scale(self, scale: float) -> Operand:
        if scale == self.scale:
            return self.node
        if scale > self.scale:
            return self.graph.apply("/", (self.node, _round(scale / self.scale)), _site())
        return self.graph.apply("*", (self.node, _round(self.scale / scale)), _site())

    def as_money(self) -> "Traced":
        """In the project's unit. Nothing is rounded: a spreadsheet's figures are within a few minor units."""
        return traced(self.graph, self.at_scale(self.graph.money_scale), self.graph.money_scale, 1)


def traced(graph: Graph, node: Operand, scale: float = 1, power: int = 0) -> Traced:
    amount = np.ndarray.__new__(Traced, 1)
    amount.graph, amount.node, amount.scale, amount.power = graph, node, scale, power
    amount.fill(math.nan)  # so that code which looks inside fails plainly
    if power == 1 and scale == graph.money_scale and isinstance(node, Node):
        node.is_money = True
    return amount


def node_of(amount: Any, scale: float = 1) -> Operand:
    """A traced or a plain amount, counted in units of `scale`."""
    if type(amount) is Traced:
        return amount.at_scale(scale)
    return float(amount) / scale if amount == amount else UNDEFINED


def _round(factor: float) -> float:
    return float(f"{factor:.12g}")


def _pinned(amount: Any) -> Any:
    """Code that takes the plain number leaves the graph, so the inputs behind it can no longer be live."""
    if isinstance(amount, list | tuple):
        return [_pinned(each) for each in amount]
    if type(amount) is not Traced:
        return amount
    pinned = amount.graph.pinned
    pinned |= set(beneath([amount.node], pinned.__contains__))
    return amount.figure


def _site() -> Hashable:
    frame: Any = sys._getframe(2)
    while frame.f_globals["__name__"] in _ARITHMETIC:
        frame = frame.f_back
    return id(frame.f_code), frame.f_lasti


def operate(op: str, *amounts: Any) -> Any:
    """An operation of the graph on amounts, of which at least one is traced."""
    for each in amounts:
        if type(each) is Traced:
            break
    graph = each.graph
    scale: float = 1
    power = 0
    if op in ("*", "/"):
        return _product(graph, op, *amounts)
    if op == "ratio":
        return _ratio(graph, *amounts)
    if op in ("<", "<=", ">", ">=", "=", "<>"):
        node = _compared(graph, op, *amounts)
    elif op in ("+", "-", "neg", "abs", "min", "max", "sum", "if"):
        tests, alike = (amounts[:1], amounts[1:]) if op == "if" else ((), amounts)
        scale, power = _common(alike)
        node = graph.apply(op, (*map(node_of, tests), *(node_of(each, scale) for each in alike)), _site())
    else:
        node = graph.apply(op, tuple(map(node_of, amounts)), _site())
    return _amount(graph, node, scale, power)


def _amount(graph: Graph, node: Operand, scale: float, power: int) -> Any:
    if isinstance(node, Node) or (node and node == node and (scale != 1 or power)):
        return traced(graph, node, scale, power)
    return node


def _common(amounts: Sequence[Any]) -> tuple[float, int]:
    return max([(each.scale, each.power) for each in amounts if type(each) is Traced] or [(1, 0)])


def _product(graph: Graph, op: str, first: Any, second: Any) -> Any:
    (scale, power), (by, more) = _common([first]), _common([second])
    left, right = node_of(first, scale), node_of(second, by)
    if op == "/" and type(second) is int and second in _UNIT_STEPS and not scale % second:
        return _amount(graph, left, scale / second, power)  # minor units to whole ones, or Wh to kWh
    if type(second) is Traced and right == 1:
        node = left
    elif op == "*" and type(first) is Traced and left == 1:
        node = right
    else:
        node = graph.apply(op, (left, right), _site())
    if op == "*":
        return _amount(graph, node, scale * by, power + more)
    return _amount(graph, node, _round(scale / by), power - more)


def _ratio(graph: Graph, top: Any, bottom: Any, otherwise: Any) -> Any:
    (scale, power), (by, less) = _common([top]), _common([bottom])
    if type(top) is not Traced and not top:
        scale, power = by, less
    least, result = graph.negligible if less == 1 else 0.0, _round(scale / by)
    args = node_of(top, scale), node_of(bottom, by), node_of(otherwise, result), least
    return _amount(graph, graph.apply("ratio", args, _site()), result, power - less)


def _compared(graph: Graph, op: str, first: Any, second: Any) -> Operand:
    """The books compare whole minor units, so what floating point leaves of a repaid loan counts as nil."""
    site = _site()
    scale, power = _common((first, second))
    left, right = node_of(first, scale), node_of(second, scale)
    if first is second and op in ("=", "<>"):
        is_defined = graph.apply("defined", (left,), site) if getattr(left, "may_be_undefined", 0) else 1.0
        return is_defined if op == "=" else graph.apply("not", (is_defined,), site)
    if power != 1 or (right and not isinstance(right, Node)):
        return graph.apply(op, (left, right), site)
    if op in ("=", "<>"):
        gap = graph.apply("abs", (graph.apply("-", (left, right), site),), site)
        return graph.apply("<" if op == "=" else ">", (gap, graph.negligible), site)
    limit = graph.apply("+" if op in (">", "<=") else "-", (right, graph.negligible), site)
    return graph.apply(op, (left, limit), site)
