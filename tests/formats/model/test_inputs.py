"""A workbook as a project file."""

from datetime import date
from io import BytesIO
from pathlib import Path

import openpyxl
import pytest

import hydroledger
from ledger.assumptions.loading import build_project, load_project
from ledger.assumptions.presets import PRESETS, catalogue
from ledger.core.errors import InputError
from reports.formats.model.inputs import write_inputs
from reports.formats.workbook.sheets import Sheets
from reports.labels.style import Style
from tests.formats.model.models import SMALL
from tests.projects import command, command_json
from tests.random_projects import random_project

FILE = Path("project.xlsx")


def written(project, language="en"):
    file = BytesIO()
    sheets = Sheets(file, Style.of(project, language), "", "")
    write_inputs(sheets.sheet("Inputs"), project, {}, "live")
    sheets.close()
    FILE.write_bytes(file.getvalue())


def edit(cells=None, rows=(), file=FILE):
    """Values by path, and new rows at the end, saved by another program. Returns the line of each path."""
    book = openpyxl.load_workbook(file)
    sheet = book["Inputs"]
    for row in rows:
        sheet.append(row)
    lines = {row[0].value: row[0].row for row in sheet.rows}
    for path, values in (cells or {}).items():
        for column, value in enumerate(values if isinstance(values, list) else [values], 3):
            sheet.cell(lines[path], column).value = value
    book.save(file)
    return lines


@pytest.fixture
def small():
    written(build_project(SMALL))


@pytest.mark.parametrize("seed", range(8))
def test_what_is_written_reads_back_the_same(seed):
    project = build_project(random_project(seed))
    written(project, "zh" if seed % 2 else "en")
    assert load_project(FILE).resolved() == project.resolved()


@pytest.mark.parametrize(
    "how", [*({"preset": name} for name in catalogue(PRESETS)), {"example": "bankable"}, {}]
)
def test_a_form_is_the_same_project_as_its_toml(how):
    hydroledger.init("same.xlsx", **how)
    hydroledger.init("same.toml", **how)
    assert hydroledger.load("same.xlsx").to_dict() == hydroledger.load("same.toml").to_dict()


def test_changes_of_structure_and_added_rows_are_read(small):
    cells = {"loans.bank.years": 5, "loans.bank.rate": [0.35, None, "7%"], "timeline.start": date(2031, 4, 1)}
    rows = [
        ["Costs.Crew.amount", "any label", "1,200"],
        ["sales.grid.price.5", None, 0.2],
        ["sales.grid.months", None, 1, "Feb", 3],
        ["# a note"],
    ]
    edit(cells | {"covenants.lock_up_dscr": None, "tax.half_year_rule": True}, rows)
    found = load_project(FILE).resolved()
    assert (found["loans"]["bank"]["years"], found["timeline"]["start"]) == (5, "2031-04-01")
    assert found["loans"]["bank"]["rate"] == {"1": "35%", "3": "7%"}  # the cell shows 35%, so it is no slip
    assert found["costs"]["Crew"]["amount"] == 1200
    assert found["sales"]["grid"]["price"] == {"1": 0.12, "5": 0.2}
    assert found["sales"]["grid"]["months"] == [1, 2, 3]
    assert found["tax"]["half_year_rule"]
    assert "lock_up_dscr" not in found["covenants"]


@pytest.mark.parametrize(
    ("cells", "rows", "column", "path", "words"),
    [
        ({"assets.plant.cost": "a lot"}, [], "C", "assets.plant.cost", "is not a number"),
        ({"assets.plant.cost": "#REF!"}, [], "C", "assets.plant.cost", "#REF!"),
        ({"assets.plant.cost": "=700*2"}, [], "C", "assets.plant.cost", "never calculated"),
        ({"assets.plant.cost": None}, [], "C", "assets.plant.cost", "missing"),
        ({"loans.bank.repayment": "anuity"}, [], "C", "loans.bank.repayment", "annuity"),
        ({}, [["loans.bank.sweap", None, "5%"]], "A", "loans.bank.sweap", "sweep"),
        ({}, [["shortfall.rate", None, 12]], "C", "shortfall.rate", 'did you mean "12%"'),
        ({}, [["TAX.rate", None, 0.2]], "A", "TAX.rate", "is also in row"),
        ({}, [["tax", None, False]], "A", "tax", "turns it off"),
        ({}, [["sales.grid.months", None, 1, None, 3]], "D", "sales.grid.months", "is empty"),
    ],
)
def test_a_fault_names_its_cell(small, cells, rows, column, path, words):
    lines = edit(cells, rows)
    with pytest.raises(InputError) as error:
        load_project(FILE)
    assert f"project.xlsx, Inputs!{column}{lines[path]}" in str(error.value)
    assert words in str(error.value)


def test_another_workbook_is_refused():
    openpyxl.Workbook().save(FILE)
    with pytest.raises(InputError, match="no sheet called Inputs"):
        load_project(FILE)


def test_a_model_runs_as_its_plan_and_as_it_is_edited(small):
    command("run", FILE)
    assert "loans.bank.rate" in command_json("model", "model.xlsx")["live"]
    assert command_json("run", "model.xlsx")["book"] == "base@1"
    edit({"loans.bank.years": 3}, file="model.xlsx")
    assert command_json("run", "model.xlsx")["book"] == "base@2"
    assert hydroledger.Ledger().model("model.xlsx", force=True)["book"] == "base@2"
    with pytest.raises(InputError, match="left alone"):
        hydroledger.Ledger().report(FILE)


def test_a_cases_new_value_keeps_its_row(small):
    edit(rows=[["cases.cheap.set.sales.grid.price", None, 0.08]])
    project = load_project(FILE)
    written(project)
    assert "cases.cheap.set.sales.grid.price" in edit()
    assert load_project(FILE).resolved() == project.resolved()
