"""Slips of the hand, and other programs at work on the same ledger."""

import os
import signal
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

import pytest

import hydroledger
from hydroledger.cli import cli
from ledger.files.output import write_atomically
from ledger.store import waiting
from tests.projects import SMALL, command

DB = "hydroledger.db"


@pytest.fixture(autouse=True)
def ledger():
    hydroledger.Ledger().run(SMALL)
    return hydroledger.Ledger()


@pytest.mark.parametrize(
    "writer", ["export --to csv --out", "export --to hledger --out", "pack", "init --force"]
)
def test_no_command_replaces_a_file_of_another_kind(ledger, writer):
    ledger.seal("seal.json", key="key.pem")
    Path("bank.csv").write_text("date,amount\n2030-01-31,5\n")
    Path("mapping.toml").write_text('[accounts]\nBank = "Assets:Cash"\n')
    Path("notes.txt").write_text("Ring the bank")
    with ZipFile("photos.zip", "w") as archive:
        archive.writestr("weir.jpg", "")
    Path("day-book.csv").write_text("Weir Power Ltd\nDay Book\nDate,Particulars,Debit,Credit\n")
    Path("own.journal").write_text("2030-01-31 Scrap\n  assets:cash  5\n  income:other\n")
    for name in (
        *("key.pem", "seal.json", "bank.csv", "mapping.toml", "notes.txt", "photos.zip", DB),
        *("day-book.csv", "own.journal"),
    ):
        before = Path(name).read_bytes()
        assert "left alone" in command(*writer.split(), name, status=2).stderr
        assert Path(name).read_bytes() == before


@pytest.mark.parametrize(
    "line", ["export --to csv --out a", "export --to beancount --out a", "pack a", "init --force a"]
)
def test_a_file_of_the_same_kind_is_replaced(line):
    command(*line.split())
    first = Path("a").stat().st_ino
    command(*line.split())
    assert Path("a").stat().st_ino != first


def test_a_workbook_does_not_replace_a_word_document():
    with ZipFile("report.xlsx", "w") as archive:
        archive.writestr("word/document.xml", "")
    with (
        pytest.raises(hydroledger.InputError, match="a Word document"),
        write_atomically(Path("report.xlsx")) as temporary,
        ZipFile(temporary, "w") as archive,
    ):
        archive.writestr("xl/workbook.xml", "")


def test_csv_sends_no_escape_code_to_a_terminal(ledger, capsys, monkeypatch):
    memo = "paid\x1b[2J\x9b2J\x07\rnot"
    command(
        "post", "--date", "2030-02-01", "--debit", "Assets:Cash=5", "--credit", "Income:Other", "--memo", memo
    )
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    for line in ("journal --format csv", "export --to csv"):
        cli([*line.split(), "--book", "actual"], standalone_mode=False)
        assert r"paid\x1b[2J\x9b2J\x07\rnot" in capsys.readouterr().out
    assert ledger.journal("actual")["entries"][0]["memo"] == memo


def test_an_export_that_is_read_slowly_holds_no_lock(ledger, monkeypatch):
    monkeypatch.setattr(waiting, "WAIT_SECONDS", 0)
    lines = ledger.export_lines(to="hledger")
    assert "base@1" in next(lines)
    assert ledger.run(SMALL, {"sales.grid.price": 0.4}).book == "base@2"
    assert "Assets:Cash" in "".join(lines)


@pytest.mark.parametrize("holding", ["BEGIN EXCLUSIVE", "BEGIN IMMEDIATE", "BEGIN; SELECT * FROM events"])
def test_a_writer_says_that_it_waits_and_then_goes_on(ledger, holding, monkeypatch):
    monkeypatch.setattr(waiting, "_QUIET_SECONDS", 0)
    said = threading.Event()
    monkeypatch.setattr(waiting, "say_waiting", lambda name: said.set())
    with closing(sqlite3.connect(DB, isolation_level=None, check_same_thread=False)) as other:
        other.executescript(holding)
        release = threading.Thread(target=lambda: (said.wait(30), other.rollback()))
        release.start()
        assert ledger.run(SMALL, {"sales.grid.price": 0.4}).book == "base@2"
        release.join()
    assert said.is_set()


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
def test_ctrl_c_ends_the_wait():
    # A job that was started in the background would inherit a Ctrl-C that is ignored.
    script = (
        "from signal import *; signal(SIGINT, default_int_handler); import hydroledger.cli as c; c.main()"
    )
    with closing(sqlite3.connect(DB, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with subprocess.Popen(
            [sys.executable, "-c", script, "log"], stderr=subprocess.PIPE, text=True
        ) as child:
            assert "waiting for another program" in child.stderr.readline()
            child.send_signal(signal.SIGINT)
            assert child.wait(20) == 130
