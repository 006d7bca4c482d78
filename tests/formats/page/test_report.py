"""The command, and pages of projects that lack something."""

import warnings
from pathlib import Path

import matplotlib
import pytest

from ledger.assumptions.loading import validated
from ledger.books.financials import Financials
from ledger.core.entries import Flow
from ledger.solvers.plan import post_plan
from reports.documents.report import Report
from reports.formats.publishing import write_report
from tests.formats.page.pages import LOAN, cell, charts_of, import_costs, opened, record, text_of, written
from tests.projects import SMALL, command, command_json


def test_one_ledger_state_gives_the_same_bytes_and_is_left_alone():
    db = record(".")
    ledger = Path("ledger.db").read_bytes()
    first = written("first.html", *db).read_bytes()
    assert Path("ledger.db").read_bytes() == ledger
    record(".", sales={"grid": {"price": 0.4}})
    with matplotlib.rc_context({"lines.linewidth": 9, "axes.facecolor": "red"}):
        assert written("again.HTML", "--as-recorded", 1, *db).read_bytes() == first
    assert "cover" not in charts_of("first.html")


def test_a_project_that_fails_shows_what_would_close_the_gap():
    db = record(".", costs={"upkeep": {"amount": 400}}, **LOAN)
    text = text_of(written("page.html", *db))
    assert text.index("Not financially feasible") < text.index("Tariff:") < text.index("Review findings")
    assert "never paid back" in text
    # It has no IRR, so the charts show the NPV.
    assert "Project IRR after tax undefined" in text
    assert "NPV of zero" in text.partition("Sensitivity: Project NPV")[2].partition("Sensitivity: spider")[0]


def test_risk_in_chinese_states_its_draws_and_needs_no_font():
    risk = {"cost": {"varies": "investment", "distribution": "uniform", "low": "-10%", "high": "40%"}}
    db = record(".", risk=risk, **LOAN)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        path = written("page.html", "--lang", "zh", *db)
    median = command_json("risk", "project.toml", "--draws", 2000, "--seed", 1)["indicators"]["firr"][
        "percentiles"
    ]["50"]
    assert {"risk-firr", "risk-dscr_min"} <= set(charts_of(path))
    assert "抽样 2,000 次，随机种子 1" in text_of(path)
    assert f"50% 不低于 {median:.2%}" in text_of(path)
    assert ">财务年度</text>" in path.read_text("utf-8")


def test_books_with_no_baseline_say_what_is_left_out():
    db = record(".")
    import_costs(".", db, [("staff", "wages", 10)])
    result = command("report", "page.html", "--book", "actual", *db)
    assert "hydroledger approve" in result.stderr
    assert "Plan against actual is left out" in text_of("page.html")


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        (["page.pdf"], "print the page from a browser"),
        (["ledger.db"], "End the name with .html"),
        (["missing/page.html"], "there is no folder"),
        (["page.html", "--book", "other"], "It has: base@1"),
    ],
)
def test_a_refusal_writes_nothing(arguments, cure):
    db = record(".")
    Path("page.html").write_text("kept")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert cure in command("report", *arguments, *db, status=2).stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_book_that_differs_from_its_journal_says_so(visit):
    case = Financials.of(post_plan(validated(SMALL)))
    case.book.add(1, "Assets:Cash", Flow.NONE, 1)
    path = Path("page.html").resolve()
    assert not write_report(Report(case), path).ok
    page = visit(path)
    assert "CHECK FAILED" in page.locator("#summary p").first.inner_text()
    assert "do not add up" in opened(page, cell(page, "tables-balance_sheet", "cash", "Y1")).inner_text()


def test_the_suffix_chooses_the_workbook():
    result = command_json("report", "model.xlsx", *record("."))
    assert (result["file"], result["book"]) == ("model.xlsx", "base@1")
    assert Path("model.xlsx").read_bytes().startswith(b"PK")


def test_many_assets_are_one_use_and_a_case_of_the_project_is_named_in_words():
    assets = {f"part_{number}": {"cost": 100} for number in range(10)}
    db = record(".", assets=assets, cases={"poor_monsoon": {"change": {"energy": "-10%"}}})
    summary = text_of(written("page.html", *db)).partition("Review findings")[0]
    assert "Works, equipment and land 1,000 100.00% Project cost 1,000" in summary
    assert "Poor monsoon" in summary
