"""The forecast beside the baseline."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

from ledger.core.messages import Message
from ledger.forecast.forecast import Forecast
from reports.documents.summaries import key_years
from reports.results import Results
from reports.table import Table, TableRow
from reports.tracking.tables import tracking_table

_RETURNS = ("project_cost", "firr", "fnpv", "equity_irr", "payback")
_YEARS_SHOWN = 5
_COVER = ("dscr_min", "dscr_average", "llcr_min")


@dataclass(frozen=True)
class Outlook(Forecast):
    @classmethod
    def of(cls, forecast: Forecast) -> "Outlook":
        return cls(*(getattr(forecast, each.name) for each in fields(forecast)))

    @cached_property
    def results(self) -> Results:
        return Results(self.financials)

    @cached_property
    def baseline_results(self) -> Results:
        return Results(self.baseline)

    @cached_property
    def comparison(self) -> Table:
        """Lifetime indicators, with the columns baseline, forecast and change."""
        old, new, project = self.baseline_results.indicators, self.results.indicators, self.financials.project
        assert old is not None and new is not None
        is_ahec = project.tariff or project.appraisal.dscr == "ahec"
        keys = (*_RETURNS, *(["ahec_irr"] if is_ahec else ()), *(_COVER if project.loans else ()))
        rows = []
        for key in keys:
            was, now, each = old.value(key), new.value(key), new.definitions[key]
            change = None if was is None or now is None else now - was
            rows.append(TableRow(key, each.label, [was, now, change], each.unit))
        return tracking_table("comparison", ["baseline", "forecast", "change"], rows)

    @cached_property
    def years_ahead(self) -> Table:
        """The main figures of the current fiscal year and the next few."""
        years = [year.name for year in self.results.yearly.columns if year.last_day >= self.last_day]
        return replace(
            key_years(self.results, years[:_YEARS_SHOWN]), title=Message("tracking.years_ahead_title")
        )
