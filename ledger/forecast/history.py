"""The entries from which a forecast starts: the actual book's, and the baseline's for any years before it."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby

from ledger.assumptions.project import Project
from ledger.books.actuals import Actuals
from ledger.books.financials import Financials
from ledger.books.months import month_name
from ledger.core import accounts as a
from ledger.core.book import Book
from ledger.core.entries import Entry, Flow, Kind, Posting
from ledger.core.measures import debited
from ledger.core.money import money
from ledger.forecast.earlier_years import earlier_years
from ledger.rules.catalogue import posts
from ledger.rules.terms import Terms
from ledger.store import ACTUAL, Filter, MonthBalance, Reader

# Every version of the forecast repeats its history, so large books are repeated as monthly totals.
MOST_REPEATED = 20_000
_SOLD = debited(a.ENERGY_SOLD)
_NOT_SOLD = (a.ENERGY_LOST, a.ENERGY_UNSOLD)


def history_entries(actuals: Actuals, project: Project, terms: Terms) -> list[Entry]:
    """`project` has the COD that the books show, which may not be the baseline's."""
    ledger, baseline, last_day = actuals.ledger, actuals.baseline, actuals.last_day
    is_large = ledger.version(ACTUAL).entries > MOST_REPEATED
    found = _monthly_totals(ledger, baseline, last_day) if is_large else _repeated(ledger, last_day)
    cod = project.calendar.first_day(project.timeline.construction_months)
    actual = [_before_operation(entry) if entry.date < cod else entry for entry in found]
    energy = Book.of((e for e in actual if e.layer is a.Layer.ENERGY), actuals.timeline, project.currency)
    return [*earlier_years(actuals, project, terms), *actual, *_losses(energy, baseline.book)]


def _before_operation(entry: Entry) -> Entry:
    """An import tells building from renewing by the planned COD, which a late plant has passed."""
    postings = (x._replace(flow=Flow.INVESTED) if x.flow is Flow.RENOVATED else x for x in entry.postings)
    return entry._replace(postings=tuple(postings))


def _is_history(layer: a.Layer, is_opening: bool, is_wind_up: bool) -> bool:
    """The rules wind the project up, and entered tax balances take effect as adjustments."""
    return not is_wind_up and not (is_opening and layer is a.Layer.TAX)


def _repeated(ledger: Reader, last_day: date) -> Iterator[Entry]:
    for number, entry, *_ in ledger.journal(ACTUAL, Filter(until=last_day)):
        if _is_history(entry.layer, entry.kind is Kind.OPENING, entry.kind is Kind.WIND_UP):
            yield entry._replace(key="", source=f"{ACTUAL} #{number} {entry.source}".strip())


def _monthly_totals(ledger: Reader, baseline: Financials, last_day: date) -> Iterator[Entry]:
    def place(each: MonthBalance) -> tuple[date, a.Layer]:
        return each.month, a.layer_of(each.account)

    timeline = baseline.book.timeline
    kept = [
        each
        for each in ledger.balances(ACTUAL, last_day)
        if each.amount and _is_history(a.layer_of(each.account), each.flow is Flow.OPENING, each.is_wind_up)
    ]
    for (month, _), group in groupby(sorted(kept, key=place), place):
        postings = tuple(Posting(each.account, each.amount, each.flow) for each in group)
        day = timeline.day_before(timeline.month_of(month) + 1)
        yield Entry(day, postings, memo=f"totals of the actual book for {month_name(month)}", source=ACTUAL)


@posts(
    "forecast.losses",
    "Losses behind metered energy",
    "按基准比例推算的电量损耗",
    [a.ENERGY_LOST, a.ENERGY_UNSOLD],
    [a.ENERGY_GENERATED],
)
def _losses(actual: Book, planned: Book) -> Iterator[Entry]:
    """A meter shows what was sold. What was lost on the way is taken in the baseline's proportion."""
    timeline = planned.timeline
    for index in sorted({period for period, *_ in actual.cells()}):
        now = range(index, index + 1)
        sold, to_sell = _SOLD.read(actual, now), _SOLD.read(planned, now)
        if not to_sell or debited(*_NOT_SOLD).read(actual, now):
            continue
        lost = [
            Posting(account, int(money(amount * (sold / to_sell))))
            for account, _, amount in planned.movements(index)
            if a.is_under(account, _NOT_SOLD)
        ]
        if any(posting.amount for posting in lost):
            whole = Posting(a.ENERGY_GENERATED, -sum(posting.amount for posting in lost))
            memo = f"the baseline's losses × {sold:,} Wh sold ÷ {to_sell:,} Wh planned"
            day = timeline.day_before(timeline.periods[index].end)
            yield Entry(day, (*lost, whole), "forecast.losses", memo)
