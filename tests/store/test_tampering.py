import re
import subprocess
import sys
from pathlib import Path

import pytest
from sqlalchemy import Integer
from sqlalchemy.exc import DBAPIError

from ledger.core.errors import InputError
from ledger.store import Reader, Store, verify, writer
from ledger.store.schema import PROJECTIONS, events
from tests.store.ledgers import (
    FILE,
    MARCH,
    actual_entries,
    connect,
    drop_guards,
    failures,
    fill,
    head,
    record,
    rewrite,
    sale,
    sql,
)


def first_failure(connection, *statements):
    """What `verify` says of a change, which is then undone."""
    with connection.begin_nested() as change:
        for statement in statements:
            assert connection.exec_driver_sql(statement).rowcount
        failed = [check for check in verify(Reader(connection, "plant")) if not check.ok]
        change.rollback()
    return (failed[0].name, failed[0].position) if failed else None


def altered(column):
    return f"{column.name} = {column.name} " + ("+ 100" if isinstance(column.type, Integer) else "|| ' '")


def test_the_database_refuses_to_change_an_event(filled, db, kind):
    copy = ", ".join(events.c.keys()).replace("position", "{}") + " FROM events WHERE position = 1"
    own = {
        "sqlite": [
            f"INSERT OR REPLACE INTO events SELECT {copy.format(1)}",
            f"REPLACE INTO events (rowid, {', '.join(events.c.keys())}) SELECT rowid, {copy.format(99)}",
        ],
        "postgresql": [
            "TRUNCATE events",
            f"INSERT INTO events SELECT {copy.format(1)} "
            "ON CONFLICT (project, position) DO UPDATE SET actor = 'x'",
        ],
    }
    for statement in ["UPDATE events SET actor = 'x'", "DELETE FROM events", *own[kind]]:
        with pytest.raises(DBAPIError, match="append-only"):
            sql(db, statement)


def test_a_change_to_any_column_of_any_table_is_caught(filled, db):
    drop_guards(db)
    with connect(db) as connection:
        assert first_failure(connection) is None
        for table in (events, *PROJECTIONS):
            for column in table.columns:
                found = first_failure(
                    connection, f"UPDATE {table.name} SET {altered(column)} WHERE position = 3"
                )
                assert found == ("chain" if table is events else "projections", 3), column


def test_deleted_inserted_and_reordered_events_are_caught(filled, db):
    drop_guards(db)
    move = "UPDATE events SET position = {1} WHERE position = {0}".format
    repeat = (
        "INSERT INTO events SELECT project, {}, type, version, actor, time, summary, previous, hash, payload"
    )
    repeat += " FROM events WHERE position = 5"
    with connect(db) as connection:
        assert first_failure(connection, "DELETE FROM events WHERE position = 1") == ("chain", 1)
        assert first_failure(connection, "DELETE FROM events WHERE position = 7", move(8, 7)) == ("chain", 7)
        assert first_failure(connection, move(8, 9), repeat.format(8)) == ("chain", 8)
        assert first_failure(connection, repeat.format(0)) == ("chain", 1)
        assert first_failure(connection, move(4, 0), move(5, 4), move(0, 5)) == ("chain", 4)
        assert first_failure(connection, "DELETE FROM events WHERE position = 8") == ("projections", 8)


def test_added_and_removed_projection_rows_are_caught(filled, db):
    with connect(db) as connection:
        for table in PROJECTIONS:
            assert first_failure(connection, f"DELETE FROM {table.name} WHERE position = 4") == (
                "projections",
                4,
            )
            for position in (0, 99):
                columns = ", ".join(table.c.keys()).replace("position", str(position))
                extra = f"INSERT INTO {table.name} SELECT {columns} FROM {table.name} WHERE position = 4"
                assert first_failure(connection, extra) == ("projections", position)


def test_bytes_that_are_not_text_are_caught(new_database):
    fill(Store(db := new_database("sqlite")))
    drop_guards(db)
    with connect(db) as connection:
        for table, column, check in (("events", "actor", "chain"), ("entries", "memo", "projections")):
            for value in ("CAST(x'ff' AS TEXT)", f"CAST({column} AS BLOB)"):
                change = f"UPDATE {table} SET {column} = {value} WHERE position = 3"
                assert first_failure(connection, change) == (check, 3)


@pytest.mark.parametrize(
    ("position", "payload", "message"),
    [
        (5, lambda text: text.replace("-40", "-41"), "does not balance"),
        (5, lambda text: text.replace("2030-03-15", "20300315"), "its payload is not"),
        (2, lambda text: text.replace("baseline", "base"), "base@1 is not the next version"),
        (2, lambda text: text.replace("baseline", "actual"), "actual@1 is not the next version"),
        (5, "[]", "its payload is not that of entry.posted"),
        (6, lambda text: text.replace('"reverses":2', '"reverses":7'), "no entry that it could reverse"),
    ],
)
@pytest.mark.parametrize("kind", ["sqlite"])
def test_right_hashes_do_not_excuse_a_bad_entry(filled, db, position, payload, message):
    rewrite(db, position, payload=payload)
    failure = failures(filled)[0]
    assert (failure.name, failure.position) == ("entries", position)
    assert message in failure.detail
    with pytest.raises(InputError, match=message):
        filled.rebuild()


@pytest.mark.parametrize("kind", ["sqlite"])
def test_an_index_that_differs_from_its_table_is_caught(filled, db):
    define = (
        "UPDATE sqlite_master SET sql = replace(sql, '{}', '{}') WHERE name = 'entries_by_reversed'".format
    )
    sql(db, "PRAGMA writable_schema = ON", define("<> 0", "<> 0 AND 0"))
    sql(db, "REINDEX entries_by_reversed")
    sql(db, "PRAGMA writable_schema = ON", define(" AND 0", ""))
    assert "entries_by_reversed" in failures(filled)[0].detail


def test_an_interrupted_import_is_caught(filled, db):
    rewrite(db, 4, type="entries.part")
    assert failures(filled)[0].detail == "event 5: it interrupts an import"


def test_a_second_reversal_is_caught(filled, db):
    rewrite(
        db, 7, type="entry.reversed", payload=sql(db, "SELECT payload FROM events WHERE position = 6")[0][0]
    )
    assert failures(filled)[0].detail.startswith("event 7: entry 2: the book has no entry")


def test_a_log_that_ends_inside_an_import_is_caught(filled, db, monkeypatch):
    monkeypatch.setattr(writer, "PART_ENTRIES", 1)
    with filled.write() as ledger:
        ledger.import_entries(FILE, [sale(day=MARCH)] * 2)
    drop_guards(db)
    sql(db, *(f"DELETE FROM {table.name} WHERE position = 10" for table in (events, *PROJECTIONS)))
    assert "middle of an import" in failures(filled)[0].detail


@pytest.mark.parametrize("damage", ["DELETE FROM", "DROP TABLE"])
def test_rebuild_restores_the_projections_from_the_events_alone(filled, db, damage):
    record(filled, "other")
    before = [set(sql(db, f"SELECT * FROM {table.name}")) for table in PROJECTIONS]
    sql(db, *(f"{damage} {table.name}" for table in PROJECTIONS))
    assert [check.name for check in failures(filled, "plant")] == ["projections"]
    with pytest.raises(InputError, match="hydroledger rebuild"), filled.read("plant") as ledger:
        assert len(list(ledger.recorded_plans())) == 2
        ledger.balances("base")
    assert filled.rebuild("plant" if damage == "DROP TABLE" else None) == {"other": 1, "plant": 8}
    assert [set(sql(db, f"SELECT * FROM {table.name}")) for table in PROJECTIONS] == before


def test_a_journal_without_its_postings_asks_for_a_rebuild(filled, db):
    sql(db, "DELETE FROM postings")
    with pytest.raises(InputError, match="hydroledger rebuild"):
        actual_entries(filled)


def test_the_documented_script_checks_the_chain_without_the_product(new_database):
    page = (Path(__file__).parents[2] / "docs" / "ledger-format.md").read_text(encoding="utf-8")
    script = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    fill(store := Store(db := new_database("sqlite")))
    command = [sys.executable, "-I", "-S", "-c", script, db, "plant"]
    assert subprocess.check_output(command, text=True).split() == ["8", head(store).hash]
    drop_guards(db)
    sql(db, "UPDATE events SET time = '2001' WHERE position = 6")
    assert "event 6" in subprocess.run(command, capture_output=True, text=True).stderr
