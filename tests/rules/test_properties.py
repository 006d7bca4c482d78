"""What holds for every project. HYDROLEDGER_SEEDS=0:2000 tries more of them."""

import math
import os
import random

import numpy as np
import pytest

from ledger.assumptions.loading import build_project
from ledger.assumptions.paths import dotted, replaced, walk
from ledger.assumptions.yearly import Yearly
from ledger.books.financials import Financials
from ledger.core.accounts import Layer, layer_of
from ledger.core.book import Book
from ledger.rules.sequence import History
from ledger.solvers.plan import post_forecast, post_plan
from reports.documents.appraisal import statements
from reports.results import Results
from reports.statements.checks import reconcile
from reports.statements.engine import Statements
from tests.random_projects import random_project

SEEDS = range(*map(int, os.environ.get("HYDROLEDGER_SEEDS", "0:60").split(":")))
pytestmark = pytest.mark.filterwarnings("error")


def posted(seed, step="year"):
    return post_plan(build_project(random_project(seed), {"timeline.step": step}))


def cells(book, scenario=0):
    """Every movement that is not zero in one scenario."""
    picked = {cell[:3]: cell[3][scenario] if np.ndim(cell[3]) else cell[3] for cell in book.cells()}
    return {key: int(amount) for key, amount in picked.items() if amount}


@pytest.mark.parametrize("seed", SEEDS)
def test_every_check_passes_and_the_entries_are_the_book(seed):
    plan = posted(seed)
    data = statements(Results(Financials.of(plan)), "en").data
    assert [check for check in data["checks"] if not check["ok"]] == []
    assert all(entry.is_balanced and entry.rule and entry.memo for entry in plan.entries)
    assert cells(Book.of(plan.entries, plan.book.timeline, plan.book.currency)) == cells(plan.book)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_yearly_statements_are_the_same_at_every_step(seed):
    yearly = Statements(Financials.of(posted(seed)))
    step = ("month", "quarter", "month", "half")[seed // 2 % 4]
    finer = Statements(Financials.of(posted(seed, step)))
    assert all(check.ok for check in reconcile(finer))
    # Each posting rounds by half a minor unit at most, and balances carry that through the years.
    rounding = 20 * yearly.financials.book.timeline.months
    for key in yearly.applicable():
        rows = [row.key for row in yearly.statement(key).rows if row.unit == "money" and row.expression]
        for row in set(rows) & {row.key for row in finer.statement(key).rows}:
            assert finer.values(key, row) == pytest.approx(yearly.values(key, row), abs=rounding), (key, row)


def _varied(project, seed, count):
    """Factors for a few of the project's numbers, some of which switch a feature off."""
    draw = random.Random(seed)
    fixed = ("schedule", "phasing", "hours", "capacity_mw")
    numbers = [(path, value) for path, value in walk(project) if isinstance(value, float | Yearly)]
    numbers = [(path, value) for path, value in numbers if not {*path} & {*fixed, "credit_years", "river"}]
    may_be_zero = ("share", "loan_share", "price", "amount", "minimum_rate", "sweep", "escalation")
    return [
        (
            dotted(path),
            value,
            [draw.choice([1, 0.9, 0.5, 0.5 * (path[-1] not in may_be_zero)]) for _ in range(count)],
        )
        for path, value in draw.sample(numbers, len(numbers) // 3)
    ]


def _scaled(project, changes, pick):
    for path, value, factors in changes:
        factor = pick(factors)
        project = replaced(
            project, path, value.scaled(factor) if isinstance(value, Yearly) else value * factor
        )
    return project


@pytest.mark.parametrize("seed", SEEDS[1::2])
def test_a_scenario_in_a_mixed_batch_equals_the_same_scenario_alone(seed):
    project, count = build_project(random_project(seed)), 3
    changes = _varied(project, seed, count)
    batch = post_plan(_scaled(project, changes, np.array), record=False)
    together = Results(Financials.of(batch))
    assert all(check.ok for check in together.checks)
    for scenario in range(count):
        alone = post_plan(_scaled(project, changes, lambda factors, at=scenario: factors[at]))
        assert cells(batch.book, scenario) == cells(alone.book)
        indicators = Results(Financials.of(alone)).indicators
        for key in indicators.definitions:
            in_batch = np.broadcast_to(together.indicators[key], count)[scenario]
            assert in_batch == indicators[key] or (math.isnan(in_batch) and math.isnan(indicators[key])), key


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_the_rules_can_start_from_any_month_end(seed):
    plan = posted(seed, "month")
    timeline, draw = plan.book.timeline, random.Random(seed)
    for month in (draw.randint(0, timeline.construction_months + 2), draw.randint(1, timeline.months)):
        books = Book(timeline, plan.book.currency)
        for period, account, flow, amount in plan.book.cells():
            if layer_of(account) in (Layer.FINANCIAL, Layer.ENERGY):
                books.add(period, account, flow, amount)
        assert cells(post_forecast(plan.project, plan.terms, History(books, month)).book) == cells(plan.book)
