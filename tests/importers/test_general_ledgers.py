"""Exports sorted by account."""

XERO = """General Ledger Detail
Mill Hydro Ltd

Date,Source,Description,Reference,Debit,Credit,Running Balance
Bank (090)
Opening Balance,,,,,,200.00
04 Dec 2024,Spend Money,Oil,SP-9,,11.50,188.50
04 Dec 2024,Receive Money,Grid,,50.00,,238.50
Total Bank (090),,,,50.00,11.50,
Net movement,,,,38.50,,
Closing Balance,,,,,,238.50

Total Energies fuel (477)
04 Dec 2024,Spend Money,Oil,SP-9,11.50,,11.50
Total Total Energies fuel (477),,,,11.50,,
Sales (200)
04 Dec 2024,Receive Money,Grid,,,50.00,50.00
Total Sales (200),,,,,50.00,
Total,,,,61.50,61.50,
"""
XERO_READ = [
    ("2024-12-04", ("Bank (090)", -1150), ("Total Energies fuel (477)", 1150)),
    ("2024-12-04", ("Bank (090)", 5000), ("Sales (200)", -5000)),
]
QUICKBOOKS = """,Trans #,Type,Date,Num,Memo,Split,Debit,Credit,Balance
Bank,,,,,,,,,0.00
,7,Cheque,2024-04-03,1656,,-SPLIT-,,30.00,-30.00
,8,Cheque,2024-04-03,1657,VOID,Repairs,,,-30.00
,9,Cheque,2024-04-04,1658,,Repairs,,5.00,-35.00
Total Bank,,,,,,,0.00,35.00,-35.00
Repairs,,,,,,,,,
Turbine,,,,,,,,,
,7,Cheque,2024-04-03,To Print,,Bank,30.00,,30.00
Total Turbine,,,,,,,30.00,0.00,30.00
,9,Cheque,2024-04-04,1658,,Bank,5.00,,35.00
Total Repairs,,,,,,,35.00,0.00,35.00
TOTAL,,,,,,,35.00,35.00,0.00
"""


def test_each_row_takes_the_account_named_above_it(desk):
    assert desk.read(XERO) == XERO_READ
    assert (desk.source.layout, len(desk.skipped)) == ("xero-ledger", 10)


def test_accounts_without_totals_do_not_nest(desk):
    lines = [line for line in XERO.splitlines() if not (line.startswith("Total") and "," in line)]
    assert desk.read("\n".join(lines)) == XERO_READ


def test_a_sub_account_lasts_until_its_total(desk):
    assert desk.read(QUICKBOOKS) == [
        ("2024-04-03", ("Bank", -3000), ("Repairs:Turbine", 3000)),
        ("2024-04-04", ("Bank", -500), ("Repairs", 500)),
    ]
    assert desk.source.layout == "quickbooks-ledger"


def test_another_programs_ledger_is_read_on_request(desk):
    text = XERO.replace("Source", "Type")
    assert desk.read(text, layout="general-ledger") == XERO_READ


def test_one_account_alone_is_refused_and_may_be_read_as_a_cash_book(desk):
    text = XERO.partition("Total Energies")[0]
    assert "give --layout cash-book" in desk.refusal(text)
    assert [entry[1][1] for entry in desk.read(text, layout="cash-book")] == [-1150, 5000]


def test_a_row_under_no_account_is_refused(desk):
    assert "line 6: no account is named above" in desk.refusal(XERO.replace("\nBank (090)", ""))


def test_an_undated_balance_beside_its_account_is_skipped(desk):
    text = """Account,Date,Source,Reference,Debit,Credit
Bank,,Opening Balance,,100,
Bank,2024-12-04,Spend Money,SP-9,,11
Bank,,Closing Balance,,89,
Repairs,2024-12-04,Spend Money,SP-9,11,
"""
    assert desk.read(text) == [("2024-12-04", ("Bank", -1100), ("Repairs", 1100))]
    assert len(desk.skipped) == 2


def test_a_subtotal_with_a_date_and_an_account_is_skipped(desk):
    text = """科目名称,日期,凭证字号,摘要,借方,贷方
银行存款,2025-01-15,记-1,收电费,5,
银行存款,2025-01-31,,本期合计,5,
银行存款,2025-01-31,,本年累计,5,
收入,2025-01-15,记-1,收电费,,5
收入,2025-01-31,,本期合计,,5
收入,2025-01-31,,本年累计,,5
"""
    assert desk.read(text, "CNY") == [("2025-01-15", ("银行存款", 500), ("收入", -500))]
    assert len(desk.skipped) == 4


def test_the_order_of_columns_does_not_matter(desk):
    turned = "\n".join(",".join(line.split(",")[::-1]) for line in QUICKBOOKS.splitlines())
    assert desk.read(turned) == desk.read(QUICKBOOKS)
