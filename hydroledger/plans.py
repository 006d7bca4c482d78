"""Recording plans, and opening any book."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

from hydroledger.appraisal import Appraisal
from hydroledger.connection import Connection
from hydroledger.project import Source, load
from ledger.bookkeeping.plans import record_plan
from ledger.books.recorded import open_book
from ledger.core.entries import Entry
from ledger.solvers.plan import post_plan


class Plans(Connection):
    def run(
        self, source: Source, settings: Mapping[str, Any] | None = None, *, plan: str = "base"
    ) -> Appraisal:
        """Post a project and record it as a new version of a plan, unless nothing has changed."""
        financials, _ = record_plan(self._store, post_plan(load(source, settings)._assumptions), plan)
        return Appraisal(financials)

    def open(self, book: str | None = None, *, as_recorded: int | datetime | str | None = None) -> Appraisal:
        """A recorded book, such as `base`, `base@2` or `actual`; now, or as the log once stood."""
        with self._reading(as_recorded) as ledger:
            financials, project, position = open_book(ledger, book), ledger.project, ledger.head().position

        def entries(accounts: tuple[str, ...]) -> Iterator[tuple[int, Entry]]:
            with self._store.read(project, position) as ledger:
                return iter(list(open_book(ledger, book).entries(accounts)))

        return Appraisal(replace(financials, entries=entries))

    def projects(self) -> list[str]:
        return self._store.projects()

    def log(self) -> list[dict[str, Any]]:
        """Each event's position, type, actor, time, summary and hash."""
        with self._reading() as ledger:
            return [line._asdict() for line in ledger.log()]
