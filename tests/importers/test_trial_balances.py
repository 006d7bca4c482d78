from datetime import date

from ledger.core.entries import Flow, Kind
from ledger.importers.balances import brought_forward
from ledger.importers.comparison import Status, compare
from ledger.importers.source_file import summarise

MARCH, APRIL, MAY = date(2024, 3, 31), date(2024, 4, 30), date(2024, 5, 31)
CHINESE = """科目余额表
科目编码,科目名称,期初余额,,本期发生额,,期末余额,
,,借方,贷方,借方,贷方,借方,贷方
1002,银行存款,100,,80,30,150,
100201,工行,60,,80,,140,
100202,农行,40,,,30,10,
4001,实收资本,,100,,,,100
4103,本年利润,,,30,80,,50
6001,主营业务收入,,,80,80,,
6602,管理费用,,,30,30,,
合计,,100,100,220,220,150,150
"""
TALLY = """Particulars,1-Apr-23 to 31-Mar-24,
,Closing Balance,
,Debit,Credit
Capital Account,,500
Shares,,500
Current Assets,500,
Bank Accounts,420,
SBI,400,
HDFC,20,
Total Energies,80,
"""
MAPPING = {"Bank": "Assets:Cash", "Sales": "Income:Sales:Energy", "Reserves": "Equity:RetainedProfit"}


def test_opening_balances_are_the_leaves_of_the_closing_columns(desk):
    assert desk.read(CHINESE, date=MARCH) == [
        (
            "2024-03-31",
            ("100201 工行", 14000),
            ("100202 农行", 1000),
            ("4001 实收资本", -10000),
            ("4103 本年利润", -5000),
        )
    ]
    assert desk.entries[0].kind is Kind.OPENING
    assert desk.skipped[0] == "line 4: a parent account, whose children are posted"
    assert desk.source.warnings == []


def test_groups_without_codes_are_found_by_their_sums(desk):
    assert desk.read(TALLY + "Grand Total,500,500\n", date=MARCH) == [
        ("2024-03-31", ("Shares", -50000), ("SBI", 40000), ("HDFC", 2000), ("Total Energies", 8000))
    ]


def test_a_total_settles_whether_equal_neighbours_are_parent_and_child(desk):
    text = "Account,Debit,Credit\nCash,5,\nPlant,5,\nLoan,,5\nShares,,5\n"
    assert "line 2: 'Cash' is ambiguous" in desk.refusal(text, date=MARCH)
    assert len(desk.read(text + "Total,10,10\n", date=MARCH)[0]) == 1 + 4


def test_subtotals_under_their_accounts_are_skipped(desk):
    text = ",Debit,Credit\nAssets,,\nCash,5,\nPlant,7,\nTotal Assets,12,\nShares,,12\nTOTAL,12,12\n"
    assert desk.read(text, date=MARCH) == [("2024-03-31", ("Cash", 500), ("Plant", 700), ("Shares", -1200))]


def test_a_balance_takes_its_side_from_its_text_or_the_column_beside_it(desk):
    expected = [("2024-03-31", ("Cash", 500), ("Shares", -500))]
    assert desk.read("Ledger,Closing Balance\nCash,5.00 Dr\nShares,5.00 Cr\n", date=MARCH) == expected
    assert desk.read("科目名称,方向,期末余额\nCash,借,5\nShares,贷,5\n", date=MARCH) == expected


def test_a_month_that_was_closed_keeps_its_income(desk):
    mapping = {
        "100201 工行": "Assets:Cash",
        "100202 农行": "Assets:Cash",
        "4103 本年利润": "Equity:RetainedProfit",
        "6001 主营业务收入": "Income:Sales:Energy",
        "6602 管理费用": "Expenses:Operating:Running",
    }
    [entry] = desk.post(CHINESE, mapping, date=date(2024, 4, 1), monthly=True)
    assert entry.date == APRIL
    assert [(p.account, p.amount) for p in entry.postings if p.flow is not Flow.CLOSING] == [
        ("Assets:Cash", 8000),
        ("Assets:Cash", -3000),
        ("Income:Sales:Energy", -8000),
        ("Expenses:Operating:Running", 3000),
    ]


def test_closing_balances_give_each_month_across_a_year_end(desk):
    live = desk.post("Account,Debit,Credit\nBank,100,\nSales,,100\n", MAPPING, date=MARCH)
    assert {posting.flow for posting in live[0].postings} == {Flow.OPENING}

    def month(day, bank, sales):
        text = f"Account,Debit,Credit\nBank,{bank},\nReserves,,100\nSales,,{sales}\n"
        return desk.post(
            text, date=day, monthly=True, brought_forward=brought_forward(live, day, date(2024, 4, 1))
        )

    def moved(entry, account):
        return sum(posting.amount for posting in entry.postings if posting.account == account)

    live += month(APRIL, 130, 30)
    live += month(MAY, 175, 75)
    assert [[moved(entry, account) for account in MAPPING.values()] for entry in live[1:]] == [
        [3000, -3000, 0],
        [4500, -4500, 0],
    ]
    assert [verdict.status for verdict in compare(month(MAY, 175, 75), live)] == [Status.DUPLICATE]


def test_a_book_is_not_opened_twice(desk):
    text = "Account,Debit,Credit\nBank,100,\nSales,,100\n"
    live = desk.post(text, MAPPING, date=MARCH)
    assert [verdict.status for verdict in compare(desk.post(text, date=APRIL), live)] == [Status.CHANGED]


def test_only_a_dry_run_does_without_a_date(desk):
    assert summarise(desk.open(CHINESE, None)).debits == 150
    assert "has no date of its own" in desk.refusal(CHINESE)


def test_an_unbalanced_trial_balance_is_refused(desk):
    message = desk.refusal("Account,Debit,Credit\nBank,100,\nSales,,90\n", date=MARCH)
    assert "line 3: the trial balance does not balance: debits 100.00, credits 90.00" in message


def test_a_balance_takes_its_side_from_the_column_beside_it(desk):
    text = "科目名称,期末余额,余额方向\n银行存款,5,借\n实收资本,5,贷\n"
    assert desk.read(text, date=date(2024, 3, 31)) == [("2024-03-31", ("银行存款", 500), ("实收资本", -500))]


def test_figures_without_names_are_not_all_taken_for_totals(desk):
    error = desk.refusal("Account,Debit,Credit\n,5,\n,,5\n", date=date(2024, 3, 31))
    assert "line 2: the amount has no account" in error


XERO = "Account,Debit,Credit,YTD Debit,YTD Credit\nBank,10,,70,\nSales,,10,,50\nShare Capital,,,,20\n"
BARE = "Share Capital,,200.00\nHill Bank,-70.00,\nTurbine,-180.00,\nSales,,50.00\n"


def test_no_heading_is_needed_where_the_accounts_show_the_sides(desk):
    assert desk.read(BARE, date=MARCH)[0][1:3] == (("Share Capital", -20000), ("Hill Bank", 7000))
    assert "do not show which column" in desk.refusal("A,5,\nB,,5\nC,7,\nD,,7\nTotal,12,12\n", date=MARCH)


def test_signed_balances_are_debits_unless_the_accounts_say_otherwise(desk):
    text = "Account,Amount\nBank,5\nShare Capital,-5\n"
    assert desk.read(text, date=MARCH) == [("2024-03-31", ("Bank", 500), ("Share Capital", -500))]
    assert "positive balance is a debit" in desk.refusal(
        "Account,Amount\nBank,-5\nShare Capital,5\n", date=MARCH
    )


def test_periods_one_under_another(desk):
    text = (
        "Period,Account,Debit,Credit\n2024-03,Bank,5,\n2024-03,Sales,,5\n2024-04,Bank,9,\n2024-04,Sales,,9\n"
    )
    assert desk.read(text, date=APRIL) == [("2024-04-30", ("Bank", 900), ("Sales", -900))]
    assert "several periods" in desk.refusal(text, date=MAY)
    assert "comes again" in desk.refusal(text.replace("2024-0", "P").replace("Period", "P"), date=APRIL)


def test_the_period_in_the_title_must_be_the_one_asked_for(desk):
    text = "Trial Balance,,\n1-Apr-23 to 31-Mar-24,,\nAccount,Debit,Credit\nBank,5,\nSales,,5\n"
    assert desk.read(text, None)[0][0] == "2024-03-31"
    assert desk.read(text, date=date(2024, 4, 1))[0][0] == "2024-04-01"
    assert "its title gives another period" in desk.refusal(text, date=MAY)
    assert desk.read(text, date=MAY, layout="trial-balance")[0][0] == "2024-05-31"
    moved = text.replace("Debit,Credit", "Period Debit,Period Credit")
    assert "longer than a month" in desk.refusal(moved, date=MARCH, monthly=True)
