"""Recognise a ledger, create one, or bring an older one up to date."""

from pathlib import Path

from sqlalchemy import Connection

from ledger.core.errors import InputError
from ledger.store import schema
from ledger.store.database import NO_LEDGER, NOT_A_LEDGER, insert, lock, table_names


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


def require_current(connection: Connection, name: str) -> None:
    found = revision_of(connection, name)
    if found is None:
        raise InputError(name, *NO_LEDGER)
    if found != schema.REVISIONS[-1]:
        what = "an older release wrote this ledger, and reading never changes one"
        raise InputError(name, what, "Upgrade it, or a copy, with `hydroledger rebuild`")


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
