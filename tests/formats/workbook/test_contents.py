"""What a workbook holds before anything recalculates it."""

import re
import zipfile
from dataclasses import replace
from datetime import date

import openpyxl
import pytest
from openpyxl.formula.translate import Translator

from ledger.books.financials import Record
from ledger.core import accounts as a
from ledger.core.entries import Entry, Posting
from reports.formats.workbook.grid import BODY, FIRST, LABEL, NAMES
from reports.labels.style import Style
from reports.results import Results
from tests.formats.workbook.books import AWKWARD, FINANCED, NAMED, planned, with_entries, written
from tests.formats.workbook.spreadsheets import row_of, values
from tests.projects import command
from tests.tracking import plant

# All are in Excel 2010, WPS and LibreOffice.
FUNCTIONS = (
    "ABS AND AVERAGE COUNT COUNTA COUNTIF DATE EXACT FIND IF IFERROR INDEX IRR ISNUMBER LARGE LEFT LOOKUP "
    "MATCH MAX MIN N NA NPV OR PMT ROUND SMALL SQRT SUBSTITUTE SUM SUMIF SUMIFS SUMPRODUCT SUMSQ"
)
HASH = "ab" * 32


@pytest.fixture(scope="module")
def case():
    return replace(planned(FINANCED), record=Record("base@1", 2, HASH))


@pytest.fixture(scope="module")
def path(case, tmp_path_factory):
    return written(case, tmp_path_factory.mktemp("workbook") / "model.xlsx")


@pytest.fixture(scope="module")
def book(path):
    return openpyxl.load_workbook(path)


def formulas(book):
    return [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]


def yearly(book):
    return [sheet for sheet in book if sheet["B6"].value == "Column number"]


def test_statements_and_indicators_carry_the_products_figures(case, path):
    reading, style, sheets = Results(case), Style.of(case.project), values(path)
    by_title = {rows[0][0]: rows for rows in sheets.values()}

    def shown(value, unit, undefined):
        return (
            undefined
            if value is None
            else pytest.approx(value / (1000 if unit in ("money", "energy") else 1))
        )

    for key in reading.yearly.applicable():
        table, declared = reading.table(key), [row.key for row in reading.yearly.statement(key).rows]
        for row in (row for row in table.rows if row.role != "heading"):
            cells = by_title[style.say(table.title)][BODY + declared.index(row.key)]
            assert cells[LABEL] == style.say(row.label)
            assert cells[FIRST:] == [shown(value, row.unit, "n/a") for value in row.values]
    for key, each in reading.indicators.definitions.items():
        expected = shown(reading.indicators.value(key), each.unit, "undefined")
        found = [row[1] for row in sheets["Indicators"] if row[0] == style.say(each.label)]
        assert found == ([expected] if each.formula else [])
    assert sheets["Summary"][2][0] == style.say(reading.verdict.words)


def test_a_row_has_one_formula_and_a_column_is_one_year(book, path):
    sheets = values(path)
    for sheet in yearly(book):
        names = sheets[sheet.title][NAMES][FIRST:]
        assert names == sheets["Timeline"][NAMES][FIRST:][: len(names)]
        assert (sheet.freeze_panes, sheet.print_title_rows, sheet.print_title_cols) == (
            "E7",
            "$1:$6",
            "$A:$D",
        )
        for first, *rest in sheet.iter_rows(min_row=BODY + 1, min_col=FIRST + 1):
            if first.data_type == "f":
                moved = Translator(first.value, first.coordinate)
                assert all(x.value in (None, moved.translate_formula(x.coordinate)) for x in rest)
            else:
                assert first.value is None or sheet.title in ("Timeline", "Workings")


def test_formulas_are_short_and_portable(book):
    texts = [re.sub(r'"[^"]*"', '""', cell.value) for cell in formulas(book)]
    assert {name for text in texts for name in re.findall(r"([A-Z.]+)\(", text)} <= set(FUNCTIONS.split())
    assert max(text.count("SUMIFS") for text in texts) <= 3
    assert book["Profit and loss"]["G7"].value == (
        '=-SUMIFS(Journal_movement,Journal_level2,"Income:Sales",Journal_year,G$6)/Scale'
    )


def test_excels_limits_are_kept(book):
    texts = [cell.value for cell in formulas(book)]
    assert max(map(len, texts)) <= 8192
    assert max(len(text) for each in texts for text in re.findall(r'"((?:[^"]|"")*)"', each)) <= 255
    assert not [
        name for name in book.defined_names if re.fullmatch(r"(?i)[a-z]{1,3}\d+|r\d*(c\d*)?|c\d*", name)
    ]


def test_an_irr_is_taken_of_small_numbers(book, path):
    rows = [row for each in formulas(book) for row in re.findall(r"IRR\('(.*?)'!\$E\$(\d+)", each.value)]
    sheets = values(path)
    largest = {max(abs(x or 0) for x in sheets[sheet][int(row) - 1][FIRST:]) for sheet, row in rows}
    assert largest == {1}


def test_years_after_the_last_figure_are_not_printed(book):
    assert re.search(r"\$A\$1:\$F\$", book["Construction"].print_area)
    assert not book["Balance sheet"].print_area
    assert re.search(r"\$A\$1:\$D\$", book["Checks"].print_area)


def test_no_indicators_label_is_cut_off(book):
    sheet = book["Indicators"]
    assert max(len(cell.value) for cell in sheet["A"][3:]) <= sheet.column_dimensions["A"].width


def test_the_head_is_on_the_summary_and_on_every_page(book, path):
    assert any(HASH in str(row[0]) for row in values(path)["Summary"])
    assert all(HASH in sheet.oddFooter.left.text for sheet in book)
    assert sum(name.startswith("xl/charts/chart") for name in zipfile.ZipFile(path).namelist()) == 4


def test_rupees_are_grouped_by_lakh_on_both_sides_of_zero(path):
    rupees = FINANCED | {"project": {"name": "Rupees", "currency": "INR"}}
    styles = [
        zipfile.ZipFile(each).read("xl/styles.xml") for each in (written(planned(rupees), "a.xlsx"), path)
    ]
    assert [rb'"##\,##\,##0;-##\,##\,##0"' in each for each in styles] == [True, False]


def test_users_text_stays_text():
    memos = ["=1+1", "{=A1}", "https://example.com", "<r>x</r>", "two\nlines"]
    postings = (Posting(a.CASH, 1), Posting(a.SHARE_CAPITAL, -1))
    case = with_entries(planned(NAMED), *(Entry(date(2031, 1, 1), postings, memo=memo) for memo in memos))
    book = openpyxl.load_workbook(written(case, "named.xlsx"))
    assert (book["Summary"]["A1"].value, book["Summary"]["A1"].data_type) == (NAMED["project"]["name"], "s")
    assert set(memos) < {
        cell.value for cell in book["Journal"]["I"] if cell.data_type == "s" and not cell.hyperlink
    }
    assert not [x.value for x in formulas(book) if re.search(r"1\+1|script|o\*|~|a'\*|example", x.value)]
    costs = values("named.xlsx")["Costs"]
    assert [row_of(costs, f"Running cost: {name}")[FIRST + 1] for name in AWKWARD] == list(
        range(1, len(AWKWARD) + 1)
    )


def test_a_plant_that_is_being_built():
    plant.simple("timeline.operating_years=5")
    plant.keep_books(*plant.BUILT)
    command("report", "building.xlsx", "--book", "actual")
    sheets = values("building.xlsx")
    assert row_of(sheets["Summary"], "Term loans")[2] == 600
    assert row_of(sheets["Plan against actual"], "Construction budget")[1:4] == ["Budget", "Spent", "Left"]
    assert "Certificate" not in sheets
    assert any("certificate are left out" in row[0] for row in sheets["Summary"])
