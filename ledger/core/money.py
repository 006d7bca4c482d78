"""Money is whole minor units of a currency, and this is the only place where a float becomes money."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import cast

import numpy as np

from ledger.core.amounts import Amount, ratio, total
from ledger.core.errors import InputError
from ledger.core.taped import Taped
from ledger.core.traced import Traced

LARGEST = 10**15
_LARGEST = float(LARGEST)  # a float is compared with a float in half the time
# The largest float below one half. Adding 0.5 itself would round 0.49999999999999994 up to 1.
HALF = 0.49999999999999994
_REFUSED: ContextVar[list[Amount] | None] = ContextVar("refused", default=None)

UNITS = {
    "one": 1,
    "thousand": 10**3,
    "wan": 10**4,
    "lakh": 10**5,
    "million": 10**6,
    "crore": 10**7,
    "yi": 10**8,
}

# ISO 4217 list one, where the minor unit is not two digits. Locale data differs from it for many currencies.
_DIGITS = {
    0: "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF",
    3: "BHD IQD JOD KWD LYD OMR TND",
    4: "CLF UYW",
}
_EXPONENTS = {code: digits for digits, codes in _DIGITS.items() for code in codes.split()}


@dataclass(frozen=True)
class Currency:
    code: str

    @cached_property
    def exponent(self) -> int:
        return _EXPONENTS.get(self.code, 2)

    @cached_property
    def minor_units(self) -> int:
        """How many minor units make one whole unit."""
        return int(10**self.exponent)

    def decimal(self, minor: int) -> Decimal:
        return Decimal(minor).scaleb(-self.exponent)


def money(value: Amount) -> Amount:
    """Round to whole minor units, halves away from zero. numpy would cast NaN and wrap silently."""
    if type(value) is int and -LARGEST <= value <= LARGEST:
        return value
    if type(value) is float or not isinstance(value, np.ndarray):
        if not -_LARGEST <= value <= _LARGEST:
            raise _out_of_range()
        return int(value + HALF) if value >= 0.0 else int(value - HALF)
    if type(value) is Taped:
        return cast(Amount, value.rounded(money))
    if type(value) is Traced:
        return value.as_money()
    if value.dtype.kind == "i":
        return value  # a sum of money that has been through here, and so is far short of wrapping
    lowest = value.item(value.argmin())  # NaN if any is, and quicker to find than by `min`
    if not (lowest >= -_LARGEST and value.item(value.argmax()) <= _LARGEST):
        if (refused := _REFUSED.get()) is None:
            raise _out_of_range()
        refused.append(~(np.abs(value) <= LARGEST))
        return money(np.where(refused[-1], 0.0, value))
    half = HALF if lowest >= 0 else np.copysign(HALF, value)
    return (value + half).astype(np.int64)


@contextmanager
def setting_aside() -> Iterator[list[Amount]]:
    """Within this, an amount out of range does not stop a batch. The list gets a mask of its scenarios."""
    refused: list[Amount] = []
    token = _REFUSED.set(refused)
    try:
        yield refused
    finally:
        _REFUSED.reset(token)


def split(amount: Amount, weights: Sequence[Amount]) -> list[Amount]:
    """Share money by weight. The parts add up exactly, and the last takes the remainder."""
    parts = []
    for index, weight in enumerate(weights[:-1]):
        parts.append(money(amount * ratio(weight, total(weights[index:]))))
        amount = amount - parts[-1]
    return [*parts, amount]


def _out_of_range() -> InputError:
    return InputError(
        "",
        "an amount is not finite, or is above 10^15 minor units",
        "Check project.unit, the amounts and the escalation rates",
    )
