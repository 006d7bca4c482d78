"""The forecast: actuals to the last closed month, then the plan's rules from those balances."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, partial
from operator import attrgetter

from ledger.assumptions.loading import validated
from ledger.assumptions.project import Project
from ledger.core.accounts import TAX_CONTRA, Layer
from ledger.core.book import Book
from ledger.core.entries import Kind
from ledger.core.timeline import Timeline
from ledger.rules.handover import catch_up, state_tax_balances
from ledger.rules.plan import Plan, post_forecast
from ledger.rules.sequence import History, Rule
from ledger.store import BASELINE, FORECAST, BookVersion, Filter, Reader, Writer
from ledger.version import VERSION
from reports.case import Case, Record
from reports.labels import Message
from reports.reading import Reading
from reports.render.summaries import key_years
from reports.stored import open_case
from reports.table import Table, TableRow
from reports.tracking.cautions import cautions
from reports.tracking.history import history_entries
from reports.tracking.months import (
    live_entries,
    month_after,
    require_actual,
    require_baseline,
    require_closed,
    require_within,
)
from reports.tracking.revision import signed, terms_for
from reports.tracking.tables import tracking_table

_RETURNS = ("project_cost", "firr", "fnpv", "equity_irr", "payback")
_YEARS_SHOWN = 5
_COVER = ("dscr_min", "dscr_average", "llcr_min")


@dataclass(frozen=True)
class Forecast:
    case: Case  # its book and its entries hold the history too
    baseline: Case
    last_day: date  # of the actual books that it starts from
    warnings: list[Message]

    @property
    def is_revised(self) -> bool:
        return self.case.project.resolved() != self.baseline.project.resolved()

    @cached_property
    def reading(self) -> Reading:
        return Reading(self.case)

    @cached_property
    def baseline_reading(self) -> Reading:
        return Reading(self.baseline)

    @cached_property
    def comparison(self) -> Table:
        """Lifetime indicators, with the columns baseline, forecast and change."""
        old, new, project = self.baseline_reading.indicators, self.reading.indicators, self.case.project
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
        years = [year.name for year in self.reading.yearly.columns if year.last_day >= self.last_day]
        return replace(
            key_years(self.reading, years[:_YEARS_SHOWN]), title=Message("tracking.years_ahead_title")
        )


def make_forecast(ledger: Reader, project: Project | None = None, month: date | None = None) -> Forecast:
    """From the last closed month or an earlier one; on the baseline's assumptions unless others are given."""
    baseline = open_case(ledger, require_baseline(ledger).reference)
    require_actual(ledger)
    project = signed(project, baseline) if project else baseline.project
    months = require_within(project.calendar, require_closed(ledger, month), "the last closed month") + 1
    case = Case.of(_posted(ledger, baseline, project, months), "forecast")
    return Forecast(
        case, baseline, project.calendar.day_before(months), cautions(ledger, case, baseline, months)
    )


def current_forecast(ledger: Reader, month: date | None = None) -> Forecast:
    """From the books as they stand, on the assumptions of the last forecast recorded for this baseline."""
    last = ledger.find(FORECAST)
    if last is None or last.notes["baseline"] != require_baseline(ledger).version:
        return make_forecast(ledger, month=month)
    return make_forecast(ledger, validated(last.assumptions), month)


def record_forecast(ledger: Writer, forecast: Forecast) -> tuple[Forecast, bool]:
    """The forecast with its place in the ledger, and whether that is a new version."""
    case = forecast.case
    version, is_new = ledger.record_forecast(
        forecast.last_day,
        require_baseline(ledger).version,
        case.project.resolved(),
        case.terms.as_data(),
        VERSION,
        (entry for _, entry in case.entries(())),
    )
    return replace(forecast, case=replace(case, record=Record(version.reference, *ledger.head()))), is_new


def reperform_forecast(ledger: Reader, version: BookVersion) -> Plan:
    """A recorded forecast, posted again from the books as they then stood."""
    then, project = ledger.as_recorded(version.position), validated(version.assumptions)
    baseline = open_case(then, f"{BASELINE}@{version.notes['baseline']}")
    months = project.calendar.month_of(date.fromisoformat(f"{version.notes['cut_off']}-01")) + 1
    return _posted(then, baseline, project, months)


def _posted(ledger: Reader, baseline: Case, project: Project, months: int) -> Plan:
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
