"""Measures that several statements show."""

from ledger.books.financials import Financials
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.entries import Flow
from ledger.core.measures import Measure, credited, debited, owed

_DRAWN = (Flow.DRAWN,)
_ADDED_TO_LOAN = (Flow.ROLLED_UP, Flow.DEFERRED)
_OPENING = (Flow.OPENING,)

OWN_FUNDS = credited(a.SHARE_CAPITAL, a.FOREIGN_CAPITAL)
WORKING_CAPITAL_EQUITY = credited(a.WORKING_CAPITAL_EQUITY)
RESERVE_EQUITY = credited(a.RESERVE_EQUITY)
SHORTFALL_EQUITY = credited(a.SHORTFALL_EQUITY)
EQUITY_PAID_IN = credited(a.CAPITAL)
CONSTRUCTION_GRANTS = credited(a.CONSTRUCTION_GRANTS)
OPERATING_GRANTS = credited(a.OPERATING_GRANTS)
GRANTS = credited(a.CAPITAL_RESERVE)
SUBSIDY_INCOME = credited(a.SUBSIDY_INCOME)

LOANS_DRAWN = credited(a.TERM_LOANS, flows=_DRAWN)
ROLLED_UP = credited(a.TERM_LOANS, flows=(Flow.ROLLED_UP,))
PREPAID = debited(a.TERM_LOANS, flows=(Flow.PREPAID,))
WORKING_CAPITAL_DRAWN = credited(a.WORKING_CAPITAL_LOAN, flows=_DRAWN)
WORKING_CAPITAL_REPAID = debited(a.WORKING_CAPITAL_LOAN, flows=(Flow.REPAID, Flow.RECOVERED))
SHORT_TERM_DRAWN = credited(a.SHORT_TERM_LOAN, flows=_DRAWN)
SHORTFALL_FUNDING = SHORT_TERM_DRAWN + SHORTFALL_EQUITY
ALL_REPAID = m.PRINCIPAL + PREPAID + WORKING_CAPITAL_REPAID + m.SHORT_TERM_REPAID
FINANCING_COSTS = m.IDC + m.LOAN_FEES

# Interest that has been charged, to construction or to profit, and not paid in cash.
INTEREST_UNPAID = credited(a.INTEREST_PAYABLE, but=(Flow.REVALUED,)) + credited(
    a.TERM_LOANS, flows=(Flow.DEFERRED,)
)
_IDC_UNPAID = credited(a.INTEREST_PAYABLE, flows=(Flow.INVESTED, Flow.ROLLED_UP))
INTEREST_PAID = m.INTEREST - INTEREST_UNPAID + _IDC_UNPAID
TOTAL_COST = m.OPERATING_COST + m.DEPRECIATION + m.AMORTISATION + m.INTEREST + m.EXCHANGE_LOSS
TAX_PAID = m.CURRENT_TAX + debited(a.TAX_PAYABLE)
VAT_RECOVERED = credited(a.INPUT_VAT, but=(Flow.INVESTED, Flow.WRITTEN_OFF)) + credited(a.OUTPUT_VAT)
WRITTEN_OFF = debited(a.DISPOSAL, flows=(Flow.WRITTEN_OFF,))
RESERVE_DEPOSITS = debited(a.DEBT_SERVICE_RESERVE)
FUNDS_WAITING = debited(a.CONSTRUCTION_FUNDS)
RESERVE_RELEASED = RESERVE_EQUITY - RESERVE_DEPOSITS
STATUTORY_RESERVE = credited(a.STATUTORY_RESERVE)
DIVIDENDS = debited(a.DIVIDENDS)
CAPITAL_RETURNED = debited(a.CAPITAL_RETURNED)
MAINTENANCE_SAVED = debited(a.MAINTENANCE_RESERVE)
CASH_BROUGHT_FORWARD = debited(a.CASH, flows=_OPENING)
RETAINED_ACCOUNTS = (a.RETAINED_PROFIT, a.DIVIDENDS, a.INCOME, a.EXPENSES)
RETAINED_PROFIT = owed(*RETAINED_ACCOUNTS)

# What construction's funding leaves over: nothing, unless loans and grants exceed the cost.
FUNDS_UNSPENT = (
    OWN_FUNDS + CONSTRUCTION_GRANTS + LOANS_DRAWN + ROLLED_UP + _IDC_UNPAID
    - m.SPENDING - FINANCING_COSTS - FUNDS_WAITING
)  # fmt: skip

_PROFIT_ADJUSTMENTS = credited(a.RETAINED_PROFIT, a.STATUTORY_RESERVE)
_NON_CASH = (
    credited(a.DEPRECIATION, a.AMORTISATION, a.EXCHANGE_LOSS, a.DEFERRED_TAX, a.MAT_CREDIT, *m.WRITTEN_DOWN)
    + credited(a.DEFERRED_TAX_CHARGE, a.DEFERRED_TAX_ASSET, a.DEFERRED_TAX_LIABILITY)
    + credited(a.TERM_LOANS, a.INTEREST_PAYABLE, flows=(Flow.REVALUED,))
    - m.CONSTRUCTION_EXCHANGE
    + credited(a.IN_PROGRESS, *m.ASSET_COSTS, flows=(Flow.CAPITALISED, Flow.WRITTEN_OFF))
    + credited(a.DISPOSAL, a.INPUT_VAT, flows=(Flow.WRITTEN_OFF,))
)


def other_movements(financials: Financials) -> Measure:
    """Cash that real books move through accounts which a plan never pays from.

    A plan gets no such row, so a rule that did so would fail the checks.
    """
    if financials.kind == "plan":
        return Measure()
    sundry = credited(*a.SUNDRY_ASSETS, *a.SUNDRY_LIABILITIES, a.SHAREHOLDER_LOANS)
    return sundry + _NON_CASH + _PROFIT_ADJUSTMENTS


def retained_adjustments(financials: Financials) -> Measure:
    if financials.kind == "plan":
        return Measure()
    return credited(*RETAINED_ACCOUNTS, flows=_OPENING) + _PROFIT_ADJUSTMENTS


def added_to_loan(*accounts: str) -> Measure:
    return credited(*accounts, flows=_ADDED_TO_LOAN)


def lent_for_construction(name: str) -> Measure:
    drawn = credited(a.child(a.TERM_LOANS, name), flows=(Flow.DRAWN, Flow.ROLLED_UP))
    return drawn + debited(a.child(a.CONSTRUCTION_EXCHANGE, name), but=(Flow.CAPITALISED,))
