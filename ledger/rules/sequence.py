"""The order in which the rules act in each period."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ledger.core.book import Book
from ledger.core.timeline import Period, Timeline
from ledger.rules import (
    construction,
    debt,
    depreciation,
    funding,
    profit,
    trading,
    waterfall,
    working_capital,
)
from ledger.rules.damages import receive_damages
from ledger.rules.economic import post_economic
from ledger.rules.exchange import revalue_loans
from ledger.rules.model import Model
from ledger.rules.tariff import post_tariff
from ledger.rules.tax import assess_tax, pay_tax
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
    trading.generate,
    trading.sell,
    trading.pay_costs,
    debt.receive_grants,
    debt.service_loans,
    working_capital.pay_short_interest,
    depreciation.depreciate,
    depreciation.renovate,
    post_tariff,
    post_economic,
)
YEAR_END: tuple[Rule, ...] = (
    settle_vat,
    depreciation.depreciate_for_tax,
    assess_tax,
    pay_tax,
    waterfall.balance_cash,
    waterfall.repay_from_cash,
    waterfall.sweep,
    profit.close_year,
    profit.appropriate,
)
WINDING_UP: tuple[Rule, ...] = (wind_up, post_economic, profit.close_year)

# These only read the company's books, so they also run over actual results.
MEMORANDUM: tuple[Rule, ...] = (post_economic, post_tariff, depreciation.depreciate_for_tax, assess_tax)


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
        return OPERATING + YEAR_END if period.ends_fiscal_year else OPERATING
    return (*BUILDING, waterfall.fund_reserves) if period.index == timeline.construction[-1] else BUILDING


def post_period(model: Model, period: Period, rules: Iterable[Rule], history: History | None) -> None:
    model.open(period)
    if history is not None and period.end <= history.month and not period.is_wind_up:
        for account, flow, amount in history.book.movements(period.index):
            model.book.add(period.index, account, flow, amount)
        rules = [rule for rule in rules if rule in MEMORANDUM]
    for rule in (*history.adjustments, *rules) if history else rules:
        rule(model, period)


def post_life(model: Model, history: History | None = None) -> Model:
    for period in model.timeline.periods:
        post_period(model, period, rules_for(model.timeline, period), history)
    return model
