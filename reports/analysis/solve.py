"""Goal seek: the value of any number in the project file at which an indicator reaches a target."""

from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from ledger.assumptions.paths import dotted, parts
from ledger.assumptions.project import Project
from ledger.core.money import UNITS
from ledger.solvers.deal import holding, solved_prices
from reports.analysis.batches import Values, indicator_key, indicators_for, values_of
from reports.analysis.changes import figure_of
from reports.analysis.factors import Array, Factor, checked, outright, reach, refusal
from reports.analysis.search import Goal, Scan, Search, search
from reports.indicators.definitions import Indicator, indicators_of

_NEAR = 2.0 ** np.arange(-7, 7.01, 0.25)  # of the base value
_FAR = 10.0 ** np.arange(-6, 12.01, 0.5)
_LESS_IS_BETTER = ("project_cost", "idc", "total_investment", "loar_max", "bep_capacity", "bep_output")
_EXACT = 1e-4  # a figure further than this share from its target has jumped past it


@dataclass(frozen=True)
class Solution:
    """Values are as the project file takes them, so an amount is in the project's unit."""

    project: Project
    held: tuple[str, ...]
    path: str
    key: str
    target: float
    base_value: float
    base: Values
    value: float | None  # None if there is no solution
    solved: Project | None  # an ordinary project, with that value
    indicators: Values | None
    is_exact: bool  # if not, the figure steps past the target, and the value is the first that is as good
    is_only: bool
    searched: tuple[float, float]
    reached: tuple[float, float] | None  # the indicator's least and greatest there


def solve(project: Project, path: str, key: str, target: float | str, *, floating: bool = False) -> Solution:
    """A target of money is in the project's unit. Where there are several solutions, the nearest is given."""
    path, indicator = dotted(parts(path)), indicators_of(project)[indicator_key(project, key)]
    key, scale = indicator.key, UNITS[project.project.unit] if indicator.unit == "money" else 1
    wanted = figure_of(target, indicator.unit, f"{key}={target}") * scale
    prices = [] if floating or key == "levellised_tariff" else solved_prices(project)
    own = [dotted(parts(path)[:3])] if parts(path)[0] in ("sales", "appraisal") else []
    deal = holding(project, [*prices, *own])
    unit, factor, start = outright(deal.project, path)
    base = values_of(indicators_for(deal.project))
    found = _seek(unit, factor, start, Goal({key: wanted}, better(indicator), strict=True))
    crossing, figures = found.crossing, found.figures[key][~np.isnan(found.figures[key])]
    solved = checked(factor.applied(unit, crossing.met)) if crossing else None
    size = max(abs(wanted), (base["project_cost"] or 1.0) if indicator.unit == "money" else 1.0)
    return Solution(
        project,
        tuple(each for each in deal.held if parts(each) != parts(path)[:3]),
        path,
        key,
        wanted,
        start,
        base,
        crossing.met if crossing else None,
        solved,
        values_of(indicators_for(solved)) if solved else None,
        crossing is not None and abs(crossing.figures[key] - wanted) <= _EXACT * size,
        crossing is None or crossing.is_only,
        (float(found.scales[0]), float(found.scales[-1])),
        (float(figures.min()), float(figures.max())) if len(figures) else None,
    )


def better(indicator: Indicator) -> int:
    return -1 if indicator.unit in ("years", "price") or indicator.key in _LESS_IS_BETTER else 1


def _seek(project: Project, factor: Factor, start: float, goal: Goal) -> Scan:
    """First near the base value, and then over all that a project file allows."""
    near = [] if factor.step or not start else [abs(start) * _NEAR]
    for sizes in (*near, np.concatenate([*near, _FAR])):
        grid = _grid(project, factor, start, sizes)
        (found,) = search(project, [Search(factor, goal, grid, start)], rounds=4)
        if found.crossing or found.scales[-1] < sizes[-1]:
            break
    return found


def _grid(project: Project, factor: Factor, start: float, sizes: Array) -> Array:
    may_be_negative = not factor.step and refusal(factor.applied(project, -1e-6)) is None
    points = np.unique(factor.rounded(np.concatenate([[0.0], sizes, -sizes if may_be_negative else []])))
    low = _end(project, factor, start, points[points < start][::-1])
    high = _end(project, factor, start, points[points > start])
    if factor.step:
        return np.linspace(low, high, 9)
    return np.array([low, *points[(points > low) & (points < high)], high])


def _end(project: Project, factor: Factor, start: float, outwards: Array) -> float:
    """How far along some points a project file lets the value go."""
    points = [start, *outwards.tolist()]
    refused = bisect_left(points, True, key=lambda x: refusal(factor.applied(project, x)) is not None)
    last: float = points[max(refused - 1, 0)]
    return last if refused == len(points) else reach(project, factor, last, points[refused])
