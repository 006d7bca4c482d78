"""The flows behind each rate of return, by fiscal year as AHEC sets them out and by project year."""

from collections.abc import Callable
from dataclasses import replace

from ledger.books.financials import Financials
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.measures import debited, held
from ledger.core.messages import Message
from ledger.core.timeline import Column
from reports.statements import flows as f
from reports.statements import forms, schedules
from reports.statements.declaration import (
    Dated,
    Row,
    Running,
    add,
    line,
    measure_of,
    memo,
    optional,
    summed,
    total,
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


def owners(financials: Financials, spread: m.Measure | None = None) -> tuple[Row, ...]:
    moved = [optional("dividends_spread", spread)] if spread is not None and spread != m.Measure() else []
    received = ("dividends", "capital_returned", *(row.key for row in moved), "final_distribution")
    return (
        line("equity_paid_in", f.EQUITY_PAID_IN),
        line("dividends", f.DIVIDENDS),
        optional("capital_returned", f.CAPITAL_RETURNED),
        optional("dividend_tax", debited(a.DIVIDEND_TAX)),
        *moved,
        replace(line("final_distribution", held(a.CASH)), columns="last"),
        total("net_flow", add(*received, less=("equity_paid_in", "dividend_tax"))),
    )


def returns(financials: Financials, columns: tuple[Column, ...]) -> tuple[Row, ...]:
    """By project year, with what a fiscal year's end settles spread over its months."""
    timeline, project = financials.book.timeline, financials.project
    first = timeline.span_of(columns[0])[1] / 12
    years = Dated(tuple(first + later for later in range(len(columns))))  # a last short year counts whole
    tariff = schedules.tariff(financials)
    generation = (
        measure_of(tariff, "cost_before_return") if project.tariff else f.TOTAL_COST + m.SPREAD_CHARGES
    )
    return (
        memo("years", years, "years_from_start", "number"),
        *_flows(financials, debited),
        *([memo("renovation", m.RENOVATION)] if project.renovations else ()),
        memo("energy", m.SALEABLE_ENERGY, unit="energy"),
        memo("generation_cost", generation, "cost_of_generation"),
        *([memo("tariff_cost", measure_of(tariff, "total_cost"))] if project.tariff else ()),
    )


def dated_returns(financials: Financials, columns: tuple[Column, ...]) -> tuple[Row, ...]:
    """By month, with each flow on its own date. A year is 365 days, as in XIRR."""
    eve = financials.book.timeline.day_before(0)
    years = Dated(tuple((column.last_day - eve).days / 365 for column in columns))
    return (memo("years", years, "years_from_start", "number"), *_flows(financials, lambda _: m.Measure()))


def _flows(financials: Financials, spread: Callable[[str], m.Measure]) -> tuple[Row, ...]:
    charges, tax, vat = map(spread, (a.SPREAD_CHARGES, a.SPREAD_TAX, a.SPREAD_VAT))
    b1, b2, ahec = forms.form_b1(financials), forms.form_b2(financials), ahec_returns(financials)
    idle, receivables = debited(a.IDLE_INTEREST), spread(a.SPREAD_RECEIVABLES)
    *paid, paid_flow = owners(financials, spread(a.SPREAD_DIVIDENDS))
    outflows = (
        line("investment", measure_of(b1, "2.1", "2.2") + receivables, "investment_and_working_capital"),
        line("running_costs", measure_of(b1, "2.3", "2.4", "2.5") + charges),
    )
    rows = [
        line("inflow", measure_of(b1, "1") - vat, "cash_inflow"),
        *outflows,
        total("before_tax", add("inflow", less=("investment", "running_costs")), "project_flow_before_tax"),
        line("adjusted_tax", measure_of(b1, "5") + spread(a.SPREAD_ADJUSTED_TAX)),
        total("after_tax", add("before_tax", less=("adjusted_tax",)), "project_flow_after_tax"),
        total("equity_flow", measure_of(b2, "3") - charges - tax - vat - idle - receivables),
        *paid,
        replace(paid_flow, key="owners_flow", label=Message("rows.owners_flow")),
        line("ahec_benefits", measure_of(ahec, "benefits") - idle),
        line("ahec_costs", measure_of(ahec, "costs") + charges + tax),
        total("ahec_flow", add("ahec_benefits", less=("ahec_costs",))),
        line("loan_interest", m.LOAN_INTEREST),
        total("ahec_after_interest", add("ahec_flow", less=("loan_interest",))),
        memo("revenue", m.REVENUE),
        memo("ahec_expenses", m.OPERATING_COST + m.DEPRECIATION + m.AMORTISATION + m.INTEREST + charges),
    ]
    if financials.project.economic:
        a1 = forms.form_a1(financials)
        rows += [
            line("economic_benefits", measure_of(a1, "1")),
            line("economic_costs", measure_of(a1, "2")),
            total("economic_flow", add("economic_benefits", less=("economic_costs",))),
        ]
    return tuple(rows)
