"""A short project with awkward names, a ledger with every kind of book, and a forger."""

import json
import shutil
from datetime import date
from pathlib import Path

import tomlkit

from ledger.core.entries import Entry, Posting
from ledger.store import Store
from tests.projects import command, command_json
from tests.store.ledgers import rewrite

AWKWARD = [
    *(
        "=1+1",
        "<script>",
        'say "no" \\',
        "*",
        "a;b",
        "a,b",
        "two  spaces",
        "two spaces",
        "line\nbreak",
        "水费",
    ),
    *(
        "om",
        "Om",
        "om-2",
        "(x)",
        "水" * 100,
        "水" * 99 + "费",
        "tab\there",
        "wide\u3000\u3000gap",
        "ß",
        "x @ 1 USD",
    ),
]
PROJECT = {
    "project": {"name": 'The "Weir"', "id": "weir", "currency": "USD"},
    "timeline": {"start": "2030-01-01", "construction_months": 12, "operating_years": 3},
    "energy": {"capacity_mw": 0.1, "annual_kwh": 600_000, "losses": {"grid": "2%"}},
    "assets": {"plant": {"cost": 90_000}, "land": {"cost": 5000, "kind": "land"}},
    "loans": {"bank": {"share": "60%", "rate": "10%", "years": 2, "payments_per_year": 2}},
    "sales": {"grid": {"price": 0.1, "share": "75%"}, "village": {"price": 0, "share": "25%"}},
    "costs": {"om": {"amount": 2400}},
    "tax": {"rate": "20%"},
}
# The events of `fill`.
BASE_1, BASE_2, BASELINE, IMPORT, READINGS, POSTED, REVERSED, CLOSED, FORECAST = range(1, 10)


def write_project(name="weir.toml", **sections):
    Path(name).write_text(tomlkit.dumps(PROJECT | sections), "utf-8")
    return name


def fill():
    command("run", write_project())
    command("run", "weir.toml", "--set", "loans.bank.rate=12%")
    shutil.copy("hydroledger.db", "plans.db")
    command("approve")
    command("export", "--to", "csv", "--book", "baseline", "--until", "2031-02", "--out", "books.csv")
    command("import", "books.csv")
    Path("meter.csv").write_text("date,energy_kwh\n2031-03-31,40000.5\n")
    command("readings", "meter.csv")
    lines = Posting("Assets:Cash", 700, source_account="=Bank"), Posting("Income:Other:@scrap", -700)
    with Store("hydroledger.db").write() as ledger:
        number = ledger.post(
            Entry(date(2031, 3, 9), lines, memo='=1+1; "水费"\r\ndate:1999-01-01 [2001-01-01]')
        )
        ledger.reverse(number, "entered twice", date(2031, 3, 10))
    command("close", "2031-03")
    command("forecast")


def forge(position, change, db="hydroledger.db"):
    """Edit an event's payload, then make every hash and every projection agree with it."""

    def edited(text):
        payload = json.loads(text)
        change(payload)
        return json.dumps(payload)

    rewrite(db, position, payload=edited)
    Store(db).rebuild()


def failed(*options):
    """The first bad event, and the checks that fail by their name and book."""
    result = command_json("verify", *options, status=1)
    return result["first_bad_event"], {(c["name"], c["book"]): c for c in result["checks"] if not c["ok"]}
