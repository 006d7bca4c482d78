"""What fell due on each loan under its agreement, set against what the books show was paid."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from ledger.books.actuals import Actuals
from ledger.books.allowances import LONG_MONTH, ROUNDING, Accrual, drift
from ledger.books.amendments import Amendment, amended
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount
from ledger.rules.schedule import Schedule, averaging

# Up to these shares above an instalment is rounding or a dearer currency, and no credit for the next.
_OVERPAID, _OVERPAID_ABROAD = 0.01, 0.1


class Due(NamedTuple):
    month: int  # it falls due on this month's last day
    interest: int
    principal: int
    unbooked: int  # the part of the interest that the books lack; negative when they make it up
    allowed: int  # the shortfall that day counts, rounding and exchange rates explain


class Movements(NamedTuple):
    """One loan in one month of the books."""

    charged: int
    added: int  # interest added to the loan
    drawn: int
    revalued: int
    paid: int  # in all
    repaid: int  # the part of it that was posted to the loan itself
    prepaid: int  # the part of that which was marked as early
    interest_revalued: int  # the part of `revalued` that is on interest payable
    days_unbilled: int = 0  # after the last charge of interest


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
    accrual: Accrual = field(default_factory=Accrual)  # at the agreed rate
    lag: float = 0.0  # interest that a bank which bills in mid-month has yet to charge
    doubt: float = 0.0  # the part of `unbooked` that another count of days would not have charged
    # Since the books last revalued a foreign loan:
    months_unvalued: int = 12  # it was drawn at many rates
    principal_unvalued: int = 0  # what fell due
    interest_unvalued: int = 0
    exchanged: int = 0  # the shortfall of instalments that was put down to the exchange rate
    dues: list[Due] = field(default_factory=list)
    amendments: list[Amendment] = field(default_factory=list)
    overdue_since: int | None = (
        None  # the first of the month ends, up to the last, at which it was in arrears
    )
    # What the books hold among the payables: the account there, the loan's own account, and the amount.
    moved: list[tuple[str, str, int]] = field(default_factory=list)
    opening_excess: int = 0  # by which the books' opening balance is above the baseline's

    @property
    def is_senior(self) -> bool:
        return self.schedule.loan.rank == "senior"

    @property
    def owed(self) -> m.Measure:
        """Where the books hold it."""
        return m.owed(a.child(a.TERM_LOANS, self.name), a.child(a.INTEREST_PAYABLE, self.name))

    @property
    def among_payables(self) -> int:
        return sum(amount for _, _, amount in self.moved)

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
        is_short = self.charged < self._least_interest + self.lag - self.accrual.unbilled
        return self.unbooked + (round(self.accrual.agreed + self.lag) - self.charged if is_short else 0)

    @property
    def _leeway(self) -> float:
        """The share of any payment that rounding and the exchange rate can explain."""
        return drift(self.months_unvalued) if self.schedule.loan.currency else ROUNDING

    @property
    def _least_interest(self) -> float:
        return self.accrual.least * (1 - self._leeway) - self.schedule.loan.months_each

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

    def serve(self, month: int, last_day: date, moved: Movements, is_rescheduled_by_then: bool) -> None:
        number = self.schedule.elapsed(month)
        self._revalue(moved.revalued, moved.interest_revalued)
        instalment, rate = self._instalment(number), self.rate_in(month)
        planned = instalment + _planned_prepayment(self.schedule, number)
        base = max(0, self.principal - averaging(self.schedule.loan) * planned)
        least = max(0, min(base, self.principal - moved.repaid))
        self.accrual.add_month(last_day, base * rate, least * rate, moved.days_unbilled)
        self.charged += moved.charged
        self._receive(moved)
        interest, principal, unbooked, agreed = 0, 0, self.unbooked, round(self.accrual.agreed)
        enough = self._least_interest
        if self.schedule.elapsed(month + 1) > number:
            interest, principal = self._interest_due(), 0 if is_rescheduled_by_then else instalment
        self.unpaid_interest += interest
        self._offset(principal)
        if not self.unbooked and 0 < self.unpaid_interest <= min(interest, interest - enough):
            interest -= self._carry_interest()
        if self.schedule.loan.repayment == "from-cash":
            principal = max(principal, min(self.not_due, -self.unpaid_principal - moved.prepaid))
        short = self._fall_due(principal, interest, agreed)
        if interest or principal:
            allowed = max(0, agreed - interest, self.charged) + max(0, short)
            if self.schedule.loan.currency:  # it cost what the currency stood at on the day
                principal -= min(0, short)
            self.dues.append(Due(month, interest, principal, self.unbooked - unbooked, allowed))
        self._draw(month + 1, moved.drawn)
        self._prepay(month + 1, moved.prepaid)
        if not self.arrears or self.overdue_since is None:
            self.overdue_since = month if self.arrears else None

    def rate_in(self, month: int) -> float:
        schedule = self.schedule
        return float(schedule.rates[max(0, min(schedule.elapsed(month), schedule.payments - 1))])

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
        """What the books charged, unless no count of days gives so little, or it makes up an earlier gap."""
        lacking, least = self.not_yet_charged - self.unbooked, self._least_interest
        made_up = max(0, min(self.unbooked, self.charged - round(self.accrual.agreed)))
        doubt = self.doubt + self.accrual.agreed - least
        if made_up and self.unbooked - made_up <= doubt:
            self.unpaid_interest, self.unbooked = self.unpaid_interest - self.unbooked + made_up, made_up
        due = self.charged + lacking - made_up
        self.unbooked += lacking - made_up
        self.doubt = doubt if lacking else self.doubt if self.unbooked else 0.0
        self.lag = 0.0 if lacking else max(0.0, self.lag + least - self.charged)
        self.charged, self.accrual = 0, Accrual()
        return due

    def _carry_interest(self) -> int:
        """The books accrued more than the bank may have billed. The rest falls due with the next payment."""
        self.charged, self.unpaid_interest = self.unpaid_interest, 0
        self.accrual.add(self.charged)
        return self.charged

    def _offset(self, falling_due: int) -> None:
        """What is overpaid of interest or of principal settles the other."""
        principal = self.unpaid_principal + falling_due
        if self.unpaid_interest > 0:
            moved = min(self.unpaid_interest, max(0, -principal))
        else:
            moved = min(0, max(self.unpaid_interest + max(0, self.charged), -max(0, principal)))
        self.unpaid_interest -= moved
        self.unpaid_principal += moved

    def _fall_due(self, principal: int, interest: int, agreed_interest: int) -> int:
        """Gives any shortfall that is allowed, or excess if negative. The last instalment takes it up."""
        loan = self.schedule.loan
        self.not_due -= principal
        self.unpaid_principal += principal
        self.principal_unvalued += principal
        self.interest_unvalued += interest
        under, over = principal * self._leeway, principal * (_OVERPAID_ABROAD if loan.currency else _OVERPAID)
        if principal and loan.repayment == "annuity":  # a long month leaves less of a level payment
            under += interest * ROUNDING + max(0, min(interest - agreed_interest, interest * LONG_MONTH))
            over += interest * 3 * LONG_MONTH
        short = self.unpaid_principal
        if not (self.not_due and -over <= short <= under):
            return 0
        self.not_due, self.unpaid_principal = self.principal, 0
        self.exchanged += short if loan.currency else 0
        return short

    def _revalue(self, change: int, of_interest: int) -> None:
        """Many books revalue the loan and leave the interest payable as it was."""
        interest = self.unpaid_interest + self.charged - self.unbooked if of_interest else self.in_loan
        owed, before = self.principal + interest, self.principal + self.unpaid_interest + self.charged
        self.months_unvalued += 1
        if not change or owed <= max(0, self.exchanged):
            return
        factor = (owed + change) / (owed - self.exchanged)
        self.schedule = scaled(self.schedule, factor)
        self.accrual.add((self.accrual.agreed - (0 if interest else self.charged)) * (factor - 1))
        if interest:
            self.charged = round(self.charged * factor)
            self.unpaid_interest = round(self.unpaid_interest * factor)
        self.unpaid_principal = round(self.unpaid_principal * factor)
        self.not_due = before + change - self.unpaid_principal - self.unpaid_interest - self.charged
        self._bear_out(max(0.0, 1 - factor))

    def _bear_out(self, fall: float) -> None:
        """A fall in the currency that the books now show explains what was paid short since they last did."""
        if 0 < self.unpaid_principal <= fall * self.principal_unvalued and self.not_due:
            self.not_due, self.unpaid_principal = self.principal, 0
        if 0 < self.unbooked <= fall * self.interest_unvalued + self.doubt and fall:
            self.unpaid_interest, self.unbooked = self.unpaid_interest - self.unbooked, 0
        self.months_unvalued = self.principal_unvalued = self.interest_unvalued = self.exchanged = 0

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
        coming = self._instalment(self.schedule.elapsed(month)) * (1 + _OVERPAID_ABROAD) + self.charged
        early = ahead if ahead > coming or ahead >= self.not_due else min(ahead, marked)
        early = min(early, self.not_due)
        self.not_due -= early
        self.unpaid_principal += early

    def amend(self, actuals: Actuals, amendment: Amendment, month: int) -> None:
        """All that is owed, arrears included, runs on the new terms."""
        self.not_due = max(0, self.principal + self.overdue_interest)
        self.unpaid_principal, self.unpaid_interest, self.in_loan = 0, min(0, self.unpaid_interest), 0
        self.schedule = amended(self.schedule, amendment, actuals.timeline, month, self.not_due)
        self.exchanged, self.overdue_since = 0, None
        self.amendments.append(amendment)

    def expect(self, actuals: Actuals, amendment: Amendment, month: int) -> None:
        """New terms begin with a whole month, but a bank lowers its rate on the very day."""
        new = replace(self, schedule=amended(self.schedule, amendment, actuals.timeline, month, self.not_due))
        days = (actuals.timeline.first_day(month) - amendment.day).days
        saved = self.principal * max(0, self.rate_in(month - 1) - new.rate_in(month)) * days / 360
        self.accrual.add_least(-saved, -saved)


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
