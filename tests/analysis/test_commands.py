import re

import pytest

from hydroledger.cli import analyse
from tests.analysis.projects import small_file
from tests.projects import command, command_json

MORE = """
loans.term = { share = "60%", rate = "10%", years = 4 }
economic.price = 0.4
effects.social = ["=Lights for 40 homes"]
risk.water = { varies = "energy", distribution = "normal", sd = "50%", each_year = true }
"""
SOLVE = ("solve", "--for", "sales.grid.price", "--target", "equity_irr=14%")


@pytest.fixture
def file(tmp_path):
    return small_file(tmp_path, more=MORE)


@pytest.mark.parametrize(("form", "lang"), [("text", "en"), ("markdown", "zh"), ("csv", "en")])
def test_every_command_prints_its_figures(file, tmp_path, form, lang):
    other = small_file(tmp_path, "other", cost=1500, kwh=1700)
    irr = "0.15238" if form == "csv" else "15.24%"
    for name, *arguments in (
        ("sensitivity", "--factor", "benefit"),
        ("sensitivity", "--grid", "--factor", "benefit", "--factor", "loans.term.rate"),
        SOLVE,
        ("compare", other),
        ("risk", "--draws", 50),
    ):
        output = command(name, file, *arguments, "--format", form, "--lang", lang).stdout
        assert irr in output
        assert bool(re.search("[\u4e00-\u9fff]", output)) == (lang == "zh")


def test_a_case_a_solution_and_a_draw_are_recorded_as_plans(file):
    result = command_json(
        "sensitivity", file, "--factor=energy", "--changes=-10%", "--record-case=energy=-10%"
    )
    assert command_json("show", "--book", result["book"])["indicators"] == result["runs"][0]["indicators"]
    result = command_json(*SOLVE, file, "--plan", "bid")
    assert command_json("show", "--book", "bid")["indicators"] == result["indicators"]
    again = command_json("run", file, "--no-record", "--set", f"{result['path']}={result['value']}")
    assert again["indicators"] == result["indicators"]
    result = command_json("risk", file, "--draws", 1, "--record-draw", 1)
    recorded = command_json("show", "--book", "draw-1")["indicators"]
    assert recorded["fnpv"] == result["indicators"]["fnpv"]["percentiles"]["50"]


def test_risk_says_which_way_p90_reads_and_shows_progress_apart_from_its_result(file, monkeypatch):
    monkeypatch.setattr(analyse, "_QUIET_SECONDS", -1)
    result = command("risk", file, "--draws", 200)
    assert "P90 is exceeded in 90% of draws" in result.stdout
    assert "200 / 200" in result.stderr
    assert "Energy was kept within what a project file allows" in result.stderr
    spread = command_json("risk", file, "--draws", 200)["indicators"]["firr"]["percentiles"]
    assert spread["10"] < spread["50"] < spread["90"]


def test_no_solution_is_a_result(file):
    output = command("solve", file, "--for", "loans.term.rate", "--target", "firr=30%").stdout
    assert "No solution: no loans.term.rate from 0% to 100%" in output
    assert "It stays at 15.24% throughout" in output


def test_compare_shows_effects_and_applies_settings_to_each_file(file, tmp_path):
    arguments = ("compare", file, small_file(tmp_path, "other"), "--set", "sales.grid.price=0.5")
    assert "Social: =Lights for 40 homes" in command(*arguments).stdout
    first, second = (scheme["indicators"]["firr"] for scheme in command_json(*arguments)["schemes"])
    assert first == second > 0.4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("sensitivity --factor benifit", 'Did you mean "benefit"?'),
        ("sensitivity --factor construction-period", "moves nothing in this project"),
        ("sensitivity --factor sales.grid.escalation", "is zero"),
        ("sensitivity --changes=-150%", "Give a rate from -100%"),
        ("sensitivity --changes=,", "has 0 values"),
        ("sensitivity --grid --factor energy", "needs two factors"),
        ("sensitivity --plan x", "--record-case"),
        ("solve --for loans.term.sweep --target firr=9%", "is not given"),
        ("solve --for loans.term.rate --target firr", "needs a name and a value"),
        ("solve --for loans.term.rate --target fir=9%", 'Did you mean "firr"?'),
        ("solve --for loans.term.rate --target firr=9", 'did you mean "9%"?'),
        ("solve --for loans.term.rate --target levellised_tariff=1", "needs [tariff]"),
        ("compare", "needs two schemes"),
        ("compare missing.toml", "missing.toml"),
        ("risk --draws 0", "Give a number from 1"),
        ("risk --seed -1", "0 or more"),
        ("risk --dscr nan", "finite"),
        ("risk --draws 9 --record-draw 10", "is not in this run"),
    ],
)
def test_bad_input_is_refused_with_its_cure(file, tmp_path, arguments, message):
    name, *rest = arguments.split()
    assert message in command(name, file, *rest, status=2).stderr
    assert not (tmp_path / "hydroledger.db").exists()
