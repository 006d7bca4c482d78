"""The baseline, exported to a month end and imported as actuals, shows no variance and forecasts itself."""

from pathlib import Path

import pytest

from ledger.books.recorded import tracked_project
from ledger.forecast.forecast import closed_books, lenders_forecast
from ledger.store import Store
from reports.documents.variance_tables import variance_tables
from reports.tracking.outlook import Outlook
from reports.tracking.variance import variance
from tests.projects import AHEC, command, command_json
from tests.tracking.plant import approved

# Operation starts in October and the fiscal year in January. The project is short, to keep the test quick.
EVERYTHING = """
project = { name = "Everything", currency = "CNY", unit = "wan" }
timeline = { start = 2030-04-01, construction_months = 18, operating_years = 5, year_starts = 1 }
construction = { interest = "rolled-up", physical_contingency = "5%" }
currencies.EUR = { rate = 8, escalation = "3%" }
sales.grid = { share = "80%", price = 0.42 }
sales.village = { share = "15%", price = 0 }
costs.om = { share_of_cost = "2%", escalation = "4%", vat = "6%" }
vat = { rate = "13%", surcharge = "10%" }
working_capital = { receivable_months = 2, loan_share = "50%" }
dividends = { reserve = "10%", payout = "60%" }
economic = { price = 0.5 }
tax = { rate = "25%", loss_years = 2, minimum_rate = "15%", credit_years = 3 }

[energy]
capacity_mw = 3
monthly_kwh = [0, 4e5, 6e5, 9e5, 15e5, 20e5, 21e5, 20e5, 16e5, 10e5, 6e5, 4e5]
losses = { auxiliary = "1.3%" }

[assets.plant]
cost = 1100
vat_amount = 90
book = { years = 12 }
tax = { method = "written-down", rate = "40%" }

[loans.bank]
share = "60%"
rate = "6%"
repayment = "sculpted"
target_dscr = 1.3
years = 4
payments_per_year = 2
reserve_months = 6

[loans.fund]
rank = "subordinated"
currency = "EUR"
amount = 15
rate = "4%"
years = 4
"""


def bring_in(months_into_operation):
    with Store("hydroledger.db").read() as ledger:
        timeline = tracked_project(ledger).calendar
    month = f"{timeline.day_before(timeline.construction_months + months_into_operation):%Y-%m}"
    command("export", "--to", "csv", "--book", "baseline", "--until", month, "--out", f"{month}.csv")
    command("import", f"{month}.csv")
    command("close", month)


def figures(book):
    return {cell[:3]: cell[3] for cell in book.cells() if cell[3]}


def assert_equal_to_the_baseline():
    with Store("hydroledger.db").read() as ledger:
        compared, forecast = variance(ledger, extent="life"), Outlook(lenders_forecast(closed_books(ledger)))
        assert forecast.warnings == compared.warnings == []
    assert {row.values[2] for table in variance_tables(compared).values() for row in table.rows} == {0}
    assert figures(forecast.forecast.financials.book) == figures(forecast.baseline.book)
    return forecast


def test_the_ahec_example_in_every_table():
    approved(AHEC)
    bring_in(12 * 7 + 5)  # losses and MAT credit are carried, and an instalment is part-way
    baseline, forecast = command_json("show", "--book", "baseline"), command_json("forecast", "--no-record")
    assert any(
        row["values"][8] for row in baseline["tables"]["tax"]["rows"] if row["key"] == "credit_carried"
    )
    assert forecast["tables"] == baseline["tables"]
    assert forecast["indicators"] == baseline["indicators"] == forecast["baseline"]["indicators"]
    compared = command_json("variance")
    assert {row["values"][2] for table in compared["tables"].values() for row in table["rows"]} == {0}


def test_vat_dividends_sculpting_reserves_and_foreign_subordinated_debt():
    Path("project.toml").write_text(EVERYTHING)
    approved("project.toml")
    # In construction and at its end; a fiscal year end; mid-instalment; an operating year end; the last.
    for months in (-11, 0, 3, 8, 24, 60):
        bring_in(months)
        forecast = assert_equal_to_the_baseline()
    assert all(check.ok for check in forecast.results.checks)


@pytest.mark.parametrize("construction_months", [0, 24])
def test_a_levellised_price_with_and_without_construction(construction_months):
    settings = (
        "timeline.operating_years=3",
        "loans.term.years=2",
        "construction.phasing=[1]",
        "tariff.depreciation_years=2",
    )
    approved(AHEC, *settings, f"timeline.construction_months={construction_months}")
    for months in (1, 12):
        bring_in(months)
        assert_equal_to_the_baseline()
