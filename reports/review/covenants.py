"""The levels of `[covenants]` that a plan breaks, and the months in which it is short of cash."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ledger.core import accounts as a
from ledger.core import measures as m
from reports.review.figures import measured, row_figures
from reports.review.finding import Finding, runs_of, warning
from reports.statements import flows as f
from reports.statements.engine import Statements

_ROUNDING = 1e-6
_CODES = {
    "default_dscr": "dscr_low",
    "lock_up_dscr": "dscr_locks_up",
    "default_llcr": "llcr_low",
    "lock_up_llcr": "llcr_locks_up",
    "default_gearing": "gearing_high",
    "lock_up_gearing": "gearing_locks_up",
    "minimum_icr": "icr_low",
}


class Breach(NamedTuple):
    key: str  # of `[covenants]`, such as lock_up_dscr
    level: float
    worst: float
    when: str  # the years or the test dates


def breaches(statements: Statements) -> Iterator[Breach]:
    """Only the levels that the project gives, on its test dates if it has any."""
    levels = statements.financials.project.covenants
    is_dated = "covenant_tests" in statements.applicable()
    table, dscr = ("covenant_tests", "historic_dscr") if is_dated else ("cover", "dscr")
    for ratio, row in (("dscr", dscr), ("llcr", "llcr"), ("gearing", "gearing")):
        for kind in ("default", "lock_up"):
            if breach := _breach(
                statements, table, row, f"{kind}_{ratio}", getattr(levels, f"{kind}_{ratio}")
            ):
                yield breach


def _breach(statements: Statements, table: str, row: str, key: str, level: float | None) -> Breach | None:
    if level is None:
        return None
    sign = -1 if row == "gearing" else 1
    ratios = row_figures(statements, table, row)
    if row == "gearing":  # it binds only while a term loan is owed
        debts = statements.evaluate(statements.statement(table), m.owed(a.TERM_LOANS))
        ratios = [ratio if debt else math.nan for ratio, debt in zip(ratios, debts, strict=True)]
    failing = [sign * (ratio - level) < -_ROUNDING * level for ratio in ratios]
    if not any(failing):
        return None
    worst = sign * min(sign * ratio for ratio, fails in zip(ratios, failing, strict=True) if fails)
    return Breach(
        key, level, worst, runs_of([each.name for each in statements.statement(table).columns], failing)
    )


def covenant_findings(statements: Statements) -> Iterator[Finding]:
    project, found = statements.financials.project, list(breaches(statements))
    if project.covenants.default_dscr is None:
        found[:0] = filter(None, [_breach(statements, "cover", "dscr", "default_dscr", 1.0)])
    found += filter(None, [_breach(statements, "cover", "icr", "minimum_icr", project.covenants.minimum_icr)])
    is_by_design = project.repays_from_cash and not any(measured(statements, f.SHORTFALL_FUNDING))
    codes = _CODES | ({"default_dscr": "dscr_from_cash"} if is_by_design else {})
    for key, level, worst, when in found:
        yield warning(codes[key], years=when, least=worst, limit=level)
    yield from _short_month(statements)


def _short_month(statements: Statements) -> Iterator[Finding]:
    financials = statements.financials
    if not financials.terms.watches_cash:
        return
    cash = row_figures(statements, "profitability", "lowest_cash")
    if min(cash) > -1:
        return
    # Years that differ only by rounding are the same year over again, and the first is named.
    year = next(at for at, each in enumerate(cash) if each < min(cash) + 1)
    last_day = statements.statement("profitability").columns[year].last_day
    # Each new low of a project year is an entry on its own date.
    days = [entry.date for _, entry in financials.entries((a.LOWEST_CASH,)) if entry.date <= last_day]
    if days:
        code = "cash_dips" if financials.book.timeline.cash_months > 3 else "cash_dips_monthly"
        count = sum(each <= -1 for each in cash)
        yield warning(code, amount=-cash[year], month=max(days).isoformat()[:7], count=count)
