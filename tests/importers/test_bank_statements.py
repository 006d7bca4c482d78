import pytest

from ledger.core.errors import InputError

STATEMENT = """State Bank\t
Account Number\t0012
Txn Date\tValue Date\tDescription\tDebit\tCredit\tBalance
1 Apr 2024\t\tOpening Balance\t\t500.00\t500.00 Cr
2 Apr 2024\t2 Apr 2024\tNEFT/N0921/GRID CO\t\t1,75,000.00\t1,75,500.00 Cr
3 Apr 2024\t3 Apr 2024\tLOAN 4471 INTEREST\t1,76,000.00\t\t500.00 Dr
4 Apr 2024\t4 Apr 2024\tLOAN 4471 INSTALMENT\t100.00\t\t600.00 Dr
\t\tTotal\t1,76,100.00\t1,75,000.00\t
"""
RULES = """[accounts]
"Bank statement" = "Assets:Cash"
[bank]
"grid co" = "Assets:WorkingCapital:Receivables"
loan = "Liabilities:Loans:term"
"Loan interest" = "Expenses:Interest:Loans:term"
"""


def test_a_banks_debit_is_a_credit_and_the_longest_rule_names_the_other_account(desk):
    desk.mapping.write_text(RULES)
    assert [[posting[:3] for posting in entry.postings] for entry in desk.post(STATEMENT)] == [
        [("Assets:Cash", 17500000, ""), ("Assets:WorkingCapital:Receivables", -17500000, "")],
        [("Assets:Cash", -17600000, ""), ("Expenses:Interest:Loans:term", 17600000, "")],
        [("Assets:Cash", -10000, ""), ("Liabilities:Loans:term", 10000, "repaid")],
    ]
    assert (len(desk.skipped), desk.source.warnings) == (2, [])


def test_suggested_rules_leave_out_references_and_work_once_confirmed(desk):
    with pytest.raises(InputError, match="nothing was posted"):
        desk.post(STATEMENT)
    text = desk.mapping.read_text()
    assert '"loan interest" = "? Expenses:Interest:Loans"' in text
    desk.mapping.write_text(text.replace("? Choose an account", "Income:Other").replace('"? ', '"'))
    assert len(desk.post(STATEMENT)) == 3


def test_rules_that_contradict_each_other_are_refused(desk):
    desk.mapping.write_text(RULES + '"neft co" = "Income:Other"\n')
    with pytest.raises(InputError, match="line 5: two equally long bank rules"):
        desk.post(STATEMENT)


@pytest.mark.parametrize(
    "text",
    [
        "Date,Narration,Amount\n2024-04-02,A,500.00 Dr\n2024-04-03,B,20.00 Cr\n",
        "Date,Narration,Amount,Type\n2024-04-02,A,500.00,DR\n2024-04-03,B,20.00,CR\n",
        "Date,Narration,Amount,Type\n2024-04-02,A,-500.00,DR\n2024-04-03,B,20.00,CR\n",
        "Date,Narration,Amount,Type\n2024-04-02,A,-500.00,Card\n2024-04-03,B,20.00,Transfer\n",
    ],
)
def test_one_amount_column(desk, text):
    assert [entry[1][1] for entry in desk.read(text)] == [-50000, 2000]


def test_the_running_balance_shows_a_lost_line_or_lost_signs(desk):
    desk.read("Date,Narration,Amount,Balance\n2024-04-03,B,-5,95\n2024-04-02,A,100,100\n")
    assert desk.source.warnings == []
    desk.read("Date,Narration,Amount,Balance\n2024-04-02,A,100,100\n2024-04-03,B,-5,80\n")
    assert "line 3: the running balance does not follow" in desk.source.warnings[0]
    assert "no signs" in desk.refusal(
        "Date,Narration,Amount,Balance\n2024-04-02,A,100,100\n2024-04-03,B,5,95\n2024-04-04,C,7,102\n"
    )


def test_a_damaged_amount_is_refused_and_not_skipped(desk):
    assert "line 2: '####' is not a number" in desk.refusal("Date,Narration,Amount\n2024-04-02,A,####\n")


def test_a_statement_saved_as_a_web_page(desk):
    page = "<table><tr><td>Date<td>Narration<td>Amount<tr><td>2024-04-02<td>A<td>-5</table>"
    assert desk.read(page) == [("2024-04-02", ("Bank statement", -500), ("", 500))]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Narration,Withdrawal (Dr)/Deposit (Cr),Balance\n21-04-2024,Fee,45.00(Dr),955.00(Cr)\n",
        "Completion Time,Details,Paid In,Withdrawn,Balance\n2024-04-21 10:00:00,Fee,,-45.00,955.00\n",
        "交易时间,支出金额,收入金额,币种,摘要\n20240421,45.00,,人民币元,Fee\n",
    ],
)
def test_other_banks_headings(desk, text):
    assert desk.read(text, "CNY") == [("2024-04-21", ("Bank statement", -4500), ("", 4500))]


RISING = (
    "Date,Details,Debit,Credit,Balance\n2024-04-02,A,100,,100\n2024-04-03,B,,40,60\n2024-04-04,C,,10,50\n"
)


def test_debits_that_raise_the_balance_are_refused_until_their_meaning_is_given(desk):
    assert "line 3: debits raise the balance" in desk.refusal(RISING)
    assert [entry[1][1] for entry in desk.read(RISING, layout="cash-book")] == [10000, -4000, -1000]
    assert desk.source.warnings == []
    assert [entry[1][1] for entry in desk.read(RISING, layout="bank")] == [-10000, 4000, 1000]


def test_withdrawals_that_raise_the_balance_are_those_of_an_overdraft(desk):
    text = RISING.replace("Debit,Credit", "Withdrawal,Deposit")
    assert [entry[1][1] for entry in desk.read(text)] == [-10000, 4000, 1000]
    assert desk.source.warnings == []


def test_a_cash_books_credit_balance_is_overdrawn(desk):
    text = "Date,Details,Receipts,Payments,Balance\n2024-04-02,A,100,,100 Dr\n2024-04-03,B,,140,40 Cr\n"
    assert [entry[1][1] for entry in desk.read(text, layout="cash-book")] == [10000, -14000]
    assert desk.source.warnings == []


def test_a_failed_payment_is_skipped(desk):
    text = "Date,Details,Status,Amount\n2024-04-02,A,Completed,-5\n2024-04-02,B,Failed,-7\n"
    assert [entry[1][1] for entry in desk.read(text)] == [-500]
    assert desk.skipped == ["line 3: not posted by the bank: Failed"]


def test_the_day_is_preferred_to_the_time_of_day(desk):
    text = "交易日,交易时间,借方金额,贷方金额,摘要\n20250415,10:00:01,,5,电费\n"
    assert desk.read(text, "CNY") == [("2025-04-15", ("Bank statement", 500), ("", -500))]


TWO_SIDES = """Date,Description,Amount,Dr / Cr,Balance,Dr / Cr
2024-04-02,Grid,100,CR,100,CR
2024-04-03,Turbine,140,DR,40,DR
2024-04-04,Grid,30,CR,10,DR
"""


def test_an_amount_and_its_balance_may_each_have_a_side(desk):
    assert [entry[1][1] for entry in desk.read(TWO_SIDES)] == [10000, -14000, 3000]
    assert (desk.source.warnings, desk.source.understood.evidence) == ([], ["running_balance", "sides"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Date,Details,Amount\n2024-04-02,A,5\n2024-04-03,B,7\n", "nothing tells receipts from payments"),
        ("Date,Details,Debit,Credit\n2024-04-02,A,5,\n2024-04-03,B,,7\n", "whether a debit is a payment"),
        ("Date,Details,Head,Amount\n2024-04-02,A,Bank,5\n2024-04-02,A,Sales,-5\n", "its days balance"),
        ("Date,Voucher No,Details,Amount\n2024-04-02,1,A,5\n2024-04-03,2,B,-7\n", "that of a ledger"),
        ("Sales Register\nDate,Details,Amount\n2024-04-02,A,5\n2024-04-03,B,-7\n", "its title is that of"),
        ("Date,Details,Amount\n2024-04-02,POS Fuel,5\n2024-04-03,Thank you,-7\n", "a card's statement"),
        ("Date,Details,Amount,Balance\n2024-04-02,A,-1,9\n2024-04-03,B,5,4\n", "lower the balance"),
        ("Date,Details,Amount\n2024-04-02,A,5 Cr\n2024-04-03,B,7 Dr\n2024-04-04,C,9\n", "has no Dr or Cr"),
        ("Date,Details,Amount,Munt\n2024-04-02,A,-5,USD\n", "names another currency"),
        ("Date,Details,Amount,Amount\n2024-04-02,A,-5,-400\n", "could each be the amount"),
        ("Boekdag,Value Date,Details,Amount\n2024-03-31,2024-04-02,A,-5\n", "holds other dates"),
        ("Date,Amount,Balance\n2024-04-02,-5,9\n2024-04-31,-5,4\n", "is not a date"),
    ],
)
def test_nothing_is_a_statement_because_no_other_layout_fits(desk, text, message):
    assert message in desk.refusal(text)


def test_a_statement_may_repeat_its_own_account_and_name_kinds_of_payment(desk):
    text = "Account,Date,Details,Amount,Type\n0012,2024-04-02,A,-5,ACH_DEBIT\n0012,2024-04-03,B,7,DEPOSIT\n"
    assert [entry[1][1] for entry in desk.read(text)] == [-500, 700]


def test_a_printed_total_shows_a_lost_line(desk):
    desk.read("Date,Details,Withdrawal,Deposit\n2024-04-02,A,5,\n,Total,12,\n")
    assert (
        "total is 0.00 and 12.00, but the rows that were read add up to 0.00 and 5.00"
        in desk.source.warnings[0]
    )


def test_a_nepali_statement(desk):
    text = "Miti,Particulars,Withdrawal,Deposit\n2081/04/32,Oil,5,\n"
    assert desk.read(text, "NPR") == [("2024-08-16", ("Bank statement", -500), ("", 500))]
