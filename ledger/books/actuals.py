"""The actual books through a month end, read month by month against a baseline."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import accumulate

from ledger.books.financials import Financials, Record
from ledger.books.months import first_month, opening_day, require_baseline
from ledger.books.recorded import open_book
from ledger.core.book import Book
from ledger.core.entries import Entry
from ledger.core.measures import Measure, Term
from ledger.core.timeline import Timeline
from ledger.store import ACTUAL, BASELINE, Filter, Reader


@dataclass(frozen=True)
class Actuals:
    """Months count from the start of construction. Nothing dated after the first `months` is seen."""

    ledger: Reader
    baseline: Financials
    months: int

    @classmethod
    def as_closed(cls, ledger: Reader, month: date) -> "Actuals":
        """A closed month as the ledger stood at its close, so that no later event can change it.

        If no plan had been approved by then, the first that was approved serves.
        """
        require_baseline(ledger)
        then = ledger.as_recorded(ledger.closed_at(month))
        version = then.find(BASELINE) or ledger.version(f"{BASELINE}@1")
        baseline = open_book(ledger, version.reference)
        return cls(then, baseline, baseline.book.timeline.month_of(month) + 1)

    @property
    def timeline(self) -> Timeline:
        return self.baseline.book.timeline

    @property
    def last_day(self) -> date:
        return self.timeline.day_before(self.months)

    @cached_property
    def book(self) -> Book:
        return self.ledger.book(ACTUAL, self.timeline, self.baseline.book.currency, self.last_day)

    @property
    def financials(self) -> Financials:
        """For tracing a figure to its entries."""

        def entries(accounts: tuple[str, ...]) -> Iterator[tuple[int, Entry]]:
            found = self.ledger.journal(ACTUAL, Filter(accounts=accounts, until=self.last_day))
            return ((each.number, each.entry) for each in found)

        baseline, record = self.baseline, self.record_as(ACTUAL)
        return Financials(
            baseline.project, baseline.terms, self.book, entries, "actual", self.last_day, record
        )

    def record_as(self, book: str) -> Record | None:
        """The head at which the baseline was opened, for a book that is read beside it."""
        head = self.baseline.record
        return head and Record(book, head.position, head.hash)

    @cached_property
    def first(self) -> int:
        """The first month for which the books speak; -1 if they speak for the whole life."""
        return first_month(self.ledger, self.timeline, self.baseline.terms, self.last_day)

    @cached_property
    def has_opening_balances(self) -> bool:
        return opening_day(self.ledger, self.last_day) is not None

    def periods(self, start: int, end: int) -> range:
        """Those of months `start` up to `end`. A `start` below 0 takes in time zero."""
        shift = int(not self.timeline.construction_months)
        return range(start + shift if start >= 0 else 0, end + shift)

    def read(self, measure: Measure, start: int, end: int) -> int:
        return int(measure.read(self.book, self.periods(start, end)))

    def before(self, balance: Measure, month: int) -> int:
        """A balance as a month begins."""
        return self.read(balance, -1, month)

    def standing(self, balance: Measure, month: int) -> int:
        """The same, with the baseline's opening balances for books that begin late and have none."""
        return self.before(balance, month) + self.stand_in(balance, month)

    def stand_in(self, balance: Measure, month: int) -> int:
        if self.first < 0 or self.has_opening_balances:
            return 0
        return int(balance.read(self.baseline.book, self.periods(-1, min(self.first, month))))

    def monthly(self, measure: Measure) -> list[int]:
        spans = [self.periods(month, month + 1) for month in range(self.months)]
        return list(map(int, measure.series(self.book, spans)))

    def month_ends(self, balance: Measure) -> list[int]:
        """A balance at the end of each month."""
        moved = Measure(tuple(Term(sign, selection, "movement") for sign, selection, _ in balance.terms))
        return list(accumulate(self.monthly(moved), initial=self.before(balance, 0)))[1:]
