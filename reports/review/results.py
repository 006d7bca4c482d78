"""Findings in what the plan produces."""

from collections.abc import Iterator

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.entries import Flow
from ledger.core.messages import Message
from ledger.rules.funding import loan_cap
from ledger.rules.model import Model
from ledger.rules.schedule import schedules
from ledger.solvers.pricing import cost_of_loan
from reports.indicators.evaluation import Indicators
from reports.indicators.formulas import Irr, OnlyIf
from reports.indicators.irr import all_rates
from reports.review.covenants import covenant_findings
from reports.review.figures import measured, row_figures, years_where
from reports.review.finding import Finding, note, warning
from reports.statements import flows as f
from reports.statements.engine import Statements

_TRAPPED = 0.1  # of project cost; less may be no more than a dry season needs


def result_findings(indicators: Indicators) -> Iterator[Finding]:
    statements = indicators.statements
    yield from covenant_findings(statements)
    yield from _shortfalls(statements)
    yield from _loans(statements)
    yield from _waste(statements)
    yield from _trapped_cash(statements)
    yield from _other_rates(indicators)
    rate = float(indicators["discount_rate"])
    for name in indicators.project.loans:
        if statements.financials.terms.debts[name] and rate < (
            cost := float(cost_of_loan(indicators.project, name))
        ):
            yield warning("benchmark_below_loan_rate", benchmark=rate, rate=cost, name=name)


def _shortfalls(statements: Statements) -> Iterator[Finding]:
    for code, measure in (("shortfall_loan", f.SHORT_TERM_DRAWN), ("shortfall_equity", f.SHORTFALL_EQUITY)):
        amounts = measured(statements, measure)
        if max(amounts) > 0:
            yield warning(code, years=years_where(statements, amounts, bool), amount=max(amounts))
    project = statements.financials.project
    has_rate = project.shortfall.rate or project.working_capital_rate
    if not has_rate and any(measured(statements, f.SHORT_TERM_DRAWN)):
        yield warning("shortfall_free")
    if statements.financials.kind == "plan" and (unspent := sum(measured(statements, f.FUNDS_UNSPENT))) >= 1:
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
            deferred = measured(statements, m.credited(a.child(a.TERM_LOANS, name), flows=(Flow.DEFERRED,)))
            if any(deferred):
                yield warning("interest_deferred", name=name, years=years_where(statements, deferred, bool))
            timeline = financials.book.timeline
            due = timeline.period_of(
                schedules(Model(financials.project, financials.terms))[name].maturity - 1
            )
            year = timeline.operating_year_periods[due.year]
            if arrears := m.owed(a.child(a.TERM_LOANS, name)).read(financials.book, year):
                yield warning("in_arrears", name=name, amount=arrears / scale)


def _waste(statements: Statements) -> Iterator[Finding]:
    for code, row in (("credit_lapses", "credit_lapsed"), ("losses_lapse", "loss_lapsed")):
        amounts = row_figures(statements, "tax", row)
        if any(amounts):
            yield note(code, years=years_where(statements, amounts, bool), amount=sum(amounts))
    if (unused := row_figures(statements, "tax", "input_vat")[-2]) > 0:
        yield note("vat_lost", amount=unused)
    if years := years_where(
        statements, row_figures(statements, "profit_loss", "ebitda"), lambda ebitda: ebitda < 0
    ):
        yield warning("costs_overtake_revenue", years=years)
    unsold = measured(statements, m.debited(a.ENERGY_UNSOLD))
    saleable = measured(statements, m.SALEABLE_ENERGY)
    if sum(unsold) > sum(saleable) * 0.001:
        yield warning("energy_unsold", share=sum(unsold) / sum(saleable))


def _trapped_cash(statements: Statements) -> Iterator[Finding]:
    """Dividends stop at retained profit, so the cash of depreciation can sit idle until the wind-up."""
    project = statements.financials.project
    if not project.dividends or project.dividends.payout != "all" or project.dividends.return_capital:
        return
    cash, reserve, retained = (
        row_figures(statements, "balance_sheet", key)[:-1]
        for key in ("cash", "statutory_reserve", "retained_profit")
    )
    beyond = [
        held - kept - max(profit, 0) for held, kept, profit in zip(cash, reserve, retained, strict=True)
    ]
    least = _TRAPPED * float(statements.financials.terms.project_cost) / statements.scale("money")
    if max(beyond[:-1], default=0) > least:
        yield warning(
            "cash_trapped", amount=max(beyond), years=years_where(statements, [*beyond, 0], least.__lt__)
        )


def _other_rates(indicators: Indicators) -> Iterator[Finding]:
    found = []
    for key, indicator in indicators.definitions.items():
        formula = indicator.formula.formula if isinstance(indicator.formula, OnlyIf) else indicator.formula
        if isinstance(formula, Irr) and (shown := indicators.value(key)) is not None:
            # Monthly flows change sign with the seasons, so the other rates are looked for in yearly ones.
            rates = all_rates(row_figures(indicators.statements, "returns", formula.line.row))
            nearest = min(rates, key=lambda rate: abs(rate - shown), default=shown)
            if others := [rate for rate in rates if rate != nearest]:
                found.append(Message("findings.other_rate", name=indicator.label, rates=others))
    if found:
        yield warning("several_irrs", cases=found)
