"""Killed writers, a full disk and a crowd. Children are forked, so none pays for the imports again."""

import multiprocessing
import os
import random
import signal
import time
from pathlib import Path

import pytest

from ledger.core.errors import InputError
from ledger.store import Store, writer
from ledger.store.database import Database
from tests.store.ledgers import FILE, MARCH, actual_entries, failures, head, record, sale, sql

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")


def start(work, *arguments):
    child = multiprocessing.get_context("fork").Process(target=work, args=arguments)
    child.start()
    return child


def test_a_hundred_killed_writers_leave_whole_commands(store, monkeypatch):
    monkeypatch.setattr(writer, "PART_ENTRIES", 2)
    record(store)

    def command(name, begun):
        with store.write() as ledger:
            begun.release()
            ledger.import_entries(FILE, [sale(memo=name)] * 3)
            ledger.post(sale(memo=name))

    def finishes(name, seconds):
        begun = multiprocessing.get_context("fork").Semaphore(0)
        child = start(command, name, begun)
        assert begun.acquire(timeout=60)
        child.join(seconds)
        child.kill()
        child.join()
        assert child.exitcode in (0, -signal.SIGKILL)
        return child.exitcode == 0

    command("first", multiprocessing.Semaphore(0))
    chance, window, killed, finished = random.Random(6), 0.01, 0, {"first"}
    while killed < 100:
        # The window follows the length of a command on this machine, so that kills reach the commit too.
        name = f"{killed} {len(finished)}"
        if finishes(name, chance.uniform(0, window)):
            finished.add(name)
            window *= 0.8
        else:
            killed += 1
            window *= 1.05
    names = [entry.memo for entry in actual_entries(store)]
    assert {names.count(name) for name in names} == {4}
    assert finished <= set(names)
    assert len(set(names)) < len(finished) + 100
    assert failures(store) == []


@pytest.mark.parametrize("kind", ["sqlite"])
def test_a_reader_recovers_a_file_that_a_killed_writer_left_half_written(filled, db):
    before, size = head(filled), Path(db).stat().st_size

    def die():
        with filled.write() as ledger:
            ledger.connection.exec_driver_sql("PRAGMA cache_size = 10")
            ledger.import_entries(FILE, [sale(day=MARCH)] * 2000)
            os.kill(os.getpid(), signal.SIGKILL)

    start(die).join()
    assert Path(db).stat().st_size > size
    assert head(filled) == before
    assert failures(filled) == []


def test_a_full_disk_records_nothing(filled, db, kind, monkeypatch):
    before = head(filled)
    if kind == "sqlite":
        limit = f"PRAGMA max_page_count = {sql(db, 'PRAGMA page_count')[0][0] + 8}"
        opening = Database._opening
        monkeypatch.setattr(Database, "_opening", lambda self, write: (limit, *opening(self, write)))
    else:
        # A test cannot fill the server's disk, so the server raises that error at the command's last insert.
        sql(
            db,
            "CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE disk_full; END $$",
            "CREATE TRIGGER no_space BEFORE INSERT ON balances EXECUTE FUNCTION no_space()",
        )
    with pytest.raises(InputError, match="Free some disk space"), filled.write() as ledger:
        ledger.import_entries(FILE, [sale(day=MARCH)] * 2000)
    assert head(filled) == before
    assert failures(filled) == []


@pytest.mark.parametrize("kind", ["sqlite"])
def test_a_file_that_cannot_grow_at_commit_records_nothing(filled, db):
    import resource

    def overflow():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
        with pytest.raises(InputError, match="Nothing was recorded"), filled.write() as ledger:
            ledger.import_entries(FILE, [sale(day=MARCH)] * 2000)

    before, child = head(filled), start(overflow)
    child.join()
    assert child.exitcode == 0
    assert head(filled) == before
    assert failures(filled) == []


def test_eight_writers_lose_and_duplicate_nothing(db):
    """They also race to create the ledger, and all offer the same shared entries."""
    together = multiprocessing.get_context("fork").Barrier(8)

    def work(worker):
        store = Store(db)
        together.wait(60)
        for turn in range(3):
            with store.write("plant", create=True) as ledger:
                keys = [f"shared {turn}", f"own {worker} {turn}"]
                live = ledger.live(keys)
                time.sleep(0.002)
                ledger.import_entries(FILE, [sale(key=key) for key in keys if key not in live])

    children = [start(work, worker) for worker in range(8)]
    for child in children:
        child.join()
    assert [child.exitcode for child in children] == [0] * 8
    keys = [entry.key for entry in actual_entries(Store(db))]
    assert len(keys) == len(set(keys)) == 3 + 8 * 3
    assert failures(Store(db)) == []
