"""Ledgers with actual books, in the test's own folder."""

from pathlib import Path

from tests.projects import AHEC, command

HEADING = "entry,date,account,debit,credit,memo\n"


def operating_plant(*db):
    """The example, with both years imported and closed. `db` is any options that name the ledger."""
    command("init", "plant.toml", "--example", "operating-plant")
    for step in (
        ("run", "plant.toml"),
        ("approve",),
        ("import", "opening-balances.csv", "--date", "2023-03-31"),
        ("import", "day-book.csv"),
        ("import", "day-book-march.csv"),
        ("readings", "readings.csv"),
        ("close", "2025-03"),
    ):
        command(*step, *db)


def approved(file=AHEC, *settings):
    command("run", file, *(f"--set={setting}" for setting in settings))
    command("approve")


def write_journal(*entries, name="books.csv"):
    """Each entry is a date, then accounts with their amounts; a debit is positive."""
    lines = [
        f"{number},{day},{account},{amount if amount > 0 else ''},{-amount if amount < 0 else ''},\n"
        for number, (day, *postings) in enumerate(entries, 1)
        for account, amount in postings
    ]
    Path(name).write_text(HEADING + "".join(lines), "utf-8")
    return name


def transfer(day, debit, credit, amount):
    return day, (debit, amount), (credit, -amount)


def rows(result, table):
    """A JSON table's figures, by row and then by column."""
    found = result["tables"][table]
    return {row["key"]: dict(zip(found["columns"], row["values"], strict=True)) for row in found["rows"]}
