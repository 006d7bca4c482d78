"""What fell due on each loan under its agreement, set against what the books show was paid."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ledger.books.actuals import Actuals
from ledger.books.amendments import Amendment, amended
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount
from ledger.core.entries import Flow
from ledger.rules.schedule import Schedule, averaging

# Banks count days and round instalments, and books carry a foreign loan at last year's rate.
# A gap within these shares of what fell due is therefore no arrear.
INTEREST_ALLOWANCE, PRINCIPAL_ALLOWANCE, FOREIGN_ALLOWANCE = 0.1, 0.01, 0.1
_BROUGHT_FORWARD = (Flow.OPENING,)


class Due(NamedTuple):
    month: int  # it falls due on this month's last day
    interest: int
    principal: int
    unbooked: int  # the part of the interest that the books lack; negative when they make it up


class Movements(NamedTuple):
    """One loan in one month of the books."""

    charged: int
    added: int  # interest added to the loan
    drawn: int
    revalued: int
    paid: int  # in all
    repaid: int  # the part of it that was posted to the loan itself
    prepaid: int  # the part of that which was marked as early


@dataclass
class LoanAccount:
    """A loan as its lender would keep it, in minor units of the project's currency."""

    name: str
    schedule: Schedule  # the one in force, at the exchange rate at which the books carry the loan
    not_due: int = 0  # principal
    unpaid_principal: int = 0  # negative if paid ahead
    unpaid_interest: int = 0
    unbooked: int = 0  # interest that fell due and that the books have not charged
    in_loan: int = 0  # unpaid interest that the books hold in the loan itself
    # Since the last payment date:
    charged: int = 0
    accrued: float = 0.0  # at the agreed rate
    dues: list[Due] = field(default_factory=list)
    amendments: list[Amendment] = field(default_factory=list)
    opening_excess: int = 0  # by which the books' opening balance is above the baseline's

    @property
    def is_senior(self) -> bool:
        return self.schedule.loan.rank == "senior"

    @property
    def owed(self) -> m.Measure:
        """Where the books hold it."""
        return m.owed(a.child(a.TERM_LOANS, self.name), a.child(a.INTEREST_PAYABLE, self.name))

    @property
    def overdue_interest(self) -> int:
        return max(0, self.unpaid_interest)

    @property
    def overdue_principal(self) -> int:
        return max(0, self.unpaid_principal)

    @property
    def arrears(self) -> int:
        return self.overdue_interest + self.overdue_principal

    @property
    def principal(self) -> int:
        return self.not_due + self.unpaid_principal

    @property
    def not_yet_charged(self) -> int:
        """Interest to date that the books lack, as those do that charge it only when it is paid."""
        is_short = self.charged < (1 - INTEREST_ALLOWANCE) * self.accrued
        return self.unbooked + (round(self.accrued) - self.charged if is_short else 0)

    def coming_service(self, month: int, months: int) -> int:
        """Interest and instalments that accrue in some months, if each is paid when it falls due."""
        later, loan, service = replace(self), self.schedule.loan, 0.0
        for number, start, end in self.schedule.touching(month, month + months):
            if number < self.schedule.payments:
                due, rate = later._instalment(number), float(self.schedule.rates[number])
                interest = (later.not_due - averaging(loan) * due) * rate / loan.payments_per_year
                service += (due + interest) * (end - start) / loan.months_each
                later.not_due -= due
        return round(service)

    def serve(self, month: int, moved: Movements, is_rescheduled_by_then: bool) -> None:
        number = self.schedule.elapsed(month)
        self._revalue(moved.revalued)
        instalment, before = self._instalment(number), self.principal
        base = max(
            0,
            before
            - averaging(self.schedule.loan) * (instalment + _planned_prepayment(self.schedule, number)),
        )
        self.accrued += base * float(self.schedule.rates[min(number, self.schedule.payments - 1)]) / 12
        self.charged += moved.charged
        self._receive(moved)
        interest, principal, unbooked = 0, 0, self.unbooked
        if self.schedule.elapsed(month + 1) > number:
            interest, principal = self._interest_due(), 0 if is_rescheduled_by_then else instalment
        self.unpaid_interest += interest
        self._offset(principal)
        if self.schedule.loan.repayment == "from-cash":
            principal = max(principal, min(self.not_due, -self.unpaid_principal - moved.prepaid))
        self._fall_due(principal, interest)
        if interest or principal:
            self.dues.append(Due(month, interest, principal, self.unbooked - unbooked))
        self._draw(month + 1, moved.drawn)
        self._prepay(month + 1, moved.prepaid)

    def _receive(self, moved: Movements) -> None:
        """Many books charge interest to the loan itself. A payment to the loan then settles that first."""
        self.in_loan += moved.added
        for_interest = max(0, min(moved.repaid, self.in_loan))
        self.in_loan -= for_interest
        self.unpaid_interest -= moved.paid - moved.repaid + for_interest
        self.unpaid_principal -= moved.repaid - for_interest

    def _instalment(self, number: int) -> int:
        schedule, loan = self.schedule, self.schedule.loan
        if number >= schedule.payments - 1:
            return self.not_due
        if loan.repayment == "from-cash" or number < schedule.grace:
            return 0
        due = float(schedule.principal[number])
        if loan.repayment == "annuity":  # the payment stays level, so a prepayment shortens the loan
            rate = schedule.rates[number] / loan.payments_per_year
            due += float((schedule.balances[number] - self.not_due) * rate / (1 - averaging(loan) * rate))
        return max(0, min(round(due), self.not_due))

    def _interest_due(self) -> int:
        """What the books charged, unless that is well below the agreed rate or makes up an earlier gap."""
        lacking = self.not_yet_charged - self.unbooked
        made_up = max(0, min(self.unbooked, self.charged - round(self.accrued)))
        if self.unbooked - made_up <= INTEREST_ALLOWANCE * made_up:
            forgiven = self.unbooked - made_up
            self.unpaid_interest, self.unbooked = self.unpaid_interest - forgiven, made_up
        due = self.charged + lacking - made_up
        self.unbooked += lacking - made_up
        self.charged, self.accrued = 0, 0.0
        return due

    def _offset(self, falling_due: int) -> None:
        """What is overpaid of interest or of principal settles the other."""
        principal = self.unpaid_principal + falling_due
        if self.unpaid_interest > 0:
            moved = min(self.unpaid_interest, max(0, -principal))
        else:
            moved = min(0, max(self.unpaid_interest + max(0, self.charged), -max(0, principal)))
        self.unpaid_interest -= moved
        self.unpaid_principal += moved

    def _fall_due(self, principal: int, interest: int) -> None:
        loan = self.schedule.loan
        self.not_due -= principal
        self.unpaid_principal += principal
        allowance = principal * (FOREIGN_ALLOWANCE if loan.currency else PRINCIPAL_ALLOWANCE)
        if principal and loan.repayment == "annuity":
            allowance += interest * 3 * PRINCIPAL_ALLOWANCE  # a long month leaves less of a level payment
        if self.not_due and abs(self.unpaid_principal) <= allowance:
            self.not_due, self.unpaid_principal = self.principal, 0

    def _revalue(self, change: int) -> None:
        owed = self.principal + self.unpaid_interest + self.charged - self.unbooked
        if change and owed > 0:
            factor = 1 + change / owed
            self.schedule = scaled(self.schedule, factor)
            before = self.not_due + self.unpaid_principal + self.unpaid_interest + self.charged
            self.charged, self.accrued = round(self.charged * factor), self.accrued * factor
            self.unpaid_principal = round(self.unpaid_principal * factor)
            self.unpaid_interest = round(self.unpaid_interest * factor)
            self.not_due = before + change - self.unpaid_principal - self.unpaid_interest - self.charged

    def _draw(self, month: int, amount: int) -> None:
        """A later draw is repaid over the instalments that are left. One that refinances changes nothing."""
        swapped = min(amount, -self.unpaid_principal) if amount > 0 > self.unpaid_principal else 0
        self.unpaid_principal += swapped
        if amount - swapped:
            self.not_due += amount - swapped
            self.spread(month)

    def spread(self, month: int) -> None:
        """Make the instalments from a month on add up to what is not yet due."""
        number = min(max(0, self.schedule.elapsed(month)), self.schedule.payments)
        if (agreed := int(self.schedule.balances[number])) and agreed != self.not_due:
            self.schedule = scaled(self.schedule, self.not_due / agreed)

    def _prepay(self, month: int, marked: int) -> None:
        """The next payment may be made early. More than that is a prepayment, and shortens the loan."""
        ahead = max(0, -self.unpaid_principal)
        coming = self._instalment(self.schedule.elapsed(month)) * (1 + FOREIGN_ALLOWANCE) + self.charged
        early = ahead if ahead > coming or ahead >= self.not_due else min(ahead, marked)
        early = min(early, self.not_due)
        self.not_due -= early
        self.unpaid_principal += early

    def amend(self, actuals: Actuals, amendment: Amendment, month: int) -> None:
        """All that is owed, arrears included, runs on the new terms."""
        self.not_due = max(0, self.principal + self.overdue_interest)
        self.unpaid_principal, self.unpaid_interest, self.in_loan = 0, min(0, self.unpaid_interest), 0
        self.schedule = amended(self.schedule, amendment, actuals.timeline, month, self.not_due)
        self.amendments.append(amendment)


def _planned_prepayment(schedule: Schedule, number: int) -> float:
    if number >= schedule.payments:
        return 0
    return float(schedule.balances[number] - schedule.principal[number] - schedule.balances[number + 1])


def scaled(schedule: Schedule, factor: float) -> Schedule:
    balances: list[Amount] = [round(float(balance) * factor) for balance in schedule.balances]
    principal = [
        balances[number] - balances[number + 1] - round(_planned_prepayment(schedule, number) * factor)
        for number in range(schedule.payments)
    ]
    return replace(schedule, principal=principal, balances=balances)
