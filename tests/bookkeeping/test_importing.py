"""`import` and `readings`, from the file to the statements."""

import hashlib
from pathlib import Path

import pytest

from ledger.bookkeeping import repeats
from tests.importers.support import envelope, voucher
from tests.projects import command, command_json
from tests.tracking.plant import (
    BUILT,
    CAPITAL,
    CASH,
    HEADING,
    PLANT,
    SALES,
    UPKEEP,
    actual,
    keep_books,
    meter,
    refusal,
    rows,
    simple,
    transfer,
    write_journal,
)

OWN_NAMES = "Date,Voucher No,Account,Debit,Credit\n2031-01-05,1,Repairs,45,\n2031-01-05,1,Bank,,45\n"
WITH_ENERGY = f"{HEADING.strip()},energy_kwh\n1,2031-01-31,{CASH},50,,,\n1,2031-01-31,{SALES},,50,,100\n"


def written(text, name="books.csv"):
    Path(name).write_text(text, "utf-8")
    return name


def test_a_dry_run_needs_no_ledger_and_writes_nothing():
    result = command_json("import", written(OWN_NAMES + ",,Total,45,45\n"), "--dry-run")
    assert (result["entries"], result["postings"], result["debits"], result["duplicates"]) == (1, 2, 45, 0)
    assert result["accounts"][0] == {"name": "Bank", "debits": 0, "credits": 45}
    assert [each["where"] for each in result["skipped"]] == ["line 4"]
    assert [path.name for path in Path().iterdir()] == ["books.csv"]


def test_the_first_import_writes_a_mapping_and_posts_only_once_it_is_confirmed():
    simple()
    assert "mapping.toml: nothing was posted" in refusal("import", written(OWN_NAMES))
    assert "nothing was posted" in refusal("import", "books.csv")
    mapping = Path("mapping.toml")
    mapping.write_text(mapping.read_text().replace('"? ', '"'))
    assert command_json("import", "books.csv")["sha256"] == hashlib.sha256(OWN_NAMES.encode()).hexdigest()
    (entry,) = command_json("journal", "--book", "actual")["entries"]
    assert "line" in entry["source"]
    assert [(each["account"], each["source_account"]) for each in entry["postings"]] == [
        (UPKEEP, "Repairs"),
        (CASH, "Bank"),
    ]


@pytest.mark.parametrize("few", [repeats.FEW, 2])
def test_overlapping_files_add_only_what_is_new(few, monkeypatch):
    monkeypatch.setattr(repeats, "FEW", few)
    simple()
    a, b, c, d = (transfer(f"2031-01-0{day}", UPKEEP, CASH, day) for day in range(1, 5))
    keep_books(b, c, c)
    result = keep_books(a, b, c, c, d)
    assert (result["entries"], result["debits"], result["duplicates"]) == (2, 5, 3)
    again = keep_books(a, b, c, c, d)
    assert (again["entries"], again["duplicates"], again["head"]) == (0, 5, result["head"])
    assert actual("profit_loss")["operating_cost"]["Y1"] == 13


def test_a_changed_voucher_is_reported_and_replaced_only_on_request():
    def export(amount, month):
        return written(
            envelope(voucher([(UPKEEP, -amount), (CASH, amount)])).replace("202404", month), "day.xml"
        )

    simple()
    command("import", export(10, "203104"))
    result = command_json("import", export(12, "203105"))
    assert result["entries"] == 0 and "differs from entry 1" in result["skipped"][0]["reason"]
    assert actual("profit_loss")["operating_cost"]["Y1"] == 10
    assert command_json("import", "day.xml", "--replace")["replaced"] == 1
    assert actual("profit_loss")["operating_cost"]["Y1"] == 12
    assert len(command_json("journal", "--book", "actual")["entries"]) == 3


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        (f"2,2031-02-01,{CASH},5,,\n2,2031-02-01,{SALES},,4,\n", "does not balance"),
        (f"2,2031-02-01,{CASH},EUR 5,,\n2,2031-02-01,{SALES},,EUR 5,\n", "EUR"),
        (f"2,03/04/2031,{CASH},5,,\n2,03/04/2031,{SALES},,5,\n", "--date-order"),
        (
            f"2,2061-02-01,{CASH},5,,\n2,2061-02-01,{SALES},,5,\n",
            "outside the project's timeline, 2030-01 to 2040-12",
        ),
    ],
)
def test_a_fault_is_refused_with_its_line_and_nothing_is_posted(rest, cause):
    simple()
    error = refusal("import", written(f"{HEADING}1,2031-01-01,{CASH},5,,\n1,2031-01-01,{SALES},,5,\n{rest}"))
    assert cause in error and ("line 4" in error or "lines 4" in error)


def test_costs_from_before_the_start_count_in_the_first_month_with_a_warning():
    simple()
    result = keep_books(transfer("2029-05-01", "Assets:Construction:Works:plant", CAPITAL, 7))
    assert "before the timeline starts on 2030-01-01" in result["warnings"][0]
    assert actual("construction", "--by", "month")["spending"] == {"2030-01": 7}


def test_monthly_trial_balances_take_off_what_the_ledger_holds():
    simple()
    for month, sales in (("2031-01", 50), ("2031-02", 120)):
        balances = written(f"Account,Debit,Credit\n{CASH},{sales},\n{SALES},,{sales}\n")
        command("import", balances, "--date", month, "--monthly")
    revenue = actual("profit_loss", "--by", "month")["revenue"]
    assert (revenue["2031-01"], revenue["2031-02"]) == (50, 70)


def test_a_bank_statement_is_posted_by_its_rules():
    simple()
    written(f'[accounts]\n"Bank statement" = "{CASH}"\n[bank]\n"utility" = "{SALES}"\n', "bank.toml")
    statement = written("Date,Narration,Withdrawal,Deposit\n2031-01-20,NEFT UTILITY 8841,,50.00\n")
    command("import", statement, "--map", "bank.toml")
    assert actual("profit_loss")["energy_revenue"]["Y1"] == 50


@pytest.mark.parametrize("meter_first", [True, False])
def test_a_months_energy_is_the_meters_and_is_counted_once(meter_first):
    simple()
    if meter_first:
        meter(jan2031=90)
    command("import", written(WITH_ENERGY))
    meter(jan2031=90)
    command("import", "books.csv")
    energy = actual("energy")
    assert (energy["saleable"]["Y1"], energy["energy_revenue"]["Y1"]) == (90, 50)


def test_a_corrected_reading_replaces_the_old_on_request():
    simple()
    meter(jan2031=90, feb2031=80)
    result = meter(jan2031=90, feb2031=85)
    assert (result["entries"], result["duplicates"], len(result["skipped"])) == (0, 1, 1)
    command("readings", "meter.csv", "--replace")
    assert actual("energy")["saleable"]["Y1"] == 175
    assert command_json("readings", "meter.csv", "--dry-run", "--db", "none.db")["energy_kwh"] == 175
    again = command_json("readings", "meter.csv", "--dry-run")
    assert (again["entries"], again["energy_kwh"], again["duplicates"]) == (0, 0, 2)
    assert "outside the project's timeline" in refusal(
        "readings", written("Month,Export (kWh)\nJan-2020,5\n")
    )


def test_an_asset_paid_for_with_shares_is_no_opening_balance_once_the_books_have_begun():
    simple()
    result = keep_books(*BUILT, transfer("2033-05-01", PLANT, CAPITAL, 70))
    assert result["warnings"] == []
    assert actual("sources_uses")["renovation"]["Y3"] == 70


def test_a_journal_written_by_hand_shows_its_bank_as_cash_and_its_loan_as_debt():
    simple()
    keep_books(
        transfer("2030-01-10", "Assets:Bank", "Equity:ShareCapital", 700),
        transfer("2030-02-10", "Assets:Bank", "Liabilities:Loan", 600),
        transfer("2030-06-10", "Assets:Plant", "Assets:Bank", 1200),
        transfer("2031-01-31", "Assets:Bank", "Income:Sales", 50),
        transfer("2031-01-31", "Expenses:Repairs", "Assets:Bank", 10),
        transfer("2031-01-31", "Liabilities:Loan", "Assets:Bank", 20),
    )
    assert actual("balance_sheet")["cash"]["Y1"] == 120
    loans, profit = actual("loans"), actual("profit_loss")
    assert (loans["principal"]["Y1"], loans["closing"]["Y1"]) == (20, 580)
    assert (profit["energy_revenue"]["Y1"], profit["operating_cost"]["Y1"]) == (50, 10)
    assert not Path("mapping.toml").exists()


def test_a_dry_run_counts_what_the_ledger_holds_without_a_mapping():
    simple()
    written(f'[accounts]\nRepairs = "{UPKEEP}"\nBank = "{CASH}"\n', "own.toml")
    head = command_json("import", written(OWN_NAMES), "--map", "own.toml")["head"]
    more = "2031-01-06,2,Diesel,7,\n2031-01-06,2,Bank,,7\n"
    result = command_json("import", written(OWN_NAMES + more), "--dry-run")
    assert (result["entries"], result["postings"], result["debits"], result["duplicates"]) == (1, 2, 7, 1)
    edited = command_json("import", written(OWN_NAMES.replace("45", "46")), "--dry-run")
    assert (edited["entries"], edited["duplicates"]) == (0, 0)
    assert "differs from entry 1" in edited["skipped"][0]["reason"]
    foreign = command_json("import", written(OWN_NAMES.replace("45", "EUR 45")), "--dry-run")
    assert foreign["debits"] == 45 and "another currency, EUR" in foreign["warnings"][0]
    assert command_json("log")["head"] == head and not Path("mapping.toml").exists()


def test_a_voucher_cancelled_after_its_import_is_reported_and_reversed_on_request():
    def export(*vouchers):
        return written(envelope(*vouchers).replace("202404", "203104"), "day.xml")

    paid, cancelled = voucher([(UPKEEP, -10), (CASH, 10)]), voucher([], more="<ISCANCELLED>Yes</ISCANCELLED>")
    simple()
    command("import", export(paid))
    assert command_json("import", export(cancelled, paid), "--replace")["replaced"] == 0
    for options in (["--dry-run"], []):
        (warning,) = command_json("import", export(cancelled), *options)["warnings"]
        assert "stands in the ledger as entry 1" in warning
    assert actual("profit_loss")["operating_cost"]["Y1"] == 10
    assert command_json("import", "day.xml", "--replace")["replaced"] == 1
    assert actual("profit_loss")["operating_cost"]["Y1"] == 0
    assert command_json("import", "day.xml")["warnings"] == []


def test_a_closed_month_is_named_by_the_dry_run_and_by_a_replacement():
    simple()
    keep_books(paid := transfer("2031-01-05", UPKEEP, CASH, 5), close="2031-01")
    late = write_journal(paid, transfer("2031-01-06", UPKEEP, CASH, 6))
    assert "closed months: 1, the first at line 4" in command_json("import", late, "--dry-run")["warnings"][0]
    error = refusal("import", write_journal(transfer("2031-01-05", UPKEEP, CASH, 7)), "--replace")
    assert "books.csv, line 2, voucher 1: it would reverse entry 1, but 2031-01 is closed" in error


def test_readings_beyond_the_capacity_get_a_warning():
    simple()
    (warning,) = meter(jan2031=744, feb2031=100_000)["warnings"]
    assert "capacity can make: 1 (2031-02)" in warning


def test_readings_alone_do_not_certify_a_plant_without_debt():
    simple()
    meter(jan2031=90)
    command("close", "2031-01")
    forecast = command_json("forecast")
    assert rows(forecast, "loans")["drawn"]["C1"] == 600
    assert "no opening balances" in forecast["warnings"][0]


def test_energy_may_stand_beside_a_bare_sales_account():
    simple()
    assert command_json("import", written(WITH_ENERGY.replace(SALES, "Income:Sales")))["energy_kwh"] == 100


def test_an_account_typed_by_its_everyday_name_is_answered_with_the_charts():
    simple()
    entry = ("--date", "2031-01-05", "--debit", UPKEEP, "--credit", "Assets:Bank", "--amount", "5")
    assert f"Did you mean {CASH}?" in refusal("post", *entry)


@pytest.mark.parametrize("statement_first", [True, False])
def test_cash_in_both_a_statement_and_the_books_gets_a_warning(statement_first):
    simple()
    written(f'[accounts]\n"Bank statement" = "{CASH}"\n[bank]\n"neft" = "{SALES}"\n', "mapping.toml")
    lines = "".join(f"2031-01-{day},NEFT,,50\n" for day in (20, 21, 22))
    statement = written(f"Date,Narration,Withdrawal,Deposit\n{lines}", "bank.csv")
    books = write_journal(
        transfer("2031-01-20", UPKEEP, CASH, 50),
        transfer("2031-01-21", CASH, SALES, 50),
        transfer("2031-01-22", CASH, SALES, 49),
    )
    first, second = (statement, books) if statement_first else (books, statement)
    assert command_json("import", first)["warnings"] == []
    assert command_json("import", first)["warnings"] == []
    for options in (["--dry-run"], []):
        (warning,) = command_json("import", second, *options)["warnings"]
        assert "in the ledger: 1." in warning
        assert "like entry 2." in warning


def test_an_imports_total_keeps_red_ink_in_its_own_column():
    simple()
    rows = f"1,2031-01-05,{UPKEEP},10,,\n1,2031-01-05,{CASH},,10,\n"
    rows += f"2,2031-01-06,{UPKEEP},-3,,\n2,2031-01-06,{CASH},,-3,\n"
    assert command_json("import", written(HEADING + rows))["debits"] == 7
