"""Each loan of the baseline, followed through the actual books. A loan that it does not name is not one."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ledger.assumptions.paths import replaced
from ledger.assumptions.values import nearest
from ledger.books.actuals import Actuals
from ledger.books.allowances import LONG_MONTH
from ledger.books.amendments import Amendment
from ledger.books.commissioning import commissioning
from ledger.books.financials import Financials
from ledger.books.months import month_from, require_within
from ledger.books.moved_dues import MovedDues, moved_dues
from ledger.books.servicing import LoanAccount, Movements
from ledger.books.signed import Signed, as_signed
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.entries import Flow
from ledger.core.errors import InputError
from ledger.rules.model import Model
from ledger.rules.schedule import Schedule, schedule_for, scheduled_prepayments, served
from ledger.store import ACTUAL, Filter, Reader

_OPENING = (Flow.OPENING,)
_UNNAMED = (a.LOAN_INTEREST, a.INTEREST_PAYABLE)


class Amended(NamedTuple):
    amendment: Amendment
    account: LoanAccount  # on the new terms, from the books as they stand
    actuals: Actuals


def loan_accounts(actuals: Actuals, cod: int, changes: Sequence[Amendment]) -> list[LoanAccount]:
    """As they stand when the books end, for a plant whose operation starts in the month `cod`."""
    signed = as_signed(actuals)
    return [
        _followed(actuals, signed, name, cod, [each for each in changes if each.loan == name])
        for name in actuals.baseline.project.loans
    ]


def on_new_terms(ledger: Reader, baseline: Financials, new: Amendment, changes: list[Amendment]) -> Amended:
    """`changes` are all the amendments in order, with the new one. Raises unless the loan can run on each."""
    timeline, loans = baseline.book.timeline, list(baseline.project.loans)
    if new.loan not in loans:
        cure = nearest(new.loan, loans) if loans else "Approve a plan that has it"
        raise InputError(new.loan, "the baseline has no such loan", cure)
    require_within(timeline, new.day, "--date")
    last, own = (Actuals(ledger, baseline, month_from(timeline, each.day)) for each in (changes[-1], new))
    _repayable(last, new.loan, changes)
    return Amended(new, _repayable(own, new.loan, changes[: changes.index(new) + 1]), own)


def _repayable(actuals: Actuals, name: str, changes: list[Amendment]) -> LoanAccount:
    timeline, began = actuals.timeline, commissioning(actuals)
    cod = began.month if began else max(actuals.months, timeline.construction_months)
    account = _followed(
        actuals, as_signed(actuals), name, cod, [each for each in changes if each.loan == name]
    )
    end = replaced(actuals.baseline.project, "timeline.construction_months", cod).calendar.months
    if account.schedule.maturity > end:
        what = f"the last instalment would fall after operation ends on {timeline.day_before(end)}"
        raise InputError("years", what, "Shorten it, or approve a plan with more timeline.operating_years")
    return account


def _followed(actuals: Actuals, signed: Signed, name: str, cod: int, changes: list[Amendment]) -> LoanAccount:
    start = max(cod, actuals.first)
    account, dues = (
        _opened(actuals, signed, name, cod, min(start, actuals.months)),
        moved_dues(actuals, start),
    )
    moved = _movements(actuals, name, dues)
    account.moved = _among_payables(dues, name, is_sole=len(actuals.baseline.project.loans) == 1)
    waiting = [(max(cod, month_from(actuals.timeline, each.day)), each) for each in changes]
    for begins, amendment in waiting:
        if begins < start:  # before the books open, so their balance takes the instalments that are left
            account.amend(actuals, amendment, begins)
            account.spread(start)
    for month in range(start, max(start, actuals.months) + 1):
        for amendment in (each for begins, each in waiting if begins == month):
            account.amend(actuals, amendment, month)
        if month < actuals.months:
            last_day = actuals.timeline.day_before(month + 1)
            is_put_off = any(x.moves_dates and x.day < last_day for at, x in waiting if at == month + 1)
            for each in (x for at, x in waiting if at == month + 1 and "rate" in x.terms):
                account.expect(actuals, each, month + 1)
            account.serve(month, last_day, moved[month], is_put_off)
    return account


def _opened(actuals: Actuals, signed: Signed, name: str, cod: int, month: int) -> LoanAccount:
    """As operation starts, or as the books do if that is later."""
    loan, payable = a.child(a.TERM_LOANS, name), a.child(a.INTEREST_PAYABLE, name)
    debt, interest = (_brought_in(actuals, each, month) for each in (loan, payable))
    if month <= cod:
        account = LoanAccount(name, _agreed(actuals, signed, name, cod, debt), debt)
        is_rolled_up = actuals.baseline.project.construction.interest == "rolled-up"
        since = max(0, month - account.schedule.loan.months_each)
        recent = actuals.read(m.credited(payable, but=(Flow.PAID, Flow.ROLLED_UP)), since, month)
        current = interest if is_rolled_up or month == actuals.first else min(interest, recent)
    else:
        schedule = _agreed(actuals, signed, name, cod, int(actuals.baseline.terms.debts[name]))
        number = min(schedule.elapsed(month), schedule.payments)
        account = LoanAccount(name, schedule, debt)
        account.opening_excess = debt - int(
            m.owed(loan).read(actuals.baseline.book, actuals.periods(-1, month))
        )
        account.spread(month)
        rate = float(schedule.rates[min(number, schedule.payments - 1)])
        accrued = debt * rate * (month - schedule.start(schedule.elapsed(month))) / 12
        current = interest if interest <= accrued * (1 + LONG_MONTH) else round(accrued)
    if account.schedule.maturity <= month:
        account.not_due, account.unpaid_principal, current = 0, debt, 0
    account.charged, account.unpaid_interest = current, interest - current
    account.accrual.add(max(0, current))
    return account


def _brought_in(actuals: Actuals, account: str, month: int) -> int:
    opened = actuals.read(m.credited(account, flows=_OPENING), month, actuals.months)
    return actuals.standing(m.owed(account), month) + opened


def _agreed(actuals: Actuals, signed: Signed, name: str, cod: int, debt: int) -> Schedule:
    """With nothing drawn yet, the baseline's debt gives the shape that later draws will take."""
    loan, terms = signed.project.loans[name], actuals.baseline.terms
    if loan.matures:  # however late the plant is, so at worst it all falls due at once
        cod = max(0, min(cod, signed.project.months_until(loan.matures) - loan.months_each))
    project = replaced(signed.project, "timeline.construction_months", cod)
    return schedule_for(
        served(project, name),
        project.calendar,
        debt if debt > 0 else terms.debts[name],
        scheduled_prepayments(Model(project, terms), name),
        signed.sculpted_shares.get(name),
    )


def _among_payables(dues: MovedDues, name: str, is_sole: bool) -> list[tuple[str, str, int]]:
    loan, payable = a.child(a.TERM_LOANS, name), a.child(a.INTEREST_PAYABLE, name)
    own = loan, payable, a.child(a.LOAN_INTEREST, name)
    return [
        (party[0], loan if a.is_under(left, (loan,)) else payable, amount)
        for (party, left), amount in dues.held.items()
        if amount and (a.is_under(left, own) or (is_sole and left in _UNNAMED))
    ]


def _as_paid(booked: Movements, dues: MovedDues, name: str, month: int) -> Movements:
    """What goes to the payables is paid only when they are, and what comes back from them is no draw."""

    def of(amounts: Mapping[tuple[int, str], int], *parents: str) -> int:
        own = tuple(a.child(parent, name) for parent in parents)
        return sum(x for (at, account), x in amounts.items() if at == month and a.is_under(account, own))

    returned = of(dues.returned, a.TERM_LOANS)
    principal = of(dues.rises, a.TERM_LOANS) + returned
    return booked._replace(
        drawn=booked.drawn - returned,
        paid=booked.paid - principal - of(dues.rises, *_UNNAMED),
        repaid=booked.repaid - principal,
    )


def _movements(actuals: Actuals, name: str, dues: MovedDues) -> list[Movements]:
    loan, payable = a.child(a.TERM_LOANS, name), a.child(a.INTEREST_PAYABLE, name)
    charged = m.debited(a.child(a.LOAN_INTEREST, name), a.child(a.IDC, name), but=(Flow.CAPITALISED,))
    drawn = m.credited(loan, flows=(Flow.DRAWN,))
    revalued = m.credited(loan, payable, flows=(Flow.REVALUED,))
    measures = (
        charged,
        m.credited(loan, flows=(Flow.DEFERRED, Flow.ROLLED_UP)),
        drawn,
        revalued,
        charged + drawn + revalued - m.credited(loan, payable),
        m.debited(loan, flows=(Flow.REPAID, Flow.PREPAID)),
        m.debited(loan, flows=(Flow.PREPAID,)),
        m.credited(payable, flows=(Flow.REVALUED,)),
    )
    booked = map(Movements, *map(actuals.monthly, measures), _days_unbilled(actuals, name))
    own = [_as_paid(each, dues, name, month) for month, each in enumerate(booked)]
    return [
        each._replace(charged=each.charged + charge, paid=each.paid + paid)
        for each, (charge, paid) in zip(own, _share_of_unnamed(actuals, name, dues), strict=True)
    ]


def _days_unbilled(actuals: Actuals, name: str) -> list[int]:
    """In each month, the days that follow its last charge of interest."""
    days, own = [0] * actuals.months, (a.child(a.LOAN_INTEREST, name),)
    charges = actuals.ledger.journal(ACTUAL, Filter(accounts=(a.LOAN_INTEREST,), until=actuals.last_day))
    for entry in sorted((each.entry for each in charges), key=lambda entry: entry.date):
        month = actuals.timeline.month_of(entry.date)
        if month >= 0 and any(
            x.account == a.LOAN_INTEREST or a.is_under(x.account, own) for x in entry.postings
        ):
            days[month] = (actuals.timeline.day_before(month + 1) - entry.date).days
    return days


def _share_of_unnamed(actuals: Actuals, name: str, dues: MovedDues) -> list[tuple[int, int]]:
    """Interest charged and paid under no loan's name is shared among the loans by their balances."""

    def unnamed(parent: str) -> m.Measure:
        named = [each for each in actuals.book.accounts(parent) if each != parent]
        return m.debited(parent) - m.debited(*named)

    charged, settled = (actuals.monthly(unnamed(parent)) for parent in _UNNAMED)
    owed = {
        each: [0, *actuals.month_ends(m.owed(a.child(a.TERM_LOANS, each)))]
        for each in actuals.baseline.project.loans
    }
    shares = []
    for month in range(actuals.months):
        balances = {each: max(0, *series[month : month + 2]) for each, series in owed.items()}
        share = balances[name] / whole if (whole := sum(balances.values())) else 1 / len(balances)
        paid = charged[month] + settled[month] - sum(dues.rises[month, each] for each in _UNNAMED)
        shares.append((round(charged[month] * share), round(paid * share)))
    return shares
