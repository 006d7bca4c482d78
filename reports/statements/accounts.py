"""The company's accounts: profit and loss, sources and uses of funds, and the balance sheet."""

from ledger.books.financials import Financials
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.entries import Flow
from ledger.core.measures import credited, debited, held, owed
from reports.statements import flows as f
from reports.statements.declaration import Row, Running, add, line, memo, optional, summed, total


def profit_loss(financials: Financials) -> tuple[Row, ...]:
    return (
        *summed(
            "revenue",
            line("energy_revenue", m.ENERGY_REVENUE),
            line("other_income", credited(*(each for each in m.OTHER_INCOMES if each != a.INTEREST_INCOME))),
            optional("interest_income", m.INTEREST_INCOME),
        ),
        line("sales_tax", m.SALES_TAX),
        line("operating_cost", m.OPERATING_COST),
        memo("royalty", debited(a.ROYALTY)),
        total("ebitda", add("revenue", less=("sales_tax", "operating_cost"))),
        line("depreciation", m.DEPRECIATION),
        line("amortisation", m.AMORTISATION),
        total("ebit", add("ebitda", less=("depreciation", "amortisation"))),
        line("loan_interest", m.LOAN_INTEREST),
        line("working_capital_interest", debited(a.WORKING_CAPITAL_INTEREST)),
        optional("short_term_interest", debited(a.SHORT_TERM_INTEREST)),
        optional("shareholder_interest", debited(a.SHAREHOLDER_INTEREST)),
        optional("exchange_loss", m.EXCHANGE_LOSS),
        optional("disposal_gain", credited(a.DISPOSAL)),
        total("profit_before_tax", add("ebit", "disposal_gain", less=_FINANCE)),
        line("income_tax", debited(a.INCOME_TAX)),
        total("net_profit", add("profit_before_tax", less=("income_tax",))),
        memo("reserve", f.STATUTORY_RESERVE),
        memo("dividends", f.DIVIDENDS),
        optional("adjustments", f.retained_adjustments(financials), role="memo"),
        memo("profit_kept", add("net_profit", "adjustments", less=("reserve", "dividends"))),
        total("retained_profit", Running("profit_kept")),
        memo("total_cost", add("operating_cost", "depreciation", "amortisation", *_FINANCE)),
    )


_FINANCE = (
    "loan_interest",
    "working_capital_interest",
    "short_term_interest",
    "shareholder_interest",
    "exchange_loss",
)


def closing_cash(surplus: str, closing: str = "closing_cash", label: str = "") -> tuple[Row, ...]:
    """Cash as the statement's own flows leave it, which a check compares with the cash account."""
    return (
        optional("brought_forward", f.CASH_BROUGHT_FORWARD, role="memo"),
        optional("cash_change", add(surplus, "brought_forward"), role="memo"),
        total(closing, Running("cash_change"), label),
    )


def sources_uses(financials: Financials) -> tuple[Row, ...]:
    sources = summed(
        "total_sources",
        line("profit_before_tax", m.PROFIT_BEFORE_TAX),
        line("depreciation", m.DEPRECIATION + m.AMORTISATION, "depreciation_and_amortisation"),
        optional("non_cash", m.EXCHANGE_LOSS + f.INTEREST_UNPAID),
        line("equity_paid_in", f.EQUITY_PAID_IN),
        line("loan_drawn", f.LOANS_DRAWN + f.ROLLED_UP),
        line("grants", f.GRANTS),
        line("working_capital_loan", f.WORKING_CAPITAL_DRAWN),
        line("short_term_loan", f.SHORT_TERM_DRAWN),
        optional("vat_recovered", f.VAT_RECOVERED),
        optional("assets_sold", f.WRITTEN_OFF),
        optional("working_capital_recovered", m.WORKING_CAPITAL_RECOVERED),
        optional("other", f.other_movements(financials)),
    )
    uses = summed(
        "total_uses",
        line("investment", m.SPENDING),
        line("idc", f.FINANCING_COSTS, "idc_and_fees"),
        optional("funds_waiting", f.FUNDS_WAITING),
        optional("renovation", m.RENOVATION),
        line("working_capital", m.WORKING_CAPITAL_GROWTH, "working_capital_growth"),
        line("principal", m.PRINCIPAL),
        optional("prepaid", f.PREPAID),
        optional("working_capital_repaid", f.WORKING_CAPITAL_REPAID),
        optional("short_term_repaid", m.SHORT_TERM_REPAID),
        optional("reserve_deposits", f.RESERVE_DEPOSITS),
        optional("maintenance_saved", f.MAINTENANCE_SAVED),
        line("income_tax", f.TAX_PAID),
        line("dividends", f.DIVIDENDS),
        optional("capital_returned", f.CAPITAL_RETURNED),
    )
    surplus = total("surplus", add("total_sources", less=("total_uses",)))
    return (*sources, *uses, surplus, *closing_cash("surplus"))


def balance_sheet(financials: Financials) -> tuple[Row, ...]:
    assets = summed(
        "total_assets",
        line("cash", held(a.CASH)),
        optional("construction_funds", held(a.CONSTRUCTION_FUNDS)),
        line("debt_service_reserve", held(a.DEBT_SERVICE_RESERVE)),
        optional("maintenance_reserve", held(a.MAINTENANCE_RESERVE)),
        line("working_capital", held(a.WORKING_CAPITAL)),
        optional("input_vat", held(a.INPUT_VAT)),
        optional("mat_credit", held(a.MAT_CREDIT)),
        optional("deferred_tax_asset", held(a.DEFERRED_TAX_ASSET)),
        optional("claims", held(a.CLAIMS)),
        optional("advances", held(a.ADVANCES)),
        optional("deposits", held(a.DEPOSITS, a.INTEREST_RECEIVABLE)),
        optional("tax_withheld", held(a.TAX_WITHHELD)),
        optional("other_assets", held(a.OTHER_ASSETS)),
        line("construction_in_progress", held(a.IN_PROGRESS)),
        optional("land", held(a.LAND)),
        line("fixed_assets", held(a.FIXED_COST, a.FIXED_DEPRECIATION)),
        optional("intangible_assets", held(a.INTANGIBLE_COST, a.INTANGIBLE_AMORTISATION)),
    )
    liabilities = summed(
        "total_liabilities",
        line("term_loans", owed(a.TERM_LOANS)),
        optional("interest_payable", owed(a.INTEREST_PAYABLE)),
        line("working_capital_loan", owed(a.WORKING_CAPITAL_LOAN), "working_capital_loan_owed"),
        line("short_term_loan", owed(a.SHORT_TERM_LOAN), "short_term_loan_owed"),
        optional("taxes_payable", owed(a.OUTPUT_VAT, a.TAX_PAYABLE, a.WITHHOLDING_PAYABLE)),
        optional("deferred_tax_liability", owed(a.DEFERRED_TAX_LIABILITY)),
        optional("payables", owed(a.PAYABLES)),
        optional("retention", owed(a.RETENTION)),
        optional("shareholder_loans", owed(a.SHAREHOLDER_LOANS)),
    )
    equity = summed(
        "total_equity",
        line("capital", owed(a.CAPITAL)),
        optional("capital_returned", owed(a.CAPITAL_RETURNED)),
        line("capital_reserve", owed(a.CAPITAL_RESERVE)),
        line("statutory_reserve", owed(a.STATUTORY_RESERVE)),
        line("retained_profit", f.RETAINED_PROFIT),
    )
    return (
        *assets,
        *liabilities,
        *equity,
        total("liabilities_and_equity", add("total_liabilities", "total_equity")),
    )


def waterfall(financials: Financials) -> tuple[Row, ...]:
    """From revenue to dividends, in the order in which cash is paid."""
    juniors = [name for name, loan in financials.project.loans.items() if loan.rank == "subordinated"]
    loans, payables = (
        [a.child(parent, name) for name in juniors] for parent in (a.TERM_LOANS, a.INTEREST_PAYABLE)
    )
    junior_interest = debited(*payables, flows=(Flow.PAID,))
    junior_principal = debited(*loans, flows=(Flow.REPAID,))
    inflows = (
        optional("delay_damages", credited(a.DELAY_DAMAGES)),
        optional("vat_recovered", f.VAT_RECOVERED),
        optional("grants", f.OPERATING_GRANTS),
        optional("wind_up", m.RESIDUAL_VALUE + m.WORKING_CAPITAL_RECOVERED),
        optional("other", f.other_movements(financials) + f.FUNDS_UNSPENT + m.CURRENT_TAX - f.TAX_PAID),
    )
    payments = (
        line("other_interest", m.OTHER_INTEREST),
        line("senior_interest", f.INTEREST_PAID - m.OTHER_INTEREST - junior_interest),
        line("senior_principal", m.PRINCIPAL - junior_principal),
        optional("reserve_deposits", -f.RESERVE_RELEASED),
        optional("shortfall_repaid", m.SHORT_TERM_REPAID - f.SHORTFALL_FUNDING),
        optional("subordinated_interest", junior_interest),
        optional("subordinated_principal", junior_principal),
        optional("prepaid", f.PREPAID),
        optional("working_capital_repaid", debited(a.WORKING_CAPITAL_LOAN, flows=(Flow.RECOVERED,))),
    )
    deductions = (
        line("operating_cost", m.OPERATING_COST + m.SALES_TAX, "operating_cost_and_sales_tax"),
        line("income_tax", m.CURRENT_TAX),
        optional("renovation", m.RENOVATION),
        optional("maintenance_saved", f.MAINTENANCE_SAVED),
        line(
            "working_capital",
            m.WORKING_CAPITAL_GROWTH - m.WORKING_CAPITAL_FUNDING,
            "working_capital_from_cash",
        ),
    )
    return (
        line("revenue", m.REVENUE - credited(a.DELAY_DAMAGES)),
        *deductions,
        total("cfads", add("revenue", less=tuple(row.key for row in deductions))),
        *inflows,
        *payments,
        total(
            "cash_for_owners",
            add("cfads", *(row.key for row in inflows), less=tuple(row.key for row in payments)),
        ),
        line("dividends", f.DIVIDENDS),
        optional("capital_returned", f.CAPITAL_RETURNED),
        total("surplus", add("cash_for_owners", less=("dividends", "capital_returned"))),
        *closing_cash("surplus"),
    )
