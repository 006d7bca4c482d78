"""A lender has the ledger, and no project file."""

import tomllib

import pytest

import hydroledger
from ledger.assumptions.loading import build_project
from reports.formats.project_file import project_toml
from tests.analysis.projects import project, small_file
from tests.projects import CASES, command, command_json
from tests.random_projects import random_project

MORE = """
loans.'Bank "A"' = { share = "60%", rate = "10%", years = 4 }
risk.water = { varies = "energy", distribution = "normal", sd = "10%" }
"""


@pytest.fixture
def file(tmp_path):
    path = small_file(tmp_path, more=MORE)
    command("run", path)
    return path


@pytest.mark.parametrize(
    "arguments",
    [
        ["cases"],
        ["sensitivity", "--factor", "interest-rate", "--factor", r'loans."Bank \"A\"".share'],
        ["solve", "--for", 'loans.Bank "A".rate', "--target", "dscr_min=1.2"],
        ["risk", "--draws", "20", "--set", "sales.grid.price=0.4"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_book_gives_what_its_file_gives(file, arguments):
    from_book = command_json(*arguments, "--book", "base")
    assert from_book.pop("sources")[0]["book"] == "base@1"
    assert from_book == command_json(*arguments, file)
    assert len(command_json("log")["events"]) == 1


def test_books_are_compared_with_each_other_with_files_and_across_projects(file, tmp_path):
    command("run", file, "--plan", "cheap", "--set", "assets.plant.cost=900")
    assert command_json("compare", "--book", "base", "--book", "cheap")["recommended"] == "cheap@1"
    other = small_file(tmp_path, "other", cost=800)
    assert command_json("compare", other, "--book", "cheap")["recommended"] == "other"
    command("run", other)
    assert command_json("compare", "--project", "small", "--project", "other")["recommended"] == "other"


def test_a_file_and_a_book_are_not_both_taken(file):
    assert "not both" in command("cases", file, "--book", "base", status=2).stderr
    assert "--book base" in command("cases", status=2).stderr


def test_python_records_only_in_a_ledger_that_it_is_given(file):
    with pytest.raises(hydroledger.InputError, match="needs a ledger"):
        hydroledger.risk(file, draws=2, record_draw=1)
    assert hydroledger.risk(file, draws=2, record_draw=1, ledger=hydroledger.Ledger())["book"] == "draw-1@1"


def test_an_exported_plan_runs_without_its_flow_file_and_is_the_same_plan(tmp_path):
    command("init", "plant.toml", "--example", "bankable")
    recorded = command_json("run", "plant.toml")
    (tmp_path / "bankable-flows.csv").unlink()
    command("export", "--to", "toml", "--out", "again.toml")
    again = command_json("run", "again.toml")
    assert (again["book"], again["indicators"]) == ("base@1", recorded["indicators"])


def test_any_project_is_written_back_whole():
    awkward = {
        "project.name": 'a "b"\n\x1b\\ 水',
        'assets."a.b".cost': 1e-7,
        "cases.c.set": {"wind_up": False},
    }
    projects = [
        project(awkward, {"economic": {}}),
        *(build_project(random_project(seed)) for seed in range(20)),
    ]
    projects += [hydroledger.load(file)._assumptions for file in sorted(CASES.glob("*/project.toml"))]
    for each in projects:
        assert build_project(tomllib.loads(project_toml(each))).resolved() == each.resolved()
