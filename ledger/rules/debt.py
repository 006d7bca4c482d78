"""Term loans in operation: interest, instalments and planned prepayments (AHEC 7.4.2)."""

from collections.abc import Iterator

from ledger.core import accounts as a
from ledger.core.amounts import Amount, named, total, within
from ledger.core.basis import Basis
from ledger.core.entries import Flow
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.model import Model
from ledger.rules.schedule import averaging, exchange_index, grant_month, prepayments, schedules


@posts(
    "grant.operation",
    "Grant during operation",
    "运营期投资补助",
    [a.CASH],
    [a.OPERATING_GRANTS],
    "AHEC 4.3 (v)",
)
def receive_grants(model: Model, period: Period) -> None:
    for name, grant in model.project.grants.items():
        month = grant_month(model.timeline, grant, model.project.loans)
        if grant.year and period.start < month <= period.end:
            amount = grant.sum_of(model.terms.project_cost, model.minor_per_unit)
            basis = ("capital grant of {:m} in operating year {:n}", amount, grant.year)
            day = model.timeline.day_before(month)
            model.post("grant.operation", a.CASH, a.child(a.OPERATING_GRANTS, name), amount, basis, on=day)


def service_loans(model: Model, period: Period) -> None:
    for name, schedule in model.derived(schedules).items():
        # Arrears of a subordinated loan go on bearing interest after its maturity.
        has_arrears = schedule.loan.rank == "subordinated"
        for number, start, end in schedule.touching(period.start, period.end):
            if number >= schedule.payments and not has_arrears:
                break
            _serve(model, period, name, number, start, end)


@posts(
    "debt.interest",
    "Loan interest accrued",
    "计提借款利息",
    [a.LOAN_INTEREST],
    [a.INTEREST_PAYABLE],
    "AHEC 7.4.2, UNIDO 5.3d",
)
@posts(
    "debt.interest_paid", "Loan interest paid", "支付借款利息", [a.INTEREST_PAYABLE], [a.CASH], "UNIDO 8.2d"
)
@posts("debt.instalment", "Instalment", "分期偿还本金", [a.TERM_LOANS], [a.CASH], "AHEC 7.4.2.2, 7.4.2.3")
@posts("debt.prepayment", "Prepayment from a grant", "以补助提前还款", [a.TERM_LOANS], [a.CASH])
def _serve(model: Model, period: Period, name: str, number: int, start: int, end: int) -> None:
    """Months `start` to `end` of one instalment period: accrue its interest, and pay if it ends."""
    schedule = model.derived(schedules)[name]
    loan, months = schedule.loan, schedule.loan.months_each
    account, payable = a.child(a.TERM_LOANS, name), a.child(a.INTEREST_PAYABLE, name)
    balance = model.book.owed(account)
    principal, prepaid, principal_basis = repayments(model, period, name, number, balance)
    base = balance - averaging(loan) * (principal + prepaid)
    rate = schedule.rates[number] if number < schedule.payments else loan.rate.at(period)
    interest = base * rate / loan.payments_per_year
    day = model.timeline.day_before(schedule.start(number) + end)
    model.post(
        "debt.interest",
        a.child(a.LOAN_INTEREST, name),
        payable,
        money(interest * (end / months)) - money(interest * (start / months))
        if start
        else interest * (end / months),
        ("{} balance {:m} × {:%} × {:n} ÷ 12", loan.interest_on, base, rate, end - start),
        Flow.ACCRUED,
        day,
    )
    if end < months:
        return
    if loan.rank == "senior":
        due = model.book.owed(payable)
        basis = ("interest due {:m} with instalment {:n}", due, number + 1)
        model.post("debt.interest_paid", payable, a.CASH, due, basis, Flow.PAID, day)
    model.post("debt.instalment", account, a.CASH, principal, principal_basis, Flow.REPAID, day)
    grant_basis = ("the grant, up to the balance of {:m}", balance - principal)
    model.post("debt.prepayment", account, a.CASH, prepaid, grant_basis, Flow.PREPAID, day)


def repayments(
    model: Model, period: Period, name: str, number: int, balance: Amount
) -> tuple[Amount, Amount, Basis]:
    """The instalment and the planned prepayment that fall due on a balance, and the instalment's formula."""
    schedule = model.derived(schedules)[name]
    loan, grant = schedule.loan, model.derived(prepayments)[name].get(number, 0)
    label = ("instalment {:n} of {:n}: ", number + 1 - schedule.grace, schedule.payments - schedule.grace)
    due: Amount = 0
    basis: Basis = ("",)
    if loan.rank == "senior" and number == schedule.payments - 1:
        due, basis = balance - grant, ("all that is left of {:m}", balance)
    elif loan.rank == "senior" and loan.repayment != "from-cash" and number >= schedule.grace:
        index = exchange_index(model, loan, period)
        due = schedule.principal[number] * index
        debt = schedule.balances[0]
        basis = ("{} on a debt of {:m}, planned prepayments allowed for", loan.repayment, debt)
        if loan.repayment == "annuity":
            # The payment stays level, so interest saved by an unplanned prepayment shortens the loan.
            rate = schedule.rates[number] / loan.payments_per_year
            due = due + (schedule.balances[number] * index - balance) * rate / (1 - averaging(loan) * rate)
    principal = within(money(due), balance)
    return principal, within(grant, balance - principal), (label[0] + basis[0], *label[1:], *basis[1:])


def coming_service(model: Model, period: Period, name: str, months: int) -> Amount:
    """Interest and instalments that accrue in the months after a period, from the balance as it stands."""
    schedule = model.derived(schedules)[name]
    loan, balance = schedule.loan, model.book.owed(a.child(a.TERM_LOANS, name))
    parts: list[Amount] = []
    for number, start, end in schedule.touching(period.end, period.end + months):
        if number < schedule.payments:
            principal, prepaid, _ = repayments(model, period, name, number, balance)
            base = balance - averaging(loan) * (principal + prepaid)
            service = principal + base * schedule.rates[number] / loan.payments_per_year
            named(
                service, "Coming debt service, instalment", "未来还本付息，期次", f"{name} +{len(parts) + 1}"
            )
            parts.append(service * ((end - start) / loan.months_each))
            balance = balance - principal - prepaid
    return named(money(total(parts)), "DSRA needed", "偿债准备金需要量", name)


def coming_payments(model: Model, period: Period, name: str, months: range) -> Iterator[tuple[int, Amount]]:
    """What a senior lender will be paid within some months, from the balances as they stand."""
    schedule, timeline = model.derived(schedules)[name], model.timeline
    loan, balance = schedule.loan, model.book.owed(a.child(a.TERM_LOANS, name))
    accrued, index = model.book.owed(a.child(a.INTEREST_PAYABLE, name)), exchange_index(model, loan, period)
    for number, start, end in schedule.touching(months.start, months.stop):
        if end < loan.months_each or number >= schedule.payments:
            return
        month = schedule.start(number + 1) - 1
        then = timeline.period_of(month)
        if loan.currency is not None:
            later = exchange_index(model, loan, then)
            balance, accrued, index = balance * (later / index), accrued * (later / index), later
        principal, prepaid, _ = repayments(model, then, name, number, balance)
        base = balance - averaging(loan) * (principal + prepaid)
        paid = total([accrued, base * schedule.rates[number] * ((end - start) / 12), principal, prepaid])
        when = f"{name} +{month + 1 - months.start}"
        yield month, named(paid, "Coming payment, by month", "未来还本付息，按月份", when)
        balance, accrued = balance - principal - prepaid, 0
