import math

import pytest

from ledger.assumptions.loading import build_project, load_project
from ledger.books.financials import Financials
from ledger.books.recorded import open_book
from ledger.solvers.plan import post_plan
from ledger.store import Store
from reports.audit.figures import find_figure
from reports.audit.steps import Postings
from reports.documents.explain import explain
from reports.labels.style import Style
from reports.results import Results
from tests.audit.support import PROJECT
from tests.projects import AHEC, SMALL, command, command_json
from tests.random_projects import random_project
from tests.store.ledgers import sql

RIVER = {
    "monthly_flows": [1, 1, 2, 3, 4, 5, 6, 5, 4, 3, 2, 1],
    "net_head_m": 5,
    "design_flow": 3,
    "efficiency": 0.8,
}
SHARED = PROJECT | {
    "energy": {"capacity_mw": 0.1, "river": RIVER},
    "assets": {"dam": {"cost": 90_000, "shared": "50%"}},
    "sharing": {"method": "benefit", "purposes": {"power": {"benefit": 3}, "irrigation": {"benefit": 1}}},
    "economic": {"price": 0.12},
    "tariff": {"return_on_equity": "15%"},
}


def reading_of(data, by="year"):
    return Results(Financials.of(post_plan(build_project(data))), by)


def assert_adds_up(results, figure, *where):
    found = explain(results, *where, form="json").data
    assert found["value"] == figure, where
    for each in found["sums"]:
        assert math.fsum(entry["amount"] for entry in each["entries"]) == pytest.approx(
            each["value"], abs=1e-5
        )
        assert math.fsum(each["accounts"].values()) == pytest.approx(each["value"], abs=1e-5)
    return found


def cells_of(table):
    """Every row, in the first, a middle and the last period."""
    count = len(table.columns)
    for row in table.rows:
        for index in {0, count // 2, count - 1} if table.is_timeline else range(count):
            if row.role != "heading":
                yield row.key, table.columns[index], row.values[index], row.unit_at(index)
        if row.total is not None:
            yield row.key, "Total", row.total, row.unit


def assert_tables_add_up(results):
    sums = []
    for key in results.table_keys:
        for row, column, figure, unit in cells_of(results.table(key)):
            step = find_figure(results, Style(), key, row, column)
            assert step.value == figure, step.cell
            assert step.formula, step.cell
            sums += step.sums()
            is_booked = unit in ("money", "energy") and key not in ("river", "cost_sharing")
            if is_booked and not row.startswith("value_to"):
                assert list(step.sums()) == [step], step.cell
    postings = Postings(results.financials, sums)
    for step in sums:
        added = sum(share.amount for share in postings.shares(step))
        assert added / results.yearly.scale(step.unit) == step.value, (step.cell, step.label)


@pytest.mark.parametrize("data", [SHARED, random_project(8)], ids=["shared", "random"])
def test_the_entries_add_up_to_every_cell(data):
    assert_tables_add_up(reading_of(data))


@pytest.mark.parametrize("data", [SHARED, SMALL], ids=["shared", "small"])
def test_the_entries_add_up_behind_every_indicator(data):
    results = reading_of(data)
    for key in results.indicators.definitions:
        assert assert_adds_up(results, results.indicators.value(key), key)["formula"]
    for test in results.verdict.tests:
        assert_adds_up(results, test.value, "verdict", test.indicator)


@pytest.mark.parametrize(("book", "by"), [("actual", "month"), ("forecast", "quarter")])
def test_recorded_books_add_up_by_month_and_quarter(ledger, book, by):
    with Store(ledger).read() as reader:
        assert_tables_add_up(Results(open_book(reader, book), by))


def test_a_cell_leads_to_its_formula_assumptions_and_clause(ledger):
    found = command_json("explain", "Profit-Loss", "loan interest", "y2", "--book", "base@1")
    [interest] = found["sums"]
    assert [entry["rule"] for entry in interest["entries"]] == ["debt.interest"] * 2
    assert all("× 10% × 6 ÷ 12" in entry["memo"] for entry in interest["entries"])
    assert interest["accounts"] == {"Expenses:Interest:Loans:bank": found["value"]}
    assert found["assumptions"]["loans.bank.rate"] == "10%"
    assert "AHEC 7.4.2" in found["rules"][0]["clause"]
    month = command_json("explain", "profit_loss", "revenue", "2031-02", "--by", "month", "--book", "actual")
    assert [entry["amount"] for entry in month["sums"][0]["entries"]] == [3675]


def test_only_the_assumptions_of_the_accounts_own_loan_are_given():
    loans = {name: {"share": "30%", "rate": "9%", "years": 2} for name in ("Interest", "other")}
    paths = explain(reading_of(PROJECT | {"loans": loans}), "loans.other", "interest", "Y1").data[
        "assumptions"
    ]
    assert "loans.other.rate" in paths
    assert not [path for path in paths if "Interest" in path]


def test_an_indicator_can_be_worked_again_from_its_steps():
    results = Results(Financials.of(post_plan(load_project(AHEC))))
    found = explain(results, "indicators", "ahec_npv").data
    rate, *flows = [step["value"] for step in found["steps"] if step["depth"] == 1]
    assert sum(flow / (1 + rate) ** year for year, flow in enumerate(flows, 1)) == pytest.approx(
        found["value"]
    )
    assert found["clause"] == "AHEC 5.4"
    assert found == explain(results, "ahec_npv").data


@pytest.mark.parametrize("form", ["text", "csv", "markdown"])
def test_every_format_and_language(ledger, form):
    assert (
        "分录" in command("explain", "dscr_min", "--format", form, "--lang", "zh", "--all").stdout
        or form == "csv"
    )
    assert (
        "441,000 kWh × 0.1" in command("explain", "profit_loss", "net_profit", "Y1", "--format", form).stdout
    )


def test_a_long_list_is_cut_short_but_still_adds_up(ledger):
    args = ("explain", "balance_sheet", "cash", "Y3", "--book", "baseline")
    count = len(command_json(*args)["sums"][0]["entries"])
    assert f"{count - 20} smaller" in command(*args).stdout
    assert command(*args, "--all").stdout.count("\n#") == count


def test_entries_that_do_not_give_the_figure_fail(ledger):
    sql(str(ledger), "UPDATE balances SET amount = amount - 1 WHERE account LIKE 'Income:Sales%'")
    assert "CHECK FAILED" in command("explain", "profit_loss", "revenue", "Y1", status=1).stdout


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("frr", 'Did you mean "firr"?'),
        ("profit_loss", "a row and a column must follow"),
        ("profit_los revenue Y1", 'Did you mean "profit_loss"?'),
        ("profit_loss revenu Y1", 'Did you mean "revenue"?'),
        ("profit_loss revenue", "a column must follow"),
        ("profit_loss revenue Y9", "no such column"),
        ("balance_sheet cash Total", "has no total"),
        ("findings a b", "words, not figures"),
        ("firr --book actual", "no lifetime indicators"),
    ],
)
def test_what_cannot_be_found_is_said(ledger, args, message):
    assert message in command("explain", *args.split(), status=2).stderr
