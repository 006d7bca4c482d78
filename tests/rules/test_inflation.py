"""Small ledgers, worked out on paper. The project costs 1,000 and sells 1,000 kWh a year for five years."""

import pytest
from pytest import approx

import hydroledger
from tests.projects import small, years

TEN = {"inflation.rate": "10%", "timeline.construction_months": 24}
INDEXED = TEN | {"sales.grid.escalation": "inflation"}


def revenue(settings):
    return years(small(settings), "profit_loss", "energy_revenue")


def codes(settings, key):
    return [text for text in small(settings).warnings if key in text]


def test_prices_rise_from_the_start_of_construction():
    assert revenue(INDEXED) == [363, 399.3, 439.23, 483.15, 531.47]


@pytest.mark.parametrize(
    ("day", "span"), [("2028-07-01", 3.5), ("2028-12-31", 3), ("2029-12-01", 25 / 12), ("2033-01-01", -1)]
)
def test_prices_of_another_date(day, span):
    assert revenue(INDEXED | {"inflation.prices_of": day})[0] == approx(300 * 1.1**span, abs=0.005)


def test_a_start_late_in_its_month_is_the_date_of_its_own_prices():
    late = INDEXED | {"timeline.start": "2030-01-25"}
    assert revenue(late | {"inflation.prices_of": "2030-01-25"}) == revenue(late) == revenue(INDEXED)


def test_indexation_may_be_simple_and_capped():
    capped = INDEXED | {"sales.grid.escalation_years": 1}
    assert revenue(capped) == [363, 399.3, 399.3, 399.3, 399.3]
    assert revenue(capped | {"sales.grid.escalation_kind": "simple"}) == [360, 390, 390, 390, 390]


def test_a_market_price_and_an_exchange_rate_may_follow_inflation():
    market = {"sales.grid": {"years": 1, "market_price": 0.1, "market_escalation": "inflation"}}
    assert revenue(TEN | market)[:2] == [300, 133.1]
    euros = {"currencies.EUR": {"rate": 2, "escalation": "inflation"}, "sales.grid.currency": "EUR"}
    assert revenue(TEN | euros)[:2] == [726, 798.6]


@pytest.mark.parametrize(
    ("settings", "rise"),
    [
        ({}, (1.1**0.5 + 1.1**1.5) / 2),
        ({"inflation.prices_of": "2029-01-01"}, (1.1**1.5 + 1.1**2.5) / 2),
        ({"inflation.prices_of": "2029-01-01", "timeline.construction_months": 0}, 1.1),
    ],
)
def test_the_price_contingency_runs_from_the_date_of_the_prices(settings, rise):
    plant = small(TEN | {"construction.price_contingency": "inflation"} | settings)
    assert plant.indicators["project_cost"] == approx(1000 * rise, abs=0.005)


@pytest.mark.parametrize(
    "size", [{"share_of_cost": "3%"}, {"share_of_assets": "3%"}, {"share_of_revenue": "10%"}]
)
def test_a_share_of_what_has_already_risen_is_not_inflated_twice(size):
    terms = {"construction.price_contingency": "inflation", "costs.om": size | {"escalation": "inflation"}}
    assert years(small(INDEXED | terms), "profit_loss", "operating_cost")[:2] == [36.3, 39.93]


def _indexed(rise, value):
    return {
        "timeline": {"construction_months": 19, "year_starts": 4},
        "construction": {"price_contingency": rise, "physical_contingency": "5%"},
        "assets.plant.book": {"years": 12},
        "assets.site": {"kind": "land", "cost": 100},
        "sales.grid.escalation": rise,
        "costs.om": {"share_of_cost": "3%", "escalation": rise},
        "income.carbon": {"kind": "carbon", "per_kwh": 0.01, "escalation": rise},
        "renovations.runner": {"cost": 80, "year": 3, "escalation": rise, "book": {"years": 8}},
        "working_capital": {"receivable_months": 3, "spares": "15%"},
        "economic": value(rise),
        "economic.benefits.trade": {"share_of_revenue": "4%"},
        "economic.costs.fish": {"share_of_cost": "1%", "escalation": rise},
    }


@pytest.mark.parametrize(
    "value",
    [
        lambda rise: {"investment_factor": 1.1},
        lambda rise: {"price": 0.4},
        lambda rise: {"price": 0.4, "escalation": rise},
        lambda rise: {"alternative": {"energy_cost": 0.4, "escalation": rise}},
    ],
)
def test_general_inflation_moves_no_economic_flow(value):
    still = small(_indexed("0%", value)).table("form_a1").rows
    rising = small(_indexed("inflation", value) | {"inflation": {"rate": "12%", "prices_of": "2028-06-01"}})
    for key, row in rising.table("form_a1").rows.items():
        assert row == approx(still[key], abs=0.11), key


def test_a_flat_tariff_is_worth_less_to_society_each_year():
    plant = small(TEN | {"economic.discount_rate": "6%"})
    assert years(plant, "form_a1", "1.1")[:2] == [247.93, 225.39]  # 300 ÷ 1.21, and ÷ 1.331


def test_escalation_with_no_stated_inflation_is_a_finding_only_if_society_counts_it():
    rising = {"economic.discount_rate": "6%", "sales.grid.escalation": "5%"}
    assert "sales.grid.escalation" in codes(rising, "[inflation]")[0]
    assert not codes(rising | {"inflation.rate": 0}, "[inflation]")
    assert not codes(rising | {"economic.price": 0.4}, "[inflation]")
    assert not codes({"sales.grid.escalation": "5%"}, "[inflation]")


def test_a_rise_in_an_economic_price_is_real_and_says_so():
    plant = small(TEN | {"economic": {"price": 0.4, "escalation": "5%"}})
    assert years(plant, "form_a1", "1.1")[:2] == [400, 420]
    assert any("on top of the inflation of 10" in text for text in plant.warnings)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"sales.grid.escalation": "inflation"}, r"sales\.grid\.escalation.*Add \[inflation\]"),
        ({"construction.price_contingency": "Inflation"}, r"price_contingency.*Add \[inflation\]"),
        (TEN | {"sales.grid.escalation": "inflaton"}, 'or write "inflation"'),
        ({"inflation.rate": 5}, 'did you mean "5%"'),
        (TEN | {"inflation.prices_of": "1930-01-01"}, "Check its year"),
        (
            TEN | {"inflation.prices_of": "2031-01-01", "construction.price_contingency": "inflation"},
            "is after",
        ),
    ],
)
def test_refusals(settings, said):
    with pytest.raises(hydroledger.InputError, match=said):
        small(settings)


def test_real_returns_are_those_of_the_deflated_flows():
    plant = small(INDEXED | {"loans.bank": {"share": "50%", "rate": "12%", "years": 4}})
    flows = plant.table("returns").rows
    for key, row in (("firr", "after_tax"), ("equity_irr", "equity_flow"), ("dividend_irr", "owners_flow")):
        real = plant.indicators[f"{key}_real"]
        value = sum(x / 1.1**t / (1 + real) ** t for x, t in zip(flows[row], flows["years"], strict=True))
        assert value == approx(0, abs=1e-4)
    assert small().indicators["firr_real"] is None
