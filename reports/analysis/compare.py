"""Choosing among schemes for one site (UNIDO 10, AHEC 5)."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import zip_longest

from ledger.assumptions.economic import Economic
from ledger.assumptions.loading import revised
from ledger.assumptions.paths import replaced
from ledger.assumptions.project import Project
from ledger.assumptions.values import percent
from ledger.books.financials import Financials
from ledger.core.amounts import capital_recovery, total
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


@dataclass(frozen=True)
class Scheme:
    name: str
    project: Project
    own_rate: float
    indicators: Values  # at the comparison's rates
    verdict: Verdict
    investment: float  # economic
    flows: list[float]  # net economic benefits, from time zero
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
    cases = {name: _posted(project, social) for name, project in projects.items()}
    own = {
        name: float(Indicators(Statements(financials))["discount_rate"]) for name, financials in cases.items()
    }
    common = next(iter(own.values())) if rate is None else _rate(rate, "rate")
    schemes = [
        _scheme(name, projects[name], financials, own[name], common) for name, financials in cases.items()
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


def _posted(project: Project, social_rate: float) -> Financials:
    return Financials.of(
        post_plan(revised(project, {"economic.discount_rate": percent(social_rate)}), record=False)
    )


def _scheme(name: str, project: Project, financials: Financials, own_rate: float, rate: float) -> Scheme:
    """The book is read at the common rate, but was posted at its own, which sets a levellised price."""
    statements = Statements(
        replace(financials, project=replaced(financials.project, "appraisal.discount_rate", rate))
    )
    indicators, economic = Indicators(statements), financials.project.economic
    assert economic is not None
    flows = [0.0] * bool(project.timeline.construction_months) + statements.figures("form_a1", "3")
    enpv = float(indicators["enpv"])
    return Scheme(
        name,
        project,
        own_rate,
        values_of(indicators),
        judge(indicators),
        float(total(statements.figures("form_a1", "2.1"))),
        list(map(float, flows)),
        enpv,
        enpv * float(capital_recovery(economic.discount_rate, project.timeline.operating_years)),
    )


def _differentials(schemes: list[Scheme]) -> Iterator[Differential]:
    """The NPV of the difference decides. It agrees with the IRR wherever there is just one."""
    best, *larger = sorted(schemes, key=lambda scheme: scheme.investment)
    for scheme in larger:
        flows = [more - less for more, less in zip_longest(scheme.flows, best.flows, fillvalue=0.0)]
        gain, extra = scheme.enpv - best.enpv, scheme.investment - best.investment
        chosen = scheme if gain > 0 or (gain == 0 and extra > 0) else best
        yield Differential(best.name, scheme.name, extra, defined(irr(flows)), gain, chosen.name)
        best = chosen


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
    yield named("lives", lambda project: project.timeline.operating_years != first.timeline.operating_years)
    yield Caution(
        "rates", [each.name for each in schemes if abs(each.own_rate - rate) > 1e-9], schemes[0].name
    )
    yield named("social_rates", lambda p: p.economic and p.economic.discount_rate != social_rate)
    yield named("starts", lambda project: project.timeline.start.year != first.timeline.start.year)
    yield named("no_economic", lambda project: not project.economic)
    yield named("own_prices", solved_prices)
