"""The forecast takes each loan over as its lender's account stands: on its amended terms, arrears and all."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from math import isclose

from ledger.assumptions.project import Project
from ledger.books.amendments import amended
from ledger.books.servicing import LoanAccount, scaled
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import size
from ledger.core.basis import Basis
from ledger.core.entries import Flow
from ledger.core.timeline import Period
from ledger.forecast.revision import Revision
from ledger.rules.catalogue import posts
from ledger.rules.model import Model
from ledger.rules.schedule import Schedule, exchange_index, schedules
from ledger.rules.sequence import History
from ledger.rules.terms import Terms
from ledger.solvers.funding import measure_construction


def with_schedules(
    project: Project, terms: Terms, history: History, loans: Sequence[LoanAccount], changes: list[Revision]
) -> Terms:
    """The terms, with the schedule of each loan that no longer follows from its debt at COD."""
    model = Model(project, measure_construction(project, terms, history))
    timeline, usual, found = model.timeline, schedules(model), {}
    for account in loans:
        name, schedule = account.name, usual[account.name]
        if history.month < timeline.construction_months:
            for each in account.amendments:
                schedule = amended(schedule, each, timeline, schedule.first_month, int(schedule.balances[0]))
        elif account.not_due or account.amendments:
            index = exchange_index(model, schedule.loan, timeline.period_of(history.month - 1))
            schedule = scaled(_less_paid_ahead(account, history.month), 1 / float(index))
        if any(each.path == ("loans", name, "rate") for each in changes):
            starts = (max(history.month, schedule.start(number)) for number in range(schedule.payments))
            schedule = replace(
                schedule, rates=[project.loans[name].rate.at(timeline.period_of(x)) for x in starts]
            )
        if account.amendments or not _agree(schedule, usual[name], model.minor_units):
            found[name] = _from_cod(schedule, timeline.construction_months).as_data()
    return replace(terms, rescheduled=found)


def _from_cod(schedule: Schedule, cod: int) -> Schedule:
    """Some rules also run over the months of the books, so an amended schedule must reach back to them."""
    count = max(0, -schedule.elapsed(cod))
    return Schedule(
        schedule.loan,
        schedule.start(-count),
        schedule.rates[:1] * count + schedule.rates,
        [0] * count + schedule.principal,
        schedule.balances[:1] * count + schedule.balances,
        schedule.grace + count,
    )


def _less_paid_ahead(account: LoanAccount, month: int) -> Schedule:
    schedule, number = account.schedule, account.schedule.elapsed(month)
    if account.unpaid_principal >= 0 or number >= schedule.payments:
        return schedule
    principal, balances = list(schedule.principal), list(schedule.balances)
    ahead = min(-account.unpaid_principal, int(principal[number]))
    principal[number], balances[number] = principal[number] - ahead, balances[number] - ahead
    return replace(schedule, principal=principal, balances=balances)


def _agree(first: Schedule, second: Schedule, rounding: int) -> bool:
    pairs = zip(first.balances, second.balances, strict=True)
    return first.rates == second.rates and all(
        isclose(x, y, rel_tol=1e-7, abs_tol=rounding) for x, y in pairs
    )


def take_over_loans(month: int, loans: Sequence[LoanAccount], model: Model, period: Period) -> None:
    """As the books end, what they lack is put in them. On the next day, what is overdue is paid."""
    for loan in loans if period.is_operating else ():
        if period.end == month:
            _move_back(model, loan)
            _complete(model, loan)
        elif period.start == month and loan.is_senior and loan.arrears:
            _pay_arrears(model, loan, model.timeline.first_day(month))


def _accounts(loan: LoanAccount) -> list[str]:
    return [a.child(parent, loan.name) for parent in (a.TERM_LOANS, a.INTEREST_PAYABLE, a.DUE_UNPAID)]


@posts(
    "forecast.moved_back",
    "Debt service among the payables, returned to its loan",
    "应付账款中的本息转回借款",
    [a.PAYABLES],
    [a.TERM_LOANS, a.INTEREST_PAYABLE],
)
def _move_back(model: Model, loan: LoanAccount) -> None:
    """Or it would be paid twice: as a bill, and on the loan's terms."""
    for payables, own, amount in loan.moved:
        held, basis = min(amount, max(0, model.book.owed(payables))), ("{:m} is owed to the lender", amount)
        model.post("forecast.moved_back", payables, own, held, basis, Flow.DEFERRED)


def _complete(model: Model, loan: LoanAccount) -> None:
    """Many books charge interest only when it is paid, and leave funded interest where it was."""
    (account, payable, due), lacking = _accounts(loan), loan.not_yet_charged
    basis: Basis = ("at the agreed rate, and not yet in the books: {:m}", lacking)
    model.post("debt.interest", a.child(a.LOAN_INTEREST, loan.name), payable, lacking, basis, Flow.ACCRUED)
    if loan.is_senior:
        model.post("forecast.due", a.COVER_CONTRA, due, loan.unbooked, ("counted when it fell due",))
    if loan.amendments:
        owed, amended_debt = model.book.owed(account), min(loan.not_due, loan.principal)
        basis = ("{:m} runs on the amended terms, against {:m} in the loan's account", amended_debt, owed)
        model.post("debt.roll_up", payable, account, max(0, amended_debt - owed), basis, Flow.DEFERRED)


@posts("forecast.arrears", "Arrears paid", "偿还逾期本息", [a.TERM_LOANS, a.INTEREST_PAYABLE], [a.CASH])
def _pay_arrears(model: Model, loan: LoanAccount, day: date) -> None:
    account, payable, due = _accounts(loan)
    principal = max(0, model.book.owed(account) - min(loan.not_due, loan.principal))
    interest = max(0, min(loan.arrears - principal, model.book.owed(payable)))
    basis = ("arrears of {:m}", loan.arrears)
    model.post("forecast.arrears", payable, a.CASH, interest, basis, Flow.PAID, day)
    model.post("forecast.arrears", account, a.CASH, principal, basis, Flow.REPAID, day)
    model.post("forecast.due", a.COVER_CONTRA, due, principal, ("counted when it fell due",), on=day)


@posts(
    "forecast.due",
    "Senior debt service due, less paid",
    "优先借款到期未付本息",
    [a.DUE_UNPAID],
    [a.COVER_CONTRA],
)
def count_what_fell_due(months: range, loans: Sequence[LoanAccount], model: Model, period: Period) -> None:
    """In the months of the books, so that a missed instalment improves no ratio of the forecast."""
    if not period.is_operating or period.start not in months:
        return
    for loan in (each for each in loans if each.is_senior):
        account, _, memorandum = _accounts(loan)
        due = sum(each.principal + each.unbooked for each in loan.dues if each.month == period.start)
        repaid = m.debited(account, flows=(Flow.REPAID,)).read(
            model.book, range(period.index, period.index + 1)
        )
        if size(due - repaid) > model.minor_units:
            basis = ("{:m} fell due − {:m} repaid", due, repaid)
            model.post("forecast.due", memorandum, a.COVER_CONTRA, due - repaid, basis)
