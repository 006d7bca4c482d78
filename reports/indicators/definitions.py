"""Every indicator: its formula, its unit and the clause that defines it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

from ledger.assumptions.project import Project
from ledger.core.amounts import Amount, lesser, positive, ratio, where
from ledger.core.messages import Message
from ledger.river.seasons import dry_months, dry_share
from ledger.rules.terms import Terms
from ledger.solvers.pricing import levellised_until, wacc
from reports.indicators.formulas import (
    Arithmetic,
    Formula,
    Given,
    Irr,
    Line,
    OnlyIf,
    Other,
    Over,
    Payback,
    PresentValue,
    Recovery,
    Worked,
)
from reports.statements.cover import has_years_to_leave_out
from reports.table import Unit

RATE = Other("discount_rate")


@dataclass(frozen=True)
class Indicator:
    key: str
    unit: Unit
    formula: Formula | None  # None where the project lacks what it needs
    clause: str = ""  # a formula's number is in brackets, so that it reads the same in every language
    undefined: str = "nothing_to_divide"  # why it may have no value

    @property
    def label(self) -> Message:
        return Message(f"indicators.{self.key}")

    @property
    def reason(self) -> Message:
        return Message(f"reasons.{self.undefined}")


def _sum(table: str, *rows: str) -> Formula:
    return _plus(*(Over("sum", Line(table, row)) for row in rows))


def _plus(*parts: Formula) -> Formula:
    return reduce(lambda left, right: Arithmetic("+", left, right), parts)


def _per(top: Formula, bottom: Formula) -> Formula:
    return Arithmetic("÷", top, bottom)


def _normal(table: str, row: str) -> Formula:
    return Over("normal", Line(table, row))


def indicators_of(project: Project, terms: Terms | None = None) -> dict[str, Indicator]:
    """Without a plan's `terms`, they can be listed but not all worked out."""
    groups = (
        _investment,
        _tariff,
        _returns,
        _real_returns,
        _ahec,
        _profitability,
        _cover,
        _break_even,
        _economic,
    )
    found = (indicator for group in groups for indicator in group(project))
    return {indicator.key: indicator for indicator in (*found, *_plant(project, terms), _lowest_cash(terms))}


def _lowest_cash(terms: Terms | None) -> Indicator:
    lowest = Over("least", Line("profitability", "lowest_cash"))
    if terms and not terms.watches_cash:
        return Indicator("cash_min", "money", None, undefined="cash_not_watched")
    return Indicator("cash_min", "money", lowest)


def _flow(project: Project, row: str) -> Line:
    return Line("dated_returns" if project.appraisal.timing == "dated" else "returns", row)


def _levelled(project: Project, rate: Formula) -> Recovery:
    """It turns a value at the start of construction into a level amount in each year of operation."""
    return Recovery(rate, project.calendar.operating_years, project.timeline.construction_months)


def _rating(project: Project, unit: str) -> Message | None:
    return Message(f"river.how_capacity_{unit}") if project.energy.capacity_mw is None else None


def _plant(project: Project, terms: Terms | None) -> Iterator[Indicator]:
    capacity = Given("energy.capacity_mw", project.energy.installed_mw, _rating(project, "mw"))
    yield Indicator("capacity_mw", "number", capacity)
    working = Message("river.how_dry_share", months=dry_months(project))
    share = dry_share(project, terms.month_weights if terms else [1.0] * 12)
    given = None if share is None else Given("energy.dry_months ÷ the year, by design energy", share, working)
    yield Indicator("dry_share", "percent", given, undefined="no_dry_season")


def _investment(project: Project) -> Iterator[Indicator]:
    cost, energy = Other("project_cost"), Other("annual_energy")
    yield Indicator("project_cost", "money", _sum("construction", "project_cost"), "AHEC 4.1")
    yield Indicator("idc", "money", _sum("construction", "idc"), "AHEC 4.2.2")
    yield Indicator("debt", "money", _sum("construction", "loan_drawn", "added_to_loan"), "AHEC 4.4")
    yield Indicator("equity", "money", _sum("construction", "equity_paid_in"), "AHEC 4.4")
    funded = Over("peak", Line("working_capital", "funding"))
    yield Indicator("total_investment", "money", _plus(cost, funded), "UNIDO 8.3d")
    yield Indicator("annual_energy", "energy", _normal("profitability", "energy"), "UNIDO (1), (2)")
    kilowatts = Given("energy.capacity_mw × 1000", project.energy.capacity_kw, _rating(project, "kw"))
    yield Indicator("cost_per_kw", "price", _per(cost, kilowatts), "AHEC 5.1, UNIDO 8.1f")
    yield Indicator("investment_per_kwh", "price", _per(cost, energy), "UNIDO 8.1f")
    yield Indicator(
        "cost_per_kwh", "price", _per(_normal("profitability", "total_cost"), energy), "UNIDO 8.1f"
    )


def _tariff(project: Project) -> Iterator[Indicator]:
    def cost_of_capital(equity: Amount, *debts: Amount) -> Amount:
        found = wacc(project, dict(zip(project.loans, debts, strict=True)), equity)
        return math.nan if found is None else found

    debts = [_sum("construction", f"loan.{name}") for name in project.loans]
    yield Indicator(
        "wacc", "percent", Worked((Other("equity"), *debts), cost_of_capital), "AHEC 4.6", "no_cost_of_equity"
    )
    rate = project.appraisal.discount_rate
    given = Other("wacc") if isinstance(rate, str) else Given("appraisal.discount_rate", rate)
    yield Indicator("discount_rate", "percent", given, "UNIDO 8.3a, AHEC 4.6")

    def levellised(cost: Line, years: int | None = None) -> Formula:
        return _per(PresentValue(cost, RATE, years), PresentValue(Line("returns", "energy"), RATE, years))

    timeline, until = project.calendar, levellised_until(project)
    count = sum(timeline.span_of(year)[0] < until for year in timeline.project_years)
    tariff = levellised(Line("returns", "tariff_cost"), count) if project.tariff else None
    yield Indicator(
        "levellised_tariff", "price", tariff, "AHEC 7.3", "nothing_to_divide" if tariff else "no_tariff"
    )
    yield Indicator("generation_cost", "price", levellised(Line("returns", "generation_cost")), "AHEC 5.2")


def _returns(project: Project) -> Iterator[Indicator]:
    for suffix, row in (("", "after_tax"), ("_pre_tax", "before_tax")):
        flow = _flow(project, row)
        yield Indicator(f"firr{suffix}", "percent", Irr(flow), "UNIDO (6)", "no_irr")
        yield Indicator(f"fnpv{suffix}", "money", PresentValue(flow, RATE), "UNIDO (7)")
        yield Indicator(f"payback{suffix}", "years", Payback(flow), "UNIDO (8), (9)", "no_payback")
    invested = PresentValue(_flow(project, "investment"), RATE)
    yield Indicator("npv_ratio", "ratio", _per(Other("fnpv"), invested), "Liu et al. 2013")
    yearly = Arithmetic("×", Other("fnpv"), _levelled(project, RATE))
    yield Indicator("annual_equivalent", "money", yearly, "NIH 2.0")

    paid_in, equity = _sum("owners", "equity_paid_in"), _flow(project, "equity_flow")
    yield Indicator("equity_irr", "percent", OnlyIf(paid_in, Irr(equity)), "UNIDO 8.3a", "no_equity_irr")
    yield Indicator("equity_npv", "money", PresentValue(equity, RATE), "UNIDO B.2")
    paid_out = OnlyIf(paid_in, Irr(_flow(project, "owners_flow")))
    yield Indicator("dividend_irr", "percent", paid_out, undefined="no_equity_irr")


def _real_returns(project: Project) -> Iterator[Indicator]:
    """(1 + IRR) ÷ (1 + inflation) − 1 is the IRR of the same flows, each deflated from its own date."""
    for key, why in (("firr", "no_irr"), ("equity_irr", "no_equity_irr"), ("dividend_irr", "no_equity_irr")):
        if project.inflation is None:
            yield Indicator(f"{key}_real", "percent", None, undefined="no_inflation")
        else:
            rate = project.inflation.rate
            above = _plus(Other(key), Given("−inflation.rate", -rate))
            yield Indicator(
                f"{key}_real", "percent", _per(above, Given("1 + inflation.rate", 1 + rate)), "", why
            )


def _ahec(project: Project) -> Iterator[Indicator]:
    def value(row: str) -> Formula:
        return PresentValue(_flow(project, row), RATE)

    yield Indicator("ahec_irr", "percent", Irr(_flow(project, "ahec_flow")), "AHEC 5.5", "no_irr")
    yield Indicator("ahec_npv", "money", value("ahec_flow"), "AHEC 5.4")
    yield Indicator("ahec_bcr", "ratio", _per(value("ahec_benefits"), value("ahec_costs")), "AHEC 5.3")
    yield Indicator("ahec_revenue_ratio", "ratio", _per(value("revenue"), value("ahec_expenses")), "AHEC 5.3")
    after_interest = Payback(_flow(project, "ahec_after_interest"))
    yield Indicator("ahec_payback", "years", after_interest, "AHEC 6", "no_payback")


def _profitability(project: Project) -> Iterator[Indicator]:
    investment, profit = Other("total_investment"), _normal("profitability", "profit_before_tax")
    capital = _plus(Other("equity"), _sum("working_capital", "equity"))
    yield Indicator("roi", "percent", _per(_normal("profitability", "ebit"), investment), "UNIDO (10)")
    roe = OnlyIf(capital, _per(_normal("profitability", "net_profit"), capital))
    yield Indicator("roe", "percent", roe, "UNIDO (11)", "no_equity")
    yield Indicator("profit_rate", "percent", _per(profit, investment), "UNIDO 8.2b")
    with_taxes = _plus(profit, _normal("profitability", "sales_tax"), _normal("profitability", "vat_paid"))
    yield Indicator("profit_tax_rate", "percent", _per(with_taxes, investment), "UNIDO 8.2b")
    yield Indicator(
        "capital_profit_rate", "percent", OnlyIf(capital, _per(profit, capital)), "UNIDO 8.2b", "no_equity"
    )
    running: Formula = Over("first_year", Line("profitability", "operating_cost"))
    if project.renovations:  # the table's "replacements"
        renewals = PresentValue(Line("returns", "renovation"), RATE)
        running = _plus(running, Arithmetic("×", renewals, _levelled(project, RATE)))
    charges = _plus(Recovery(RATE, project.calendar.operating_years), _per(running, Other("project_cost")))
    yield Indicator("annual_cost_share", "percent", charges, "NIH Table 2")


def _cover(project: Project) -> Iterator[Indicator]:
    dscr, icr, llcr, plcr = (Line("cover", row) for row in ("dscr", "icr", "llcr", "plcr"))
    whole = Line("cover", "dscr_whole_years") if has_years_to_leave_out(project) else dscr
    senior = Line("cover", "senior_dscr") if len(project.senior_loans) < len(project.loans) else dscr
    for key, formula, clause in (
        ("dscr_min", Over("least", dscr), "UNIDO (13), AHEC 6"),
        ("dscr_average", Over("mean", whole), "UNIDO (13), AHEC 6"),
        ("senior_dscr_min", Over("least", senior), ""),
        ("icr_min", Over("least", icr), "UNIDO (12)"),
        ("llcr", Over("first", llcr), ""),
        ("llcr_min", Over("least", llcr), ""),
        ("plcr", Over("first", plcr), ""),
    ):
        yield Indicator(key, "ratio", formula, clause, "no_debt")
    met = Over("least", Line("cover", "service_met"))
    yield Indicator("service_met_min", "percent", met, "UNIDO 8.4b", "no_debt")
    yield Indicator("loar_max", "percent", Over("greatest", Line("cover", "loar")), "UNIDO (14)")
    rows = ("principal", "years_before", "funds_for_principal", "shortfall", "cfads")
    period = Worked(tuple(Line("cover", row) for row in rows), _repayment_period)
    yield Indicator("loan_repayment_years", "years", period, "Liu et al. 2013", "never_repaid")


def _repayment_period(*rows: list[Amount]) -> Amount:
    """The years before the last repayment, and the share of that year's funds that it needs.

    If a shortfall paid for it, the time that the year's CFADS would take to earn that is added.
    """
    years: Amount = math.nan
    for principal, before, funds, shortfall, cfads in list(zip(*rows, strict=True))[:-1]:
        share = lesser(ratio(principal, positive(funds), otherwise=1.0), 1.0)
        late = where(shortfall > 0, ratio(shortfall, positive(cfads), otherwise=math.nan), 0.0)
        years = where(principal > 0, before + share + late, years)
    return where(rows[0][-1] > 0, rows[1][-1], years)  # the wind-up takes no time


def _break_even(project: Project) -> Iterator[Indicator]:
    share = _per(_normal("break_even", "fixed_to_recover"), _normal("break_even", "contribution"))
    yield Indicator("bep_capacity", "percent", share, "UNIDO (15)", "no_margin")
    output = Arithmetic("×", Other("bep_capacity"), Other("annual_energy"))
    yield Indicator("bep_output", "energy", output, "UNIDO (16)", "no_margin")
    price = _per(_normal("break_even", "to_recover"), Other("annual_energy"))
    yield Indicator("bep_price", "price", price, "UNIDO (17)")


def _economic(project: Project) -> Iterator[Indicator]:
    rate = Given("economic.discount_rate", project.economic.discount_rate if project.economic else 0.0)
    benefits, costs, net = (
        PresentValue(_flow(project, f"economic_{row}"), rate) for row in ("benefits", "costs", "flow")
    )
    yearly = _levelled(project, rate)
    found: list[tuple[str, Unit, Formula, str, str]] = [
        ("eirr", "percent", Irr(net.line), "UNIDO (3)", "no_irr"),
        ("enpv", "money", net, "UNIDO (4)", ""),
        ("economic_bcr", "ratio", _per(benefits, costs), "UNIDO (5)", "nothing_to_divide"),
        ("annual_economic_benefit", "money", Arithmetic("×", benefits, yearly), "NIH 2.0", ""),
        ("annual_economic_cost", "money", Arithmetic("×", costs, yearly), "NIH 2.0", ""),
    ]
    for key, unit, formula, clause, why in found:
        yield Indicator(
            key, unit, *((formula, clause, why) if project.economic else (None, clause, "no_economic"))
        )
