"""Plan against actual: the same declared statements, read from the baseline and from the actual book."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Literal, NamedTuple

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
from ledger.core.messages import Message
from ledger.core.timeline import Timeline
from ledger.store import ACTUAL, BASELINE, Reader
from reports.tracking import lines
from reports.tracking.lines import Books, VarianceLine

Extent = Literal["month", "quarter", "year", "life"]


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


class Monthly(NamedTuple):
    names: list[str]
    amounts: dict[tuple[str, str], list[float | None]]  # by key of BY_MONTH, and "plan" or "actual"


@dataclass(frozen=True)
class Variance:
    baseline: Financials
    actual: Financials
    extent: Extent
    first_day: date
    last_day: date
    compared: dict[str, list[VarianceLine]]
    by_month: Monthly  # every month of the books so far
    budget: (
        list[VarianceLine] | None
    )  # while the plant is being built: the whole budget against what is spent
    is_building: bool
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
    is_building = began is None or began.month > end
    return Variance(
        baseline,
        books.actual,
        extent,
        column.first_day,
        column.last_day,
        {key: each for key, each in found.items() if each},
        _by_month(books, range(max(first, 0), end), metered),
        _budget(books, found["construction"]) if is_building and "construction" in found else None,
        is_building,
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


def _budget(books: Books, to_date: list[VarianceLine]) -> list[VarianceLine]:
    timeline = books.plan.book.timeline
    whole = lines.construction(
        Books(books.plan, books.plan), span(timeline, -1, timeline.construction_months)
    )
    budgets, spent = {line.key: line.plan for line in whole}, {line.key: line.actual for line in to_date}
    return [
        replace(line, plan=budgets.get(line.key, 0), actual=spent.get(line.key, 0))
        for line in [*whole[:-1], *(line for line in to_date if line.key not in budgets), whole[-1]]
    ]


def _by_month(books: Books, months: range, metered: set[int]) -> Monthly:
    columns = [books.month(month) for month in months]
    unknown, amounts = set(lines.unmetered(books, months, metered)), {}
    for key, measure in BY_MONTH.items():
        for side, financials in (("plan", books.plan), ("actual", books.actual)):
            series = measure.series(financials.book, [column.periods for column in columns])
            amounts[key, side] = [
                None if (key, side) == ("energy", "actual") and month in unknown else float(x)
                for month, x in zip(months, series, strict=True)
            ]
    return Monthly([column.name for column in columns], amounts)
