"""Small ledgers, worked out on paper. The project costs 1,000 and sells 300 a year for five years."""

import pytest
from pytest import approx

from tests.projects import small, years

TWO_YEARS = {"timeline.construction_months": 24}
LOAN = {"share": "50%", "rate": "10%", "years": 4}


def built(appraisal, row):
    return appraisal.table("construction").rows[row][:2]


def test_with_no_construction_the_investment_is_at_time_zero():
    plant = small({"appraisal.discount_rate": "10%"})
    assert plant.table("form_b1").columns == ["C0", "Y1", "Y2", "Y3", "Y4", "Y5"]
    assert plant.indicators["fnpv"] == approx(-1000 + 300 * 3.790787, abs=0.001)
    assert plant.indicators["payback"] == approx(1000 / 300)


def test_slices_that_do_not_fall_on_year_ends_are_even_within_themselves():
    plant = small({**TWO_YEARS, "construction.phasing": ["20%", "50%", "30%"]})
    assert built(plant, "spending") == [200 + 250, 250 + 300]
    assert plant.indicators["payback"] == approx(2 + 1000 / 300)


def test_funded_interest_is_shared_like_the_rest_of_the_cost():
    # The loan is P/2 and is half drawn on average, so P = 1000 + P/2 × 1/2 × 10% × 2 = 1000 / 0.95.
    plant = small({**TWO_YEARS, "loans.bank": LOAN})
    assert plant.indicators["project_cost"] == approx(1052.63, abs=0.011)
    assert plant.indicators["debt"] == approx(526.32, abs=0.011)
    assert built(plant, "idc") == approx([13.16, 39.47], abs=0.011)
    assert built(plant, "construction_funds") == approx([526.32 - 500 - 13.16, 0], abs=0.011)


@pytest.mark.parametrize(
    ("payer", "idc", "debt", "equity"),
    [
        ("rolled-up", [12.5, (262.5 + 125) * 0.1], 551.25, [250, 250]),
        ("equity", [12.5, 37.5], 500, [262.5, 287.5]),
        ("none", [0, 0], 500, [250, 250]),
    ],
)
def test_who_pays_interest_during_construction(payer, idc, debt, equity):
    plant = small({**TWO_YEARS, "loans.bank": LOAN, "construction.interest": payer})
    assert built(plant, "idc") == approx(idc)
    assert plant.indicators["debt"] == approx(debt)
    assert built(plant, "equity_paid_in") == approx(equity)


def test_fees_are_capitalised():
    loan = LOAN | {"rate": "0%", "arrangement_fee": "2%", "commitment_fee": "1%"}
    plant = small({**TWO_YEARS, "loans.bank": loan, "construction.interest": "equity"})
    assert built(plant, "fees") == [10 + 3.75, 1.25]
    assert years(plant, "profit_loss", "depreciation") == [203] * 5


def test_contingencies_are_in_the_financial_cost_and_inflation_is_not_in_the_economic():
    contingencies = {"physical_contingency": "10%", "price_contingency": "21%"}
    plant = small({**TWO_YEARS, "construction": contingencies, "economic": {}})
    assert built(plant, "physical_contingency") == [50, 50]
    assert built(plant, "price_contingency") == approx([550 * 0.1, 550 * 0.331])
    assert plant.table("form_a1").rows["2.1"][:2] == [550, 550]


def test_a_grant_in_construction_replaces_equity():
    plant = small({**TWO_YEARS, "grants.state.amount": 400})
    assert built(plant, "equity_paid_in") == [300, 300]
    assert plant.table("balance_sheet")["capital_reserve"]["Y1"] == 400
    assert plant.table("form_b1").rows["1.4"][:2] == [200, 200]


def test_a_grant_in_aid_leaves_nothing_to_repay_and_no_equity_to_earn_on():
    plant = small({**TWO_YEARS, "grants.state.share": "100%"})
    assert (plant.indicators["equity"], plant.indicators["debt"]) == (0, 0)
    assert plant.indicators["equity_irr"] is None


def test_owners_never_pay_a_negative_amount():
    plant = small({"grants.state.amount": 1200})
    assert plant.table("balance_sheet")["cash"]["C0"] == 200
    assert any("200 USD unspent" in text for text in plant.warnings)


def test_foreign_equity_stays_at_the_rate_of_its_day():
    abroad = {"equity.fund": {"currency": "EUR", "amount": 100}, "currencies.EUR.rate": [2, 3, 9]}
    plant = small(TWO_YEARS | abroad)
    paid = [p.amount for entry in plant.entries("Equity:Capital:Foreign") for p in entry.postings[:1]]
    assert paid == [100, 150]
    assert years(plant, "balance_sheet", "capital") == [1000] * 5


def test_idc_goes_to_the_assets_that_take_it_or_else_to_fixed_assets_by_cost():
    assets = {"assets.dam.cost": 3000, "assets.site": {"kind": "land", "cost": 500}}
    terms = {
        **TWO_YEARS,
        **assets,
        "construction.interest": "equity",
        "loans.bank": LOAN | {"share": False, "amount": 1000},
    }
    assert years(small(terms), "depreciation", "book.dam")[0] == (3000 + 75) / 5
    assert years(small(terms | {"assets.plant.takes_idc": True}), "depreciation", "book.plant")[0] == 1100 / 5


@pytest.mark.parametrize(
    ("method", "share"), [("quantity", 0.25), ("benefit", 0.6), ("alternative", 0.5), ("shares", 0.4)]
)
def test_only_powers_share_of_a_dam_and_its_upkeep_enters_the_plan(method, share):
    purposes = {
        "power": {"quantity": 10, "benefit": 300, "alternative_cost": 1800, "share": "40%"},
        "irrigation": {
            "quantity": 30,
            "benefit": 200,
            "alternative_cost": 1800,
            "share": "60%",
            "dedicated": 100,
        },
    }
    plant = small(
        {
            "sharing": {"method": method, "purposes": purposes},
            "assets.dam": {"cost": 2000, "shared": "100%"},
            "costs.dam": {"amount": 40, "shared": "100%"},
        }
    )
    assert plant.indicators["project_cost"] == approx(1000 + 2000 * share)
    assert years(plant, "profit_loss", "operating_cost")[0] == approx(40 * share)
    assert plant.table("cost_sharing")["irrigation"]["borne"] == approx(100 + 2000 * (1 - share))
    assert any("power bears" in text for text in plant.warnings) == (1000 + 2000 * share > 1800)
    assert any("irrigation gains" in text for text in plant.warnings) == (
        100 + 2000 * (1 - share) > 200 * 4.212
    )
