"""The assumptions that `explain` gives are those that the trace finds."""

import pytest

from ledger.assumptions.loading import build_project
from ledger.books.financials import Financials
from ledger.solvers.plan import post_plan
from reports.documents.explain import explain
from reports.results import Results
from tests.formats.model.models import SMALL


@pytest.fixture(scope="module")
def results():
    settings = {"sales.grid.years": 3, "sales.grid.market_price": 0.1, "appraisal.cost_of_equity": "14%"}
    return Results(Financials.of(post_plan(build_project(SMALL, settings))))


def read(results, *figure):
    return set(explain(results, *figure).data["assumptions"])


def test_a_sale_reads_only_the_price_of_its_own_year(results):
    early, late = (read(results, "profit_loss", "energy_revenue", year) for year in ("Y2", "Y6"))
    assert {"sales.grid.price", "sales.grid.years", "energy.annual_kwh", "energy.losses.grid"} <= early
    assert "sales.grid.market_price" in late - early
    assert "sales.grid.price" not in late
    assert not [path for path in early if path.startswith(("loans", "costs", "tax"))]


def test_a_rule_lists_what_it_read(results):
    (rule,) = explain(results, "profit_loss", "operating_cost", "Y2").data["rules"]
    assert rule["reads"] == ["costs.om.escalation", "costs.om.amount"]


def test_figures_that_are_worked_out_beside_the_book_read_their_own(results):
    assert {"appraisal.cost_of_equity", "tax.rate", "loans.bank.rate"} <= read(results, "indicators", "wacc")
    assert {"loans.bank.rate", "loans.bank.years"} <= read(results, "cover", "llcr", "Y2")
