import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import hydroledger
from ledger.assumptions.penstock import Penstock
from ledger.assumptions.powers import logarithm, power
from ledger.assumptions.turbines import HEADS, UnitRating, efficiency_curve

pytestmark = pytest.mark.filterwarnings("error")

FRANCIS = Path(__file__).parents[1] / "trials" / "plant" / "francis.toml"
PIPE = {"length_m": 500, "diameter_m": 1.4, "material": "Steel"}


def francis(**keys):
    settings = {f"energy.river.{name}": value for name, value in keys.items()}
    return hydroledger.appraise(FRANCIS, settings | {"timeline.operating_years": 1})


def mean_kw(**keys):
    return francis(**keys).table("river")["mean_kwh"]["value"] / 8760


def test_powers_agree_with_the_machines_own_and_with_themselves_in_a_batch():
    random = np.random.default_rng(0)
    bases, exponents = 10 ** random.uniform(-6, 7, 300), random.uniform(-1, 3, 300)
    assert power(bases, exponents) == approx(bases**exponents, rel=2e-14)
    assert power(bases, exponents).tolist() == list(map(power, bases.tolist(), exponents.tolist()))
    assert (power(1, 0.6), power(7.3, 0), power(0, 0.6), power(0, 0)) == (1, 1, 0, 1)
    assert logarithm(10) == approx(math.log(10), rel=1e-15)


@pytest.mark.parametrize(
    ("turbine", "head", "flow", "expected"),
    [
        ("francis", 105.6, 7.6, [0.4130, 0.7655, 0.9072, 0.9303, 0.8962]),
        ("kaplan", 10, 10, [0.4152, 0.8782, 0.9110, 0.9112, 0.9068]),
        ("propeller", 10, 10, [0.0261, 0.2717, 0.5067, 0.7264, 0.9112]),
        ("pelton", 300, 1.5, [0.7847, 0.8910, 0.8933, 0.8933, 0.8816]),
        ("turgo", 150, 1.5, [0.7547, 0.8610, 0.8633, 0.8633, 0.8516]),
        ("crossflow", 30, 1, [0.6097, 0.6989, 0.7300, 0.7600, 0.7900]),
    ],
)
def test_retscreens_curves(turbine, head, flow, expected):
    curve = efficiency_curve(turbine, UnitRating(head, flow, 3, 4.5))
    assert curve(np.array([0.2, 0.4, 0.6, 0.8, 1])) == approx(expected, abs=0.00005)


@pytest.mark.parametrize(
    ("turbine", "unit", "expected"),
    [  # From HydroGenerate 1.4.1, which miscodes Francis and crossflow.
        ("kaplan", (4, 35, 3, 5.5), [0.719792328, 0.859188449, 0.860078468, 0.856140923]),
        ("kaplan", (30, 2, 3, 2.8), [0.753450643, 0.899365087, 0.900296724, 0.896175055]),
        ("propeller", (18, 25, 3, 6.1), [0.153687031, 0.460151743, 0.84694559, 0.933441839]),
        ("pelton", (600, 0.5, 1, 4.5), [0.860445276, 0.89251339, 0.890056495, 0.871992757]),
        ("pelton", (180, 4, 6, 4.5), [0.877687734, 0.888693692, 0.888420261, 0.883864351]),
        ("turgo", (90, 0.8, 2, 4.5), [0.840999335, 0.867016644, 0.865406131, 0.851435031]),
    ],
)
def test_hydrogenerates_curves(turbine, unit, expected):
    curve = efficiency_curve(turbine, UnitRating(*unit))
    assert curve(np.array([0.3, 0.55, 0.9, 1])) == approx(expected, abs=1e-9)


@pytest.mark.parametrize("turbine", HEADS)
def test_efficiency_is_believable_for_any_size(turbine):
    heads, flows = np.geomspace(*HEADS[turbine], 9)[:, None, None], np.geomspace(0.001, 100, 9)[:, None]
    found = efficiency_curve(turbine, UnitRating(heads, flows, 3, 4.5))(np.linspace(0, 1, 21))
    assert found.min() == 0 and 0.78 < found.max() < 0.95


@pytest.mark.parametrize(
    ("keys", "kw"),
    [
        ({}, 6844.5),  # 9.81 × 7.6 × 105.6 × 89.62% × 97%
        ({"flow_scale": 0.5}, 3375.8),  # the head loss is a quarter
        ({"flow_scale": 0.5, "units": 2}, 3513.3),
        ({"flow_scale": 0.3, "minimum_flow": "40%"}, 0),
        ({"efficiency": {"50%": "80%", "100%": "90%"}}, 9.81 * 7.6 * 105.6 * 0.9 * 0.97),
        ({"efficiency": "90%", "generator_efficiency": False}, 9.81 * 7.6 * 105.6 * 0.9),
        ({"design_flow": 7600, "flow_unit": "l/s", "flow_scale": 1000}, 6844.5),
    ],
)
def test_power_on_a_steady_river(keys, kw):
    assert mean_kw(**keys) == approx(kw, abs=0.3)


def test_the_cut_off_is_a_share_of_one_unit():
    kw = 9.81 * 2.28 * (110 - 4.4 * 0.09) * 0.97
    assert mean_kw(flow_scale=0.3, minimum_flow="40%", units=2, efficiency=1) == approx(kw)


def test_the_fewest_units_that_pass_the_flow_are_not_always_best():
    # Two propellers at 55% load are so poor that one at full load, spilling the rest, makes more.
    keys = {"turbine": "propeller", "gross_head_m": 10, "units": 2}
    assert mean_kw(**keys, flow_scale=0.55) == mean_kw(**keys, flow_scale=0.5)
    # And two that each run at the curve's peak beat one that is full.
    keys = {"units": 2, "head_loss": 0, "efficiency": {"50%": "90%", "100%": "80%"}}
    assert mean_kw(**keys, flow_scale=0.5) == approx(9.81 * 3.8 * 110 * 0.9 * 0.97)


def test_capacity_is_worked_out_unless_it_is_given():
    assert francis().indicators["capacity_mw"] == approx(6.8445, abs=0.0001)
    assert francis(flow_scale=0.1).indicators["cost_per_kw"] == approx(15e6 / 6844.5, rel=1e-4)
    capped = hydroledger.appraise(FRANCIS, {"energy.capacity_mw": 5})
    assert capped.indicators["annual_energy"] == approx(5000 * 8760)
    assert "capacity_mismatch" in [each["code"] for each in capped.to_dict()["findings"]]


def test_a_penstock_loses_head_as_the_square_of_the_flow():
    friction = Penstock.model_validate(PIPE).loss_m(5)
    assert friction == approx(2.07086, abs=0.00001)
    speed = 5 / (math.pi * 0.49)
    assert Penstock.model_validate(PIPE | {"fittings": 2}).loss_m(5) == approx(friction + speed**2 / 9.81)
    keys = {"penstock": PIPE, "design_flow": 5, "efficiency": 1, "monthly_flows": [2.5] * 12}
    assert mean_kw(**keys) == approx(9.81 * 2.5 * (110 - 2.07086 / 4) * 0.97)


@pytest.mark.parametrize("tailwater", [[[10, 412], [110, 422]], {"10": 0, "110": 10}])
def test_floods_raise_the_tailwater_and_set_the_firm_power(tailwater):
    keys = {"tailwater": tailwater, "efficiency": 1, "generator_efficiency": 1}
    river = francis(**keys, monthly_flows=[8] * 9 + [60] * 3).table("river")
    assert river["1"]["value"] == approx(9.81 * 7.6 * 105.6 * 744)
    assert river["12"]["value"] == approx(9.81 * 7.6 * 100.6 * 744)
    assert river["firm_mw"]["value"] == approx(9.81 * 7.6 * 100.6 / 1000)


def test_each_month_has_its_own_environmental_flow():
    keys = {"net_head_m": 100, "efficiency": 1, "generator_efficiency": 1}
    river = francis(**keys, environmental_flow=[0, 1.6, 9, 5.6, *[0] * 8]).table("river")
    assert [river[month]["value"] for month in "123"] == approx([981 * 7.6 * 744, 981 * 6 * 672, 0])
    assert river["firm_mw"]["value"] == approx(0.981 * 2)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"gross_head_m": 8}, "Choose one that fits: kaplan, propeller, crossflow"),
        ({"turbine": "Kaplan"}, "Choose one that fits: francis, pelton, turgo, crossflow"),
        ({"turbine": False}, "efficiency: is missing"),
        ({"gross_head_m": False}, "gross_head_m: is missing"),
        ({"head_loss": "40%"}, "under a third of the head"),
        ({"penstock": PIPE | {"diameter_m": 0.6}}, "Widen the pipe"),
        ({"tailwater": [[1, 9], [5, 8]]}, "falls as the flow rises"),
        ({"tailwater": [[1, 0], [5, 800]]}, "takes all of the head"),
        ({"tailwater": [1, 2]}, "Write pairs"),
        ({"pondage_m3": 100}, "peak_hours: is missing"),
        ({"environmental_flow": [1] * 11}, "list of 12 flows"),
        ({"environmental_flow": [1] * 12, "flow_duration": {"5%": 9, "95%": 1}}, "has no months"),
    ],
)
def test_faults(keys, message):
    with pytest.raises(hydroledger.InputError, match=message):
        francis(**keys)


def test_cost_is_set_beside_its_regions_benchmark():
    def finding(**settings):
        findings = hydroledger.appraise(FRANCIS, settings).to_dict()["findings"]
        return next(each["text"] for each in findings if each["code"] == "cost_benchmark")

    assert "2,192 USD per kW" in finding() and "Africa 3,026" in finding()
    rupees = finding(project={"currency": "INR", "unit": "one"}, currencies={"USD": {"rate": 2}})
    assert "(1,096 USD)" in rupees and "India 1,624" in rupees and "Africa" not in rupees
