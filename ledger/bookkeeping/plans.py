"""Recording a plan, and approving one as the baseline."""

from collections.abc import Callable
from dataclasses import replace

from ledger.assumptions.project import Project
from ledger.books.actuals import Actuals
from ledger.books.financials import Financials, Headlines
from ledger.books.recorded import (
    DEFAULT_PLAN,
    by_month,
    default_book,
    open_book,
    project_of,
    record_of,
    require_same_currency,
)
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.errors import InputError
from ledger.solvers.plan import Plan, post_plan
from ledger.store import ACTUAL, BASELINE, FORECAST, BookVersion, Reader, Recorded, Store, Writer
from ledger.version import VERSION


def record_plan(
    store: Store, plan: Plan, name: str = DEFAULT_PLAN, headlines: Headlines | None = None
) -> tuple[Financials, bool]:
    """The plan with its place in the ledger, and whether that is a new version."""
    with store.write(plan.project.project.id, create=True) as ledger:
        require_same_currency(ledger, plan.project)
        version, is_new = ledger.record(
            name, plan.project.resolved(), plan.terms.as_data(), VERSION, plan.entries, headlines
        )
        return replace(Financials.of(plan), record=record_of(ledger, version)), is_new


def plan_to_approve(ledger: Reader, reference: str | None) -> BookVersion:
    version = ledger.version(reference) if reference else default_book(ledger)
    if version.name in (ACTUAL, BASELINE, FORECAST):
        raise InputError("--book", f"{version.name} cannot be approved", "Name a plan that `run` recorded")
    return version


def _require_owed_loans(ledger: Reader, project: Project) -> None:
    """A loan that the baseline does not name is not tested, so dropping one would hide its arrears."""
    old, closed = ledger.find(BASELINE), ledger.find(ACTUAL) and ledger.closed_through()
    if not (old and closed):
        return
    for name in sorted(project_of(old).loans.keys() - project.loans.keys()):
        baseline = open_book(ledger, old.reference)
        actuals = Actuals(ledger, baseline, baseline.book.timeline.months)
        if actuals.before(m.owed(a.child(a.TERM_LOANS, name)), actuals.months) > 0:
            cure = "Keep it in the plan under that name, and record any new terms with `hydroledger amend`"
            raise InputError(f"loans.{name}", "the books still owe this loan, and the plan lacks it", cure)


def approve(ledger: Writer, version: BookVersion, headlines: Callable[[Financials], Headlines]) -> Recorded:
    """Post a recorded plan again by month, as a version of the baseline."""
    project = by_month(project_of(version))
    require_same_currency(ledger, project)
    _require_owed_loans(ledger, project)
    plan = post_plan(project)
    figures = headlines(Financials.of(plan))
    return ledger.approve(
        version.reference, project.resolved(), plan.terms.as_data(), VERSION, plan.entries, figures
    )
