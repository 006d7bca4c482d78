"""The support that would make a project financially feasible, one measure at a time (UNIDO 4.3c)."""

from dataclasses import dataclass
from itertools import count
from typing import Literal

import numpy as np

from ledger.assumptions.finance import Grant
from ledger.assumptions.paths import replaced
from ledger.assumptions.project import Project
from ledger.assumptions.trading import Sale
from ledger.assumptions.yearly import Yearly
from ledger.core.amounts import ratio, total
from ledger.rules.terms import Terms
from ledger.solvers.deal import signed
from reports.analysis.batches import Values, indicators_for
from reports.analysis.factors import FACTORS, Factor, Scale, checked, matching
from reports.analysis.search import Goal, Scan, Search, search, verdict_goal
from reports.indicators.evaluation import Indicators
from reports.indicators.verdict import judge
from reports.table import defined

# `owners_only`: the project's NPV, which is before financing, stays below zero, but the owners' reaches zero
# and the cover tests pass. `owners_pass` is the same with no change at all.
Outcome = Literal["closes", "owners_only", "owners_pass", "cannot", "not_applicable"]

_TARIFF = ("sales.*.price", "sales.*.capacity_charge")
_INTEREST = ("loans.*.rate", "loans.*.construction_rate")
_TAXES = ("tax.rate", "tax.minimum_rate", "tax.concessional.rate", "vat.surcharge")
_LOAN_SIZES = ("loans.*.share", "loans.*.amount", "loans.*.draws.*", "equity.*.amount")
_KEYS = ("project_cost", "firr", "fnpv", "equity_npv", "dscr_min")
_DOWN = np.linspace(0, 1, 201)


@dataclass(frozen=True)
class Remedy:
    key: str  # tariff, interest_rate, grant or tax_relief
    outcome: Outcome
    change: float | None = None  # relative; for a grant, its share of project cost
    value: float | None = None  # year 1's first price or first loan's rate, or the grant in whole currency
    indicators: Values | None = None  # with the measure; or, if it cannot close the gap, at its utmost
    project: Project | None = None  # an ordinary project, with the measure

    @property
    def currency(self) -> str | None:
        """Of a tariff's value, which is a price as its sale states it."""
        if self.key != "tariff" or self.project is None or (sale := _first_priced(self.project)) is None:
            return None
        return sale.currency or self.project.project.currency


@dataclass(frozen=True)
class _Granted(Factor):
    """Its scale is a construction grant's share of project cost. Debt and equity shrink in proportion."""

    unfunded: float = 1.0  # the share of project cost that earlier grants leave

    def applied(self, project: Project, scale: Scale) -> Project:
        assert not isinstance(scale, list)
        grant = Grant.model_construct(share=scale)
        project = replaced(project, "grants", project.grants | {self.name: grant})
        return super().applied(project, 1 - scale / self.unfunded)


def support(project: Project, terms: Terms | None = None) -> list[Remedy]:
    """Empty if the financial tests already pass. The deal is held as signed; `terms` saves solving it."""
    base = indicators_for(signed(project, terms=terms).project)
    if judge(base).passes("financial"):
        return []
    project, searches = base.project, _searches(base)
    wanted = {key: each for key, each in searches.items() if each.factor.paths or key == "grant"}
    found = dict(zip(wanted, search(project, list(wanted.values()), 1, _KEYS), strict=True))
    measures = {key: _measure(project, key, wanted[key], found[key]) for key in wanted if key != "owners"}
    if "owners" in found and measures["interest_rate"].outcome == "cannot":
        measures["interest_rate"] = _for_owners(project, wanted["owners"], found["owners"])
    return [measures.get(key, Remedy(key, "not_applicable")) for key in searches if key != "owners"]


def _searches(base: Indicators) -> dict[str, Search]:
    project, goal = base.project, verdict_goal(base, "financial")
    owners = Goal({"equity_npv": 0.0} | {key: limit for key, limit in goal.limits.items() if key != "fnpv"})
    taxes = matching(project, (*_TAXES, *FACTORS["operating-cost"]), sales_taxes=True)
    interest, grant = Factor("interest", tuple(matching(project, _INTEREST))), _grant(base)
    return {
        "tariff": Search(Factor("tariff", tuple(matching(project, _TARIFF))), goal, np.geomspace(1, 20, 400)),
        "interest_rate": Search(interest, goal, _DOWN),
        "owners": Search(interest, owners, _DOWN),
        "grant": Search(grant, goal, _DOWN * grant.unfunded, start=0.0),
        "tax_relief": Search(Factor("tax", tuple(taxes)), goal, _DOWN),
    }


def _grant(base: Indicators) -> _Granted:
    project, cost = base.project, base.statements.financials.terms.project_cost
    given = total(
        each.sum_of(cost, project.minor_per_unit) for each in project.grants.values() if not each.year
    )
    name = next(name for at in count(1) if (name := "support" + f"_{at}" * (at > 1)) not in project.grants)
    unfunded = max(float(1 - ratio(given, cost)), 1e-9)
    return _Granted(name, tuple(matching(project, _LOAN_SIZES)), unfunded=unfunded)


def _measure(project: Project, key: str, each: Search, found: Scan, outcome: Outcome = "closes") -> Remedy:
    if found.crossing is None:
        utmost = int(np.abs(found.scales - each.start).argmax())
        return Remedy(
            key, "cannot", indicators={name: defined(found.figures[name][utmost]) for name in _KEYS}
        )
    scale, figures = found.crossing.met, found.crossing.figures
    supported = checked(each.factor.applied(project, scale))
    value = scale * figures["project_cost"] if key == "grant" else _in_year_one(supported, key)
    indicators = {name: defined(figures[name]) for name in _KEYS}
    return Remedy(key, outcome, scale - each.start, value, indicators, supported)


def _for_owners(project: Project, each: Search, found: Scan) -> Remedy:
    if each.goal.met(found.figures)[-1] == 1:
        return Remedy("interest_rate", "owners_pass")
    return _measure(project, "interest_rate", each, found, "owners_only")


def _first_priced(project: Project) -> Sale | None:
    return next((sale for sale in project.sales.values() if isinstance(sale.price, Yearly)), None)


def _in_year_one(project: Project, key: str) -> float | None:
    sale = _first_priced(project)
    value = {"tariff": sale.price if sale else None, "interest_rate": project.first_loan_rate}.get(key)
    calendar = project.calendar
    return float(value.at(calendar.periods[calendar.operation.start])) if isinstance(value, Yearly) else None
