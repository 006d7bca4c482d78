"""Which months the actual book covers, and which of its entries stand."""

from collections.abc import Iterator
from datetime import date, timedelta

from ledger.core import accounts as a
from ledger.core.entries import Entry, Flow, Kind
from ledger.core.errors import InputError
from ledger.core.measures import ASSET_COSTS
from ledger.core.messages import Message
from ledger.core.timeline import Column, Timeline
from ledger.rules.terms import Terms
from ledger.store import ACTUAL, BASELINE, BookVersion, Filter, MonthBalance, Reader


def month_name(day: date) -> str:
    return day.isoformat()[:7]


def months_named(timeline: Timeline, months: list[int]) -> dict[str, object]:
    """The values of a message about some months."""
    first, last = (month_name(timeline.first_day(month)) for month in (months[0], months[-1]))
    return {"count": len(months), "span": first if first == last else f"{first} – {last}"}


def require_baseline(ledger: Reader) -> BookVersion:
    baseline = ledger.find(BASELINE)
    if baseline is None:
        raise InputError(ledger.project, "no plan has been approved", "Run `hydroledger approve`")
    return baseline


def require_actual(ledger: Reader) -> None:
    if ledger.find(ACTUAL) is None:
        raise InputError(ledger.project, "it has no actual books", "Bring them in with `hydroledger import`")


def require_closed(ledger: Reader, month: date | None = None) -> date:
    """The first day of a closed month: the one given, or the last."""
    closed = ledger.closed_through()
    if closed is None or (month and not is_closed(closed, month)):
        what = f"{month_name(month)} is not closed" if month else "no month is closed"
        raise InputError(ledger.project, what, "Import the books, then run `hydroledger close MONTH`")
    return month.replace(day=1) if month else closed


def is_closed(closed_through: date | None, day: date) -> bool:
    return closed_through is not None and day.replace(day=1) <= closed_through


def require_within(timeline: Timeline, day: date, where: str) -> int:
    """The month of the timeline that holds a day."""
    month = timeline.month_of(day)
    if not 0 <= month < timeline.months:
        span = f"{month_name(timeline.start)} to {month_name(timeline.day_before(timeline.months))}"
        what = f"{month_name(day)} is outside the project's timeline, {span}"
        raise InputError(where, what, "Correct the date, or approve a plan whose timeline holds it")
    return month


def live_entries(ledger: Reader, wanted: Filter | None = None) -> Iterator[tuple[int, Entry]]:
    """Numbered actual entries that are neither reversed nor reversals."""
    for each in ledger.journal(ACTUAL, wanted) if ledger.find(ACTUAL) else ():
        if not (each.reverses or each.reversed_by):
            yield each.number, each.entry


def month_after(timeline: Timeline, day: date) -> int:
    """The month that a balance opens: the day's own, unless the day is its last."""
    return timeline.month_of(day + timedelta(days=1))


def month_from(timeline: Timeline, day: date) -> int:
    """The first whole month from a day. A quarter counted from it ends in the same month as from the day."""
    return timeline.month_of(day) + (day.day > 1)


def movements(ledger: Reader, until: date | None = None) -> list[MonthBalance]:
    """The actual book's monthly totals of money, in order of month and without opening balances."""
    return [
        each
        for each in (ledger.balances(ACTUAL, until) if ledger.find(ACTUAL) else ())
        if each.amount and each.flow is not Flow.OPENING and a.layer_of(each.account) is a.Layer.FINANCIAL
    ]


def first_month(ledger: Reader, timeline: Timeline, terms: Terms, until: date | None = None) -> int:
    """The first month for which the actual book speaks; -1 if it speaks for the whole life.

    Without opening balances, books are whole if they begin during construction or pay for the plant.
    """
    moved = movements(ledger, until)
    first = min((timeline.month_of(each.month) for each in moved), default=timeline.months)
    if opened := opening_day(ledger, until):
        return max(-1, min(first, month_after(timeline, opened)))
    built = sum(each.amount for each in moved if a.is_under(each.account, (a.IN_PROGRESS, *ASSET_COSTS)))
    if not moved:  # readings alone must not pass for a plant that cost nothing and owes nothing
        first = min(metered_months(ledger, timeline, until), default=-1)
    is_whole = first < timeline.construction_months or 2 * built > terms.project_cost
    return -1 if is_whole else first


def opening_day(ledger: Reader, until: date | None = None) -> date | None:
    openings = live_entries(ledger, Filter(layer=a.Layer.FINANCIAL, kind=Kind.OPENING, until=until))
    return min((entry.date for _, entry in openings), default=None)


def metered_months(ledger: Reader, timeline: Timeline, until: date | None = None) -> set[int]:
    """Those whose energy is known, even if it is nil."""
    readings = live_entries(ledger, Filter(layer=a.Layer.ENERGY, until=until))
    return {timeline.month_of(entry.date) for _, entry in readings}


def misplaced(ledger: Reader, timeline: Timeline) -> list[Message]:
    """A warning for entries before the timeline, and one for those after it."""
    months = {each.month for each in ledger.balances(ACTUAL)} if ledger.find(ACTUAL) else set()
    if all(0 <= timeline.month_of(month) < timeline.months for month in months):
        return []
    # Time zero and opening balances belong on the eve of the first month.
    eve, last = timeline.day_before(0), timeline.day_before(timeline.months)
    at_eve = (entry for _, entry in live_entries(ledger, Filter(since=eve, until=eve)))
    early = [entry.date for _, entry in live_entries(ledger, Filter(until=eve - timedelta(days=1)))]
    early += [
        entry.date for entry in at_eve if timeline.construction_months and entry.kind is not Kind.OPENING
    ]
    late = [entry.date for _, entry in live_entries(ledger, Filter(since=last + timedelta(days=1)))]
    return [
        Message(f"tracking.{key}", count=len(days), first=min(days), edge=edge)
        for key, days, edge in (("too_early", early, timeline.start), ("too_late", late, last))
        if days
    ]


def span(timeline: Timeline, start: int, end: int) -> Column:
    """Months `start` up to `end` as one column. A `start` of -1 takes in time zero."""
    name = month_name(timeline.day_before(end))
    return timeline.column(
        name, range(timeline.period_of(start).index, timeline.period_of(end - 1).index + 1)
    )
