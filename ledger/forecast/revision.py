"""Revised assumptions for a forecast. What has been signed stays: prices, loan agreements and grants."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from ledger.assumptions.loading import revised, validated
from ledger.assumptions.paths import Path, dotted, parts
from ledger.assumptions.project import Project
from ledger.books.amendments import Amendment
from ledger.books.financials import Financials
from ledger.books.recorded import by_month, project_of
from ledger.core.errors import InputError
from ledger.rules.terms import Terms
from ledger.solvers.funding import measure_construction
from ledger.solvers.plan import solve_terms, with_signed_prices
from ledger.store import BookVersion

COD: Path = ("timeline", "construction_months")
_SIZE = {"share", "amount", "draws", "agreed_budget"}
# A forecast may expect another rate, or a larger draw. Every other term of a loan is the agreement's.
_EXPECTED = {*_SIZE, "rate", "construction_rate", "arrangement_fee", "commitment_fee"}
_RECORD: Path = ("energy", "river", "record")
_FIXED: dict[Path, tuple[str, str]] = {
    ("project", "id"): ("this file is of {new}, and the baseline is of {old}", "Choose it with --project"),
    ("project", "currency"): ("the books are kept in {old}", "Keep that"),
    ("project", "unit"): ("the baseline's amounts are in {old}", "Keep that, or approve a new baseline"),
    ("timeline", "start"): ("the baseline starts on {old}", "Keep that, or approve a new baseline"),
}


class Revision(NamedTuple):
    path: Path
    old: Any  # None where it is not given
    new: Any

    @property
    def name(self) -> str:
        return dotted(self.path)

    @property
    def changes_an_agreement(self) -> bool:
        if self.path[0] != "loans":
            return False
        return self.new is None if len(self.path) == 2 else self.path[2] not in _EXPECTED


def revisions(agreed: Project, project: Project) -> list[Revision]:
    return list(_differences(agreed.resolved(), by_month(project).resolved(), ()))


def _differences(old: Any, new: Any, path: Path) -> Iterator[Revision]:
    """A value's yearly steps are one value."""
    if _is_table(old) and _is_table(new) and path != _RECORD:
        for name in new | old:
            yield from _differences(old.get(name), new.get(name), (*path, name))
    elif old != new:
        yield Revision(path, old, new)


def _is_table(node: Any) -> bool:
    if not isinstance(node, dict):
        return False
    return not node or any(isinstance(item, dict) or not name.isdecimal() for name, item in node.items())


def revised_by(agreed: Project, changes: Iterable[Revision]) -> Project:
    data, is_changed = agreed.resolved(), False
    for (*tables, name), _, value in changes:
        table, is_changed = data, True
        for each in tables:
            table = table[each]
        table[name] = value
        if value is None:
            del table[name]
    return validated(data) if is_changed else agreed


def recorded_revisions(baseline: Financials, forecast: BookVersion) -> list[Revision]:
    """Those that the user made. What the forecast took from the books, it will take again."""
    project = project_of(forecast)
    if "revised" in forecast.notes:
        made = set(map(parts, forecast.notes["revised"]))
    else:  # release 0.1.0 kept no list, and wrote the baseline's solved prices in as numbers
        made = {
            each.path for each in revisions(with_signed_prices(baseline.project, baseline.terms), project)
        }
    return [each for each in revisions(baseline.project, project) if each.path in made]


def require_revisable(baseline: Financials, changes: Iterable[Revision]) -> None:
    solved = {sale.price for sale in baseline.project.sales.values() if isinstance(sale.price, str)}
    for each in changes:
        if each.path in _FIXED:
            what, cure = _FIXED[each.path]
            raise InputError(each.name, what.format(old=each.old, new=each.new), cure)
        price = each.new.get("price") if isinstance(each.new, dict) else each.new
        if each.path[0] == "sales" and price in ("levellised", "cost-plus") and price not in solved:
            raise InputError(
                each.name, f"the baseline has no {price} price to hold", "Give the price as a number"
            )


def without_lower_rates(agreed: Project, amended: list[Amendment], changes: list[Revision]) -> list[Revision]:
    """Lenders' tests may allow for a rise in a floating rate, but not count on a fall."""
    project, periods = revised_by(agreed, changes), agreed.calendar.periods
    rates = {
        dotted(("loans", x.loan, "rate")): x.terms["rate"]
        for x in amended
        if "rate" in x.terms and x.loan in agreed.loans
    }
    lowered = {
        ("loans", name, "rate")
        for name, loan in (revised(agreed, rates) if rates and changes else agreed).loans.items()
        if any(project.loans[name].rate.at(period) < loan.rate.at(period) for period in periods)
    }
    return [each for each in changes if each.path not in lowered]


def terms_for(project: Project, baseline: Financials, changes: list[Revision]) -> Terms:
    """The baseline's terms, with only what follows from the revisions solved again."""
    agreed, old = baseline.project, baseline.terms
    if project.resolved() == agreed.resolved():
        return old
    new = old
    if any(each.path != COD for each in changes):
        resized = {each.path[1] for each in changes if each.path[0] == "loans" and _SIZE & {*each.path[2:3]}}
        solved = solve_terms(with_signed_prices(project, old))
        is_same_holiday = project.tax and agreed.tax and project.tax.best_holiday == agreed.tax.best_holiday
        new = replace(
            solved,
            funded_cost=old.funded_cost,
            commitments=solved.commitments | {k: v for k, v in old.commitments.items() if k not in resized},
            sculpted_shares=solved.sculpted_shares | old.sculpted_shares,
            holiday_start=old.holiday_start if is_same_holiday else solved.holiday_start,
            levellised_price=old.levellised_price,
            cost_plus_prices=old.cost_plus_prices
            + old.cost_plus_prices[-1:] * project.timeline.operating_years,
        )
    # With no equity planned, the owners are found to pay whatever the signed loans now leave.
    return measure_construction(project, replace(new, home_equity=0))
