"""Finding the scale at which a goal starts or stops being met.

A grid finds the nearest change, and finer grids close in on it. Nothing is assumed to be smooth, since tax
and cover ratios have corners and flats. All the searches share each batch.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ledger.assumptions.project import Project
from reports.analysis.batches import SHORTFALL, Figures, figures_of
from reports.analysis.factors import Array, Factor
from reports.indicators.evaluation import Indicators
from reports.indicators.formulas import Irr
from reports.indicators.verdict import Side, judge

_ROUNDING = 1e-9  # a loan repaid from all cash has a DSCR of exactly 1
_SECTIONS = 128


@dataclass(frozen=True)
class Goal:
    """Indicators that must each be at least a figure, or with a `sign` of -1, at most."""

    limits: dict[str, float]
    sign: int = 1
    strict: bool = False  # an undefined indicator leaves it unknown; otherwise it is passed over

    def missed(self, figures: Figures, key: str) -> Array:
        misses: Array = self.sign * (figures[key] - self.limits[key]) < -_ROUNDING
        return misses

    def met(self, figures: Figures) -> Array:
        """1 where it is met, 0 where it is not and NaN where that is not known."""
        needed = (SHORTFALL, *(self.limits if self.strict else ()))
        unknown = np.any([np.isnan(figures[key]) for key in needed], axis=0)
        return np.where(unknown, np.nan, ~np.any([self.missed(figures, key) for key in self.limits], axis=0))


def verdict_goal(base: Indicators, side: Side) -> Goal:
    """The verdict's tests on one side. An IRR reaches the benchmark whenever the NPV reaches zero."""
    tests = [test for test in judge(base).tests if test.side == side and test.decides]
    limits = {test.indicator: test.threshold for test in tests}
    return Goal({key: x for key, x in limits.items() if not isinstance(base.definitions[key].formula, Irr)})


@dataclass(frozen=True)
class Search:
    factor: Factor
    goal: Goal
    grid: Array = field(repr=False)
    start: float = 1.0  # the scale of the base case


@dataclass(frozen=True)
class Crossing:
    """Two scales that are as near as the search went: the goal is met at one and missed at the other."""

    met: float
    missed: float
    missed_key: str  # the first indicator that misses
    figures: dict[str, float]  # where it is met
    is_only: bool = True


@dataclass(frozen=True)
class Found:
    crossing: Crossing | None
    scales: Array  # the first grid, and the figures on it
    figures: Figures


def search(
    project: Project, searches: Sequence[Search], rounds: int, keys: Sequence[str] = ()
) -> list[Found]:
    """Each round makes a crossing 128 times narrower. A whole number is followed until it is exact."""
    keys = list(dict.fromkeys([*keys, *(key for each in searches for key in each.goal.limits)]))
    grids = {
        at: np.unique(each.factor.rounded(np.append(each.grid, each.start)))
        for at, each in enumerate(searches)
    }
    first = _posted(project, searches, grids, keys)
    found = [
        Found(_nearest(each, grids[at], first[at]), grids[at], first[at]) for at, each in enumerate(searches)
    ]
    for done in range(rounds + 64):
        finer = {
            at: _finer(each.factor, found[at].crossing, done < rounds) for at, each in enumerate(searches)
        }
        grids = {at: grid for at, grid in finer.items() if len(grid) > 2}
        if not grids:
            break
        for at, figures in _posted(project, searches, grids, keys).items():
            before, closer = found[at].crossing, _nearest(searches[at], grids[at], figures)
            if before and closer:
                found[at] = replace(found[at], crossing=replace(closer, is_only=before.is_only))
    return found


def _finer(factor: Factor, crossing: Crossing | None, goes_on: bool) -> Array:
    if crossing is None or not (goes_on or factor.step):
        return np.empty(0)
    # Each whole number is a timeline of its own, so few are tried at a time.
    points = np.linspace(crossing.met, crossing.missed, 4 if factor.step else _SECTIONS + 1)
    return np.unique(factor.rounded(points))


def _posted(
    project: Project, searches: Sequence[Search], grids: dict[int, Array], keys: Sequence[str]
) -> dict[int, Figures]:
    """One batch holds every grid. While one factor moves, the others stay at their base."""
    lanes: dict[Factor, Array] = {}
    for at, grid in grids.items():
        lanes[searches[at].factor] = np.union1d(lanes.get(searches[at].factor, grid), grid)
    scales = {
        each.factor: np.concatenate(
            [
                grid if factor == each.factor else np.full(len(grid), each.start)
                for factor, grid in lanes.items()
            ]
        )
        for each in searches
    }
    figures = figures_of(project, scales, keys)
    offsets = dict(zip(lanes, np.cumsum([0, *map(len, lanes.values())]), strict=False))
    places = {
        at: offsets[searches[at].factor] + lanes[searches[at].factor].searchsorted(grids[at]) for at in grids
    }
    return {at: {key: values[place] for key, values in figures.items()} for at, place in places.items()}


def _nearest(each: Search, grid: Array, figures: Figures) -> Crossing | None:
    met = each.goal.met(figures)
    known = np.flatnonzero(~np.isnan(met))
    pairs = [(known[at], known[at + 1]) for at in np.flatnonzero(np.diff(met[known]))]
    if not pairs:
        return None
    low, high = min(pairs, key=lambda pair: abs(grid[list(pair)].mean() - each.start))
    good, bad = (low, high) if met[low] else (high, low)
    key = next(key for key in each.goal.limits if each.goal.missed(figures, key)[bad])
    there = {key: float(values[good]) for key, values in figures.items()}
    return Crossing(float(grid[good]), float(grid[bad]), key, there, len(pairs) == 1)
