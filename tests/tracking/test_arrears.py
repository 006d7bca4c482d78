"""The simple plant owes 600 at 10%, in five yearly instalments of 120 from the end of 2031."""

from datetime import date

import pytest

import hydroledger
from tests.projects import command, command_json
from tests.tracking.plant import (
    BUILT,
    CAPITAL,
    CASH,
    INTEREST,
    LOAN,
    PAID,
    SALES,
    UPKEEP,
    keep_books,
    refusal,
    rows,
    simple,
    trading,
    transfer,
)

EXCHANGE = "Expenses:Exchange:bank"


def certificate(month=None):
    found = hydroledger.Ledger().covenants(month)
    return found | {each["key"]: each for each in found["covenants"]}


@pytest.mark.parametrize(
    ("paid", "overdue"),
    [
        ([("2031-12-31", (LOAN, 120), (INTEREST, 60.8), (CASH, -180.8))], (0, 0)),  # the bank counts days
        ([transfer("2031-06-30", LOAN, CASH, 120), transfer("2031-12-31", INTEREST, CASH, 54)], (0, 0)),
        ([("2031-12-31", (LOAN, 120), (INTEREST, 25), (CASH, -145))], (35, 0)),
        ([("2031-12-31", (LOAN, 50), (INTEREST, 60), (CASH, -110))], (0, 70)),
        ([("2031-12-31", (LOAN, 120), ("Expenses:Interest:Loans", 60), (CASH, -180))], (0, 0)),
        ([("2031-12-31", (LOAN, 120), ("Expenses:Interest:Loans:director", 60), (CASH, -180))], (60, 0)),
        ([transfer("2031-01-31", LOAN, CASH, 300), transfer("2031-12-31", INTEREST, CASH, 32.5)], (0, 120)),
    ],
    ids=["days", "early", "short interest", "short principal", "unnamed", "another's", "prepaid"],
)
def test_what_is_overdue(paid, overdue):
    simple("tax=false")
    keep_books(*BUILT, *trading(2031), *paid, close="2031-12")
    loan = rows(certificate(), "loans")["bank"]
    assert (loan["overdue_interest"], loan["overdue_principal"]) == overdue


def test_arrears_in_a_foreign_currency_rise_with_it_and_the_forecast_counts_them_once():
    simple("tax=false", "currencies.EUR.rate=2", "loans.bank.currency=EUR", "loans.bank.amount=300")
    year = transfer("2031-01-01", EXCHANGE, LOAN, 150), transfer("2031-12-31", INTEREST, CASH, 75)
    keep_books(*BUILT, *trading(2031), *year, transfer("2032-01-01", EXCHANGE, LOAN, 150), close="2032-01")
    first = certificate(date(2031, 12, 1))
    assert (first["arrears"]["value"], first["historic_dscr"]["value"]) == (60 * 2.5, 480 / (75 + 150))
    assert certificate()["arrears"]["value"] == 60 * 3
    made = command_json("forecast", "--no-record")
    assert rows(made, "cover")["debt_service"]["Y1"] == 75 + 150
    assert [rows(made, "loans")["principal"][year] for year in ("Y2", "Y3")] == [180 + 180, 180]
    assert rows(made, "cover")["debt_service"]["Y2"] == pytest.approx(180 + 72, abs=2)


def test_unpaid_bills_are_shown_and_are_paid_in_the_projection():
    simple("tax=false", "covenants.lock_up_dscr=2")
    bill = transfer("2031-11-30", UPKEEP, "Liabilities:Payables", 140)
    keep_books(*BUILT, *trading(2031), bill, PAID, close="2031-12")
    found = certificate()
    assert (found["historic_dscr"]["value"], found["rise_in_unpaid_bills"]) == (480 / 180, 140)
    assert "would be 1.89 (lock-up)" in found["warnings"][0]
    assert found["projected_dscr"]["value"] == pytest.approx((480 - 140) / 168)


def test_neither_overdue_bills_nor_an_overdraft_are_cover():
    simple("tax=false", "working_capital.receivable_months=1", "appraisal.dscr=cfads")
    billed = [
        transfer(f"2031-{month}-28", "Assets:WorkingCapital:Receivables", CASH, 50) for month in (10, 11, 12)
    ]
    overdraft = transfer("2031-12-01", CASH, "Liabilities:WorkingCapitalLoan", 400)
    keep_books(*BUILT, *trading(2031), *billed, PAID, close="2031-12")
    found = certificate()
    assert (found["historic_dscr"]["value"], found["projected_dscr"]["value"]) == (330 / 180, 480 / 168)
    command("reopen", "2031-12", "--reason", "The overdraft")
    keep_books(overdraft, close="2031-12")
    assert certificate()["historic_dscr"]["value"] == 480 / 180


def test_interest_left_unpaid_during_construction():
    simple("construction.interest=equity", "loans.bank.payments_per_year=4")
    accrued = [
        transfer(
            f"2030-{month:02}-28", "Assets:Construction:Interest:bank", "Liabilities:InterestPayable:bank", 5
        )
        for month in range(3, 8)
    ]
    keep_books(*BUILT[:2], *accrued, close="2030-07")
    assert certificate()["arrears"]["value"] == 10


def test_a_stated_cod_moves_the_instalments_of_months_closed_after_it():
    simple("tax=false")
    trial_run = transfer("2031-01-20", CASH, SALES, 3)
    keep_books(*BUILT, trial_run, *trading(2031)[12:], close="2031-12")
    assert certificate()["arrears"]["value"] == 180
    assert "keep the COD" in command("commission", "2031-06-15").stderr
    command("close", "2032-01")
    assert (certificate(date(2031, 12, 1))["arrears"]["value"], certificate()["arrears"]["value"]) == (180, 0)
    assert certificate()["cod"] == {"date": "2031-07-01", "source": "stated"}


def test_explain_agrees_with_each_test():
    simple("loans.bank.reserve_months=6")
    claim = transfer("2031-11-30", "Assets:Claims", "Income:Other", 90)
    keep_books(*BUILT, *trading(2031), claim, transfer("2031-12-31", INTEREST, CASH, 60), close="2032-01")
    ledger = hydroledger.Ledger()
    for test in ledger.covenants(date(2031, 12, 1))["covenants"]:
        traced = ledger.explain("covenants", test["key"], "2031-12")
        assert (traced["value"], traced["formula"]) == (test["value"], test["working"])
        assert all(each["ok"] for each in traced["sums"])
        parts = [step["value"] for step in traced["steps"] if step["depth"] == 1]
        worked = {
            "llcr": lambda value, reserve, debt: (value + reserve) / debt,
            "gearing": lambda debt, equity: debt / (debt + equity),
            "reserve": lambda held, needed: held,
            "arrears": lambda overdue: overdue,
        }.get(test["key"], lambda cash, service: cash / service)
        assert worked(*parts) == pytest.approx(test["value"])
    assert 'Did you mean "arrears"' in refusal("explain", "covenants", "arears")


def test_a_deposit_cashed_and_a_loan_among_the_payables_are_not_earnings():
    simple("tax=false")
    deposit, claim = "Assets:Other:deposit", "Assets:Other:claim"
    moved = [
        transfer("2030-11-30", deposit, CAPITAL, 200),
        transfer("2031-03-31", CASH, deposit, 200),
        transfer("2031-04-30", CASH, "Liabilities:Payables", 70),
        transfer("2031-05-31", claim, "Income:Other", 90),
        transfer("2031-08-31", CASH, claim, 30),
    ]
    keep_books(*BUILT, *trading(2031), *moved, PAID, close="2031-12")
    assert certificate()["historic_dscr"]["value"] == (480 + 30) / 180
