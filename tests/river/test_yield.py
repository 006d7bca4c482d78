"""With 100 m of head and no losses, 1 m³/s gives 981 kW."""

import tracemalloc
from dataclasses import asdict
from datetime import date

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx

from ledger.assumptions.river import River
from ledger.river.energy_yield import river_yield

pytestmark = pytest.mark.filterwarnings("error")

HOURS = [744, 672, 744, 720, 744, 720, 744, 744, 720, 744, 720, 744]
YEAR = 981 * 8760  # kWh from a steady 1 m³/s
AMPLE = 1000  # MW
CURVE = {"25%": "60%", "75%": "90%", "100%": "85%"}


def river(**keys):
    return River.model_validate({"net_head_m": 100, "design_flow": 10, "efficiency": "100%", **keys})


def recorded(flows, start="2001-01-01", step="month", unit=None, **keys):
    text = " ".join("-" if flow is None else str(flow) for flow in flows)
    record = {
        "start": start,
        "step": step,
        "flows": text,
        "unit": unit,
        "sha256": "0",
        "source": {"file": "f"},
    }
    return river(file="f", record=record, **keys)


def steady_years(*flows):
    return [flow for flow in flows for _ in range(12)]


@pytest.mark.parametrize(
    ("flow", "keys", "kw"),
    [
        (4, {}, 3924),
        (4, {"efficiency": "85%", "net_head_m": 50}, 1667.7),
        (25, {}, 9810),
        (4, {"flow_scale": 0.5, "environmental_flow": 1}, 981),
        (12, {"environmental_flow": 1}, 9810),  # the release comes out of the spill
        (0.5, {"environmental_flow": 1}, 0),
        (4, {"environmental_share": "25%"}, 2943),
        (4, {"environmental_share": "25%", "environmental_flow": 2}, 1962),
        (3.9, {"minimum_flow": "30%", "environmental_flow": 1}, 0),
        (0.3, {"minimum_flow": "10%", "design_flow": 3}, 294.3),
        (5, {"efficiency": CURVE}, 4905 * 0.75),
        (1, {"efficiency": CURVE}, 981 * 0.6),
        (30, {"efficiency": CURVE}, 9810 * 0.85),
        (4000, {"flow_unit": "L/s", "design_flow": 2000}, 1962),
        (1, {"flow_unit": "cusecs"}, 981 * 0.3048**3),
    ],
)
def test_power_from_a_steady_flow(flow, keys, kw):
    found = river_yield(river(monthly_flows=[flow] * 12, **keys), AMPLE)
    assert found.monthly_kwh == approx([kw * hours for hours in HOURS])
    assert (found.mean_kwh, found.firm_mw) == approx((kw * 8760, kw / 1000))
    assert (found.p50_kwh, found.p90_kwh, found.yearly_kwh, found.missing) == (None, None, (), 0)


def test_capacity_caps_each_day_and_not_the_mean():
    found = river_yield(recorded([9, 1] * 15 + [1] * 335, step="day"), 2)
    assert found.monthly_kwh[0] == approx(24 * (15 * 2000 + 16 * 981))


@pytest.mark.parametrize(("share", "flow"), [("90%", 2), ("95%", 1), ("100%", 1), ("50%", 7), ("0%", 10)])
def test_firm_power_of_twelve_months(share, flow):
    found = river_yield(river(monthly_flows=list(range(1, 13)), firm_dependability=share), AMPLE)
    assert found.firm_mw == approx(0.981 * flow)


def test_a_duration_curve():
    # Full for the half of the time that the flow is above 10, then falling evenly to nothing.
    found = river_yield(river(flow_duration={"100%": 0, "0%": 20}), AMPLE)
    assert (found.mean_kwh, found.firm_mw) == approx((7.5 * YEAR, 1.962))
    assert found.monthly_kwh == approx([7.5 * 981 * hours for hours in HOURS])


def test_a_short_curve_is_extended_on_the_safe_side():
    found = river_yield(river(flow_duration={"20%": 8, "80%": 4}), AMPLE)
    assert (found.mean_kwh, found.firm_mw) == approx(((0.2 * 8 + 0.6 * 6 + 0.2 * 2) * YEAR, 1.962))


def test_p_values_of_a_long_record():
    # Of ten years, those exceeded in 50%, 75% and 90% rank 5.5, 2.75 and 1.1 from the driest.
    flows = (3, 10, 1, 7, 5, 2, 9, 4, 8, 6)
    found = river_yield(recorded(steady_years(*flows), basis="P90", yearly_variation="5%"), AMPLE)
    assert (found.p50_kwh, found.p75_kwh, found.p90_kwh) == approx((5.5 * YEAR, 2.75 * YEAR, 1.1 * YEAR))
    assert found.yearly_kwh == approx([flow * YEAR for flow in flows])
    assert found.monthly_kwh == approx([1.1 * 981 * hours for hours in HOURS])
    assert found.mean_kwh == approx(5.5 * YEAR)


def test_a_median_year_above_the_mean_stays_within_capacity():
    flows = ([10] + [5] * 11) * 9 + [10] + [0] * 11
    found = river_yield(recorded(flows, start="2001-07-01", basis="p50"), 9)
    assert found.p50_kwh > found.mean_kwh
    assert found.monthly_kwh[5:8] == approx([4905 * 720, 9000 * 744, 4905 * 744])


def test_a_short_record_has_p_values_only_from_a_stated_variation():
    flows = steady_years(*[2] * 9)
    assert river_yield(recorded(flows), AMPLE).p90_kwh is None
    found = river_yield(recorded(flows, yearly_variation="10%", basis="p75"), AMPLE)
    assert [found.p50_kwh, found.p75_kwh, found.p90_kwh] == approx(
        [2 * YEAR, 1.865102 * YEAR, 1.74369 * YEAR]
    )
    assert sum(found.monthly_kwh) == approx(found.p75_kwh)


@pytest.mark.parametrize(("days", "years"), [(6, 2), (7, 1)])
def test_gaps_are_reported_and_are_not_zero(days, years):
    found = river_yield(recorded([2] * 365 + [None] * days + [2] * (364 - days) + [None], step="day"), AMPLE)
    assert (found.mean_kwh, found.firm_mw) == approx((2 * YEAR, 1.962))
    assert found.yearly_kwh == approx([2 * YEAR] * years)
    assert found.missing == days + 1
    assert found.gaps == ((date(2002, 1, 1), date(2002, 1, days)), (date(2002, 12, 31), date(2002, 12, 31)))


def test_a_gap_in_the_dry_season_does_not_raise_firm_power():
    year = [1, 1] + [5] * 10
    found = river_yield(recorded([*year, None, None, *year[2:]], start="1960-01-01"), AMPLE)
    assert found.firm_mw == approx(0.981)
    assert (found.missing, found.gaps) == (2, ((date(1961, 1, 1), date(1961, 2, 28)),))


def test_a_leap_year_has_8760_hours():
    assert river_yield(recorded([1] * 366, "2004-01-01", "day"), AMPLE).yearly_kwh == approx([YEAR])


def test_water_years():
    found = river_yield(recorded(steady_years(1, 3), water_year_starts="July"), AMPLE)
    assert found.yearly_kwh == approx([981 * 24 * (184 + 3 * 181)])


def test_a_record_is_converted_from_its_own_unit():
    assert river_yield(recorded([2000] * 12, unit="l/s", design_flow=1.5), AMPLE).firm_mw == approx(1.4715)
    with pytest.raises(ValidationError, match='flow_unit = "cfs"'):
        recorded([200] * 12, unit="cfs", design_flow=150)


def daily_river(**keys):
    flows = np.random.default_rng(1).lognormal(1.5, 1, 11 * 365).round(2).tolist()
    return recorded(flows, step="day", environmental_share="10%", minimum_flow="20%", basis="p75", **keys)


@pytest.mark.parametrize(
    "make",
    [
        daily_river,
        lambda: daily_river(efficiency=CURVE),
        lambda: river(monthly_flows=list(range(12)), yearly_variation="15%", basis="p90"),
        lambda: river(flow_duration={"5%": 30, "95%": 1}),
    ],
)
def test_a_scenario_equals_its_lone_run(make):
    base, random = make(), np.random.default_rng(2)
    names = ["net_head_m", "design_flow", "flow_scale", "minimum_flow", "firm_dependability"]
    names += ["efficiency"] * isinstance(base.efficiency, float)
    varied = {name: getattr(base, name) * random.uniform(0.7, 1, 40) for name in names}
    capacity = random.uniform(3, 9, 40)
    batch = asdict(river_yield(base.model_copy(update=varied), capacity))
    for at in range(0, 40, 3):
        alone = base.model_copy(update={name: float(values[at]) for name, values in varied.items()})
        for name, value in asdict(river_yield(alone, float(capacity[at]))).items():
            figure = np.array(batch[name])
            assert np.array_equal(figure[..., at] if figure.dtype == float and figure.size else figure, value)


def test_a_batch_never_holds_every_day_of_every_scenario():
    base, scenarios = daily_river(), 1000
    tracemalloc.start()
    river_yield(base, np.linspace(1, 9, scenarios))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < scenarios * 11 * 365 * 8 / 4


@pytest.mark.parametrize(
    "section",
    [
        river(monthly_flows=list(range(12)), efficiency=CURVE, yearly_variation=0.123),
        river(flow_duration={"2.5%": 30, "0.95": 1}, flow_unit="cfs"),
        recorded([1.5] * 12 + [None], water_year_starts=6),
    ],
)
def test_a_stored_river_reads_back_equal(section):
    assert River.model_validate(section.model_dump(mode="json", exclude_none=True)) == section


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "Give one of: file, monthly_flows, flow_duration"),
        ({"file": "flows.csv"}, "has not been read"),
        ({"monthly_flows": [1] * 11}, "list of 12 flows"),
        ({"monthly_flows": [1] * 12, "basis": "p90"}, "p90 needs 10 complete years of flows, not 0"),
        ({"monthly_flows": [1] * 12, "environmental_flow": "10%"}, 'environmental_share = "10%"'),
        ({"monthly_flows": [1] * 12, "efficiency": 85}, 'did you mean "85%"'),
        ({"flow_duration": {"10%": 1, "90%": 5}}, "rises to 5 at 90%"),
        ({"flow_duration": {"10%": 5}}, "at least two points"),
        ({"flow_duration": {"10%": 5, "0.1": 4}}, "gives 10% twice"),
    ],
)
def test_faults(keys, message):
    with pytest.raises(ValidationError, match=message):
        river(**keys)


@pytest.mark.parametrize("flows", [[1] * 11, [1] * 11 + ["x"], [1] * 11 + [-2], [1] * 11 + ["inf"], []])
def test_a_damaged_record_is_refused(flows):
    with pytest.raises(ValidationError, match="Delete the record"):
        recorded(flows)


def test_a_record_is_not_passed_off_as_another_file():
    with pytest.raises(ValidationError, match="has changed since the flows were read"):
        River.model_validate(recorded([1] * 12).model_dump(mode="json") | {"file": "other.csv"})
