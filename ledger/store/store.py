"""A database of projects, and the transactions on it."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from sqlalchemy import Connection, delete, select

from ledger.core.errors import InputError
from ledger.store import chain, schema, upgrade
from ledger.store.audit import require_sound
from ledger.store.database import NO_LEDGER, Database, insert, lock, table_names
from ledger.store.projections import store_rows
from ledger.store.reader import AsRecorded, Reader
from ledger.store.replay import MALFORMED, replay
from ledger.store.writer import Writer


class Store:
    """Nothing is opened until a transaction begins, and nothing stays open after it."""

    def __init__(self, location: str | Path) -> None:
        self._database = Database(location)
        self.name = self._database.name

    def projects(self) -> list[str]:
        with self._database.transaction(write=False) as connection:
            upgrade.is_current(connection, self.name)
            return _projects(connection)

    @contextmanager
    def read(self, project: str | None = None, as_recorded: AsRecorded = None) -> Iterator[Reader]:
        """One snapshot of a project, which need not be named if it is the only one."""
        with self._reading(project) as ledger:
            try:
                yield ledger.as_recorded(as_recorded)
            except MALFORMED:
                # Edited rows can break a report in any way. If the ledger is sound, the fault is ours.
                require_sound(ledger)
                raise

    @contextmanager
    def write(self, project: str | None = None, *, create: bool = False) -> Iterator[Writer]:
        """One command's transaction. With `create`, the named project and the ledger itself may be new."""
        with self._writing(create) as connection:
            if not (create and project):
                project = self._choose(connection, project)
            lock(connection, f"project {project}")
            before = Reader(connection, project, chain.head_of(connection, project).position)
            try:
                yield Writer(connection, project)
            except MALFORMED:
                require_sound(before)
                raise

    def rebuild(self, project: str | None = None) -> dict[str, int]:
        """Make one project's projections, or all, again from the events. Gives each one's count of events."""
        with self._writing(create=False) as connection:
            lock(connection, "schema")
            chosen = [self._choose(connection, project)] if project else _projects(connection)
            dropped = [table for table in schema.PROJECTIONS if table.name not in table_names(connection)]
            schema.metadata.create_all(connection, dropped, checkfirst=False)
            # A dropped table took every project's rows with it.
            return {
                name: _rebuild(connection, name) for name in (_projects(connection) if dropped else chosen)
            }

    def copy_to(self, target: "Store", project: str | None = None) -> int:
        """Give another database the events of a project that it lacks, byte for byte. Gives their count."""
        with self.read(project) as source:
            if self._database.is_same_file(target._database):
                return 0
            with target.write(source.project, create=True) as copy:
                held, offered = copy.head(), source.head()
                shared = min(held.position, offered.position)
                heads = {chain.head_of(side.connection, source.project, shared) for side in (source, copy)}
                if len(heads) > 1:
                    what = f"it holds a different history of {source.project}, so nothing was copied"
                    raise InputError(target.name, what, "Compare the two logs, or copy to another database")
                for event, rows in replay(chain.linked(source.events())):
                    if event.position > held.position:
                        insert(copy.connection, schema.events, [event])
                        store_rows(copy.connection, rows)
                return offered.position - shared

    @contextmanager
    def _reading(self, project: str | None) -> Iterator[Reader]:
        with self._database.transaction(write=False) as connection:
            is_current = upgrade.is_current(connection, self.name)
            project = self._choose(connection, project)
            with nullcontext(connection) if is_current else upgrade.current_copy(connection, project) as read:
                yield Reader(read, project)

    @contextmanager
    def _writing(self, create: bool) -> Iterator[Connection]:
        if self._database.has_write_ahead_log:
            with self._database.transaction(write=False) as connection:
                upgrade.revision_of(connection, self.name)
        with self._database.transaction(write=True, create=create) as connection:
            upgrade.make_current(connection, self.name, create)
            yield connection

    def _choose(self, connection: Connection, project: str | None) -> str:
        held = _projects(connection)
        if not held:
            raise InputError(self.name, *NO_LEDGER)
        if project is None and len(held) == 1:
            return held[0]
        if project is not None and project in held:
            return project
        what = "it holds several projects" if project is None else f"it has no project {project!r}"
        raise InputError(self.name, what, f"Choose with --project: {', '.join(held)}")


def _projects(connection: Connection) -> list[str]:
    return sorted(map(str, connection.scalars(select(schema.events.c.project).distinct())))


def _rebuild(connection: Connection, project: str) -> int:
    lock(connection, f"project {project}")
    for table in schema.PROJECTIONS:
        connection.execute(delete(table).where(table.c.project == project))
    for _, rows in replay(chain.linked(chain.read_events(connection, project))):
        store_rows(connection, rows)
    return chain.head_of(connection, project).position
