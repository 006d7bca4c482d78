"""One line for each project in a database."""

from dataclasses import asdict, dataclass, replace

from ledger.books.months import month_name, span
from ledger.books.recorded import open_book, tracked_plan
from ledger.core import measures as m
from ledger.core.errors import InputError
from ledger.core.messages import Message, Words
from ledger.store import ACTUAL, BASELINE, Reader, Store
from reports.documents.document import Document
from reports.labels import Language
from reports.labels.style import Style
from reports.results import Results
from reports.table import TableRow, Unit, Value
from reports.tracking.covenants import Status, covenants
from reports.tracking.tables import tracking_table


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


_COLUMNS: dict[str, Unit] = {
    "capacity_mw": "number",
    "closed_through": "text",
    "revenue_to_plan": "percent",
    "plan_firr": "percent",
    "forecast_firr": "percent",
    "dscr": "ratio",
    "covenants": "text",
}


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
    forecast = certificate.forecast
    timeline = forecast.baseline.book.timeline
    last = timeline.month_of(forecast.last_day)
    year = span(timeline, max(0, last - timeline.months_into_fiscal_year(last)), last + 1)
    plan = m.REVENUE.read(forecast.baseline.book, year.periods)
    actual = m.REVENUE.read(ledger.book(ACTUAL, timeline, forecast.financials.book.currency), year.periods)
    return replace(
        standing,
        revenue_to_plan=float(actual / plan) if plan else None,
        forecast_firr=_firr(forecast.results),
        dscr=certificate.covenants[0].value,
        covenants=certificate.status,
    )


def portfolio(store: Store, language: Language = "en") -> Document:
    """A project whose forecast cannot be made keeps its line, with a warning."""
    standings, warnings = [], list[Words]()
    for project in store.projects():
        with store.read(project) as ledger:
            standing = planned(ledger)
            try:
                is_tracked = standing.closed_through and ledger.find(BASELINE)
                standings.append(tracked(ledger, standing) if is_tracked else standing)
            except InputError as error:
                standings.append(standing)
                warnings.append(Message("words.labelled", label=project, text=str(error)))
    style, rows = Style(language), []
    for standing in standings:
        shown = asdict(standing) | {
            "covenants": standing.covenants and Message(f"tracking.status_{standing.covenants}")
        }
        values: list[Value] = ["-" if shown[column] is None else shown[column] for column in _COLUMNS]
        rows.append(TableRow(standing.id, standing.id, values, units=[*_COLUMNS.values()]))
    data = {"projects": list(map(asdict, standings)), "warnings": list(map(style.say, warnings))}
    return Document(data, [tracking_table("portfolio", [*_COLUMNS], rows)], style, warnings)
