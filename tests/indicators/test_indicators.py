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


def test_a_loan_repaid_from_all_cash_is_judged_by_whether_cash_runs_short():
    terms = {
        "loans.bank": {"amount": 600, "rate": "5%", "years": 3, "repayment": "from-cash"},
        "assets.plant.vat_amount": 100,
        "vat.rate": "10%",
    }
    plant = small(terms)
    # Year 1 pays out its 300 and the 30 of VAT that it recovers, which the DSCR does not count.
    assert plant.indicators["dscr_min"] == approx(300 / 330)
    assert plant.indicators["service_met_min"] == 1
    assert plant.table("form_b5")["2"]["Y1"] == plant.table("form_b5")["1.4"]["Y1"] == 330
    assert plant.to_dict()["verdict"]["financial"] is True
    assert any("cash never runs short" in text for text in plant.warnings)
    short = small({**terms, "loans.bank.years": 1})
    assert short.indicators["service_met_min"] == approx(330 / 630)
    assert short.to_dict()["verdict"]["financial"] is False
    assert not any("cash never runs short" in text for text in short.warnings)


LOAN = {"amount": 100, "rate": "5%", "years": 4}
ALL_EQUITY = {"return_on_equity": "10%", "equity_cap": "100%"}


@pytest.mark.parametrize(
    ("path", "value", "settings"),
    [
        ("loans.bank.target_dscr", 1.3, {"loans.bank": LOAN}),
        ("sales.grid.market_escalation", "2%", {}),
        ("costs.om.vat", "10%", {"costs.om.amount": 10}),
        ("assets.plant.tax", {"years": 2}, {}),
        ("tax.credit_years", 5, {"tax.rate": "20%"}),
        ("dividends.reserve_cap", "50%", {"dividends.payout": "10%"}),
        ("economic.escalation", "2%", {"economic.discount_rate": "6%"}),
        ("tariff.carbon_share", "10%", {"tariff": ALL_EQUITY}),
        ("tariff.loan_years", 3, {"tariff": ALL_EQUITY, "loans.bank": LOAN}),
        ("appraisal.wacc_tax_rate", "30%", {}),
        ("working_capital.spares", "15%", {"working_capital.amount": 10, "costs.om.amount": 10}),
        (
            "shortfall.rate",
            "9%",
            {"shortfall.source": "equity", "loans.bank": {**LOAN, "amount": 1000, "years": 1}},
        ),
    ],
)
def test_a_key_that_changes_nothing_is_named(path, value, settings):
    without, given = small(settings), small({**settings, path: value})
    assert given.indicators == without.indicators
    added = [text for text in given.warnings if text not in without.warnings]
    assert [text.partition(" has no effect")[0] for text in added] == [path]


def test_a_first_fiscal_year_of_a_few_months_moves_no_return():
    def returns(start):
        dates = {"start": start, "year_starts": 8, "construction_months": 24}
        found = small({"timeline": dates}).indicators
        return found["fnpv"], found["payback"]

    # 500 is spent in each of two years, and 300 earned in each of the next five.
    npv = sum(flow / 1.08**year for year, flow in enumerate([-500, -500, *[300] * 5], 1))
    for day in ("2030-07-17", "2030-08-01", "2030-09-01"):
        assert returns(day) == pytest.approx((npv, 2 + 1000 / 300), abs=0.02)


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
        ("shortfall_free", {"energy.output": [0, 1], "costs.om.amount": 10}),
        ("vat_without_section", {"assets.plant.vat_amount": 100}),
        ("mostly_granted", {"grants.aid.share": "100%"}),
        (
            "tariff_escalated",
            {"sales.grid": {"price": "levellised", "escalation": "2%"}, "tariff": ALL_EQUITY},
        ),
        ("prepays_nothing", {"loans.bank": LOAN, "grants.aid": {"amount": 9, "year": 5, "prepays": "bank"}}),
        ("effective_outside_table", {"energy.station": "run-of-river", "energy.effective": 0.96}),
    ],
)
@pytest.mark.parametrize("lang", ["en", "zh"])
def test_a_finding_is_raised_only_when_it_applies(code, settings, lang):
    assert code in [finding["code"] for finding in small(settings).to_dict(lang=lang)["findings"]]
    assert code not in [finding["code"] for finding in small().to_dict(lang=lang)["findings"]]
