"""What is done with cash at a fiscal year end, once senior lenders and tax have been paid."""

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, lesser, positive, within
from ledger.core.entries import Flow
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.debt import coming_service
from ledger.rules.funding import roll_up
from ledger.rules.model import Model
from ledger.rules.schedule import exchange_index, schedules

_CASH_MOVEMENT = m.debited(a.CASH)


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
    """Repay last year's shortfall loan; then reserves give or take; then any shortfall is funded."""
    book = model.book
    borrowed = book.owed(a.SHORT_TERM_LOAN)
    basis = ("last year's shortfall loan {:m}", borrowed)
    model.post("shortfall.repayment", a.SHORT_TERM_LOAN, a.CASH, borrowed, basis, Flow.REPAID)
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
    fund_shortfall(model, by_loan=model.project.shortfall.source == "loan")


@posts(
    "shortfall.funding",
    "Cash shortfall funded",
    "弥补资金缺口",
    [a.CASH],
    [a.SHORT_TERM_LOAN, a.SHORTFALL_EQUITY],
    "UNIDO 8.2c",
)
def fund_shortfall(model: Model, by_loan: bool) -> None:
    lacking = positive(-model.book.balance(a.CASH))
    source, flow = (a.SHORT_TERM_LOAN, Flow.DRAWN) if by_loan else (a.SHORTFALL_EQUITY, Flow.NONE)
    model.post("shortfall.funding", a.CASH, source, lacking, ("cash is short by {:m}", lacking), flow)


@posts(
    "debt.from_cash",
    "Repayment from available cash",
    "按最大能力还款",
    [a.TERM_LOANS],
    [a.CASH],
    "UNIDO 8.2d",
)
def repay_from_cash(model: Model, period: Period) -> None:
    """Senior loans that take all cash, then subordinated lenders, each in the order of the project file."""
    for name, schedule in sorted(model.derived(schedules).items(), key=lambda pair: pair[1].loan.rank):
        loan, account = schedule.loan, a.child(a.TERM_LOANS, name)
        if loan.rank == "subordinated":
            _pay_subordinated_interest(model, name)
        elif loan.repayment != "from-cash":
            continue
        if period.end <= schedule.start(loan.grace_payments):
            continue
        due, cash = model.book.owed(account), model.book.balance(a.CASH)
        if loan.repayment != "from-cash":
            agreed = schedule.balances[min(schedule.elapsed(period.end), loan.payments)]
            due = due - agreed * exchange_index(model, loan, period)
        basis = ("the lesser of {:m} due and cash of {:m}", due, cash)
        model.post("debt.from_cash", account, a.CASH, within(due, cash), basis, Flow.REPAID)


def _pay_subordinated_interest(model: Model, name: str) -> None:
    payable = a.child(a.INTEREST_PAYABLE, name)
    due, cash = model.book.owed(payable), model.book.balance(a.CASH)
    basis = ("the lesser of {:m} due and cash of {:m}", due, cash)
    model.post("debt.interest_paid", payable, a.CASH, within(due, cash), basis, Flow.PAID)
    roll_up(model, name, Flow.DEFERRED)


@posts("debt.sweep", "Cash sweep", "以盈余现金提前还款", [a.TERM_LOANS], [a.CASH])
def sweep(model: Model, period: Period) -> None:
    """Each sweep takes its share of the cash that this year added, not of what earlier years left."""
    book = model.book
    sweeps = {name: loan.sweep for name, loan in model.project.loans.items() if loan.sweep is not None}
    if not sweeps:
        return
    spare = within(_CASH_MOVEMENT.read(book, model.timeline.year_to_date(period)), book.balance(a.CASH))
    for name, share in sweeps.items():
        account = a.child(a.TERM_LOANS, name)
        most = lesser(book.owed(account), book.balance(a.CASH))
        basis = ("the year's spare cash {:m} × {:%}, at most {:m}", spare, share, most)
        model.post("debt.sweep", account, a.CASH, within(spare * share, most), basis, Flow.PREPAID)
