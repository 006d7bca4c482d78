"""Choosing among schemes for one site (UNIDO 10, AHEC 5)."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from itertools import product

from ledger.assumptions.economic import Economic
from ledger.assumptions.loading import revised
from ledger.assumptions.paths import replaced
from ledger.assumptions.project import Project
from ledger.assumptions.values import percent
from ledger.books.financials import Financials
from ledger.core.amounts import compounded, compounded_monthly, total
from ledger.core.errors import InputError
from ledger.solvers.deal import solved_prices
from ledger.solvers.plan import post_plan
from reports.analysis.batches import Values, values_of
from reports.analysis.changes import figure_of
from reports.indicators.evaluation import Indicators
from reports.indicators.irr import irr
from reports.indicators.verdict import Verdict, judge
from reports.statements.engine import Statements
from reports.table import defined

# AHEC's five, with 1 where the greatest is best and -1 where the least is.
CRITERIA = {"cost_per_kw": -1, "generation_cost": -1, "ahec_bcr": 1, "ahec_npv": 1, "ahec_irr": 1}
_NPVS = ("fnpv", "fnpv_pre_tax", "equity_npv", "ahec_npv")


@dataclass(frozen=True)
class Scheme:
    name: str
    project: Project
    own_rate: float
    indicators: Values  # at the comparison's rates, with NPVs at the earliest start
    verdict: Verdict
    investment: float  # economic
    flows: dict[int, float]  # net economic benefits, by months from the earliest start
    enpv: float
    annual_enpv: float


@dataclass(frozen=True)
class Differential:
    """What the larger investment adds to the best of the smaller ones (UNIDO formula 18)."""

    smaller: str
    larger: str
    investment: float
    irr: float | None
    enpv: float
    chosen: str


@dataclass(frozen=True)
class Caution:
    code: str
    schemes: list[str]
    first: str  # the scheme that was given first, from which they differ


@dataclass(frozen=True)
class Comparison:
    schemes: list[Scheme]  # by economic NPV, greatest first; as given, if their currencies differ
    rate: float
    social_rate: float
    differentials: list[Differential]
    criteria: dict[str, list[str]]  # the best schemes by each of AHEC's criteria, and by the financial NPV
    recommended: str | None  # None if currencies differ, or if no scheme is economically sound
    cautions: list[Caution]

    @property
    def is_comparable(self) -> bool:
        return not any(caution.code == "currencies" for caution in self.cautions)


def compare(
    projects: Mapping[str, Project], rate: float | str | None = None, social_rate: float | str | None = None
) -> Comparison:
    """Schemes by name. By default, the rates are the first that the schemes give."""
    if len(projects) < 2:
        raise InputError("compare", "needs two schemes or more", "Give a project file or a --book for each")
    stated = [project.economic for project in projects.values() if project.economic]
    own_social = (stated[0] if stated else Economic.model_construct()).discount_rate
    social = own_social if social_rate is None else _rate(social_rate, "social rate")
    timing = next(iter(projects.values())).appraisal.timing
    start = min(project.calendar.start for project in projects.values())
    cases = {name: _posted(project, social, timing) for name, project in projects.items()}
    own = {
        name: float(Indicators(Statements(financials))["discount_rate"]) for name, financials in cases.items()
    }
    common = next(iter(own.values())) if rate is None else _rate(rate, "rate")
    schemes = [
        _scheme(name, projects[name], financials, own[name], common, start)
        for name, financials in cases.items()
    ]
    cautions = [caution for caution in _cautions(schemes, common, social) if caution.schemes]
    if any(caution.code == "currencies" for caution in cautions):
        return Comparison(
            schemes, common, social, [], _criteria(schemes, ["ahec_bcr", "ahec_irr"]), None, cautions
        )
    # Of two that are worth the same, the larger is chosen, as UNIDO 10.3b has it.
    ranked = sorted(schemes, key=lambda scheme: (-scheme.enpv, -scheme.investment))
    best = ranked[0].name if ranked[0].verdict.passes("economic") else None
    criteria = _criteria(schemes, [*CRITERIA, "fnpv"])
    return Comparison(ranked, common, social, list(_differentials(schemes)), criteria, best, cautions)


def _rate(value: float | str, where: str) -> float:
    found = figure_of(value, "percent", where)
    if not 0 <= found <= 1:
        raise InputError(where, f"is {found * 100:g}%", "Give a rate from 0% to 100%")
    return found


def _posted(project: Project, social_rate: float, timing: str) -> Financials:
    common = {"economic.discount_rate": percent(social_rate), "appraisal.timing": timing}
    return Financials.of(post_plan(revised(project, common), record=False))


def _scheme(
    name: str, project: Project, financials: Financials, own_rate: float, rate: float, start: date
) -> Scheme:
    """The book is read at the common rate, but was posted at its own, which sets a levellised price."""
    statements = Statements(
        replace(financials, project=replaced(financials.project, "appraisal.discount_rate", rate))
    )
    indicators, economic = Indicators(statements), financials.project.economic
    assert economic is not None
    wait = 12 * (project.timeline.start.year - start.year) + project.timeline.start.month - start.month
    values = values_of(indicators)
    for key, each in (*product(_NPVS, [rate]), ("enpv", economic.discount_rate)):
        values[key] = defined(indicators[key] / compounded_monthly(each, wait))
    table = "dated_returns" if financials.project.appraisal.timing == "dated" else "returns"
    flows: defaultdict[int, float] = defaultdict(float)
    for years, flow in zip(
        *(statements.figures(table, row) for row in ("years", "economic_flow")), strict=True
    ):
        flows[wait + round(12 * float(years))] += float(flow)
    return Scheme(
        name,
        project,
        own_rate,
        values,
        judge(indicators),
        float(total(statements.figures("form_a1", "2.1"))),
        dict(flows),
        values["enpv"] or 0.0,
        float(indicators["annual_economic_benefit"] - indicators["annual_economic_cost"]),
    )


def _differentials(schemes: list[Scheme]) -> Iterator[Differential]:
    """The NPV of the difference decides. It agrees with the IRR wherever there is just one."""
    best, *larger = sorted(schemes, key=lambda scheme: scheme.investment)
    for scheme in larger:
        gain, extra = scheme.enpv - best.enpv, scheme.investment - best.investment
        chosen = scheme if gain > 0 or (gain == 0 and extra > 0) else best
        yield Differential(best.name, scheme.name, extra, _crossover(scheme, best), gain, chosen.name)
        best = chosen


def _crossover(larger: Scheme, smaller: Scheme) -> float | None:
    """The rate at which two schemes are worth the same. Their project years may end in different months."""
    months = sorted({*larger.flows, *smaller.flows})
    step = math.gcd(12, *(month - months[0] for month in months))
    flows = [
        larger.flows.get(month, 0.0) - smaller.flows.get(month, 0.0)
        for month in range(months[0], months[-1] + 1, step)
    ]
    each = irr(flows)
    return defined(each if step == 12 else compounded(each, 12 // step) - 1)


def _criteria(schemes: list[Scheme], keys: list[str]) -> dict[str, list[str]]:
    found = {}
    for key in keys:
        figures = {scheme.name: scheme.indicators[key] for scheme in schemes}
        scores = {name: x * CRITERIA.get(key, 1) for name, x in figures.items() if x is not None}
        found[key] = [name for name, score in scores.items() if score == max(scores.values())]
    return found


def _cautions(schemes: list[Scheme], rate: float, social_rate: float) -> Iterator[Caution]:
    def named(code: str, applies: Callable[[Project], object]) -> Caution:
        return Caution(code, [scheme.name for scheme in schemes if applies(scheme.project)], schemes[0].name)

    first = schemes[0].project
    yield named("currencies", lambda project: project.project.currency != first.project.currency)
    yield named("lives", lambda project: project.calendar.operating_months != first.calendar.operating_months)
    yield Caution(
        "rates", [each.name for each in schemes if abs(each.own_rate - rate) > 1e-9], schemes[0].name
    )
    yield named("social_rates", lambda p: p.economic and p.economic.discount_rate != social_rate)
    yield named("starts", lambda project: project.calendar.start != first.calendar.start)
    yield named("no_economic", lambda project: not project.economic)
    yield named("own_prices", solved_prices)
