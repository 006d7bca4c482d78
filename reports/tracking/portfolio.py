"""One line for each project in a database."""

from dataclasses import dataclass, replace

from ledger.books.months import month_name, span
from ledger.books.recorded import open_book, tracked_plan
from ledger.core import measures as m
from ledger.core.errors import InputError
from ledger.core.messages import Message, Words
from ledger.store import ACTUAL, BASELINE, Reader
from ledger.version import VERSION
from reports.results import Results
from reports.tracking.covenant import Status
from reports.tracking.covenants import covenants


@dataclass(frozen=True)
class Standing:
    """What needs a baseline and a closed month is None without them."""

    id: str
    name: str
    currency: str
    capacity_mw: float
    book: str
    head: dict[str, object]
    plan_firr: float | None
    closed_through: str | None = None
    revenue_to_plan: float | None = None  # in the fiscal year to date
    forecast_firr: float | None = None
    dscr: float | None = None  # the certificate's historic one
    covenants: Status | None = None


def _firr(results: Results) -> float | None:
    return results.indicators.value("firr") if results.indicators else None


def planned(ledger: Reader) -> Standing:
    version, closed = tracked_plan(ledger), ledger.closed_through()
    financials = open_book(ledger, version.reference)
    about, capacity = financials.project.project, float(financials.project.energy.installed_mw)
    known = ledger.project, about.name, about.currency, capacity, version.reference, ledger.head()._asdict()
    return Standing(*known, _firr(Results(financials)), month_name(closed) if closed else None)


def tracked(ledger: Reader, standing: Standing) -> Standing:
    certificate = covenants(ledger)
    forecast, baseline = certificate.forecast, certificate.latest.baseline
    timeline = baseline.book.timeline
    last = timeline.month_of(certificate.last_day)
    year = span(timeline, max(0, last - timeline.months_into_fiscal_year(last)), last + 1)
    plan = m.REVENUE.read(baseline.book, year.periods)
    actual = m.REVENUE.read(ledger.book(ACTUAL, timeline, baseline.book.currency), year.periods)
    return replace(
        standing,
        revenue_to_plan=float(actual / plan) if plan else None,
        forecast_firr=_firr(forecast.results) if forecast else None,
        dscr=certificate.covenants[0].value,
        covenants=certificate.status,
    )


def standing(ledger: Reader) -> tuple[Standing, list[Message]]:
    """A project whose forecast cannot be made keeps its line, with a warning."""
    found, engine, warnings = planned(ledger), tracked_plan(ledger).engine, list[Words]()
    if engine != VERSION:
        warnings.append(Message("releases.posted_by", book=found.book, engine=engine, running=VERSION))
    try:
        found = tracked(ledger, found) if found.closed_through and ledger.find(BASELINE) else found
    except InputError as error:
        warnings.append(str(error))
    return found, [Message("words.labelled", label=ledger.project, text=each) for each in warnings]
