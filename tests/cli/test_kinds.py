"""Workbooks, pages and Word files: what hydroledger wrote is told apart from what its user did."""

from datetime import timedelta
from pathlib import Path

import docx
import openpyxl
import pytest

import hydroledger
from tests.projects import SMALL, command


@pytest.fixture(autouse=True)
def ledger():
    hydroledger.Ledger().run(SMALL)
    command("post", "--date", "2030-02-01", "--debit", "Assets:Cash=5", "--credit", "Income:Other")


def is_left_alone(line, name):
    before = Path(name).read_bytes()
    return "left alone" in command(*line.split(), name, status=2).stderr and Path(name).read_bytes() == before


def test_a_workbook_is_replaced_only_by_the_command_that_wrote_it():
    writers = {
        "report.xlsx": "report --book actual",
        "model.xlsx": "model --force",
        "form.xlsx": "init --force",
    }
    openpyxl.Workbook().save("day-book.xlsx")
    for name, line in writers.items():
        command(*line.split(), name)
    for own, line in writers.items():
        for name in {"day-book.xlsx", *writers} - {own}:
            assert is_left_alone(line, name)
        openpyxl.load_workbook(own).save(own)
        command(*line.split(), own)


def test_a_model_with_a_sheet_of_the_users_is_replaced_only_by_force():
    command("model", "model.xlsx")
    command("model", "model.xlsx")
    book = openpyxl.load_workbook("model.xlsx")
    book.create_sheet("My workings")
    book.properties.created -= timedelta(minutes=1)
    book.save("model.xlsx")
    assert is_left_alone("model", "model.xlsx")
    command("model", "model.xlsx", "--force")
    assert "My workings" not in openpyxl.load_workbook("model.xlsx", read_only=True).sheetnames


def test_a_page_replaces_only_a_page_of_its_own():
    Path("day-book.html").write_text("<HTML><TABLE><TR><TD>Date")
    assert is_left_alone("report --book actual", "day-book.html")
    for _ in range(2):
        command("report", "--book", "actual", "page.html")


def test_a_chapter_does_not_replace_the_feasibility_report():
    docx.Document().save("study.docx")
    assert is_left_alone("report", "study.docx")
