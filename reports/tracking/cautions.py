"""What a reader of a forecast should know about the books that it starts from."""

from collections.abc import Iterator

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.rules.construction import COST_ACCOUNTS
from ledger.store import Reader
from reports.case import Case
from reports.labels import Message
from reports.tracking.months import (
    first_month,
    metered_months,
    misplaced,
    month_name,
    months_named,
    opening_day,
    span,
)
from reports.tracking.tables import whole

_NEARLY_ALL = 0.9  # of the budget: with less spent on the last day of construction, the plant may be late


def cautions(ledger: Reader, forecast: Case, baseline: Case, months: int) -> list[Message]:
    """`months` of the forecast are history."""
    timeline = forecast.book.timeline
    first = first_month(ledger, timeline, baseline.terms)
    return [
        *misplaced(ledger, timeline),
        *_late_books(ledger, forecast, min(first, months)),
        *_empty_months(forecast, first, months),
        *_unmetered(ledger, forecast, first, months),
        *_unfinished(forecast, baseline, months),
        *_strangers(forecast, months),
        *_untaxed(forecast, months),
    ]


def _late_books(ledger: Reader, case: Case, first: int) -> Iterator[Message]:
    timeline = case.book.timeline
    if first > 0 or (first == 0 and not timeline.construction_months):
        key = "tracking.after_opening" if opening_day(ledger) else "tracking.no_opening"
        yield Message(key, month=month_name(timeline.first_day(first)))


def _operating(case: Case, first: int, months: int) -> range:
    return range(max(first, case.book.timeline.construction_months), months)


def _empty_months(case: Case, first: int, months: int) -> Iterator[Message]:
    def is_empty(month: int) -> bool:
        moved = case.book.movements(case.book.timeline.period_of(month).index)
        return not any(a.layer_of(account) is a.Layer.FINANCIAL for account, *_ in moved)

    if empty := list(filter(is_empty, _operating(case, first, months))):
        yield Message("tracking.empty_months", **months_named(case.book.timeline, empty))


def _unmetered(ledger: Reader, case: Case, first: int, months: int) -> Iterator[Message]:
    timeline = case.book.timeline
    metered = metered_months(ledger, timeline)
    lacking = [
        month
        for month in _operating(case, first, months)
        if month not in metered and m.ENERGY_REVENUE.read(case.book, span(timeline, month, month + 1).periods)
    ]
    if lacking:
        yield Message("tracking.unmetered_history", **months_named(case.book.timeline, lacking))


def _unfinished(case: Case, baseline: Case, months: int) -> Iterator[Message]:
    """The rules spend nothing on the works once the timeline says that they are finished."""
    timeline = case.book.timeline
    past = span(timeline, -1, months).periods
    is_unfinished = m.held(a.IN_PROGRESS).read(case.book, past) and not m.ENERGY_REVENUE.read(case.book, past)
    is_short = case.terms.project_cost < _NEARLY_ALL * baseline.terms.project_cost
    if is_unfinished and months >= timeline.construction_months + (not is_short):
        yield Message(
            "tracking.unfinished", month=month_name(timeline.first_day(timeline.construction_months))
        )


def _strangers(case: Case, months: int) -> Iterator[Message]:
    """The rules serve and depreciate only what the project file names."""
    project, past = case.project, span(case.book.timeline, -1, months).periods
    assets = [a.child(COST_ACCOUNTS[asset.kind], name) for name, asset in project.assets.items()]
    assets += [a.child(a.FIXED_COST, name) for name in project.renovations]
    for key, parents, known in (
        ("stray_loan", (a.TERM_LOANS,), [a.child(a.TERM_LOANS, name) for name in project.loans]),
        ("stray_asset", (a.FIXED_COST, a.INTANGIBLE_COST), assets),
    ):
        known = [account for account in known if a.is_under(account, parents)]
        if amount := (m.held(*parents) - m.held(*known)).read(case.book, past):
            strays = [name for name in case.book.accounts() if a.is_under(name, parents)]
            strays = [name for name in strays if not a.is_under(name, tuple(known))]
            yield Message(f"tracking.{key}", accounts=strays, amount=abs(whole(case, amount)))


def _untaxed(case: Case, months: int) -> Iterator[Message]:
    timeline = case.book.timeline
    past = span(timeline, -1, months).periods
    ended = [year for year in timeline.years if year.operating_months and year.periods.stop <= past.stop]
    for year in ended[-1:]:
        due = m.debited(a.TAX_DUE).read(case.book, year.periods)
        if due and not m.CURRENT_TAX.read(case.book, range(year.periods.start, past.stop)):
            yield Message("tracking.untaxed", year=year.name, amount=whole(case, due))
