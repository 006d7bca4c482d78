"""Who gets spare cash on a cash date: loans repaid from cash, subordinated lenders, then sweeps."""

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, greater, is_nil, lesser, total, where, within
from ledger.core.entries import Flow
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.funding import roll_up
from ledger.rules.liquidity import needed_ahead
from ledger.rules.lock_up import is_locked_up
from ledger.rules.model import Model
from ledger.rules.schedule import Schedule, exchange_index, schedules

# What the months since the last cash date added, and what was kept back for them.
_ADDED = m.debited(a.CASH) + m.DISTRIBUTIONS + m.held(a.KEPT_BACK, when="opening")
_SERVED = (Flow.REPAID, Flow.PREPAID, Flow.DEFERRED)


def _juniors(model: Model) -> dict[str, Schedule]:
    return {name: each for name, each in model.derived(schedules).items() if each.loan.rank == "subordinated"}


def _needed(model: Model, period: Period, loans: list[str]) -> Amount:
    """What the coming months need, while one of some loans is there to take it."""
    owed = total([model.book.owed(a.child(a.TERM_LOANS, name)) for name in loans])
    return 0 if is_nil(owed) else where(owed > 0, needed_ahead(model, period), 0)


def _sweeps(model: Model) -> dict[str, Amount]:
    return {name: loan.sweep for name, loan in model.project.loans.items() if loan.sweep is not None}


def share_spare_cash(model: Model, period: Period) -> None:
    """Within each rank, loans are served in the order of the project file."""
    loans, juniors, sweeps = model.derived(schedules), _juniors(model), _sweeps(model)
    from_cash = [name for name in model.project.senior_loans if loans[name].loan.repayment == "from-cash"]
    kept = _needed(model, period, list(dict.fromkeys([*from_cash, *juniors, *sweeps])))
    for name in from_cash:
        _repay(model, period, name, kept)
    if juniors:
        _serve_juniors(model, period, kept)
    if sweeps:
        _sweep(model, period, kept)


@posts(
    "cover.kept_back",
    "Cash kept back for the coming months",
    "为后续月份留存的现金",
    [a.KEPT_BACK],
    [a.COVER_CONTRA],
)
def keep_back(model: Model, period: Period) -> None:
    """A record for the next sweep, which takes its share of whatever was kept and is no longer needed."""
    if sweeps := list(_sweeps(model)):
        needed = _needed(model, period, sweeps)
        model.hold("cover.kept_back", a.KEPT_BACK, needed, ("the coming months will need {:m}", needed))


@posts(
    "debt.from_cash",
    "Repayment from available cash",
    "按最大能力还款",
    [a.TERM_LOANS],
    [a.CASH],
    "UNIDO 8.2d",
)
def _repay(model: Model, period: Period, name: str, kept: Amount) -> None:
    if (share := model.project.loans[name].profit_share) is not None:
        so_far = range(period.index + 1)
        owners = m.NET_PROFIT.read(model.book, so_far) * (1 - share) - m.DISTRIBUTIONS.read(
            model.book, so_far
        )
        kept = greater(kept, money(owners))
    _pay(
        model,
        "debt.from_cash",
        a.child(a.TERM_LOANS, name),
        _may_take(model, period, name),
        kept,
        Flow.REPAID,
    )


def _pay(model: Model, rule: str, account: str, due: Amount, kept: Amount, flow: Flow) -> None:
    cash = model.book.balance(a.CASH)
    basis = ("the lesser of {:m} due and cash of {:m} less {:m} kept back", due, cash, kept)
    model.post(rule, account, a.CASH, within(due, cash - kept), basis, flow)


def _may_take(model: Model, period: Period, name: str) -> Amount:
    """All that is owed above the agreed balance. After its moratorium, a loan repaid from cash has none."""
    schedule, owed = model.derived(schedules)[name], model.book.owed(a.child(a.TERM_LOANS, name))
    index = exchange_index(model, schedule.loan, period)
    if schedule.loan.repayment != "from-cash":
        return owed - schedule.agreed(period.end) * index
    if period.end > schedule.start(schedule.grace):
        return owed
    return owed - schedule.balances[0] * index if schedule.loan.rank == "subordinated" else 0


def _serve_juniors(model: Model, period: Period, kept: Amount) -> None:
    """A lock-up keeps back all cash. Unpaid interest is added to the loan, and is then overdue."""
    book, before = model.book, model.timeline.last_cash_date(period.start)
    seniors = total([book.owed(a.child(a.TERM_LOANS, name)) for name in model.project.senior_loans])
    if not is_nil(seniors):
        is_stopped = where(seniors > 0, is_locked_up(model, period, period.end), False)
        kept = where(is_stopped, book.balance(a.CASH), kept)
    for name, schedule in _juniors(model).items():
        if schedule.elapsed(period.end) > schedule.elapsed(before):
            payable = a.child(a.INTEREST_PAYABLE, name)
            _pay(model, "debt.interest_paid", payable, book.owed(payable), kept, Flow.PAID)
            roll_up(model, name, Flow.DEFERRED)
        _repay(model, period, name, kept)


@posts(
    "cover.due",
    "Subordinated principal due, less paid",
    "次级借款到期未付本金",
    [a.DUE_UNPAID],
    [a.COVER_CONTRA],
)
def fall_due(model: Model, period: Period) -> None:
    """An instalment is debt service when it first falls due, and not again when it is paid."""
    timeline = model.timeline
    since, before = timeline.since_cash_date(period), timeline.last_cash_date(period.start)
    for name, schedule in _juniors(model).items():
        account, index = a.child(a.TERM_LOANS, name), exchange_index(model, schedule.loan, period)
        # As it stood before this cash date, whether the rules are about to act or the actual books have.
        owed = (m.owed(account) + m.debited(account, flows=_SERVED)).read(model.book, since)
        if schedule.loan.repayment == "from-cash":
            agreed = owed if before < schedule.maturity <= period.end else 0
        else:
            numbers = slice(max(0, schedule.elapsed(before)), max(0, schedule.elapsed(period.end)))
            agreed = total(schedule.principal[numbers]) * index
            owed = owed - schedule.agreed(period.end) * index
        basis = ("instalments of {:m}, at most the {:m} that is payable", agreed, owed)
        model.post("cover.due", a.child(a.DUE_UNPAID, name), a.COVER_CONTRA, within(agreed, owed), basis)


def set_off_paid(model: Model, period: Period) -> None:
    """Until it matures, a loan repaid from cash has no debt service but what it takes."""
    for name, schedule in _juniors(model).items():
        if schedule.loan.repayment != "from-cash" or period.end >= schedule.maturity:
            repaid = m.debited(a.child(a.TERM_LOANS, name), flows=(Flow.REPAID,))
            paid = repaid.read(model.book, model.timeline.since_cash_date(period))
            model.post("cover.due", a.COVER_CONTRA, a.child(a.DUE_UNPAID, name), paid, ("{:m} paid", paid))


@posts("debt.sweep", "Cash sweep", "以盈余现金提前还款", [a.TERM_LOANS], [a.CASH])
def _sweep(model: Model, period: Period, kept: Amount) -> None:
    """Each sweep takes its share of the cash that has become spare since the last cash date."""
    book = model.book
    if all(is_nil(book.owed(a.child(a.TERM_LOANS, name))) for name in _sweeps(model)):
        return
    added = within(_ADDED.read(book, model.timeline.since_cash_date(period)), book.balance(a.CASH)) - kept
    for name, share in _sweeps(model).items():
        account = a.child(a.TERM_LOANS, name)
        most = lesser(book.owed(account), book.balance(a.CASH) - kept)
        basis = ("new spare cash {:m}, after {:m} kept back, × {:%}, at most {:m}", added, kept, share, most)
        model.post("debt.sweep", account, a.CASH, within(added * share, most), basis, Flow.PREPAID)
