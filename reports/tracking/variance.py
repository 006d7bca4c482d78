"""Plan against actual: the same declared statements, read from the baseline and from the actual book."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from ledger.books.actuals import Actuals
from ledger.books.commissioning import commissioning
from ledger.books.financials import Financials
from ledger.books.months import (
    first_month,
    metered_months,
    misplaced,
    month_name,
    months_named,
    movements,
    opening_day,
    require_actual,
    require_baseline,
    require_within,
    span,
)
from ledger.books.recorded import open_book
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.errors import InputError
from ledger.core.messages import Message, Words
from ledger.core.timeline import Timeline
from ledger.store import ACTUAL, BASELINE, Reader
from reports.statements.engine import Statements
from reports.table import Table, TableRow, Unit, Value, defined
from reports.tracking import lines
from reports.tracking.lines import Books, Line
from reports.tracking.tables import tracking_table

Extent = Literal["month", "quarter", "year", "life"]
Scale = Callable[[Unit], float]

_MONTHS: dict[Extent, int] = {"month": 1, "quarter": 3, "year": 12}
BY_MONTH = {
    "energy": lines.SOLD,
    "revenue": m.REVENUE,
    "operating_cost": m.OPERATING_COST,
    "ebitda": m.EBITDA,
    "net_profit": m.NET_PROFIT,
    "project_cost": m.PROJECT_COST,
    "cash": m.held(a.CASH),
}


@dataclass(frozen=True)
class Variance:
    baseline: Financials
    actual: Financials
    extent: Extent
    first_day: date
    last_day: date
    tables: dict[str, Table]  # with the columns plan, actual, variance (actual less plan) and assessment
    by_month: Table  # every month of the books so far; its rows are energy.plan, energy.actual and so on
    budget: Table | None  # while the plant is being built: the whole budget, what is spent and what is left
    warnings: list[Message]


def variance(
    ledger: Reader, month: date | None = None, extent: Extent = "year", book: str | None = None
) -> Variance:
    """To the end of a month: by default the last closed one, or else the last with an entry."""
    books = _books(ledger, book)
    baseline, timeline = books.plan, books.plan.book.timeline
    last = max((each.month for each in movements(ledger)), default=None)
    day = month or ledger.closed_through() or last or books.actual.last_day
    assert day is not None
    end, first = require_within(timeline, day, "MONTH") + 1, first_month(ledger, timeline, baseline.terms)
    if end <= first:
        what = f"the actual books have no movements by the end of {month_name(day)}"
        raise InputError("MONTH", what, "Give a later month, or import the books")
    start, metered = max(first, _start(timeline, end, extent)), metered_months(ledger, timeline)
    column, months = span(timeline, start, end), range(max(start, 0), end)
    began = commissioning(Actuals(ledger, baseline, end))
    cod = min(began.month, end) if began else end
    # Before COD there is nothing to read, unless trial energy was billed.
    metered |= {month for month in range(cod) if not books.read(lines.SALES, books.month(month))[1]}
    unmetered = lines.unmetered(books, months, metered)
    before, unbooked = (lines.unbooked_depreciation(books, max(first, cod), at) for at in (start, end))
    found = {
        "profit_loss": lines.profit_loss(books, column, unbooked - before),
        "sales": lines.sales(books, column, months, not unmetered),
        "costs": lines.costs(books, column) if column.operating_months else [],
    }
    if first < 0 or opening_day(ledger):
        if first < timeline.construction_months:
            found["construction"] = lines.construction(books, span(timeline, -1, end))
        found["balances"] = lines.balances(books, column, unbooked)
    warnings = misplaced(ledger, timeline)
    if unmetered:
        warnings.append(Message("tracking.unmetered", **months_named(timeline, unmetered)))
    if last is None:
        found = {"sales": found["sales"][:1]}
        warnings.append(Message("tracking.only_readings"))
    elif last < day.replace(day=1):
        warnings.append(Message("tracking.books_end", month=month_name(last)))
    scale = Statements(baseline).scale
    is_building = began is None or began.month > end
    return Variance(
        baseline,
        books.actual,
        extent,
        column.first_day,
        column.last_day,
        {key: _table(key, each, scale, is_building) for key, each in found.items() if each},
        _by_month(books, range(max(first, 0), end), metered, scale),
        _budget(books, found["construction"], scale) if is_building and "construction" in found else None,
        warnings,
    )


def _books(ledger: Reader, reference: str | None) -> Books:
    """The actual book is laid on the timeline of the baseline that it is compared with."""
    version = require_baseline(ledger)
    if reference:
        version = ledger.version(f"{BASELINE}@{reference}" if reference.isdecimal() else reference)
    if version.name != BASELINE:
        raise InputError("--book", f"{version.reference} is not a baseline", "Give one such as baseline@1")
    require_actual(ledger)
    baseline, actual = open_book(ledger, version.reference), open_book(ledger, ACTUAL)
    if baseline.project.currency != actual.project.currency:
        raise InputError("--book", f"{version.reference} is in another currency", "Give a later baseline")
    if baseline.project != actual.project:
        book = ledger.book(ACTUAL, baseline.book.timeline, baseline.book.currency)
        actual = replace(actual, project=baseline.project, terms=baseline.terms, book=book)
    return Books(baseline, actual)


def _start(timeline: Timeline, end: int, extent: Extent) -> int:
    """Quarters and years are the fiscal year's."""
    if extent == "life":
        return -1
    return max(0, end - 1 - timeline.months_into_fiscal_year(end - 1) % _MONTHS[extent])


def _assessment(line: Line, is_building: bool) -> Words:
    """Money that an unfinished plant has not spent yet is no saving."""
    gain = (line.variance - line.timing) * line.better
    if line.timing and not gain:
        return Message("tracking.not_booked")
    if is_building and gain > 0 and line.better == lines.LESS:
        return Message("tracking.behind")
    return Message("tracking.favourable") if gain > 0 else Message("tracking.adverse") if gain < 0 else ""


def _table(key: str, compared: list[Line], scale: Scale, is_building: bool) -> Table:
    rows = []
    for line in compared:
        plan, actual, change = (
            defined(x / scale(line.unit)) for x in (line.plan, line.actual, line.variance)
        )
        values: list[Value] = ["", "", change] if line.is_effect else [plan, actual, change]
        units: list[Unit] = [line.unit, line.unit, line.unit, "text"]
        label = (
            Message("words.with_unit", label=line.label, unit="MWh") if line.unit == "energy" else line.label
        )
        rows.append(
            TableRow(
                line.key, label, [*values, _assessment(line, is_building)], line.unit, line.role, units=units
            )
        )
    return tracking_table(key, ["plan", "actual", "variance", "assessment"], rows)


def _budget(books: Books, to_date: list[Line], scale: Scale) -> Table:
    timeline = books.plan.book.timeline
    whole = lines.construction(
        Books(books.plan, books.plan), span(timeline, -1, timeline.construction_months)
    )
    budgets, spent = {line.key: line.plan for line in whole}, {line.key: line.actual for line in to_date}
    rows = []
    for line in [*whole[:-1], *(line for line in to_date if line.key not in budgets), whole[-1]]:
        budget, used = budgets.get(line.key, 0), spent.get(line.key, 0)
        values = [amount / scale("money") for amount in (budget, used, budget - used)]
        rows.append(TableRow(line.key, line.label, values, role=line.role))
    return tracking_table("budget", ["whole_budget", "spent", "left"], rows)


def _by_month(books: Books, months: range, metered: set[int], scale: Scale) -> Table:
    columns = [books.month(month) for month in months]
    unknown = set(lines.unmetered(books, months, metered))
    rows = []
    for key, measure in BY_MONTH.items():
        unit: Unit = "energy" if key == "energy" else "money"
        name = Message("tracking.energy_sold" if key == "energy" else f"rows.{key}")
        for side, financials in (("plan", books.plan), ("actual", books.actual)):
            series = measure.series(financials.book, [column.periods for column in columns])
            values = [
                None if (key, side) == ("energy", "actual") and month in unknown else defined(x / scale(unit))
                for month, x in zip(months, series, strict=True)
            ]
            label = Message("words.labelled", label=name, text=Message(f"tracking.{side}"))
            rows.append(TableRow(f"{key}.{side}", label, values, unit))
    names = [column.name for column in columns]
    return Table("by_month", Message("tracking.by_month_title"), names, rows, is_timeline=True)
