"""The entries from which a forecast starts: the actual book's, and the baseline's for any years before it."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from itertools import groupby

from ledger.books.financials import Financials
from ledger.books.months import first_month, month_name, opening_day
from ledger.core import accounts as a
from ledger.core.book import Book
from ledger.core.entries import Entry, Flow, Kind, Posting
from ledger.core.measures import debited
from ledger.core.money import money
from ledger.rules.catalogue import posts
from ledger.store import ACTUAL, Balance, Filter, Reader

# Every version of the forecast repeats its history, so large books are repeated as monthly totals.
MOST_REPEATED = 20_000
_SOLD = debited(a.ENERGY_SOLD)
_NOT_SOLD = (a.ENERGY_LOST, a.ENERGY_UNSOLD)


def history_entries(ledger: Reader, baseline: Financials, last_day: date) -> list[Entry]:
    is_large = ledger.version(ACTUAL).entries > MOST_REPEATED
    actual = list(_monthly_totals(ledger, baseline, last_day) if is_large else _repeated(ledger, last_day))
    energy = Book.of(
        (e for e in actual if e.layer is a.Layer.ENERGY), baseline.book.timeline, baseline.book.currency
    )
    return [*_earlier_years(ledger, baseline, last_day), *actual, *_losses(energy, baseline.book)]


def _is_history(layer: a.Layer, is_opening: bool, is_wind_up: bool) -> bool:
    """The rules wind the project up, and entered tax balances take effect as adjustments."""
    return not is_wind_up and not (is_opening and layer is a.Layer.TAX)


def _repeated(ledger: Reader, last_day: date) -> Iterator[Entry]:
    for number, entry, *_ in ledger.journal(ACTUAL, Filter(until=last_day)):
        if _is_history(entry.layer, entry.kind is Kind.OPENING, entry.kind is Kind.WIND_UP):
            yield entry._replace(key="", source=f"{ACTUAL} #{number} {entry.source}".strip())


def _monthly_totals(ledger: Reader, baseline: Financials, last_day: date) -> Iterator[Entry]:
    def place(each: Balance) -> tuple[date, a.Layer]:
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
    "forecast.opening",
    "Baseline balances give way to opening balances",
    "以实际期初余额替换基准余额",
    [a.LIABILITIES, a.EQUITY, a.INCOME],
    [a.ASSETS, a.EXPENSES],
)
def _earlier_years(ledger: Reader, baseline: Financials, last_day: date) -> Iterator[Entry]:
    """The baseline stands in until the books begin. Then its balances give way to their opening balances."""
    assert baseline.record is not None
    timeline, name = baseline.book.timeline, baseline.record.book
    first = first_month(ledger, timeline, baseline.terms)
    if first < 0:
        return
    balances: Counter[str] = Counter()
    for _, entry, *_ in ledger.journal(name, Filter(until=min(last_day, timeline.day_before(first)))):
        if entry.layer in (a.Layer.FINANCIAL, a.Layer.ENERGY) and entry.kind is not Kind.WIND_UP:
            yield entry._replace(source=name)
            for account, amount, *_ in entry.postings if entry.layer is a.Layer.FINANCIAL else ():
                balances[account] += amount
    opened = opening_day(ledger)
    postings = tuple(
        Posting(account, -amount, Flow.OPENING) for account, amount in balances.items() if amount
    )
    if opened and opened <= last_day and postings:
        memo = f"the balances of {name} give way to the opening balances of the actual book"
        yield Entry(opened, postings, "forecast.opening", memo, Kind.OPENING)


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
