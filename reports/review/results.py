"""Findings in what the plan produces."""

import math
from collections.abc import Callable, Iterator

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.entries import Flow
from ledger.core.messages import Message
from ledger.rules.funding import loan_cap
from ledger.rules.model import Model
from reports.indicators.evaluation import Indicators
from reports.indicators.formulas import Irr, OnlyIf
from reports.indicators.irr import all_rates
from reports.review.finding import Finding, note, runs_of, warning
from reports.statements import flows as f
from reports.statements.engine import Statements

_ROUNDING = 1e-6


def result_findings(indicators: Indicators) -> Iterator[Finding]:
    statements = indicators.statements
    yield from _cover(statements)
    yield from _part_year(statements)
    yield from _shortfalls(statements)
    yield from _loans(statements)
    yield from _waste(statements)
    yield from _other_rates(indicators)
    rate = float(indicators["discount_rate"])
    first = statements.financials.book.timeline.first_operating_period
    for name, loan in indicators.project.loans.items():
        if statements.financials.terms.debts[name] and rate < (cost := float(loan.rate.at(first))):
            yield warning("benchmark_below_loan_rate", benchmark=rate, rate=cost, name=name)


def _years(statements: Statements, figures: list[float], is_chosen: Callable[[float], bool]) -> str:
    return runs_of([column.name for column in statements.columns], list(map(is_chosen, figures)))


def _row(statements: Statements, table: str, key: str) -> list[float]:
    return list(map(float, statements.figures(table, key)))


def _measured(statements: Statements, measure: m.Measure) -> list[float]:
    values = statements.evaluate(statements.statement("balance_sheet"), measure)
    return [float(value) / statements.scale("money") for value in values]


def _cover(statements: Statements) -> Iterator[Finding]:
    project = statements.financials.project
    limits = project.covenants
    is_by_design = project.repays_from_cash and not any(_measured(statements, f.SHORTFALL_FUNDING))
    for code, row, limit in (
        ("dscr_from_cash" if is_by_design else "dscr_low", "dscr", limits.default_dscr or 1.0),
        ("dscr_locks_up", "dscr", limits.lock_up_dscr),
        ("icr_low", "icr", limits.minimum_icr),
        ("llcr_low", "llcr", limits.default_llcr),
    ):
        ratios = _row(statements, "cover", row)
        if low := [ratio for ratio in ratios if limit and ratio < limit - _ROUNDING]:
            yield warning(
                code, years=_years(statements, ratios, low.__contains__), least=min(low), limit=limit
            )


def _part_year(statements: Statements) -> Iterator[Finding]:
    years = zip(_row(statements, "cover", "dscr"), statements.columns, strict=True)
    served = sorted((year for year in years if not math.isnan(year[0])), key=lambda year: year[0])
    whole = [dscr for dscr, column in served if column.operating_months == 12]
    if whole and served[0][0] < whole[0] - 0.005:
        column = served[0][1]
        yield warning("part_year_cover", year=column.name, months=column.operating_months, least=whole[0])


def _shortfalls(statements: Statements) -> Iterator[Finding]:
    for code, measure in (("shortfall_loan", f.SHORT_TERM_DRAWN), ("shortfall_equity", f.SHORTFALL_EQUITY)):
        amounts = _measured(statements, measure)
        if max(amounts) > 0:
            yield warning(code, years=_years(statements, amounts, bool), amount=max(amounts))
    book, project = statements.financials.book, statements.financials.project
    has_rate = project.shortfall.rate or project.working_capital_rate
    if not has_rate and any(_measured(statements, f.SHORT_TERM_DRAWN)):
        yield warning("shortfall_free")
    within = [
        period for period in book.timeline.periods if period.is_operating and not period.ends_fiscal_year
    ]
    cash = m.held(a.CASH).series(book, [range(period.index + 1) for period in within])
    if cash and (lowest := min(map(float, cash))) < 0:
        day = book.timeline.day_before(within[cash.index(lowest)].end)
        yield warning("cash_dips", amount=-lowest / statements.scale("money"), day=day.isoformat())
    if statements.financials.kind == "plan" and (unspent := sum(_measured(statements, f.FUNDS_UNSPENT))) >= 1:
        yield warning("overfunded", amount=unspent)


def _loans(statements: Statements) -> Iterator[Finding]:
    financials, scale = statements.financials, statements.scale("money")
    for name, capacity in financials.terms.debt_capacity.items():
        loan = financials.project.loans[name]
        cap = loan_cap(Model(financials.project, financials.terms), loan)
        values = {"name": name, "capacity": capacity / scale, "cap": cap / scale, "target": loan.target_dscr}
        if capacity < scale:
            yield warning("nothing_to_lend_against", **values)
        else:
            yield note("limited_by_dscr" if capacity < cap else "limited_by_cap", **values)
    for name, loan in financials.project.loans.items():
        if loan.rank == "subordinated":
            deferred = _measured(statements, m.credited(a.child(a.TERM_LOANS, name), flows=(Flow.DEFERRED,)))
            if any(deferred):
                yield warning("interest_deferred", name=name, years=_years(statements, deferred, bool))
            timeline = financials.book.timeline
            due = timeline.period_of(timeline.construction_months + loan.payments * loan.months_each - 1)
            year = timeline.tax_year_periods[due.tax_year]
            if arrears := m.owed(a.child(a.TERM_LOANS, name)).read(financials.book, year):
                yield warning("in_arrears", name=name, amount=arrears / scale)


def _waste(statements: Statements) -> Iterator[Finding]:
    for code, row in (("credit_lapses", "credit_lapsed"), ("losses_lapse", "loss_lapsed")):
        amounts = _row(statements, "tax", row)
        if any(amounts):
            yield note(code, years=_years(statements, amounts, bool), amount=sum(amounts))
    if (unused := _row(statements, "tax", "input_vat")[-2]) > 0:
        yield note("vat_lost", amount=unused)
    if years := _years(statements, _row(statements, "profit_loss", "ebitda"), lambda ebitda: ebitda < 0):
        yield warning("costs_overtake_revenue", years=years)
    unsold = _measured(statements, m.debited(a.ENERGY_UNSOLD))
    saleable = _measured(statements, m.SALEABLE_ENERGY)
    if sum(unsold) > sum(saleable) * 0.001:
        yield warning("energy_unsold", share=sum(unsold) / sum(saleable))


def _other_rates(indicators: Indicators) -> Iterator[Finding]:
    found = []
    for key, indicator in indicators.definitions.items():
        formula = indicator.formula.formula if isinstance(indicator.formula, OnlyIf) else indicator.formula
        if isinstance(formula, Irr) and (shown := indicators.value(key)) is not None:
            rates = all_rates(_row(indicators.statements, *formula.line))
            if others := [rate for rate in rates if abs(rate - shown) > _ROUNDING]:
                found.append(Message("findings.other_rate", name=indicator.label, rates=others))
    if found:
        yield warning("several_irrs", cases=found)
