"""The internal rate of return of one series, or of every scenario in a batch.

NPV is a polynomial in 1 ÷ (1 + rate), and the value at the last period is one in 1 + rate. The first gives
the positive rates and the second the negative ones, so each is solved only between 0 and 1, where no power
overflows. Roots are first separated and then refined: no guess decides which one is found.

Plain numbers and arrays go through the same code and the same IEEE operations, element by element.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate
from math import inf, nan
from typing import Any, NamedTuple, cast

import numpy as np
from numpy import ndarray

from ledger.core.amounts import Amount, is_nil, total, where

# Amounts that are either all plain numbers or all arrays, which the type `Amount` cannot say.
Lanes = Any
Polynomial = list[Lanes]  # the constant term first

_ROUNDING = 2.0**-50
_NEAR, _SETTLED, _LEAST_STEP = 1e-4, 1e-10, 1e-11  # relative sizes of a step towards a root
_FIRST_TRY = 0.89  # of the way along the interval: about 12% for an ordinary project


class _Root(NamedTuple):
    at: Lanes  # NaN in a scenario that has none
    before: Lanes  # these two have the polynomial's sign on either side
    after: Lanes


def irr(flows: Sequence[Amount]) -> Amount:
    """The highest rate at which NPV falls through zero; NaN if NPV is zero at no rate, or at every rate.

    If NPV only rises through zero or touches it, the result is the highest such rate: for a borrowing
    such as [100, -110] that is its cost, 10%.
    """
    with np.errstate(all="ignore"):
        series, at_par = _prepare(flows)
        gains = _roots(series, at_par)
        rate: Amount = at_par * nan
        for root in reversed(gains):
            rate = where((root.before < 0) & (root.after > 0), _over(1 - root.at, root.at), rate)
        unsolved = rate != rate
        if is_nil(unsolved):
            return rate
        highest, at_zero = at_par * nan, at_par * nan
        for root in reversed(gains):
            highest = where(root.at == root.at, _over(1 - root.at, root.at), highest)
            at_zero = where(root.at == 1, root.before, at_zero)
        return cast(Amount, _fill(rate, unsolved, _below_par, series, at_par, highest, at_zero))


def all_rates(flows: Sequence[float]) -> list[float]:
    """Every rate above -100% at which NPV is zero, ascending. A repeated root is given once."""
    series, at_par = _prepare(flows)
    losses = [root.at - 1 for root in _roots(series[::-1], at_par) if root.at < 1]
    return losses + [_over(1 - root.at, root.at) for root in _roots(series, at_par)[::-1] if root.at <= 1]


def _prepare(flows: Sequence[Amount]) -> tuple[Polynomial, Lanes]:
    """The flows as floats, and NPV at 0%: found once, so that both halves agree on its sign."""
    shapes = {flow.shape for flow in flows if isinstance(flow, ndarray)}
    series: Polynomial
    if shape := np.broadcast_shapes(*shapes) if shapes else ():
        series = [
            np.asarray(flow, float) if getattr(flow, "shape", ()) == shape else np.full(shape, flow, float)
            for flow in flows
        ]
    else:
        series = [float(flow) for flow in flows] or [0.0]
    at_par: Lanes = total(series)
    at_par = where(abs(at_par) < _ROUNDING * abs(_without_leading_zeros(series)[0]), 0.0, at_par)
    return series, where(abs(at_par) < inf, at_par, nan)


def _below_par(series: Polynomial, at_par: Lanes, highest: Lanes, above_zero: Lanes) -> Lanes:
    """The IRR where NPV falls through zero at no positive rate. `above_zero` is its sign just above 0%."""
    falling, any_kind = at_par * nan, at_par * nan
    for root in _roots(series[::-1], at_par):
        after = where(root.at == 1, above_zero, root.after)
        falling = where((root.before > 0) & (after < 0), root.at - 1, falling)
        any_kind = where(root.at == root.at, root.at - 1, any_kind)
    return where(falling == falling, falling, where(highest == highest, highest, any_kind))


def _roots(terms: Polynomial, at_one: Lanes) -> list[_Root]:
    """The roots above 0 and up to 1, ascending. Those of each `_turning` polynomial separate the last's."""
    terms = _without_leading_zeros(terms)
    levels = []
    while not is_nil(crowded := _may_have_several(terms, at_one)):
        levels.append((terms, at_one, crowded))
        terms = _turning(_pick(terms, crowded))
        at_one = total(terms)
    roots = _between(terms, at_one, [])
    for terms, at_one, crowded in reversed(levels):
        roots = _between(terms, at_one, _knots(roots, crowded))
    return roots


def _without_leading_zeros(terms: Polynomial) -> Polynomial:
    """Delay changes no root, but its powers would underflow."""
    if is_nil(terms[0] == 0):
        return terms
    if not isinstance(terms[0], ndarray):
        return terms[next((power for power, term in enumerate(terms) if term), 0) :]
    while len(terms) > 1 and is_nil(terms[0]):
        terms = terms[1:]
    if is_nil(late := terms[0] == 0):
        return terms
    table = np.array(terms)
    part = table[:, late]
    powers = np.arange(len(terms))[:, None] + (part != 0).argmax(axis=0)
    table[:, late] = np.take_along_axis(part, powers % len(terms), axis=0)
    return list(table)


def _may_have_several(terms: Polynomial, at_one: Lanes) -> Lanes:
    """There are no more roots between 0 and 1 than changes of sign in the running total (Laguerre)."""
    above = np.array([*(running > 0 for running in accumulate(terms[:-1])), at_one > 0])
    changes = (above[1:] != above[:-1]).sum(axis=0, dtype=np.uint16)
    several = ((changes > 1) | (at_one == 0)) & (terms[0] != 0) & (abs(at_one) < inf)
    return several if several.ndim else bool(several)


def _turning(terms: Polynomial) -> Polynomial:
    """Zero where the polynomial ÷ x^m turns. With m at the first change of sign, it has one change fewer."""
    above = np.array(terms) * np.sign(terms[0]) < 0
    first = np.where(above.any(axis=0), above.argmax(axis=0), len(terms))
    m = first.astype(float) if first.ndim else float(first)
    return [term * ((m - power) / m) for power, term in enumerate(terms)]


def _knots(roots: list[_Root], crowded: Lanes) -> list[Lanes]:
    """The roots found for the crowded scenarios, ascending, with 1 wherever a scenario has no more."""
    if not isinstance(crowded, ndarray):
        return [root.at for root in roots if root.at < 1]
    knots = np.ones((len(roots), len(crowded)))
    for row, root in zip(knots, roots, strict=True):
        row[crowded] = np.fmin(root.at, 1)
    knots[:, crowded] = np.sort(knots[:, crowded], axis=0)
    return [row for row in knots if (row < 1).any()]


def _between(terms: Polynomial, at_one: Lanes, knots: list[Lanes]) -> list[_Root]:
    """The root, if any, in each interval that the knots cut from 0 to 1. None holds more than one."""
    zero = 0.0 * (at_one > 0)
    ends = [zero, *knots, zero + 1]
    values = [terms[0], *(_fill(at_one, knot < 1, _value_or_zero, terms, knot) for knot in knots), at_one]
    values.append(zero)
    roots = []
    for index in range(len(ends) - 1):
        (low, high), (before, after, beyond) = ends[index : index + 2], values[index : index + 3]
        crosses = ((before < 0) & (after > 0)) | ((before > 0) & (after < 0))
        on_knot = (after == 0) & (before != 0)
        if not is_nil(crosses | on_knot):
            at = _fill(where(on_knot, high, nan), crosses, _refine, terms, low, high, before, after)
            roots.append(_Root(at, where(at == at, before, nan), where(on_knot, beyond, after)))
    return roots


def _value(terms: Polynomial, x: Lanes) -> Lanes:
    value = 0.0 * x
    for term in reversed(terms):
        value *= x
        value += term
    return value


def _value_or_zero(terms: Polynomial, x: Lanes) -> Lanes:
    """Zero if within rounding of it, so that a repeated root is neither missed nor split in two."""
    value = _value(terms, x)
    return where(abs(value) <= _ROUNDING * _value([abs(term) for term in terms], x), 0.0, value)


def _refine(terms: Polynomial, low: Lanes, high: Lanes, at_low: Lanes, at_high: Lanes) -> Lanes:
    """The one root between two points at which the polynomial has opposite signs."""
    x = low + (high - low) * _FIRST_TRY
    return _close_in(terms, [low, high, at_low < 0], [low, at_low, high, at_high], x, high - low)


def _close_in(terms: Polynomial, bracket: list[Lanes], earlier: list[Lanes], x: Lanes, limit: Lanes) -> Lanes:
    """Step to the zero of a hyperbola through the last three points, or halve the bracket if that is slow.

    An annuity's NPV is nearly a hyperbola, and a step needs no derivative, which would double its cost.
    """
    (low, high, rising), (x2, y2, x1, y1) = bracket, earlier
    root = x * nan
    while True:
        y = _value(terms, x)
        short = (y < 0) == rising
        low, high = where(short, x, low), where(short, high, x)
        last = abs(x - x1)
        slope1, slope2 = _over(y1 - y, x1 - x), _over(y2 - y, x2 - x)
        step = y * _over(y1 - y2, slope1 * y2 - slope2 * y1)
        size = abs(step)
        # A small step proves nothing unless the slope was measured close by.
        settled = (size <= _SETTLED * x) & (last <= _NEAR * x)
        exact = (y == 0) | (high - low <= _ROUNDING * high + 1e-320)
        root = where((root != root) & (settled | exact), where(exact, x, x + step), root)
        if is_nil(unsolved := root != root):
            return root
        ahead = x + where(size < _LEAST_STEP * x, (2 * short - 1) * _LEAST_STEP * x, step)
        quick = (low < ahead) & (ahead < high) & (abs(ahead - x) < limit / 2)
        x2, y2, x1, y1, x, limit = x1, y1, x, y, where(quick, ahead, (low + high) / 2), last
        if isinstance(unsolved, ndarray) and 3 * np.count_nonzero(unsolved) < len(unsolved):
            return _fill(root, unsolved, _close_in, terms, [low, high, rising], [x2, y2, x1, y1], x, limit)


def _over(top: Lanes, bottom: Lanes) -> Lanes:
    """Plain numbers divided as arrays are, with no exception at zero."""
    return top / bottom if isinstance(bottom, ndarray) or bottom else top * inf


def _pick(amounts: Lanes, chosen: Lanes) -> Lanes:
    """The chosen scenarios of an amount, or of each in a list."""
    if not isinstance(chosen, ndarray) or chosen.all():
        return amounts
    index = np.flatnonzero(chosen)
    return [amount[index] for amount in amounts] if isinstance(amounts, list) else amounts[index]


def _fill(known: Lanes, chosen: Lanes, solve: Callable[..., Lanes], *amounts: Lanes) -> Lanes:
    """`known`, but with `solve(*amounts)` in the chosen scenarios, which alone bear the cost."""
    if is_nil(chosen):
        return known
    found = solve(*(_pick(amount, chosen) for amount in amounts))
    if not isinstance(chosen, ndarray):
        return found
    result = known.copy()
    result[chosen] = found
    return result
