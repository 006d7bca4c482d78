"""What a reader of a forecast should know about the books that it starts from."""

from collections.abc import Iterator

from ledger.books.allowances import ROUNDING
from ledger.books.amendments import amendments
from ledger.books.financials import Financials, whole
from ledger.books.months import (
    metered_months,
    misplaced,
    month_name,
    months_named,
    span,
)
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.messages import Message
from ledger.forecast.completion import unbooked_idc
from ledger.forecast.earlier_years import gives_cost
from ledger.forecast.forecast import Forecast
from ledger.rules.construction import COST_ACCOUNTS
from ledger.store import Reader


def forecast_warnings(forecast: Forecast) -> list[Message]:
    actuals, financials = forecast.actuals, forecast.financials
    first, months = actuals.first, actuals.months
    return [
        *misplaced(actuals.ledger, financials.book.timeline),
        *_late_books(forecast),
        *_empty_months(financials, first, months),
        *_unmetered(actuals.ledger, financials, first, months),
        *_unfinished(forecast),
        *_loans(forecast),
        *_strangers(financials, months),
        *_untaxed(financials, months),
    ]


def _late_books(forecast: Forecast) -> Iterator[Message]:
    actuals = forecast.actuals
    first = min(actuals.first, actuals.months)
    if first > 0 or (first == 0 and not actuals.timeline.construction_months):
        key = "tracking.after_opening" if actuals.has_opening_balances else "tracking.no_opening"
        yield Message(key, month=month_name(actuals.timeline.first_day(first)))
        if actuals.has_opening_balances and not gives_cost(actuals, forecast.cod.month):
            yield Message("tracking.cost_unknown")


def _loans(forecast: Forecast) -> Iterator[Message]:
    for loan in forecast.loans:
        if loan.opening_excess > ROUNDING * loan.not_due and not loan.amendments:
            yield Message(
                "tracking.opening_debt",
                loan=loan.name,
                amount=whole(forecast.financials, loan.opening_excess),
            )
        if loan.is_senior and loan.arrears:
            yield Message(
                "tracking.in_arrears", loan=loan.name, amount=whole(forecast.financials, loan.arrears)
            )
    ledger, next_day = forecast.actuals.ledger, forecast.actuals.timeline.first_day(forecast.actuals.months)
    if ledger.closed_through() == forecast.actuals.last_day.replace(day=1):
        later = (each for each in amendments(ledger) if each.day > next_day)
        yield from (Message("tracking.later_amendment", loan=each.loan, day=each.day) for each in later)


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


def _unfinished(forecast: Forecast) -> Iterator[Message]:
    for name, lacking in unbooked_idc(forecast.actuals, forecast.plan.project).items():
        amount = sum(lacking.values())
        yield Message("tracking.unbooked_idc", loan=name, amount=whole(forecast.financials, amount))
    if forecast.cod.source == "estimated":
        yield Message("tracking.unfinished", month=month_name(forecast.actuals.last_day))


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
