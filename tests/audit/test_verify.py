"""The forger here is careful: every hash and projection agrees with what was changed."""

import json
import math
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from ledger.store import Store
from ledger.store.schema import PROJECTIONS, events
from ledger.version import VERSION
from reports.audit.forgery import suspecting_forgery
from tests.audit.support import (
    BASE_1,
    BASE_2,
    BASELINE,
    FORECAST,
    POSTED,
    REVERSED,
    failed,
    forge,
    write_project,
)
from tests.projects import command, command_json
from tests.store.ledgers import drop_guards, rewrite, sql

DB = "hydroledger.db"


def setting(path, value):
    def change(node):
        *parents, last = (int(key) if key.isdecimal() else key for key in path.split("."))
        for key in parents:
            node = node[key]
        node[last] = value(node[last]) if callable(value) else value

    return change


def one_cent_more(payload):
    debit, credit = next(entry for entry in reversed(payload["entries"]) if entry[2] == "sales.energy")[1]
    debit[1], credit[1] = debit[1] + 1, credit[1] - 1


def test_an_honest_ledger_verifies_in_every_book(ledger):
    checks = command_json("verify")["checks"]
    plans = ["base@1", "base@2", "baseline@1", "forecast@1"]
    assert [(check["name"], check["book"]) for check in checks if check["ok"]] == [
        *((name, None) for name in ("chain", "entries", "projections")),
        *(("reperformance", book) for book in plans),
        *(("reconciliation", book) for book in (*plans, "actual")),
    ]
    assert "weir 通过核验" in command("verify", "--lang", "zh", "--as-recorded", BASE_2).stdout


@pytest.mark.parametrize(
    ("position", "book"), [(BASE_1, "base@1"), (BASELINE, "baseline@1"), (FORECAST, "forecast@1")]
)
def test_one_cent_is_caught(ledger, position, book):
    forge(position, one_cent_more)
    first, checks = failed()
    assert first == position
    assert any(
        "credits to Income:Sales:Energy:grid" in each for each in checks["reperformance", book]["differences"]
    )


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("assumptions.loans.bank.rate", "9%", "terms.project_cost"),
        ("assumptions.project.id", "other", "another project"),
        ("assumptions.timeline.operating_years", 10**9, "timeline.operating_years"),
        ("assumptions.project.currency", ["USD"], "project.currency"),
        ("assumptions.assets.plant.cost", 1e15, "assets.plant.cost"),
        ("assumptions", [], "malformed"),
        ("assumptions", None, "malformed"),
        ("terms.project_cost", lambda cost: cost + 1, "terms.project_cost"),
        ("terms.design_kwh", lambda kwh: kwh * (1 + 1e-8), "terms.design_kwh"),
        ("terms.debts", "none", "terms.debts"),
        ("terms.month_weights", [[]], "terms.month_weights"),
        ("terms.surprise", 1, "its terms are not"),
        ("terms", 5, "its terms are not"),
        ("notes.indicators.firr", 0.99, "stored 99.00%"),
        ("notes.indicators.surprise", 1, "surprise"),
        ("notes.indicators", "none", "malformed"),
        ("entries", [], "of 0 stored"),
        ("entries", lambda entries: [*entries, entries[-1]], "entries that differ: 1,"),
        ("entries.0.0", "0001-01-01", "entry 1: stored 0001-01-01"),
        ("entries.0.3", "a kinder formula", "a kinder formula"),
        ("entries.0.1.0.0", "Assets:Hidden", "Assets:Hidden"),
    ],
)
def test_a_forged_plan_fails_at_its_event(plans, path, value, message):
    forge(BASE_2, setting(path, value))
    first, checks = failed()
    assert first == BASE_2
    assert message in " ".join(checks["reperformance", "base@2"]["differences"])


@pytest.mark.parametrize(
    ("position", "path", "value", "check"),
    [
        (BASELINE, "notes.plan", "base@1", ("reperformance", "baseline@1")),
        (BASELINE, "notes", 7, ("reperformance", "baseline@1")),
        (FORECAST, "notes.cut_off", "soon", ("reperformance", "forecast@1")),
        (FORECAST, "terms.debts.bank", 1, ("reperformance", "forecast@1")),
        (REVERSED, "reverses", 1, ("entries", None)),
    ],
)
def test_a_false_claim_about_another_book_fails(ledger, position, path, value, check):
    forge(position, setting(path, value))
    first, checks = failed()
    assert (first, checks[check]["event"]) == (position, position)


def test_an_account_outside_the_statements_fails_reconciliation(ledger):
    forge(POSTED, setting("entries.0.1.0.0", "Assets:Hidden"))
    forge(REVERSED, setting("entries.0.1.0.0", "Assets:Hidden"))
    assert "Assets:Hidden is in 0 rows" in command("verify", status=1).stdout


def test_the_last_bit_of_a_solved_term_may_differ(plans):
    forge(BASE_1, setting("terms.design_kwh", lambda kwh: math.nextafter(kwh, 0)))
    assert command_json("verify")["ok"]


def test_an_earlier_release_is_verified_by_its_money_or_else_not_reperformed(plans):
    forge(BASE_1, setting("engine", "0.1.0"))
    forge(BASE_1, setting("entries.0.3", "other words"))
    assert command_json("verify", "--strict")["outcome"] == "verified"
    forge(BASE_1, one_cent_more)
    result = command_json("verify")
    assert (result["ok"], result["outcome"], result["not_reperformed"]) == (
        True,
        "not_reperformed",
        ["base@1"],
    )
    text = " ".join(command("verify").stdout.split())
    for words in (
        "hydroledger 0.1.0",
        f"in {VERSION}",
        "Income:Sales:Energy:grid",
        "NOT re-performed: base@1",
    ):
        assert words in text
    assert "weir verifies." not in text
    assert failed("--strict")[0] == BASE_1


@pytest.mark.parametrize(
    ("position", "release", "message"),
    [(BASE_1, "0.0.1", "never a"), (BASE_2, "99.0.0", "upgrade"), (BASE_2, "0.1.0", "had already recorded")],
)
def test_a_release_that_cannot_have_made_a_plan_fails(plans, position, release, message):
    forge(position, setting("engine", release))
    first, checks = failed()
    assert first == position
    assert message in checks["reperformance", f"base@{position}"]["differences"][0]


def test_a_side_file_is_not_read(plans):
    Path("flows.csv").write_text("date,flow\n" + "".join(f"2020-{month:02}-01,3\n" for month in range(1, 13)))
    river = {"file": "flows.csv", "net_head_m": 5, "design_flow": 3, "efficiency": 0.8}
    forge(BASE_1, setting("assumptions.energy", {"capacity_mw": 0.1, "river": river}))
    assert failed()[1]["reperformance", "base@1"]["differences"] == ["energy.river.file: has not been read"]


@pytest.mark.parametrize(
    "changes", [{"payload": "{"}, {"payload": "[" * 100_000}, {"type": "new"}, {"version": 9}]
)
def test_an_event_that_cannot_be_read_fails(plans, changes):
    rewrite(DB, BASE_2, **changes)
    assert failed()[0] == BASE_2


@pytest.mark.parametrize(
    ("damage", "event"),
    [
        ("UPDATE events SET actor = 'someone' WHERE position = 4", 4),
        ("UPDATE events SET hash = x'ff' WHERE position = 9", 9),
        ("UPDATE events SET position = 'last' WHERE position = 9", 9),
        ("DELETE FROM events WHERE position = 2", 2),
    ],
)
def test_a_broken_chain_is_neither_sealed_nor_packed(ledger, damage, event):
    drop_guards(DB)
    sql(DB, damage)
    assert failed()[0] == event
    for args in (("seal", "--out", "out"), ("pack", "out")):
        assert f"first bad event is {event}" in command(*args, status=1).stdout
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("damage", "args"),
    [
        ("UPDATE balances SET amount = 'much' WHERE position = 2", "explain firr"),
        ("UPDATE balances SET flow = 'gift' WHERE position = 2", "show"),
        ("UPDATE postings SET account = 'Cash' WHERE position = 2", "export --to hledger"),
        ("UPDATE books SET assumptions = '{' WHERE position = 2", "diff 1 2"),
        ("UPDATE books SET assumptions = '{' WHERE position = 2", "approve"),
        # The statements still reconcile, so nothing else would stop the report.
        ("UPDATE balances SET amount = 2 * amount WHERE position = 2", "report out.html"),
    ],
)
def test_edited_rows_are_refused_in_words(plans, damage, args):
    sql(DB, damage)
    assert "does not verify: event 2" in command(*args.split(), status=2).stderr
    assert not Path("out.html").exists()


def test_no_report_passes_over_a_deleted_event(ledger):
    drop_guards(DB)
    sql(DB, f"DELETE FROM events WHERE position = {BASE_2}")
    assert "event 2: it is missing" in command("show", status=2).stderr


def test_an_author_that_is_not_text_is_still_listed(plans):
    drop_guards(DB)
    sql(DB, "UPDATE events SET actor = x'ff' WHERE position = 2")
    assert all("xff" in command(*args).stdout for args in (["log"], ["diff", "1", "2"]))


def test_a_forgery_is_blamed_for_a_failure_but_an_honest_ledger_is_not(plans):
    with pytest.raises(KeyError), Store(DB).read() as ledger, suspecting_forgery(ledger):
        raise KeyError
    forge(BASE_2, setting("terms.debts", {}))
    assert "does not verify: event 2 (base@2)" in command("show", status=2).stderr


@pytest.mark.parametrize("damage", ["UPDATE books SET terms = '{' WHERE position = 2", "DROP TABLE balances"])
def test_rebuild_mends_projections(ledger, damage):
    before = command("show", "balance_sheet").stdout
    sql(DB, damage)
    assert "hydroledger rebuild" in failed()[1]["projections", None]["detail"]
    assert command_json("rebuild")["rebuilt"][0]["events"] == FORECAST
    assert command("show", "balance_sheet").stdout == before


@pytest.mark.parametrize("kept", [FORECAST - 1, 0])
def test_a_seal_shows_a_cut_tail(ledger, kept):
    file = command_json("seal")["file"]
    drop_guards(DB)
    sql(DB, *(f"DELETE FROM {table.name} WHERE position > {kept}" for table in (events, *PROJECTIONS)))
    first, checks = failed("--seal", file)
    assert (first, list(checks)) == (kept + 1, [("seal", None)])


def test_a_seal_shows_a_rewritten_chain(plans):
    command("seal", "--out", "kept.json")
    rewrite(DB, BASE_1, actor="someone else")
    assert list(failed("--seal", "kept.json")[1]) == [("seal", None)]


def test_a_ledger_extends_its_seal_whose_key_can_be_pinned(plans):
    first = command_json("seal")
    command("run", "weir.toml")
    second, other = command_json("seal"), command_json("seal", "--key", "other.pem", "--out", "other.json")
    assert (first["file"], first["new_key"], second["new_key"]) == ("weir-2.seal.json", True, False)
    assert first["fingerprint"] == second["fingerprint"] != other["fingerprint"]
    command("verify", "--seal", first["file"], "--fingerprint", first["fingerprint"])
    assert "another key" in json.dumps(
        failed("--seal", "other.json", "--fingerprint", first["fingerprint"])[1]["seal", None]
    )
    assert "--seal" in command("verify", "--fingerprint", first["fingerprint"], status=2).stderr
    assert "never overwritten" in command("seal", status=2).stderr
    with closing(sqlite3.connect(DB)) as connection:
        assert Path(first["key"]).read_text().splitlines()[1] not in "".join(connection.iterdump())


def test_the_key_is_kept_in_the_settings_folder(plans, tmp_path, monkeypatch):
    monkeypatch.delenv("HYDROLEDGER_KEY")
    for name in ("HOME", "XDG_CONFIG_HOME", "APPDATA"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    key = Path(command_json("seal")["key"])
    assert key.is_file()
    assert key.is_relative_to(tmp_path / "home")


def test_a_plan_that_would_restate_the_actual_books_in_another_currency_is_caught(ledger, monkeypatch):
    monkeypatch.setattr("ledger.bookkeeping.plans.require_same_currency", lambda *_: None)
    command("run", write_project(), "--set", "project.currency=EUR")
    first, checks = failed()
    assert first == FORECAST + 1
    assert "not EUR" in checks["reperformance", "base@3"]["differences"][0]
