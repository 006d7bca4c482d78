"""Arithmetic along the scenario axis.

An amount is an array with one element per scenario, or a plain number where every scenario agrees.
Both take the same IEEE operations, so a scenario gives the same figure alone as in any batch. Code that
handles amounts chooses with these functions, never with `if`, and never changes an array in place.

An amount may also be `Traced`: it then remembers its formula, from which the Excel model is written.
"""

from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias, cast

import numpy as np
from numpy import ndarray
from numpy.typing import NDArray

from ledger.core.graph import PERIODS, Label, Node, plain
from ledger.core.messages import Phrase
from ledger.core.taped import Taped
from ledger.core.traced import Traced, node_of, operate, traced

Amount: TypeAlias = float | NDArray[Any]

PLAIN = frozenset((int, float))  # a look in this is quicker than asking whether something is no array
_ROOT_STEPS = 8  # enough for a factor from 0.1 to 10


def named(amount: Amount, english: str, chinese: str, of: str = "", unit: str = "") -> Amount:
    """The amount itself. In the Excel model it becomes a row with this label.

    `of` is its loan, asset or sale. Money is known as such; any other `unit` is "%", "kWh", "kW" or "price".
    """
    if type(amount) is Traced and isinstance(amount.node, Node) and amount.node.label is None:
        amount.node.label = Label(Phrase(english, chinese), of, unit)
    return amount


def by_instalment(amounts: list[Amount], english: str, chinese: str, of: str, unit: str = "") -> list[Amount]:
    """The amounts themselves. In the Excel model they become a row of the schedule of the loan `of`."""
    return side_by_side(amounts, ("instalment", of), Label(Phrase(english, chinese), of, unit))


def by_period(amounts: list[Amount], english: str, chinese: str) -> list[Amount]:
    """The amounts themselves, from the first period on. In the Excel model they become one row."""
    return side_by_side(amounts, PERIODS, Label(Phrase(english, chinese), "", ""))


def side_by_side(amounts: list[Amount], axis: Hashable, label: Label) -> list[Amount]:
    """The amounts themselves, as one row along an axis."""
    if Traced not in map(type, amounts):
        return amounts
    first = max((each for each in amounts if type(each) is Traced), key=lambda each: each.scale)
    graph, nodes = first.graph, [node_of(each, first.scale) for each in amounts]
    series = graph.declare(("listed", axis, *nodes), axis, label)
    cells = {place: graph.cell(series, place, node) for place, node in enumerate(nodes) if node}
    return [traced(graph, cells[at], first.scale, first.power) if x else 0 for at, x in enumerate(nodes)]


def _traced(op: str, *amounts: Amount) -> Amount:
    return cast(Amount, operate(op, *amounts))


def lesser(first: Amount, second: Amount) -> Amount:
    if isinstance(first, ndarray) or isinstance(second, ndarray):
        return np.minimum(first, second)
    return first if first <= second else second


def greater(first: Amount, second: Amount) -> Amount:
    if isinstance(first, ndarray) or isinstance(second, ndarray):
        return np.maximum(first, second)
    return first if first >= second else second


def positive(amount: Amount) -> Amount:
    if type(amount) in PLAIN:
        return amount if amount >= 0 else 0
    return greater(amount, 0)


def size(amount: Amount) -> Amount:
    return _traced("abs", amount) if type(amount) is Traced else greater(amount, -amount)


def within(amount: Amount, most: Amount) -> Amount:
    """The amount, but no more than `most` and never below zero."""
    if type(amount) in PLAIN and type(most) in PLAIN:
        return positive(amount if amount <= most else most)
    return positive(lesser(amount, most))


def where(condition: Amount, then: Amount, otherwise: Amount) -> Amount:
    if type(condition) is not bool and isinstance(condition, ndarray):
        return np.where(condition, then, otherwise)
    return then if condition else otherwise


def ratio(top: Amount, bottom: Amount, otherwise: float = 0.0) -> Amount:
    """`top` ÷ `bottom`, or `otherwise` where there is nothing to divide by."""
    if type(bottom) is Traced:
        return _traced("ratio", top, bottom, otherwise)
    divides = bottom != 0
    if divides.all() if isinstance(divides, ndarray) else divides:
        return top / bottom
    return where(divides, top / where(divides, bottom, 1), otherwise)


def total(amounts: Iterable[Amount]) -> Amount:
    """Add from left to right. The built-in `sum` compensates floats but not arrays, so they would differ."""
    result: Amount | None = None
    remaining = iter(amounts)
    for amount in remaining:
        if type(amount) is Traced:
            return _traced("sum", *([] if result is None else [result]), amount, *remaining)
        result = amount if result is None else result + amount
    return 0 if result is None else result


def is_nil(amount: Amount) -> bool:
    """True if zero in every scenario: only for skipping work that would change nothing.

    A traced amount is never nil for being zero today, since another input could wake it.
    """
    if type(amount) not in PLAIN and isinstance(amount, ndarray):
        if type(amount) is Traced:
            return plain(amount.node) == 0
        if type(amount) is Taped:
            return amount.is_nil()
        return not (amount.item(0) or np.count_nonzero(amount if amount.dtype != float else amount != 0))
    return not amount


def compounded(rate: Amount, years: int) -> Amount:
    """(1 + rate) to the power of `years`, by multiplication: `**` differs between processors."""
    factor: Amount = 1.0
    growth = 1 + rate
    if type(growth) is Traced:
        return _traced("^", growth, max(years, 0))
    for _ in range(years):
        factor = factor * growth
    return factor


def compounded_monthly(rate: Amount, months: int) -> Amount:
    """(1 + a yearly rate) to the power of `months` ÷ 12. Months before the base date are negative."""
    if type(rate) is Traced:
        return _traced("^", 1 + rate, months / 12)
    years, rest = divmod(abs(months), 12)
    factor = compounded(rate, years)
    if rest:
        monthly = _twelfth_root(1 + rate)
        for _ in range(rest):
            factor = factor * monthly
    return factor if months >= 0 else 1 / factor


def _twelfth_root(growth: Amount) -> Amount:
    """Two square roots, then a cube root by Newton's method: each is the same on every processor."""
    quarterly = np.sqrt(np.sqrt(growth))
    cube: Amount = quarterly if quarterly.ndim else float(quarterly)
    root = (2 + cube) / 3
    for _ in range(_ROOT_STEPS):
        root = (2 * root + cube / (root * root)) / 3
    return root


def present_value(flows: Iterable[Amount], rate: Amount) -> Amount:
    """The value of year-end flows at the start of the first year."""
    value: Amount = 0.0
    growth = 1 + rate
    for flow in reversed(list(flows)):
        value = (value + flow) / growth
    return value


def capital_recovery(rate: Amount, years: int) -> Amount:
    """The level yearly payment that is worth 1 today."""
    if type(rate) is Traced:
        return _traced("recovery", rate, years)
    return 1 / present_value([1.0] * years, rate)
