from pathlib import Path

import pytest
from pytest import approx

import hydroledger
from ledger.assumptions.loading import revised
from reports.analysis.batches import indicators_for
from reports.analysis.solve import solve
from reports.analysis.support import support
from reports.documents.support import support_blocks, support_data
from reports.indicators.verdict import judge
from reports.labels.style import Style
from tests.analysis.projects import ANNUITY, LEVELLISED, LOAN, alone, project

FROM_CASH = LOAN | {"loans.term.repayment": "from-cash"}
# The price at which three years' income repays 600 at 10%.
REPAYS = 0.6 * 0.1 / (1 - 1.1**-3)


@pytest.mark.parametrize(
    ("settings", "path", "key", "target", "value"),
    [
        ({}, "sales.grid.price", "firr", "8%", 1 / ANNUITY),
        (LEVELLISED, "sales.grid.price", "fnpv", 0, 1 / ANNUITY),
        (
            {"project.unit": "thousand", "assets.plant.cost": 1},
            "assets.plant.cost",
            "fnpv",
            0.1,
            0.3 * ANNUITY - 0.1,
        ),
        (LOAN, "loans.term.share", "dscr_min", 1.2, 0.25 / 0.35),
        (FROM_CASH, "sales.grid.price", "loan_repayment_years", 3, REPAYS),
        (FROM_CASH | {"loans.term.years": 3}, "sales.grid.price", "dscr_min", 1, REPAYS),
        ({"grants.aid.amount": 0}, "grants.aid.amount", "fnpv", 300 * ANNUITY - 600, 400),
        ({}, "sales.grid.price", "payback", 4.99, 1 / 4.99),
    ],
)
def test_the_solution_is_the_one_worked_on_paper(settings, path, key, target, value):
    found = solve(project(settings), path, key, target)
    assert found.value == approx(value, rel=1e-4)
    assert found.is_exact and found.is_only


def test_a_rate_may_come_out_negative():
    found = solve(project(), "sales.grid.escalation", "fnpv", 0)
    assert found.value < 0
    assert sum(300 * (1 + found.value) ** year / 1.08 ** (year + 1) for year in range(5)) == approx(
        1000, abs=0.05
    )


def test_steps_move_in_proportion():
    found = solve(project({"sales.grid.price": [0.4, 0.2]}), "sales.grid.price", "firr", "20%")
    by_hand = project({"sales.grid.price": [found.value, found.value / 2]})
    assert alone(by_hand)["firr"] == approx(0.2, abs=1e-4)


def test_a_whole_number_is_the_closest_that_meets_the_target():
    found = solve(project(), "timeline.operating_years", "fnpv", 500)
    npvs = [alone(project({"timeline.operating_years": years}))["fnpv"] for years in (6, 7)]
    assert npvs[0] < 500 < npvs[1]
    assert (found.value, found.is_exact, found.indicators["fnpv"]) == (7, False, npvs[1])


def test_a_levellised_price_is_held_unless_it_floats_or_is_the_target():
    base = project(LEVELLISED)
    assert solve(base, "energy.annual_kwh", "fnpv", 0).held == ("sales.grid.price",)
    assert solve(base, "energy.annual_kwh", "fnpv", 0, floating=True).held == ()
    found = solve(base, "energy.annual_kwh", "levellised_tariff", 0.2)
    assert alone(revised(base, {"energy.annual_kwh": found.value}))["levellised_tariff"] == approx(0.2)


def test_no_solution_is_said_with_the_range_that_was_tried():
    found = solve(project(LOAN), "loans.term.share", "firr", "30%")
    assert (found.value, found.indicators) == (None, None)
    assert found.searched == approx((0, 1), abs=1e-5)
    assert found.reached == approx((found.base["firr"],) * 2)


def measures(*settings):
    return {each.key: each for each in support(project(*settings))}


def test_each_measure_that_closes_the_gap_just_passes_the_verdict():
    found = measures(LOAN, {"sales.grid.price": 0.27, "tax.rate": "50%"})
    for key in ("tariff", "grant", "tax_relief"):
        assert judge(indicators_for(found[key].project)).passes("financial")
        assert found[key].indicators["fnpv"] == approx(0, abs=0.1)
    # After tax, a year brings half the income and half the depreciation of 200.
    assert found["tariff"].value == approx(2 / ANNUITY - 0.2, rel=1e-4)
    assert found["grant"].value == approx(1000 - 235 * ANNUITY, abs=0.1)
    assert found["tax_relief"].change == approx((270 - 1000 / ANNUITY) / 35 - 1, abs=1e-3)


def test_cheaper_debt_closes_a_gap_in_cover_but_not_in_the_project_irr():
    cover = measures(LOAN, {"loans.term.rate": "20%"})["interest_rate"]
    assert (cover.outcome, cover.value) == ("closes", approx(1 / 6, abs=1e-4))
    returns = measures(LOAN, {"sales.grid.price": 0.24})["interest_rate"]
    assert (returns.outcome, returns.indicators["fnpv"]) == ("owners_only", approx(240 * ANNUITY - 1000))
    assert returns.indicators["equity_npv"] == approx(0, abs=0.1)


def test_a_measure_that_cannot_close_the_gap_says_so():
    found = measures({"sales.grid.price": 0.21, "tax.rate": "30%"})
    assert [each.outcome for each in found.values()] == ["closes", "not_applicable", "closes", "cannot"]
    assert len(support_blocks(list(found.values()))) == 4
    assert "not even" in support_data(list(found.values()), Style.of(project()))["tax_relief"]["text"]
    assert support(project()) == []


def test_the_tariff_that_repays_a_loan_from_cash_in_its_own_term():
    file = Path(__file__).with_name("inputs") / "repayment-tariff.toml"
    result = hydroledger.solve(file, "sales.grid.price", "loan_repayment_years", 12)
    # UNIDO 6.3: the debt's annuity over ten years, and O&M, from 20 GWh.
    annuity = result["indicators"]["debt"] * 0.08 / (1 - 1.08**-10)
    assert result["value"] == approx((annuity + 200_000) / 20e6, rel=1e-5)
