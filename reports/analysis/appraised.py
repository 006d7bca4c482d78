"""Posting designs through the rules, in batches, and reading each one's indicators."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from ledger.assumptions.consistency import normative_loan
from ledger.assumptions.paths import replaced
from ledger.assumptions.project import Project
from ledger.assumptions.section import Fault
from ledger.core.amounts import Amount
from ledger.core.errors import InputError
from ledger.river.duration import exceedance
from reports.analysis.batches import Values, indicators_for
from reports.analysis.designs import CHOICES, Layout
from reports.analysis.factors import Array
from reports.indicators.evaluation import Indicators
from reports.indicators.formulas import Irr
from reports.indicators.timing import rate_of_return
from reports.table import defined

_BATCH = 2000
_RETURNS = ("firr", "eirr")


@dataclass(frozen=True, eq=False)
class Design:
    layout: Layout
    exceedance: float  # the share of the time for which the river reaches the design flow
    indicators: Values
    net_flows: dict[str, Array]  # by the IRR that is taken of them
    years: dict[str, list[float]]  # when those flows fall


@dataclass(frozen=True)
class Refused:
    layout: Layout
    reason: str


def settings_of(layout: Layout) -> dict[str, Any]:
    """As `run --set` takes them."""
    return {CHOICES[name].path: value for name, value in layout.items() if value is not None}


def appraised(project: Project, layouts: Sequence[Layout]) -> tuple[list[Design], list[Refused]]:
    """The type and number of units shape the dispatch, so they are the same throughout a batch."""
    found: list[Design | Refused] = []
    for _, group in groupby(layouts, lambda layout: (layout["turbine"], layout["units"])):
        possible = []
        for layout in group:
            if reason := _refusal(project, layout):
                found.append(Refused(layout, reason))
            else:
                possible.append(layout)
        for first in range(0, len(possible), _BATCH):
            found += _posted(project, possible[first : first + _BATCH])
    return [x for x in found if isinstance(x, Design)], [x for x in found if isinstance(x, Refused)]


def _refusal(project: Project, layout: Layout) -> str | None:
    """What a project file with this design would be told."""
    energy, river = project.energy, project.energy.river
    assert river is not None
    changes = {name: value for name, value in layout.items() if name != "penstock_diameter_m"}
    if river.penstock:
        changes["penstock"] = river.penstock.model_copy(update={"diameter_m": layout["penstock_diameter_m"]})
    river = river.model_copy(update=changes)
    energy = energy.model_copy(update={"river": river})
    for path, section in (("energy.river", river), ("energy", energy)):
        try:
            section.check()
        except Fault as fault:
            return f"{path}.{fault.at}: {fault}"
    return next(map(str, normative_loan(project.model_copy(update={"energy": energy}))), None)


def _posted(project: Project, layouts: Sequence[Layout]) -> Iterator[Design | Refused]:
    """A design that cannot be posted is found by halving, and does not spoil its neighbours."""
    batch = project
    for name, first in layouts[0].items():
        if first is not None:
            values = [layout[name] for layout in layouts]
            batch = replaced(batch, CHOICES[name].path, np.array(values) if len(set(values)) > 1 else first)
    try:
        with np.errstate(all="ignore"):  # what overflows is refused when it becomes money
            designs = _read(indicators_for(batch), layouts)
    except InputError as error:
        if len(layouts) == 1:
            yield Refused(layouts[0], str(error.problems[0]))
        else:
            for half in (layouts[: len(layouts) // 2], layouts[len(layouts) // 2 :]):
                yield from _posted(project, half)
    else:
        yield from designs


def _read(indicators: Indicators, layouts: Sequence[Layout]) -> list[Design]:
    count, river = len(layouts), indicators.project.energy.river
    assert river is not None
    figures = {key: _each(indicators[key], count) for key in indicators.definitions}
    formulas = {key: indicators.definitions[key].formula for key in _RETURNS}
    lines = {key: formula.line for key, formula in formulas.items() if isinstance(formula, Irr)}
    flows = {
        key: np.column_stack([np.broadcast_to(x, count) for x in indicators.statements.figures(*line)])
        for key, line in lines.items()
    }
    years = {key: indicators.years(line) for key, line in lines.items()}
    reached = exceedance(river, np.array([layout["design_flow"] for layout in layouts])).tolist()
    return [
        Design(
            layout,
            reached[at],
            {key: values[at] for key, values in figures.items()},
            {key: table[at] for key, table in flows.items()},
            years,
        )
        for at, layout in enumerate(layouts)
    ]


def differential_irrs(pairs: Sequence[tuple[Design, Design]], key: str) -> list[float | None]:
    """UNIDO formula 18: the return on what the second design of each pair costs beyond the first."""
    if not pairs or key not in pairs[0][0].net_flows:
        return [None] * len(pairs)
    extra = np.array([larger.net_flows[key] - smaller.net_flows[key] for smaller, larger in pairs])
    return _each(rate_of_return(list(extra.T), pairs[0][0].years[key]), len(pairs))


def _each(figure: Amount, count: int) -> list[float | None]:
    return list(map(defined, np.broadcast_to(figure, count).tolist()))
