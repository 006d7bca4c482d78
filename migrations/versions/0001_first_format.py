"""The event log, its guards and its projections.

A migration spells out its own schema, because the declared one moves on.
"""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

# Each table's columns in order, and how many of the first are its primary key.
TABLES = {
    "events": ("project position type version actor time summary previous hash payload", 2),
    "books": ("project position name version entries closed_through engine notes assumptions terms", 2),
    "entries": ("project position number date layer rule memo kind key source reverses", 3),
    "postings": ("project position number line account amount flow source_account", 4),
    "balances": ("project position line month wind_up account flow amount", 3),
}
INTEGERS = ("position", "version", "entries", "number", "reverses", "line", "wind_up")
TYPES = dict.fromkeys(INTEGERS, sa.Integer) | {"amount": sa.BigInteger}


def upgrade() -> None:
    for table, (columns, key_length) in TABLES.items():
        names = columns.split()
        op.create_table(
            table,
            *(sa.Column(name, TYPES.get(name, sa.Text), nullable=False) for name in names),
            sa.PrimaryKeyConstraint(*names[:key_length]),
            sqlite_with_rowid=table in ("events", "books"),
        )
    op.create_index("entries_by_key", "entries", ["key"], sqlite_where=sa.text("key <> ''"))
    op.create_index(
        "entries_by_reversed", "entries", ["project", "reverses"], sqlite_where=sa.text("reverses <> 0")
    )
    if op.get_bind().dialect.name == "sqlite":
        guard_sqlite()
    else:
        guard_postgresql()


def guard_sqlite() -> None:
    taken = "rowid = NEW.rowid OR (project = NEW.project AND position = NEW.position)"
    for name, when in {
        "update": "UPDATE ON events",
        "delete": "DELETE ON events",
        "replace": f"INSERT ON events WHEN EXISTS (SELECT 1 FROM events WHERE {taken})",
    }.items():
        refuse = "SELECT RAISE(ABORT, 'events are append-only')"
        op.execute(f"CREATE TRIGGER events_no_{name} BEFORE {when} BEGIN {refuse}; END")


def guard_postgresql() -> None:
    body = "BEGIN RAISE EXCEPTION 'events are append-only'; END"
    op.execute(f"CREATE FUNCTION events_refuse() RETURNS trigger LANGUAGE plpgsql AS $$ {body} $$")
    when = "BEFORE UPDATE OR DELETE OR TRUNCATE ON events FOR EACH STATEMENT"
    op.execute(f"CREATE TRIGGER events_no_change {when} EXECUTE FUNCTION events_refuse()")
