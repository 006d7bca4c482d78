"""Cases read from a ledger, and plans written to one."""

from collections.abc import Iterator
from dataclasses import replace

from ledger.assumptions.loading import validated
from ledger.core.entries import Entry
from ledger.core.errors import InputError
from ledger.rules.plan import Plan
from ledger.rules.terms import Terms
from ledger.store import ACTUAL, BASELINE, FORECAST, BookVersion, Filter, Reader, Store
from ledger.version import VERSION
from reports.case import Case, Record

DEFAULT_PLAN = "base"


def record_plan(store: Store, plan: Plan, name: str = DEFAULT_PLAN) -> tuple[Case, bool]:
    """The plan's case with its place in the ledger, and whether that is a new version."""
    with store.write(plan.project.project.id, create=True) as ledger:
        recorded = ledger.record(name, plan.project.resolved(), plan.terms.as_data(), VERSION, plan.entries)
        return replace(Case.of(plan), record=Record(recorded.book.reference, *ledger.head())), recorded.is_new


def default_book(ledger: Reader) -> BookVersion:
    """`base`, or else the plan that was recorded last."""
    if base := ledger.find(DEFAULT_PLAN):
        return base
    plans = [book for book in ledger.books() if book.name not in (ACTUAL, BASELINE, FORECAST)]
    return plans[-1] if plans else ledger.version(DEFAULT_PLAN)


def terms_of(version: BookVersion) -> Terms:
    try:
        return Terms(**version.terms)
    except TypeError:
        raise InputError(
            version.reference, "its terms are not this release's", "Upgrade hydroledger"
        ) from None


def open_case(ledger: Reader, reference: str | None = None) -> Case:
    """A recorded book. Its entries can be read only while the ledger is open."""
    version = ledger.version(reference) if reference else default_book(ledger)
    project = validated(version.assumptions)

    def entries(accounts: tuple[str, ...]) -> Iterator[tuple[int, Entry]]:
        return (
            (each.number, each.entry) for each in ledger.journal(version.reference, Filter(accounts=accounts))
        )

    book = ledger.book(version.reference, project.calendar, project.currency)
    return Case(project, terms_of(version), book, entries, record=Record(version.reference, *ledger.head()))
