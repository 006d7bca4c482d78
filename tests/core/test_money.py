from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledger.core.errors import InputError
from ledger.core.money import Currency, money, split

IN_RANGE = st.floats(-1e15, 1e15) | st.integers(-(10**6), 10**6).map(lambda half: half / 2)


@given(st.lists(IN_RANGE, min_size=1, max_size=8))
def test_halves_go_away_from_zero_alone_and_in_a_batch(values):
    expected = [int(Decimal(value).quantize(Decimal(1), ROUND_HALF_UP)) for value in values]
    assert [money(value) for value in values] == expected
    assert money(np.array(values)).tolist() == expected


def test_the_float_just_below_a_half_goes_down():
    assert money(0.49999999999999994) == money(np.array([0.49999999999999994]))[0] == 0


@pytest.mark.parametrize("value", [float("nan"), float("inf"), -float("inf"), 1.1e15, -1.1e15])
@pytest.mark.parametrize("as_batch", [False, True])
def test_what_numpy_would_cast_silently_is_refused(value, as_batch):
    with pytest.raises(InputError, match="10\\^15"):
        money(np.array([1.0, value]) if as_batch else value)


@given(st.integers(-(10**14), 10**14), st.lists(st.integers(0, 1000), min_size=1, max_size=9))
def test_a_split_loses_nothing(amount, weights):
    parts = split(amount, weights)
    assert sum(parts) == amount
    if any(weights):
        assert parts == pytest.approx(
            [amount * weight / sum(weights) for weight in weights], abs=len(weights)
        )


@pytest.mark.parametrize(
    ("code", "text"), [("INR", "12.34"), ("UGX", "1234"), ("KWD", "1.234"), ("PKR", "12.34")]
)
def test_minor_units_are_those_of_iso_4217(code, text):
    assert str(Currency(code).decimal(1234)) == text
