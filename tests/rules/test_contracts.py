"""Small ledgers, worked out on paper. The project costs 1,000 and sells 1,000 kWh a year for five years."""

import pytest
from pytest import approx

import hydroledger
from tests.projects import small, years

ENDING = {"sales.grid": {"ends": "2032-03-31", "market_price": 0.1}}
EUROS = {"currencies.EUR.rate": [2, 3], "sales.grid.currency": "EUR"}
DAMAGES = {"damages": {"due": "2031-01-01", "per_month": 20, "cap": 100}, "timeline.year_starts": 1}


def revenue(settings):
    return years(small(settings), "profit_loss", "energy_revenue")


def says(settings, words):
    return any(words in text for text in small(settings).warnings)


@pytest.mark.parametrize("step", ["year", "month"])
@pytest.mark.parametrize("day", ["2032-03-31", "2032-04-01"])
def test_a_contract_ends_on_its_date(day, step):
    assert revenue(ENDING | {"sales.grid.ends": day, "timeline.step": step}) == approx(
        [300, 300, 75 + 75, 100, 100], abs=0.05
    )


def test_a_late_plant_loses_months_of_its_contract():
    assert revenue(ENDING | {"timeline.construction_months": 6}) == [150, 300, 150, 100, 100, 50]
    assert revenue(ENDING | {"timeline.construction_months": 36}) == [100] * 5


def test_the_earlier_of_the_years_and_the_date_ends_it():
    assert revenue(ENDING | {"sales.grid.years": 1}) == [300, 100, 100, 100, 100]
    assert revenue(ENDING | {"sales.grid.years": 4}) == revenue(ENDING)


def test_the_capacity_charge_ends_with_the_contract():
    firm = {"energy.firm_mw": 0.0004, "sales.grid.capacity_charge": 50}
    assert revenue(ENDING | firm) == [320, 320, 155, 100, 100]


def test_with_no_market_price_nothing_is_sold_after_the_end():
    ending = {"sales.grid.ends": "2032-03-31"}
    assert revenue(ending) == [300, 300, 75, 0, 0]
    assert says(ending, "earns nothing") and not says({"sales.grid.ends": "2034-12-31"}, "earns nothing")


def test_a_price_in_a_foreign_currency_follows_each_fiscal_years_rate():
    assert revenue(EUROS)[:3] == [600, 900, 900]
    assert revenue(EUROS | {"timeline.year_starts": 7})[:2] == [300, 900]
    assert revenue(EUROS | {"energy.firm_mw": 0.0004, "sales.grid.capacity_charge": 50})[0] == 640
    assert revenue({"sales.grid.currency": "USD"})[0] == 300


def test_a_hard_currency_price_that_also_follows_inflation_is_a_finding():
    both = EUROS | {"inflation.rate": "5%", "sales.grid.escalation": "inflation"}
    assert says(both | {"currencies.EUR.escalation": "4%"}, "twice") and not says(both, "twice")


@pytest.mark.parametrize(("months", "owed"), [(10, 0), (12, 0), (15, 60), (20, 100)])
def test_damages_are_owed_for_each_month_late_up_to_the_cap(months, owed):
    plant = small(DAMAGES | {"timeline.construction_months": months})
    income = years(plant, "profit_loss", "other_income")
    assert (income[0], sum(income), plant.indicators["project_cost"]) == (owed, owed, 1000)


def test_damages_are_taxed_and_are_no_benefit_to_society():
    late = {"timeline.construction_months": 15, "tax.rate": "25%", "economic.discount_rate": "6%"}
    with_them, without = small(DAMAGES | late), small(late)
    taxes = [years(plant, "profit_loss", "income_tax")[0] for plant in (with_them, without)]
    assert taxes[0] - taxes[1] == 15
    assert with_them.indicators["enpv"] == without.indicators["enpv"]


@pytest.mark.parametrize(
    "terms",
    [
        {"appraisal.dscr": "cfads", "costs.bonus.share_of_profit": "10%", "timeline.step": "quarter"},
        {"appraisal.dscr": "ahec", "tax.minimum_rate": "40%"},
        {"loans.term.share": "90%", "loans.term.repayment": "sculpted", "loans.term.target_dscr": 1.5},
    ],
)
def test_damages_are_no_cover_and_carry_no_debt(terms):
    loan = {"loans.term": {"share": "50%", "rate": "10%", "years": 4}, "tax.rate": "25%"}
    late = loan | {"timeline.construction_months": 15, "timeline.year_starts": 1} | terms
    with_them, without = small(DAMAGES | late).indicators, small(late).indicators
    for key in ("debt", "dscr_min", "dscr_average", "llcr", "plcr"):
        assert with_them[key] == approx(without[key], rel=1e-4)
    assert with_them["equity_npv"] > without["equity_npv"] + 20


@pytest.mark.parametrize(
    ("by", "paid"), [("operating-year", [5, 10, 55, 100]), ("fiscal-year", [5, 10, 100, 100])]
)
def test_a_royalty_may_step_with_the_fiscal_year(by, paid):
    royalty = {"kind": "royalty", "per_kw": {"1": 10, "3": 100}, "steps_by": by}
    assert (
        years(small({"costs.water": royalty, "timeline.year_starts": 7}), "profit_loss", "royalty")[:4]
        == paid
    )


def test_a_share_of_profit_is_outside_working_capital_the_tariff_and_societys_costs():
    plant = small(
        {
            "costs": {"om": {"amount": 24}, "bonus": {"share_of_profit": "10%"}},
            "working_capital": {"cost_months": 1, "loan_rate": "10%"},
            "tariff": {"return_on_equity": "10%", "equity_cap": "100%"},
            "economic.discount_rate": "6%",
        }
    )
    assert years(plant, "working_capital", "cost_cover")[0] == 2
    assert years(plant, "tariff", "operating_cost") == years(plant, "form_a1", "2.3") == [24] * 5


def nepal(preset, **settings):
    return hydroledger.appraise(
        {
            "project": {"name": "Khola", "currency": "NPR", "preset": preset},
            "timeline": {"start": "2008-02-01", "construction_months": 24, "operating_years": 30},
            "energy": {"capacity_mw": 1, "monthly_kwh": [200_000] * 5 + [600_000] * 6 + [200_000]},
            "assets": {"plant": {"cost": 180_000_000}},
            "costs": {"om": {"amount": 3_000_000}},
        },
        settings,
    )


@pytest.mark.parametrize("preset", ["nepal", "nepal-2017"])
def test_nepals_capacity_royalty_steps_for_the_whole_year_of_the_15th_anniversary(preset):
    assert years(nepal(preset), "costs", "royalty.capacity_royalty")[14:16] == [100_000, 1_000_000]


def test_nepals_contract_of_2017():
    plant = nepal("nepal-2017", **{"timeline.year_starts": 2})
    revenue = years(plant, "profit_loss", "energy_revenue")
    assert revenue[0] == 1_200_000 * 8.4 + 3_600_000 * 4.8
    assert revenue[8:] == approx([revenue[0] * 1.24] * 22)
    assert plant.table("form_b1")["1.2"]["Y30"] == 0
    assert plant.project.to_dict()["costs"]["om"].get("share_of_profit") is None
    assert any("25.00% of the year's energy" in text for text in plant.warnings)
    enough = nepal("nepal-2017", **{"energy.monthly_kwh": [150_000] * 5 + [350_000] * 6 + [150_000]})
    assert not any("of the year's energy" in text for text in enough.warnings)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"sales.grid.ends": "2029-12-31"}, r"sales\.grid\.ends: is before construction"),
        ({"damages": {"due": "2021-01-01", "per_month": 1}}, r"damages\.due: is before construction"),
        ({"sales.grid.currency": "EUR"}, r"Add \[currencies\.EUR\]"),
        (EUROS | {"sales.grid.price": "cost-plus"}, "cannot apply to a cost-plus price"),
        ({"sales.grid.least_share": "30%"}, r"sales\.grid\.months"),
        (
            {"costs.bonus": {"share_of_profit": "2%", "escalation": "3%"}},
            "does not apply to a share of profit",
        ),
        ({"income.bonus.share_of_profit": "2%"}, "is not a key"),
        ({"energy.losses.free": "5%", "economic.used_losses": ["fre"]}, 'Did you mean "free"'),
        ({"assets.plant.compensation": "10%"}, "nobody to share with"),
        ({"energy.output": 95}, 'did you mean "95%"'),
    ],
)
def test_refusals(settings, said):
    with pytest.raises(hydroledger.InputError, match=said):
        small(settings)


def test_an_output_above_design_may_be_a_plain_number():
    assert revenue({"energy.output": 1.27})[0] == revenue({"energy.output": "127%"})[0] == 381


def test_a_contract_may_end_in_the_licences_short_last_year_or_after_it():
    short = ENDING | {"timeline.licence_ends": "2032-06-30"}
    assert revenue(short) == [300, 300, 75 + 25]
    assert revenue(short | {"sales.grid.ends": "2033-06-30"}) == [300, 300, 150]


def test_nepals_bonus_and_dividend_tax():
    terms = {"timeline.year_starts": 2, "dividends.payout": "100%"}
    plant = nepal("nepal-2017", **terms)
    # Sales of 27,360,000, less O&M of 3,000,000, royalties of 647,200 and depreciation of 6,000,000.
    assert plant.table("costs")["operating.staff_bonus"]["Y1"] == approx(17_712_800 * 0.02)
    assert plant.table("owners")["net_flow"]["Y1"] == approx(17_712_800 * 0.98 * 0.95)
    assert all(plant.checks.values())


@pytest.mark.parametrize(("name", "is_asked"), [("tea_estate", True), ("township", True), ("outage", False)])
def test_a_large_loss_that_may_reach_somebody_is_asked_about(name, is_asked):
    assert says({f"energy.losses.{name}": "10%", "economic.discount_rate": "6%"}, "used_losses") == is_asked


def test_the_tariff_that_closes_a_gap_names_its_currency():
    support = small(EUROS | {"sales.grid.price": 0.05, "economic.price": 1}).to_dict()["support"]["tariff"]
    assert support["currency"] == "EUR"
    assert support["text"].startswith("Tariff: EUR 0.")
