"""A ledger: the database in which plans and actual books are recorded."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Literal

from hydroledger.appraisal import Appraisal
from hydroledger.project import Source, load
from ledger.core.entries import Entry
from ledger.rules.plan import post_plan
from ledger.store import Reader, Store
from reports.audit.doubt import doubting
from reports.stored import open_case, record_plan


class Ledger:
    """A path to an SQLite file, or an SQLAlchemy URL. Nothing is created until something is recorded.

    `project` is needed only when the database holds several.
    """

    def __init__(self, db: str | PathLike[str] = "hydroledger.db", project: str | None = None) -> None:
        self._store = Store(fspath(db))
        self._project = project

    @contextmanager
    def _reading(self, as_recorded: int | datetime | str | None = None) -> Iterator[Reader]:
        with self._store.read(self._project, as_recorded) as ledger, doubting(ledger):
            yield ledger

    def run(
        self, source: Source, settings: Mapping[str, Any] | None = None, *, plan: str = "base"
    ) -> Appraisal:
        """Post a project and record it as a new version of a plan, unless nothing has changed."""
        case, _ = record_plan(self._store, post_plan(load(source, settings)._assumptions), plan)
        return Appraisal(case)

    def open(self, book: str | None = None, *, as_recorded: int | datetime | str | None = None) -> Appraisal:
        """A recorded book, such as `base`, `base@2` or `actual`; now, or as the log once stood."""
        with self._reading(as_recorded) as ledger:
            case, project, position = open_case(ledger, book), ledger.project, ledger.head().position

        def entries(accounts: tuple[str, ...]) -> Iterator[tuple[int, Entry]]:
            with self._store.read(project, position) as ledger:
                return iter(list(open_case(ledger, book).entries(accounts)))

        return Appraisal(replace(case, entries=entries))

    def projects(self) -> list[str]:
        return self._store.projects()

    def log(self) -> list[dict[str, Any]]:
        """Each event's position, type, actor, time, summary and hash."""
        with self._reading() as ledger:
            return [line._asdict() for line in ledger.log()]

    def report(
        self,
        out: str | PathLike[str],
        book: str | None = None,
        *,
        lang: Literal["en", "zh"] = "en",
        as_recorded: int | datetime | str | None = None,
    ) -> None:
        """Write a page (.html) or a workbook (.xlsx)."""
        from reports.dossier import Dossier
        from reports.publishing import write_report

        with self._reading(as_recorded) as ledger:
            write_report(Dossier.of(ledger, book), Path(out), lang)

    # Each method below returns what its command prints as JSON.

    def diff(self, first: str, second: str) -> dict[str, Any]:
        from reports.audit.diff import diff

        with self._reading() as ledger:
            return diff(ledger, first, second).as_json()

    def verify(
        self, *, seal: str | PathLike[str] | None = None, fingerprint: str | None = None
    ) -> dict[str, Any]:
        """A failed check raises nothing: look at `ok`."""
        from reports.audit.verification import verify

        return verify(self._store, self._project, None, Path(seal) if seal else None, fingerprint).as_json()

    def variance(
        self, month: date | None = None, *, period: Literal["month", "quarter", "year", "life"] = "year"
    ) -> dict[str, Any]:
        from reports.tracking import documents
        from reports.tracking.variance import variance

        with self._reading() as ledger:
            return documents.variance(variance(ledger, month, period), "en").as_json()

    def covenants(self, month: date | None = None) -> dict[str, Any]:
        """A breach raises nothing: look at `ok`."""
        from reports.tracking import documents
        from reports.tracking.covenants import covenants

        with self._reading() as ledger:
            return documents.covenants(covenants(ledger, month), "en").as_json()

    def __repr__(self) -> str:
        return f"<Ledger {self._store.name}>"
