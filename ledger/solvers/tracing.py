"""Posts a plan with its assumptions as expressions, which leaves the whole model as a graph.

What the solvers found by iteration is held at its value, as in a signed deal. Only the project cost that
loans are a share of is solved again, by algebra, so that a spreadsheet needs no circular reference.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from pydantic import PrivateAttr

from ledger.assumptions.paths import Path
from ledger.assumptions.project import Project
from ledger.assumptions.rows import Place, numbers_of, with_numbers
from ledger.core.amounts import Amount, ratio, side_by_side, total
from ledger.core.graph import Graph, Label
from ledger.core.messages import Phrase
from ledger.core.traced import Traced, traced
from ledger.core.traced_book import TracedBook, TracedCurrency
from ledger.rules.construction import budget
from ledger.rules.energy import design_terms
from ledger.rules.funding import commitments
from ledger.rules.model import Model
from ledger.rules.sequence import post_life
from ledger.rules.terms import Terms
from ledger.solvers.deal import signed
from ledger.solvers.funding import measure_construction

ONCE = ("once", "")  # the axis of a figure that has no period
# These are read by other code than the rules, which wants plain numbers.
_UNTRACED = (("risk",), ("cases",), ("energy", "river"))
_TERMS = {
    "project_cost": Phrase("Project cost at COD", "投产时的建设投资"),
    "fixed_assets": Phrase("First cost of fixed assets", "固定资产原值"),
    "land": Phrase("Cost of land", "土地原值"),
    "home_equity": Phrase("Equity needed, in the project's currency", "所需本币资本金"),
    "equity": Phrase("Equity at COD", "投产时的资本金"),
    "debts": Phrase("Debt at COD", "投产时的借款余额"),
    "commitments": Phrase("Loan committed", "借款承诺额"),
}


class Assumed(NamedTuple):
    """The key of the series that holds one row of assumptions."""

    path: Path
    is_held: bool = False


class _TracedProject(Project):
    _graph: Graph = PrivateAttr()

    @property
    def currency(self) -> TracedCurrency:
        return TracedCurrency(self.project.currency, self._graph)

    @property
    def minor_per_unit(self) -> Any:
        return traced(self._graph, 1.0, self._graph.money_scale, 1)


@dataclass(frozen=True)
class Trace:
    graph: Graph
    project: Project  # its numbers are traced
    terms: Terms
    book: TracedBook


def trace_plan(project: Project, terms: Terms) -> Trace:
    """`terms` are the plan's own."""
    graph = Graph(project.minor_per_unit)
    live = traced_project(graph, signed(project, terms=terms).project, project)
    return posted(graph, live, _sized(live, traced_design(graph, live, project)))


def posted(graph: Graph, project: Project, terms: Terms) -> Trace:
    book = post_life(Model(project, terms)).book
    assert isinstance(book, TracedBook)
    book.close()
    return Trace(graph, project, terms, book)


def traced_project(graph: Graph, project: Project, stated: Project) -> Project:
    """A number that is not as it was `stated` was solved for, and is held."""
    given = dict(numbers_of(stated))
    held = {place.path for place, value in numbers_of(project) if given.get(place) != value}

    def leaf(place: Place, value: float) -> Amount:
        if "scales" in place.path[2:] or any(place.path[: len(path)] == path for path in _UNTRACED):
            return value
        return assumed(graph, Assumed(place.path, place.path in held), place.offset, value)

    live = _TracedProject.model_construct(**vars(with_numbers(project, leaf)))
    live._graph = graph
    return live


def assumed(graph: Graph, key: Assumed, offset: int, value: float) -> Amount:
    return traced(graph, graph.cell(graph.declare(key, key), offset, float(value)))


def traced_design(graph: Graph, live: Project, project: Project) -> Terms:
    """What a river yields is worked out from its daily flows, outside any spreadsheet, and so is held."""
    if project.energy.river is None:
        return design_terms(live.energy)
    terms = design_terms(project.energy.model_copy(update={"firm_mw": live.energy.firm_mw}))
    if isinstance(live.energy.capacity_mw, Traced):
        float(live.energy.capacity_mw)  # the yield depends on it, which pins it
    key = Assumed(("energy", "monthly_kwh"), True)
    weights = [assumed(graph, key, month, float(kwh)) for month, kwh in enumerate(terms.month_weights)]
    firm = terms.firm_kw
    if not isinstance(firm, Traced):
        firm = assumed(graph, Assumed(("energy", "firm_mw"), True), 0, float(firm) / 1000) * 1000
    key = Assumed(("energy", "peak_kwh"), True)
    peak = [assumed(graph, key, month, float(kwh)) for month, kwh in enumerate(terms.peak_weights)]
    design = once(total(weights), Phrase("Design generation in a year", "年设计发电量"), unit="kWh")
    return replace(terms, design_kwh=design, month_weights=weights, peak_weights=peak, firm_kw=firm)


def once(amount: Amount, words: Phrase, of: str = "", unit: str = "") -> Amount:
    return side_by_side([amount], ONCE, Label(words, of, unit))[0]


def _sized(project: Project, terms: Terms) -> Terms:
    """Project cost rises in a straight line with the cost that the loans are sized on. Two points fix it."""

    def sized_on(cost: Amount, is_final: bool = False) -> Terms:
        trial = replace(terms, funded_cost=cost, home_equity=0)
        trial = replace(trial, commitments=commitments(Model(project, trial)))
        return measure_construction(project, _labelled(trial, "commitments") if is_final else trial)

    works = total(line.amount for line in budget(Model(project, terms)))
    works = once(works, Phrase("Budget before financing costs", "不含融资费用的建设投资"))
    least = once(
        sized_on(0).project_cost, Phrase("Project cost if loans are sized on nil", "按零基数定额时的建设投资")
    )
    more = once(
        sized_on(works).project_cost,
        Phrase("Project cost if loans are sized on the budget", "按预算定额时的建设投资"),
    )
    slope = once(
        ratio(more - least, works),
        Phrase("Financing cost of each unit that loans are sized on", "单位基数的融资费用"),
        unit="%",
    )
    cost = once(
        least / (1 - slope), Phrase("Project cost that loans and grants are sized on", "借款与补助的计算基数")
    )
    return _labelled(sized_on(cost, True), *(name for name in _TERMS if name != "commitments"))


def _labelled(terms: Terms, *names: str) -> Terms:
    changes: dict[str, Any] = {}
    for name in names:
        value, words = getattr(terms, name), _TERMS[name]
        is_by_loan = isinstance(value, dict)
        changes[name] = (
            {of: once(x, words, of) for of, x in value.items()} if is_by_loan else once(value, words)
        )
    return replace(terms, **changes)
