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


@pytest.mark.parametrize(
    "losses",
    [
        {"losses": {"Free_power": "12%", "grid": "5%"}},
        {"losses": {"grid": "5%", "Free_power": "12%"}},
        {"losses": {"Free_power": "12%", "grid": "5%"}, "combine_losses": "add"},
    ],
)
@pytest.mark.parametrize(
    "value",
    [{}, {"price": 0.4}, {"alternative": {"energy_cost": 0.5, "variable_cost": 0.1, "firm_kwh": 300}}],
)
def test_free_power_is_a_transfer(losses, value):
    economic = value | {"benefits": {"clean_air": {"per_kwh": 0.02}}}
    given = small({"energy": losses, "economic": economic | {"used_losses": ["free_power"]}})
    sold = small({"energy.losses.grid": "5%", "economic": economic})
    assert given.table("form_a1").rows["3"] == approx(sold.table("form_a1").rows["3"], abs=0.02)


@pytest.mark.parametrize(
    ("name", "used", "is_raised"),
    [
        ("free_power", False, True),
        ("state_share", False, True),
        ("免费电量", False, True),
        ("station", False, False),
        ("free_power", ["free_power"], False),
        ("free_power", [], False),
    ],
)
def test_leaving_out_a_loss_that_is_used_is_a_finding(name, used, is_raised):
    plant = small({"energy.losses": {name: "12%"}, "economic": {"price": 0.4, "used_losses": used}})
    assert any("economic.used_losses" in text for text in plant.warnings) == is_raised


def test_operating_cost_is_adjusted_by_economic_over_financial_investment():
    building = {"timeline.construction_months": 12, "construction.price_contingency": "21%"}
    terms = {"costs.om.amount": 55, "assets.plant.book.years": 10, "economic.transfers": "10%"}
    plant = small(building | terms)
    assert (plant.table("form_a1")["2.1"]["C1"], plant.table("form_b1")["2.1"]["C1"]) == (900, 1100)
    assert years(plant, "form_a1", "2.3")[0] == 55 * 900 / 1100
    assert years(plant, "form_a1", "1.2")[-1] == 450  # half of the economic investment is left


def test_free_power_may_instead_be_valued_as_an_indirect_benefit_but_not_as_well():
    valued = {"energy.losses.free_power": "12%", "economic.benefits.free_power.amount": 30}
    assert not any("used_losses" in text for text in small(valued).warnings)
    both = small(valued | {"economic.used_losses": ["free_power"]})
    assert any("counts twice" in text for text in both.warnings)


@pytest.mark.parametrize("months", [0, 18])
def test_renovations_are_the_replacements_of_nih_table_2(months):
    plant = {"appraisal.discount_rate": "10%", "timeline.construction_months": months}
    renewed = small(plant | {"renovations.runner": {"cost": 121, "year": 2}})
    added = renewed.indicators["annual_cost_share"] - small(plant).indicators["annual_cost_share"]
    assert added == approx(100 * 0.263797 / 1000, rel=1e-5)  # 100 at COD, recovered over five years
