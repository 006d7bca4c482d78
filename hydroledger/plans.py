"""Recording plans, and opening any book."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from os import environ
from typing import Any

from hydroledger.appraisal import Appraisal
from hydroledger.connection import DEFAULT_DB, AsRecorded, Connection
from hydroledger.origin import recorded_project
from hydroledger.project import Project, Source, load
from ledger.assumptions.loading import validated
from ledger.bookkeeping.plans import record_plan
from ledger.books.financials import Financials
from ledger.books.first_format import assumptions_of
from ledger.books.recorded import DEFAULT_PLAN, open_book, plan_named
from ledger.core.entries import Entry
from ledger.solvers.plan import Plan, post_plan
from ledger.store import BASELINE
from reports.audit.releases import headlines
from reports.documents.start import recorded


class Plans(Connection):
    def run(
        self, source: Source, settings: Mapping[str, Any] | None = None, *, plan: str = "base"
    ) -> Appraisal:
        """Post a project and record it as a new version of a plan, unless nothing has changed."""
        return self._record(load(source, settings), plan)

    def rerun(self, book: str | None = None, *, plan: str | None = None) -> Appraisal:
        """Post a recorded plan's assumptions under this release's rules, as the plan's next version."""
        with self._reading() as ledger:
            version = plan_named(ledger, book)
            # A baseline is only ever approved, so its assumptions go back to the plan that they came from.
            source = ledger.version(version.notes["plan"]) if version.name == BASELINE else version
        return self._record(Project(validated(assumptions_of(source))), plan or source.name)

    def _record(self, project: Project, plan: str) -> Appraisal:
        posted = post_plan(project._assumptions)
        financials, is_new = record_plan(self._store, posted, plan, headlines(Financials.of(posted)))
        assert financials.record is not None
        receipt = recorded(financials.record.book, self._store.name, is_new, self._options(posted, plan))
        return Appraisal(financials, receipt)

    def _options(self, posted: Plan, plan: str) -> dict[str, str]:
        """Those with which a command opens the plan that was just recorded."""
        needed = {
            "--db": self._location != environ.get("HYDROLEDGER_DB", DEFAULT_DB) and self._store.name,
            "--project": len(self.projects()) > 1 and posted.project.project.id,
            "--book": plan != DEFAULT_PLAN and plan,
        }
        return {flag: text for flag, text in needed.items() if text}

    def assumptions(
        self,
        book: str | None = None,
        settings: Mapping[str, Any] | None = None,
        *,
        as_recorded: AsRecorded = None,
    ) -> Project:
        """A recorded plan's assumptions, as a source for `run`, `appraise` or an analysis."""
        with self._reading(as_recorded) as ledger:
            return recorded_project(ledger, book, settings)

    def open(self, book: str | None = None, *, as_recorded: AsRecorded = None) -> Appraisal:
        """A recorded book, such as `base`, `base@2` or `actual`; now, or as the log once stood."""
        with self._reading(as_recorded) as ledger:
            financials, project, position = open_book(ledger, book), ledger.project, ledger.head().position

        def entries(accounts: tuple[str, ...]) -> Iterator[tuple[int, Entry]]:
            with self._store.read(project, position) as ledger:
                return iter(list(open_book(ledger, book).entries(accounts)))

        return Appraisal(replace(financials, entries=entries))

    def projects(self) -> list[str]:
        return self._store.projects()
