"""Finding the scale at which a goal starts or stops being met.

A grid finds the nearest change, and guesses and finer grids close in on it. Nothing is assumed to be smooth,
since tax and cover ratios have corners and flats. All the searches share each batch.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ledger.assumptions.project import Project
from reports.analysis.batches import AHEC_MARGIN, SHORTFALL, Figures, figures_of
from reports.analysis.factors import Array, Factor
from reports.analysis.guessing import guess
from reports.indicators.evaluation import Indicators
from reports.indicators.formulas import Irr
from reports.indicators.verdict import ROUNDING, Side, judge

_SECTIONS = 128
_FINE = 24  # scales on either side of a guess
_MOST_GUESSES = 5  # tried one at a time, before grids or halving take over


@dataclass(frozen=True)
class Goal:
    """Indicators that must each be at least a figure, or with a `sign` of -1, at most."""

    limits: dict[str, float]
    sign: int = 1
    strict: bool = False  # an undefined indicator leaves it unknown; otherwise it is passed over

    def excess(self, figures: Figures, key: str) -> Array:
        """By how much an indicator is better than it need be."""
        return self.sign * (figures[key] - self.limits[key]) + ROUNDING

    def missed(self, figures: Figures, key: str) -> Array:
        return self.excess(figures, key) < 0

    def met(self, figures: Figures) -> Array:
        """1 where it is met, 0 where it is not and NaN where that is not known."""
        needed = (SHORTFALL, *(self.limits if self.strict else ()))
        unknown = np.any([np.isnan(figures[key]) for key in needed], axis=0)
        return np.where(unknown, np.nan, ~np.any([self.missed(figures, key) for key in self.limits], axis=0))


def verdict_goal(base: Indicators, side: Side) -> Goal:
    """The verdict's tests on one side. An IRR reaches the benchmark whenever the NPV reaches zero."""
    tests = [test for test in judge(base).tests if test.side == side and test.decides]
    limits = {test.indicator: test.threshold for test in tests}
    others = {key: x for key, x in limits.items() if not isinstance(base.definitions[key].formula, Irr)}
    return Goal(others | ({AHEC_MARGIN: 0.0} if "ahec_irr" in limits else {}))


@dataclass(frozen=True)
class Search:
    factor: Factor
    goal: Goal
    grid: Array = field(repr=False)
    start: float = 1.0  # the scale of the base case
    known: tuple[Array, Figures] | None = None  # scales that are already posted, and their figures
    only_up: bool = False  # if the goal is met at the start, lower scales are passed over


@dataclass(frozen=True)
class Crossing:
    """Two scales that are as near as the search went: the goal is met at one and missed at the other."""

    met: float
    missed: float
    missed_key: str  # the first indicator that misses
    figures: dict[str, float]  # where it is met
    is_only: bool


@dataclass(frozen=True)
class Scan:
    crossing: Crossing | None
    scales: Array  # all that were tried, in order
    figures: Figures


def search(project: Project, searches: Sequence[Search], rounds: int, keys: Sequence[str] = ()) -> list[Scan]:
    """Each round makes a crossing 128 times narrower. A whole number is followed until it is exact."""
    keys = list(dict.fromkeys([*keys, *(key for each in searches for key in each.goal.limits)]))
    tried = {each.factor: _Tried(each.start, keys) for each in searches}
    for each in searches:
        if each.known and not len(tried[each.factor].scales):
            tried[each.factor].add(*each.known)
    wanted = [(each.factor, np.append(each.grid, each.start)) for each in searches]
    closing = [_Closing(each, tried[each.factor], rounds, len(searches) == 1) for each in searches]
    while _try(project, tried, wanted, keys):
        wanted = [(each.search.factor, scales) for each in closing for scales in each.next_scales()]
    return [
        Scan(_nearest(each, tried[each.factor]), tried[each.factor].scales, tried[each.factor].figures)
        for each in searches
    ]


class _Tried:
    """One factor's scales so far, in order, and the figures at each."""

    def __init__(self, start: float, keys: Sequence[str]) -> None:
        self.start = start
        self.scales: Array = np.empty(0)
        self.figures: Figures = {key: np.empty(0) for key in (*keys, SHORTFALL)}

    def add(self, scales: Array, figures: Figures) -> None:
        order = np.append(self.scales, scales).argsort()
        self.scales = np.append(self.scales, scales)[order]
        self.figures = {key: np.append(known, figures[key])[order] for key, known in self.figures.items()}


def _try(
    project: Project, tried: dict[Factor, _Tried], wanted: list[tuple[Factor, Array]], keys: Sequence[str]
) -> bool:
    """Posts the scales that are new, if any. While one factor moves, the others stay at their base."""
    new = {}
    for factor, so_far in tried.items():
        own = np.concatenate([np.empty(0), *(grid for each, grid in wanted if each == factor)])
        new[factor] = np.setdiff1d(factor.rounded(own), so_far.scales)
    movers = np.repeat(np.arange(len(new)), [len(grid) for grid in new.values()])
    if not len(movers):
        return False
    moved = np.concatenate(list(new.values()))
    scales = {factor: np.where(movers == at, moved, tried[factor].start) for at, factor in enumerate(new)}
    figures = figures_of(project, scales, keys)
    for at, factor in enumerate(new):
        tried[factor].add(new[factor], {key: values[movers == at] for key, values in figures.items()})
    return True


class _Closing:
    """Chooses the scales that one search tries next."""

    def __init__(self, search: Search, tried: _Tried, rounds: int, is_alone: bool) -> None:
        self.search, self._tried, self._rounds = search, tried, rounds
        self._guesses = _MOST_GUESSES if is_alone or search.factor.step else 0
        self._enough = 0.0  # how narrow the crossing must become
        self._is_first = True

    def next_scales(self) -> list[Array]:
        is_first, self._is_first = self._is_first, False
        crossing, step = _nearest(self.search, self._tried), self.search.factor.step
        if crossing is None:
            self._rounds -= 1
            gaps = _edges(self.search, self._tried) if is_first else []
            return [np.linspace(*ends, 3 if step else _SECTIONS + 1) for ends in gaps]
        low, high = sorted((crossing.met, crossing.missed))
        self._enough = self._enough or 1.5 * step or (high - low) / _SECTIONS**self._rounds
        if high - low <= self._enough or not (step or self._rounds > 0):
            return []
        if self._guesses:
            # One scenario costs a third of a batch. Keeping off the ends makes the last two guesses straddle.
            self._guesses, least = self._guesses - 1, step or self._enough / 2
            return [np.array([min(max(self._guess(crossing), low + least), high - least)])]
        if step:
            return [np.array([(low + high) / 2])]
        self._rounds -= 1
        # If the guess is good, the fine scales around it save the next round.
        fine = self._guess(crossing) + 0.99 * self._enough * np.arange(-_FINE, _FINE)
        return [np.linspace(low, high, _SECTIONS + 1), fine[(fine > low) & (fine < high)]]

    def _guess(self, crossing: Crossing) -> float:
        """Of the indicators that miss, the first to do so."""
        goal, scales, figures = self.search.goal, self._tried.scales, self._tried.figures
        ends, beyond = (crossing.met, crossing.missed), scales.searchsorted(crossing.missed)
        guesses = [
            guess(scales, goal.excess(figures, key), *ends, most=3 if self.search.factor.step else 5)
            for key in goal.limits
            if goal.missed(figures, key)[beyond]
        ]
        return min(guesses, key=lambda scale: abs(scale - crossing.met))


def _edges(each: Search, tried: _Tried) -> list[tuple[float, float]]:
    """Where an indicator stops being defined. A crossing may lie just short of that."""
    if not each.goal.strict:
        return []
    is_posted = ~np.isnan(tried.figures[SHORTFALL])
    edges = np.diff(np.isnan(each.goal.met(tried.figures))) & is_posted[1:] & is_posted[:-1]
    return [(tried.scales[at], tried.scales[at + 1]) for at in np.flatnonzero(edges)]


def _nearest(each: Search, tried: _Tried) -> Crossing | None:
    scales, figures = tried.scales, tried.figures
    met = each.goal.met(figures)
    if each.only_up and met[np.abs(scales - each.start).argmin()] == 1:
        met = np.where(scales > each.start - each.factor.step / 2, met, np.nan)
    known = np.flatnonzero(~np.isnan(met))
    pairs = [(known[at], known[at + 1]) for at in np.flatnonzero(np.diff(met[known]))]
    if not pairs:
        return None
    low, high = min(pairs, key=lambda pair: np.abs(scales[list(pair)] - each.start).min())
    good, bad = (low, high) if met[low] else (high, low)
    key = next(key for key in each.goal.limits if each.goal.missed(figures, key)[bad])
    there = {key: float(values[good]) for key, values in figures.items()}
    # Rounding to the minor unit may make a goal flicker beside its crossing, which is no other solution.
    others = [pair for pair in pairs if abs(scales[pair[0]] - scales[low]) > 1e-3 * abs(scales[low])]
    return Crossing(float(scales[good]), float(scales[bad]), key, there, not others)
