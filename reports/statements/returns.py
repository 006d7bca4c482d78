"""What lenders and owners get: cover ratios, break-even, and the flows behind AHEC's and the owners' IRRs."""

from dataclasses import replace

from ledger.books.financials import Financials
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount
from ledger.core.amounts import ratio as divided
from ledger.core.amounts import total as added
from ledger.core.entries import Flow
from ledger.core.measures import credited, debited, held, owed
from ledger.core.timeline import Column
from reports.statements import flows as f
from reports.statements.declaration import Ahead, Ratio, Row, Running, add, line, memo, ratio, summed, total


def cover(financials: Financials, columns: tuple[Column, ...]) -> tuple[Row, ...]:
    """AHEC's Table 12 and UNIDO's formulas 12 to 14."""
    cash, service = m.DSCR[financials.project.appraisal.dscr]
    rows = [
        replace(line("cash_for_debt_service", cash), columns="operating"),
        replace(line("debt_service", service), columns="operating"),
        ratio("dscr", Ratio(add("cash_for_debt_service"), add("debt_service"), m.TERM_DEBT_SERVICE)),
    ]
    seniors = [name for name, loan in financials.project.loans.items() if loan.rank == "senior"]
    if len(seniors) < len(financials.project.loans):
        rows.append(ratio("senior_dscr", Ratio(m.CFADS, m.debt_service(seniors))))
    rows += [
        ratio(
            "service_met", Ratio(m.TERM_DEBT_SERVICE - f.SHORTFALL_FUNDING, m.TERM_DEBT_SERVICE), "percent"
        ),
        ratio("icr", Ratio(m.EBIT, m.INTEREST, m.LOAN_INTEREST)),
        replace(ratio("loar", Ratio(owed(a.LIABILITIES), held(a.ASSETS)), "percent"), columns="all"),
    ]
    # The actual books hold no future to discount.
    return (*rows, *(_life_cover(financials, columns) if financials.kind != "actual" else ()))


def _life_cover(financials: Financials, columns: tuple[Column, ...]) -> tuple[Row, ...]:
    timeline, loans = financials.book.timeline, financials.project.loans
    life = max((loan.payments * loan.months_each for loan in loans.values()), default=0)
    maturity = timeline.construction_months + life
    in_loan, rates = [], []
    for column in columns:
        months, last = column.operating_months, timeline.periods[column.periods[-1]]
        in_loan.append(divided(min(months, max(0, maturity - (last.end - months))), months))
        rates.append(_loans_rate(financials, column) * (months / 12))
    # In the year in which operation starts, what construction adds counts as there from the start.
    debt = owed(a.TERM_LOANS, when="opening") + credited(
        a.TERM_LOANS, flows=(Flow.DRAWN, Flow.ROLLED_UP, Flow.OPENING)
    )
    rows = (
        memo("cfads", m.CFADS),
        memo("value_to_maturity", Ahead("cfads", tuple(map(float, in_loan)), tuple(rates))),
        memo("value_to_end", Ahead("cfads", (1.0,) * len(columns), tuple(rates))),
        memo("opening_reserve", held(a.DEBT_SERVICE_RESERVE, when="opening") + f.RESERVE_EQUITY),
        memo("opening_debt", debt),
    )
    return (
        *(replace(row, columns="operating") for row in rows),
        ratio("llcr", Ratio(add("value_to_maturity", "opening_reserve"), add("opening_debt"))),
        ratio("plcr", Ratio(add("value_to_end", "opening_reserve"), add("opening_debt"))),
    )


def _loans_rate(financials: Financials, column: Column) -> Amount:
    """The loans' rates, weighted by their size when operation starts."""
    period, debts = financials.book.timeline.periods[column.periods[-1]], financials.terms.debts
    weighted = added(debts[name] * loan.rate.at(period) for name, loan in financials.project.loans.items())
    return divided(weighted, added(debts.values()))


def break_even(financials: Financials) -> tuple[Row, ...]:
    """UNIDO's formulas 15 to 17."""
    costs = [(name, cost) for name, cost in financials.project.costs.items() if cost.kind != "sales-tax"]
    variable = debited(*(a.child(a.COST_KINDS[cost.kind], name) for name, cost in costs if cost.is_variable))
    return (
        memo("energy", m.SALEABLE_ENERGY, unit="energy"),
        line("revenue", m.REVENUE),
        line("sales_tax", m.SALES_TAX),
        line("variable_cost", variable),
        total("contribution", add("revenue", less=("sales_tax", "variable_cost"))),
        line("fixed_cost", f.TOTAL_COST - variable),
        memo("cost_and_tax", add("fixed_cost", "variable_cost", "sales_tax")),
        ratio("bep_capacity", Ratio(add("fixed_cost"), add("contribution")), "percent"),
        ratio("bep_price", Ratio(add("cost_and_tax"), add("energy")), "price"),
    )


def ahec_returns(financials: Financials) -> tuple[Row, ...]:
    """The flows under AHEC's Table 6. They leave out working capital and the wind-up."""
    return (
        *summed("benefits", line("revenue", m.REVENUE), line("grants", f.GRANTS)),
        *summed(
            "costs",
            line("funds_drawn", f.LOANS_DRAWN + f.ROLLED_UP + f.OWN_FUNDS + f.CONSTRUCTION_GRANTS),
            line("operating_cost", m.OPERATING_COST + m.SALES_TAX, "operating_cost_and_sales_tax"),
            line("other_interest", m.OTHER_INTEREST),
            line("income_tax", m.CURRENT_TAX),
            line("renovation", m.RENOVATION),
        ),
        total("net_flow", add("benefits", less=("costs",))),
        line("loan_interest", m.LOAN_INTEREST),
        total("after_interest", add("net_flow", less=("loan_interest",))),
        memo("cumulative", Running("after_interest")),
    )


def owners(financials: Financials) -> tuple[Row, ...]:
    return (
        line("equity_paid_in", f.EQUITY_PAID_IN),
        line("dividends", f.DIVIDENDS),
        replace(line("final_distribution", held(a.CASH)), columns="last"),
        total("net_flow", add("dividends", "final_distribution", less=("equity_paid_in",))),
    )
