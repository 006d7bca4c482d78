"""Small ledgers, and the means to go behind the store's back."""

import shutil
from contextlib import contextmanager
from datetime import date

from sqlalchemy import NullPool, create_engine

from ledger.core.entries import Entry, Flow, Kind, Posting
from ledger.store import Event, Source, schema, upgrade, verify
from ledger.store.chain import GENESIS
from ledger.store.database import insert
from ledger.store.schema import events

FILE = Source("daybook.csv", "ab" * 32, {"Bank": "Assets:Cash"})
JANUARY, FEBRUARY, MARCH = (date(2030, month, 15) for month in (1, 2, 3))


def sale(amount=100, day=JANUARY, **fields):
    lines = Posting("Assets:Cash", amount, Flow.PAID, "Bank"), Posting("Income:Sales:Energy", -amount)
    return Entry(day, lines, **fields)


def reading(watt_hours=5000, day=JANUARY, **fields):
    return Entry(
        day, (Posting("Energy:Saleable", watt_hours), Posting("Energy:Generated", -watt_hours)), **fields
    )


PLAN = [
    sale(700, rule="sales.energy", memo="7 kWh × 1.00"),
    reading(day=FEBRUARY, rule="energy.generate"),
    sale(30, date(2031, 12, 31), rule="sales_tax"),
    sale(9, date(2031, 12, 31), rule="wind-up", kind=Kind.WIND_UP),
]


def record(store, project="plant", tariff=1):
    with store.write(project, create=True) as ledger:
        return ledger.record("base", {"tariff": tariff}, {"price": 2.5}, "1.0", PLAN)


def fill(store):
    """Eight events, one of each type that a small ledger has."""
    record(store)
    with store.write() as ledger:
        ledger.approve("base", {"tariff": 1}, {}, "1.0", PLAN)
        ledger.import_entries(FILE, [sale(100, key="a", source="line 2"), sale(250, FEBRUARY, key="b")])
        ledger.import_readings(FILE, [reading(key="2030-01")])
        ledger.post(sale(40, MARCH, memo="水费 ₹"))
        ledger.reverse(2, "entered twice")
        ledger.close(FEBRUARY)
        ledger.reopen(FEBRUARY, "late invoice")


def failures(store, project=None):
    with store.read(project) as ledger:
        return [check for check in verify(ledger) if not check.ok]


def head(store, project=None):
    with store.read(project) as ledger:
        return ledger.head()


def actual_entries(store):
    with store.read() as ledger:
        return [line.entry for line in ledger.journal("actual")]


@contextmanager
def connect(db):
    url = db.replace("postgresql:", "postgresql+psycopg:") if "://" in db else f"sqlite:///{db}"
    with create_engine(url, poolclass=NullPool).begin() as connection:
        yield connection


def sql(db, *statements):
    with connect(db) as connection:
        for statement in statements:
            result = connection.exec_driver_sql(statement)
        return result.all() if result.returns_rows else None


def pretend_later_schema(monkeypatch, folder, statement):
    """This release gains one more migration, kept in `folder`."""
    shutil.copytree(upgrade.migrations_folder(), folder)
    (folder / "versions" / "next.py").write_text(
        "from alembic import op\n"
        f"revision, down_revision = 'next', {schema.REVISIONS[-1]!r}\n"
        f"def upgrade(): op.execute({statement!r})"
    )
    monkeypatch.setattr(upgrade, "migrations_folder", lambda: folder)
    monkeypatch.setattr(schema, "REVISIONS", (*schema.REVISIONS, "next"))


def drop_guards(db):
    if "://" in db:
        sql(db, "DROP TRIGGER IF EXISTS events_no_change ON events")
    else:
        sql(db, *(f"DROP TRIGGER IF EXISTS events_no_{name}" for name in ("update", "delete", "replace")))


def rewrite(db, position, **changes):
    """What a careful forger does: change an event, then make every hash right again."""
    drop_guards(db)
    with connect(db) as connection:
        chain = [Event(*row) for row in connection.exec_driver_sql("SELECT * FROM events ORDER BY position")]
        connection.exec_driver_sql("DELETE FROM events")
        previous = GENESIS
        for event in chain:
            if event.position == position:
                event = event._replace(
                    **{k: v(getattr(event, k)) if callable(v) else v for k, v in changes.items()}
                )
            event = event._replace(previous=previous)
            previous = event.digest()
            insert(connection, events, [event._replace(hash=previous)])
