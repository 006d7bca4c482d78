"""What every rule is given: the assumptions, the solved terms and the book."""

from collections.abc import Callable
from datetime import date
from typing import Any, TypeVar

from ledger.assumptions.project import Project
from ledger.core.accounts import COVER_CONTRA
from ledger.core.amounts import Amount
from ledger.core.basis import Basis, extended
from ledger.core.book import Book
from ledger.core.journal import Journal
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.terms import Terms

Derived = TypeVar("Derived")
_YEARS_KEPT = 5  # rules look a year ahead, and receivables two back


class Model(Journal):
    def __init__(self, project: Project, terms: Terms, record: bool = False) -> None:
        super().__init__(Book(project.calendar, project.currency), record)
        self.project = project
        self.terms = terms
        self.timeline = self.book.timeline
        self.minor_per_unit = project.minor_per_unit
        self.minor_units = project.currency.minor_units
        self._derived: dict[Callable[..., Any], dict[tuple[int, ...], Any]] = {}

    def derived(self, work_out: Callable[..., Derived], *years: int) -> Derived:
        """Keeps the latest results of a function of the assumptions and terms alone.

        It saves time and is no memory: nothing kept here has read the book.
        """
        kept = self._derived.setdefault(work_out, {})
        if years not in kept:
            if len(kept) == _YEARS_KEPT:
                del kept[next(iter(kept))]
            kept[years] = work_out(self, *years)
        result: Derived = kept[years]
        return result

    def paid_first(self, period: Period) -> date | None:
        """The day of cash that moves as a period begins. Dated returns take a month's cash at its end."""
        return None if self.project.appraisal.timing == "dated" else self.timeline.first_day(period.start)

    def hold(self, rule: str, account: str, level: Amount, basis: Basis, on: date | None = None) -> None:
        """Bring an account of the cover layer to a level."""
        held = self.book.balance(account)
        self.post(
            rule, account, COVER_CONTRA, money(level) - held, extended(basis, "; {:m} before", held), on=on
        )
