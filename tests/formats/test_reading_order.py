"""What a reader meets first, and where a figure leads."""

import openpyxl

from tests.formats.page.pages import record
from tests.projects import command, command_json


def test_run_warns_under_its_verdict_and_ends_with_the_hash():
    db = record(".", costs={"upkeep": {"amount": 400}})
    result = command("run", "project.toml", *db)
    order = ["Not financially feasible", "Warning:", "Project cost", "Next:"]
    assert sorted(order, key=result.output.index) == order
    assert result.output.split()[-1] == command_json("show", *db)["head"]["hash"]
    assert "Warning:" not in result.stdout


def test_the_workbook_prints_its_statements_and_not_its_journal():
    command("report", "audit.xlsx", *record("."))
    book = openpyxl.load_workbook("audit.xlsx")
    assert book["Journal"].print_area.endswith("$ZZ$1") and book["Journal"]["ZZ1"].value is None
    assert "clear its print area" in book["Journal"].oddHeader.left.text
    assert not book["Profit and loss"].print_area.endswith("$1")
