"""A posted book with its assumptions and terms: what every report is made from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from ledger.assumptions.project import Project
from ledger.core.accounts import is_under
from ledger.core.amounts import Amount
from ledger.core.book import Book
from ledger.core.entries import Entry
from ledger.rules.terms import Terms
from ledger.solvers.plan import Plan
from ledger.version import VERSION

BookKind = Literal["plan", "forecast", "actual"]
Headlines = dict[str, float | None]
# Given account names, the numbered entries that post to them or below them; given none, all entries.
Entries = Callable[[tuple[str, ...]], Iterable[tuple[int, Entry]]]


@dataclass(frozen=True)
class Record:
    """Where a book stands in a ledger."""

    book: str  # such as base@2
    position: int  # of the ledger's head
    hash: str
    release: str = VERSION  # that posted it
    indicators: Headlines | None = field(default=None, compare=False)  # as they were recorded


@dataclass(frozen=True)
class Financials:
    project: Project
    terms: Terms
    book: Book
    entries: Entries
    kind: BookKind = "plan"
    last_day: date | None = None  # of the actual books
    record: Record | None = None

    @property
    def other_release(self) -> str | None:
        """The release that posted the book, unless it is this one."""
        return self.record.release if self.record and self.record.release != VERSION else None

    @classmethod
    def of(cls, plan: Plan, kind: BookKind = "plan") -> "Financials":
        return cls(plan.project, plan.terms, plan.book, listed(plan.entries), kind)


def listed(entries: list[Entry]) -> Entries:
    def touching(accounts: tuple[str, ...]) -> Iterable[tuple[int, Entry]]:
        for number, entry in enumerate(entries, 1):
            if not accounts or any(is_under(posting.account, accounts) for posting in entry.postings):
                yield number, entry

    return touching


def whole(financials: Financials, amount: Amount) -> float:
    """Minor units as whole currency."""
    return float(amount) / financials.book.currency.minor_units
