"""The kept ledger of the first release, under this release and under a pretended later one."""

import lzma
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import hydroledger
from ledger.assumptions.loading import revised
from ledger.solvers.plan import post_plan
from ledger.version import VERSION
from reports.audit.releases import headlines
from tests.audit.support import forge
from tests.projects import command, command_json
from tests.store.ledgers import pretend_later_schema

DB, LATER = Path("hydroledger.db"), "90.0.0"
KEPT = Path(__file__).with_name("first_format")


@pytest.fixture(autouse=True)
def kept():
    """With one more version of the plan, base@3, from this release."""
    DB.write_bytes(lzma.decompress((KEPT / "ledger.db.xz").read_bytes()))
    assert hydroledger.Ledger().rerun().book == "base@3"


def replace_everywhere(monkeypatch, name, old, new):
    command("approve", "--book", "absent", status=2)  # loads what commands import late
    command("verify", "--as-recorded", 1)
    for module_name, module in list(sys.modules.items()):
        if module_name.startswith(("hydroledger", "ledger", "reports")) and vars(module).get(name) is old:
            monkeypatch.setattr(module, name, new)


@pytest.fixture
def later(monkeypatch, tmp_path):
    """A release with other words in every memo, and an index more in the schema."""
    replace_everywhere(monkeypatch, "VERSION", VERSION, LATER)
    pretend_later_schema(monkeypatch, tmp_path / "later", "CREATE INDEX entries_by_date ON entries (date)")
    settings = {}

    def post_otherwise(project, *how, **options):
        plan = post_plan(revised(project, settings) if settings else project, *how, **options)
        entries = [entry._replace(memo=f"now {entry.memo}") for entry in plan.entries]
        return replace(plan, project=project, entries=entries)

    replace_everywhere(monkeypatch, "post_plan", post_plan, post_otherwise)
    yield settings
    # A module that was first imported meanwhile has taken the pretended names.
    for name, module in list(sys.modules.items()):
        if name.startswith(("hydroledger", "ledger", "reports")):
            for key, pretended, real in (
                ("VERSION", LATER, VERSION),
                ("post_plan", post_otherwise, post_plan),
            ):
                if vars(module).get(key) is pretended:
                    setattr(module, key, real)


@pytest.fixture
def corrected(later):
    """Its rules also charge twice as much for O&M."""
    later["costs.om.amount"] = 4800


def reperformance(book, *options, status=0):
    checks = command_json("verify", *options, status=status)["checks"]
    return next(each for each in checks if (each["name"], each["book"]) == ("reperformance", book))


def test_other_words_leave_a_plan_verified(later):
    check = reperformance("base@3")
    assert (check["outcome"], check["release"]) == ("verified", VERSION)
    assert "base@3 was posted by" in command("approve").stderr


def test_another_amount_is_not_reperformed_and_can_be_replaced(corrected):
    check = reperformance("base@3", "--seal", KEPT / "seal.json")
    assert (check["ok"], check["outcome"]) == (True, "not_reperformed")
    listed = " ".join(check["differences"])
    assert "IRR" in listed
    assert "Expenses:Operating:Running:om in 2031-12 (months that differ: 3): stored 2,400.00" in listed
    assert not reperformance("base@3", "--strict", status=1)["ok"]
    command("rerun")
    result = command_json("verify")
    assert result["ok"]
    assert {"base@1", "base@3"} <= set(result["not_reperformed"])
    assert "base@4" not in result["not_reperformed"]


def test_every_reading_command_leaves_an_older_schema_as_it_is(corrected):
    before = DB.read_bytes()
    for line in (
        *("show", "show --book actual", "show --book forecast", "journal --entry 1", "log", "diff 1 3"),
        *("explain firr", "export --to csv", "pack pack.zip", "seal", "copy --to copy.db", "variance"),
        *("portfolio", "forecast --no-record", "show --as-recorded 1 checks"),
    ):
        command(*line.split())
    assert DB.read_bytes() == before


def test_approve_freezes_only_figures_that_were_seen(corrected):
    seen, before = command_json("show", "checks")["indicators"]["firr"], DB.read_bytes()
    refusal = command("approve", status=2).stderr
    assert DB.read_bytes() == before
    now = command_json("rerun")["indicators"]["firr"]
    assert f"{seen:.2%} → {now:.2%}" in refusal
    approval = command_json("approve")
    assert (approval["plan"], approval["warnings"]) == ("base@4", [])
    assert approval["indicators"]["firr"] == pytest.approx(now, abs=1e-6)


def test_the_figures_that_a_committee_saw_outlive_their_definition(later, monkeypatch):
    seen = hydroledger.Ledger().open().recorded_indicators["firr"]
    replace_everywhere(monkeypatch, "headlines", headlines, lambda book: headlines(book) | {"firr": 0.5})
    shown = command_json("show", "checks")
    assert (shown["release"], shown["recorded_indicators"]["firr"]) == (VERSION, seen)
    assert f"{seen:.2%} → 50.00%" in shown["warnings"][1]
    assert f"{seen:.2%} → 50.00%" in command("approve", status=2).stderr


def test_an_older_release_records_nothing_after_a_newer_one(later, monkeypatch):
    command("rerun")
    monkeypatch.setattr("ledger.bookkeeping.plans.VERSION", VERSION)
    assert "Upgrade hydroledger" in command("rerun", status=2).stderr


def test_a_plan_of_the_first_release_says_so_and_keeps_its_assumptions():
    assert "base@2 was posted by hydroledger 0.1.0" in command("show", "costs", "--book", "base@2").stderr
    assert "posted by" not in command("show", "costs").stderr
    assert command_json("diff", "2", "3")["assumptions"] == []


def test_the_page_sets_no_new_analysis_beside_an_old_plan(corrected):
    result = command_json("report", "page.html")
    assert any("Sensitivity is left out" in each and "rerun" in each for each in result["warnings"])
    assert f"base@3 was posted by hydroledger {VERSION}" in Path("page.html").read_text("utf-8")


def test_a_forecast_records_its_indicators_and_is_held_to_them():
    seen = command_json("forecast")
    recorded = hydroledger.Ledger().open("forecast").recorded_indicators
    assert recorded["firr"] == pytest.approx(seen["indicators"]["firr"], abs=1e-9)
    assert reperformance(seen["book"])["outcome"] == "verified"
    forge(seen["head"]["position"], lambda payload: payload["notes"]["indicators"].update(firr=0.5))
    assert reperformance(seen["book"], status=1)["outcome"] == "failed"


def test_the_portfolio_says_that_its_plan_is_of_another_release():
    assert "baseline@1 was posted by hydroledger 0.1.0" in command_json("portfolio")["warnings"][0]


def test_no_corrected_rule_lies_between_two_books_of_one_release():
    old = command_json("diff", "baseline", "forecast")
    assert "release" not in [step["name"] for step in old["bridge"]]
    assert "forecast@1 was posted by hydroledger 0.1.0" in old["warnings"][1]
    command("forecast")
    assert command_json("diff", "baseline", "forecast")["bridge"][0]["name"] == "release"
