"""What is done with cash on a cash date, once senior lenders and any tax have been paid."""

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, lesser, positive, within
from ledger.core.basis import Basis, extended
from ledger.core.entries import Flow
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.debt import coming_service
from ledger.rules.maintenance import release_savings, save_for_renovations
from ledger.rules.model import Model


def _reserve_targets(model: Model, period: Period) -> dict[str, Amount]:
    return {
        a.child(a.DEBT_SERVICE_RESERVE, name): coming_service(model, period, name, loan.reserve_months)
        for name, loan in model.project.loans.items()
        if loan.reserve_months
    }


@posts(
    "reserve.funding",
    "Debt service reserve first filled",
    "初始存入偿债准备金",
    [a.DEBT_SERVICE_RESERVE],
    [a.RESERVE_EQUITY],
)
def fund_reserves(model: Model, period: Period) -> None:
    """The owners fill each reserve account as construction ends."""
    for account, target in _reserve_targets(model, period).items():
        lacking = positive(target - model.book.balance(account))
        model.post(
            "reserve.funding", account, a.RESERVE_EQUITY, lacking, ("coming debt service {:m}", target)
        )


@posts(
    "reserve.release", "Debt service reserve released", "释放偿债准备金", [a.CASH], [a.DEBT_SERVICE_RESERVE]
)
@posts("reserve.draw", "Debt service reserve drawn", "动用偿债准备金", [a.CASH], [a.DEBT_SERVICE_RESERVE])
@posts(
    "reserve.top_up", "Debt service reserve topped up", "补足偿债准备金", [a.DEBT_SERVICE_RESERVE], [a.CASH]
)
@posts("shortfall.repayment", "Shortfall loan repaid", "偿还短期借款", [a.SHORT_TERM_LOAN], [a.CASH])
def balance_cash(model: Model, period: Period) -> None:
    """The shortfall loan is repaid; then reserves give or take; then any shortfall is funded."""
    book = model.book
    _repay_shortfall(model, period)
    release_savings(model, period)
    targets = _reserve_targets(model, period)
    for account, target in targets.items():
        held = book.balance(account)
        model.post(
            "reserve.release",
            a.CASH,
            account,
            positive(held - target),
            ("{:m} held − {:m} needed", held, target),
        )
    for account in targets:
        held, cash = book.balance(account), book.balance(a.CASH)
        model.post(
            "reserve.draw", a.CASH, account, within(-cash, held), ("cash {:m}, with {:m} held", cash, held)
        )
    for account, target in targets.items():
        held, cash = book.balance(account), book.balance(a.CASH)
        top_up = ("{:m} needed − {:m} held, from cash of {:m}", target, held, cash)
        model.post("reserve.top_up", account, a.CASH, within(target - held, cash), top_up)
    save_for_renovations(model, period)
    fund_shortfall(model, by_loan=model.project.shortfall.source == "loan")


def _repay_shortfall(model: Model, period: Period) -> None:
    """What was owed a year ago falls due. What bridged a season since is repaid as cash allows."""
    book, timeline, loan = model.book, model.timeline, a.SHORT_TERM_LOAN
    year = timeline.operating_year_periods[period.year]
    if period.index == year[-1]:
        due = book.owed(loan)
        if timeline.cash_months < 12:
            due = lesser(due, m.owed(loan, when="opening").read(book, year))
        model.post(
            "shortfall.repayment", loan, a.CASH, due, ("last year's shortfall loan {:m}", due), Flow.REPAID
        )
    if timeline.cash_months < 12:
        owed, cash = book.owed(loan), book.balance(a.CASH)
        basis = ("the lesser of {:m} borrowed and cash of {:m}", owed, cash)
        model.post("shortfall.repayment", loan, a.CASH, within(owed, cash), basis, Flow.PREPAID)


@posts(
    "shortfall.funding",
    "Cash shortfall funded",
    "弥补资金缺口",
    [a.CASH],
    [a.SHORT_TERM_LOAN, a.SHORTFALL_EQUITY],
    "UNIDO 8.2c",
)
def fund_shortfall(model: Model, by_loan: bool) -> None:
    book, limit = model.book, model.project.shortfall.limit
    lacking = positive(-book.balance(a.CASH))
    basis: Basis = ("cash is short by {:m}", lacking)
    lent: Amount = lacking if by_loan else 0
    if by_loan and limit is not None:
        room = positive(money(limit * model.minor_per_unit) - book.owed(a.SHORT_TERM_LOAN))
        lent, basis = lesser(lacking, room), extended(basis, ", and {:m} of the loan is undrawn", room)
    model.post("shortfall.funding", a.CASH, a.SHORT_TERM_LOAN, lent, basis, Flow.DRAWN)
    if limit is not None or not by_loan:
        model.post("shortfall.funding", a.CASH, a.SHORTFALL_EQUITY, lacking - lent, basis)
