"""Ways in which a certificate or a forecast could flatter the borrower, and honest books that it must pass.

The simple plant owes 600 at 10%, in five yearly instalments of 120 from the end of 2031. It earns 480 a year.
"""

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
    PLANT,
    SALES,
    WRITTEN_OFF,
    approved,
    keep_books,
    refusal,
    rows,
    simple,
    trading,
    transfer,
)
from tests.tracking.test_arrears import EXCHANGE, certificate

FOREIGN = ("tax=false", "currencies.EUR.rate=2", "loans.bank.currency=EUR", "loans.bank.amount=300")
OWNERS, PAYABLE = "Liabilities:ShareholderLoans", "Liabilities:InterestPayable:bank"
BILLS, RETAINED = "Liabilities:Payables", "Equity:RetainedProfit"


def paid(principal, interest, day="2031-12-31"):
    return day, (LOAN, principal), (INTEREST, interest), (CASH, -round(principal + interest, 2))


def year_of(*entries, close="2031-12"):
    keep_books(*BUILT, *trading(2031), *entries, close=close)
    return certificate()


@pytest.mark.parametrize(
    ("settings", "entries", "overdue"),
    [
        (("tax=false",), [paid(120, 54.6)], 5.4),
        (("tax=false",), [paid(119, 60)], 1),
        (FOREIGN, [paid(109.2, 60)], 10.8),
        (FOREIGN, [paid(120, 54.6)], 5.4),
        (FOREIGN, [paid(116.4, 58.2)], 0),  # the euro fell by 3%
    ],
)
def test_only_days_and_exchange_rates_excuse_a_shortfall(settings, entries, overdue):
    simple(*settings)
    found = year_of(*entries)
    assert found["arrears"]["value"] == overdue
    assert any("short of the schedule" in note for note in found["notes"]) == (not overdue)


def test_a_foreign_instalment_counts_at_what_it_cost():
    simple(*FOREIGN)
    assert year_of(paid(126, 63))["historic_dscr"]["value"] == 480 / 189


def test_a_large_fall_in_the_currency_excuses_a_shortfall_once_the_books_show_it():
    simple(*FOREIGN)
    # At 1.80, the 240 euros that are left are 432, against 492 in the books.
    found = year_of(paid(108, 54), transfer("2032-01-31", LOAN, EXCHANGE, 60), close="2032-01")
    assert (found["arrears"]["value"], rows(found, "loans")["bank"]["not_due"]) == (0, 432)


@pytest.mark.parametrize(("share", "status"), [(1, "met"), (0.91, "default")])
def test_a_bank_that_counts_days_and_bills_on_the_twentieth(share, status):
    simple("tax=false", "loans.bank.payments_per_year=12")
    days = [date(2030, 12, 31), *(date(2031, month, 20) for month in range(1, 13))]
    interest = [(600 - 10 * at) * 0.1 * (days[at + 1] - days[at]).days / 365 for at in range(12)]
    payments = [paid(10, round(x * share, 2), day) for x, day in zip(interest, days[1:], strict=True)]
    assert year_of(*payments)["arrears"]["status"] == status


@pytest.mark.parametrize(("payment", "overdue"), [(59.99, 0), (54.6, 5.4)])
def test_paying_less_than_the_books_accrue(payment, overdue):
    simple("tax=false")
    moves = (INTEREST, PAYABLE, 60), (PAYABLE, CASH, payment), (LOAN, CASH, 120)
    assert year_of(*(transfer("2031-12-31", *each) for each in moves))["arrears"]["value"] == overdue


def test_a_rate_that_is_cut_in_mid_month_is_no_shortfall():
    simple("tax=false")
    keep_books(*BUILT, *trading(2031), paid(120, 55.25))  # 60 less 600 × 5% × 57 ÷ 360
    command("amend", "bank", "--date", "2031-11-04", "--set", "rate=5%", "--reason", "Agreed")
    command("close", "2031-12")
    assert certificate()["arrears"]["value"] == 0


def test_what_brought_in_no_cash_is_no_cover():
    simple("tax=false")
    buyer, claims = "Assets:WorkingCapital:Receivables", "Assets:Claims"
    moves = [
        (CASH, OWNERS, 100),
        (OWNERS, "Income:Other", 100),
        ("Assets:Deposits", "Income:Interest", 1),
        ("Equity:CapitalReserve:Construction", "Income:Subsidy", 2),
        (buyer, SALES, 12),
        ("Equity:RetainedProfit", buyer, 4),
        ("Assets:Other", buyer, 8),
        (claims, "Income:Other", 16),
        ("Equity:RetainedProfit", claims, 16),
    ]
    found = year_of(PAID, *(transfer("2031-06-30", *each) for each in moves))
    assert found["historic_dscr"]["value"] == 480 / 180


@pytest.mark.parametrize(
    ("moves", "cost"),
    [
        ([(RETAINED, CASH, 30)], 30),
        ([(RETAINED, BILLS, 30), (BILLS, CASH, 20)], 20),
        ([(RETAINED, "Equity:StatutoryReserve", 30), ("Equity:Dividends", CASH, 20)], 0),
    ],
)
def test_a_cost_charged_to_retained_profit_is_deducted_when_paid(moves, cost):
    simple("tax=false")
    found = year_of(PAID, *(transfer("2031-06-30", *each) for each in moves))
    assert found["historic_dscr"]["value"] == (480 - cost) / 180


MOVED = (LOAN, BILLS, 120), (INTEREST, BILLS, 60)


@pytest.mark.parametrize(
    ("later", "overdue"),
    [
        ([], 180),
        ([(BILLS, CASH, 100)], 80),
        ([(BILLS, CASH, 180)], 0),
        ([(BILLS, LOAN, 120), (BILLS, PAYABLE, 60)], 180),
        ([(BILLS, "Income:Other", 180)], 180),
        ([(CASH, BILLS, 50), (BILLS, CASH, 50)], 180),
        ([(CASH, BILLS, 50), (BILLS, CASH, 120), (BILLS, CASH, 60)], 0),
    ],
)
def test_debt_service_moved_to_the_payables_is_overdue_until_cash_pays_it(later, overdue):
    simple("tax=false")
    entries = [transfer("2031-12-31", *each) for each in MOVED]
    found = year_of(*entries, *(transfer("2032-01-20", *each) for each in later), close="2032-01")
    assert (found["arrears"]["value"], rows(found, "loans")["bank"]["not_due"]) == (overdue, 480)
    assert hydroledger.Ledger().explain("covenants", "arrears")["value"] == overdue
    then = certificate(date(2031, 12, 1))
    assert (then["arrears"]["value"], then["historic_dscr"]["value"]) == (180, 480 / 180)
    assert all(each["ok"] for each in command_json("forecast", "--no-record")["checks"])


def test_an_amendment_covers_what_was_moved_to_the_payables():
    simple("tax=false")
    keep_books(*BUILT, *trading(2031), *(transfer("2031-12-31", *each) for each in MOVED), close="2031-12")
    command("amend", "bank", "--date", "2032-01-01", "--set", "years=6", "--reason", "Agreed")
    command("close", "2032-01")
    found = certificate()
    assert (found["arrears"]["value"], rows(found, "loans")["bank"]["not_due"]) == (0, 600 + 60)
    made = command_json("forecast", "--no-record")
    assert rows(made, "cover")["debt_service"]["Y2"] == pytest.approx(660 / 6 + 66, abs=0.1)
    assert all(each["ok"] for each in made["checks"])


def test_damages_for_delay_are_no_cover():
    simple("tax=false")
    found = year_of(PAID, transfer("2031-03-31", CASH, "Income:DelayDamages", 90))
    assert (found["historic_dscr"]["value"], rows(found, "reconciliation")["delay_damages"]) == (
        480 / 180,
        {"amount": -90},
    )


def test_a_later_baseline_changes_nothing_that_is_owed():
    simple("tax=false")
    first = year_of(transfer("2031-12-31", INTEREST, CASH, 60))
    easier = ("grace_years=3", "rate=2%", "payments_per_year=2", "rank=subordinated")
    approved("simple.toml", "tax=false", *(f"loans.bank.{each}" for each in easier))
    for key in ("projected_dscr", "llcr"):
        assert certificate()[key]["value"] == first[key]["value"]
    command("close", "2032-01")
    found = certificate()
    assert (found["arrears"]["value"], found["status"]) == (120, "default")
    assert any("The signed terms still apply" in each for each in found["warnings"])
    command("run", "simple.toml", "--set", "loans=false")
    assert "the books still owe this loan" in refusal("approve")


def test_a_forecast_cannot_undercut_an_amended_rate():
    simple("tax=false")
    year_of(PAID)
    command("amend", "bank", "--date", "2032-01-01", "--set", "rate=15%", "--reason", "A penalty")
    command("forecast", "--set", "loans.bank.rate=11%")
    assert certificate()["projected_dscr"]["value"] == 480 / (120 + 72)


def test_a_loan_that_matures_before_the_plant_runs_is_overdue_though_no_forecast_can_be_made():
    simple("tax=false", "loans.bank.matures=2031-12-31")
    keep_books(
        *BUILT[:2], transfer("2030-06-10", "Assets:Construction:Works:plant", CASH, 600), close="2032-01"
    )
    found, ledger = certificate(), hydroledger.Ledger()
    assert (found["arrears"]["value"], found["llcr"]["status"]) == (600, "not_tested")
    assert "no forecast can be made" in found["warnings"][0]
    assert ledger.explain("covenants", "arrears")["value"] == 600
    assert certificate(date(2031, 11, 1))["arrears"]["value"] == 0
    command("amend", "bank", "--date", "2032-02-01", "--set", "years=4", "--reason", "Agreed")
    command("close", "2032-02")
    assert certificate()["projected_dscr"]["value"] == 480 / (150 + 60)


@pytest.mark.parametrize(("dividend", "status"), [(0, "lock_up"), (5, "default")])
def test_a_subordinated_lender_waits_but_not_behind_the_owners(dividend, status):
    simple("tax=false", "loans.bank.rank=subordinated")
    paid_out = [transfer("2032-01-15", "Equity:Dividends", CASH, dividend)] if dividend else []
    found = year_of(paid(20, 60), *paid_out, close="2032-01")["subordinated_arrears"]
    assert (found["value"], found["status"]) == (100, status)


def test_interest_during_construction_that_the_books_omit_is_no_saving():
    simple("tax=false", "construction.interest=equity")
    year_of(PAID)
    made = command_json("forecast", "--no-record")
    assert made["indicators"]["project_cost"] == 1200 + 600 * 0.1 * 10.5 / 12
    assert all(each["ok"] for each in made["checks"])


def test_books_that_open_after_repayment_began_give_the_debt():
    simple("tax=false")
    # The baseline has repaid 240 in two years, and owes 360.
    opening = ("2032-12-31", (PLANT, 1400), (WRITTEN_OFF, -280), (LOAN, -460), (CAPITAL, -660))
    command(
        "post",
        "--opening",
        "--date",
        opening[0],
        *(f"--{'debit' if x > 0 else 'credit'}={name}={abs(x)}" for name, x in opening[1:]),
    )
    command("close", "2032-12")
    made = command_json("forecast", "--no-record")
    assert (made["indicators"]["project_cost"], made["indicators"]["debt"]) == (1400, 700)
    assert rows(made, "cover")["debt_service"]["Y1"] == pytest.approx(120 + 70, abs=0.1)
    assert all(each["ok"] for each in made["checks"])
