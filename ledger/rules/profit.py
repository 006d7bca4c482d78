"""Closing a fiscal year, and what is done with its profit (UNIDO form B.3)."""

from ledger.assumptions.finance import Dividends
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, greater, is_nil, lesser, named, positive, total, where, within
from ledger.core.entries import Flow
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.liquidity import needed_ahead
from ledger.rules.lock_up import is_locked_up, room_under_gearing
from ledger.rules.model import Model
from ledger.rules.year_end import months_operated

_RECEIVED = m.DISTRIBUTIONS - m.debited(a.DIVIDEND_TAX)


@posts(
    "year.closing",
    "Year closed to retained profit",
    "年末结转损益",
    [a.INCOME, a.EXPENSES],
    [a.RETAINED_PROFIT],
)
def close_year(model: Model, period: Period) -> None:
    basis = ("income and expenses are carried to retained profit",)
    model.clear("year.closing", (a.INCOME, a.EXPENSES), a.RETAINED_PROFIT, basis, Flow.CLOSING)


@posts("profit.dividend", "Dividend", "分配利润", [a.DIVIDENDS], [a.CASH], "UNIDO 8.2b")
def appropriate(model: Model, period: Period) -> None:
    policy, book = model.project.dividends, model.book
    if policy is None:
        return
    year = model.timeline.year_to_date(period)
    retained = book.owed(a.RETAINED_PROFIT) + book.owed(a.DIVIDENDS)
    # Retained profit is below the year's own only by past losses, which come first.
    profit = within(m.NET_PROFIT.read(book, year), retained)
    reserved = _reserve(model, policy, profit)
    if isinstance(policy.payout, str):
        base, share = retained - reserved, 1.0
    else:
        base, share = profit - reserved, policy.payout
    if not is_nil(share):
        free_cash = _free_cash(model, period)
        basis = ("profit {:m} × {:%}, at most the {:m} that may be paid out", base, share, free_cash)
        model.post("profit.dividend", a.DIVIDENDS, a.CASH, within(base * share, free_cash), basis)
        if policy.return_capital:
            _return_capital(model, free_cash - positive(retained - reserved), share)


@posts("profit.capital_returned", "Capital returned", "返还资本金", [a.CAPITAL_RETURNED], [a.CASH])
def _return_capital(model: Model, beyond: Amount, share: Amount) -> None:
    capital = model.book.owed(a.CAPITAL) + model.book.owed(a.CAPITAL_RETURNED)
    basis = ("cash beyond retained profit {:m} × {:%}, at most the capital of {:m}", beyond, share, capital)
    model.post("profit.capital_returned", a.CAPITAL_RETURNED, a.CASH, within(beyond * share, capital), basis)


@posts("profit.withholding", "Tax withheld from dividends", "股息预提税", [a.DIVIDEND_TAX], [a.COVER_CONTRA])
def withhold(model: Model, period: Period) -> None:
    """It is the owners' tax, so the company's books show only the whole dividend."""
    policy, book = model.project.dividends, model.book
    if policy is None or is_nil(policy.withholding):
        return
    paid = m.debited(a.DIVIDENDS).read(book, model.timeline.year_to_date(period))
    if period.is_wind_up:
        paid = positive(
            total([book.owed(each) for each in (a.RETAINED_PROFIT, a.DIVIDENDS, a.STATUTORY_RESERVE)])
        )
    basis = ("profit paid out {:m} × {:%}", paid, policy.withholding)
    model.post("profit.withholding", a.DIVIDEND_TAX, a.COVER_CONTRA, paid * policy.withholding, basis)


@posts(
    "cover.dividends",
    "Dividend spread over its project years",
    "股利按项目年分摊",
    [a.SPREAD_DIVIDENDS],
    [a.COVER_CONTRA],
)
def spread_dividend(model: Model, period: Period) -> None:
    """Its mean time is then the day it is paid, and not the end of a project year that has hardly begun."""
    timeline = model.timeline
    anniversary, months = timeline.year_start(period.year), months_operated(timeline, period)
    earlier = months - (period.end - anniversary)
    if model.project.dividends is None or earlier <= 0:
        return
    paid = _RECEIVED.read(model.book, range(period.index, period.index + 1))
    basis = ("paid to the owners {:m} × {:n} ÷ {:n} months", paid, earlier, months)
    part = money(paid * (earlier / months))
    model.open(timeline.period_of(anniversary - 1))
    model.post("cover.dividends", a.SPREAD_DIVIDENDS, a.COVER_CONTRA, part, basis)
    model.open(period)
    model.post("cover.dividends", a.COVER_CONTRA, a.SPREAD_DIVIDENDS, part, basis)


@posts(
    "profit.reserve",
    "Statutory reserve",
    "提取法定盈余公积金",
    [a.RETAINED_PROFIT],
    [a.STATUTORY_RESERVE],
    "UNIDO 8.2b",
)
def _reserve(model: Model, policy: Dividends, profit: Amount) -> Amount:
    amount = money(profit * policy.reserve)
    formula = "profit after past losses {:m} × {:%}"
    room: Amount = 0
    if policy.reserve_cap is not None:
        cap = money(model.book.owed(a.CAPITAL) * policy.reserve_cap)
        room = positive(cap - model.book.owed(a.STATUTORY_RESERVE))
        amount, formula = lesser(amount, room), formula + ", at most {:m}"
    basis = (formula, profit, policy.reserve, room)
    model.post("profit.reserve", a.RETAINED_PROFIT, a.STATUTORY_RESERVE, amount, basis)
    return amount


def _free_cash(model: Model, period: Period) -> Amount:
    """Cash less the statutory reserve or what the coming months need, as far as the lenders allow."""
    book, date = model.book, model.timeline.last_cash_date(period.end)
    free = book.balance(a.CASH) - greater(book.owed(a.STATUTORY_RESERVE), needed_ahead(model, period))
    if date < period.end:
        # Cash earned since the last cash date has not been through the waterfall.
        left = m.held(a.CASH).read(book, range(model.timeline.period_of(date).index))
        free = where(book.owed(a.TERM_LOANS) + book.owed(a.SHORT_TERM_LOAN) > 0, lesser(free, left), free)
    if model.project.covenants.lock_up_gearing is not None:
        free = lesser(free, room_under_gearing(model, period.end))
    return named(where(is_locked_up(model, period, date), 0, free), "Cash that may be paid out", "可分配现金")
