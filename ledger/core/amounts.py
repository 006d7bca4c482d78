"""Arithmetic along the scenario axis.

An amount is an array with one element per scenario, or a plain number where every scenario agrees.
Both take the same IEEE operations, so a scenario gives the same figure alone as in any batch. Code that
handles amounts chooses with these functions, never with `if`, and never changes an array in place.
"""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy import ndarray
from numpy.typing import NDArray

Amount: TypeAlias = float | NDArray[Any]


def lesser(first: Amount, second: Amount) -> Amount:
    if isinstance(first, ndarray) or isinstance(second, ndarray):
        return np.minimum(first, second)
    return first if first <= second else second


def greater(first: Amount, second: Amount) -> Amount:
    if isinstance(first, ndarray) or isinstance(second, ndarray):
        return np.maximum(first, second)
    return first if first >= second else second


def positive(amount: Amount) -> Amount:
    return greater(amount, 0)


def size(amount: Amount) -> Amount:
    return greater(amount, -amount)


def within(amount: Amount, most: Amount) -> Amount:
    """The amount, but no more than `most` and never below zero."""
    return positive(lesser(amount, most))


def where(condition: Amount, then: Amount, otherwise: Amount) -> Amount:
    if isinstance(condition, ndarray):
        return np.where(condition, then, otherwise)
    return then if condition else otherwise


def ratio(top: Amount, bottom: Amount, otherwise: float = 0.0) -> Amount:
    """`top` ÷ `bottom`, or `otherwise` where there is nothing to divide by."""
    divides = bottom != 0
    if divides.all() if isinstance(divides, ndarray) else divides:
        return top / bottom
    return where(divides, top / where(divides, bottom, 1), otherwise)


def total(amounts: Iterable[Amount]) -> Amount:
    """Add from left to right. The built-in `sum` compensates floats but not arrays, so they would differ."""
    result: Amount | None = None
    for amount in amounts:
        result = amount if result is None else result + amount
    return 0 if result is None else result


def is_nil(amount: Amount) -> bool:
    """True if zero in every scenario: only for skipping work that would change nothing."""
    if isinstance(amount, ndarray):
        return not (amount.item(0) or np.count_nonzero(amount != 0))
    return not amount


def compounded(rate: Amount, years: int) -> Amount:
    """(1 + rate) to the power of `years`, by multiplication: `**` differs between processors."""
    factor: Amount = 1.0
    growth = 1 + rate
    for _ in range(years):
        factor = factor * growth
    return factor


def present_value(flows: Iterable[Amount], rate: Amount) -> Amount:
    """The value of year-end flows at the start of the first year."""
    value: Amount = 0.0
    growth = 1 + rate
    for flow in reversed(list(flows)):
        value = (value + flow) / growth
    return value


def capital_recovery(rate: Amount, years: int) -> Amount:
    """The level yearly payment that is worth 1 today."""
    return 1 / present_value([1.0] * years, rate)
