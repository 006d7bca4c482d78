"""Recording a forecast."""

from dataclasses import replace

from ledger.books.financials import Record
from ledger.books.months import require_baseline
from ledger.forecast.forecast import Forecast
from ledger.store import Writer
from ledger.version import VERSION


def record_forecast(ledger: Writer, forecast: Forecast) -> tuple[Forecast, bool]:
    """The forecast with its place in the ledger, and whether that is a new version."""
    financials = forecast.financials
    version, is_new = ledger.record_forecast(
        forecast.last_day,
        require_baseline(ledger).version,
        financials.project.resolved(),
        financials.terms.as_data(),
        VERSION,
        (entry for _, entry in financials.entries(())),
    )
    return replace(
        forecast, financials=replace(financials, record=Record(version.reference, *ledger.head()))
    ), is_new
