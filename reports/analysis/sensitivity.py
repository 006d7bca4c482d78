"""One factor at a time (UNIDO 9.2), the change at which the verdict turns, and two factors together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from ledger.assumptions.project import Project
from ledger.core.errors import InputError
from ledger.solvers.deal import signed
from reports.analysis.batches import (
    AHEC_MARGIN,
    SHORTFALL,
    Figures,
    Values,
    figure_in,
    figures_of,
    indicators_for,
    row_of,
    values_of,
)
from reports.analysis.factors import Array, Factor, applicable, checked, factor_of, reach, refusal, varied
from reports.analysis.search import Goal, Search, search, verdict_goal
from reports.indicators.evaluation import Indicators

CHANGES = (-0.2, -0.1, 0.1, 0.2)
FARTHEST = 4.0  # a switching value is looked for from −100% to this change


@dataclass(frozen=True)
class Move:
    factor: str
    change: float  # as asked for
    applied: float  # after rounding to a whole number, and keeping within what a project file allows
    limit: str | None = None  # what the change asked for would have broken


@dataclass(frozen=True)
class Run:
    factor: str
    change: float
    applied: float
    limit: str | None
    months: int  # of construction
    is_posted: bool
    indicators: Values

    def coefficient(self, base: Values, key: str) -> float | None:
        """The indicator's relative change over the factor's."""
        before, after = base[key], self.indicators[key]
        if not before or after is None or not self.applied:
            return None
        return (after - before) / abs(before) / self.applied + 0.0


@dataclass(frozen=True)
class Switch:
    """The nearest change at which some tests stop passing or, if the base case fails them, start to."""

    factor: str
    tests: str  # `fnpv` alone, or the verdict's `financial` or `economic` tests
    passes_now: bool
    change: float | None  # the last at which they pass; None if nothing in `searched` turns them
    indicator: str | None  # the one that fails beyond it
    searched: tuple[float, float]


@dataclass(frozen=True)
class Sensitivity:
    project: Project
    held: tuple[str, ...]
    base: Values
    runs: list[Run]  # by factor, and then by change
    switches: list[Switch]

    @property
    def factors(self) -> list[str]:
        return list(dict.fromkeys(run.factor for run in self.runs))


@dataclass(frozen=True)
class PairedRun:
    moves: tuple[Move, Move]
    is_posted: bool
    indicators: Values


@dataclass(frozen=True)
class PairedRuns:
    project: Project
    held: tuple[str, ...]
    base: Values
    cells: list[list[PairedRun]]  # a row for each change of the first factor


def sensitivity(
    project: Project,
    factors: Sequence[str] = (),
    changes: Sequence[float] = CHANGES,
    *,
    floating: bool = False,
    switching: bool = True,
) -> Sensitivity:
    """By default, every factor that the project has. Without `switching` it is several times quicker."""
    deal = signed(project, factors, floating)
    base = indicators_for(deal.project)
    chosen = list(
        dict.fromkeys(factor_of(deal.project, name) for name in factors or applicable(deal.project))
    )
    moves = [_move(deal.project, factor, change) for factor in chosen for change in dict.fromkeys(changes)]
    keys = [*base.definitions, *verdict_goal(base, "financial").limits]
    figures = _figures(base, chosen, [[move] for move in moves], keys)
    named = {factor.name: factor for factor in chosen}
    runs = [
        Run(
            **vars(move),
            months=_months(deal.project, named[move.factor], move),
            is_posted=ok,
            indicators=values,
        )
        for move, (ok, values) in zip(moves, _results(base, figures), strict=True)
    ]
    switches = _switches(base, chosen, runs, figures) if switching else []
    return Sensitivity(project, deal.held, values_of(base), runs, switches)


def grid(
    project: Project, factors: Sequence[str], changes: Sequence[float] = CHANGES, *, floating: bool = False
) -> PairedRuns:
    """Every pair of changes of two factors, with no change among them."""
    deal = signed(project, factors, floating)
    chosen = list(dict.fromkeys(factor_of(deal.project, name) for name in factors))
    if len(chosen) != 2:
        raise InputError("--grid", "needs two factors", "Give them like --factor investment --factor benefit")
    base, steps = indicators_for(deal.project), sorted({0.0, *changes})
    down, across = ([_move(deal.project, factor, change) for change in steps] for factor in chosen)
    pairs = list(product(down, across))
    results = _results(base, _figures(base, chosen, pairs, list(base.definitions)))
    cells = [PairedRun(pair, *result) for pair, result in zip(pairs, results, strict=True)]
    rows = [cells[at : at + len(steps)] for at in range(0, len(cells), len(steps))]
    return PairedRuns(project, deal.held, values_of(base), rows)


def run_project(
    project: Project, changes: Mapping[str, float], among: Sequence[str] = (), *, floating: bool = False
) -> Project:
    """One run, or one cell of a grid, as an ordinary project. `among` is the analysis's own factors."""
    held = signed(project, [*changes, *among], floating).project
    factors = {factor_of(held, name): change for name, change in changes.items()}
    return checked(varied(held, {f: 1 + _move(held, f, change).applied for f, change in factors.items()}))


def _move(project: Project, factor: Factor, change: float) -> Move:
    scale = float(factor.rounded(np.array(1 + change)))
    limit = refusal(factor.applied(project, scale))
    scale = reach(project, factor, 1.0, scale) if limit else scale
    return Move(factor.name, change, change if scale == 1 + change else round(scale - 1, 15) + 0.0, limit)


def _months(project: Project, factor: Factor, move: Move) -> int:
    return factor.applied(project, 1 + move.applied).timeline.construction_months


def _figures(
    base: Indicators, factors: list[Factor], runs: Sequence[Sequence[Move]], keys: list[str]
) -> Figures:
    applied = [{move.factor: move.applied for move in moves} for moves in runs]
    scales = {factor: np.array([1 + each.get(factor.name, 0.0) for each in applied]) for factor in factors}
    return figures_of(base.project, scales, list(dict.fromkeys(keys)))


def _results(base: Indicators, figures: Figures) -> list[tuple[bool, Values]]:
    """For each run, whether it was posted, and its indicators."""
    keys = list(base.definitions)
    return [(not np.isnan(funded), row_of(figures, keys, at)) for at, funded in enumerate(figures[SHORTFALL])]


def _scales(project: Project, factor: Factor) -> Array:
    low, high = (reach(project, factor, 1.0, end, halvings=8) for end in (0.0, 1 + FARTHEST))
    # Each whole number is posted alone, so that grid is coarse.
    points = np.array([2.0]) if factor.step else np.arange(0, 1 + FARTHEST, 0.05)
    return np.array([low, *points[(points > low) & (points < high)], high])


def _known(base: Indicators, factor: Factor, runs: list[Run], figures: Figures) -> tuple[Array, Figures]:
    """The search starts from the base case and the runs, which it then need not post again."""
    own = {run.applied: at for at, run in enumerate(runs) if run.factor == factor.name and run.is_posted}
    own.pop(0.0, None)
    known = {
        key: np.append(values[list(own.values())], 0.0 if key == SHORTFALL else figure_in(base, key))
        for key, values in figures.items()
    }
    return factor.rounded(1 + np.array([*own, 0.0])), known


def _switches(base: Indicators, factors: list[Factor], runs: list[Run], figures: Figures) -> list[Switch]:
    goals = {"fnpv": Goal({"fnpv": 0.0}), "financial": verdict_goal(base, "financial")}
    if base.project.economic:
        goals["economic"] = verdict_goal(base, "economic")
    grids = {factor: _scales(base.project, factor) for factor in factors}
    wanted = list(product(factors, goals))
    known = {factor: _known(base, factor, runs, figures) for factor in factors}
    # Of the construction period, the question is how late is too late.
    searches = [
        Search(each, goals[name], grids[each], known=known[each], only_up=each.name == "construction-period")
        for each, name in wanted
    ]
    found = search(base.project, searches, rounds=2)
    return [
        Switch(
            factor.name,
            name,
            bool(goals[name].met(each.figures)[np.abs(each.scales - 1).argmin()]),
            each.crossing.met - 1 if each.crossing else None,
            each.crossing.missed_key.replace(AHEC_MARGIN, "ahec_irr") if each.crossing else None,
            (float(each.scales[0] - 1), float(each.scales[-1] - 1)),
        )
        for (factor, name), each in zip(wanted, found, strict=True)
    ]
