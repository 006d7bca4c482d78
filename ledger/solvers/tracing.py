"""Posts a plan with its assumptions as expressions, which leaves the whole model as a graph.

What the solvers found by iteration is held at its value, as in a signed deal. Only the project cost that
loans are a share of is solved again, by algebra, so that a spreadsheet needs no circular reference.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from pydantic import PrivateAttr

from ledger.assumptions.paths import Path
from ledger.assumptions.project import Project
from ledger.assumptions.rows import InputPlace, numbers_of, with_numbers
from ledger.core.amounts import Amount, ratio, side_by_side, total, where
from ledger.core.graph import Graph, Label
from ledger.core.messages import Message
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


class Assumed(NamedTuple):
    """The key of the series that holds one row of assumptions."""

    path: Path
    is_held: bool = False


SIGNED = Assumed(("cases",), True)  # 1 while a case is shown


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
    for_cases: frozenset[Path] = frozenset()  # held values that count only while a case is shown


def trace_plan(project: Project, terms: Terms, closed: Project | None = None) -> Trace:
    """`terms` are the plan's own. `closed` is the project at financial close, if cases are to be shown."""
    graph = Graph(project.minor_per_unit)
    live = traced_project(graph, signed(project, terms=terms).project, project)
    own = set(graph.series)
    closed = closed and traced_project(graph, closed, project)
    for_cases = frozenset(key.path for key in graph.series if isinstance(key, Assumed) and key not in own)
    design = replace(
        traced_design(graph, live, project), watches_cash=True, cfads_ahead=held_ahead(graph, terms)
    )
    live, sized = _sized(graph, live, design, closed)
    book = post_life(Model(live, sized)).book
    assert isinstance(book, TracedBook)
    book.close()
    return Trace(graph, live, sized, book, for_cases)


def traced_project(graph: Graph, project: Project, stated: Project) -> Project:
    """A number that is not as it was `stated` was solved for, and is held."""
    given = dict(numbers_of(stated))
    held = {place.path for place, value in numbers_of(project) if given.get(place) != value}

    def leaf(place: InputPlace, value: float) -> Amount:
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
    design = once(total(weights), "design_kwh", unit="kWh")
    return replace(terms, design_kwh=design, month_weights=weights, peak_weights=peak, firm_kw=firm)


def held_ahead(graph: Graph, terms: Terms) -> list[Amount]:
    """A lock-up on the LLCR looks at cash that the lock-up itself affects, so that value is held."""
    key, unit = Assumed(("covenants", "cfads_ahead"), True), traced(graph, 1.0, graph.money_scale, 1)
    return [
        assumed(graph, key, at, float(x) / graph.money_scale) * unit for at, x in enumerate(terms.cfads_ahead)
    ]


def once(amount: Amount, name: str, of: str = "", unit: str = "") -> Amount:
    return side_by_side([amount], ONCE, Label(Message(f"model.term_{name}"), of, unit))[0]


def _funded_cost(project: Project, terms: Terms) -> Amount:
    """Project cost rises in a straight line with the cost that the loans are sized on. Two points fix it."""

    def cost_if_sized_on(cost: Amount, name: str) -> Amount:
        trial = replace(terms, funded_cost=cost)
        trial = replace(trial, commitments=commitments(Model(project, trial)))
        return once(measure_construction(project, trial).project_cost, name)

    works = once(total(line.amount for line in budget(Model(project, terms))), "budget")
    least, more = cost_if_sized_on(0, "on_nil"), cost_if_sized_on(works, "on_budget")
    return once(least / (1 - once(ratio(more - least, works), "slope", unit="%")), "funded_cost")


def _sized(graph: Graph, project: Project, terms: Terms, closed: Project | None) -> tuple[Project, Terms]:
    """While a case is shown, the loans and grants are those of the `closed` deal."""
    terms = replace(terms, funded_cost=_funded_cost(project, terms))
    lent = commitments(Model(project, terms))
    if closed:
        is_signed = assumed(graph, SIGNED, 0, 0.0)
        agreed = commitments(Model(closed, terms))
        lent = {name: where(is_signed, agreed[name], amount) for name, amount in lent.items()}

    def with_grants(base: Project, cost: Amount, in_operation: bool) -> Project:
        grants = dict(base.grants)
        for name, grant in base.grants.items():
            if closed and grant.share is not None and bool(grant.year) == in_operation:
                share = ratio(closed.grants[name].sum_of(cost, closed.minor_per_unit), cost)
                grants[name] = grant.model_copy(update={"share": where(is_signed, share, grant.share)})
        return base.model_copy(update={"grants": grants})

    project = with_grants(project, terms.funded_cost, False)
    terms = measure_construction(project, _labelled(replace(terms, commitments=lent), "commitments"))
    terms = _labelled(terms, "project_cost", "fixed_assets", "land", "home_equity", "equity", "debts")
    return with_grants(project, terms.project_cost, True), terms


def _labelled(terms: Terms, *names: str) -> Terms:
    changes: dict[str, Any] = {}
    for name in names:
        value = getattr(terms, name)
        is_by_loan = isinstance(value, dict)
        changes[name] = (
            {of: once(x, name, of) for of, x in value.items()} if is_by_loan else once(value, name)
        )
    return replace(terms, **changes)
