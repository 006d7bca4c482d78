"""LibreOffice works every formula out afresh, and must reach the value that the product put beside it."""

from datetime import date
from pathlib import Path

import openpyxl
import pytest

from ledger.core import accounts as a
from ledger.core.entries import Entry, Flow, Kind, Posting
from reports.formats.workbook import journal
from tests.formats.workbook.books import FINANCED, HOPELESS, NAMED, planned, with_entries, written
from tests.formats.workbook.spreadsheets import differences, recalculated, row_of, values
from tests.projects import AHEC, command
from tests.tools import program
from tests.tracking import plant


@pytest.fixture(autouse=True)
def libreoffice():
    program("soffice")


def assert_recalculated(paths, folder):
    found = recalculated(paths, folder)
    for path in paths:
        assert list(differences(values(path), found[path.stem])) == [], path.name
    return found


def test_the_examples(tmp_path):
    command("init", "bankable.toml", "--example", "bankable")
    plant.operating_plant()
    command("report", "plant.xlsx", "--book", "actual")
    paths = [
        written(planned(AHEC), "ahec.xlsx"),
        written(planned(Path("bankable.toml")), "bankable.xlsx", "zh"),
    ]
    found = assert_recalculated([*paths, Path("plant.xlsx")], tmp_path)
    assert row_of(found["ahec"]["Indicators"], "IRR (AHEC)")[1] == pytest.approx(0.1574, abs=5e-5)
    river = openpyxl.load_workbook("bankable.xlsx", read_only=True)["径流发电量"]
    assert [row[1].number_format for row in river.rows if row and "保证出力" in str(row[0].value)] == ["0.00"]
    assert {"Plan against actual", "Forecast", "Certificate"} < set(found["plant"])
    assert any(str(row[0]).startswith("Covenants at 2025-0") for row in found["plant"]["Summary"][:6])


def test_other_kinds_of_book(tmp_path, monkeypatch):
    plant.simple("timeline.operating_years=5")
    plant.keep_books(*plant.BUILT, *plant.trading(2031, 7), close="2031-07")
    command("forecast")
    command("report", "forecast.xlsx", "--book", "forecast")
    paths = [
        Path("forecast.xlsx"),
        written(planned(NAMED), "named.xlsx"),
        written(planned(HOPELESS), "hopeless.xlsx"),
    ]
    monkeypatch.setattr(journal, "MOST_LINES", 10)
    command("report", "summed.xlsx", "--book", "actual")
    found = assert_recalculated([*paths, Path("summed.xlsx")], tmp_path)
    assert "total for a month" in found["summed"]["Journal"][2][0]
    irr = row_of(found["hopeless"]["Indicators"], "Project IRR after tax")
    assert (irr[1], irr[3]) == ("undefined", "no rate makes the NPV zero")


def transfer(day, debit, credit, amount, flow=Flow.NONE, kind=Kind.NORMAL):
    return Entry(day, (Posting(debit, amount * 100, flow), Posting(credit, -amount * 100, flow)), kind=kind)


def typed(source, target, *entries, change=None):
    """The workbook with lines typed below the journal's last, as an analyst would."""
    book = openpyxl.load_workbook(source)
    sheet = book["Journal"]
    row = next(cell.row for cell in sheet["A"][journal.FIRST_LINE :] if cell.value is None)
    for entry in entries:
        for account, amount, flow, _ in entry.postings:
            sides = (amount / 100, None) if amount > 0 else (None, -amount / 100)
            kind = "wind-up" if entry.kind is Kind.WIND_UP else None
            for column, value in enumerate((entry.date, account, *sides, flow.value or None, kind), 1):
                sheet.cell(row, column, value)
            row += 1
    if change:
        change(book)
    book.save(target)
    return Path(target)


def failing(book):
    return [row[1] for row in book["Checks"] if row[2] == "fails"]


def test_what_an_analyst_types(tmp_path):
    case, last_day = planned(FINANCED), date(2035, 7, 31)
    original = written(case, "original.xlsx")
    added = (
        transfer(date(2033, 4, 1), a.child(a.RUNNING_COSTS, "om"), a.CASH, 900_000),
        transfer(last_day, a.CASH, a.child(a.ENERGY_SALES, "grid"), 7_000),
        transfer(last_day, a.CASH, a.DISPOSAL, 3_000, kind=Kind.WIND_UP),
        transfer(date(2032, 5, 1), a.child(a.TERM_LOANS, "bank"), a.CASH, 1_000, Flow.PREPAID),
        transfer(date(2032, 5, 1), a.CASH, a.PAYABLES, 500),
    )

    def slips(book):
        book["Journal"]["A5"], book["Journal"]["B6"] = date(2034, 1, 1), a.OTHER_ASSETS

    def in_rupees(book):
        book["Basis"][book.defined_names["Unit"].value.partition("!")[2].replace("$", "")] = 1

    paths = [
        typed(original, "added.xlsx", *added),
        typed(original, "mistyped.xlsx", transfer(last_day, "Assets:Kash", a.CASH, 5), change=slips),
        typed(original, "rupees.xlsx", change=in_rupees),
    ]
    found, before = recalculated(paths, tmp_path), values(original)

    # The same entries, posted by the product, must give the same statements, indicators, checks and verdict.
    expected = values(written(with_entries(case, *added), "expected.xlsx"))
    live = [name for name, rows in before.items() if len(rows) > 5 and "Column number" in rows[5]]
    live = [name for name in live if name not in ("Workings", "Checks")]
    figures = [
        {name: book[name][3:] for name in (*live, "Indicators")} for book in (expected, found["added"])
    ]
    assert len(live) > 20 and list(differences(*figures)) == []
    assert failing(found["added"]) == failing(expected) != []
    assert found["added"]["Summary"][2][0] == expected["Summary"][2][0] != before["Summary"][2][0]
    assert found["added"]["Balance sheet"][2][0].startswith("A FOLDED ROW")

    assert {"Every account is in exactly one statement row", "Every journal line is read"} < set(
        failing(found["mistyped"])
    )
    assert [row[3] for row in found["mistyped"]["Checks"] if row[1].startswith("Recorded lines")] == [1, 1]

    for label, factor in (
        ("Project NPV after tax", 1000),
        ("Cost per kW", 1),
        ("Levellised tariff per kWh", 1),
    ):
        was, now = (row_of(book["Indicators"], label) for book in (before, found["rupees"]))
        assert now[1] == pytest.approx(was[1] * factor, rel=1e-12)
        assert now[2] == "INR"
