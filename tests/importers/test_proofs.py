"""Files whose own totals, balances and titles show a likely reading to be wrong."""

import io
import struct
import zipfile
from datetime import date

import pytest

import hydroledger
from hydroledger import InputError, Ledger
from ledger.files.workbooks import read_sheets
from ledger.importers.chart import ChartOfAccounts
from ledger.importers.suggestions import suggest

BANK = "Date,Narration,Withdrawal,Deposit"
PLANT = {
    "project": {"name": "Mill race", "currency": "USD"},
    "timeline": {"start": "2023-01-01", "construction_months": 12, "operating_years": 3},
    "energy": {"capacity_mw": 2, "load_factor": "50%"},
    "assets": {"plant": {"cost": 1_000_000}},
    "sales": {"grid": {"price": 0.08}},
}


def saved(folder, lines):
    (folder / "file.csv").write_text("\n".join(lines), "utf-8")
    return folder / "file.csv"


@pytest.fixture
def look(tmp_path):
    return lambda *lines, **options: Ledger().import_books(saved(tmp_path, lines), dry_run=True, **options)


@pytest.fixture
def cured(look, tmp_path):
    """The receipts and payments, once the table that the refusal offers is pasted."""

    def cured(reason, *lines):
        with pytest.raises(InputError, match=reason) as caught:
            look(*lines)
        (tmp_path / "mapping.toml").write_text("\n".join(caught.value.__notes__[3:]), "utf-8")
        result = look(*lines)
        return result["receipts"], result["payments"]

    return cured


@pytest.fixture
def plant():
    ledger = Ledger()
    ledger.run(hydroledger.load(PLANT))
    ledger.approve()
    return ledger


@pytest.mark.parametrize(
    "label", ["BALANCE FORWARD", "B/F", "Anfangssaldo", "Solde au 01/04/2025", "上期结余"]
)
def test_a_balance_brought_forward_is_no_receipt(look, label):
    assert look(BANK, f"2025-04-01,{label},,900", "2025-04-02,Saldo,,50")["receipts"] == 50


def test_a_fee_that_the_balance_shows(cured):
    rows = "2025-04-01,Grid,100,0,1100", "2025-04-02,Oil,-40,2,1058", "2025-04-03,Grid,10,0,1068"
    assert cured("'Fee' is read", "Date,Description,Amount,Fee,Balance", *rows) == (110, 42)


def test_an_amount_in_another_currency_than_the_balance(cured):
    rows = "2025-04-01,Grid,100,110,1110", "2025-04-02,Oil,-40,-44,1066"
    assert cured("'Booked' is read", "Date,Description,Amount,Booked,Balance", *rows) == (110, 44)


def test_a_row_that_does_not_move_the_balance(cured):
    rows = "2025-04-01,Grid,,100,1100", "2025-04-02,Oil,40,,1060", "2025-04-03,Bounced,70,,1060"
    assert cured("does not move it", f"{BANK},Balance", *rows, "2025-04-04,Oil,5,,1055") == (100, 45)


def test_a_balance_that_never_follows(cured):
    rows = "2025-04-01,Grid,,100,1100", "2025-04-02,Oil,40,,700", "2025-04-03,Oil,5,,300"
    assert cured("on 2 lines of 2", f"{BANK},Balance", *rows) == (100, 45)


def test_a_balance_given_for_each_day_s_end(look):
    rows = [f"2025-04-0{day},Oil,{paid},,{100 - 10 * day}" for day in (1, 2, 3) for paid in (3, 7)]
    assert look(f"{BANK},Balance", *rows)["warnings"] == []


def test_a_dated_total_in_unknown_words(cured):
    rows = "2025-04-01,Grid,,100", "2025-04-02,Oil,40,", "2025-04-30,Jumla,40,100"
    assert cured("adds up those above", BANK, *rows) == (100, 40)


def test_rows_above_the_printed_total(look, tmp_path):
    lines = BANK, "2025-04-01,Awal,,900", "2025-04-01,Grid,,100", "2025-04-02,Oil,40,", ",Total,40,100"
    with pytest.raises(InputError, match="the file's total"):
        look(*lines)
    (tmp_path / "mapping.toml").write_text('[columns]\nskip = ["Awal"]', "utf-8")
    assert (look(*lines)["receipts"], look(*lines)["warnings"]) == (100, [])


def test_a_cash_book_headed_like_a_statement(cured):
    rows = "2025-04-02,修理,某厂,,40", "2025-04-03,电费,国网,100,"
    assert cured("cash book", "银行存款日记账", "日期,摘要,对方户名,借方,贷方", *rows) == (100, 40)


def test_tally_s_bank_book(cured):
    rows = "2-Apr-2025,By,Repairs,Payment,1,,40", "3-Apr-2025,To,Grid,Receipt,1,100,"
    heading = "Date,Particulars,,Vch Type,Vch No.,Debit,Credit"
    assert cured("cash book", "HDFC Bank Book", heading, *rows) == (100, 40)


def test_the_table_offered_keeps_the_receipts(cured):
    rows = "2025-04-02,Bonifico,,100", "2025-04-15,Olio,-40,"
    assert cured("no heading", "Giorno,Causale,Addebiti,Accrediti", *rows) == (100, 40)


@pytest.mark.parametrize(
    ("columns", "rows", "totals"),
    [
        ("Debit,Credit,Balance", ["01,Oil,50,,950", "02,Oil,200,,750"], (0, 250)),
        ("Debit,Credit,Balance", ["01,Balance forward,,,1000", "02,Oil,50,,950"], (0, 50)),
        ("Amount,Balance", ["02,Loan drawn,500,600", "02,Contractor,-500,100"], (500, 500)),
        ("Amount", ["01,Grid,+50", "02,Grid,+20"], (70, 0)),
        ("Amount", ["01,Power purchase NEA,90", "02,Oil,-20"], (90, 20)),
        ("Amount", [*(f"0{day},Grid,10" for day in range(1, 9)), "09,Bank charges,-5"], (80, 5)),
    ],
)
def test_plain_statements_that_prove_themselves(look, columns, rows, totals):
    result = look(f"Date,Description,{columns}", *(f"2025-04-{row}" for row in rows))
    assert (result["receipts"], result["payments"]) == totals


def test_bank_charges_show_which_side_is_paid(look):
    result = look("Date,Description,Debit,Credit", "2025-04-02,Grid,,100", "2025-04-03,Bank charges,4,")
    assert (result["receipts"], result["payments"]) == (100, 4)


@pytest.mark.parametrize("title", ["(Rs. '000)", "₹ Lakhs", "TEUR", "as on 31 Ashadh 2081"])
def test_a_scale_or_a_nepali_date_in_a_title(look, title):
    lines = f"Trial balance {title}", "Account,Debit,Credit", "Bank,10,", "Sales,,10"
    with pytest.raises(InputError, match=r"scaled|another period"):
        look(*lines, date=date(2025, 3, 31))


def test_a_side_beside_two_accounts_is_no_red_ink(look):
    rows = "2025-03-14,Bank,Sales,50,Dr", "2025-03-20,Bank,Repairs,12,Cr"
    assert look("Date,Debit Account,Credit Account,Amount,Dr/Cr", *rows)["debits"] == 62


def quickbooks(*postings):
    heading = "Distribution account,Transaction date,Transaction type,Num,Amount"
    return heading, *(
        f"{name},03/{day}/2025,Journal Entry,,{amount}" for name, day, amount in sorted(postings)
    )


def test_quickbooks_amounts_that_raise_their_accounts(look):
    """A sale of 5,000, and 900 paid of which 700 is principal. Two names say nothing of their sides."""
    postings = ("Checking", 14, 5000), ("Valley", 14, 5000), ("Checking", 28, -900), ("Note 7", 28, -700)
    accounts = look(*quickbooks(*postings, ("Interest Paid", 28, 200)))["accounts"]
    nets = {each["name"]: each["debits"] - each["credits"] for each in accounts}
    assert nets == {"Checking": 4100, "Valley": -5000, "Note 7": 700, "Interest Paid": 200}


@pytest.mark.parametrize("names", [("Larch", "Valley"), ("Checking", "Repairs")])
def test_quickbooks_sides_that_no_name_shows_or_that_names_dispute(look, names):
    with pytest.raises(InputError, match="Export the Journal report"):
        look(*quickbooks(*((name, 14, 50) for name in names)))


def test_a_short_register_is_told_from_energy_by_the_plant_s_capacity(plant, tmp_path):
    """2 MW make at most 1,488,000 kWh in a month."""

    def read(*figures):
        rows = [f"2025-0{month},{figure}" for month, figure in enumerate(figures, 1)]
        return plant.import_readings(saved(tmp_path, ["Month,Generation (kWh)", *rows]))

    for figures in ((1_250_300, 1_610_200, 2_050_900), (41_250_300, 41_610_200), (9000, 9200, 9410)):
        with pytest.raises(InputError, match="register"):
            read(*figures)
    result = read(500_000, 800_000, 1_100_000)
    assert (result["energy_kwh"], result["warnings"]) == (2_400_000, [])


def test_months_that_rise_in_spring_and_suit_the_plant(plant, tmp_path):
    rows = [f"2025-0{month},{month}00000" for month in range(2, 7)]
    assert plant.import_readings(saved(tmp_path, ["Month,Energy (kWh)", *rows]))["energy_kwh"] == 2_000_000


def test_a_month_whose_vouchers_are_all_redated_and_corrected(plant, tmp_path):
    def export(day, amount):
        rows = [
            f"2025-03-{day + n},PU/{n},Expenses:Operating:Running,Assets:Cash,{amount},bill {n}"
            for n in (1, 2, 3)
        ]
        return saved(tmp_path, ["Date,Voucher No,Debit Account,Credit Account,Amount,Narration", *rows])

    plant.import_books(export(10, 100))
    assert plant.import_books(export(20, 110))["entries"] == 0


def test_a_check_meter_is_not_added_to_the_main_one(tmp_path):
    lines = "Month,Meter,Export (kWh)", "2025-01,Main,1000", "2025-01,Check,1001", "2025-02,Check,700"
    assert Ledger().import_readings(saved(tmp_path, lines), dry_run=True)["energy_kwh"] == 1700


def test_an_entry_is_the_same_though_the_chart_now_has_a_better_place_for_it(plant, tmp_path):
    rows = "1,2025-01-31,Assets:Cash,10,", "1,2025-01-31,Income:Interest,,10"
    path, mapping = saved(tmp_path, ["entry,date,account,debit,credit", *rows]), tmp_path / "mapping.toml"
    mapping.write_text(
        '[accounts]\n"Income:Interest" = "Income:Other:Interest"', "utf-8"
    )  # as 0.1.0 placed it
    plant.import_books(path)
    mapping.unlink()
    assert plant.import_books(path)["duplicates"] == 1
    mapping.write_text('[accounts]\n"Income:Interest" = "Income:Interest"', "utf-8")
    assert plant.import_books(path)["duplicates"] == 0


@pytest.mark.parametrize(
    "name", ["Investment in Shares", "Cashew Traders", "长期待摊费用", "Interest on Income Tax"]
)
def test_words_that_mislead_give_no_suggestion(name):
    assert suggest(name, ChartOfAccounts()) == ""


def xlsb(*cells):
    def record(kind, data=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(data)]) + data

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    row = record(0, bytes(17)) + b"".join(
        record(kind, struct.pack("<II", at, 0) + v) for kind, at, v in cells
    )
    sheet = record(156, bytes(8) + text("rId1") + text("Books"))
    link = '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("xl/workbook.bin", sheet + record(144) + record(157, bytes(26)))
        archive.writestr("xl/_rels/workbook.bin.rels", link)
        archive.writestr("xl/worksheets/sheet1.bin", record(148, bytes(16)) + record(145) + row + record(146))
    return data.getvalue()


def test_an_error_cell_in_xlsb():
    data = xlsb((5, 0, struct.pack("<d", 2.5)), (3, 1, b"\x17"), (11, 2, b"\x07" + bytes(10)))
    assert read_sheets(data, "books.xlsb", None) == {"Books": [(1, ["2.5", "#REF!", "#DIV/0!"])]}
