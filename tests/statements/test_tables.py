import string
import tomllib
from pathlib import Path

import pytest
from pytest import approx

import hydroledger
import reports.labels
from reports.labels.style import Style
from tests.projects import AHEC, case, command, small

ROWS = {
    "construction": "spending idc loan_drawn equity_paid_in",
    "tariff": "energy operating_cost depreciation loan_interest working_capital_interest return_on_equity "
    "carbon_share total_cost cost_per_kwh generation_cost generation_cost_with_carbon",
    "profit_loss": "energy_revenue other_income revenue sales_tax operating_cost royalty depreciation "
    "amortisation ebit loan_interest working_capital_interest total_cost profit_before_tax income_tax "
    "net_profit reserve dividends",
    "sources_uses": "grants short_term_loan surplus closing_cash",
    "balance_sheet": "cash debt_service_reserve total_assets total_liabilities total_equity",
    "loans": "opening drawn interest principal prepaid closing",
    "working_capital": "receivables spares cost_cover requirement increase loan",
    "depreciation": "book tax tax_written_down_value",
    "tax": "taxable_before_losses loss_used taxable_profit normal_tax minimum_tax credit_earned credit_used "
    "credit_lapsed tax_payable vat_paid",
    "cover": "dscr icr loar llcr",
    "form_a1": "1 1.1 1.2 1.3 1.4 2 2.1 2.2 2.3 2.4 2.5 3 4",
    "form_b1": "1 1.1 1.2 1.3 1.4 2 2.1 2.2 2.3 2.4 2.5 3 4 5 6 7",
    "form_b2": "1 1.1 1.2 1.3 1.4 2 2.1 2.2 2.3 2.4 2.5 2.6 2.7 3",
    "form_b3": "1 1.1 2 3 3.1 4 5 6 7 8 9 10",
    "form_b4": "1 1.1 1.2 1.3 1.4 1.4.1 1.4.2 1.4.3 1.5 2 2.1 2.2 2.3 2.4 2.5 2.6 3 4",
    "form_b5": "1 1.1 1.1.1 1.1.2 1.2 1.3 1.4 1.4.1 1.4.2 2 2.1 2.2 2.3 2.4 2.5",
    "form_b6": "1 1.1 1.1.1 1.1.2 1.2 1.3 2 2.1 2.2 2.3 2.4 2.5 2.5.1 2.5.2 2.5.3 2.5.4 loar",
}


@pytest.fixture(scope="module")
def ahec():
    return hydroledger.appraise(AHEC, {"economic": {}})


@pytest.mark.parametrize("key", ROWS)
def test_promised_rows_are_there_even_when_they_are_zero(ahec, key):
    assert set(ROWS[key].split()) <= set(ahec.table(key).rows)


def test_the_wind_up_has_its_own_column_except_in_the_cash_flow_forms(ahec):
    years = ["C1", "C2", *(f"Y{year}" for year in range(1, 36))]
    assert ahec.table("balance_sheet").columns == [*years, "End"]
    assert ahec.table("form_b1").columns == years
    assert ahec.table("balance_sheet")["land"]["Y35"] == ahec.table("form_b1")["1.2"]["Y35"] == 5_000_000


def test_a_form_totals_its_flows_and_not_its_balances(ahec):
    tables = ahec.to_dict()["tables"]
    totals = {row["key"]: row["total"] for row in tables["form_b1"]["rows"]}
    assert (totals["2.1"], totals["4"]) == (130_000_000, None)
    assert totals["3"] == approx(ahec.table("form_b1")["4"]["Y35"])
    assert {row["total"] for row in tables["form_b6"]["rows"]} == {None}


def test_instalments_are_those_of_the_guidelines_table_10(ahec):
    rows = list(ahec.table("instalments").rows.values())
    assert len(rows) == 48
    assert [amount / 1e5 for amount in rows[4]] == approx([927.75, 26.16, 15.86, 230, 0, 681.89], abs=0.006)
    assert rows[-1][-1] == 0


def test_parts_of_a_year_add_up_to_it():
    plant = hydroledger.appraise(case("nepal-seasons"), {"timeline.step": "month"})
    year = plant.table("profit_loss")["revenue"]["Y1"]
    quarters = plant.table("profit_loss", by="quarter")["revenue"]
    assert sum(quarters[f"Y1-Q{part}"] for part in "1234") == approx(year)
    assert plant.table("profit_loss", by="month")["revenue"]["2017-01"] == approx(466_307.50 * 8.40)


def test_a_plan_posted_by_year_is_not_shown_by_month():
    with pytest.raises(hydroledger.InputError, match=r"posted by year.*timeline\.step=month"):
        small().table("profit_loss", by="month")


def test_chinese_forms_have_the_standards_own_words(ahec):
    form = ahec.table("B.1", lang="zh")
    assert form.title == "表 B.1 项目全部投资财务现金流量表"
    assert (form.labels["1.2"], form.labels["5"]) == ("回收固定资产余值", "调整所得税")


@pytest.mark.parametrize(
    "path", sorted(Path(reports.labels.__file__).parent.glob("*.toml")), ids=lambda p: p.stem
)
def test_both_languages_take_the_same_values(path):
    def fields(text):
        return {name for _, name, _, _ in string.Formatter().parse(text) if name}

    for key, (english, chinese) in tomllib.loads(path.read_text(encoding="utf-8")).items():
        assert fields(english) == fields(chinese), key


@pytest.mark.parametrize(
    ("currency", "unit", "shown"),
    [
        ("INR", "one", "-12,34,56,78,901"),
        ("INR", "lakh", "-1,23,456.79"),
        ("INR", "million", "-12,345.68"),
        ("CNY", "wan", "-1,234,567.89"),
        ("USD", "one", "-12,345,678,901"),
    ],
)
def test_money_is_grouped_as_its_readers_group_it(currency, unit, shown):
    assert Style("en", currency, unit).figure(-12_345_678_901, "money") == shown


def test_the_wind_up_adds_nothing_to_cfads():
    plant = small({"working_capital": {"amount": 100, "loan_share": "70%", "loan_rate": "10%"}})
    assert plant.table("waterfall")["cfads"] == plant.table("cover")["cfads"]
    assert plant.table("waterfall")["working_capital_repaid"]["End"] == 70


def test_tables_by_year_say_when_the_first_year_is(tmp_path):
    db = tmp_path / "plant.db"
    command("run", AHEC, "--db", db, "--set", "timeline.construction_months=31")
    assert "with 5 months of operation" in command("show", "loans", "--db", db).stdout
