"""The forms of UNIDO SHP/TG 002-10, with its row numbers.

Rows numbered beyond the standard's are those that a form needs to reconcile. They show only when used.
"""

from dataclasses import replace

from ledger.books.financials import Financials
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.entries import Flow
from ledger.core.measures import credited, debited, held, owed
from ledger.core.messages import Message
from reports.statements import flows as f
from reports.statements.accounts import closing_cash
from reports.statements.declaration import Ratio, Row, Running, add, heading, line, memo, optional, total
from reports.statements.schedules import each_account


def _group(key: str, label: str, *rows: Row) -> tuple[Row, ...]:
    """A total, then its parts, as the forms set them out."""
    parts = [row.key for row in rows if row.key.rpartition(".")[0] == key]
    return (total(key, add(*parts), label), *rows)


def form_a1(financials: Financials) -> tuple[Row, ...]:
    sources = each_account(financials, a.DIRECT_BENEFIT, "benefit", -1, role="memo")
    details = [
        replace(row, key=f"1.1.{number}", label=Message(f"rows.{row.key.replace('.', '_')}"))
        for number, row in enumerate(sources, 1)
        if len(sources) > 1
    ]
    return (
        *_group(
            "1",
            "benefit_flow",
            line("1.1", credited(a.DIRECT_BENEFIT), "direct_benefit"),
            *details,
            line("1.2", credited(a.ECONOMIC_RESIDUAL), "residual_value"),
            line("1.3", credited(a.ECONOMIC_RECOVERY), "working_capital_recovered"),
            line("1.4", credited(a.INDIRECT_BENEFIT), "indirect_benefit"),
        ),
        *_group(
            "2",
            "cost_flow",
            line("2.1", debited(a.ECONOMIC_INVESTMENT), "fixed_investment"),
            line("2.2", debited(a.ECONOMIC_WORKING_CAPITAL), "working_capital"),
            line("2.3", debited(a.ECONOMIC_OPERATING_COST), "yearly_operating_cost"),
            line("2.4", debited(a.ECONOMIC_RENOVATION), "renovation_cost"),
            line("2.5", debited(a.INDIRECT_COST), "indirect_cost"),
        ),
        total("3", add("1", less=("2",)), "net_benefit"),
        total("4", Running("3"), "cumulative_net_benefit"),
    )


def _inflows(revenue: m.Measure, grants: m.Measure) -> tuple[Row, ...]:
    return (
        line("1.1", revenue - f.SUBSIDY_INCOME, "operating_income"),
        line("1.2", m.RESIDUAL_VALUE, "residual_value"),
        line("1.3", m.WORKING_CAPITAL_RECOVERED, "working_capital_recovered"),
        line("1.4", f.SUBSIDY_INCOME + grants, "subsidy_income"),
        optional("1.5", f.VAT_RECOVERED, "vat_recovered"),
    )


def form_b1(financials: Financials) -> tuple[Row, ...]:
    """The actual books hold no tax as if there were no debt, so they show the tax that was charged."""
    tax = line("5", debited(a.ADJUSTED_TAX), "adjusted_tax")
    if financials.kind == "actual":
        tax = line("5", m.CURRENT_TAX, "income_tax")
    return (
        *_group("1", "cash_inflow", *_inflows(m.REVENUE - m.INTEREST_INCOME, f.GRANTS)),
        *_group(
            "2",
            "cash_outflow",
            line("2.1", m.SPENDING, "fixed_investment"),
            line("2.2", m.WORKING_CAPITAL_GROWTH, "working_capital"),
            line("2.3", m.OPERATING_COST, "yearly_operating_cost"),
            line("2.4", m.SALES_TAX, "sales_tax"),
            line("2.5", m.RENOVATION, "renovation"),
        ),
        total("3", add("1", less=("2",)), "net_before_tax"),
        total("4", Running("3"), "cumulative_before_tax"),
        tax,
        total("6", add("3", less=("5",)), "net_after_tax"),
        total("7", Running("6"), "cumulative_after_tax"),
    )


def form_b2(financials: Financials) -> tuple[Row, ...]:
    """Equity that covers a shortfall is no row: it is what makes a year's net flow negative."""
    from_cash = m.WORKING_CAPITAL_GROWTH - f.WORKING_CAPITAL_DRAWN - f.WORKING_CAPITAL_EQUITY
    return (
        *_group(
            "1",
            "cash_inflow",
            *_inflows(m.REVENUE, f.OPERATING_GRANTS),
            optional("1.6", f.RESERVE_RELEASED, "reserve_released"),
            optional("1.7", f.SHORT_TERM_DRAWN, "short_term_loan"),
            optional("1.8", f.FUNDS_UNSPENT + f.other_movements(financials), "other"),
        ),
        *_group(
            "2",
            "cash_outflow",
            line("2.1", f.OWN_FUNDS + f.WORKING_CAPITAL_EQUITY + f.RESERVE_EQUITY, "project_capital"),
            line("2.2", f.ALL_REPAID, "loan_principal"),
            line("2.3", f.INTEREST_PAID, "interest_paid"),
            line("2.4", m.OPERATING_COST, "yearly_operating_cost"),
            line("2.5", m.SALES_TAX, "sales_tax"),
            line("2.6", f.TAX_PAID, "income_tax"),
            line("2.7", m.RENOVATION, "renovation"),
            optional("2.8", from_cash, "working_capital_from_cash"),
            optional("2.9", f.MAINTENANCE_SAVED, "maintenance_saved"),
        ),
        total("3", add("1", less=("2",)), "net_flow"),
    )


def form_b3(financials: Financials) -> tuple[Row, ...]:
    return (
        line("1", m.REVENUE, "sales_revenue"),
        memo("1.1", m.ENERGY_REVENUE, "of_which_generation"),
        line("2", m.SALES_TAX, "sales_tax"),
        line("3", f.TOTAL_COST, "total_cost"),
        memo("3.1", m.OPERATING_COST, "of_which_operating"),
        total("4", add("1", "4.1", less=("2", "3")), "total_profit"),
        optional("4.1", credited(a.DISPOSAL), "of_which_disposal", "memo"),
        line("5", debited(a.INCOME_TAX), "income_tax"),
        total("6", add("4", less=("5",)), "net_profit"),
        line("7", f.STATUTORY_RESERVE, "surplus_fund"),
        total("8", add("6", less=("7",)), "distributable_profit"),
        line("9", f.DIVIDENDS, "profit_distribution"),
        total("10", add("8", less=("9",)), "undistributed_profit"),
    )


def form_b4(financials: Financials) -> tuple[Row, ...]:
    sources = _group(
        "1",
        "fund_source",
        line("1.1", m.PROFIT_BEFORE_TAX, "sales_profit"),
        line("1.2", m.DEPRECIATION, "depreciation"),
        line("1.3", m.AMORTISATION, "amortisation"),
        *_group(
            "1.4",
            "investment_funds",
            line("1.4.1", f.OWN_FUNDS, "self_funding"),
            line("1.4.2", f.GRANTS, "superior_grant"),
            line("1.4.3", f.LOANS_DRAWN + f.ROLLED_UP, "bank_loan"),
        ),
        line("1.5", f.WRITTEN_OFF, "residual_value"),
        optional("1.6", f.WORKING_CAPITAL_DRAWN + f.WORKING_CAPITAL_EQUITY, "working_capital_funds"),
        optional("1.7", m.WORKING_CAPITAL_RECOVERED, "working_capital_recovered"),
        optional("1.8", f.SHORTFALL_FUNDING + f.RESERVE_EQUITY, "further_funds"),
        optional("1.9", f.VAT_RECOVERED, "vat_recovered"),
        optional("1.10", add("2.5"), "reserve_kept_in_cash"),
        optional("1.11", m.EXCHANGE_LOSS + f.INTEREST_UNPAID + f.other_movements(financials), "non_cash"),
    )
    uses = _group(
        "2",
        "fund_application",
        line("2.1", m.SPENDING, "fixed_investment"),
        line("2.2", f.FINANCING_COSTS, "idc"),
        line("2.3", f.TAX_PAID, "income_tax"),
        line("2.4", f.DIVIDENDS, "payable_profit"),
        line("2.5", f.STATUTORY_RESERVE, "reserve_withdrawal"),
        line("2.6", f.ALL_REPAID, "loan_principal"),
        optional("2.7", m.WORKING_CAPITAL_GROWTH, "working_capital"),
        optional("2.8", m.RENOVATION, "renovation"),
        optional("2.9", f.FUNDS_WAITING + f.RESERVE_DEPOSITS, "funds_set_aside"),
        optional("2.10", f.MAINTENANCE_SAVED, "maintenance_saved"),
        optional("2.11", f.CAPITAL_RETURNED, "capital_returned"),
    )
    surplus = total("3", add("1", less=("2",)), "surplus_funds")
    return (*sources, *uses, surplus, *closing_cash("3", "4", "accumulated_surplus"))


def form_b5(financials: Financials) -> tuple[Row, ...]:
    charged = m.IDC + m.LOAN_INTEREST
    both = (a.TERM_LOANS, a.INTEREST_PAYABLE)
    other = f.OPERATING_GRANTS + f.VAT_RECOVERED + f.RESERVE_RELEASED + f.SHORTFALL_FUNDING
    return (
        heading("1", "loan_repayment"),
        *_group(
            "1.1",
            "opening_borrowing",
            line("1.1.1", owed(a.TERM_LOANS, when="opening"), "owed_principal"),
            line("1.1.2", owed(a.INTEREST_PAYABLE, when="opening"), "owed_interest"),
        ),
        line("1.2", f.LOANS_DRAWN, "borrowing"),
        line("1.3", charged, "accrued_interest"),
        *_group(
            "1.4",
            "repayment_in_year",
            line("1.4.1", m.PRINCIPAL + f.PREPAID, "of_which_principal"),
            line("1.4.2", charged - f.INTEREST_UNPAID - f.ROLLED_UP, "of_which_interest"),
        ),
        optional("1.5", credited(*both, flows=(Flow.REVALUED, Flow.OPENING)), "revalued_or_brought_forward"),
        total("1.6", add("1.1", "1.2", "1.3", "1.5", less=("1.4",)), "closing_borrowing"),
        *_group(
            "2",
            "repayment_sources",
            line("2.1", m.NET_PROFIT - f.STATUTORY_RESERVE - f.DIVIDENDS, "undistributed_profit"),
            line("2.2", m.DEPRECIATION, "depreciation"),
            line("2.3", m.AMORTISATION, "amortisation"),
            line("2.4", m.LOAN_INTEREST, "interest_in_cost"),
            line("2.5", other - m.SHORT_TERM_REPAID, "other_funds"),
        ),
    )


def form_b6(financials: Financials) -> tuple[Row, ...]:
    current = (
        a.WORKING_CAPITAL,
        a.CONSTRUCTION_FUNDS,
        a.DEBT_SERVICE_RESERVE,
        a.MAINTENANCE_RESERVE,
        a.INPUT_VAT,
        a.MAT_CREDIT,
        a.DEFERRED_TAX_ASSET,
        *a.SUNDRY_ASSETS,
    )
    short = (a.SHORT_TERM_LOAN, a.INTEREST_PAYABLE, a.OUTPUT_VAT, a.TAX_PAYABLE, *a.SUNDRY_LIABILITIES)
    return (
        *_group(
            "1",
            "assets",
            *_group(
                "1.1",
                "total_current_assets",
                line("1.1.1", held(*current), "current_assets"),
                line("1.1.2", held(a.CASH), "accumulated_surplus"),
            ),
            line("1.2", held(a.IN_PROGRESS), "construction_in_progress"),
            line("1.3", held(a.LAND, a.FIXED_COST, a.FIXED_DEPRECIATION), "fixed_assets"),
            optional("1.4", held(a.INTANGIBLE_COST, a.INTANGIBLE_AMORTISATION), "intangible_assets"),
        ),
        total("2", add("2.4", "2.5"), "liabilities_and_equity"),
        line("2.1", owed(*short), "current_liabilities"),
        line("2.2", owed(a.TERM_LOANS), "construction_loan"),
        line("2.3", owed(a.WORKING_CAPITAL_LOAN), "working_capital_loan_owed"),
        optional("2.3a", owed(a.DEFERRED_TAX_LIABILITY, a.SHAREHOLDER_LOANS), "other_liabilities"),
        total("2.4", add("2.1", "2.2", "2.3", "2.3a"), "subtotal_liabilities"),
        *_group(
            "2.5",
            "owners_equity",
            line("2.5.1", owed(a.CAPITAL, a.CAPITAL_RETURNED), "capital"),
            line("2.5.2", owed(a.CAPITAL_RESERVE), "capital_reserve"),
            line("2.5.3", owed(a.STATUTORY_RESERVE), "statutory_reserve"),
            line("2.5.4", f.RETAINED_PROFIT, "retained_profit"),
        ),
        total("loar", Ratio(add("2.4"), add("1")), unit="percent"),
    )
