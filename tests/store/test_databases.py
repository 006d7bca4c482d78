import os
import shutil
import socket
import sqlite3
import subprocess
import sys
import tempfile
import traceback
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from alembic.script import ScriptDirectory
from sqlalchemy import make_url

from ledger.core.errors import InputError
from ledger.store import Store, schema, upgrade
from tests.store.ledgers import (
    actual_entries,
    connect,
    failures,
    fill,
    head,
    pretend_later_schema,
    record,
    sql,
)

HERE = "current_schema()::regnamespace"
DESCRIBE = {
    "sqlite": ["SELECT type, name, sql FROM sqlite_master"],
    "postgresql": [
        "SELECT table_name, column_name, ordinal_position, data_type, character_maximum_length, is_nullable,"
        " column_default FROM information_schema.columns WHERE table_schema = current_schema()",
        "SELECT replace(indexdef, current_schema(), '') FROM pg_indexes WHERE schemaname = current_schema()",
        f"SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = {HERE}",
        "SELECT pg_get_triggerdef(t.oid, true) FROM pg_trigger t JOIN pg_class c ON c.oid = tgrelid"
        f" WHERE relnamespace = {HERE}",
        f"SELECT proname, prosrc FROM pg_proc WHERE pronamespace = {HERE}",
    ],
}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if not path.name.endswith("-shm")}


def refused(store, message):
    for attempt in (head, record, Store.rebuild):
        with pytest.raises(InputError, match=message):
            attempt(store)


def test_migrations_give_exactly_the_declared_schema(filled, db, kind, new_database):
    with connect(migrated := new_database(kind)) as connection:
        upgrade.migrate(connection)
    for query in [*DESCRIBE[kind], "SELECT * FROM hydroledger_revision"]:
        assert set(sql(migrated, query)) == set(sql(db, query)) != set()
    scripts = ScriptDirectory(str(upgrade.migrations_folder())).walk_revisions()
    assert tuple(script.revision for script in scripts)[::-1] == schema.REVISIONS


def test_writing_upgrades_an_older_ledger_and_reading_does_not(filled, db, tmp_path, monkeypatch):
    before, entries = head(filled), actual_entries(filled)
    pretend_later_schema(monkeypatch, tmp_path / "100% new", "CREATE TABLE added (x integer)")
    with pytest.raises(ZeroDivisionError), filled.write():
        raise ZeroDivisionError
    assert (head(filled), failures(filled), actual_entries(filled)) == (before, [], entries)
    assert sql(db, "SELECT * FROM hydroledger_revision") == [(schema.REVISIONS[-2],)]
    filled.rebuild()
    assert sql(db, "SELECT * FROM added") == []
    assert head(filled) == before


def test_creating_and_opening_load_nothing_heavy(tmp_path):
    script = (
        "import sys; from ledger.store import Store\n"
        "with Store('new.db').write('p', create=True) as ledger: ledger.record('base', {}, {}, '1', [])\n"
        "with Store('new.db').read() as ledger: ledger.books()\n"
        "print(list({'alembic', 'cryptography', 'sqlalchemy.dialects.postgresql'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).strip() == "[]"


def test_a_newer_ledger_is_refused_untouched(filled, db, tmp_path):
    sql(db, "UPDATE hydroledger_revision SET version_num = '9999'")
    before = contents(tmp_path), sql(db, "SELECT * FROM events")
    refused(filled, "newer release.*Upgrade hydroledger")
    assert (contents(tmp_path), sql(db, "SELECT * FROM events")) == before


def test_another_programs_database_is_refused_untouched(store, db, tmp_path):
    sql(db, "CREATE TABLE events (name text)")
    before = contents(tmp_path)
    refused(store, "not a hydroledger ledger")
    assert contents(tmp_path) == before


def test_another_programs_write_ahead_log_is_not_merged(tmp_path):
    (live := tmp_path / "live").mkdir()
    with closing(sqlite3.connect(live / "other.db")) as other:
        other.executescript("PRAGMA journal_mode = WAL; CREATE TABLE notes (text)")
        crashed = shutil.copytree(live, tmp_path / "crashed")
    for folder in (live, crashed):
        before = contents(folder)
        refused(Store(folder / "other.db"), "not a hydroledger ledger")
        assert contents(folder) == before


@pytest.mark.parametrize("data", [b"\n", b"[project]\n", b"date,amount\n" * 500], ids=len)
def test_a_file_that_is_no_database_is_refused_untouched(tmp_path, data):
    (tmp_path / "file").write_bytes(data)
    refused(Store(tmp_path / "file"), "not a hydroledger ledger")
    refused(Store(tmp_path), "not a hydroledger ledger")
    assert contents(tmp_path) == {"file": data}


def test_a_truncated_file_is_called_damaged(tmp_path):
    fill(store := Store(tmp_path / "cut.db"))
    os.truncate(tmp_path / "cut.db", 9000)
    refused(store, "damaged")


def test_only_a_command_that_creates_makes_a_ledger(store, tmp_path):
    for attempt in (head, Store.projects, Store.rebuild):
        with pytest.raises(InputError, match="no ledger here yet"):
            attempt(store)
    assert contents(tmp_path) == {}


def test_paths_and_sqlite_urls(tmp_path):
    path = tmp_path / "水电 #1 100%25.db"
    record(Store(str(path)))
    assert list(contents(tmp_path)) == [path.name]
    assert head(Store(f"sqlite:///{shutil.copy(path, tmp_path / 'copy.db')}")) == head(Store(path))
    with pytest.raises(InputError, match="folder exists"):
        record(Store(tmp_path / "absent" / "x.db"))


@pytest.mark.parametrize("address", ["host=h dbname=d user=u", "dbname=d", "me:pw@host", "localhost:5432"])
def test_an_address_that_is_no_url_makes_no_file(address, tmp_path):
    with pytest.raises(InputError, match="postgresql://user@host/database"):
        record(Store(address))
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("name", ["rate=12.db", "me@work.db", r"C:\Users\me@work\plant.db"])
def test_an_odd_name_is_still_a_file(name):
    assert Store(name).name == name


@contextmanager
def without_privilege():
    """Root may write to anything."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    if is_root:
        os.seteuid(65534)
    try:
        yield
    finally:
        if is_root:
            os.seteuid(0)


def test_reading_works_on_a_read_only_file_in_a_read_only_folder():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        fill(store := Store(folder / "ledger.db"))
        before, entries = contents(folder), actual_entries(store)
        assert failures(store) == []
        (folder / "ledger.db").chmod(0o444)
        folder.chmod(0o555)
        with without_privilege():
            assert actual_entries(store) == entries
            assert failures(store) == []
            with pytest.raises(InputError, match="a copy that you may write to"):
                record(store, tariff=2)
        assert contents(folder) == before


@pytest.mark.parametrize("kind", ["postgresql"])
def test_a_reader_keeps_its_snapshot_and_one_project_does_not_block_another(filled):
    with filled.read() as ledger, filled.write("other", create=True):
        record(filled, tariff=2)
        assert ledger.version("base").version == 1


def message_of(url):
    with pytest.raises(InputError) as caught:
        Store(url).projects()
    return "".join(traceback.format_exception(caught.value))


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:s3cret@{}/db",
        "postgres://me@{}/db?password=s3cret&sslpassword=s3cret",
        "postgresql://me:pa@s3cret@{}/db",
        "postgresql://me:s3cret/db",
        "postgresql://me@{}/db?password=pa&s3cret=1",
        "postgresql://{}/db?password=pa@s3cret",
        "postgresql:/me:s3cret@{}/db",
        "mysql://me:s3cret@{}/db",
        "host={} password=s3cret",
        "me:s3cret@{}/db",
        "//me:s3cret@{}/db",
        "Server={};Pwd=s3cret",
    ],
)
def test_no_message_holds_a_password(url):
    with socket.socket() as ours:  # bound but not listening, so it refuses every connection
        ours.bind(("127.0.0.1", 0))
        assert "s3cret" not in message_of(url.format("{}:{}".format(*ours.getsockname())))


@pytest.mark.parametrize("kind", ["postgresql"])
def test_a_wrong_password_is_reported_without_it(db):
    message = message_of(make_url(db).set(password="s3cret").render_as_string(hide_password=False))
    assert "authentication failed" in message
    assert "s3cret" not in message


def test_a_missing_driver_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    assert "hydroledger[postgres]" in message_of("postgresql://me@127.0.0.1/db")
