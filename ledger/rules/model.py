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
Derivations = dict[Callable[..., Any], dict[tuple[int, ...], Any]]
_YEARS_KEPT = 5  # rules look a year ahead, and receivables two back
_NOTHING: Any = object()


class Model(Journal):
    def __init__(
        self, project: Project, terms: Terms, record: bool = False, shared: Derivations | None = None
    ) -> None:
        """`shared` keeps every result of some functions, for another model to which they are the same."""
        super().__init__(Book(project.calendar, project.currency), record)
        self.project = project
        self.terms = terms
        self.timeline = self.book.timeline
        self.minor_per_unit = project.minor_per_unit
        self.minor_units = project.currency.minor_units
        self._shared = shared or {}
        self._derived: Derivations = dict(self._shared)

    def derived(self, work_out: Callable[..., Derived], *years: int) -> Derived:
        """Keeps the latest results of a function of the assumptions and terms alone.

        It saves time and is no memory: nothing kept here has read the book.
        """
        result: Derived
        kept = self._derived.get(work_out)
        if kept is None:
            kept = self._derived[work_out] = {}
        elif (result := kept.get(years, _NOTHING)) is not _NOTHING:
            return result
        if len(kept) == _YEARS_KEPT and work_out not in self._shared:
            del kept[next(iter(kept))]
        result = kept[years] = work_out(self, *years)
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
