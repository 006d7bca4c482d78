"""Recording a plan, and approving one as the baseline."""

from dataclasses import replace

from ledger.assumptions.loading import validated
from ledger.books.financials import Financials, Record
from ledger.books.recorded import DEFAULT_PLAN, by_month, default_book, require_same_currency
from ledger.core.errors import InputError
from ledger.solvers.plan import Plan, post_plan
from ledger.store import ACTUAL, BASELINE, FORECAST, Recorded, Store, Writer
from ledger.version import VERSION


def record_plan(store: Store, plan: Plan, name: str = DEFAULT_PLAN) -> tuple[Financials, bool]:
    """The plan's case with its place in the ledger, and whether that is a new version."""
    with store.write(plan.project.project.id, create=True) as ledger:
        require_same_currency(ledger, plan.project)
        recorded = ledger.record(name, plan.project.resolved(), plan.terms.as_data(), VERSION, plan.entries)
        return replace(
            Financials.of(plan), record=Record(recorded.book.reference, *ledger.head())
        ), recorded.is_new


def approve(ledger: Writer, reference: str | None = None) -> Recorded:
    """Post a recorded plan again by month, as a version of the baseline."""
    version = ledger.version(reference) if reference else default_book(ledger)
    if version.name in (ACTUAL, BASELINE, FORECAST):
        raise InputError("--book", f"{version.name} cannot be approved", "Name a plan that `run` recorded")
    project = by_month(validated(version.assumptions))
    require_same_currency(ledger, project)
    plan = post_plan(project)
    return ledger.approve(version.reference, project.resolved(), plan.terms.as_data(), VERSION, plan.entries)
