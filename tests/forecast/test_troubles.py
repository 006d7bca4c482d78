"""Forecasts of a plant that is late or owed money, revisions that last, and the bridge from the baseline."""

import pytest

import hydroledger
from tests.projects import command, command_json
from tests.tracking.plant import (
    BUILT,
    CAPITAL,
    CASH,
    LOAN,
    PAID,
    PLANT,
    UPKEEP,
    keep_books,
    rows,
    simple,
    trading,
    transfer,
)

WORKS = "Assets:Construction:Works"


def forecast(*options):
    return command_json("forecast", *options)


def test_claims_and_bills_settle_in_the_stated_time():
    simple("tax=false")
    waiting = [
        transfer("2031-11-30", "Assets:Claims", "Income:Other", 90),
        transfer("2031-11-30", "Assets:Advances", CASH, 18),
        transfer("2031-11-30", UPKEEP, "Liabilities:Payables", 36),
        transfer("2031-11-30", UPKEEP, "Liabilities:Retention", 54),
    ]
    keep_books(*BUILT, *trading(2031), *waiting, PAID, close="2031-12")
    keys = "claims", "advances", "payables", "retention"
    assert [rows(forecast(), "balance_sheet")[key]["Y2"] for key in keys] == [0] * 4
    slow = rows(forecast("--set", "forecast.settle_months=18"), "balance_sheet")
    assert [(slow[key]["Y2"], slow[key]["Y3"]) for key in keys] == [(30, 0), (6, 0), (12, 0), (18, 0)]


@pytest.mark.parametrize(("account", "spent", "cost"), [(WORKS, 900, 1320), (f"{WORKS}:plant", 1260, 1320)])
def test_money_spent_under_another_name_is_not_spent_again(account, spent, cost):
    simple("construction.physical_contingency=10%")
    keep_books(transfer("2030-06-10", account, CAPITAL, spent), close="2030-08")
    assert forecast()["completion"] == {
        "spent": spent,
        "cost_to_complete": cost - spent,
        "cost_at_completion": cost,
    }


def test_a_plant_that_runs_with_its_works_open_has_the_rest_to_pay():
    simple()
    keep_books(
        *BUILT[:2], transfer("2030-06-10", f"{WORKS}:plant", CASH, 1000), *trading(2031, 2), close="2031-02"
    )
    assert forecast()["indicators"]["project_cost"] == 1200


def test_an_expected_cod_holds_until_the_books_overtake_it():
    simple("tax=false")
    keep_books(*BUILT[:2], transfer("2030-06-10", PLANT, CASH, 900), close="2031-01")
    assert forecast()["cod"] == {"date": "2031-05-01", "source": "estimated"}
    assert forecast("--set", "timeline.construction_months=20")["cod"] == {
        "date": "2031-09-01",
        "source": "assumed",
    }
    keep_books(transfer("2031-03-10", PLANT, CASH, 300), *trading(2031, 5)[6:], close="2031-05")
    made = forecast()
    assert (made["cod"], made["revisions"]) == ({"date": "2031-04-01", "source": "books"}, [])
    assert (made["indicators"]["project_cost"], next(iter(rows(made, "instalments")))) == (1200, "2032-03-31")
    command("verify")


def test_revisions_last_until_they_are_changed_or_reset():
    simple("tax=false")
    keep_books(*BUILT, *trading(2031), PAID, close="2031-12")

    def revised(*options):
        return {each["path"]: each["new"] for each in forecast(*options)["revisions"]}

    assert revised("--set", "sales.grid.price=0.4") == {"sales.grid.price": 0.4}
    assert revised("--set", "loans.bank.rate=12%") == {"sales.grid.price": 0.4, "loans.bank.rate": "12%"}
    certificate = command_json("covenants")
    assert certificate["covenants"][1]["value"] == pytest.approx(360 / (120 + 57.6))
    assert "sales.grid.price = 0.4 (baseline: 0.5)" in " ".join(certificate["notes"])
    assert revised("--set", "sales.grid.price=0.5") == {"loans.bank.rate": "12%"}
    assert revised("--reset") == revised() == {}


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("assets.plant.cost=1500", "cost"),
        ("timeline.construction_months=30", "delay"),
        ("energy.output=80%", "energy"),
        ("sales.grid.price=0.4", "price"),
        ("costs.om.amount=200", "running_cost"),
        ("loans.bank.rate=15%", "financing"),
    ],
)
def test_the_bridge_blames_the_right_cause_and_adds_up(setting, cause):
    simple()
    keep_books(("2030-01-10", (f"{WORKS}:plant", 100), (CAPITAL, -50), (LOAN, -50)), close="2030-01")
    ledger = hydroledger.Ledger()
    ledger.forecast(settings=hydroledger.parse_settings([setting]))
    found = ledger.diff("baseline", "forecast")
    steps = {step["name"]: step["indicators"]["equity_irr"] for step in found["bridge"]}
    assert list(steps) == ["cost", "delay", "energy", "price", "running_cost", "financing"]
    assert sum(steps.values()) == pytest.approx(found["indicators"]["equity_irr"]["change"])
    assert steps[cause] == pytest.approx(sum(steps.values()), rel=0.02) and steps[cause] < -0.01
