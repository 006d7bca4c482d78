"""Recording a forecast."""

from dataclasses import replace

from ledger.books.financials import Headlines
from ledger.books.months import require_baseline
from ledger.books.recorded import record_of
from ledger.forecast.forecast import Forecast
from ledger.store import Writer
from ledger.version import VERSION


def record_forecast(ledger: Writer, forecast: Forecast, indicators: Headlines) -> tuple[Forecast, bool]:
    """The forecast with its place in the ledger, and whether that is a new version."""
    version, is_new = ledger.record_forecast(
        forecast.actuals.last_day,
        require_baseline(ledger).version,
        forecast.plan.project.resolved(),
        forecast.plan.terms.as_data(),
        VERSION,
        forecast.plan.entries,
        [each.name for each in forecast.revisions],
        indicators,
    )
    return replace(forecast, record=record_of(ledger, version)), is_new
