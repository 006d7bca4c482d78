"""In a workbook's print header & begins a code, such as &G for a picture."""

import re
from datetime import date
from zipfile import ZipFile

import pytest

import hydroledger
from tests.projects import SMALL


@pytest.mark.parametrize("name", ["R&G Hydro", "A&[Picture] &&P", "&" * 100])
def test_a_projects_name_is_printed_as_it_is_written(name):
    ledger = hydroledger.Ledger()
    ledger.run(SMALL, {"project.name": name, "project.id": "weir"})
    ledger.post(date(2030, 2, 1), debit={"Assets:Cash": 5}, credit={"Income:Other": 5})
    ledger.report("report.xlsx", "actual")
    with ZipFile("report.xlsx") as archive:
        sheet = archive.read("xl/worksheets/sheet1.xml").decode()
    header = re.search("<oddHeader>(.*)</oddHeader>", sheet)[1].replace("&amp;", "&")
    left = header.removesuffix("&R&8&A")
    printed = re.sub(r'&(?:(&)|"[^"]*"|.)', lambda code: code[1] or "", left)
    assert len(header) <= 255
    assert printed == name[: max(len(printed), 20)]
