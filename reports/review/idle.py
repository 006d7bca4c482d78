"""Findings on keys that a file may give, but that do nothing in its company."""

from collections.abc import Iterator

from ledger.assumptions.paths import Path, dotted, walk
from ledger.assumptions.presets import load_preset
from ledger.assumptions.project import Project
from ledger.assumptions.yearly import Yearly
from reports.review.finding import Finding, warning
from reports.review.provenance import from_preset

# A section's path, some of its keys, and what else they depend on.
Idle = tuple[Path, str, str]


def idle_findings(project: Project) -> Iterator[Finding]:
    given = _given(project)
    for code, slot, found in (("idle_key", "needs", _lacking), ("overridden_key", "other", _overridden)):
        for section, keys, other in found(project):
            for path in ((*section, key) for key in keys.split()):
                if any(each[: len(path)] == path for each in given):
                    yield warning(code, path=dotted(path), **{slot: other})
    for name, grant in project.grants.items():
        loan = project.loans.get(grant.prepays or "")
        if loan and grant.year - 1 >= loan.grace_years + loan.years:
            yield warning("prepays_nothing", name=name, loan=grant.prepays)


def _given(project: Project) -> set[Path]:
    """Paths that hold something other than zero. A preset's values are there in case they are needed."""
    preset = project.project.preset
    supplied = from_preset(project.resolved(), load_preset(preset)) if preset else {}
    return {
        path
        for path, value in walk(project)
        if (any(step for _, step in value.steps) if isinstance(value, Yearly) else value)
        and not any(path[: len(each)] == each or each[: len(path)] == path for each in supplied)
    }


def _lacking_in_items(project: Project) -> Iterator[Idle]:
    for name, loan in project.loans.items():
        if loan.repayment != "sculpted":
            yield ("loans", name), "target_dscr", 'repayment = "sculpted"'
        if loan.sculpt_by == "instalment" and loan.repayment not in ("sculpted", "schedule"):
            yield ("loans", name), "sculpt_by", 'repayment = "sculpted"'
    for name, sale in project.sales.items():
        if sale.market_price is None:
            yield ("sales", name), "market_escalation", "market_price"
    if project.vat is None:
        yield from ((("costs", name), "vat", "[vat]") for name in project.costs)
    if project.tax is None:
        yield from ((("assets", name), "tax", "[tax]") for name in project.assets)


def _lacking(project: Project) -> Iterator[Idle]:
    yield from _lacking_in_items(project)
    if project.tax and project.tax.minimum_rate is None:
        yield ("tax",), "credit_years credit_as_asset", "tax.minimum_rate"
    capital = project.working_capital
    if capital and capital.follows == "sales" and not capital.given("receivable_months", "receivable_days"):
        yield ("working_capital",), "follows", "working_capital.receivable_days"
    if project.dividends and not project.dividends.reserve:
        yield ("dividends",), "reserve_cap", "dividends.reserve"
    if project.economic and project.economic.price is None:
        yield ("economic",), "escalation", "economic.price"
    if project.tariff and not any(income.kind == "carbon" for income in project.income.values()):
        yield ("tariff",), "carbon_share", 'income.NAME.kind = "carbon"'
    if project.tariff is None and project.appraisal.cost_of_equity is None:
        yield ("appraisal",), "wacc_tax_rate", "appraisal.cost_of_equity"


def _overridden(project: Project) -> Iterator[Idle]:
    for key in project.working_capital.given("amount", "share_of_assets") if project.working_capital else ():
        norms = "receivable_months receivable_days cost_months spares"
        yield ("working_capital",), norms, f"working_capital.{key}"
    if project.loans:
        yield ("tariff",), "loan_rate loan_years", "[loans]"
    if project.shortfall.source == "equity":
        yield ("shortfall",), "rate", 'shortfall.source = "equity"'
