"""Steps for the tests of a certificate, from the same figures that the certificate shows."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from ledger.assumptions.values import nearest
from ledger.books.financials import Financials
from ledger.books.servicing import LoanAccount
from ledger.core.errors import InputError
from ledger.core.measures import NET_ASSETS, Measure
from ledger.core.messages import Message
from reports.audit.cells import Cells
from reports.audit.steps import Step, added
from reports.labels.style import Style
from reports.statements.engine import Statements
from reports.tracking import historic
from reports.tracking.cash import CashLine
from reports.tracking.covenants import Certificate

_AGREEMENT = (
    "loans.*.rate",
    "loans.*.repayment",
    "loans.*.years",
    "loans.*.grace_years",
    "loans.*.payments_per_year",
)
_PROJECTED = ("projected_dscr", "llcr")


def trace_covenant(certificate: Certificate, key: str, style: Style) -> tuple[Financials, Step]:
    """The book that a test is read from, and its working."""
    tests = {each.key: each for each in certificate.covenants}
    if key not in tests:
        raise InputError(key, "the certificate has no such test", nearest(key, list(tests)))
    test, is_projected = tests[key], key in _PROJECTED
    financials = certificate.past.actuals.financials
    if is_projected and certificate.forecast:  # made afresh, so its entries are in no recorded forecast
        forecast = certificate.forecast.forecast
        financials = replace(forecast.financials, record=forecast.actuals.record_as("projection"))
    steps = _Steps(certificate, financials, style)
    parts = () if test.value is None else getattr(steps, key)()
    label = style.say(Message("certificate.at", label=test.label, day=certificate.last_day))
    reads = (*(() if key == "gearing" else _AGREEMENT), *(["appraisal.dscr"] if "dscr" in key else ()))
    return financials, Step(label, test.value, test.unit, style.say(test.working), tuple(parts), reads=reads)


class _Steps:
    """One method for each test, named by its key."""

    def __init__(self, certificate: Certificate, financials: Financials, style: Style) -> None:
        self._past, self._future, self._style = certificate.past, certificate.future, style
        self._cells = Cells(Statements(financials), style)

    def _say(self, key: str, **values: object) -> str:
        return self._style.say(Message(f"certificate.{key}", **values))

    def _given(self, key: str, amount: float, **values: object) -> Step:
        return Step(self._say(key, **values), self._cells.figure(amount, "money"), "money")

    def _read(self, key: str, measure: Measure, periods: range) -> Step:
        return replace(self._cells.measure(measure, [periods], "money"), label=self._say(key)).folded()

    def _sum(self, key: str, amount: float, parts: Iterable[Step], **values: object) -> Step:
        whole = self._given(key, amount, **values)
        return added(
            whole.label, self._cells.figure(amount, "money"), "money", [(1, x) for x in parts], self._style
        )

    def _line(self, line: CashLine, periods: range) -> Step:
        if not line.measure.terms:
            return self._given(line.key, line.amount)
        if not line.adjustment:
            return self._read(line.key, line.measure, periods)
        parts = self._read("in_the_books", line.measure, periods), self._given("left_out", line.adjustment)
        return self._sum(line.key, line.amount, parts)

    def _balance(self, key: str, measure: Measure, amount: int) -> Step:
        actuals = self._past.actuals
        booked = self._read(key, measure, actuals.periods(-1, actuals.months))
        if not (rest := amount - actuals.before(measure, actuals.months)):
            return booked
        parts = replace(booked, label=self._say("in_the_books")), self._given("not_in_the_books", rest)
        return self._sum(key, amount, parts)

    def _day(self, month: int) -> date:
        return self._past.actuals.timeline.day_before(month + 1)

    def historic_dscr(self) -> list[Step]:
        past, cash = self._past, self._past.cash
        assert cash is not None
        periods = past.actuals.periods(past.start, past.actuals.months)
        ebitda = self._sum("ebitda", cash.ebitda, (self._line(x, periods) for x in cash.to_ebitda))
        dues = [
            self._given(f"{what}_on", amount, loan=loan.name, day=self._day(due.month))
            for loan in past.loans
            for due in past.dues(loan)
            for what, amount in (("interest", due.interest), ("principal", due.principal))
        ]
        dues += (
            [self._read("short_term_service", historic.OTHER_SERVICE, periods)] if past.other_service else []
        )
        return [
            self._sum("cash", cash.amount, [ebitda, *(self._line(x, periods) for x in cash.to_cash)]),
            self._sum("service", past.service, dues),
        ]

    def arrears(self) -> list[Step]:
        return list(map(self._arrears, self._past.seniors))

    def subordinated_arrears(self) -> list[Step]:
        return list(map(self._arrears, self._past.juniors))

    def _arrears(self, loan: LoanAccount) -> Step:
        """All that is owed, less what is not yet due. A payment made early leaves none."""
        actuals = self._past.actuals
        owed, moved = actuals.standing(loan.owed, actuals.months), loan.among_payables
        parts = [
            self._balance("owed", loan.owed, owed),
            *([self._given("moved_to_payables", moved)] if moved else ()),
            self._given("interest_not_charged", loan.unbooked),
            self._given("principal_not_due", -loan.not_due),
            self._given("interest_not_due", loan.arrears + loan.not_due - owed - moved - loan.unbooked),
        ]
        return self._sum("arrears_of", loan.arrears, parts, loan=loan.name)

    def gearing(self) -> list[Step]:
        past = self._past
        return [
            self._balance("debt", historic.BORROWINGS, past.debt),
            self._balance("equity", NET_ASSETS, past.equity),
        ]

    def reserve(self) -> list[Step]:
        actuals, need = self._past.actuals, self._past.reserve_need
        held = self._balance("reserve", historic.RESERVE, actuals.standing(historic.RESERVE, actuals.months))
        return [held, *([self._given("reserve_needed", need.amount, day=need.day)] if need else ())]

    def projected_dscr(self) -> list[Step]:
        year = self._future.next_year if self._future else None
        assert year is not None
        cash = self._sum(
            "cash", sum(x.amount for x in year.cash), (self._line(x, year.periods) for x in year.cash)
        )
        return [cash, self._read("service", year.service.measure, year.periods)]

    def llcr(self) -> list[Step]:
        life = self._future.loan_life if self._future else None
        assert life is not None
        parts = [
            replace(
                self._given("cfads_to", x.amount * x.factor, day=x.day),
                formula=self._say("discounted", amount=self._past.whole(x.amount), factor=x.factor),
            )
            for x in life.flows
        ]
        value = replace(self._sum("value_to_maturity", life.value, parts), formula="")
        return [value, self._given("reserve", life.reserve), self._given("senior_debt", life.debt)]
