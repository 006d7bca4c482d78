"""Each accounting program's export, with its traps."""

import io
from datetime import date

import openpyxl
import pytest

from ledger.core.entries import Kind
from tests.importers.support import JOURNAL

TALLY = """Himal Hydro Pvt Ltd
Ward 4, Ridi
Day Book
1-Apr-24 to 30-Apr-24
Date,Particulars,,,Vch Type,Vch No.,Debit Amount,Credit Amount
,,,,,,Inwards Qty,Outwards Qty
1-Apr-24,Repairs,,,Payment,1,"1,200.50",
,Grease,2 kg,600.25,,,,
,Bank,,,,,,"1,200.50"
2-Apr-24,Turbine Works,,,Purchase Order,1,900.00,
3-Apr-24,To,Bank,,Receipt,1,50.00,
,By,Scrap,,,,,50.00
,Total:,,,,,"1,250.50","1,250.50"
"""
KINGDEE = """日期,会计期间,凭证字号,摘要,科目代码,科目名称,币别,原币金额,借方,贷方
2020/10/31,2020.10,记-1,修理,6602.10,管理费用,美元,15,100.00,
,,,修理,1002,银行存款,人民币,100,,100.00
2020/11/30,2020.11,记-1,冲销,6602.10,管理费用,人民币,-30,-30.00,
,,,冲销,1002,银行存款,人民币,-30,,-30.00
,,,合计,,,,,70.00,70.00
"""
YONYOU = """日期,凭证号数,科目编码,科目名称,摘要,方向,金额
2025.12.31,记-0001,1122,应收账款,售电,借,"8,000.00"
2025.12.31,记-0001,6001,主营业务收入,售电,贷,"8,000.00"
"""
QUICKBOOKS = """Falls Power Ltd
Journal
,Date,Transaction Type,Num,Name,Memo/Description,Account,Debit,Credit
,01/15/2024,Expense,,Acme,Oil,Repairs,45.00,
,,,,,,Checking,,45.00
,,,,,,,$45.00,$45.00

,01/15/2024,Expense,,Acme,Oil,Repairs,5.00,
,,,,,,Checking,,5.00
,,,,,,,$5.00,$5.00

TOTAL,,,,,,,$50.00,$50.00
"Monday, Feb 5, 2024 10:01 AM GMT+1"
"""
XERO = """Journal Report
Date,Journal ID,Account Code,Account,Debit (KES),Credit (KES),Narration
5 Mar 2024,101,400,Repairs,10.00,,Oil
5 Mar 2024,101,090,Bank,,10.00,Oil
Total,,,,10.00,10.00,
"""
ZOHO = """Journal Date,Journal Number,Notes,Status,Currency,Account,Debit,Credit
2024-03-05,1,Oil,Published,INR,Repairs,10,0
2024-03-05,1,Oil,Published,INR,Bank,0,10
2024-03-06,2,Oil,Draft,INR,Repairs,99,0
"""
ERPNEXT = """Posting Date,Account,Debit (INR),Credit (INR),Balance (INR),Voucher Type,Voucher No,Is Cancelled
,'Opening',0,0,0,,,
2024-03-05,Bank,0,10,-10,Journal Entry,JV-1,0
2024-03-06,Bank,0,20,-30,Journal Entry,JV-2,0
2024-03-07,Bank,0,99,-30,Journal Entry,JV-3,1
,'Total',0,30,-30,,,
2024-03-05,Repairs,10,0,10,Journal Entry,JV-1,0
2024-03-06,Repairs,20,0,30,Journal Entry,JV-2,0
,'Closing (Opening + Total)',30,30,0,,,
"""
GNUCASH = """Date,Transaction ID,Number,Description,Commodity/Currency,Void Reason,\
Full Account Name,Account Name,Amount Num.
05/15/24,aa,2,Oil,CURRENCY::INR,,Current:Bank,Bank,"-1,200.50"
,,,,,,Repairs,Repairs,"1,200.50"
04/02/24,bb,1,Slip,CURRENCY::INR,Mistake,Current:Bank,Bank,0.00
,,,,,,Repairs,Repairs,0.00
"""
HLEDGER = """txnidx,date,date2,status,code,description,comment,account,amount,commodity,credit,debit
1,2024-04-30,,*,,Sale,,Receivable,12.50,₹,,12.50
1,2024-04-30,,*,,Sale,,Sales,-12.50,₹,12.50,
"""
AICPA = """Journal_ID,Effective_Date,GL_Account_Number,Amount,Amount_Credit_Debit_Indicator,\
Amount_Currency,Document_Date
1,20070105,4730,97.5,S,USD,20070101
1,20070105,1131,97.5,H,USD,20070101
2,19000101,4730,3,D,USD,20070301
2,19000101,1131,3,C,USD,20070301
"""
FEC = """JOURNALCODE|ECRITURENUM|ECRITUREDATE|COMPTENUM|COMPTELIB|ECRITURELIB|DEBIT|CREDIT
BQ|0|20240105|615|Entretien|Réparation|+000000069,40|+000000000,00
BQ|0|20240105|512|Banque|Réparation|+000000000,00|+000000069,40
BQ|0|20240106|627|Frais|Frais|1,00|0,00
BQ|0|20240106|512|Banque|Frais|0,00|1,00
"""
TRANSFERS = "Date,Debit Account,Credit Account,Amount\n2024-01-05,Repairs,Bank,7\n"

EXPORTS = {
    "tally-day-book": (
        TALLY,
        "INR",
        [
            ("2024-04-01", ("Repairs", 120050), ("Bank", -120050)),
            ("2024-04-03", ("Bank", 5000), ("Scrap", -5000)),
        ],
    ),
    "kingdee": (
        KINGDEE,
        "CNY",
        [
            ("2020-10-31", ("6602.10 管理费用", 10000), ("1002 银行存款", -10000)),
            ("2020-11-30", ("6602.10 管理费用", -3000), ("1002 银行存款", 3000)),
        ],
    ),
    "yonyou": (
        YONYOU.encode("gbk"),
        "CNY",
        [("2025-12-31", ("1122 应收账款", 800000), ("6001 主营业务收入", -800000))],
    ),
    "quickbooks": (
        QUICKBOOKS,
        "USD",
        [
            ("2024-01-15", ("Repairs", 4500), ("Checking", -4500)),
            ("2024-01-15", ("Repairs", 500), ("Checking", -500)),
        ],
    ),
    "xero": (XERO, "KES", [("2024-03-05", ("400 Repairs", 1000), ("090 Bank", -1000))]),
    "zoho": (ZOHO, "INR", [("2024-03-05", ("Repairs", 1000), ("Bank", -1000))]),
    "erpnext": (
        ERPNEXT,
        "INR",
        [
            ("2024-03-05", ("Bank", -1000), ("Repairs", 1000)),
            ("2024-03-06", ("Bank", -2000), ("Repairs", 2000)),
        ],
    ),
    "gnucash": (GNUCASH, "INR", [("2024-05-15", ("Current:Bank", -120050), ("Repairs", 120050))]),
    "hledger": (HLEDGER, "INR", [("2024-04-30", ("Receivable", 1250), ("Sales", -1250))]),
    "aicpa": (
        AICPA,
        "USD",
        [("2007-01-05", ("4730", 9750), ("1131", -9750)), ("2007-03-01", ("4730", 300), ("1131", -300))],
    ),
    "fec": (
        FEC.encode("cp1252"),
        "EUR",
        [
            ("2024-01-05", ("615 Entretien", 6940), ("512 Banque", -6940)),
            ("2024-01-06", ("627 Frais", 100), ("512 Banque", -100)),
        ],
    ),
    "day-book": (
        "Date,Particulars,Voucher No.,Debit,Credit\n5-Jan-24,Rent,1,5,\n,Bank,,,5\n",
        "INR",
        [("2024-01-05", ("Rent", 500), ("Bank", -500))],
    ),
    "year-month-day": (
        "年,月,日,凭证号,科目名称,借方金额,贷方金额\n2024,1,5,记-1,现金,5,\n2024,1,5,记-1,收入,,5\n",
        "CNY",
        [("2024-01-05", ("现金", 500), ("收入", -500))],
    ),
    "journal": (TRANSFERS, "INR", [("2024-01-05", ("Repairs", 700), ("Bank", -700))]),
}


@pytest.mark.parametrize("layout", EXPORTS)
def test_each_layout_is_recognised_and_read(desk, layout):
    content, currency, entries = EXPORTS[layout]
    assert desk.read(content, currency) == entries
    assert desk.source.layout == layout


def test_each_row_left_out_has_its_reason(desk):
    desk.read(TALLY)
    assert desk.skipped == [
        "line 8: no debit or credit",
        "line 10: not posted in the books: Purchase Order",
        "line 13: a total or balance, not a posting",
    ]
    assert [entry.source for entry in desk.entries] == [
        "line 7, voucher Payment 1",
        "line 11, voucher Receipt 1",
    ]


def test_the_condensed_day_book_is_refused_for_xml(desk):
    text = "Date,Particulars,Vch Type,Vch No.,Debit Amount,Credit Amount\n1-Apr-24,Repairs,Payment,1,5.00,\n"
    assert "Export the day book as XML" in desk.refusal(text)


def test_a_journal_of_balances_brought_forward_is_marked(desk):
    desk.read(FEC.replace("BQ|0|20240105", "AN|1|20240105"), "EUR")
    assert [entry.kind for entry in desk.entries] == [Kind.OPENING, Kind.NORMAL]
    assert "brings balances forward" in desk.source.warnings[0]


def test_a_supplier_called_total_is_an_account(desk):
    text = JOURNAL + "2024-01-05,1,Fuel,5,,\n,,Total,,5,\n,,Total,5,5,\n"
    assert desk.read(text) == [("2024-01-05", ("Fuel", 500), ("Total", -500))]


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def test_a_workbook_mixes_number_cells_with_text_in_another_style(desk):
    rows = [
        ["Date", "Account", "Debit", "Credit"],
        [date(2024, 1, 5), 6602, 1250.2 + 0.3, None],
        [date(2024, 1, 5), "Bank", None, "1.250,50"],
    ]
    expected = [("2024-01-05", ("6602", 125050), ("Bank", -125050))]
    assert desk.read(workbook(Cover=[["Notes"]], April=rows)) == expected
    assert "Choose one with --sheet" in desk.refusal(workbook(April=rows, May=rows))
    assert desk.read(workbook(April=rows[:1], May=rows), sheet="may") == expected


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            "2024-01-05,7,Rent,10,,\n2024-01-05,7,Bank,,9.99,\n",
            "line 2: the entry 7 of 2024-01-05 does not balance: debits 10.00, credits 9.99",
        ),
        (
            "2024-01-05,7,Rent,10,,\n2024-01-05,8,Bank,,10,\n",
            "line 2: no entry has both its sides, but each day",
        ),
        ("2024-02-30,7,Rent,10,,\n", "line 2: '2024-02-30' is not a date"),
        (",7,Rent,10,,\n", "line 2: the entry has no date"),
        ("2024-01-05,7,,10,,\n", "line 2: the amount has no account"),
        ("2024-01-05,7,Rent,ten,,\n", "line 2: 'ten' is not a number"),
        ("2024-01-05,7,Rent,#REF!,,\n", "line 2: '#REF!' is not a number"),
        ("2024-01-05,7,Rent,1e30,,\n", "line 2: '1e30' is out of range"),
        ("2024-01-05,7,Rent,10 Cr,,\n", "line 2: an amount is marked Dr or Cr against"),
        ("2024-01-05,7,Rent,1234.567,,\n", "line 2: '1234.567' has more decimals than INR has"),
        ("2024-01-05,7,Rent,7.000,,\n", "line 2: '7.000' is ambiguous: it may be 7 or 7000"),
        ("2024-01-05,7,Rent,USD 10,,\n", "line 2: the amounts are in another currency, USD"),
        ("2024-01-05,7,Rent,1,200.50,,Oil\n", "line 2: the row has more cells than the heading"),
        ("2085-03-15,7,Rent,1,,\n", "is no day of Bikram Sambat up to 2083"),
    ],
)
def test_a_fault_is_refused_with_its_line_and_cause(desk, rows, message):
    assert message in desk.refusal(JOURNAL + rows)


def test_what_the_titles_and_headings_state_is_believed(desk):
    assert "line 2: the amounts are in another currency, KES" in desk.refusal(XERO)
    assert "line 1: the amounts are scaled" in desk.refusal("Journal (Rs. in lakhs)\n" + TRANSFERS)
    assert "another currency, USD" in desk.refusal("Currency: USD\n" + TRANSFERS)


def test_an_unknown_heading_is_quoted(desk):
    assert "line 1: no heading of a known layout was found in: When, What" in desk.refusal("When,What\n1,2\n")
    assert "Use one of: tally-xml, hydroledger" in desk.refusal(TRANSFERS, layout="sage")


@pytest.mark.parametrize(
    "text",
    [
        "No,Nominal A/C Ref,Details,Date,Debit,Credit\n1,7800,x,21/04/2024,45,\n2,1200,x,21/04/2024,,45\n",
        "Transaction ID,Transaction Date,Account Name,Debit Amount (Two Column Approach),"
        "Credit Amount (Two Column Approach)\n9,2024-04-21,7800,45,\n9,2024-04-21,1200,,45\n",
        'EcritureNum|EcritureDate|CompteNum|EcritureLib|Debit|Credit\n1|20240421|7800|"Pose|45,00|\n'
        "1|20240421|1200|Pose||45,00\n",
    ],
    ids=["sage", "wave", "a quote left open between pipes"],
)
def test_other_programs_journals(desk, text):
    assert desk.read(text) == [("2024-04-21", ("7800", 4500), ("1200", -4500))]


def test_a_journal_called_ouv_brings_balances_forward(desk):
    heading = "JournalCode|EcritureNum|EcritureDate|CompteNum|Debit|Credit\n"
    desk.read(heading + "OUV|1|20240101|411|5,00|\nOUV|1|20240101|101||5,00\n")
    assert desk.entries[0].kind == "opening"


def test_the_rows_of_an_entry_may_be_described_as_an_opening_balance(desk):
    rows = "2024-01-05,A,5,,Opening Balance\n,B,,5,Opening Balance\n"
    rows += ",C,7,,Opening Balance\n,Opening Balance,,7,\n"
    assert desk.read(f"Date,Account,Debit,Credit,Memo\n{rows}") == [
        ("2024-01-05", ("A", 500), ("B", -500), ("C", 700), ("Opening Balance", -700))
    ]


def test_a_bill_reference_in_an_amount_column_is_no_posting(desk):
    rows = "7-Apr-25,Grid,Sales,1,118,\n,New Ref 7,,,118 Dr,\n,Sales,,,,118\n"
    text = f"Date,Particulars,Vch Type,Vch No.,Debit Amount,Credit Amount\n{rows}"
    assert desk.read(text) == [("2025-04-07", ("Grid", 11800), ("Sales", -11800))]
