"""Opening the books of a ledger."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from ledger.assumptions.loading import revised, validated
from ledger.assumptions.project import Project
from ledger.books.financials import BookKind, Financials, Record
from ledger.books.first_format import assumptions_of, timeline_of
from ledger.core.book import Book
from ledger.core.entries import Entry
from ledger.core.errors import InputError
from ledger.rules.terms import Terms
from ledger.store import ACTUAL, BASELINE, FORECAST, BookVersion, Filter, Reader
from ledger.version import VERSION

DEFAULT_PLAN = "base"
_KINDS: dict[str, BookKind] = {ACTUAL: "actual", FORECAST: "forecast"}


def by_month(project: Project) -> Project:
    return project if project.timeline.step == "month" else revised(project, {"timeline.step": "month"})


def project_of(version: BookVersion) -> Project:
    assumptions = assumptions_of(version)
    try:
        return validated(assumptions)
    except InputError:
        # A later release may refuse a combination that an earlier one posted, and that book must still open.
        if version.engine != VERSION:
            with suppress(ValueError):
                return Project.model_validate(assumptions)
        raise


def record_of(ledger: Reader, version: BookVersion) -> Record:
    indicators = version.notes.get("indicators")
    return Record(version.reference, *ledger.head(), version.engine or VERSION, indicators)


def tracked_plan(ledger: Reader) -> BookVersion:
    """The plan on whose assumptions and timeline the actual book is read."""
    return ledger.find(BASELINE) or default_book(ledger)


def tracked_project(ledger: Reader) -> Project:
    return by_month(project_of(tracked_plan(ledger)))


def require_same_currency(ledger: Reader, project: Project) -> None:
    """Actual entries hold bare minor units, so another currency would silently change what they mean."""
    if ledger.find(ACTUAL) and (kept := tracked_project(ledger).currency) != project.currency:
        what = f"the actual books of {ledger.project} are kept in {kept.code}, not {project.currency.code}"
        raise InputError(
            "project.currency", what, f"Keep {kept.code}, or give the project another project.id"
        )


def default_book(ledger: Reader) -> BookVersion:
    """`base`, or else the plan that was recorded last."""
    if base := ledger.find(DEFAULT_PLAN):
        return base
    plans = [book for book in ledger.books() if book.name not in (ACTUAL, BASELINE, FORECAST)]
    return plans[-1] if plans else ledger.version(DEFAULT_PLAN)


def plan_named(ledger: Reader, reference: str | None) -> BookVersion:
    """A book that follows from its assumptions alone: a plan or a baseline."""
    version = ledger.version(reference) if reference else default_book(ledger)
    if version.name in _KINDS:
        what = f"{version.name} holds actual entries, so it cannot be posted again from assumptions"
        raise InputError("--book", what, "Name a plan, or baseline")
    return version


def terms_of(version: BookVersion) -> Terms:
    try:
        return Terms(**version.terms)
    except TypeError:
        raise InputError(
            version.reference, "its terms are not this release's", "Upgrade hydroledger"
        ) from None


def open_book(ledger: Reader, reference: str | None = None) -> Financials:
    """A recorded book. Its entries can be read only while the ledger is open."""
    version = ledger.version(reference) if reference else default_book(ledger)
    kind = _KINDS.get(version.name, "plan")
    plan = tracked_plan(ledger) if kind == "actual" else version
    project = tracked_project(ledger) if kind == "actual" else project_of(version)

    def entries(accounts: tuple[str, ...]) -> Iterator[tuple[int, Entry]]:
        return (
            (each.number, each.entry) for each in ledger.journal(version.reference, Filter(accounts=accounts))
        )

    book = ledger.book(version.reference, timeline_of(version, project), project.currency)
    last_day = _last_day(book, ledger.closed_through()) if kind == "actual" else None
    return Financials(project, terms_of(plan), book, entries, kind, last_day, record_of(ledger, version))


def _last_day(book: Book, closed: date | None) -> date:
    """The end of the last month that has an entry or is closed."""
    timeline = book.timeline
    ends = [timeline.periods[period].end for period, *_ in book.cells()]
    if closed:
        ends.append(timeline.period_of(timeline.month_of(closed)).end)
    return timeline.day_before(max(ends, default=1))
