"""A ledger: the database in which plans and actual books are recorded."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from os import PathLike, fspath
from typing import Any

from hydroledger.appraisal import Appraisal
from hydroledger.project import Source, load
from ledger.core.entries import Entry
from ledger.rules.plan import post_plan
from ledger.store import Store
from reports.stored import open_case, record_plan


class Ledger:
    """A path to an SQLite file, or an SQLAlchemy URL. Nothing is created until something is recorded.

    `project` is needed only when the database holds several.
    """

    def __init__(self, db: str | PathLike[str] = "hydroledger.db", project: str | None = None) -> None:
        self._store = Store(fspath(db))
        self._project = project

    def run(
        self, source: Source, settings: Mapping[str, Any] | None = None, *, plan: str = "base"
    ) -> Appraisal:
        """Post a project and record it as a new version of a plan, unless nothing has changed."""
        case, _ = record_plan(self._store, post_plan(load(source, settings)._assumptions), plan)
        return Appraisal(case)

    def open(self, book: str | None = None, *, as_recorded: int | datetime | str | None = None) -> Appraisal:
        """A recorded book, such as `base`, `base@2` or `actual`; now, or as the log once stood."""
        with self._store.read(self._project, as_recorded) as ledger:
            case, project, position = open_case(ledger, book), ledger.project, ledger.head().position

        def entries(accounts: tuple[str, ...]) -> Iterator[tuple[int, Entry]]:
            with self._store.read(project, position) as ledger:
                return iter(list(open_case(ledger, book).entries(accounts)))

        return Appraisal(replace(case, entries=entries))

    def projects(self) -> list[str]:
        return self._store.projects()

    def log(self) -> list[dict[str, Any]]:
        """Each event's position, type, actor, time, summary and hash."""
        with self._store.read(self._project) as ledger:
            return [line._asdict() for line in ledger.log()]

    def __repr__(self) -> str:
        return f"<Ledger {self._store.name}>"
