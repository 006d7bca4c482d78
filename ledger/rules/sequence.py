"""The order in which the rules act in each period."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache

from ledger.core.book import Book
from ledger.core.timeline import Period, Timeline
from ledger.rules import (
    construction,
    debt,
    deposits,
    depreciation,
    funding,
    liquidity,
    profit,
    spare_cash,
    trading,
    waterfall,
    working_capital,
    year_end,
)
from ledger.rules.damages import note_charges_on_damages, receive_damages
from ledger.rules.economic import post_economic
from ledger.rules.exchange import revalue_loans
from ledger.rules.model import Model
from ledger.rules.tariff import post_tariff
from ledger.rules.tax import assess_tax, defer_tax, pay_tax
from ledger.rules.vat import settle_vat
from ledger.rules.wind_up import wind_up

Rule = Callable[[Model, Period], None]

BUILDING: tuple[Rule, ...] = (
    revalue_loans,
    construction.spend,
    funding.draw_loans,
    funding.receive_construction_grants,
    funding.pay_in_foreign_equity,
    funding.pay_in_equity,
    post_economic,
)
OPERATING: tuple[Rule, ...] = (
    construction.capitalise,
    receive_damages,
    revalue_loans,
    working_capital.hold_working_capital,
    liquidity.watch_months,
    trading.generate,
    trading.sell,
    working_capital.collect_sales,
    working_capital.level_receivables,
    trading.pay_costs,
    debt.receive_grants,
    debt.service_loans,
    working_capital.pay_short_interest,
    deposits.earn_interest,
    depreciation.depreciate,
    depreciation.renovate,
    post_tariff,
    post_economic,
)
# On a day that is both, a fiscal year's taxes come before the cash date's payments, and its dividends after.
YEAR_END: tuple[Rule, ...] = (
    settle_vat,
    year_end.share_profit,
    depreciation.depreciate_for_tax,
    assess_tax,
    pay_tax,
    defer_tax,
    year_end.spread_year_end,
    note_charges_on_damages,
    deposits.note_idle_interest,
)
CASH_DATE: tuple[Rule, ...] = (
    waterfall.balance_cash,
    spare_cash.fall_due,
    spare_cash.share_spare_cash,
    spare_cash.set_off_paid,
    spare_cash.keep_back,
)
CLOSING: tuple[Rule, ...] = (profit.close_year, profit.appropriate, profit.withhold, profit.spread_dividend)
WINDING_UP: tuple[Rule, ...] = (wind_up, post_economic, profit.close_year, profit.withhold)

# No other rule reads what these post, so a pass that reports no lowest cash leaves them out.
WATCHING: tuple[Rule, ...] = (liquidity.watch_months, liquidity.watch_period_end)
# Nothing in the company's books or the tariff depends on these.
REPORTING: tuple[Rule, ...] = (
    *WATCHING,
    post_economic,
    deposits.note_idle_interest,
    profit.withhold,
    profit.spread_dividend,
)
# Only the tariff and the reports read these.
PRICING: tuple[Rule, ...] = (trading.generate, post_tariff)
# These only read the company's books, so they also run over actual results.
MEMORANDUM: tuple[Rule, ...] = (
    working_capital.level_receivables,
    post_economic,
    post_tariff,
    depreciation.depreciate_for_tax,
    assess_tax,
    year_end.spread_year_end,
    note_charges_on_damages,
    deposits.note_idle_interest,
    profit.withhold,
    profit.spread_dividend,
    spare_cash.keep_back,
    spare_cash.fall_due,
    spare_cash.set_off_paid,
    liquidity.watch_period_end,
)


@dataclass(frozen=True)
class History:
    """Actual books on the plan's timeline, which stand in for the rules until `month` begins."""

    book: Book
    month: int
    adjustments: tuple[Rule, ...] = ()  # these act first in every period, actual or not


def rules_for(timeline: Timeline, period: Period) -> tuple[Rule, ...]:
    if period.is_wind_up:
        return WINDING_UP
    if period.year:
        closes, is_cash_date = period.ends_fiscal_year, period.ends_on_cash_date
        ending = YEAR_END * closes + CASH_DATE * is_cash_date + CLOSING * closes
        return (*OPERATING, *ending, liquidity.watch_period_end)
    return (*BUILDING, waterfall.fund_reserves) if period.index == timeline.construction[-1] else BUILDING


def post_period(model: Model, period: Period, rules: Iterable[Rule], history: History | None) -> None:
    model.open(period)
    if history is not None and period.end <= history.month and not period.is_wind_up:
        for account, flow, amount in history.book.movements(period.index):
            model.book.add(period.index, account, flow, amount)
        rules = [rule for rule in rules if rule in MEMORANDUM]
    for rule in (*history.adjustments, *rules) if history else rules:
        rule(model, period)


@cache
def _without(rules: tuple[Rule, ...], left_out: tuple[Rule, ...]) -> tuple[Rule, ...]:
    return tuple(rule for rule in rules if rule not in left_out)


def post_life(
    model: Model, history: History | None = None, without: tuple[Rule, ...] = (), until: int | None = None
) -> Model:
    """A solver leaves out the rules that it does not read, and the fiscal years after the month `until`."""
    timeline = model.timeline
    last = timeline.periods[-1] if until is None else timeline.period_of(until - 1)
    for period in timeline.periods[: timeline.tax_year_periods[last.tax_year].stop]:
        post_period(model, period, _without(rules_for(timeline, period), without), history)
    return model
