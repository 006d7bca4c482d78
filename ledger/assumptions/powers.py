"""Powers and logarithms that are the same on every processor, alone or in a batch.

`**` and `log` come from the machine's own library, and differ in their last digit. These use only
arithmetic that IEEE 754 fixes, so that a recorded plan can be re-performed anywhere.
"""

import math
from typing import Any

import numpy as np

from ledger.core.amounts import Amount, greater

_LN_2 = 0.6931471805599453
_ROOT_HALF = 0.7071067811865476
_TINY = 1e-300
# Enough terms of each series for sixteen digits over the range to which its argument is reduced.
_ATANH = [2 / odd for odd in range(19, 0, -2)]
_EXP = [1 / math.factorial(order) for order in range(12, -1, -1)]


def logarithm(value: Amount) -> Amount:
    """The natural logarithm of a number above zero."""
    near_one: Any
    twos: Any
    if isinstance(value, np.ndarray):
        _, twos = np.frexp(value * _ROOT_HALF)
        near_one = np.ldexp(value, -twos)
    else:
        _, twos = math.frexp(float(value) * _ROOT_HALF)
        near_one = math.ldexp(value, -twos)
    tangent = (near_one - 1) / (near_one + 1)
    found: Amount = tangent * _series(_ATANH, tangent * tangent) + twos * _LN_2
    return found


def power(base: Amount, exponent: Amount) -> Amount:
    """Of a base that is not negative."""
    base, exponent = (each if isinstance(each, np.ndarray) else float(each) for each in (base, exponent))
    growth = exponent * logarithm(greater(base, _TINY))
    found: Amount
    if isinstance(growth, np.ndarray):
        twos = np.rint(growth / _LN_2)
        found = np.ldexp(_series(_EXP, growth - twos * _LN_2), twos.astype(np.int32))
    else:
        whole = round(growth / _LN_2)
        found = math.ldexp(_series(_EXP, growth - whole * _LN_2), whole)
    return found * ((base > 0) | (exponent == 0))


def _series(coefficients: list[float], value: Any) -> Any:
    result = value * coefficients[0]
    for coefficient in coefficients[1:-1]:
        result += coefficient  # in place, which halves the time on long flow records
        result *= value
    return result + coefficients[-1]
