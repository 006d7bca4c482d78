from pathlib import Path

import pytest
from pytest import approx
from pyxirr import irr

import hydroledger
from reports.analysis.compare import compare
from tests.analysis.projects import LEVELLISED, alone, project


def scheme(cost, kwh, *more):
    return project(
        {"assets.plant.cost": cost, "energy.annual_kwh": kwh, "economic.discount_rate": "10%"}, *more
    )


def test_the_differential_irr_chooses_the_greatest_npv_and_not_the_greatest_irr():
    result = compare({"large": scheme(3000, 2450), "small": scheme(1000, 1200), "middle": scheme(2000, 2200)})
    steps = [(each.smaller, each.larger, each.investment, each.chosen) for each in result.differentials]
    assert steps == [("small", "middle", 1000, "middle"), ("middle", "large", 1000, "middle")]
    assert [each.irr for each in result.differentials] == approx([irr([-1000] + [x] * 5) for x in (300, 75)])
    assert [each.name for each in result.schemes] == ["middle", "small", "large"]
    assert (result.recommended, result.criteria["ahec_irr"], result.cautions) == ("middle", ["small"], [])
    assert result.criteria["cost_per_kw"] == ["small"]


def test_flows_are_lined_up_from_the_start_of_construction():
    slow = scheme(1500, 2000, {"timeline.construction_months": 12})
    (step,) = compare({"quick": scheme(1000, 1000), "slow": slow}).differentials
    flows = [1000, -1800, 300, 300, 300, 300, 600]
    assert step.enpv == approx(sum(flow / 1.1**year for year, flow in enumerate(flows)))
    assert step.chosen == "slow"


def test_one_rate_discounts_all_without_changing_a_levellised_price():
    own = scheme(1000, 1000, LEVELLISED, {"appraisal.discount_rate": "15%", "costs.om.amount": [0, 90]})
    result = compare({"a": scheme(1000, 1000), "b": own})
    (found,) = (each.indicators for each in result.schemes if each.name == "b")
    assert (found["discount_rate"], found["firr"]) == (0.08, alone(own)["firr"])
    assert found["fnpv"] > alone(own)["fnpv"]


@pytest.mark.parametrize(
    ("settings", "code"),
    [
        ({"timeline.operating_years": 9}, "lives"),
        ({"appraisal.discount_rate": "9%"}, "rates"),
        ({"economic.discount_rate": "9%"}, "social_rates"),
        ({"project.currency": "EUR"}, "currencies"),
        ({"timeline.start": "2035-01-01"}, "starts"),
        ({"economic": False}, "no_economic"),
        (LEVELLISED, "own_prices"),
    ],
)
def test_what_makes_schemes_incomparable_is_named(settings, code):
    result = compare({"a": scheme(1000, 1000), "b": scheme(1100, 1000, settings)})
    assert [(each.code, each.schemes) for each in result.cautions] == [(code, ["b"])]
    assert (result.recommended is None) == (code == "currencies")


def test_no_scheme_is_recommended_if_none_is_sound():
    assert compare({"a": scheme(2000, 1000), "b": scheme(3000, 1000)}).recommended is None


def test_the_fiscal_year_does_not_choose_the_scheme():
    files = [Path(__file__).with_name("inputs") / f"scheme-{name}.toml" for name in ("dear", "cheap")]
    result = hydroledger.compare(files)
    assert result["recommended"] == "scheme-cheap"
    # All that differs is 400,000 spent by the end of the first year, which earns nothing.
    (step,) = result["differentials"]
    assert (step["enpv"], step["irr"]) == (approx(-400_000 / 1.06), None)


@pytest.mark.parametrize("settings", [{"timeline.construction_months": 7}, {"timeline.start": "2030-06-01"}])
def test_the_differential_irr_is_the_rate_at_which_two_schemes_are_worth_the_same(settings):
    schemes = {"small": scheme(1000, 1000), "large": scheme(2000, 2200, settings)}
    (step,) = compare(schemes).differentials
    small, large = compare(schemes, social_rate=step.irr).schemes
    assert small.enpv == approx(large.enpv, abs=0.01)


def test_a_scheme_that_starts_later_is_worth_less_today():
    result = compare(
        {"later": scheme(990, 1000, {"timeline.start": "2032-01-01"}), "now": scheme(1000, 1000)}
    )
    now, later = result.schemes
    assert (result.recommended, later.enpv) == ("now", approx((now.enpv + 10) / 1.21))
