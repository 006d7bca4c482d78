"""Revised assumptions for a forecast. What has been signed stays: prices, loan agreements and grants."""

from dataclasses import replace

from ledger.assumptions.finance import Loan
from ledger.assumptions.loading import validated
from ledger.assumptions.project import Project
from ledger.books.financials import Financials
from ledger.books.recorded import by_month
from ledger.core.errors import InputError
from ledger.rules.terms import Terms
from ledger.solvers.funding import measure_construction
from ledger.solvers.plan import solve_terms, with_signed_prices

_SIZE = {"share", "amount", "draws", "currency", "target_dscr"}
_SCHEDULE = {"repayment", "years", "grace_years", "payments_per_year", "target_dscr"}


def signed(project: Project, baseline: Financials) -> Project:
    """The assumptions as a forecast stores them: by month, and if revised, with the baseline's prices."""
    project, agreed = by_month(project), baseline.project
    if project.project.id != agreed.project.id:
        what = f"this file is of {project.project.id}, and the baseline is of {agreed.project.id}"
        raise InputError("project.id", what, "Choose the project with --project, or correct the id")
    if project.currency != agreed.currency:
        raise InputError("project.currency", f"the books are kept in {agreed.currency.code}", "Keep that")
    if project.resolved() == agreed.resolved():
        return agreed
    solved = {sale.price for sale in agreed.sales.values() if isinstance(sale.price, str)}
    for name, sale in project.sales.items():
        if isinstance(sale.price, str) and sale.price not in solved:
            what = f"the baseline has no {sale.price} price to hold"
            raise InputError(f"sales.{name}.price", what, "Give the price as a number")
    return validated(with_signed_prices(project, baseline.terms).resolved())


def terms_for(project: Project, baseline: Financials) -> Terms:
    """For a project that `signed` gave."""
    agreed, old = baseline.project, baseline.terms
    if project.resolved() == agreed.resolved():
        return old

    def unchanged(keys: set[str]) -> list[str]:
        def clauses(loan: Loan) -> object:
            return loan.model_dump(include=keys)

        kept = [name for name in project.loans if name in agreed.loans]
        return [name for name in kept if clauses(project.loans[name]) == clauses(agreed.loans[name])]

    new = solve_terms(project)
    sculpted = [name for name in unchanged(_SCHEDULE) if name in old.sculpted_shares]
    is_same_holiday = project.tax and agreed.tax and project.tax.best_holiday == agreed.tax.best_holiday
    kept = replace(
        new,
        funded_cost=old.funded_cost,
        commitments=new.commitments | {name: old.commitments[name] for name in unchanged(_SIZE)},
        sculpted_shares=new.sculpted_shares | {name: old.sculpted_shares[name] for name in sculpted},
        holiday_start=old.holiday_start if is_same_holiday else new.holiday_start,
        home_equity=0,  # so that the owners are found to pay whatever the signed loans now leave
    )
    return measure_construction(project, kept)
