"""Each reconciliation check, made to fail by the kind of mistake that it is there to catch."""

import pytest

from ledger.assumptions.loading import load_project
from ledger.books.financials import Financials
from ledger.core import accounts as a
from ledger.core.entries import Flow
from ledger.rules import sequence
from ledger.solvers.plan import post_plan
from reports.results import Results
from tests.projects import AHEC, command

LOAN = "Liabilities:Loans:term"
END = -1

# The check, then the period, debit, credit, amount and flow of a wrong entry. No credit means one-sided.
MISTAKES = [
    ("accounts_covered", 5, "Expenses:Unknown", a.CASH, 1, Flow.NONE),
    ("accounts_covered", 5, "Assets:Unknown", a.CASH, 1, Flow.NONE),
    ("layers_balance", 5, a.TARIFF_DEPRECIATION, None, 1, Flow.NONE),
    ("balance_sheet_balances", 5, a.RECEIVABLES, None, 1, Flow.NONE),
    ("cash_agrees", 5, "Expenses:Depreciation:building", a.CASH, 1, Flow.NONE),
    ("loans_agree", 5, LOAN, a.CASH, 1, Flow.NONE),
    ("retained_profit_agrees", 5, a.RETAINED_PROFIT, a.CASH, 1, Flow.NONE),
    ("equity_flow_agrees", 5, a.CASH, a.PAYABLES, 1, Flow.NONE),
    ("loans_end_at_zero", 13, a.CASH, LOAN, 1, Flow.REPAID),
    ("loans_end_at_zero", END, a.CASH, a.WORKING_CAPITAL_LOAN, 1, Flow.REPAID),
    ("tax_not_negative", 36, a.CASH, a.CURRENT_TAX, 1, Flow.NONE),
    ("tax_not_negative", 36, a.TAX_CONTRA, a.NORMAL_TAX, 1, Flow.NONE),
    (
        "salvage_respected",
        30,
        "Expenses:Depreciation:machinery",
        "Assets:Fixed:Depreciation:machinery",
        1,
        Flow.NONE,
    ),
    ("cash_not_negative", 2, a.DIVIDENDS, a.CASH, 10**10, Flow.NONE),
]


def plan():
    return post_plan(load_project(AHEC, {"sales.grid.price": 2.82}))


def failed(posted):
    return {check.name for check in Results(Financials.of(posted)).checks if not check.ok}


def test_every_check_passes_without_a_mistake_and_has_one_that_breaks_it():
    checks = Results(Financials.of(plan())).checks
    assert all(check.ok for check in checks)
    assert {check.name for check in checks} == {mistake[0] for mistake in MISTAKES}


@pytest.mark.parametrize(("name", "period", "debit", "credit", "amount", "flow"), MISTAKES)
def test_one_wrong_paisa_fails_the_check(name, period, debit, credit, amount, flow):
    posted = plan()
    index = posted.book.timeline.periods[period].index
    posted.book.add(index, debit, flow, amount)
    if credit:
        posted.book.add(index, credit, flow, -amount)
    assert name in failed(posted)


def test_a_failed_check_is_printed_with_its_place_and_exits_with_1(monkeypatch):
    def leak(model, period):
        model.post("leak", a.RETAINED_PROFIT, a.CASH, 150, ("",))

    monkeypatch.setattr(sequence, "YEAR_END", (*sequence.YEAR_END, leak))
    printed = " ".join(command("run", AHEC, "--no-record", status=1).stdout.split())
    assert "CHECK FAILED. Closing cash agrees across statements" in printed
    assert "out by 1.50 INR in Y1" in printed
