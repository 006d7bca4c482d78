import math
from fractions import Fraction

import numpy as np
import pytest
import pyxirr
from hypothesis import given, settings
from hypothesis import strategies as st

from reports.indicators.irr import all_rates, irr

pytestmark = pytest.mark.filterwarnings("error")

# The cash flow row of AHEC-IITR standard 1.6, Table 6, in lakh.
AHEC_ROW = [
    *(-566.39, -849.58, 254.89, 475.74, 240.95, 236.76, 232.43, 227.95, 223.31, 218.49, 213.49, 208.31),
    *(160.44, 156.49, 152.31, 147.89, 143.21, 138.27, 133.05, 127.53, 122.63, 115.52, 109.00, 102.10),
    *(96.15, 67.28, 60.06, 52.48, 44.52, 36.16, 27.35, 18.07, 8.20, -3.84, -16.55, -30.00, -44.22),
]


def with_rates(*rates):
    """An investment whose NPV is zero at just these rates."""
    return (-np.poly([1 + rate for rate in rates])).tolist()


def exact_npv(flows, rate):
    return sum(Fraction(flow) / (1 + Fraction(rate)) ** period for period, flow in enumerate(flows))


def mixed_batch(count):
    """Projects from rich to hopeless, noise, sparse whole numbers and empty series: a row each."""
    random = np.random.default_rng(7)
    projects = np.array(AHEC_ROW) + random.normal(-60, 60, (count, 1)) + random.normal(0, 20, (count, 37))
    sparse = random.integers(-3, 4, (count, 37)) * (random.random((count, 37)) < 0.1)
    return random.permutation(np.concatenate([projects, random.normal(0, 1, (count, 37)), sparse]))


@pytest.mark.parametrize(
    ("flows", "percent", "every"),
    [
        ([-100, 50, 50, 50, 50, 50, -120], 27.44, [-14.96, 27.44]),
        ([-100, 230, -132], 20, [10, 20]),
        ([-100_000] + [599.55] * 360, 0.5, [0.5]),
    ],
)
def test_worked_examples(flows, percent, every):
    assert round(100 * irr(flows), 2) == percent
    assert [round(100 * rate, 2) for rate in all_rates(flows)] == every


def test_the_guideline_row_gives_its_printed_rate():
    assert round(100 * irr(AHEC_ROW), 2) == 15.76
    assert len(all_rates(AHEC_ROW)) == 2


@pytest.mark.parametrize(
    ("flows", "expected", "every"),
    [
        ([100, -110], 0.1, [0.1]),  # a borrowing: its cost
        ([100, -90], -0.1, [-0.1]),
        ([100, -230, 132], 0.1, [0.1, 0.2]),  # NPV rises through 20%
        ([100, -210, 108], -0.1, [-0.1, 0.2]),
        ([0, 0, -100, 110, 0, 0], 0.1, [0.1]),
        ([0] * 300 + [-1, 1000] + [0] * 59, 999, [999]),
        ([0] * 59 + [-1000, 1] + [0] * 300, -0.999, [-0.999]),
        ([-1, 1e-9], 1e-9 - 1, [1e-9 - 1]),
        ([-1, 1e15], 1e15 - 1, [1e15 - 1]),
        ([-1] + [0] * 359 + [2.0**45], 2**0.125 - 1, [2**0.125 - 1]),
        ([-100, 230, -130], 0.3, [0, 0.3]),
        ([-100, 190, -90], 0, [-0.1, 0]),
        ([100, -190, 90], -0.1, [-0.1, 0]),
        ([-100, 200, -100], 0, [0]),  # NPV only touches zero
        ([-100, 220, -121], 0.1, [0.1]),
        (with_rates(0.25, 0.5, 0.5), 0.25, [0.25, 0.5]),
        (with_rates(-0.5, 0, 0), -0.5, [-0.5, 0]),
        (with_rates(0.25, 0.25, 0.25), 0.25, [0.25]),
        (with_rates(-0.5, -0.25, 0.25, 1, 3), 3, [-0.5, -0.25, 0.25, 1, 3]),
    ],
)
def test_awkward_series(flows, expected, every):
    assert irr(flows) == pytest.approx(expected, rel=1e-12, abs=1e-13)
    assert all_rates(flows) == pytest.approx(every, rel=1e-12, abs=1e-13)
    assert irr([np.array([flow, -1]) for flow in flows])[0] == irr(flows)


@pytest.mark.parametrize("flows", [[-100, 100], [-0.3, 0.1, 0.2], [-360] + [1] * 360, [0, 5, 0, -5]])
def test_a_rate_of_zero_is_exact(flows):
    assert irr(flows) == 0
    assert all_rates(flows) == [0]


@pytest.mark.parametrize(
    "flows",
    [[], [0], [0, 0, 0], [5], [1, 2], [0, -1, -2, 0], [-100, 230, -133], [-1, math.nan], [-1, math.inf]],
)
def test_no_root_is_undefined(flows):
    assert math.isnan(irr(flows))
    assert all_rates(flows) == []
    assert np.isnan(irr([np.array([flow, flow]) for flow in flows])).all()


@pytest.mark.parametrize("rate", [-0.6, -1e-7, 0.1, 4])
@pytest.mark.parametrize("apart", [1e-2, 1e-4, 1e-5])
def test_close_roots_are_told_apart(rate, apart):
    flows = with_rates(rate, rate + apart)
    assert all_rates(flows) == pytest.approx([rate, rate + apart], abs=apart / 1000)
    assert irr(flows) == all_rates(flows)[1]


def test_361_flows_that_change_sign_every_period():
    assert all_rates([-1] + [2.1, -2.1] * 179 + [2.1, -1.1]) == pytest.approx([0, 0.1], abs=1e-12)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.lists(st.floats(100, 1e4), min_size=1, max_size=4),
    st.lists(st.floats(10, 1e4), min_size=3, max_size=60),
)
def test_ordinary_projects_agree_with_pyxirr(outlays, returns):
    flows = [-outlay for outlay in outlays] + returns
    assert irr(flows) == pytest.approx(pyxirr.irr(flows), abs=1e-8)


def test_any_series_agrees_with_numpy_roots():
    random = np.random.default_rng(3)
    for _ in range(300):
        flows = random.normal(0, 100, random.integers(2, 40)).tolist()
        rates = sorted(root.real - 1 for root in np.roots(flows) if root.imag == 0 and root.real > 0)
        assert all_rates(flows) == pytest.approx(rates, rel=1e-9, abs=1e-9)
        falling = [rate for rate in rates if exact_npv(flows, rate + 1e-7) < 0]
        assert irr(flows) == pytest.approx(max(falling or rates or [math.nan]), rel=1e-9, nan_ok=True)


def test_a_scenario_is_the_same_alone_and_in_any_batch():
    batch = mixed_batch(200)
    before = batch.copy()
    rates = irr(list(batch.T))
    assert min(np.isnan(rates).sum(), (rates < 0).sum(), (rates == 0).sum(), (rates > 0).sum()) > 0
    np.testing.assert_array_equal(rates, [irr(flows) for flows in batch.tolist()])
    np.testing.assert_array_equal(rates[::-7], irr(list(batch[::-7].T)))
    np.testing.assert_array_equal(rates[:1], irr(list(batch[:1].T)))
    np.testing.assert_array_equal(batch, before)


def test_plain_numbers_and_integer_arrays_mix():
    assert irr([-100, 0, np.array([121, 144, 0])]) == pytest.approx([0.1, 0.2, math.nan], nan_ok=True)
    assert type(irr([np.int64(-100), np.float64(110)])) is float
