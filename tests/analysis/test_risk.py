import os
from itertools import count
from statistics import NormalDist
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from ledger.assumptions.loading import build_project
from ledger.core.errors import InputError
from ledger.river.energy_yield import river_yield
from reports.analysis import workers
from reports.analysis.distributions import normal_quantile
from reports.analysis.risk import draw_project, risk
from reports.analysis.sampling import Sample
from reports.table import defined
from tests.analysis.projects import ANNUITY, LEVELLISED, LOAN, alone, project
from tests.projects import SMALL


def normal(varies, sd="10%", **more):
    return {"varies": varies, "distribution": "normal", "sd": sd, **more}


def uniform(varies, low, high, **more):
    return {"varies": varies, "distribution": "uniform", "low": low, "high": high, **more}


def drawn(risks, draws=20_000):
    sample = Sample(project(LOAN, {"risk": risks}), draws, 1)
    return [sample.of_risk(name, np.arange(draws)) for name in risks]


MIXED = {
    "timeline.construction_months": 6,
    "risk.cost": normal("investment", correlation={"delay": 0.6}),
    "risk.delay": uniform("construction-period", "0%", "30%"),
    "risk.mean": normal("energy", "5%"),
    "risk.year": normal("energy", "60%", each_year=True),
    "risk.rate": uniform("loans.term.rate", "-20%", "20%", each_year=True),
}


def test_the_normal_quantile_agrees_with_the_standard_library():
    shares = np.concatenate([np.linspace(1e-4, 1 - 1e-4, 999), [1e-12, 1 - 1e-12]])
    assert normal_quantile(shares) == approx([NormalDist().inv_cdf(share) for share in shares], rel=2e-9)


@pytest.mark.parametrize(
    ("shape", "mean", "sd"),
    [
        ({"distribution": "normal", "sd": "10%"}, 1, 0.1),
        ({"distribution": "lognormal", "sd": "40%"}, 1, 0.4),
        ({"distribution": "uniform", "low": "-10%", "high": "50%"}, 1.2, 0.6 / 12**0.5),
        ({"distribution": "triangular", "low": "0%", "mode": "30%", "high": "30%"}, 1.2, 0.3 / 18**0.5),
        ({"distribution": "triangular", "low": "-10%", "high": "40%"}, 1.1, (0.21 / 18) ** 0.5),
        ({"distribution": "triangular", "low": "0%", "high": "0%"}, 1, 0),
    ],
)
def test_each_distribution_has_its_mean_and_deviation(shape, mean, sd):
    (scales,) = drawn({"cost": {"varies": "investment", **shape}})
    assert (scales.mean(), scales.std()) == approx((mean, sd), rel=2e-3)


def test_every_year_is_a_latin_hypercube_and_years_are_independent():
    (years,) = drawn({"water": uniform("energy", "0%", "100%", each_year=True)}, 6000)
    assert (np.sort(((years - 1) * 6000).astype(int)) == np.arange(6000)).all()
    assert np.corrcoef(years) == approx(np.eye(5), abs=0.05)


@pytest.mark.parametrize(("each_year", "wanted"), [(False, 0.7), (True, -0.5), (False, 1)])
def test_correlated_risks_have_the_rank_correlation_asked_for(each_year, wanted):
    first = normal("energy", each_year=each_year, correlation={"b": wanted})
    pair = drawn({"a": first, "b": uniform("benefit", "0%", "10%", each_year=each_year)})
    ranks = [scales.ravel().argsort().argsort() for scales in pair]
    assert np.corrcoef(ranks)[0, 1] == approx(wanted, abs=0.012)


def test_percentiles_chances_and_drivers_are_those_worked_on_paper():
    risks = {"idle": normal("loans.term.rate", "1%"), "cost": uniform("investment", "0%", "100%")}
    result = risk(project(LOAN, {"risk": risks}), 4000, dscr=[1.2])
    npv = result.indicators["fnpv"]
    assert npv.percentiles[10] == approx(300 * ANNUITY - 1900, abs=0.5)
    assert npv.percentiles[90] == approx(300 * ANNUITY - 1100, abs=0.5)
    assert npv.mean == approx(300 * ANNUITY - 1500, abs=0.05)
    # Year 1's debt service is 21% of the cost, against an income of 300.
    shares = {(each.event, each.limit): each.share for each in result.chances}
    assert shares == approx(
        {
            ("below_benchmark", 0.08): 2 - 0.3 * ANNUITY,
            ("dscr_below", 1.0): 2 - 300 / 210,
            ("dscr_below", 1.2): 2 - 250 / 210,
            ("out_of_cash", None): 2 - 300 / 210,
        },
        abs=0.003,
    )
    assert [(each.risk, round(each.correlations["firr"], 1)) for each in result.drivers] == [
        ("cost", -1),
        ("idle", 0),
    ]


def test_draws_without_an_irr_are_counted_and_still_miss_the_benchmark():
    base = project({"costs.om.amount": 200, "risk.om": uniform("operating-cost", "0%", "100%")})
    result = risk(base, 1000)
    assert result.indicators["firr"].undefined == approx(500, abs=1)
    assert (result.indicators["fnpv"].undefined, result.chances[0].share) == (0, 1)


def test_the_result_depends_on_the_seed_but_not_on_chunks_or_workers():
    base = project(LOAN, MIXED)
    first = risk(base, 200, 7)
    for other in (risk(base, 200, 7, chunk=47), risk(base, 200, 7, chunk=64, workers=2)):
        assert other == first
        assert np.array_equal(
            other.indicators["firr"].values, first.indicators["firr"].values, equal_nan=True
        )
    assert risk(base, 200, 8).indicators != first.indicators


def test_a_long_run_uses_every_core(monkeypatch):
    monkeypatch.setattr(workers, "time", SimpleNamespace(process_time=count().__next__))
    monkeypatch.setattr(workers, "cores", lambda: 2)
    processes = list(workers.results(os.getpid, iter([()] * 10), 10, None))
    assert (len(processes), len(set(processes))) == (10, 2)


def test_a_short_run_starts_no_worker(monkeypatch):
    monkeypatch.setattr(workers, "_shared", None)
    done = []
    risk(project({"risk.cost": normal("investment")}), 30, chunk=10, workers=None, progress=done.append)
    assert done == [10, 20, 30]


@pytest.mark.parametrize("floating", [False, True])
def test_any_draw_is_an_ordinary_project_with_the_same_figures(floating):
    base = project(LOAN, LEVELLISED, MIXED)
    result = risk(base, 60, 3, floating=floating)
    assert result.clipped["energy"] > 0
    for number in (1, 31, result.indicators["firr"].lowest_draw):
        figures = alone(draw_project(base, number, 60, 3, floating=floating))
        assert [figures[key] for key in result.indicators] == [
            defined(each.values[number - 1]) for each in result.indicators.values()
        ]


def test_years_are_resampled_from_the_flow_record(tmp_path):
    rows = [
        f"{2000 + year}-{month:02}-01,{flow}" for year, flow in enumerate((1, 2, 3)) for month in range(1, 13)
    ]
    (tmp_path / "flows.csv").write_text("\n".join(["date,flow", *rows]))
    river = {"file": "flows.csv", "net_head_m": 10, "design_flow": 3, "efficiency": "80%"}
    settings = {"energy.river": river, "energy.capacity_mw": 1, "risk.water.varies": "energy"}
    base = build_project(SMALL, settings | {"risk.water.distribution": "record"}, tmp_path)
    (years,) = Sample(base, 30, 1).scales(np.arange(30))[0].values()
    kwh = years * river_yield(base.energy.river, 1).mean_kwh
    assert np.sort(kwh) == approx(np.tile(np.repeat([1, 2, 3], 10) * 9.81 * 10 * 0.8 * 8760, (5, 1)))


def test_risks_that_are_only_impossible_together_are_reported():
    loans = {"loans": {name: {"share": "40%", "rate": "5%", "years": 4} for name in "ab"}}
    risks = {name: uniform(f"loans.{name}.share", "0%", "40%") for name in "ab"}
    assert "of project cost" in risk(project(loans, {"risk": risks}), 20).clash


@pytest.mark.parametrize(
    ("risks", "message"),
    [
        ({}, r"names no uncertain input. Add one, such as \[risk.cost\]"),
        ({"a": normal("invesment")}, 'risk.a.varies: .* Did you mean "investment"'),
        ({"a": normal("project.name")}, "is not a number"),
        ({"a": normal("investment", each_year=True)}, "risk.a.each_year: investment has one value"),
        ({"a": {"varies": "energy", "distribution": "record"}}, "needs a flow record"),
        ({"a": {"varies": "benefit", "distribution": "record"}}, "cannot be drawn from the flow record"),
        (
            {"a": normal("energy", each_year=True, correlation={"b": 0.5}), "b": normal("benefit")},
            "drawn once",
        ),
        (
            {"a": normal("energy", correlation={"b": 0.5}), "b": normal("benefit", correlation={"a": 0.4})},
            "differs",
        ),
        (
            {
                "a": normal("energy", correlation={"b": 0.9, "c": 0.9}),
                "b": normal("benefit"),
                "c": normal("investment"),
            },
            "cannot all hold",
        ),
    ],
)
def test_risks_that_cannot_be_drawn_are_refused(risks, message):
    with pytest.raises(InputError, match=message):
        risk(project({"risk": risks}), 10)


def test_design_energy_can_be_drawn_each_year():
    by_path, by_factor = (
        risk(project({"risk.water": normal(varies, each_year=True)}), 20).indicators["fnpv"]
        for varies in ("energy.annual_kwh", "energy")
    )
    assert by_path == by_factor
    assert by_path.sd > 0


def test_a_loan_repaid_from_cash_is_not_tested_against_a_dscr_of_one():
    plant = project(LOAN, {"loans.term.repayment": "from-cash", "risk.water": normal("energy")})
    assert [chance.event for chance in risk(plant, 20).chances] == ["below_benchmark", "out_of_cash"]


def test_a_distribution_may_have_a_mean():
    overrun = {"varies": "investment", "distribution": "lognormal", "mean": "24%", "sd": "42%"}
    skewed, level = drawn({"dams": overrun, "price": normal("benefit", mean="-5%")})
    assert (skewed.mean(), skewed.std(), level.mean()) == approx((1.24, 0.42, 0.95), abs=2e-3)
    # The median is 1.24 ÷ √(1 + (0.42 ÷ 1.24)²), and the logarithm's deviation is 0.3296.
    assert np.percentile(skewed, [50, 90]) == approx([1.1745, 1.792], abs=2e-3)
    with pytest.raises(InputError, match=r"mean.*does not apply to uniform"):
        drawn({"a": uniform("investment", "0%", "9%", mean="5%")})


def test_a_run_of_years_keeps_the_records_order_and_its_mean(tmp_path):
    flows = (2, 4, 1, 3)
    rows = [f"{2000 + year}-{month:02}-01,{flows[year]}" for year in range(4) for month in range(1, 13)]
    (tmp_path / "flows.csv").write_text("\n".join(["date,flow", *rows]))
    river = {"file": "flows.csv", "net_head_m": 10, "design_flow": 4, "efficiency": "80%"}
    water = {"varies": "energy", "distribution": "record", "run_years": 3}
    base = build_project(
        SMALL, {"energy.river": river, "energy.capacity_mw": 1, "risk.water": water}, tmp_path
    )
    years = np.rint(Sample(base, 400, 1).of_risk("water", np.arange(400)) * 2.5).astype(int)
    assert set(map(tuple, years[:3].T)) == {(2, 4, 1), (4, 1, 3), (1, 3, 2), (3, 2, 4)}
    assert len(set(map(tuple, years[2:4].T))) > 4  # the next run begins anywhere
    assert years.mean(axis=1) == approx([2.5] * 5)
