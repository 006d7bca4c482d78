"""Small ledgers, worked out on paper. The project costs 1,000 and sells 1,000 kWh a year for five years."""

import pytest
from pytest import approx

import hydroledger
from tests.projects import AHEC, small, years


def revenue(settings):
    return years(small(settings), "profit_loss", "energy_revenue")


@pytest.mark.parametrize(("combine", "kwh"), [("compound", 900 * 0.9 * 0.8), ("add", 900 * 0.7)])
def test_losses(combine, kwh):
    energy = {"effective": 0.9, "losses": {"station": "10%", "grid": "20%"}, "combine_losses": combine}
    assert years(small({"energy": energy}), "energy", "saleable")[0] == approx(kwh)


def test_escalation_may_be_simple_and_capped():
    terms = {"sales.grid.escalation": "10%", "sales.grid.escalation_years": 2}
    assert revenue(terms) == [300, 330, 363, 363, 363]
    assert revenue(terms | {"sales.grid.escalation_kind": "simple"}) == [300, 330, 360, 360, 360]


def test_seasons_follow_the_months_energy_even_in_a_part_year():
    terms = {
        "energy.monthly_kwh": [10] * 6 + [100] * 6,
        "sales.grid.months": [7, 8, 9, 10, 11, 12],
        "sales.dry": {"months": [1, 2, 3, 4, 5, 6], "price": 1},
    }
    assert revenue(terms)[0] == 60 + 180
    assert revenue(terms | {"timeline.year_starts": 9}) == [60 + 60, 240, 240, 240, 240, 120]


def test_time_of_day_and_a_merchant_share():
    sales = {
        "grid": {"hours": 12, "price": 0.2},
        "peak": {"hours": 6, "price": 0.6},
        "exchange": {"share": "25%", "price": [0.4, 0.1]},
    }
    assert revenue({"sales": sales})[:2] == [100 + 150 + 100, 100 + 150 + 25]


def test_energy_that_no_sale_takes_is_reported():
    assert any("40.00% of saleable energy" in text for text in small({"sales.grid.share": "60%"}).warnings)


def test_a_capacity_charge_is_on_firm_power():
    assert revenue({"energy.firm_mw": 0.0004, "sales.grid.capacity_charge": 50})[0] == 300 + 20


def test_a_market_price_follows_the_contract():
    terms = {"years": 2, "market_price": 0.1, "market_escalation": "10%"}
    assert revenue({"sales.grid": terms}) == [300, 300, 121, 133.1, 146.41]


def test_each_way_of_sizing_a_cost_or_an_income():
    plant = small(
        {
            "sales": {"grid": {"share": "60%"}, "open": {"share": "40%", "price": 0.5}},
            "assets.site": {"kind": "land", "cost": 500},
            "costs.a": {"share_of_cost": "2%"},
            "costs.b": {"share_of_assets": "2%", "kind": "insurance"},
            "costs.c": {"per_kw": 7, "kind": "royalty"},
            "costs.d": {"per_kwh": 0.01, "kind": "wheeling", "sales": ["open"]},
            "costs.e": {"share_of_revenue": "2%", "kind": "banking", "sales": ["open"]},
            "costs.f": {"staff": 3, "wage": 5},
            "income.recs": {"kind": "certificates", "per_kwh": 0.05, "sales": ["open"]},
        }
    )
    costs = {row: values[1] for row, values in plant.table("costs").rows.items()}
    assert costs == {
        "operating.a": 30, "operating.f": 15, "insurance.b": 20, "royalty.c": 7,
        "wheeling.d": 4, "banking.e": 4, "operating_cost": 80,
    }  # fmt: skip
    assert years(plant, "profit_loss", "other_income")[0] == 20


def test_a_duty_that_is_passed_through_leaves_profit_as_it_was():
    plant = small({"costs.duty": {"kind": "sales-tax", "per_kwh": 0.02, "passed_through": True}})
    assert years(plant, "profit_loss", "sales_tax")[0] == 20
    assert years(plant, "profit_loss", "net_profit") == [100] * 5


def test_unused_vat_is_carried_forward_and_lost_at_the_end():
    plant = small({"assets.plant.vat_amount": 200, "vat.rate": "10%"})
    assert years(plant, "balance_sheet", "input_vat") == [170, 140, 110, 80, 50]
    assert years(plant, "form_b1", "1.5") == [30] * 5
    assert plant.table("profit_loss")["disposal_gain"]["End"] == -50


@pytest.mark.parametrize(
    ("funding", "loan", "owners"),
    [("first-year", [60] * 5, [40, 0, 0, 0, 0]), ("each-year", [60, 120, 30, 150, 150], [40, 40, 0, 20, 0])],
)
def test_who_funds_working_capital(funding, loan, owners):
    terms = {"amount": [100, 200, 50, 250], "loan_share": "60%", "loan_rate": "10%", "funding": funding}
    plant = small({"working_capital": terms})
    assert years(plant, "working_capital", "loan") == loan
    assert years(plant, "working_capital", "equity") == owners
    assert plant.indicators["total_investment"] == 1000 + (100 if funding == "first-year" else 250)


def test_working_capital_as_a_share_of_fixed_assets_comes_back_at_the_end():
    flows = small({"working_capital.share_of_assets": "3%"}).table("form_b1")
    assert (flows["2.2"]["Y1"], flows["1.3"]["Y5"]) == (30, 30)


def test_a_renovation_is_capitalised_and_depreciated():
    plant = small({"renovations.runner": {"cost": 100, "every": 2, "escalation": "10%"}})
    assert years(plant, "form_b1", "2.5") == [0, 110, 0, 133.1, 0]
    assert years(plant, "profit_loss", "depreciation") == [200, 200, 255, 255, 266.55]
    assert plant.table("form_b1")["1.2"]["Y5"] == 66.55


@pytest.mark.parametrize(
    ("book", "charges"),
    [
        ({"years": 3, "salvage": "10%"}, [300, 300, 300, 0, 0]),
        ({"years": 3}, [333.33, 333.33, 333.34, 0, 0]),
        ({"rate": "40%", "salvage_amount": 50}, [400, 400, 150, 0, 0]),
        ({"method": "written-down", "rate": "50%", "salvage": "10%"}, [500, 250, 125, 25, 0]),
    ],
)
def test_depreciation_stops_at_salvage(book, charges):
    assert years(small({"assets.plant.book": book}), "depreciation", "book") == charges


@pytest.mark.parametrize(
    ("source", "loans", "equity"),
    [("loan", [100, 210, 0, 0, 0], [0] * 5), ("equity", [0] * 5, [100, 100, 0, 0, 0])],
)
def test_a_shortfall_is_funded_and_warned_of(source, loans, equity):
    plant = small({"costs.om.amount": [400, 400, 0], "shortfall": {"source": source, "rate": "10%"}})
    assert years(plant, "sources_uses", "short_term_loan") == loans
    assert years(plant, "sources_uses", "equity_paid_in") == equity
    assert any("Cash runs short in Y1–Y2" in text for text in plant.warnings)


def test_a_dip_within_a_year_is_a_warning_at_any_step():
    for step in ("year", "quarter", "month"):
        plant = small({"energy.monthly_kwh": [0] * 11 + [700], "costs.om.amount": 120, "timeline.step": step})
        assert plant.indicators["cash_min"] == -110
        assert any("by 110 USD at the end of 2030-11" in text for text in plant.warnings)


def test_the_statutory_reserve_comes_after_losses_and_stops_at_its_cap():
    plant = small({"sales.grid.price": [0.1, 0.5], "dividends": {"reserve": "10%", "reserve_cap": "6%"}})
    assert years(plant, "profit_loss", "reserve") == [0, 20, 30, 10, 0]


def test_owners_pay_what_the_wind_up_cannot():
    plant = small({"costs.om.amount": 310, "wind_up.proceeds": 20})
    assert plant.table("sources_uses")["equity_paid_in"]["End"] == 50 - 20


def test_thirty_one_months_of_construction_leave_five_months_in_the_first_year():
    plant = hydroledger.appraise(AHEC, {"timeline.construction_months": 31})
    energy = years(plant, "tariff", "energy")
    assert energy[0] == approx(9_879_400 * 5 / 12)
    assert (len(energy), sum(energy)) == (36, approx(35 * 9_879_400))
    assert all(plant.checks.values())


def test_a_simple_fall_stops_at_zero():
    plant = small({"costs.om": {"amount": 50, "escalation": "-40%", "escalation_kind": "simple"}})
    assert years(plant, "profit_loss", "operating_cost") == [50, 30, 10, 0, 0]
