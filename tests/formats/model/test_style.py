"""The FAST standard, as far as a program can tell."""

import re
from io import BytesIO
from statistics import median

import openpyxl
import pytest
from openpyxl.formula.translate import Translator

from ledger.assumptions.loading import build_project
from ledger.assumptions.rows import key_at
from reports.formats.model.form import every_key
from reports.formats.model.grid import FIRST
from reports.labels import chapter
from tests.formats.model.models import SMALL, Model

TYPED = ("Guide", "Inputs", "Cases", "Held", "Timing", "Results", "Checks")


@pytest.fixture(scope="module")
def model():
    return Model(build_project(SMALL, {"project.name": "=1+1"}))


@pytest.fixture(scope="module")
def book(model):
    return openpyxl.load_workbook(BytesIO(model.file.data))


def formulas(book):
    return [cell.value for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f"]


def test_formulas_are_short(book):
    lengths = list(map(len, formulas(book)))
    assert median(lengths) < 60
    assert max(lengths) <= 255


def test_no_formula_hides_a_constant_or_a_reference(book):
    for formula in set(formulas(book)):
        bare = re.sub(r'"[^"]*"|\$?[A-Z]{1,3}\$?\d+', "", formula)
        assert set(re.findall(r"[\d.]+", bare)) <= {"0", "1"}, formula
        assert not re.search("OFFSET|INDIRECT", bare)


def test_a_row_has_one_formula_and_no_typed_number(book):
    rows = [row for sheet in book if sheet.title not in TYPED for row in sheet.iter_rows(min_row=5)]
    for row in rows:
        cells = [cell for cell in row[FIRST:] if cell.value is not None and cell.data_type not in "sd"]
        assert {cell.data_type for cell in cells} <= {"f"}, row[0].value
        moved = {Translator(cell.value, cell.coordinate).translate_formula(f"ZZ{cell.row}") for cell in cells}
        assert len(moved) <= 1, row[0].value
    assert len(rows) > 200


def test_every_amount_and_rate_is_live_and_no_term_is(model, book):
    kinds = {row[0].value: row for row in book["Inputs"].rows}
    live = ("assets.plant.cost", "loans.bank.share", "loans.bank.rate", "tax.rate", "covenants.lock_up_dscr")
    for path in (*live, "costs.om.escalation", "appraisal.discount_rate"):
        assert path in model.file.live
        assert kinds[path][2].font.color.rgb == "FF0000FF"
    assert not {"loans.bank.years", "timeline.start", "loans.bank.repayment"} & set(model.file.live)


def test_a_name_stays_text(book):
    assert "=1+1" not in formulas(book)
    assert any(cell.value == "=1+1" for row in book["Inputs"].rows for cell in row)


def test_every_key_of_the_project_file_has_words():
    names = {(path[0], part) for path in every_key() for part in path[: key_at(path).depth] if part != "NAME"}
    assert {part for top, part in names if not {part, f"{top}_{part}"} & set(chapter("inputs"))} == set()


def test_a_loans_planned_draws_are_one_row(book):
    assert [cell.value for cell in book["Funding"]["A"]].count("Planned draw") == 1
