"""A project year's profit, and the output and price at which it would be nil."""

from ledger.books.financials import Financials
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.measures import credited, debited
from reports.statements import flows as f
from reports.statements.declaration import Ratio, Row, add, line, memo, optional, ratio, total


def profitability(financials: Financials) -> tuple[Row, ...]:
    """What UNIDO's formulas 10 and 11, and the rates of its clause 8.2b, are taken from."""
    return (
        line("energy", m.SALEABLE_ENERGY, unit="energy"),
        line(
            "operating_cost",
            m.OPERATING_COST + m.SALES_TAX + m.SPREAD_CHARGES,
            "operating_cost_and_sales_tax",
        ),
        line("total_cost", f.TOTAL_COST),
        line("ebit", m.EBIT - m.INTEREST_INCOME - m.SPREAD_CHARGES),
        line("profit_before_tax", m.PROFIT_BEFORE_TAX - m.SPREAD_CHARGES),
        line("net_profit", m.NET_PROFIT - m.SPREAD_CHARGES - debited(a.SPREAD_TAX)),
        line("sales_tax", m.SALES_TAX),
        line("vat_paid", m.VAT_PAID + debited(a.SPREAD_VAT)),
        *[line("lowest_cash", m.held(a.LOWEST_CASH))] * financials.terms.watches_cash,
    )


def break_even(financials: Financials) -> tuple[Row, ...]:
    """UNIDO's formulas 15 to 17. Income that does not follow output meets part of the fixed cost."""
    project = financials.project
    costs = {name: a.child(a.COST_KINDS[cost.kind], name) for name, cost in project.costs.items()}
    varying = [name for name, cost in project.costs.items() if cost.is_variable]
    variable = debited(*(costs[name] for name in varying if project.costs[name].kind != "sales-tax"))
    incomes = [
        a.child(a.INCOME_KINDS[each.kind], name) for name, each in project.income.items() if each.is_variable
    ]
    with_output = credited(*incomes, *(a.child(a.PASSED_THROUGH, name) for name in varying))
    other = m.OTHER_INCOME + credited(a.CAPACITY_SALES)
    return (
        memo("energy", m.SALEABLE_ENERGY, unit="energy"),
        line("revenue", m.REVENUE),
        optional("fixed_income", other - with_output),
        line("sales_tax", m.SALES_TAX),
        line("variable_cost", variable),
        total("contribution", add("revenue", less=("fixed_income", "sales_tax", "variable_cost"))),
        line("fixed_cost", f.TOTAL_COST - variable + m.SPREAD_CHARGES),
        optional("other_income", other, "income_besides_energy", "memo"),
        memo("cost_and_tax", add("fixed_cost", "variable_cost", "sales_tax")),
        memo("fixed_to_recover", add("fixed_cost", less=("fixed_income",))),
        memo("to_recover", add("cost_and_tax", less=("other_income",))),
        ratio("bep_capacity", Ratio(add("fixed_to_recover"), add("contribution")), "percent"),
        ratio("bep_price", Ratio(add("to_recover"), add("energy")), "price"),
    )
