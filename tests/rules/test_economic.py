"""Small ledgers, worked out on paper. The project costs 1,000 and sells 1,000 kWh a year for five years."""

import pytest
from pytest import approx

import hydroledger
from tests.projects import case, small, years


def direct_benefit(economic, settings=None):
    return years(small({"economic": economic, **(settings or {})}), "form_a1", "1.1")


def test_transfers_are_removed_and_the_rest_is_at_shadow_prices():
    kinds = ("operating", "insurance", "royalty", "sales-tax")
    plant = small(
        {
            "timeline.construction_months": 12,
            "assets.plant": {"vat_amount": 90, "book": {"years": 10}},
            "construction.interest": "none",
            "loans.bank": {"amount": 400, "rate": "10%", "years": 4},
            "tax.rate": "30%",
            "costs": {kind: {"kind": kind, "amount": 10} for kind in kinds},
            "income": {
                kind: {"kind": kind, "amount": 5} for kind in ("carbon", "other", "subsidy", "certificates")
            },
            "working_capital.amount": 40,
            "economic": {"transfers": "20%", "investment_factor": 1.5},
            "economic.benefits.road.amount": 7,
            "economic.costs.fish.per_kwh": 0.002,
        }
    )
    flows = plant.table("form_a1").rows
    assert flows["2.1"] == [1200, 0, 0, 0, 0, 0]
    assert flows["3"] == [-1200, 303 - 40, 303, 303, 303, 303 + 40 + 600]  # 300 + 10 + 7 − 12 − 2
    assert plant.indicators["enpv"] == approx(sum(x / 1.06**t for t, x in enumerate(flows["3"], 1)))


def test_energy_is_priced_by_season_and_time_of_day():
    prices = {
        "dry": {"months": [1, 2, 3], "price": 0.8},
        "peak": {"months": list(range(4, 13)), "hours": 6, "price": 0.4},
        "base": {"months": list(range(4, 13)), "hours": 18, "price": 0.2},
    }
    assert direct_benefit({"prices": prices})[0] == 200 + 75 + 112.5


def test_firm_and_secondary_energy_are_valued_at_the_alternatives_cost():
    source = {"capacity_cost": 200, "energy_cost": 0.5, "variable_cost": 0.1, "transmission_loss": "20%"}
    # 0.05 kW is firm, and so are 438 kWh. The alternative would make a quarter more to deliver as much.
    expected = 10 + (438 * 0.5 + 562 * 0.1) * 1.25
    assert direct_benefit({"alternative": source}, {"energy.firm_mw": 0.00005})[0] == approx(expected)


def test_the_benefit_of_an_expansion_is_what_the_system_saves():
    diesel = {"investment": 1000, "life": 2, "running_cost": 30}
    expansion = {
        "without_project": {"plants": {"diesel": diesel | {"year": 1}}, "system_cost": 500},
        "with_project": {"plants": {"diesel": diesel | {"year": 3}}, "system_cost": 420},
    }
    saved = direct_benefit({"expansion": expansion, "discount_rate": "10%"})
    assert saved == approx([576.19 + 30 + 80] * 2 + [80] * 3)


@pytest.mark.parametrize(("money", "taxes", "share"), [("7%", "0%", 0.125), ("14%", "5%", 0.23)])
def test_annual_cost_as_a_share_of_investment_is_that_of_nih_table_2(money, taxes, share):
    terms = {"appraisal.discount_rate": money, "costs.property.share_of_cost": taxes}
    assert hydroledger.appraise(case("nih-public"), terms).indicators["annual_cost_share"] == approx(
        share, abs=0.0011
    )


@pytest.mark.parametrize("factor", [1.15, "115%"])
def test_a_shadow_price_factor_may_be_a_percentage(factor):
    assert small({"economic.investment_factor": factor}).table("form_a1")["2.1"]["C0"] == 1150
