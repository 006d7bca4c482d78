"""The tests that look ahead. They are read from the forecast, which takes each loan as it is owed."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from ledger.assumptions.finance import Covenants
from ledger.books.financials import whole
from ledger.books.sundries import not_for_running
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.messages import Message
from ledger.core.timeline import Timeline
from ledger.forecast.forecast import Forecast
from ledger.rules.life_cover import discounting
from ledger.rules.model import Model
from ledger.rules.schedule import schedules
from ledger.rules.working_capital import follows_sales, unpaid_sales
from reports.tracking.cash import CashLine, cash_for_debt_service, funding_counted
from reports.tracking.covenant import ASSUMED_DEFAULT, Covenant
from reports.tracking.historic import RESERVE, YEAR

_NOT_IN_CFADS = ("not_received", "never_received", "advances", "unpaid_bills")  # lines of the historic cash


class NextYear(NamedTuple):
    start: int
    end: int
    periods: range
    cash: list[CashLine]
    service: CashLine


class Discounted(NamedTuple):
    day: date  # the last of a year
    amount: int
    factor: float


class LoanLife(NamedTuple):
    day: date
    flows: list[Discounted]
    reserve: int
    debt: int

    @property
    def value(self) -> float:
        return sum(each.amount * each.factor for each in self.flows)


@dataclass(frozen=True)
class Future:
    """Amounts are in minor units. What the books still wait to receive counts only once it is received."""

    forecast: Forecast

    @property
    def timeline(self) -> Timeline:
        return self.forecast.plan.book.timeline

    @property
    def start(self) -> int:
        return max(self.forecast.actuals.months, self.forecast.cod.month)

    @cached_property
    def _model(self) -> Model:
        model = Model(self.forecast.plan.project, self.forecast.plan.terms)
        model.book = self.forecast.plan.book
        return model

    def _read(self, measure: m.Measure, start: int, end: int) -> int:
        return int(measure.read(self.forecast.plan.book, self.timeline.between(start, end)))

    @cached_property
    def _bills(self) -> int:
        """Those for running the plant, which no forecast cost stands for."""
        actuals, cod = self.forecast.actuals, self.forecast.cod.month
        if actuals.months <= cod:
            return 0
        apart = not_for_running(actuals, cod)
        others = sum(apart[account][actuals.months] for account in (a.PAYABLES, a.RETENTION))
        return max(0, actuals.before(m.owed(*a.SUNDRY_LIABILITIES), actuals.months) - others)

    @cached_property
    def _overdue(self) -> int:
        """Receivables beyond the buyers' usual credit, which the forecast collects."""
        months = self.forecast.actuals.months
        if months <= self.forecast.cod.month or not follows_sales(self._model):
            return 0
        return max(
            0,
            self._read(m.held(a.RECEIVABLES), -1, months)
            - round(float(unpaid_sales(self._model, months, months))),
        )

    def _corrections(self, start: int, end: int, definition: str) -> list[CashLine]:
        amounts = {"bills_to_pay": -self._bills}
        if definition == "cfads":
            funded, growth = (
                self._read(x, start, end) for x in (m.WORKING_CAPITAL_FUNDING, m.WORKING_CAPITAL_GROWTH)
            )
            amounts["overdue_receivables"] = -self._overdue
            amounts["excess_funding"] = min(0, funding_counted(funded, growth + self._overdue) - funded)
        return [CashLine(key, amount, m.Measure()) for key, amount in amounts.items()]

    @cached_property
    def next_year(self) -> NextYear | None:
        """The next twelve months, or the first twelve of operation. None if they serve no term debt."""
        start, end = self.start, min(self.start + YEAR, self.timeline.months)
        if start >= end or self._read(m.TERM_DEBT_SERVICE, start, end) <= 0:
            return None
        definition = self.forecast.actuals.baseline.project.appraisal.dscr
        cash, service = (CashLine("forecast_cash", self._read(x, start, end), x) for x in m.DSCR[definition])
        lines = [cash, *self._corrections(start, end, definition)]
        return NextYear(start, end, self.timeline.between(start, end), lines, service)

    @cached_property
    def loan_life(self) -> LoanLife | None:
        """At the last payment date. Later, cash kept for the next would be neither flow nor reserve."""
        seniors = [each for each in self.forecast.loans if each.is_senior]
        if not seniors:
            return None
        slowest = max((schedules(self._model)[x.name] for x in seniors), key=lambda x: x.loan.months_each)
        since = max(
            slowest.start(slowest.elapsed(self.start)), self.forecast.cod.month, self.forecast.actuals.first
        )
        since = min(since, self.start)
        debts = {
            each.name: max(0, self._read(m.owed(a.child(a.TERM_LOANS, each.name)), -1, since))
            for each in seniors
        }
        if since >= self.timeline.months or not sum(debts.values()):
            return None
        debt = sum(debts.values()) + sum(each.overdue_interest for each in seniors)
        flows = self._discounted(since, debts)
        return LoanLife(self.timeline.day_before(since), flows, self._read(RESERVE, -1, since), debt)

    def _discounted(self, since: int, debts: dict[str, int]) -> list[Discounted]:
        """Each lender values CFADS on its own terms, and counts by its share of the senior debt."""
        timeline, actuals = self.timeline, self.forecast.actuals
        spans = [(start, min(start + YEAR, timeline.months)) for start in range(since, timeline.months, YEAR)]
        amounts, factors = [self._read(m.CFADS, *span) for span in spans], [0.0] * len(spans)
        amounts[0] += sum(line.amount for line in self._corrections(*spans[0], "cfads"))
        if since < actuals.months:
            past = cash_for_debt_service(actuals, self.forecast.cod.month, since)
            amounts[0] += sum(line.amount for line in past.to_cash if line.key in _NOT_IN_CFADS)
        for name, debt in debts.items():
            discount = debt / sum(debts.values())
            for at, (weight, rate) in enumerate(
                zip(*discounting(self._model, self._model.book, name, spans, True), strict=True)
            ):
                discount /= float(1 + rate)
                factors[at] += float(weight) * discount
        found = zip(spans, amounts, factors, strict=True)
        return [
            Discounted(timeline.day_before(end), amount, factor)
            for (_, end), amount, factor in found
            if factor
        ]

    def whole(self, amount: float) -> float:
        return whole(self.forecast.financials, amount)


def without_forecast(agreed: Covenants) -> list[Covenant]:
    why = Message("certificate.no_forecast")
    return [
        Covenant("projected_dscr", None, agreed.lock_up_dscr, agreed.default_dscr or ASSUMED_DEFAULT, why),
        Covenant("llcr", None, agreed.lock_up_llcr, agreed.default_llcr or ASSUMED_DEFAULT, why),
    ]


def projected_dscr(future: Future) -> Covenant:
    agreed, year = future.forecast.actuals.baseline.project.covenants, future.next_year
    levels = agreed.lock_up_dscr, agreed.default_dscr or ASSUMED_DEFAULT
    if year is None:
        return Covenant("projected_dscr", None, *levels, Message("reasons.no_debt"))
    cash, service = sum(line.amount for line in year.cash), year.service.amount
    dates = {"first": future.timeline.first_day(year.start), "last": future.timeline.day_before(year.end)}
    working = Message(
        "certificate.dscr_working", cash=future.whole(cash), service=future.whole(service), **dates
    )
    return Covenant("projected_dscr", cash / service, *levels, working)


def llcr(future: Future) -> Covenant:
    agreed, life = future.forecast.actuals.baseline.project.covenants, future.loan_life
    levels = agreed.lock_up_llcr, agreed.default_llcr or ASSUMED_DEFAULT
    if life is None:
        return Covenant("llcr", None, *levels, Message("reasons.no_debt"))
    figures = {key: future.whole(getattr(life, key)) for key in ("value", "reserve", "debt")}
    working = Message("certificate.llcr_working", **figures, day=life.day)
    return Covenant("llcr", (life.value + life.reserve) / life.debt, *levels, working)
