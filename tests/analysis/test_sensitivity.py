import numpy as np
import pytest
from pytest import approx

from ledger.assumptions.loading import build_project, revised
from ledger.core.errors import InputError
from ledger.solvers.deal import signed
from reports.analysis.batches import SHORTFALL, figures_of
from reports.analysis.changes import changes_of
from reports.analysis.factors import checked, factor_of
from reports.analysis.sensitivity import grid, run_project, sensitivity
from tests.analysis.projects import ANNUITY, LEVELLISED, LOAN, SCULPTED, alone, project
from tests.random_projects import random_project


def known(values):
    return {key: value for key, value in values.items() if value is not None}


def one(assumptions, factor, change, **options):
    return sensitivity(assumptions, [factor], [change], switching=False, **options).runs[0]


def test_npv_coefficient_and_switching_values_are_those_worked_on_paper():
    result = sensitivity(project())
    assert result.factors == ["investment", "benefit", "energy"]
    run = next(run for run in result.runs if (run.factor, run.change) == ("investment", 0.1))
    assert run.indicators["fnpv"] == approx(300 * ANNUITY - 1100)
    assert run.coefficient(result.base, "fnpv") == approx(-100 / (300 * ANNUITY - 1000) / 0.1)
    changes = {each.factor: each.change for each in result.switches if each.tests == "financial"}
    assert changes["investment"] == approx(0.3 * ANNUITY - 1, abs=2e-5)
    assert changes["benefit"] == approx(1 / (0.3 * ANNUITY) - 1, abs=2e-5)


def test_cover_can_turn_the_verdict_when_the_npv_never_does():
    npv, financial = sensitivity(project(LOAN), ["interest-rate"]).switches
    assert (npv.change, financial.indicator, financial.passes_now) == (None, "icr_min", True)
    # Year 1's EBIT of 100 covers interest on 600 up to a rate of one sixth.
    assert financial.change == approx(1 / 6 / 0.1 - 1, abs=2e-4)


def test_a_project_that_fails_is_told_what_would_pass():
    switch = sensitivity(project({"sales.grid.price": 0.2}), ["benefit"]).switches[1]
    assert not switch.passes_now
    assert switch.change == approx(1 / (0.2 * ANNUITY) - 1, abs=3e-5)


@pytest.mark.parametrize(
    ("factor", "same_as"),
    [
        ("investment", {"assets.plant.cost": 1500, "assets.plant.vat_amount": 150}),
        ("benefit", {"sales.grid.price": 0.45, "economic.price": 0.6}),
        ("energy", {"energy.annual_kwh": 1500}),
        ("operating-cost", {"costs.om.amount": 30}),
        ("interest-rate", {"loans.term.rate": "15%"}),
        ("construction-period", {"timeline.construction_months": 18}),
        ("timeline.operating_years", {"timeline.operating_years": 8}),
        ("loans.term.years", {"loans.term.years": 3}),
    ],
)
def test_a_factor_is_the_same_as_editing_the_file(factor, same_as):
    base = project(
        {"loans.term": {"draws": [200, 400], "rate": "10%", "years": 2}, "vat.rate": "10%"},
        {"timeline.construction_months": 12, "construction.phasing_by_years": {1: [1], 2: [0.3, 0.7]}},
        {"assets.plant.vat_amount": 100, "economic.price": 0.4, "costs.om.amount": 20},
        {"costs.levy": {"kind": "sales-tax", "share_of_revenue": "2%"}},
    )
    assert known(one(base, factor, 0.5).indicators) == approx(known(alone(revised(base, same_as))), rel=1e-4)


def test_a_longer_construction_is_rounded_to_the_month_and_costs_more_interest():
    base = project(LOAN, {"timeline.construction_months": 25})
    run = one(base, "construction-period", 0.1)
    assert (run.months, run.change, run.applied) == (28, 0.1, approx(0.12))
    assert run.indicators["idc"] > alone(base)["idc"] * 1.1


def test_the_switching_value_of_construction_is_the_last_delay_that_passes():
    base = project({"timeline.construction_months": 10, "sales.grid.price": 0.27})
    switch = sensitivity(base, ["construction-period"]).switches[0]
    months = round(10 * (1 + switch.change))
    npvs = [alone(revised(base, {"timeline.construction_months": months + more}))["fnpv"] for more in (0, 1)]
    assert npvs[0] >= 0 > npvs[1]


def test_a_levellised_price_is_held_unless_it_floats():
    base = project(LEVELLISED)
    npv = alone(base)["fnpv"]
    assert one(base, "energy", -0.2).indicators["fnpv"] < npv - 200
    assert one(base, "energy", -0.2, floating=True).indicators["fnpv"] == approx(npv, abs=0.05)
    assert one(base, "benefit", -0.2).indicators["fnpv"] == approx(
        one(base, "energy", -0.2).indicators["fnpv"]
    )


def test_a_sculpted_loan_keeps_its_size_and_schedule_unless_it_floats_or_is_the_factor():
    base = project(SCULPTED)
    held, floated = (one(base, "energy", -0.2, floating=each).indicators for each in (False, True))
    assert (held["debt"], held["dscr_min"]) == approx((alone(base)["debt"], 1.2), abs=1e-3)
    assert (floated["debt"], floated["dscr_min"]) == approx((0.8 * held["debt"], 1.5), rel=1e-3)
    assert one(base, "loans.term.target_dscr", 0.2).indicators["dscr_min"] == approx(1.8, rel=1e-3)


@pytest.mark.parametrize(
    "settings",
    [
        SCULPTED,
        LEVELLISED | {"sales.grid.price": "cost-plus"},
        LOAN | {"appraisal": {"discount_rate": "wacc", "cost_of_equity": "15%"}},
        {"tax": {"rate": "30%", "best_holiday": {"years": 2, "within": 4}}, "sales.grid.escalation": "20%"},
        SCULPTED
        | {"loans.term.currency": "EUR", "currencies.EUR": {"rate": 2, "escalation": "10%"}}
        | {"timeline.construction_months": 24, "assets.plant.cost": 1e5, "sales.grid.price": 30},
    ],
)
def test_holding_a_deal_changes_no_base_figure(settings):
    deal = signed(project(settings))
    assert deal.held
    assert known(alone(checked(deal.project))) == approx(known(alone(project(settings))), rel=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_any_run_is_an_ordinary_project_with_the_same_figures(seed):
    base = build_project(random_project(seed))
    runs = sensitivity(base, changes=[-0.15, 0.2], switching=False).runs
    for run in runs[seed::4]:
        assert alone(run_project(base, {run.factor: run.change})) == run.indicators


def test_a_change_stops_at_what_a_project_file_allows():
    run = one(project(LOAN), "loans.term.share", 1.0)
    assert run.applied == approx(2 / 3, abs=1e-5)
    assert "loans.term.share" in run.limit
    assert one(project({"energy.annual_kwh": 8000}), "energy", 0.2).indicators["annual_energy"] == approx(
        8760, abs=0.02
    )


def test_a_scenario_that_cannot_be_posted_loses_no_neighbour():
    base, scales = project(), np.array([1, 1.1, 1.2, 1e14, 1.4, 1.5, 1.6])
    figures = figures_of(base, {factor_of(base, "investment"): scales}, ["project_cost"])
    assert np.isnan(figures[SHORTFALL]).tolist() == (scales > 2).tolist()
    assert figures["project_cost"][scales < 2] == approx(1000 * scales[scales < 2])


def test_a_grid_moves_two_factors_together():
    cells = grid(project(), ["investment", "benefit"], [0.1]).cells
    npvs = [cell.indicators["fnpv"] for row in cells for cell in row]
    assert npvs == approx([income * ANNUITY - cost for cost in (1000, 1100) for income in (300, 330)])


def test_changes_are_read_as_people_type_them():
    assert changes_of("-20%， ±10 %;0.05") == [-0.2, -0.1, 0.1, 0.05]
    with pytest.raises(InputError, match='did you mean "10%"'):
        changes_of("10")


def test_ahecs_test_of_the_irr_follows_the_interest_rate_that_is_moved():
    base = project({"loans.term": {"share": "10%", "rate": "10%", "years": 4}, "appraisal.dscr": "ahec"})
    switch = sensitivity(base, ["interest-rate"]).switches[1]
    assert (switch.indicator, switch.change) == (
        "ahec_irr",
        approx(alone(base)["ahec_irr"] / 0.1 - 1, abs=2e-4),
    )
