"""Forecasts from books as companies keep them, and on revised assumptions."""

from pathlib import Path

import pytest

import hydroledger
from ledger.forecast import history
from ledger.forecast.forecast import reperform_forecast
from ledger.store import Store
from tests.audit.support import forge
from tests.projects import command, command_json
from tests.tracking.plant import (
    BUILT,
    CAPITAL,
    CASH,
    INTEREST,
    LOAN,
    PLANT,
    SALES,
    UPKEEP,
    WRITTEN_OFF,
    keep_books,
    refusal,
    rows,
    simple,
    trading,
    transfer,
)

YEAR_END = (
    ("2031-12-31", (LOAN, 120), (INTEREST, 60), (CASH, -180)),
    transfer("2031-12-31", "Expenses:Depreciation:plant", WRITTEN_OFF, 120),
)
IN_YEAR_8 = ((CASH, 30), (PLANT, 1320), (WRITTEN_OFF, -924), (CAPITAL, -706), ("Equity:RetainedProfit", 280))


def forecast(*options):
    """Exit status 0 says that every reconciliation check passes, on both books."""
    command("show", "checks", "--book", "actual")
    return command_json("forecast", *options)


def warnings():
    return " ".join(command("forecast", "--no-record").stderr.split())


def test_books_with_no_closing_entries_payables_and_advance_tax():
    simple()
    owing = transfer("2031-11-30", UPKEEP, "Liabilities:Payables", 30)
    advance = transfer("2031-09-15", "Liabilities:IncomeTax", CASH, 70)
    provision = transfer("2031-12-31", "Expenses:IncomeTax:Current", "Liabilities:IncomeTax", 54)
    keep_books(
        *BUILT, *trading(2031), owing, advance, provision, *YEAR_END, *trading(2032, 3), close="2032-03"
    )
    result = forecast()
    profit = rows(result, "profit_loss")
    assert (profit["profit_before_tax"]["Y1"], rows(result, "tax")["tax_payable"]["Y1"]) == (270, 54)
    # The first quarter's interest and depreciation are not yet in the books, and the forecast adds them.
    assert (profit["loan_interest"]["Y2"], profit["depreciation"]["Y2"]) == (48, 120)
    assert rows(result, "balance_sheet")["taxes_payable"]["Y2"] == 0
    assert result["indicators"]["firr"] < result["baseline"]["indicators"]["firr"]


def test_a_loss_in_the_books_is_set_against_the_next_years_profit():
    simple()
    keep_books(*BUILT, *trading(2031, sales=20), *YEAR_END, close="2031-12")
    assert rows(forecast(), "tax")["loss_used"]["Y2"] == 60


def test_tax_that_the_books_never_charged_is_a_warning():
    simple()
    keep_books(*BUILT, *trading(2031), *YEAR_END, close="2031-12")
    assert "The tax derived for Y1 is 60 USD" in warnings()


def test_construction_paid_from_the_bank_goes_on_to_the_budget():
    simple()
    works = transfer("2030-03-10", "Assets:Construction:Works:plant", "Liabilities:Payables", 500)
    paid = transfer("2030-04-10", "Liabilities:Payables", CASH, 450)
    keep_books(*BUILT[:2], works, paid, close="2030-04")
    indicators = forecast()["indicators"]
    assert (indicators["project_cost"], indicators["debt"]) == (1200, 600)


def test_an_overrun_and_a_delay_fall_on_the_owners_and_leave_the_signed_loan():
    simple("loans.bank.amount=false", "loans.bank.share=50%")
    keep_books(transfer("2030-01-10", "Assets:Construction:Works:plant", CAPITAL, 100), close="2030-03")
    result = forecast("--set", "assets.plant.cost=1500", "--set", "timeline.construction_months=18")
    assert [result["indicators"][key] for key in ("project_cost", "debt", "equity")] == [1500, 600, 900]
    assert rows(result, "profit_loss")["revenue"]["Y1"] == 300


@pytest.mark.parametrize("month", ["2030-12", "2031-02"])
def test_a_plant_that_is_late_without_saying_so_is_a_warning(month):
    simple()
    keep_books(transfer("2030-01-10", "Assets:Construction:Works:plant", CAPITAL, 100), close=month)
    assert "timeline.construction_months" in warnings()


def test_revised_costs_move_neither_the_past_nor_a_levellised_price_nor_a_sculpted_schedule():
    sculpted = "loans.bank.repayment=sculpted", "loans.bank.target_dscr=1.2"
    simple("sales.grid.price=levellised", "tariff.return_on_equity=15%", *sculpted)
    keep_books(*BUILT, *trading(2031), *YEAR_END, close="2031-12")
    before, after = (
        forecast(),
        forecast(
            "simple.toml",
            "--set",
            "costs.om.amount=[120, 150, 100]",
            *(
                f"--set={each}"
                for each in (*sculpted, "sales.grid.price=levellised", "tariff.return_on_equity=15%")
            ),
        ),
    )
    assert (before["book"], after["book"], after["revised"]) == ("forecast@1", "forecast@2", True)
    assert list(rows(after, "profit_loss")["operating_cost"].values())[1:3] == [120, 150]
    assert rows(after, "profit_loss")["revenue"] == rows(before, "profit_loss")["revenue"]
    assert rows(after, "loans")["principal"] == rows(before, "loans")["principal"]


@pytest.mark.parametrize("as_trial_balance", [True, False])
def test_opening_balances_in_year_8_take_the_earlier_years_from_the_baseline(as_trial_balance):
    simple()
    if as_trial_balance:
        lines = [f"{name},{max(amount, 0)},{max(-amount, 0)}\n" for name, amount in IN_YEAR_8]
        Path("opening.csv").write_text("Account,Debit,Credit\n" + "".join(lines))
        command("import", "opening.csv", "--date", "2037-12-31")
    else:
        assert "taken as opening balances" in keep_books(("2038-01-01", *IN_YEAR_8))["warnings"][0]
    keep_books(*trading(2038, 2), close="2038-02")
    result = forecast()
    assert "The baseline stands in" in result["warnings"][0]
    assert (
        rows(result, "profit_loss")["revenue"]["Y3"],
        rows(result, "profit_loss")["depreciation"]["Y8"],
    ) == (600, 132)
    assert rows(result, "balance_sheet")["fixed_assets"]["Y8"] == 264
    assert rows(result, "depreciation")["tax"]["Y8"] > 0
    # It cost 1,320, not the 1,200 of the plan. The earlier years' tax is still the plan's.
    as_built = hydroledger.appraise("simple.toml", {"assets.plant.cost": 1320}).indicators
    assert result["indicators"]["project_cost"] == 1320
    assert result["indicators"]["firr"] == pytest.approx(as_built["firr"], abs=0.003)


def test_assets_brought_in_as_operation_starts_are_depreciated_for_tax():
    simple()
    command(
        "post",
        "--date",
        "2030-12-31",
        "--debit",
        f"{PLANT}=1300",
        "--credit",
        f"{LOAN}=600",
        "--credit",
        CAPITAL,
        "--opening",
    )
    keep_books(*trading(2031, 1), close="2031-01")
    assert rows(forecast(), "depreciation")["tax"]["Y1"] == 130


def test_entered_tax_balances_replace_the_derived_ones_from_their_date():
    simple()
    keep_books(*BUILT, *trading(2031, sales=20), *YEAR_END)
    command("post", "--date", "2031-12-31", "--tax-loss", "2031=999")
    command("post", "--date", "2031-12-31", "--tax-loss", "2031=25", "--tax-value", "plant=100")
    command("close", "2031-12")
    result = forecast()
    tax = rows(result, "tax")
    assert (tax["loss_carried"]["Y1"], tax["loss_used"]["Y2"]) == (60, 25)
    assert (tax["tax_depreciation"]["Y2"], tax["tax_depreciation"]["Y3"]) == (100, 0)


def test_a_loan_that_the_project_does_not_name_is_a_warning():
    simple()
    keep_books(*BUILT, transfer("2030-07-01", CASH, "Liabilities:Loans:other", 80), close="2030-07")
    assert "80 USD is owed on Liabilities:Loans:other" in warnings()


@pytest.mark.parametrize("most_repeated", [history.MOST_REPEATED, 5])
def test_a_recorded_forecast_holds_its_history_and_can_be_reperformed(most_repeated, monkeypatch):
    monkeypatch.setattr(history, "MOST_REPEATED", most_repeated)
    simple()
    keep_books(*BUILT, *trading(2031, 4, sales=45), close="2031-03")
    made = forecast("--set", "sales.grid.price=0.6")
    assert command_json("show", "--book", "forecast")["tables"] == made["tables"]
    sales = command_json("journal", "--book", "forecast", "--account", SALES, "--until", "2031-04")["entries"]
    assert [entry["source"][:6] or entry["rule"] for entry in sales] == ["actual"] * 3 + ["sales.energy"]
    assert rows(made, "profit_loss")["revenue"]["Y1"] == 3 * 45 + 9 * 60
    assert forecast("--set", "sales.grid.price=0.6")["head"] == made["head"]
    command("reopen", "2031-01", "--reason", "A late invoice")
    keep_books(transfer("2031-01-02", UPKEEP, CASH, 3))
    with Store("hydroledger.db").read() as ledger:
        version, recorded = list(ledger.recorded_plans())[-1]
        assert reperform_forecast(ledger, version).entries == recorded


def test_a_forecast_needs_a_closed_month_and_the_same_project():
    simple()
    keep_books(*BUILT)
    assert "no month is closed" in refusal("forecast")
    command("close", "2030-06")
    assert "kept in USD" in refusal("forecast", "--set", "project.currency=EUR")
    assert "baseline is of simple" in refusal("forecast", "--set", "project.id=other")


def test_a_forged_baseline_is_refused_in_words():
    simple()
    keep_books(*BUILT, close="2030-06")
    forge(2, lambda plan: plan["terms"].update(debts={}))
    assert "event 2" in command("forecast", status=2).stderr
