"""Small ledgers, worked out on paper. The project costs 1,000 and sells 300 a year for five years."""

import pytest
from pytest import approx

import hydroledger
from tests.projects import small, years

LOAN = {"amount": 400, "rate": "10%", "years": 4}
PAY_ALL = {"dividends.payout": "all"}
# Nothing until July, then 50 a month. Costs are 10 a month, so the first half year is 60 short.
WET_AUTUMN = {"energy.monthly_kwh": [0] * 6 + [1000 / 6] * 6, "costs.om.amount": 120}


def on_test_dates(plant, key):
    return plant.table("covenant_tests").rows[key]


def test_interest_is_earned_on_what_was_held_and_is_no_return_of_the_project():
    plant = small({"cash.interest": "10%"})
    assert years(plant, "profit_loss", "interest_income") == approx([0, 30, 63, 99.3, 139.23])
    taxed = small({"cash.interest": "10%", "tax.rate": "30%"}).indicators
    assert (
        taxed["firr"]
        == approx(taxed["equity_irr"], abs=1e-5)
        == small({"tax.rate": "30%"}).indicators["firr"]
    )
    assert taxed["dividend_irr"] > small({"tax.rate": "30%"}).indicators["dividend_irr"]


def test_a_maintenance_reserve_spreads_a_renovation_over_the_years_that_save():
    work = {"renovations.runner": {"cost": 150, "year": 4, "reserve_years": 3}, "loans.bank": LOAN}
    plant = small(work)
    assert years(plant, "balance_sheet", "maintenance_reserve") == [0, 50, 100, 0, 0]
    assert years(plant, "cover", "cfads") == [300, 250, 250, 250, 300]
    assert (
        plant.indicators["firr"]
        == small(work | {"renovations.runner.reserve_years": False}).indicators["firr"]
    )


def test_the_owners_pay_a_shortfall_beyond_the_loans_limit():
    plant = small({"costs.om.amount": [400, 0], "shortfall": {"limit": 60, "rate": "10%"}})
    assert years(plant, "balance_sheet", "short_term_loan")[:2] == [60, 0]
    assert years(plant, "owners", "equity_paid_in")[:2] == [40, 0]


def test_a_loan_repaid_from_cash_takes_depreciation_and_its_share_of_profit():
    plant = small({"loans.bank": LOAN | {"repayment": "from-cash", "profit_share": "50%"}})
    assert years(plant, "loans", "principal")[0] == 200 + (100 - 40) / 2


def test_deferred_tax_levels_the_charge_and_moves_no_cash():
    faster = {"tax.rate": "30%", "assets.plant.tax.years": 4}
    plant = small(faster | {"tax.deferred": True})
    assert years(plant, "balance_sheet", "deferred_tax_liability") == [15, 30, 45, 60, 0]
    assert years(plant, "profit_loss", "income_tax") == [30] * 5
    assert years(plant, "balance_sheet", "cash") == years(small(faster), "balance_sheet", "cash")


def test_capital_is_returned_and_only_profit_bears_the_withholding():
    plant = small(PAY_ALL | {"dividends.return_capital": True, "dividends.withholding": "10%"})
    assert years(plant, "owners", "capital_returned") == [200] * 5
    assert years(plant, "owners", "net_flow") == [290] * 5
    kept = small({"dividends.withholding": "10%"})
    assert years(kept, "owners", "net_flow") == [0, 0, 0, 0, 1500 - 50]


def test_trapped_cash_names_its_cure():
    assert any("up to 1,000 USD" in text and "return_capital" in text for text in small(PAY_ALL).warnings)
    assert not any("trapped" in text for text in small(PAY_ALL | {"dividends.return_capital": True}).warnings)


def test_a_delay_leaves_fewer_instalments_before_a_fixed_maturity():
    loan = {"amount": 600, "rate": "0%", "matures": "2033-12-31"}
    assert years(small({"loans.bank": loan}), "loans", "principal") == [150, 150, 150, 150, 0]
    late = small({"loans.bank": loan | {"years": 4}, "timeline.construction_months": 12})
    assert years(late, "loans", "principal") == [200, 200, 200, 0, 0]
    with pytest.raises(hydroledger.InputError, match=r"loans\.bank\.matures: comes before"):
        small({"loans.bank": loan, "timeline.construction_months": 40})


def test_the_licence_ends_the_life_the_depreciation_and_the_loan():
    plant = small({"timeline.licence_ends": "2032-06-30", "loans.bank": LOAN})
    assert years(plant, "profit_loss", "revenue") == [300, 300, 150]
    assert years(plant, "profit_loss", "depreciation") == [400, 400, 200]
    assert years(plant, "loans", "principal") == [200, 200, 0]


def test_a_dividend_keeps_back_what_the_dry_months_will_need():
    plant = small(WET_AUTUMN | PAY_ALL | {"dividends.return_capital": True})
    assert years(plant, "balance_sheet", "cash") == [61, 61, 61, 61, 0]
    assert years(plant, "owners", "net_flow")[:2] == [180 - 61, 180]


def test_two_cash_dates_meet_the_dip_with_a_loan_at_its_cost():
    plant = small(WET_AUTUMN | {"covenants.tests_per_year": 2, "shortfall.rate": "10%"})
    assert years(plant, "profit_loss", "short_term_interest")[:2] == [60 * 0.05, 0]
    assert plant.indicators["cash_min"] == -50  # at the end of May


def test_each_test_takes_twelve_months_each_way():
    plant = small({"loans.bank": LOAN | {"payments_per_year": 2}, "covenants.tests_per_year": 2})
    # Half-yearly service is 50 of principal and 20, 17.5, 15 ... of interest.
    assert on_test_dates(plant, "historic_dscr")[:3] == [None, approx(300 / 137.5), approx(300 / 132.5)]
    assert on_test_dates(plant, "projected_dscr")[:2] == approx([300 / 132.5, 300 / 127.5])
    assert on_test_dates(plant, "llcr")[6] == approx(150 / 1.05 / 50)


def test_receivables_follow_the_latest_sales():
    terms = {"working_capital": {"receivable_months": 1.5, "follows": "sales"}, "timeline.step": "month"}
    months = small(WET_AUTUMN | terms).table("working_capital", by="month")["receivables"]
    assert [months[f"2030-{month:02}"] for month in (6, 7, 8, 12)] == [0, 50, 75, 75]
    assert (months["2031-01"], months["2031-02"]) == (25, 0)


@pytest.mark.parametrize("level", [{"lock_up_dscr": 2.2}, {"lock_up_llcr": 2.7}, {"lock_up_gearing": "28%"}])
def test_each_lock_up_stops_dividends_and_the_junior_until_it_is_met(level):
    # After Y1's senior payment the DSCR is 300 ÷ 160, the LLCR 746 ÷ 300, and gearing 400 ÷ 950.
    loans = {
        "loans.bank": LOAN,
        "loans.junior": {"amount": 100, "rate": "0%", "years": 5, "rank": "subordinated"},
    }
    plant = small(loans | PAY_ALL | {"covenants": level})
    assert years(plant, "profit_loss", "dividends")[0] == years(plant, "loans.junior", "principal")[0] == 0
    assert years(plant, "cover", "debt_service") == [160, 150, 140, 130, 20]
    assert years(plant, "loans.junior", "closing")[3] == 20
    assert any("lock" in text for text in plant.warnings)


def test_a_dividend_does_not_itself_break_the_gearing_level():
    plant = small({"loans.bank": LOAN, "covenants.lock_up_gearing": "32%"} | PAY_ALL)
    # Debt of 300 needs equity of 637.5, and the year ends with 660.
    assert years(plant, "profit_loss", "dividends")[0] == 22.5


def test_a_years_tax_is_spread_over_its_months_for_cover():
    plant = small({"tax.rate": "30%", "timeline.year_starts": "April", "loans.bank": LOAN | {"rate": "0%"}})
    assert years(plant, "tax", "tax_payable")[:2] == [7.5, 30]
    assert years(plant, "cover", "dscr")[:3] == [None, 2.7, 2.7]


def test_the_repayment_period_runs_on_past_maturity_until_the_loan_is_earned():
    def period(price):
        loan = LOAN | {"rate": "0%", "repayment": "from-cash"}
        return small({"loans.bank": loan, "sales.grid.price": price}).indicators["loan_repayment_years"]

    assert [period(price) for price in (0.16, 0.1, 0.08, 0)] == [2.5, 4, 5, None]
