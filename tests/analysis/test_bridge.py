import pytest
from pytest import approx

from ledger.assumptions.loading import build_project, revised
from reports.analysis.bridge import KEYS, bridge
from reports.analysis.cases import case_project
from tests.analysis.projects import ANNUITY, LOAN, SCULPTED, alone, project, small_file
from tests.projects import command, command_json
from tests.random_projects import random_project


def steps(old, new, before=None):
    found = bridge(old, new, before or alone(old), alone(new))
    return {step.name: step.indicators for step in found}


def test_a_tariff_rise_does_not_hide_an_overrun(tmp_path):
    file = small_file(tmp_path)
    command("run", file)
    command("run", file, "--set", "sales.grid.price=0.36", "--set", "assets.plant.cost=1200")
    result = command_json("diff", "base@1", "base@2")
    cost, price = result["bridge"]
    assert (cost["name"], cost["indicators"]["fnpv"]) == ("assets.plant.cost", approx(-200))
    assert (price["name"], price["indicators"]["fnpv"]) == ("sales.grid.price", approx(60 * ANNUITY))
    assert cost["indicators"]["firr"] == approx(-price["indicators"]["firr"])
    assert cost["indicators"]["firr"] < -0.07
    assert "Bridge" in command("diff", "1", "2").stdout


def test_inputs_that_make_no_project_alone_move_together():
    old = project(LOAN)
    new = revised(
        old,
        {
            "loans.term.amount": 500,
            "loans.term.rate": "12%",
            "timeline.operating_years": 3,
            "loans.term.years": 3,
        },
    )
    found = steps(old, new)
    assert sorted(found) == [
        "loans.term.amount, loans.term.share",
        "loans.term.rate",
        "loans.term.years",
        "timeline.operating_years",
    ]


def test_the_river_and_not_the_signed_loan_takes_the_blame_for_a_dry_case():
    old = project(SCULPTED)
    found = steps(old, case_project(old, "low-energy"))
    assert {name: step["dscr_min"] for name, step in found.items()} == approx(
        {"signing": 0, "energy.output": -0.15}, abs=1e-3
    )


@pytest.mark.parametrize("currency", [{}, {"loans.term.currency": "EUR", "currencies.EUR.rate": [2, 3]}])
def test_a_delay_is_one_step(currency):
    old = project(LOAN, currency, {"timeline.construction_months": 24})
    found = steps(old, case_project(old, "delay"))
    assert list(found) == ["signing", "timeline.construction_months"]
    assert found["signing"]["equity_npv"] == approx(0, abs=0.1)


def test_a_step_with_no_irr_passes_its_effect_on():
    old, new = project(), project({"energy.annual_kwh": 0, "income.lease.amount": 400})
    energy, lease = steps(old, new).values()
    assert (energy["firr"], lease["firr"]) == (None, approx(alone(new)["firr"] - alone(old)["firr"]))


def test_what_another_release_recorded_is_a_step_of_its_own():
    old = project()
    assert steps(old, old) == {}
    assert steps(old, old, alone(old) | {"fnpv": alone(old)["fnpv"] - 5})["release"]["fnpv"] == approx(5)


@pytest.mark.parametrize("seed", range(2))
def test_the_steps_between_any_two_projects_add_up(seed):
    old = build_project(random_project(seed))
    new = revised(case_project(old, "combined"), {"loans.extra": {"amount": 1, "rate": "9%", "years": 2}})
    found, before, after = steps(old, new), alone(old), alone(new)
    assert "release" not in found
    for key in KEYS:
        if before[key] is not None and after[key] is not None:
            assert sum(step[key] or 0 for step in found.values()) == approx(
                after[key] - before[key], abs=1e-6
            )
