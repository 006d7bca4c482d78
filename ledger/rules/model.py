"""What every rule is given: the assumptions, the solved terms and the book."""

from collections.abc import Callable
from typing import Any, TypeVar

from ledger.assumptions.project import Project
from ledger.core.book import Book
from ledger.core.journal import Journal
from ledger.rules.terms import Terms

Derived = TypeVar("Derived")


class Model(Journal):
    def __init__(self, project: Project, terms: Terms, record: bool = False) -> None:
        super().__init__(Book(project.calendar, project.currency), record)
        self.project = project
        self.terms = terms
        self.timeline = self.book.timeline
        self.minor_per_unit = project.minor_per_unit
        self.minor_units = project.currency.minor_units
        self._derived: dict[Callable[..., Any], tuple[tuple[int, ...], Any]] = {}

    def derived(self, work_out: Callable[..., Derived], *years: int) -> Derived:
        """Keeps the latest result of a function of the assumptions and terms alone.

        It saves time and is no memory: nothing kept here has read the book.
        """
        kept = self._derived.get(work_out)
        if kept is None or kept[0] != years:
            kept = self._derived[work_out] = (years, work_out(self, *years))
        result: Derived = kept[1]
        return result
