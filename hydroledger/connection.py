"""What every part of `Ledger` shares: its database and its project."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from os import PathLike, fspath

from ledger.store import Reader, Store
from reports.audit.forgery import suspecting_forgery

DEFAULT_DB = "hydroledger.db"
AsRecorded = int | datetime | str | None
FilePath = str | PathLike[str]


class Connection:
    def __init__(self, db: FilePath = DEFAULT_DB, project: str | None = None) -> None:
        self._location = fspath(db)
        self._store = Store(self._location)
        self._project = project

    @contextmanager
    def _reading(self, as_recorded: AsRecorded = None) -> Iterator[Reader]:
        with self._store.read(self._project, as_recorded) as ledger, suspecting_forgery(ledger):
            yield ledger
