"""The Python API gives what the commands print."""

import subprocess
import sys
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

import hydroledger
from tests.projects import AHEC, SMALL, case, command_json
from tests.tracking.plant import BUILT, keep_books, simple, trading

GAOHEKOU = case("gaohekou")


def test_an_appraisal_is_what_run_prints():
    assert hydroledger.appraise(AHEC).to_dict() == command_json("run", AHEC, "--no-record")


def test_a_ledger_records_versions_and_opens_them_later():
    ledger = hydroledger.Ledger(Path("my.db"))
    first = ledger.run(SMALL)
    ledger.run(SMALL, {"sales.grid.price": 0.4})
    opened = ledger.open("base@1")
    ledger.run(SMALL, {"sales.grid.price": 0.5})
    assert (opened.indicators, opened.entries()) == (first.indicators, first.entries())
    assert ledger.open(as_recorded=2).entries("Income")[0].postings[0].amount == Decimal("400.00")
    assert opened.explain("profit_loss", "revenue", "Y1")["value"] == 300
    assert (ledger.projects(), len(ledger.log()), ledger.verify()["ok"]) == (["small"], 3, True)
    assert ledger.diff("base@1", "base@3") == command_json("diff", "1", "3", "--db", "my.db")
    ledger.report("small.html", lang="zh")
    assert "利润表" in Path("small.html").read_text(encoding="utf-8")


def test_the_analyses_are_those_of_the_commands():
    moved = hydroledger.sensitivity(GAOHEKOU, factors=["investment"], changes=["10%"])
    assert moved == command_json("sensitivity", GAOHEKOU, "--factor", "investment", "--changes=10%")
    solved = hydroledger.solve(GAOHEKOU, "sales.grid.price", "firr", 0.1)
    assert solved == command_json("solve", GAOHEKOU, "--for", "sales.grid.price", "--target", "firr=10%")
    dearer = hydroledger.load(SMALL, {"assets.plant.cost": 1100})
    assert hydroledger.compare({"dear": dearer, "cheap": SMALL})["recommended"] == "cheap"
    risky = hydroledger.load(
        SMALL, {"risk.cost": {"varies": "investment", "distribution": "normal", "sd": 0.1}}
    )
    spread = hydroledger.risk(risky, draws=200, indicators=["project_cost"])["indicators"]["project_cost"]
    assert spread["percentiles"]["90"] == pytest.approx(1128, abs=3)


def test_tracking_is_that_of_the_commands():
    simple()
    keep_books(*BUILT, *trading(2031), close="2031-12")
    ledger = hydroledger.Ledger()
    assert ledger.variance(date(2031, 6, 1), period="quarter") == command_json(
        "variance", "2031-06", "--period", "quarter"
    )
    certificate = ledger.covenants()
    assert certificate == command_json("covenants", status=0 if certificate["ok"] else 1)
    assert ledger.open("actual").indicators == {}


def test_bad_input_raises_the_public_error():
    with pytest.raises(hydroledger.InputError, match='Did you mean "price"'):
        hydroledger.load(SMALL, {"sales.grid.prise": 1})
    with pytest.raises(AttributeError):
        hydroledger.post_plan  # noqa: B018


@pytest.mark.parametrize("name", ["ledger.py", "reports.py", "reports/__init__.py"])
def test_a_file_that_hides_one_of_our_packages_is_named(name):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).touch()
    done = subprocess.run([sys.executable, "-c", "import hydroledger"], capture_output=True, text=True)
    assert f"{Path(name)} hides the package" in done.stderr
