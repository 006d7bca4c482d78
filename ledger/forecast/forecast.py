"""The forecast: actuals to the last closed month, then the plan's rules from those balances."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from operator import attrgetter

from ledger.assumptions.loading import validated
from ledger.assumptions.project import Project
from ledger.books.financials import Financials
from ledger.books.months import (
    live_entries,
    month_after,
    require_actual,
    require_baseline,
    require_closed,
    require_within,
)
from ledger.books.recorded import open_book
from ledger.core.accounts import TAX_CONTRA, Layer
from ledger.core.book import Book
from ledger.core.entries import Kind
from ledger.core.messages import Message
from ledger.core.timeline import Timeline
from ledger.forecast.handover import catch_up, state_tax_balances
from ledger.forecast.history import history_entries
from ledger.forecast.revision import signed, terms_for
from ledger.forecast.warnings import forecast_warnings
from ledger.rules.sequence import History, Rule
from ledger.solvers.plan import Plan, post_forecast
from ledger.store import BASELINE, FORECAST, BookVersion, Filter, Reader


@dataclass(frozen=True)
class Forecast:
    financials: Financials  # its book and its entries hold the history too
    baseline: Financials
    last_day: date  # of the actual books that it starts from
    warnings: list[Message]

    @property
    def is_revised(self) -> bool:
        return self.financials.project.resolved() != self.baseline.project.resolved()


def make_forecast(ledger: Reader, project: Project | None = None, month: date | None = None) -> Forecast:
    """From the last closed month or an earlier one; on the baseline's assumptions unless others are given."""
    baseline = open_book(ledger, require_baseline(ledger).reference)
    require_actual(ledger)
    project = signed(project, baseline) if project else baseline.project
    months = require_within(project.calendar, require_closed(ledger, month), "the last closed month") + 1
    financials = Financials.of(_posted(ledger, baseline, project, months), "forecast")
    return Forecast(
        financials,
        baseline,
        project.calendar.day_before(months),
        forecast_warnings(ledger, financials, baseline, months),
    )


def current_forecast(ledger: Reader, month: date | None = None) -> Forecast:
    """From the books as they stand, on the assumptions of the last forecast recorded for this baseline."""
    last = ledger.find(FORECAST)
    if last is None or last.notes["baseline"] != require_baseline(ledger).version:
        return make_forecast(ledger, month=month)
    return make_forecast(ledger, validated(last.assumptions), month)


def reperform_forecast(ledger: Reader, version: BookVersion) -> Plan:
    """A recorded forecast, posted again from the books as they then stood."""
    then, project = ledger.as_recorded(version.position), validated(version.assumptions)
    baseline = open_book(then, f"{BASELINE}@{version.notes['baseline']}")
    months = project.calendar.month_of(date.fromisoformat(f"{version.notes['cut_off']}-01")) + 1
    return _posted(then, baseline, project, months)


def _posted(ledger: Reader, baseline: Financials, project: Project, months: int) -> Plan:
    timeline = project.calendar
    past = history_entries(ledger, baseline, timeline.day_before(months))
    adjustments: tuple[Rule, ...] = (
        *_entered_tax_balances(ledger, timeline, months),
        partial(catch_up, months),
    )
    history = History(Book.of(past, timeline, project.currency), months, adjustments)
    plan = post_forecast(project, terms_for(project, baseline), history)
    return replace(plan, entries=sorted([*past, *plan.entries], key=attrgetter("date")))


def _entered_tax_balances(ledger: Reader, timeline: Timeline, months: int) -> Iterator[Rule]:
    """Of two figures for one account and month, the later entry's holds."""
    by_month: dict[int, dict[str, int]] = {}
    for _, entry in live_entries(ledger, Filter(layer=Layer.TAX, kind=Kind.OPENING)):
        entered = {account: amount for account, amount, *_ in entry.postings if account != TAX_CONTRA}
        by_month.setdefault(max(0, month_after(timeline, entry.date)), {}).update(entered)
    return (
        partial(state_tax_balances, month, entered) for month, entered in by_month.items() if month <= months
    )
