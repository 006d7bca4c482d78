"""Small ledgers, worked out on paper. The project costs 1,000 and sells 1,000 kWh a year for five years."""

import pytest
import pyxirr
from pytest import approx

import hydroledger
from tests.projects import AHEC, case, small

TRADING = {
    "sales.grid.price": 0.5,
    "costs.crew.amount": 40,
    "costs.oil.per_kwh": 0.05,
    "costs.duty": {"kind": "sales-tax", "share_of_revenue": "10%"},
    "loans.bank": {"amount": 500, "rate": "10%", "years": 5},
    "tax.rate": "25%",
    "working_capital.amount": 100,
    "appraisal.normal_year": 2,
}


def test_the_static_indicators_of_a_normal_year():
    # Year 2: 500 − 50 tax − 90 running − 200 depreciation = 160 EBIT; 40 interest; 30 income tax.
    expected = {
        "roi": 160 / 1100,
        "roe": 90 / 600,
        "profit_rate": 120 / 1100,
        "profit_tax_rate": 170 / 1100,
        "capital_profit_rate": 120 / 600,
        "cost_per_kw": 1000,
        "investment_per_kwh": 1,
        "cost_per_kwh": 0.33,
        "bep_capacity": 280 / 400,
        "bep_output": 700,
        "bep_price": 0.28 + 0.05 + 0.05,
        "icr_min": 160 / 50,
        "loar_max": 0.5,
        "dscr_min": (360 - 27.5) / 150,
    }
    found = small(TRADING).indicators
    assert {key: found[key] for key in expected} == approx(expected)


def test_without_a_normal_year_they_are_averages_even_over_part_years():
    average = TRADING | {"appraisal.normal_year": False}
    assert small(average).indicators["profit_rate"] == approx((160 - 30) / 1100)
    assert small(average | {"timeline.year_starts": 4}).indicators["profit_rate"] == approx((160 - 30) / 1100)


def test_npv_ratio_and_annual_equivalent():
    found = small({"appraisal.discount_rate": "10%"}).indicators
    assert found["npv_ratio"] == approx(0.137236, abs=1e-6)
    assert found["annual_equivalent"] == approx(300 - 263.797, abs=1e-3)


def test_the_repayment_period_counts_the_part_of_the_last_year_that_is_needed():
    loan = {"amount": 500, "rate": 0, "years": 5, "repayment": "from-cash"}
    plant = small({"timeline.construction_months": 12, "loans.bank": loan})
    assert plant.indicators["loan_repayment_years"] == approx(1 + 1 + 200 / 300)


def test_the_guidelines_indicators_follow_from_its_table_6():
    plant = hydroledger.appraise(AHEC)
    profit, built = plant.table("profit_loss").rows, plant.table("construction").rows
    parts = (
        profit["net_profit"],
        profit["depreciation"],
        profit["loan_interest"],
        plant.table("sources_uses").rows["grants"],
    )
    flows = [sum(row) - funds for *row, funds in zip(*parts, built["total_funds"], strict=True)][:-1]
    assert plant.indicators["ahec_npv"] == approx(pyxirr.npv(0.1057, flows, start_from_zero=False))
    assert plant.indicators["ahec_bcr"] > 1
    # After interest, seven years bring in 1,367.7 of the 1,416.0 lakh, and the eighth brings 181.4.
    assert plant.indicators["ahec_payback"] == approx(9.27, abs=0.011)
    assert any("-19.13%" in text for text in plant.warnings)


def test_an_undefined_figure_is_none_and_has_a_reason():
    data = small({"sales.grid.price": 0}).to_dict()
    for key in ("firr", "payback", "dscr_min", "bep_capacity", "eirr", "levellised_tariff"):
        assert data["indicators"][key] is None
        assert data["undefined"][key]


@pytest.mark.parametrize(
    ("price", "economic", "outcome"),
    [
        (0.3, {"price": 0.3}, "feasible"),
        (0.2, {"price": 0.3}, "needs_support"),
        (0.3, {"price": 0.2}, "not_feasible"),
        (0.2, {"price": 0.2}, "not_feasible"),
        (0.3, False, "financially_feasible"),
        (0.2, False, "financially_not_feasible"),
    ],
)
def test_the_verdict_of_clause_4_3(price, economic, outcome):
    assert small({"sales.grid.price": price, "economic": economic}).to_dict()["verdict"]["outcome"] == outcome


def test_a_project_that_cannot_serve_its_debt_is_not_feasible():
    verdict = small({"loans.bank": {"share": "90%", "rate": "5%", "years": 2}}).to_dict()["verdict"]
    assert [test["indicator"] for test in verdict["tests"] if not test["passed"]] == ["dscr_min"]
    assert verdict["financial"] is False


def test_the_reference_roe_is_shown_but_does_not_decide():
    verdict = small({"appraisal.reference_roe": "12%"}).to_dict()["verdict"]
    assert (verdict["tests"][-1]["value"], verdict["tests"][-1]["passed"]) == (approx(0.1), False)
    assert verdict["financial"] is True


def test_gaohekou_needs_support():
    assert hydroledger.appraise(case("gaohekou")).to_dict()["verdict"]["outcome"] == "needs_support"


@pytest.mark.parametrize(
    ("code", "settings"),
    [
        ("benchmark_below_loan_rate", {"loans.bank": {"share": "10%", "rate": "9%", "years": 5}}),
        ("dscr_low", {"loans.bank": {"share": "70%", "rate": 0, "years": 5}, "covenants.default_dscr": 3}),
        ("icr_low", {"loans.bank": {"share": "70%", "rate": "20%", "years": 5}}),
        ("llcr_low", {"loans.bank": {"share": "70%", "rate": 0, "years": 5}, "covenants.default_llcr": 3}),
        ("costs_overtake_revenue", {"costs.om": {"amount": 200, "escalation": "20%"}}),
        ("losses_lapse", {"sales.grid.price": 0.1, "tax": {"rate": "30%", "loss_years": 1}}),
        ("credit_lapses", {"tax": {"rate": 0, "minimum_rate": "10%", "credit_years": 1}}),
        ("effective_outside_table", {"energy.station": "run-of-river", "energy.effective": 0.96}),
    ],
)
@pytest.mark.parametrize("lang", ["en", "zh"])
def test_a_finding_is_raised_only_when_it_applies(code, settings, lang):
    assert code in [finding["code"] for finding in small(settings).to_dict(lang=lang)["findings"]]
    assert code not in [finding["code"] for finding in small().to_dict(lang=lang)["findings"]]
