"""The lender's certificate: each ratio at a month end, its working, and the levels of `[covenants]`."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal

from ledger.books.financials import Financials, whole
from ledger.books.months import first_month, span
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.entries import Flow
from ledger.core.messages import Message, Words
from ledger.core.timeline import Column
from ledger.forecast.forecast import current_forecast
from ledger.rules.debt import coming_service
from ledger.rules.model import Model
from ledger.rules.schedule import schedules
from ledger.store import Reader
from reports.statements.engine import Statements
from reports.table import Table, TableRow, Unit, Value, defined
from reports.tracking.outlook import Outlook
from reports.tracking.tables import tracking_table

Status = Literal["met", "lock_up", "default", "not_tested"]
Levels = tuple[float | None, float | None]  # of lock-up and of default

# Where the project file names no level of default: below it, cash does not cover the debt at all.
ASSUMED_DEFAULT = 1.0
# Fewer months than this say more about the season than about the plant.
FEWEST_MONTHS = 6
_BORROWINGS = (a.TERM_LOANS, a.WORKING_CAPITAL_LOAN, a.SHORT_TERM_LOAN)


@dataclass(frozen=True)
class Covenant:
    key: str
    value: float | None
    lock_up: float | None
    default: float | None
    working: Words
    unit: Unit = "ratio"
    is_ceiling: bool = False
    is_due: bool = True

    @property
    def label(self) -> Message:
        return Message(f"tracking.{self.key}")

    @property
    def status(self) -> Status:
        if self.value is None or not self.is_due or (self.lock_up is None and self.default is None):
            return "not_tested"
        return (
            "default" if self._is_past(self.default) else "lock_up" if self._is_past(self.lock_up) else "met"
        )

    def _is_past(self, level: float | None) -> bool:
        if level is None or self.value is None:
            return False
        return self.value > level if self.is_ceiling else self.value < level


@dataclass(frozen=True)
class Certificate:
    forecast: Outlook  # its `last_day` is the date of the certificate
    covenants: list[Covenant]
    notes: list[Message]  # which levels and assumptions apply

    @property
    def status(self) -> Status:
        """The worst of them."""
        found = {each.status for each in self.covenants}
        order: tuple[Status, ...] = ("default", "lock_up", "met")
        return next((status for status in order if status in found), "not_tested")

    @property
    def ok(self) -> bool:
        return self.status not in ("lock_up", "default")

    @property
    def outcome(self) -> Message:
        return Message(f"tracking.outcome_{self.status}")

    @property
    def table(self) -> Table:
        rows = []
        for each in self.covenants:
            levels: list[Value] = ["" if level is None else level for level in (each.lock_up, each.default)]
            units: list[Unit] = [each.unit, each.unit, each.unit, "text"]
            values = [each.value, *levels, Message(f"tracking.status_{each.status}")]
            rows.append(TableRow(each.key, each.label, values, units=units))
        return tracking_table("covenants", ["value", "lock_up", "default", "status"], rows)

    @property
    def workings(self) -> Table:
        rows = [TableRow(each.key, each.label, [each.working], "text") for each in self.covenants]
        return tracking_table("workings", ["working"], rows)


def covenants(ledger: Reader, month: date | None = None) -> Certificate:
    """At the end of a closed month, by default the last. The levels are always the baseline's."""
    forecast = Outlook.of(current_forecast(ledger, month))
    financials, levels = forecast.financials, forecast.baseline.project.covenants
    timeline = financials.book.timeline
    now = timeline.month_of(forecast.last_day) + 1
    first = max(
        first_month(ledger, timeline, forecast.baseline.terms), timeline.construction_months, now - 12
    )
    dscr = levels.lock_up_dscr, levels.default_dscr or ASSUMED_DEFAULT
    found = [
        _historic_dscr(financials, first, now, dscr),
        _projected_dscr(_years_ahead(financials, now), dscr),
        _llcr(
            _years_ahead(financials, _last_instalment(financials, now)),
            (levels.lock_up_llcr, levels.default_llcr or ASSUMED_DEFAULT),
        ),
        _gearing(financials, now, (levels.lock_up_gearing, levels.default_gearing)),
        *_reserve(financials, now),
    ]
    notes = [
        Message(
            "tracking.dscr_definition", name=Message(f"tracking.dscr_{financials.project.appraisal.dscr}")
        ),
        Message("tracking.on_revised" if forecast.is_revised else "tracking.on_baseline"),
    ]
    if assumed := [key for key in ("default_dscr", "default_llcr") if getattr(levels, key) is None]:
        notes.append(Message("tracking.assumed_levels", keys=assumed, level=ASSUMED_DEFAULT))
    return Certificate(forecast, found, notes)


def _cover(statements: Statements, row: str) -> float | None:
    return defined(statements.figures("cover", row)[0])


def _dates(column: Column) -> dict[str, date]:
    return {"first": column.first_day, "last": column.last_day}


def _historic_dscr(financials: Financials, first: int, now: int, levels: Levels) -> Covenant:
    if first >= now:
        return Covenant("historic_dscr", None, *levels, Message("tracking.not_operating"))
    column = span(financials.book.timeline, first, now)
    past = Statements(financials, columns=(column,))
    cash, paid = (past.values("cover", row)[0] for row in ("cash_for_debt_service", "debt_service"))
    missed = _missed_instalments(financials, first, now)
    if _cover(past, "dscr") is None and not missed:
        return Covenant("historic_dscr", None, *levels, Message("tracking.no_service", **_dates(column)))
    figures = {
        "cash": whole(financials, cash),
        "service": whole(financials, paid),
        "missed": whole(financials, missed),
    }
    working = Message(
        "tracking.dscr_missed" if missed else "tracking.dscr_working", **figures, **_dates(column)
    )
    is_due = now - first >= FEWEST_MONTHS
    if not is_due:
        working = Message("tracking.too_few_months", working=working, months=FEWEST_MONTHS)
    return Covenant("historic_dscr", float(cash / (paid + missed)), *levels, working, is_due=is_due)


def _missed_instalments(financials: Financials, first: int, now: int) -> int:
    """Principal that fell due and was not paid. Left out, a missed instalment would improve the ratio."""
    periods, missed = span(financials.book.timeline, first, now).periods, 0
    for name, schedule in schedules(Model(financials.project, financials.terms)).items():
        loan, account = schedule.loan, a.child(a.TERM_LOANS, name)
        if loan.rank == "senior" and loan.repayment != "from-cash" and loan.currency is None:
            since, until = (min(schedule.elapsed(month), loan.payments) for month in (first, now))
            due = sum(map(int, schedule.principal[since:until]))
            paid = m.debited(account, flows=(Flow.REPAID, Flow.PREPAID)).read(financials.book, periods)
            behind = m.owed(account).read(financials.book, periods) - schedule.balances[until]
            missed += max(0, min(due - int(paid), int(behind)))
    return missed


def _last_instalment(financials: Financials, now: int) -> int:
    """Between instalments, cash that is kept for the next would count neither as flow nor as reserve."""
    months_each = max(
        (loan.months_each for loan in financials.project.loans.values() if loan.rank == "senior"), default=1
    )
    return now - max(0, now - financials.book.timeline.construction_months) % months_each


def _years_ahead(financials: Financials, now: int) -> Statements | None:
    """Twelve months a column, from now or from the start of operation."""
    timeline = financials.book.timeline
    starts = range(max(now, timeline.construction_months), timeline.months, 12)
    columns = tuple(span(timeline, start, min(start + 12, timeline.months)) for start in starts)
    return Statements(financials, columns=columns) if columns else None


def _projected_dscr(ahead: Statements | None, levels: Levels) -> Covenant:
    if ahead is None or (dscr := _cover(ahead, "dscr")) is None:
        return Covenant("projected_dscr", None, *levels, Message("reasons.no_debt"))
    figures = {"cash": _cover(ahead, "cash_for_debt_service"), "service": _cover(ahead, "debt_service")}
    return Covenant(
        "projected_dscr",
        dscr,
        *levels,
        Message("tracking.dscr_working", **figures, **_dates(ahead.columns[0])),
    )


def _llcr(ahead: Statements | None, levels: Levels) -> Covenant:
    if ahead is None or (llcr := _cover(ahead, "llcr")) is None:
        return Covenant("llcr", None, *levels, Message("reasons.no_debt"))
    figures = {row: _cover(ahead, row) for row in ("value_to_maturity", "opening_reserve", "opening_debt")}
    return Covenant(
        "llcr", llcr, *levels, Message("tracking.llcr_working", **figures, day=ahead.columns[0].first_day)
    )


def _gearing(financials: Financials, now: int, levels: Levels) -> Covenant:
    past = span(financials.book.timeline, -1, now).periods
    debt = whole(financials, m.owed(*_BORROWINGS).read(financials.book, past))
    equity = whole(financials, m.held(a.ASSETS, a.LIABILITIES).read(financials.book, past))
    # Once losses have taken all the equity, the lenders fund everything.
    gearing = debt / (debt + max(equity, 0)) if debt > 0 else 0.0 if equity > 0 else None
    working = Message("tracking.gearing_working", debt=debt, equity=max(equity, 0))
    return Covenant("gearing", gearing, *levels, working, "percent", is_ceiling=True)


def _reserve(financials: Financials, now: int) -> Iterator[Covenant]:
    """A reserve is topped up at fiscal year ends, so a need that has grown since the last is not yet due."""
    timeline = financials.book.timeline
    months = {
        name: loan.reserve_months for name, loan in financials.project.loans.items() if loan.reserve_months
    }
    if not months:
        return
    held = whole(
        financials, m.held(a.DEBT_SERVICE_RESERVE).read(financials.book, span(timeline, -1, now).periods)
    )
    if now < timeline.construction_months:
        yield Covenant("reserve", held, None, None, Message("tracking.not_operating"), "money")
        return
    topped_up = max(timeline.construction_months, now - timeline.months_into_fiscal_year(now))
    needed, day = min(
        (_reserve_needed(financials, months, at), timeline.day_before(at)) for at in (topped_up, now)
    )
    working = Message(
        "tracking.reserve_working", held=held, needed=needed, months=max(months.values()), day=day
    )
    yield Covenant("reserve", held, needed, None, working, "money")


def _reserve_needed(financials: Financials, months: dict[str, int], at: int) -> float:
    model = Model(financials.project, financials.terms)
    period, needed = model.timeline.period_of(at - 1), 0.0
    for name, count in months.items():
        account = a.child(a.TERM_LOANS, name)
        model.book.add(
            0, account, Flow.OPENING, m.held(account).read(financials.book, range(period.index + 1))
        )
        needed += float(coming_service(model, period, name, count))
    return whole(financials, needed)
