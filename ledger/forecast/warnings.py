"""What a reader of a forecast should know about the books that it starts from."""

from collections.abc import Iterator

from ledger.books.financials import Financials, whole
from ledger.books.months import (
    first_month,
    metered_months,
    misplaced,
    month_name,
    months_named,
    opening_day,
    span,
)
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.messages import Message
from ledger.rules.construction import COST_ACCOUNTS
from ledger.store import Reader

_NEARLY_ALL = 0.9  # of the budget: with less spent on the last day of construction, the plant may be late


def forecast_warnings(
    ledger: Reader, forecast: Financials, baseline: Financials, months: int
) -> list[Message]:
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


def _late_books(ledger: Reader, financials: Financials, first: int) -> Iterator[Message]:
    timeline = financials.book.timeline
    if first > 0 or (first == 0 and not timeline.construction_months):
        key = "tracking.after_opening" if opening_day(ledger) else "tracking.no_opening"
        yield Message(key, month=month_name(timeline.first_day(first)))


def _operating(financials: Financials, first: int, months: int) -> range:
    return range(max(first, financials.book.timeline.construction_months), months)


def _empty_months(financials: Financials, first: int, months: int) -> Iterator[Message]:
    def is_empty(month: int) -> bool:
        moved = financials.book.movements(financials.book.timeline.period_of(month).index)
        return not any(a.layer_of(account) is a.Layer.FINANCIAL for account, *_ in moved)

    if empty := list(filter(is_empty, _operating(financials, first, months))):
        yield Message("tracking.empty_months", **months_named(financials.book.timeline, empty))


def _unmetered(ledger: Reader, financials: Financials, first: int, months: int) -> Iterator[Message]:
    timeline = financials.book.timeline
    metered = metered_months(ledger, timeline)
    lacking = [
        month
        for month in _operating(financials, first, months)
        if month not in metered
        and m.ENERGY_REVENUE.read(financials.book, span(timeline, month, month + 1).periods)
    ]
    if lacking:
        yield Message("tracking.unmetered_history", **months_named(financials.book.timeline, lacking))


def _unfinished(financials: Financials, baseline: Financials, months: int) -> Iterator[Message]:
    """The rules spend nothing on the works once the timeline says that they are finished."""
    timeline = financials.book.timeline
    past = span(timeline, -1, months).periods
    is_unfinished = m.held(a.IN_PROGRESS).read(financials.book, past) and not m.ENERGY_REVENUE.read(
        financials.book, past
    )
    is_short = financials.terms.project_cost < _NEARLY_ALL * baseline.terms.project_cost
    if is_unfinished and months >= timeline.construction_months + (not is_short):
        yield Message(
            "tracking.unfinished", month=month_name(timeline.first_day(timeline.construction_months))
        )


def _strangers(financials: Financials, months: int) -> Iterator[Message]:
    """The rules serve and depreciate only what the project file names."""
    project, past = financials.project, span(financials.book.timeline, -1, months).periods
    assets = [a.child(COST_ACCOUNTS[asset.kind], name) for name, asset in project.assets.items()]
    assets += [a.child(a.FIXED_COST, name) for name in project.renovations]
    for key, parents, known in (
        ("stray_loan", (a.TERM_LOANS,), [a.child(a.TERM_LOANS, name) for name in project.loans]),
        ("stray_asset", (a.FIXED_COST, a.INTANGIBLE_COST), assets),
    ):
        known = [account for account in known if a.is_under(account, parents)]
        if amount := (m.held(*parents) - m.held(*known)).read(financials.book, past):
            strays = [name for name in financials.book.accounts() if a.is_under(name, parents)]
            strays = [name for name in strays if not a.is_under(name, tuple(known))]
            yield Message(f"tracking.{key}", accounts=strays, amount=abs(whole(financials, amount)))


def _untaxed(financials: Financials, months: int) -> Iterator[Message]:
    timeline = financials.book.timeline
    past = span(timeline, -1, months).periods
    ended = [year for year in timeline.years if year.operating_months and year.periods.stop <= past.stop]
    for year in ended[-1:]:
        due = m.debited(a.TAX_DUE).read(financials.book, year.periods)
        if due and not m.CURRENT_TAX.read(financials.book, range(year.periods.start, past.stop)):
            yield Message("tracking.untaxed", year=year.name, amount=whole(financials, due))
