import csv
import io
import os
import subprocess
import sysconfig
from collections import Counter
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
from beancount import loader
from beancount.core.data import Open, Transaction

from ledger.core.accounts import CASH, FINANCIAL, RUNNING_COSTS, is_under
from ledger.core.entries import Entry, Posting
from ledger.store import Store
from reports.formats.spellings import hledger_part, spellings
from tests.audit.support import AWKWARD, PROJECT, write_project
from tests.projects import AHEC, command, command_json
from tests.store.ledgers import FILE
from tests.tools import program


def awkward(currency="USD"):
    """Actual books that repeat a plan, and add names too alike for a project file."""
    command("run", write_project(project=PROJECT["project"] | {"currency": currency}))
    costs = [
        Entry(
            date(2031, 5, 1),
            (Posting(f"{RUNNING_COSTS}:{name}", 1000 + at), Posting(CASH, -1000 - at)),
            memo=name,
        )
        for at, name in enumerate(AWKWARD)
    ]
    with Store("hydroledger.db").write() as ledger:
        ledger.import_entries(FILE, [each.entry for each in ledger.journal("base")] + costs)


def balances(book="actual", until="2031-12-31", digits=2):
    """Without the closing entries, which would leave every cost at zero."""
    totals = Counter()
    with Store("hydroledger.db").read() as ledger:
        for month, _, account, flow, amount in ledger.balances(book):
            if is_under(account, FINANCIAL) and flow != "closing" and str(month) <= until:
                totals[account] += Decimal(amount).scaleb(-digits)
    return nonzero(totals)


def nonzero(totals):
    return {account: amount for account, amount in totals.items() if amount}


def export(to):
    command("export", "--to", to, "--until", "2031-12", "--out", f"out.{to}", "--book", "actual")
    return f"out.{to}"


def output(*args):
    environment = {**os.environ, "LC_ALL": "C.UTF-8"}
    return subprocess.run(args, check=True, capture_output=True, encoding="utf-8", env=environment).stdout


def rows_of(*options):
    text = command("export", "--to", "csv", *options).stdout_bytes.decode()
    return list(csv.DictReader(io.StringIO(text, newline="")))


def test_beancount_accepts_awkward_names_and_gives_the_same_balances():
    awkward()
    file = export("beancount")
    assert output(Path(sysconfig.get_path("scripts"), "bean-check"), "--no-cache", file) == ""
    entries, errors, _ = loader.load_string(Path(file).read_text("utf-8"))
    names = {each.account: each.meta.get("name", each.account) for each in entries if isinstance(each, Open)}
    totals = Counter()
    for each in entries:
        if isinstance(each, Transaction) and each.meta.get("kind") != "closing":
            for posting in each.postings:
                totals[names[posting.account].replace("\\n", "\n").replace("\\t", "\t")] += (
                    posting.units.number
                )
    assert not errors
    assert nonzero(totals) == balances()
    assert sum(account.startswith("Expenses:Operating") for account in totals) == len(AWKWARD)


@pytest.mark.parametrize(("currency", "digits"), [("USD", 2), ("KWD", 3), ("UGX", 0)])
@pytest.mark.parametrize("name", ["hledger", "ledger"])
def test_hledger_and_ledger_give_the_same_balances(name, currency, digits):
    tool = program(name)
    awkward(currency)
    file, expected = export("hledger"), balances(digits=digits)
    if name == "hledger":
        text = output(
            tool, "-f", file, "--strict", "balance", "--flat", "-N", "-Ocsv", "not:tag:kind=closing"
        )
        found = list(csv.reader(text.splitlines()))[1:]
    else:
        shape = "--format=%(account)\t%(scrub(amount))\n"
        text = output(
            tool, "--args-only", "-f", file, "balance", "--flat", "--no-total", shape, "not", "%kind=closing"
        )
        found = [line.split("\t") for line in text.splitlines()]
    names = spellings(expected, hledger_part)
    assert len(set(names.values())) == len(expected)
    totals = {account: Decimal(amount.removesuffix(currency)) for account, amount in found}
    assert totals == {names[account]: amount for account, amount in expected.items()}


def test_the_whole_life_of_a_plan_is_accepted():
    command("run", AHEC)
    for to in ("beancount", "hledger"):
        command("export", "--to", to, "--out", to)
    assert not loader.load_string(Path("beancount").read_text("utf-8"))[1]
    cash = command_json("explain", "balance_sheet", "cash", "End")["value"]
    for name in ("hledger", "ledger"):
        assert f"{cash:.2f} INR" in output(program(name), "-f", "hledger", "balance", "^Assets:Cash")


def test_a_memo_cannot_move_or_break_an_entry(ledger):
    file = export("hledger")
    for name in ("hledger", "ledger"):
        assert output(program(name), "-f", file, "register", "--end", "2029-01-01") == ""
        assert "=1+1" in output(program(name), "-f", file, "print", "scrap")
    entries, errors, _ = loader.load_string(Path(export("beancount")).read_text("utf-8"))
    assert not errors
    assert any(each.narration.startswith('=1+1; "水费"') for each in entries if isinstance(each, Transaction))


def test_csv_keeps_names_as_they_are():
    awkward()
    rows, totals = rows_of("--until", "2031-12", "--book", "actual"), Counter()
    assert ",".join(rows[0]) == "entry,date,account,debit,credit,memo,flow,kind,energy_kwh"
    for row in rows:
        if row["kind"] != "closing":
            totals[row["account"]] += Decimal(row["debit"] or 0) - Decimal(row["credit"] or 0)
    assert nonzero(totals) == balances()


def test_energy_stands_on_its_sale_even_when_it_is_given_away(ledger):
    rows = [row for row in rows_of("--until", "2031-12") if row["energy_kwh"]]
    assert [(row["account"], row["credit"], row["energy_kwh"]) for row in rows] == [
        ("Income:Sales:Energy:grid", "44100.00", "441000"),
        ("Income:Sales:Energy:village", "", "147000"),
    ]


def test_actual_books_come_back_from_csv_with_their_readings(ledger):
    def book(db):
        with Store(db).read() as reader:
            memos = [each.entry.memo for each in reader.journal("actual") if "水费" in each.entry.memo]
            return {each for each in reader.balances("actual") if each.amount}, [memo[:5] for memo in memos]

    assert not [cell for row in rows_of("--book", "actual") for cell in row.values() if cell.startswith("=")]
    command("run", "weir.toml", "--db", "other.db")
    command("import", export("csv"), "--db", "other.db")
    assert book("other.db") == book(ledger)
    assert ("Energy:Saleable:Sold:metered", 40_000_500) in {
        (b.account, b.amount) for b in book("other.db")[0]
    }


@pytest.mark.parametrize("args", [("export", "--to", "csv", "--out"), ("pack",)])
def test_a_ledger_or_a_project_file_is_never_overwritten(ledger, args):
    Path("mine.toml").write_text("# mine")
    assert "already exists" in command(*args, "mine.toml", status=2).stderr
    assert Path("mine.toml").read_text() == "# mine"
    before = ledger.read_bytes()
    assert "this is a database" in command(*args, "hydroledger.db", status=2).stderr
    assert ledger.read_bytes() == before


def test_a_file_is_what_standard_output_gets(ledger):
    result = command_json("export", "--to", "hledger", "--out", "a.journal")
    assert Path("a.journal").read_bytes() == command("export", "--to", "hledger").stdout_bytes
    assert result["head"]["hash"] in Path("a.journal").read_text("utf-8")
