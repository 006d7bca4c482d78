"""The tables. A change here needs a migration, and a test holds the two together."""

from sqlalchemy import (
    BigInteger,
    Column,
    Index,
    Integer,
    MetaData,
    PrimaryKeyConstraint,
    String,
    Table,
    Text,
    text,
)

REVISIONS = ("0001",)  # oldest first

metadata = MetaData()


def _texts(*names: str) -> list[Column[str]]:
    return [Column(name, Text, nullable=False) for name in names]


def _integers(*names: str) -> list[Column[int]]:
    return [Column(name, Integer, nullable=False) for name in names]


# Declared as alembic declares it, so that a new ledger is stamped without importing alembic.
revision = Table(
    "hydroledger_revision",
    metadata,
    Column("version_num", String(32), nullable=False),
    PrimaryKeyConstraint("version_num", name="hydroledger_revision_pkc"),
)

events = Table(
    "events",
    metadata,
    *_texts("project"),
    *_integers("position"),
    *_texts("type"),
    *_integers("version"),
    # The payload is last, so that SQLite lists the log without paging through it.
    *_texts("actor", "time", "summary", "previous", "hash", "payload"),
    PrimaryKeyConstraint("project", "position"),
)

# One row an event: the state in which it left its book.
books = Table(
    "books",
    metadata,
    *_texts("project"),
    *_integers("position"),
    *_texts("name"),
    *_integers("version", "entries"),
    *_texts("closed_through", "engine", "notes", "assumptions", "terms"),
    PrimaryKeyConstraint("project", "position"),
)

entries = Table(
    "entries",
    metadata,
    *_texts("project"),
    *_integers("position", "number"),
    *_texts("date", "layer", "rule", "memo", "kind", "key", "source"),
    *_integers("reverses"),
    PrimaryKeyConstraint("project", "position", "number"),
    Index("entries_by_key", "key", sqlite_where=text("key <> ''")),
    Index("entries_by_reversed", "project", "reverses", sqlite_where=text("reverses <> 0")),
    sqlite_with_rowid=False,
)

postings = Table(
    "postings",
    metadata,
    *_texts("project"),
    *_integers("position", "number", "line"),
    *_texts("account"),
    Column("amount", BigInteger, nullable=False),
    *_texts("flow", "source_account"),
    PrimaryKeyConstraint("project", "position", "number", "line"),
    sqlite_with_rowid=False,
)

# What each plan, import or entry moved in each month. Rows are only added, so any past state is a sum.
balances = Table(
    "balances",
    metadata,
    *_texts("project"),
    *_integers("position", "line"),
    *_texts("month"),
    *_integers("wind_up"),
    *_texts("account", "flow"),
    Column("amount", BigInteger, nullable=False),
    PrimaryKeyConstraint("project", "position", "line"),
    sqlite_with_rowid=False,
)

PROJECTIONS = (books, entries, postings, balances)

_REFUSE = "BEGIN SELECT RAISE(ABORT, 'events are append-only'); END"
GUARDS = {
    "sqlite": (
        f"CREATE TRIGGER events_no_update BEFORE UPDATE ON events {_REFUSE}",
        f"CREATE TRIGGER events_no_delete BEFORE DELETE ON events {_REFUSE}",
        # INSERT OR REPLACE removes the old row without firing a delete trigger.
        "CREATE TRIGGER events_no_replace BEFORE INSERT ON events WHEN EXISTS (SELECT 1 FROM events WHERE "
        f"rowid = NEW.rowid OR (project = NEW.project AND position = NEW.position)) {_REFUSE}",
    ),
    "postgresql": (
        "CREATE FUNCTION events_refuse() RETURNS trigger LANGUAGE plpgsql AS "
        "$$ BEGIN RAISE EXCEPTION 'events are append-only'; END $$",
        "CREATE TRIGGER events_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON events "
        "FOR EACH STATEMENT EXECUTE FUNCTION events_refuse()",
    ),
}
