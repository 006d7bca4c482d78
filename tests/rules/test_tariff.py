"""Small ledgers, worked out on paper. The project costs 1,000 and sells 1,000 kWh a year for five years."""

import pytest
from pytest import approx

import hydroledger
from tests.projects import AHEC, case, small, years

LOAN = {"share": "70%", "rate": "10%", "years": 5}


def regulated(settings=None, **tariff):
    return small({"loans.bank": LOAN, "tariff": {"return_on_equity": "20%", **tariff}, **(settings or {})})


def row(plant, key):
    return years(plant, "tariff", key)


def test_the_return_is_grossed_up():
    assert row(regulated(gross_up={"3": "25%"}), "return_on_equity") == [60, 60, 80, 80, 80]


def test_equity_above_the_cap_is_a_loan_on_the_first_loans_terms():
    plant = regulated({"loans.bank.share": "40%"})
    assert row(plant, "return_on_equity") == [60] * 5
    assert row(plant, "loan_interest") == [70, 56, 42, 28, 14]


def test_equity_below_the_cap_earns_as_it_is():
    assert row(regulated({"loans.bank.share": "80%"}), "return_on_equity") == [40] * 5


def test_with_no_loan_the_normative_loan_has_its_own_terms():
    plant = regulated({"loans": False}, loan_rate="10%", loan_years=2)
    assert row(plant, "loan_interest") == [52.5, 17.5, 0, 0, 0]


def test_depreciation_in_a_moratorium_counts_as_repayment():
    plant = regulated({"loans.bank.grace_years": 2, "loans.bank.years": 2})
    # 180 a year is deemed repaid twice; the first real instalment of 350 then clears the 340 that is left.
    assert row(plant, "loan_interest") == [70, 52, 34, 0, 0]
    assert years(plant, "profit_loss", "loan_interest") == [70, 70, 70, 35, 0]


@pytest.mark.parametrize("funding", ["first-year", "each-year"])
@pytest.mark.parametrize(
    ("lent", "allowed"), [(0, 4.2), (0.01, 4.2), (0.5, 4.2), (0.7, 4.2), (0.9, 5.4), (1, 6)]
)
def test_working_capital_above_the_equity_cap_earns_interest_whoever_funds_it(lent, allowed, funding):
    capital = {"amount": 50, "loan_rate": "12%", "loan_share": lent, "funding": funding}
    plant = regulated({"working_capital": capital})
    assert row(plant, "working_capital_interest") == approx([allowed] * 5)  # at least 50 × 70% × 12%
    assert years(plant, "profit_loss", "working_capital_interest") == approx([6 * lent] * 5)


@pytest.mark.parametrize(
    "loan", [{}, {"loans.bank.share": "40%"}, {"loans.bank.grace_years": 1, "loans.bank.years": 3}]
)
def test_vat_that_is_refunded_is_not_in_the_tariff(loan):
    taxed = regulated(loan | {"assets.plant.vat_amount": 130, "vat.rate": "13%"})
    assert row(taxed, "total_cost") == approx(row(regulated(loan), "total_cost"), abs=0.02)


@pytest.mark.parametrize("vat", [{}, {"vat.rate": "0%"}])
def test_vat_that_is_never_refunded_is_a_cost_like_any_other(vat):
    taxed = regulated({"assets.plant.vat_amount": 130} | vat)
    assert row(taxed, "total_cost") == row(regulated({"assets.plant.cost": 1130}), "total_cost")


def test_land_is_not_depreciated_and_the_rest_is_spread():
    land = {"assets.site": {"kind": "land", "cost": 500}}
    assert row(regulated(land, depreciation_rate="30%", depreciation_years=2), "depreciation") == [
        300,
        300,
        100,
        100,
        100,
    ]


def test_royalties_and_taxes_are_outside_the_tariff():
    costs = {
        "om": {"amount": 30},
        "water": {"kind": "royalty", "amount": 9},
        "duty": {"kind": "sales-tax", "amount": 7, "passed_through": True},
    }
    assert row(regulated({"costs": costs}), "operating_cost") == [30] * 5


def test_a_cost_plus_price_recovers_each_years_own_cost():
    capital = {"receivable_months": 2, "loan_share": "100%", "loan_rate": "12%", "funding": "each-year"}
    plant = regulated({"sales.grid.price": "cost-plus", "working_capital": capital})
    # Revenue is 180 + 60 + interest + 2% of itself.
    expected = [(240 + interest) / 0.98 for interest in (70, 56, 42, 28, 14)]
    assert years(plant, "profit_loss", "energy_revenue") == approx(expected, abs=0.02)


@pytest.mark.parametrize(("over", "price"), [("life", 0.282), ("tariff-period", 0.303)])
def test_a_short_tariff_period(over, price):
    sale = {"sales.grid": {"price": "levellised", "market_price": 0.1}, "appraisal.discount_rate": 0}
    plant = regulated(sale, years=2, levellise_over=over)
    assert plant.indicators["levellised_tariff"] == approx(price)
    assert years(plant, "profit_loss", "energy_revenue") == approx([price * 1000] * 2 + [100] * 3)


def test_the_wacc_of_the_guideline_and_of_the_regulator():
    ahec = hydroledger.appraise(AHEC, {"appraisal.discount_rate": "wacc", "appraisal.wacc_tax_rate": "30%"})
    assert ahec.indicators["wacc"] == ahec.indicators["discount_rate"] == approx(0.1057)
    assert ahec.indicators["levellised_tariff"] == approx(2.8226, abs=1e-4)
    cerc = hydroledger.appraise(case("cerc-2026-hill"), {"appraisal.wacc_tax_rate": "34.94%"})
    assert cerc.indicators["wacc"] == approx(0.0938, abs=5e-5)


def test_a_grant_that_leaves_equity_within_the_cap_needs_no_normative_loan():
    plant = small({"tariff.return_on_equity": "10%", "grants.aid.amount": 700})
    assert years(plant, "tariff", "return_on_equity")[0] == 30
    with pytest.raises(hydroledger.InputError, match=r"tariff\.loan_rate"):
        small({"tariff.return_on_equity": "10%", "grants.aid.amount": 699})
