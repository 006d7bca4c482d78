"""Ledgers with actual books, in the test's own folder."""

from pathlib import Path

from tests.projects import AHEC, command, command_json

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


# Round figures: it costs 1,200 in 2030, of which 600 is lent. From 2031 it sells 100 kWh a month at 0.50.
SIMPLE = """
project = { name = "Simple", currency = "USD" }
timeline = { start = 2030-01-01, construction_months = 12, operating_years = 10 }
energy = { capacity_mw = 0.001, annual_kwh = 1200 }
construction = { interest = "none" }
assets.plant = { cost = 1200, book = { years = 10 } }
loans.bank = { amount = 600, rate = "10%", years = 5 }
sales.grid = { price = 0.5 }
costs.om = { amount = 120 }
tax = { rate = "20%" }
"""
CASH, SALES, UPKEEP = "Assets:Cash", "Income:Sales:Energy:grid", "Expenses:Operating:Running:om"
LOAN, INTEREST, CAPITAL = (
    "Liabilities:Loans:bank",
    "Expenses:Interest:Loans:bank",
    "Equity:Capital:Construction",
)
PLANT, WRITTEN_OFF = "Assets:Fixed:Cost:plant", "Assets:Fixed:Depreciation:plant"
BUILT = (
    transfer("2030-01-10", CASH, CAPITAL, 600),
    transfer("2030-02-10", CASH, LOAN, 600),
    transfer("2030-06-10", PLANT, CASH, 1200),
)
PAID = ("2031-12-31", (LOAN, 120), (INTEREST, 60), (CASH, -180))  # the first year's debt service
_LEDGERS = {}


def simple(*settings):
    """The simple project, approved. Each ledger is made once and then copied."""
    Path("simple.toml").write_text(SIMPLE)
    if settings not in _LEDGERS:
        approved("simple.toml", *settings)
        _LEDGERS[settings] = Path("hydroledger.db").read_bytes()
    Path("hydroledger.db").write_bytes(_LEDGERS[settings])


def trading(year, months=12, sales=50):
    days = [f"{year}-{month:02}-28" for month in range(1, months + 1)]
    return [
        each for day in days for each in (transfer(day, CASH, SALES, sales), transfer(day, UPKEEP, CASH, 10))
    ]


def keep_books(*entries, close=None):
    result = command_json("import", write_journal(*entries))
    if close:
        command("close", close)
    return result


def meter(**kwh_by_month):
    """Months are written like jan2031."""
    lines = [f"{month[:3]}-{month[3:]},{kwh}\n" for month, kwh in kwh_by_month.items()]
    Path("meter.csv").write_text("Month,Export (kWh)\n" + "".join(lines))
    return command_json("readings", "meter.csv")


def refusal(*args):
    """The error of a command that must leave the ledger as it was."""
    before = command_json("log")["head"]
    error = command(*args, status=2).stderr
    assert command_json("log")["head"] == before
    return " ".join(error.split())


def actual(table, *options):
    return rows(command_json("show", table, "--book", "actual", *options), table)
