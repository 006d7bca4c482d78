"""3 m³/s into a plant for 10, with a peak of four hours. Each m³/s gives 833.85 kW."""

import random
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import hydroledger
from ledger.assumptions.river import River
from ledger.river.dispatch import Powerhouse
from ledger.river.energy_yield import river_yield
from ledger.river.water_use import water_use
from tests.projects import years

pytestmark = pytest.mark.filterwarnings("error")

POND = Path(__file__).parents[1] / "trials" / "plant" / "pond.toml"
KW = 833.85


def pond(settings=None, **keys):
    river = {f"energy.river.{name}": value for name, value in keys.items()}
    found = hydroledger.appraise(POND, {"timeline.operating_years": 2, **river, **(settings or {})})
    assert all(found.checks.values())
    return found


def revenue(found):
    return years(found, "profit_loss", "energy_revenue")[0]


@pytest.mark.parametrize(
    ("keys", "peak", "off_peak"),
    [
        ({}, 6.5, 2.3),  # the pond limits it
        ({"pondage_m3": 0}, 3, 3),
        ({"pondage_m3": 1e6}, 10, 1.6),  # the turbines
        ({"flow_scale": 0.2}, 3.6, 0),  # the day's water
        ({"minimum_flow": "40%"}, 6.5, 2.3),  # in bursts
        ({"minimum_flow": "40%", "pondage_m3": 0}, 0, 0),
        ({"minimum_flow": "40%", "pondage_m3": 1}, 0, 0),  # a bucket is no pond
        ({"flow_unit": "l/s", "flow_scale": 1000, "design_flow": 10_000}, 6.5, 2.3),
    ],
)
def test_the_pond_moves_water_into_the_peak(keys, peak, off_peak):
    found = pond(**keys)
    assert revenue(found) == approx(KW * 365 * (4 * peak * 0.10 + 20 * off_peak * 0.05), abs=0.02)
    assert found.table("river")["firm_peak_mw"]["value"] == approx(KW * peak / 1000)
    assert found.table("river")["firm_mw"]["value"] == approx(KW * (4 * peak + 20 * off_peak) / 24_000)


def test_no_water_is_saved_for_a_peak_that_is_already_at_capacity():
    found = pond({"energy.capacity_mw": 5 * KW / 1000})
    assert revenue(found) == approx(KW * 365 * (4 * 5 * 0.10 + 20 * 2.6 * 0.05), abs=0.1)


def test_a_capacity_charge_is_paid_on_firm_peak_power():
    assert revenue(pond({"sales.peak.capacity_charge": 10})) - revenue(pond()) == approx(KW * 6.5 * 10)


@pytest.mark.parametrize("step", ["year", "month"])
def test_peak_sales_follow_their_months_in_a_year_that_is_cut(step):
    dates = {"start": "2027-10-01", "year_starts": 1, "step": step, "operating_years": 2}
    settings = {"timeline": dates, "sales.peak.months": [10, 11], "sales.rest.price": 0}
    found = pond(settings, monthly_flows=[3] * 10 + [20, 20])
    assert revenue(found) == approx(KW * 4 * 0.10 * (31 * 6.5 + 30 * 10), abs=0.02)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"energy.river.pondage_m3": 0, "energy.river.peak_hours": False}, "sales.peak.time: needs a peak"),
        ({"sales.rest.time": False}, "take 200% of energy"),
    ],
)
def test_faults(settings, message):
    with pytest.raises(hydroledger.InputError, match=message):
        pond(settings)


def test_a_pond_that_no_sale_rewards_is_a_finding():
    found = pond({"sales.peak.hours": 4, "sales.rest.hours": 20})
    assert {"pond_earns_nothing", "hours_with_pond"} <= {x["code"] for x in found.to_dict()["findings"]}


def random_river(seed, **keys):
    draw = random.Random(seed)
    flows = np.random.default_rng(seed).lognormal(1.5, 1, 12 * 12).round(1)
    record = {"start": "2001-01-01", "step": "month", "sha256": "0", "source": {"file": "f"}}
    return River.model_validate(
        {
            "file": "f",
            "record": record | {"flows": " ".join(map(str, flows))},
            "basis": draw.choice(["mean", "p90"]),
            "gross_head_m": 60,
            "design_flow": draw.uniform(2, 12),
            "turbine": draw.choice(["francis", "kaplan", "propeller", "pelton", "turgo", "crossflow"]),
            "units": draw.randint(1, 4),
            "minimum_flow": draw.choice([0, 0.2, 0.6]),
            "environmental_flow": draw.choice([0, 0.5, [draw.uniform(0, 2) for _ in range(12)]]),
            "environmental_share": draw.choice([0, 0.1]),
            "pondage_m3": draw.choice([500, 20_000, 1e6]),
            "peak_hours": draw.uniform(1, 12),
            **draw.choice(
                [{"head_loss": 0.06}, {"penstock": {"length_m": 200, "diameter_m": 2, "material": "pvc"}}]
            ),
            **draw.choice([{}, {"tailwater": [[2, 0], [60, 3]]}]),
            **keys,
        }
    )


@pytest.mark.parametrize("seed", range(30))
def test_water_and_energy_are_conserved(seed):
    river, flows = random_river(seed), np.linspace(0, 30, 240)[None, :]
    plant, hours = Powerhouse(river, [None, 1.5][seed % 2]), river.peak_hours
    day = plant.day(flows, np.arange(240) % 12)
    assert (day.turbined >= 0).all() and (day.released + day.turbined <= flows + 1e-9).all()
    assert (day.kw <= 9.81 * 60 * day.turbined * 0.95).all() and (day.peak_kw <= plant.capacity_kw).all()
    usable = np.minimum(flows, river.design_flow)
    peak, off_peak = plant.shared_out(usable, hours)
    assert peak * hours + off_peak * (24 - hours) == approx(24 * usable)
    assert (peak <= river.design_flow + 1e-9).all() and (off_peak <= usable).all()
    assert ((peak - usable) * hours * 3600 <= river.pondage_m3 + 1e-6).all()


@pytest.mark.parametrize("seed", range(10))
def test_an_empty_pond_is_no_pond_and_a_full_one_wastes_nothing(seed):
    empty, none = (river_yield(random_river(seed, pondage_m3=0, peak_hours=x)) for x in (6, None))
    assert (empty.monthly_kwh, empty.firm_peak_mw) == (none.monthly_kwh, none.firm_mw)
    assert empty.monthly_peak_kwh == approx([kwh / 4 for kwh in none.monthly_kwh])
    river = random_river(
        seed, pondage_m3=1e7, efficiency=0.8, minimum_flow=0.3, design_flow=200, penstock=None
    )
    assert water_use(river, None).spilled == approx(0, abs=1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_a_scenario_equals_its_lone_run(seed):
    base, draw = random_river(seed), np.random.default_rng(seed)
    names = ["gross_head_m", "design_flow", "flow_scale", "pondage_m3", "peak_hours", "turbine_coefficient"]
    varied = {name: getattr(base, name) * draw.uniform(0.7, 1, 3) for name in names[seed % 4 :: 2]}
    capacity = [None, 2.0][seed // 4]
    batch = asdict(river_yield(base.model_copy(update=varied), capacity))
    for at in range(3):
        alone = base.model_copy(update={name: float(values[at]) for name, values in varied.items()})
        for name, value in asdict(river_yield(alone, capacity)).items():
            figure = np.array(batch[name])
            assert np.array_equal(figure[..., at] if figure.dtype == float and figure.size else figure, value)
    assert River.model_validate(base.model_dump(mode="json", exclude_none=True)) == base
