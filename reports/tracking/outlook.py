"""A forecast as it is read: its results beside the baseline's, and what it rests on."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from ledger.books.financials import Financials, whole
from ledger.core import measures as m
from ledger.core.messages import Message
from ledger.forecast.forecast import Forecast
from ledger.forecast.warnings import forecast_warnings
from reports.analysis.bridge import BridgeStep
from reports.results import Results
from reports.tracking import notes
from reports.tracking.bridge import forecast_bridge

_RETURNS = ("project_cost", "firr", "fnpv", "equity_irr", "payback")
_COVER = ("dscr_min", "dscr_average", "llcr_min")
_YEARS_SHOWN = 5


class Compared(NamedTuple):
    key: str
    baseline: float | None
    forecast: float | None

    @property
    def change(self) -> float | None:
        return None if self.baseline is None or self.forecast is None else self.forecast - self.baseline


@dataclass(frozen=True)
class Outlook:
    forecast: Forecast

    @property
    def baseline(self) -> Financials:
        return self.forecast.actuals.baseline

    @property
    def last_day(self) -> date:
        """Of the actual books."""
        return self.forecast.actuals.last_day

    @cached_property
    def results(self) -> Results:
        return Results(self.forecast.financials)

    @cached_property
    def baseline_results(self) -> Results:
        return Results(self.baseline)

    @cached_property
    def warnings(self) -> list[Message]:
        """About the books that it starts from, and about revisions that it could not make."""
        return [*forecast_warnings(self.forecast), *notes.set_aside(self.forecast.set_aside)]

    @cached_property
    def notes(self) -> list[Message]:
        """The COD, the amendments and the revised assumptions."""
        return notes.forecast_notes(self.forecast)

    @cached_property
    def bridge(self) -> list[BridgeStep]:
        """From the baseline's indicators to the forecast's."""
        return forecast_bridge(self.baseline, self.forecast.financials)

    @cached_property
    def compared(self) -> list[Compared]:
        """The lifetime indicators that suit the project."""
        old, new = self.baseline_results.indicators, self.results.indicators
        assert old is not None and new is not None
        is_ahec = new.project.tariff or new.project.appraisal.dscr == "ahec"
        keys = (*_RETURNS, *(["ahec_irr"] if is_ahec else ()), *(_COVER if new.project.loans else ()))
        return [Compared(key, old.value(key), new.value(key)) for key in keys]

    @cached_property
    def completion(self) -> dict[str, float]:
        """The project's cost: what is spent, what is left, and the two together."""
        financials, timeline = self.forecast.financials, self.forecast.financials.book.timeline
        now = timeline.period_of(self.forecast.actuals.months - 1).index + 1
        spent, cost = (
            m.PROJECT_COST.read(financials.book, range(end)) for end in (now, len(timeline.periods))
        )
        amounts = {"spent": spent, "cost_to_complete": cost - spent, "cost_at_completion": cost}
        return {key: whole(financials, amount) for key, amount in amounts.items()}

    @property
    def coming_years(self) -> list[str]:
        """The current fiscal year and the next few."""
        return [x.name for x in self.results.yearly.columns if x.last_day >= self.last_day][:_YEARS_SHOWN]
