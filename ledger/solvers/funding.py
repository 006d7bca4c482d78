"""Project cost includes interest on loans that are a share of it. This finds the cost at which they agree."""

from dataclasses import replace

import numpy as np

from ledger.assumptions.project import Project
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, greater, is_nil, lesser, ratio, size, total, where
from ledger.core.entries import Flow
from ledger.core.errors import InputError
from ledger.core.money import money
from ledger.rules.construction import budget, finished_costs
from ledger.rules.economic import post_economic
from ledger.rules.funding import commitments
from ledger.rules.model import Model
from ledger.rules.sequence import BUILDING, History, post_period
from ledger.rules.terms import Terms

_MOST_PASSES = 60
_EXACT_PASSES = 5  # then rounding may leave the two a few minor units apart, which the owners pay
_MEASURED = ("project_cost", "fixed_assets", "land", "home_equity", "equity", "debts")
_FUNDING = [rule for rule in BUILDING if rule is not post_economic]


def measure_construction(project: Project, terms: Terms, history: History | None = None) -> Terms:
    """Post construction, and return the terms with what the book then holds."""
    model = Model(project, terms)
    book, timeline = model.book, model.timeline
    for index in timeline.construction:
        post_period(model, timeline.periods[index], _FUNDING, history)
    finished = finished_costs(model)

    def cost_of(parent: str) -> Amount:
        return book.balance(parent) + total(
            cost for name, cost in finished.items() if a.is_under(name, (parent,))
        )

    brought_forward = m.debited(a.IN_PROGRESS, *m.ASSET_COSTS, flows=(Flow.OPENING,))
    return replace(
        terms,
        project_cost=(m.PROJECT_COST + brought_forward).read(book, timeline.construction),
        fixed_assets=cost_of(a.FIXED_COST),
        land=cost_of(a.LAND),
        home_equity=book.owed(a.SHARE_CAPITAL),
        equity=book.owed(a.SHARE_CAPITAL) + book.owed(a.FOREIGN_CAPITAL),
        debts={name: book.owed(a.child(a.TERM_LOANS, name)) for name in project.loans},
    )


def _measured(project: Project, trial: Terms, known: list[Terms]) -> Terms:
    """Construction depends on the other terms only through the cost and the commitments."""
    for each in known:
        lent = (amount != each.commitments[name] for name, amount in trial.commitments.items())
        if is_nil(trial.funded_cost != each.funded_cost) and all(map(is_nil, lent)):
            return replace(trial, **{name: getattr(each, name) for name in _MEASURED})
    known.append(measure_construction(project, trial))
    return known[-1]


def size_funding(project: Project, terms: Terms, known: list[Terms]) -> Terms:
    """The secant method, which is exact at its second step where the cost is linear in the loans.

    `known` holds the trials that were posted for this project before, and takes the new ones.
    """
    cost = total(line.amount for line in budget(Model(project, terms)))
    last_cost, last_gap = cost, cost
    rounding = 2 * len(project.calendar.construction) * (len(project.loans) + 1)
    for attempt in range(_MOST_PASSES):
        # With no equity planned, owners pay only what is lacking, which is the equity to plan for.
        trial = replace(terms, funded_cost=cost, home_equity=0)
        sized = _measured(project, replace(trial, commitments=commitments(Model(project, trial))), known)
        gap = sized.project_cost - cost
        settled = size(gap) <= (0 if attempt < _EXACT_PASSES else rounding)
        if np.all(settled):
            return sized
        moved = cost - last_cost
        slope = where(size(moved) > 1000 * rounding, ratio(last_gap - gap, moved), 1.0)
        step = money(gap / lesser(greater(slope, 0.05), 1.0))
        last_cost, last_gap, cost = cost, gap, where(settled, cost, cost + step)
    raise InputError(
        "construction.interest",
        "the loans cannot fund their own interest during construction",
        "Lower the loans' share or rate, or shorten construction",
    )
