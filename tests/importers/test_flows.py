from datetime import date

import pytest

from ledger.core import accounts as a
from ledger.core.entries import Entry, Flow, Kind, Posting
from ledger.importers.flows import with_flows
from tests.importers.support import JOURNAL

LOAN, BUILT = f"{a.TERM_LOANS}:term", date(2024, 4, 1)


def flows(postings, day=date(2024, 3, 31)):
    entry = with_flows(Entry(day, tuple(Posting(*posting[:2]) for posting in postings)), BUILT)
    return [posting[:3] for posting in entry.postings]


@pytest.mark.parametrize(
    "postings",
    [
        [(a.CASH, 9, ""), (LOAN, -9, "drawn")],
        [(a.SHORT_TERM_LOAN, 9, "repaid"), (a.INTEREST_PAYABLE, 1, "paid"), (a.CASH, -10, "")],
        [(a.CASH, 9, ""), (a.WORKING_CAPITAL_LOAN, -9, "drawn")],
        [(a.LOAN_INTEREST, 9, ""), (a.INTEREST_PAYABLE, -9, "accrued")],
        [(a.IDC, 9, "invested"), (LOAN, -9, "rolled-up")],
        [(a.INTEREST_PAYABLE, 9, "rolled-up"), (LOAN, -9, "rolled-up")],
        [(a.CASH, 8, ""), (a.IDC, 1, "invested"), (LOAN, -9, "drawn")],
        [(a.EXCHANGE_LOSS, 9, ""), (LOAN, -9, "revalued")],
        [(LOAN, 9, "revalued"), (a.EXCHANGE_LOSS, -9, "")],
        [
            (a.CONSTRUCTION_EXCHANGE, 9, "invested"),
            (LOAN, -8, "revalued"),
            (a.INTEREST_PAYABLE, -1, "revalued"),
        ],
        [(a.IDC, 9, "invested"), (a.INTEREST_PAYABLE, -9, "invested")],
        [(a.LOAN_INTEREST, 9, ""), (LOAN, -9, "deferred")],
        [(LOAN, 9, ""), (LOAN, -9, "")],
        [(a.WORKS, 9, "invested"), (a.INPUT_VAT, 1, "invested"), (a.PAYABLES, -10, "")],
        [(a.RUNNING_COSTS, 9, ""), (a.INPUT_VAT, 1, ""), (a.CASH, -10, "")],
        [(a.FIXED_COST, 9, "capitalised"), (a.WORKS, -8, "capitalised"), (a.IDC, -1, "capitalised")],
        [(a.WORKS, 9, "capitalised"), (a.FIXED_COST, -9, "capitalised")],
        [(a.LAND, 9, "invested"), (a.CASH, -9, "")],
        [(a.OUTPUT_VAT, 9, "offset"), (a.INPUT_VAT, -9, "offset")],
        [(a.OUTPUT_VAT, 9, "paid"), (a.CASH, -9, "")],
        [(a.ENERGY_SALES, 9, ""), (a.OUTPUT_VAT, 1, ""), (a.CASH, -10, "")],
    ],
)
def test_flows_follow_from_the_accounts(postings):
    assert flows(postings) == postings


def test_spending_on_finished_assets_is_renovation_from_the_first_day_of_operation():
    assert flows([(a.FIXED_COST, 9), (a.CASH, -9)], BUILT)[0] == (a.FIXED_COST, 9, "renovated")


def test_a_posting_with_two_flows_is_split():
    assert flows([(a.OUTPUT_VAT, 10), (a.INPUT_VAT, -6), (a.CASH, -4)]) == [
        (a.OUTPUT_VAT, 6, "offset"),
        (a.OUTPUT_VAT, 4, "paid"),
        (a.INPUT_VAT, -6, "offset"),
        (a.CASH, -4, ""),
    ]


def test_a_flow_that_was_given_is_kept():
    entry = Entry(BUILT, (Posting(LOAN, 9, Flow.PREPAID), Posting(a.CASH, -9)))
    assert with_flows(entry, BUILT) == entry


def test_red_ink_keeps_the_flow_of_its_column(desk):
    text = JOURNAL + f"2024-01-05,1,{a.CASH},-9,,\n2024-01-05,1,{LOAN},,-9,\n"
    assert desk.post(text)[0].postings[1][:3] == (LOAN, 900, "drawn")


def test_a_closing_voucher_is_marked(desk):
    text = "日期,凭证字号,科目名称,借方,贷方\n2020-10-31,转-1,主营业务收入,9,\n,,本年利润,,9\n"
    [entry] = desk.post(text, {"主营业务收入": a.ENERGY_SALES, "本年利润": a.RETAINED_PROFIT})
    assert (entry.kind, {posting.flow for posting in entry.postings}) == (Kind.CLOSING, {Flow.CLOSING})
