"""The tests that look back. They see the ledger only as it stood when their month was closed."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

from ledger.books.actuals import Actuals
from ledger.books.amendments import Amendment, amendments
from ledger.books.commissioning import Commissioning, commissioning
from ledger.books.financials import whole
from ledger.books.loans import loan_accounts
from ledger.books.servicing import Due, LoanAccount
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.entries import Flow
from ledger.core.messages import Message
from reports.tracking.cash import CashReconciliation, cash_for_debt_service
from reports.tracking.covenant import ASSUMED_DEFAULT, Covenant, Levels

# A shorter span says more about the season than about the plant.
YEAR = 12
BORROWINGS = m.BORROWINGS + m.owed(a.SHAREHOLDER_LOANS)
RESERVE = m.held(a.DEBT_SERVICE_RESERVE)
TO_OWNERS = m.DISTRIBUTIONS + m.debited(a.SHAREHOLDER_LOANS)
OTHER_SERVICE = m.OTHER_INTEREST + m.debited(a.SHORT_TERM_LOAN, flows=(Flow.REPAID,))


class ReserveNeed(NamedTuple):
    amount: int
    day: date  # after which the debt service accrues


@dataclass(frozen=True)
class Past:
    """Amounts are in minor units."""

    actuals: Actuals

    @cached_property
    def commissioning(self) -> Commissioning | None:
        return commissioning(self.actuals)

    @property
    def cod(self) -> int:
        """For a plant that is not yet running, some later month."""
        return self.commissioning.month if self.commissioning else self.actuals.months + 1

    @property
    def start(self) -> int:
        """The first month that the DSCR covers."""
        return max(self.actuals.first, self.cod, self.actuals.months - YEAR)

    @cached_property
    def amendments(self) -> list[Amendment]:
        named = self.actuals.baseline.project.loans
        return [each for each in amendments(self.actuals.ledger, self.actuals.last_day) if each.loan in named]

    @cached_property
    def loans(self) -> list[LoanAccount]:
        return loan_accounts(self.actuals, self.cod, self.amendments)

    @property
    def seniors(self) -> list[LoanAccount]:
        return [loan for loan in self.loans if loan.is_senior]

    @property
    def juniors(self) -> list[LoanAccount]:
        return [loan for loan in self.loans if not loan.is_senior]

    @cached_property
    def cash(self) -> CashReconciliation | None:
        is_operating = self.start < self.actuals.months
        return cash_for_debt_service(self.actuals, self.cod, self.start) if is_operating else None

    def dues(self, loan: LoanAccount) -> list[Due]:
        return [due for due in loan.dues if due.month >= self.start]

    @property
    def term_service(self) -> int:
        return sum(due.interest + due.principal for loan in self.loans for due in self.dues(loan))

    @property
    def other_service(self) -> int:
        """UNIDO's ratio also covers short-term debt."""
        is_counted = self.actuals.baseline.project.appraisal.dscr == "unido"
        return self.actuals.read(OTHER_SERVICE, self.start, self.actuals.months) if is_counted else 0

    @property
    def service(self) -> int:
        return self.term_service + self.other_service

    @property
    def debt(self) -> int:
        moved = (x for loan in self.loans for _, own, x in loan.moved if a.is_under(own, (a.TERM_LOANS,)))
        return self.actuals.standing(BORROWINGS, self.actuals.months) + sum(moved)

    @property
    def equity(self) -> int:
        unbooked = sum(loan.unbooked for loan in self.loans)
        return self.actuals.standing(m.NET_ASSETS, self.actuals.months) - unbooked

    @cached_property
    def reserve_need(self) -> ReserveNeed | None:
        """A reserve is topped up on cash dates, so a need that has grown since the last is not yet due."""
        actuals = self.actuals
        if self.cod > actuals.months:
            return None
        between = actuals.timeline.cash_months
        topped_up = max(actuals.first, actuals.months - (actuals.months - self.cod) % between)
        then = replace(actuals, months=topped_up)
        changes = [each for each in self.amendments if each.day <= then.last_day]
        return min(
            ReserveNeed(
                sum(loan.coming_service(at.months, loan.schedule.loan.reserve_months) for loan in loans),
                at.last_day,
            )
            for at, loans in ((then, loan_accounts(then, self.cod, changes)), (actuals, self.loans))
        )

    def whole(self, amount: int) -> float:
        return whole(self.actuals.baseline, amount)


def historic_dscr(past: Past) -> Covenant:
    agreed, actuals = past.actuals.baseline.project.covenants, past.actuals
    levels: Levels = agreed.lock_up_dscr, agreed.default_dscr or ASSUMED_DEFAULT
    if past.cash is None:
        return Covenant("historic_dscr", None, *levels, Message("certificate.not_operating"))
    dates = {"first": actuals.timeline.first_day(past.start), "last": actuals.last_day}
    if past.term_service <= 0:
        return Covenant("historic_dscr", None, *levels, Message("certificate.no_service", **dates))
    cash, service = past.cash.amount, past.service
    working = Message("certificate.dscr_working", cash=past.whole(cash), service=past.whole(service), **dates)
    is_due = actuals.months - past.start >= YEAR
    if not is_due:
        working = Message("certificate.too_few_months", working=working)
    return Covenant("historic_dscr", cash / service, *levels, working, is_due=is_due)


def gearing(past: Past) -> Covenant:
    agreed = past.actuals.baseline.project.covenants
    # Once losses have taken all the equity, the lenders fund everything.
    debt, equity = past.debt, max(past.equity, 0)
    value = debt / (debt + equity) if debt > 0 else 0.0 if equity else None
    working = Message("certificate.gearing_working", debt=past.whole(debt), equity=past.whole(equity))
    levels = agreed.lock_up_gearing, agreed.default_gearing
    return Covenant("gearing", value, *levels, working, "percent", is_ceiling=True)


def reserve(past: Past) -> Covenant | None:
    months = max((loan.schedule.loan.reserve_months for loan in past.loans), default=0)
    if not months:
        return None
    held = past.whole(past.actuals.standing(RESERVE, past.actuals.months))
    if past.reserve_need is None:
        return Covenant("reserve", held, None, None, Message("certificate.not_operating"), "money")
    needed, day = past.whole(past.reserve_need.amount), past.reserve_need.day
    working = Message("certificate.reserve_working", held=held, needed=needed, months=months, day=day)
    return Covenant("reserve", held, needed, None, working, "money")


def arrears(past: Past) -> Covenant | None:
    if not past.seniors:
        return None
    value = past.whole(sum(loan.arrears for loan in past.seniors))
    return Covenant("arrears", value, None, 0.0, _overdue(past, past.seniors), "money", is_ceiling=True)


def subordinated_arrears(past: Past) -> Covenant | None:
    """Such a lender waits for spare cash, but not behind the owners, nor past the loan's last day."""
    actuals, loans = past.actuals, [loan for loan in past.juniors if loan.arrears]
    if not loans:
        return None
    since = min(actuals.months if x.overdue_since is None else x.overdue_since for x in loans)
    paid_out = sum(max(0, each) for each in actuals.monthly(TO_OWNERS)[since:])
    has_matured = any(loan.schedule.maturity <= actuals.months for loan in loans)
    key = "owners_paid_first" if paid_out else "matured" if has_matured else "may_wait"
    working = Message(f"certificate.{key}", working=_overdue(past, loans), amount=past.whole(paid_out))
    value, default = past.whole(sum(loan.arrears for loan in loans)), None if key == "may_wait" else 0.0
    return Covenant("subordinated_arrears", value, 0.0, default, working, "money", is_ceiling=True)


def _overdue(past: Past, loans: list[LoanAccount]) -> Message:
    owing = [
        Message(
            "certificate.overdue",
            loan=loan.name,
            interest=past.whole(loan.overdue_interest),
            principal=past.whole(loan.overdue_principal),
        )
        for loan in loans
        if loan.arrears
    ]
    return Message("certificate.listed", items=owing) if owing else Message("certificate.none_overdue")
