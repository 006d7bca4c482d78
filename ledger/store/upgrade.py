"""Recognise a ledger, create one, read an older one, or bring it up to date."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import Connection

from ledger.core.errors import InputError
from ledger.store import schema
from ledger.store.chain import BadEvent, read_events
from ledger.store.database import NO_LEDGER, NOT_A_LEDGER, Database, insert, lock, table_names
from ledger.store.payloads import UnknownEvent
from ledger.store.projections import store_rows
from ledger.store.replay import replay


def revision_of(connection: Connection, name: str) -> str | None:
    """None for an empty database. Refuses whatever this release must not touch."""
    tables = table_names(connection)
    if not tables:
        return None
    if schema.revision.name not in tables:
        raise InputError(name, *NOT_A_LEDGER)
    found = connection.exec_driver_sql(f"SELECT version_num FROM {schema.revision.name}").scalar()
    if found not in schema.REVISIONS:
        what = f"a newer release wrote this ledger (schema {found}), so it was left alone"
        raise InputError(name, what, "Upgrade hydroledger")
    return str(found)


def is_current(connection: Connection, name: str) -> bool:
    """False for a ledger in an older schema."""
    found = revision_of(connection, name)
    if found is None:
        raise InputError(name, *NO_LEDGER)
    return found == schema.REVISIONS[-1]


@contextmanager
def current_copy(older: Connection, project: str) -> Iterator[Connection]:
    """A project of an older schema, projected afresh into a temporary ledger, since reading changes nothing.

    The table `events` is the same in every schema, and all else follows from it.
    """
    with TemporaryDirectory(prefix="hydroledger-") as folder:
        copy = Database(Path(folder, "ledger.db"))
        with copy.transaction(write=True, create=True) as connection:
            make_current(connection, copy.name, create=True)
            for event in read_events(older, project):
                insert(connection, schema.events, [event])
            # Whoever reads a bad event is told of it, as in any other ledger.
            with suppress(BadEvent, UnknownEvent):
                for _, rows in replay(read_events(older, project)):
                    store_rows(connection, rows)
        with copy.transaction(write=False) as connection:
            yield connection


def make_current(connection: Connection, name: str, create: bool) -> None:
    if revision_of(connection, name) == schema.REVISIONS[-1]:
        return
    lock(connection, "schema")
    if revision_of(connection, name) is not None:
        migrate(connection)
    elif create:
        schema.metadata.create_all(connection, checkfirst=False)
        for guard in schema.GUARDS[connection.dialect.name]:
            connection.exec_driver_sql(guard)
        insert(connection, schema.revision, [schema.REVISIONS[-1:]])
    else:
        raise InputError(name, *NO_LEDGER)


def migrations_folder() -> Path:
    """Inside this package in a wheel; at the top of a checkout."""
    here = Path(__file__).parent
    return here / "migrations" if (here / "migrations").is_dir() else here.parents[1] / "migrations"


def migrate(connection: Connection) -> None:
    """Run the migrations inside the caller's transaction."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(migrations_folder()).replace("%", "%%"))
    command.upgrade(config, "head")
