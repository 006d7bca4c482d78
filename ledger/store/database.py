"""Connections and transactions: all that differs between SQLite and PostgreSQL."""

import re
import sqlite3
import zlib
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any
from urllib.parse import quote

from sqlalchemy import URL, Connection, Engine, NullPool, Select, Table, create_engine, func, select
from sqlalchemy.exc import ArgumentError, DBAPIError, OperationalError

from ledger.core.errors import InputError
from ledger.store.location import URL_CURE, url_of
from ledger.store.waiting import execute_when_free, say_waiting

NOT_A_LEDGER = ("this is not a hydroledger ledger, and was left alone", "Name another with --db")
NO_LEDGER = (
    "there is no ledger here yet",
    "Record a plan with `hydroledger run`, or name a ledger with --db",
)
REBUILD = "Restore the projections with `hydroledger rebuild`"
# By SQLite's error name or PostgreSQL's SQLSTATE.
_CURES = {
    "SQLITE_FULL": "Nothing was recorded. Free some disk space and try again",
    "SQLITE_IOERR": "Nothing was recorded. Check the disk and its free space",
    "SQLITE_BUSY": "Another program is using the ledger. Try again when it has finished",
    "SQLITE_READONLY": "Work on a copy that you may write to, with its -journal file if it has one",
    "SQLITE_CANTOPEN": "Check that the folder exists and that you may use it",
    "SQLITE_CORRUPT": "The file is damaged. Restore it from a backup",
    "53100": "Nothing was recorded. Free some disk space on the server and try again",
}
_MOST_PARAMETERS = 999  # the least that any build of SQLite allows in a statement


class Database:
    """A file or a server. `name` is safe to print."""

    def __init__(self, location: str | Path) -> None:
        self._secrets: list[str] = []
        self._url = url_of(location)
        self.path = Path(self._url.database or "") if self._url.drivername == "sqlite" else None
        self.name = str(self.path) if self.path else self._name_without_secrets()

    def _name_without_secrets(self) -> str:
        url = self._url
        hidden = [
            values for key, values in url.normalized_query.items() if re.search("(?i)pass|pwd|secret", key)
        ]
        self._secrets = sorted(filter(None, [url.password, *chain(*hidden)]), key=len, reverse=True)
        return URL.create(
            "postgresql", url.username, None, url.host, url.port, url.database
        ).render_as_string()

    @contextmanager
    def transaction(self, *, write: bool, create: bool = False) -> Iterator[Connection]:
        """A reader sees one snapshot. A writer commits at the end, or leaves nothing."""
        if self.path:
            self._check_path(self.path, create)
        try:
            with (self._writing if write else self._reading).connect() as connection:
                for statement in self._opening(write):
                    self._execute(connection, statement)
                yield connection
                if write:
                    if self.path:
                        self._execute(connection, "COMMIT")  # it must wait for every reader
                    connection.commit()
        except DBAPIError as error:
            # The driver's own error may quote the address, so it is not chained.
            raise self._explained(error) from None

    def _execute(self, connection: Connection, statement: str) -> None:
        driver = connection.connection.driver_connection
        if isinstance(driver, sqlite3.Connection):
            execute_when_free(driver, statement, self.name)
        else:
            connection.exec_driver_sql(statement)

    def _check_path(self, path: Path, create: bool) -> None:
        try:
            if path.exists() and (not path.is_file() or 0 < path.stat().st_size < 512):
                # SQLite would take a file of one byte for an empty database, and overwrite it.
                raise InputError(self.name, *NOT_A_LEDGER)
            if not create and not path.exists():
                raise InputError(self.name, *NO_LEDGER)
        except OSError as error:
            raise InputError(self.name, str(error.strerror), _CURES["SQLITE_CANTOPEN"]) from None

    def _opening(self, write: bool) -> tuple[str, ...]:
        if self.path:
            # 64 MB of cache keeps a large import's index of keys off the disk.
            cache = "PRAGMA cache_size = -64000"
            if write:
                return ("BEGIN IMMEDIATE", cache)
            # A reader takes its lock with its first query, so that is made here, where it can wait.
            return ("PRAGMA query_only = ON", "BEGIN", "SELECT count(*) FROM sqlite_master", cache)
        # A writer must see what was committed while it waited for its lock.
        level = "READ COMMITTED" if write else "REPEATABLE READ READ ONLY"
        # Rows written in this transaction have no statistics, and without them the planner shuns our indexes.
        return (
            f"SET TRANSACTION ISOLATION LEVEL {level}",
            "SET LOCAL enable_seqscan = off",
            "SET LOCAL jit = off",
        )

    @property
    def has_write_ahead_log(self) -> bool:
        """Ledgers keep none. Closing a writable connection would merge another program's log."""
        return self.path is not None and Path(f"{self.path}-wal").exists()

    def is_same_file(self, other: "Database") -> bool:
        return bool(self.path and other.path and other.path.exists() and self.path.samefile(other.path))

    @cached_property
    def _writing(self) -> Engine:
        return self._engine(write=True)

    @cached_property
    def _reading(self) -> Engine:
        return self._engine(write=False)

    def _engine(self, write: bool) -> Engine:
        if self.path:
            return create_engine("sqlite://", creator=lambda: self._open_file(write), poolclass=NullPool)
        waiting = {} if "connect_timeout" in self._url.query else {"connect_timeout": 15}
        try:
            return create_engine(self._url, poolclass=NullPool, client_encoding="utf8", connect_args=waiting)
        except ImportError:
            cure = 'Install it with: pip install "hydroledger[postgres]"'
            raise InputError(self.name, "PostgreSQL needs the psycopg driver", cure) from None
        except ArgumentError:
            raise InputError("--db", "the database URL cannot be read", URL_CURE) from None

    def _open_file(self, write: bool) -> sqlite3.Connection:
        # Only `rw` can undo what a killed writer left; SQLite itself falls back to `ro` on a protected file.
        mode = "rwc" if write else "ro" if self.has_write_ahead_log else "rw"
        # An empty authority keeps a Windows share's //server in the path, where SQLite wants it.
        path = Path(self.name).absolute().as_posix()
        uri = (
            f"file://{'' if path.startswith('/') else '/'}{quote(path, errors='surrogateescape')}?mode={mode}"
        )
        return sqlite3.connect(uri, uri=True, timeout=0, isolation_level=None)

    def _explained(self, error: DBAPIError) -> InputError:
        code = str(getattr(error.orig, "sqlite_errorname", None) or getattr(error.orig, "sqlstate", None))
        what = str(error.orig).strip().partition("\n")[0]
        for secret in self._secrets:
            what = what.replace(secret, "***")
        if "invalid connection option" in what:
            # After an unescaped & the rest of a password is taken for an option.
            what = "the URL has an unknown option; write & in a password as %26"
        if code == "SQLITE_NOTADB":
            return InputError(self.name, *NOT_A_LEDGER)
        if code == "42P01" or what.startswith("no such table"):
            return InputError(self.name, f"a table is missing ({what})", REBUILD)
        cure = _CURES.get("_".join(code.split("_")[:2]), "Check --db, and that you may use this database")
        return InputError(self.name, what, cure)


def lock(connection: Connection, name: str) -> None:
    """Take sole use of a name until the transaction ends. An SQLite writer already holds the whole file."""
    if connection.dialect.name == "postgresql":
        key = zlib.crc32(f"hydroledger {name}".encode())
        if not connection.scalar(select(func.pg_try_advisory_xact_lock(key))):
            say_waiting(name)
            connection.execute(select(func.pg_advisory_xact_lock(key)))


def tolerate_bad_text(connection: Connection) -> bool:
    """Read on past bytes that are not UTF-8, which only SQLite can hold. It is slower. False if no help."""
    driver = connection.connection.driver_connection
    if not isinstance(driver, sqlite3.Connection) or driver.text_factory is not str:
        return False
    driver.text_factory = lambda data: data.decode(errors="surrogateescape")
    return True


def file_damage(connection: Connection) -> str | None:
    """An SQLite file can be edited so that an index answers differently from its table."""
    if connection.dialect.name != "sqlite":
        return None
    found = str(connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar())
    return None if found == "ok" else " ".join(found.split())


def plain_rows(connection: Connection, query: Select[Any]) -> Generator[list[tuple[Any, ...]], None, None]:
    """Batches of tuples. SQLite's cursor gives them itself, in half the time that SQLAlchemy's rows take."""
    if connection.dialect.name != "sqlite":
        with connection.execute(query.execution_options(yield_per=2000)) as result:
            yield from (list(map(tuple, rows)) for rows in result.partitions())
        return
    with connection.execute(query) as result:
        try:
            while batch := result.cursor.fetchmany(2000):
                yield list(batch)
        except sqlite3.Error as error:
            raise OperationalError(None, None, error) from None


def table_names(connection: Connection) -> set[str]:
    if connection.dialect.name == "sqlite":
        query = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view')"
    else:
        query = "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()"
    return set(connection.exec_driver_sql(query).scalars())


def insert(connection: Connection, table: Table, rows: Sequence[Sequence[Any]]) -> None:
    """Rows in the table's order of columns, many to a statement, and past SQLAlchemy's work for each row."""
    # A failure undoes the whole command, so SQLite need keep no journal to undo one statement.
    verb, marker = ("INSERT OR FAIL", "?") if connection.dialect.name == "sqlite" else ("INSERT", "%s")
    values = f"({','.join([marker] * len(table.columns))})"
    size = _MOST_PARAMETERS // len(table.columns)
    whole = len(rows) - len(rows) % size
    start = f"{verb} INTO {table.name} VALUES "
    if whole:
        groups = [tuple(chain.from_iterable(rows[at : at + size])) for at in range(0, whole, size)]
        connection.exec_driver_sql(start + ",".join([values] * size), groups)
    if rows[whole:]:
        connection.exec_driver_sql(start + values, [tuple(row) for row in rows[whole:]])
