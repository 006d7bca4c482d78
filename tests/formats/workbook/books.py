"""Cases for workbooks."""

from dataclasses import replace
from pathlib import Path

from ledger.assumptions.loading import load_project, validated
from ledger.books.financials import Financials, listed
from ledger.core.book import Book
from ledger.solvers.plan import post_plan
from reports.documents.report import Report
from reports.formats.workbook import write_workbook
from tests.projects import SMALL

AWKWARD = (
    "=1+1",
    "om",
    "OM",
    "o*",
    "o?",
    "~om",
    "<script>",
    "a \"b\" 'c'",
    "two\nlines",
    "<r>x</r>",
    "http",
    "#1",
)

# It starts part of the way through a fiscal year, and has every layer.
FINANCED = SMALL | {
    "project": {"name": "Financed", "currency": "INR", "unit": "thousand"},
    "timeline": {"start": "2030-06-01", "construction_months": 14, "operating_years": 4, "year_starts": 4},
    "energy": {"capacity_mw": 0.5, "annual_kwh": 2_000_000},
    "assets": {"plant": {"cost": 1500, "book": {"years": 4, "salvage": "10%"}}},
    "loans": {"bank": {"share": "60%", "rate": "10%", "years": 3}},
    "costs": {"om": {"amount": 20}},
    "sales": {"grid": {"price": 0.4}},
    "tax": {"rate": "25%"},
    "tariff": {"return_on_equity": "16%"},
    "economic": {"discount_rate": "8%"},
    "appraisal": {"discount_rate": "wacc", "normal_year": 2},
}
# No construction period, and names that criteria or formulas would misread.
NAMED = SMALL | {
    "project": {"name": '=1+1 & <b>"x"', "id": "named", "currency": "USD"},
    "costs": {name: {"amount": number} for number, name in enumerate(AWKWARD, 1)},
    "loans": {
        name: {"amount": 100 * number, "rate": "5%", "years": 2} for number, name in ((1, "a'*"), (2, "A'*"))
    },
}
# It never pays back, has no IRR and no debt.
HOPELESS = SMALL | {"costs": {"om": {"amount": 400}}}


def planned(source):
    return Financials.of(post_plan(load_project(source) if isinstance(source, Path) else validated(source)))


def with_entries(case, *added):
    entries = [entry for _, entry in case.entries(())] + list(added)
    return replace(
        case, book=Book.of(entries, case.book.timeline, case.book.currency), entries=listed(entries)
    )


def written(case, path, language="en"):
    write_workbook(Report(case), Path(path), language)
    return Path(path)
