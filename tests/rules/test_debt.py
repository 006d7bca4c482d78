"""Small ledgers, worked out on paper. The project costs 1,000 and sells 300 a year for five years."""

import pytest
from pytest import approx

import hydroledger
from tests.projects import AHEC, case, small, years


def lent(settings=None, **terms):
    loan = {"amount": 400, "rate": "10%", "years": 4, **terms}
    return small({"loans.bank": loan, **(settings or {})})


def row(plant, key, table="loans"):
    return years(plant, table, key)


def test_grace_years_pay_interest_only():
    plant = lent(years=2, grace_years=2)
    assert row(plant, "principal") == [0, 0, 200, 200, 0]
    assert row(plant, "interest") == [40, 40, 40, 20, 0]


def test_stepped_rates():
    assert row(lent(rate={"1": "10%", "3": "5%"}), "interest") == [40, 30, 10, 5, 0]


def test_a_dated_step_is_a_fiscal_year():
    assert row(lent(rate={"2020": "10%", "2032": "5%"}), "interest") == [40, 30, 10, 5, 0]


@pytest.mark.parametrize(
    ("rate", "idc"), [({"2032": "10%"}, 10 + 30), ({"2030": "5%", "2031": "10%"}, 5 + 30)]
)
def test_construction_before_the_first_dated_step_takes_the_rate_of_year_one(rate, idc):
    assert lent({"timeline.construction_months": 24}, rate=rate).indicators["idc"] == idc


def test_a_schedule_of_shares_is_spread_over_each_years_instalments():
    plant = lent(repayment="schedule", schedule=["10%", "20%", "30%", "40%"], payments_per_year=2)
    assert row(plant, "principal") == [40, 80, 120, 160, 0]
    assert row(plant, "interest")[0] == 20 + 19
    assert plant.table("instalments")["2030-06-30"] == {
        "opening": 400, "interest": 20, "principal": 20, "prepaid": 0, "other": 0, "closing": 380
    }  # fmt: skip


@pytest.mark.parametrize("interest_on", ["opening", "average"])
@pytest.mark.parametrize("rate", ["0%", "10%", {"1": "10%", "3": "4%"}])
def test_an_annuity_is_level_with_a_grant_allowed_for(interest_on, rate):
    grant = {"grants.aid": {"amount": 100, "year": 2, "prepays": "bank"}}
    plant = lent(grant, repayment="annuity", interest_on=interest_on, rate=rate)
    payments = [a + b for a, b in zip(row(plant, "interest"), row(plant, "principal"), strict=True)]
    assert payments[1:4] == approx([payments[0]] * 3, abs=0.025)
    assert row(plant, "prepaid") == [0, 100, 0, 0, 0]


def test_interest_accrues_when_the_fiscal_year_ends_between_instalments():
    plant = lent({"timeline.year_starts": "April"})
    assert row(plant, "interest")[:2] == [10, 30 + 7.5]
    assert row(plant, "interest_payable", "balance_sheet")[:2] == [10, 7.5]
    assert row(plant, "senior_interest", "waterfall")[:2] == [0, 40]


def test_a_foreign_loan_posts_its_losses_and_gains():
    plant = lent({"currencies.EUR.rate": [2, 2.5, 2, 2]}, amount=200, currency="EUR")
    assert row(plant, "principal") == [100, 125, 100, 100, 0]
    assert row(plant, "interest") == [40, 37.5, 20, 10, 0]
    assert row(plant, "exchange_loss", "profit_loss") == [0, 150 * 0.5, -100 * 0.5, 0, 0]


def test_a_subordinated_lender_waits_for_what_the_senior_one_leaves():
    junior = {"amount": 200, "rate": "10%", "years": 2, "rank": "subordinated"}
    plant = lent({"loans.junior": junior, "sales.grid.price": [0.15, 0.3]})
    # Year 1 leaves 150 − 140 for 20 of interest. Year 2 leaves 300 − 130: 21 of interest and 149 of the 210.
    assert row(plant, "subordinated_interest", "waterfall") == [10, 21, 6.1, 0, 0]
    assert row(plant, "closing", "loans.junior") == [210, 61, 0, 0, 0]
    assert row(plant, "short_term_loan", "sources_uses") == [0] * 5
    assert any("junior still owes 61" in text for text in plant.warnings)


def test_the_reserve_is_funded_drawn_refilled_and_released():
    plant = lent({"sales.grid.price": [0.1, 0.3]}, reserve_months=6)
    # Debt service is 140, 130, 120 and 110. Year 1 is 40 short: 5 is released and 35 is drawn.
    assert plant.table("balance_sheet").rows["debt_service_reserve"] == [70, 30, 60, 55, 0, 0, 0]
    assert row(plant, "cash", "balance_sheet")[:2] == [0, 300 - 130 - 30]
    assert row(plant, "short_term_loan", "sources_uses") == [0] * 5
    assert plant.table("form_b2")["2.1"]["C0"] == 600 + 70


def test_the_reserve_is_drawn_before_a_shortfall_loan():
    plant = lent({"sales.grid.price": [0.05, 0.3]}, reserve_months=6)
    assert row(plant, "short_term_loan", "sources_uses")[:2] == [140 - 50 - 70, 0]
    assert row(plant, "short_term_interest", "profit_loss")[:3] == [0, 2, 0]


def test_a_sweep_shortens_the_loan():
    plant = lent(sweep="50%")
    # Spare cash is 300 − 140, then 300 − 122, which leaves 31 for the third instalment.
    assert row(plant, "prepaid") == [80, 89, 0, 0, 0]
    assert row(plant, "principal") == [100, 100, 31, 0, 0]


def test_an_annuity_stays_level_after_a_sweep():
    plant = lent(repayment="annuity", sweep="10%")
    payments = [a + b for a, b in zip(row(plant, "interest"), row(plant, "principal"), strict=True)]
    assert payments[:3] == approx([126.19] * 3, abs=0.011)


def test_dividends_are_locked_up_and_then_paid_in_full():
    terms = {"assets.plant.book.years": 50, "dividends.payout": "all", "covenants.lock_up_dscr": 2.2}
    plant = lent(terms)
    # The DSCR is 300 ÷ 140 = 2.14, then 2.31. Cash is the limit until the loan is repaid, then profit.
    assert row(plant, "dividends", "profit_loss") == [0, 160 + 170, 180, 190, 300]
    assert row(lent(terms | {"assets.plant.book.years": 5}), "dividends", "profit_loss") == [
        0,
        130,
        80,
        90,
        100,
    ]


def test_the_irr_of_dividends_counts_cash_only_when_owners_get_it():
    kept, paid = small(), small({"dividends.payout": "all"})
    assert kept.indicators["dividend_irr"] == approx(1.5**0.2 - 1)
    assert paid.indicators["dividend_irr"] == approx(0.10)  # 100 a year, and the 1,000 back at the end


def test_llcr_and_plcr():
    plant = lent(reserve_months=6)
    assert plant.indicators["llcr"] == approx((300 * 3.169865 + 70) / 400, abs=1e-5)
    assert plant.indicators["plcr"] == approx((300 * 3.790787 + 70) / 400, abs=1e-5)
    assert row(plant, "llcr", "cover")[3:] == [approx((300 / 1.1 + 55) / 100), None]


@pytest.mark.parametrize(
    ("dscr", "expected"), [("ahec", 288 / 140), ("unido", 250 / 152), ("cfads", 250 / 140)]
)
def test_each_definition_of_the_dscr(dscr, expected):
    capital = {"amount": 100, "loan_share": "100%", "loan_rate": "12%"}
    plant = lent(
        {"appraisal.dscr": dscr, "working_capital": capital, "renovations.runner": {"cost": 50, "year": 1}}
    )
    assert row(plant, "dscr", "cover")[0] == approx(expected)


def sculpted(settings=None, **terms):
    terms = {"amount": False, "share": "90%", "repayment": "sculpted", "target_dscr": 1.5, **terms}
    return lent({"appraisal.dscr": "cfads", **(settings or {})}, **terms)


def codes(plant):
    return [finding["code"] for finding in plant.to_dict()["findings"]]


def test_a_sculpted_loan_is_the_present_value_of_cfads_over_the_target():
    plant = sculpted({"sales.grid.price": [0.15, 0.3]})
    assert plant.indicators["debt"] == approx(100 / 1.1 + 200 / 1.21 + 200 / 1.331 + 200 / 1.4641, abs=0.011)
    assert row(plant, "dscr", "cover")[:4] == approx([1.5] * 4, abs=0.001)
    assert "limited_by_dscr" in codes(plant)


def test_a_sculpted_loan_never_lends_more_than_its_share():
    plant = sculpted(share="30%")
    assert plant.indicators["debt"] == 300
    assert row(plant, "dscr", "cover")[:4] == approx([3.169865] * 4, abs=0.001)
    assert "limited_by_cap" in codes(plant)


def test_a_year_that_can_pay_only_interest_limits_a_sculpted_loan():
    plant = sculpted({"sales.grid.price": [0.03, 0.3]})
    assert plant.indicators["debt"] == approx(30 / 1.5 / 0.1, abs=0.011)
    assert plant.indicators["dscr_min"] == approx(1.5, abs=0.001)


def test_with_no_cash_there_is_no_loan_and_a_message():
    plant = sculpted({"costs.om.amount": 400})
    assert plant.indicators["debt"] == 0
    assert any("no cash to lend against" in text for text in plant.warnings)


@pytest.mark.parametrize("price", [0.05, 0.07, 0.20])
def test_sculpting_is_level_with_tax(price):
    terms = {"loans.term.repayment": "sculpted", "loans.term.target_dscr": 1.4, "appraisal.dscr": "cfads"}
    plant = hydroledger.appraise(case("sam-annuity"), terms | {"sales.ppa.price": price})
    ratios = row(plant, "dscr", "cover")[:12]
    assert max(ratios) - min(ratios) < 0.005
    assert min(ratios) > 1.3999
    assert plant.indicators["debt"] <= 7_000_000
    assert row(plant, "closing")[11] == 0


@pytest.mark.parametrize("months", [24, 31])
@pytest.mark.parametrize("target", [1.2, 2.5])
def test_sculpting_is_level_with_idc_a_grant_quarterly_instalments_and_a_levellised_price(months, target):
    terms = {"loans.term.repayment": "sculpted", "loans.term.target_dscr": target, "appraisal.dscr": "cfads"}
    plant = hydroledger.appraise(AHEC, terms | {"timeline.construction_months": months})
    ratios = [each for each in row(plant, "dscr", "cover") if each is not None]
    assert len(ratios) == 12
    assert max(ratios) - min(ratios) < 0.005
    assert min(ratios) > target - 1e-4
    assert all(plant.checks.values())


def test_a_dry_first_fiscal_year_does_not_limit_a_sculpted_loan():
    plant = sculpted({"energy.monthly_kwh": [0, 0, 0, 1000, *[0] * 8], "timeline.year_starts": "April"})
    # Each of four project years has 300, and so serves 200.
    assert row(plant, "dscr", "cover")[:5] == [None, *[approx(1.5, abs=0.001)] * 4]
    assert plant.indicators["debt"] == approx(sum(200 / 1.1**year for year in range(1, 5)), abs=0.02)
