"""Closing a fiscal year, and what is done with its profit (UNIDO form B.3)."""

from ledger.assumptions.finance import Dividends
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, lesser, positive, where, within
from ledger.core.entries import Flow
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.model import Model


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
    free_cash = book.balance(a.CASH) - book.owed(a.STATUTORY_RESERVE)
    if isinstance(policy.payout, str):
        base, share = retained - reserved, 1.0
    else:
        base, share = profit - reserved, policy.payout
    dividend = where(_is_locked_up(model, year), 0, within(base * share, free_cash))
    basis = ("profit {:m} × {:%}, at most cash less the statutory reserve, {:m}", base, share, free_cash)
    model.post("profit.dividend", a.DIVIDENDS, a.CASH, dividend, basis)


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


def _is_locked_up(model: Model, year: range) -> Amount:
    limit = model.project.covenants.lock_up_dscr
    if limit is None:
        return False
    cash, service = (measure.read(model.book, year) for measure in m.DSCR[model.project.appraisal.dscr])
    return where(m.TERM_DEBT_SERVICE.read(model.book, year) > 0, cash < service * limit, False)
