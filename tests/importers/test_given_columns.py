"""[columns] in the mapping file, and the table that a refusal offers."""

from pathlib import Path

import pytest
from click.testing import CliRunner

import hydroledger
from hydroledger.cli import cli
from tests.importers.test_shapes import EXPORTS
from tests.tracking.plant import simple

SWEDISH = (EXPORTS / "swedish.csv").read_text("utf-8")
JOURNAL = "Date,Account,Debit,Credit,Memo\n2025-01-14,Bank,5,,Sale\n2025-01-14,Sales,,5,Sale\n"


def preview(text, columns=None, readings=False, **options):
    Path("file.csv").write_text(text, "utf-8")
    if columns is not None:
        Path("mapping.toml").write_text(columns, "utf-8")
    ledger = hydroledger.Ledger()
    return (ledger.import_readings if readings else ledger.import_books)("file.csv", dry_run=True, **options)


def offered(text, **options):
    with pytest.raises(hydroledger.InputError) as caught:
        preview(text, **options)
    notes = caught.value.__notes__
    return "\n".join(notes[notes.index("") :]) + "\n"


@pytest.mark.parametrize(
    ("text", "answer", "figures"),
    [
        (SWEDISH, "", {"receipts": 5200, "payments": 180}),
        (SWEDISH.partition("\n")[2], "", {"receipts": 5200, "payments": 180}),
        (
            (EXPORTS / "journal-as-tb.csv").read_text(),
            "",
            {"layout": "journal", "entries": 2, "debits": 9750},
        ),
        (
            "Päivä;Tili;Debet;Kredit\n14.1.2025;Pankki;5,00;\n14.1.2025;Myynti;;5,00\n",
            "",
            {"layout": "journal"},
        ),
        ("Date,Details,Amount\n2025-01-14,Oil,5\n", "payment", {"receipts": 0, "payments": 5}),
        ("Date,Details,Debit,Credit\n2025-01-14,Sale,5,\n", "cash-book", {"receipts": 5, "payments": 0}),
        ("Date,Details,Debit,Credit\n2025-01-14,Oil,5,\n", "bank", {"receipts": 0, "payments": 5}),
        (
            "Date,Details,Amount,Art\n2025-01-14,Oil,5,S\n2025-01-15,Sale,7,H\n",
            "",
            {"receipts": 7, "payments": 5},
        ),
        ("Date,Details,Amount,Läge\n2025-01-14,A,-5,OK\n2025-01-15,B,-7,Failed\n", "", {"payments": 5}),
        ("Account,Balance\nSharma,-5\nGupta,5\n", "credit", {"layout": "trial-balance", "debits": 5}),
    ],
)
def test_the_table_that_a_refusal_offers_reads_the_file(text, answer, figures):
    result = preview(text, offered(text).replace('"?"', f'"{answer}"'))
    assert {key: result[key] for key in figures} == figures


def test_the_command_prints_the_headings_and_the_table_bare():
    done = CliRunner().invoke(cli, ["import", str(EXPORTS / "swedish.csv"), "--dry-run"])
    assert done.exit_code == 2 and "1 Bokförd, 2 Text, 3 Uttag" in done.stderr
    assert {"[columns]", 'date = "Bokförd"'} <= set(done.stderr.splitlines())


def test_a_register_is_offered_as_one():
    text = (EXPORTS / "register-summed-a.csv").read_text()
    table = offered(text, readings=True)
    assert preview(text, table.replace('"?"', "1"), readings=True)["energy_kwh"] == 62600
    assert preview(text, '[columns]\nenergy = "Export kWh"', readings=True)["energy_kwh"] == 207100


def test_each_kind_of_file_has_its_own_table():
    meter = "Dag,Levererat\n2025-01-14,9\n2025-01-15,7\n"
    tables = offered(SWEDISH)
    Path("mapping.toml").write_text(tables, "utf-8")
    tables += offered(meter, readings=True).replace('"?"', '"MWh"')
    assert preview(meter, tables, readings=True)["energy_kwh"] == 16_000
    assert preview(SWEDISH)["payments"] == 180
    other = preview(JOURNAL)
    assert other["layout"] == "journal" and "was not used" in other["warnings"][0]


def test_a_statements_table_does_not_turn_a_journal_into_one():
    with pytest.raises(hydroledger.InputError, match="'Account' names accounts"):
        preview(JOURNAL, '[columns]\nlayout = "bank"\ndate = "Date"\ndebit = "Debit"\ncredit = "Credit"')


def test_a_column_may_be_chosen_over_the_usual_one():
    text = "Txn Date,Value Date,Details,Amount\n2025-01-31,2025-02-01,Oil,-5\n"
    assert preview(text)["first_date"] == "2025-01-31"
    for place in ('"value date"', "2"):
        assert preview(text, f"[columns]\ndate = {place}")["first_date"] == "2025-02-01"


def test_settings_hold_for_every_later_month():
    text = "Date,Details,Amount\n01/04/81,Oil,-5\n"
    table = '[columns]\ncalendar = "bikram-sambat"\ndate_order = "dmy"'
    assert preview(text, table)["first_date"] == "2024-07-16"
    Path("mapping.toml").write_text('[columns]\nencoding = "cp1250"')
    assert "Sprzedaż" in hydroledger.Ledger().import_books(EXPORTS / "polish.csv", dry_run=True).text()


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ('dat = "Date"', "no such key. Did you mean date?"),
        ('date = "?"', "it is still ?"),
        ("date = 0", "this is no column"),
        ('layout = "sage"', "Use one of"),
        ('date = "Datum"\ndebit = "Debit"\ncredit = "Credit"', "has no heading 'Datum'"),
        ("debit = 3\ncredit = 3", "one column is named for two fields"),
        ('layout = "bank"\naccount = "Account"', "the layout bank has no column account"),
        ("date = 9", "no heading of a known layout"),
    ],
)
def test_a_faulty_table(table, message):
    with pytest.raises(hydroledger.InputError, match=message):
        preview(JOURNAL, f"[columns]\n{table}\n")


def test_suggestions_are_added_beside_the_table_and_the_import_says_what_it_read():
    simple()
    text, mapping = SWEDISH.replace("2025", "2031"), Path("mapping.toml")
    mapping.write_text(table := offered(text), "utf-8")
    with pytest.raises(hydroledger.InputError, match="nothing was posted"):
        hydroledger.Ledger().import_books("file.csv")
    suggested = mapping.read_text("utf-8")
    assert suggested.startswith(table.rstrip())
    mapping.write_text(suggested.replace("? Choose an account", "Income:Other").replace('"? ', '"'), "utf-8")
    result = hydroledger.Ledger().import_books("file.csv")
    assert [result[key] for key in ("entries", "receipts", "payments", "last_date")] == [
        2,
        5200,
        180,
        "2031-02-17",
    ]
    assert result["columns"]["debit"] == "Uttag"
