"""A loan's agreed instalments, worked out from the debt when operation starts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from typing import Any

from ledger.assumptions.finance import Grant, Loan
from ledger.assumptions.project import Project
from ledger.core.amounts import Amount, by_instalment, named, positive, ratio, total, within
from ledger.core.errors import InputError
from ledger.core.money import money
from ledger.core.timeline import Period, Timeline
from ledger.rules.exchange import exchange_rate
from ledger.rules.model import Model


@dataclass(frozen=True)
class Schedule:
    """Instalments are numbered from 0. Amounts are at the exchange rate at which construction ended."""

    loan: Loan
    first_month: int
    rates: list[Amount]  # a year, for each instalment
    principal: list[Amount]
    balances: list[Amount]  # before each instalment, and after the last
    grace: int  # how many instalments are of interest only

    @classmethod
    def of(cls, data: Mapping[str, Any]) -> "Schedule":
        return cls(**{**data, "loan": Loan.model_validate(data["loan"])})

    def as_data(self) -> dict[str, Any]:
        data = {each.name: getattr(self, each.name) for each in fields(self)}
        return data | {"loan": self.loan.model_dump(mode="json", exclude_none=True)}

    @cached_property
    def months_each(self) -> int:
        return self.loan.months_each

    @cached_property
    def payments(self) -> int:
        return len(self.rates)

    def start(self, number: int) -> int:
        return self.first_month + number * self.months_each

    @property
    def maturity(self) -> int:
        return self.start(self.payments)

    def agreed(self, month: int) -> Amount:
        """What should still be owed as a month begins."""
        return self.balances[min(max(self.elapsed(month), 0), self.payments)]

    def elapsed(self, month: int) -> int:
        """How many instalments have fallen due by the time a month begins."""
        return (month - self.first_month) // self.months_each

    def touching(self, start: int, end: int) -> Iterator[tuple[int, int, int]]:
        """Each instalment period that overlaps some months: its number, and its own months from and to."""
        each = self.months_each
        number, first = divmod(start - self.first_month, each)
        left = end - start + first
        while left > 0:
            yield number, first, each if left > each else left
            number, first, left = number + 1, 0, left - each


def served(project: Project, name: str) -> Loan:
    """The loan with the instalments that fit before its own fixed maturity and the end of the licence."""
    loan, timeline = project.loans[name], project.calendar
    ends = min(project.months_until(loan.matures), timeline.months) if loan.matures else timeline.months
    count = (ends - timeline.construction_months) // loan.months_each
    if loan.years and loan.payments <= count:
        return loan
    if count < 1:
        path = f"loans.{name}.matures" if loan.matures else "timeline.licence_ends"
        raise InputError(path, f"comes before the first instalment of {name}", "Give a later date")
    grace, each = min(loan.grace_payments, count - 1), loan.payments_per_year
    shares = _shares(loan)[: count - grace] if loan.schedule else None
    terms = {"grace_years": Fraction(grace, each), "years": Fraction(count - grace, each), "schedule": shares}
    return loan.model_copy(update=terms)


def grant_month(timeline: Timeline, grant: Grant, loans: Mapping[str, Loan]) -> int:
    """How many months have passed when a grant in operation arrives."""
    return timeline.year_start(grant.year) + (loans[grant.prepays].months_each if grant.prepays else 12)


def prepayments(model: Model) -> dict[str, dict[int, Amount]]:
    """Planned prepayments of each loan by instalment, in the project's currency on the day."""
    project = model.project
    planned: dict[str, dict[int, Amount]] = {name: {} for name in project.loans}
    for grant in project.grants.values():
        if grant.prepays:
            number = (grant.year - 1) * project.loans[grant.prepays].payments_per_year
            if amended := model.terms.rescheduled.get(grant.prepays):
                number = Schedule.of(amended).elapsed(grant_month(model.timeline, grant, project.loans) - 1)
            amount = money(grant.sum_of(model.terms.project_cost, model.minor_per_unit))
            planned[grant.prepays][number] = planned[grant.prepays].get(number, 0) + amount
    return planned


def exchange_index(model: Model, loan: Loan, period: Period) -> Amount:
    """What a unit of a schedule is worth in the project's currency in some period."""
    if loan.currency is None:
        return 1
    project, timeline = model.project, model.timeline
    base = exchange_rate(project, timeline, loan.currency, timeline.periods[timeline.construction[-1]])
    return exchange_rate(project, timeline, loan.currency, period) / base


def scheduled_prepayments(model: Model, name: str) -> dict[int, Amount]:
    loan, timeline = served(model.project, name), model.timeline
    return {
        number: amount / exchange_index(model, loan, timeline.period_of(_due(timeline, loan, number) - 1))
        for number, amount in model.derived(prepayments)[name].items()
        if number < loan.payments
    }


def _due(timeline: Timeline, loan: Loan, number: int) -> int:
    return timeline.construction_months + (number + 1) * loan.months_each


def schedules(model: Model) -> dict[str, Schedule]:
    terms = model.terms
    return {
        name: Schedule.of(terms.rescheduled[name])
        if name in terms.rescheduled
        else schedule_for(
            served(model.project, name),
            model.timeline,
            terms.debts[name],
            scheduled_prepayments(model, name),
            terms.sculpted_shares.get(name),
            name,
        )
        for name in model.project.loans
    }


def schedule_for(
    loan: Loan,
    timeline: Timeline,
    debt: Amount,
    prepaid: Mapping[int, Amount],
    sculpted: Sequence[Amount] | None = None,
    name: str = "",
    rates: list[Amount] | None = None,
) -> Schedule:
    rates = rates or [
        loan.rate.at(timeline.period_of(_due(timeline, loan, number - 1))) for number in range(loan.payments)
    ]
    to_repay = positive(debt - total(prepaid.values()))
    payment = _annuity(loan, rates, debt, prepaid) if loan.repayment == "annuity" else None
    parts = _parts(to_repay, sculpted or _shares(loan), name) if payment is None else []
    principal, balances, grace = [], [debt], loan.grace_payments
    for number, rate in enumerate(rates):
        balance, prepayment = balances[-1], money(prepaid.get(number, 0))
        if number < grace:
            due: Amount = 0
        elif number == len(rates) - 1:
            due = balance - prepayment
        elif payment is None:
            due = parts[number - grace]
        else:
            each, half = rate / loan.payments_per_year, averaging(loan)
            due = money((payment - each * (balance - half * prepayment)) / (1 - half * each))
        principal.append(within(due, balance))
        balances.append(positive(balance - principal[-1] - prepayment))
    rates = by_instalment(rates, "Interest rate", "利率", name, "%")
    principal = by_instalment(principal, "Scheduled principal", "计划还本", name)
    balances = by_instalment(balances, "Scheduled opening balance", "计划期初余额", name)
    return Schedule(loan, timeline.construction_months, rates, principal, balances, grace)


def averaging(loan: Loan) -> float:
    """The share of an instalment period's repayments that bears no interest in it."""
    return 0.5 if loan.interest_on == "average" else 0.0


def _shares(loan: Loan) -> list[Amount]:
    if loan.schedule is None:
        return [1.0] * loan.repayments
    each = loan.repayments // len(loan.schedule)
    return [share for share in loan.schedule for _ in range(each)]


def _parts(amount: Amount, weights: Sequence[Amount], name: str = "") -> list[Amount]:
    """Rounding the running total keeps each part within a minor unit of its share."""
    so_far = by_instalment(
        list(accumulate(weights)), "Shares so far, from the first repayment", "自首次还本起的累计比例", name
    )
    marks = [money(amount * ratio(weight, so_far[-1])) for weight in so_far]
    marks = by_instalment(marks, "Repaid so far, from the first repayment", "自首次还本起的累计还本", name)
    return [mark - before for before, mark in zip([0, *marks], marks, strict=False)]


def _annuity(loan: Loan, rates: list[Amount], debt: Amount, prepaid: Mapping[int, Amount]) -> Amount:
    """The level payment. Working back from maturity, the balance is `per_payment` × it + `for_prepaid`."""
    half = averaging(loan)
    per_payment: Amount = 0.0
    for_prepaid: Amount = 0.0
    for number in reversed(range(loan.grace_payments, loan.payments)):
        rate = rates[number] / loan.payments_per_year
        kept, grown = 1 - half * rate, 1 + (1 - half) * rate
        per_payment = named(
            (per_payment * kept + 1) / grown, "Annuity factor, back from maturity", "年金系数（自到期日倒推）"
        )
        for_prepaid = (for_prepaid * kept + prepaid.get(number, 0)) / grown
    in_grace = total(amount for number, amount in prepaid.items() if number < loan.grace_payments)
    return named(positive(debt - in_grace - for_prepaid) / per_payment, "Level payment", "每期等额还本付息额")
