"""Latin hypercube draws of a project's risks. A draw depends on the seed and the number of draws alone."""

import math
from dataclasses import dataclass

import numpy as np

from ledger.assumptions.paths import dotted, value_at
from ledger.assumptions.project import Project
from ledger.assumptions.values import MOST_YEARS
from ledger.assumptions.yearly import Yearly
from ledger.core.errors import InputError
from reports.analysis.distributions import recorded_years, scales_at
from reports.analysis.factors import Array, Factor, factor_of, reach

# These have one value for all years, and `energy.output` multiplies each of them year by year.
_DESIGN_ENERGY = ("energy.annual_kwh", "energy.load_factor", "energy.monthly_kwh", "energy.effective")
_EDGE = 1e-12  # keeps a share off 0 and 1, where the normal has no quantile


@dataclass(frozen=True)
class Runs:
    """Consecutive years of a flow record. A run goes on from its end to its start, so no year is favoured."""

    length: int
    record: Array  # each year's scale, oldest first
    firsts: Array  # for each slice, the year with which its run begins


@dataclass(frozen=True)
class Drawn:
    """One risk: a scale from each of as many equally likely slices as there are draws, shuffled."""

    factor: Factor
    is_yearly: bool
    scales: Array
    runs: Runs | None = None

    @property
    def possible(self) -> Array:
        return self.scales if self.runs is None else self.runs.record


class Sample:
    def __init__(self, project: Project, draws: int, seed: int) -> None:
        self.project, self.draws = project, draws
        factors = {name: _factor(project, name) for name in project.risk}
        self.risks: dict[str, Drawn] = {}
        for name, slices in _slices(project, draws, seed).items():
            risk = project.risk[name]
            shares = (slices + _generator(seed, "within", name).random(draws)) / draws
            shares = shares.clip(_EDGE, 1 - _EDGE)
            runs = _runs(project, name, shares) if risk.run_years else None
            self.risks[name] = Drawn(factors[name], risk.is_yearly, scales_at(project, risk, shares), runs)
        self._limits = {factor: self._limits_of(factor) for factor in dict.fromkeys(factors.values())}
        life_varies = any("timeline.operating_years" in factor.paths for factor in factors.values())
        self._walks = _walks(draws, seed, MOST_YEARS if life_varies else project.timeline.operating_years)

    def _limits_of(self, factor: Factor) -> tuple[float, float]:
        """The lowest and highest scale that may be drawn and that a project file allows."""
        own = [risk.possible for risk in self.risks.values() if risk.factor == factor]
        lowest = math.prod(min(max(float(scales.min()), 0.0), 1.0) for scales in own)
        highest = math.prod(max(float(scales.max()), 1.0) for scales in own)
        return reach(self.project, factor, 1.0, lowest), reach(self.project, factor, 1.0, highest)

    def corners(self) -> list[dict[Factor, float]]:
        """Every factor at its lowest, and every factor at its highest."""
        return [{factor: limits[end] for factor, limits in self._limits.items()} for end in (0, 1)]

    def of_risk(self, name: str, draws: Array) -> Array:
        """A risk's scales in some draws, with a row for each year if it is drawn yearly."""
        risk = self.risks[name]
        if not risk.is_yearly:
            return risk.scales.take(draws)
        years = np.empty((len(self._walks), len(draws)))
        for number, year in enumerate(years):
            into_run = number % risk.runs.length if risk.runs else 0
            stride, start = self._walks[number - into_run]
            places = stride * draws + start
            places -= places // self.draws * self.draws  # quicker than %
            if risk.runs:
                year[:] = risk.runs.record.take(risk.runs.firsts.take(places) + into_run, mode="wrap")
            else:
                year[:] = risk.scales.take(places)
        return years

    def scales(self, draws: Array) -> tuple[dict[Factor, Array], dict[str, int]]:
        """Each factor's scales in some draws, and in how many of them it was kept within its limits."""
        scales, clipped = {}, {}
        for factor, (low, high) in self._limits.items():
            own = [self.of_risk(name, draws) for name, risk in self.risks.items() if risk.factor == factor]
            drawn = own[0]
            for more in own[1:]:
                drawn = drawn * np.maximum(more, 0)
            scales[factor] = drawn if low <= drawn.min() and drawn.max() <= high else drawn.clip(low, high)
            if scales[factor] is not drawn:
                clipped[factor.name] = int(np.atleast_2d(scales[factor] != drawn).any(axis=0).sum())
        return scales, clipped

    def timelines(self) -> dict[Factor, Array]:
        """The scales, in every draw, of the factors that shape the timeline."""
        found: dict[Factor, Array] = {}
        for risk in self.risks.values():
            if risk.factor.step:
                found[risk.factor] = found.get(risk.factor, 1.0) * risk.scales
        return found


def _generator(seed: int, purpose: str, name: str = "") -> np.random.Generator:
    """A risk has streams of its own, so adding or moving another does not change its draws."""
    return np.random.default_rng([seed, *f"{purpose}:{name}".encode()])


def _factor(project: Project, name: str) -> Factor:
    risk, where = project.risk[name], dotted(("risk", name))
    try:
        factor = factor_of(project, risk.varies)
        if risk.is_yearly and factor.name in _DESIGN_ENERGY:
            factor = factor_of(project, "energy")
    except InputError as error:
        fault = error.problems[0]
        raise InputError(f"{where}.varies", f"{fault.where}: {fault.what}", fault.cure) from None
    if risk.distribution == "record" and factor.paths != ("energy.output",):
        raise InputError(f"{where}.varies", "cannot be drawn from the flow record", 'Write varies = "energy"')
    has_years = any(isinstance(value_at(project, path), Yearly) for path in factor.paths)
    if risk.is_yearly and (factor.step or not has_years):
        raise InputError(f"{where}.each_year", f"{factor.name} has one value for all years", "Remove it")
    return factor


def _runs(project: Project, name: str, shares: Array) -> Runs:
    record, length = recorded_years(project), project.risk[name].run_years or 1
    if length > len(record):
        what = f"is {length}, and the flow record has {len(record)} whole years"
        raise InputError(dotted(("risk", name, "run_years")), what, "Shorten it")
    return Runs(length, record, record.argsort()[(shares * len(record)).astype(int)])


def _walks(draws: int, seed: int, years: int) -> list[tuple[int, int]]:
    """For each year, a stride and a start that visit every slice once.

    Each year is thus a Latin hypercube of its own, with no table of years × draws in memory. Yearly risks
    share the walks, which keeps their correlation within a year.
    """
    generator, walks = _generator(seed, "years"), []
    for stride, start in generator.integers(draws, size=(years, 2)).tolist():
        walks.append((next(x for x in range(stride, stride + draws + 1) if math.gcd(x, draws) == 1), start))
    return walks


def _slices(project: Project, draws: int, seed: int) -> dict[str, Array]:
    """Which slice each draw takes. Correlated risks take the ranks of correlated normal scores."""
    names, root = _correlation_root(project)
    scores = [_generator(seed, "scores", name).standard_normal(draws) for name in names]
    slices = {}
    for name in project.risk:
        if name in names:
            mixed = np.zeros(draws)
            for weight, score in zip(root[names.index(name)], scores, strict=True):
                mixed += weight * score
            slices[name] = np.empty(draws, np.int64)
            slices[name][mixed.argsort()] = np.arange(draws)
        else:
            slices[name] = _generator(seed, "order", name).permutation(draws)
    return slices


def _correlation_root(project: Project) -> tuple[list[str], Array]:
    pairs: dict[tuple[str, str], float] = {}
    for name, risk in project.risk.items():
        for other, value in risk.correlation.items():
            where = dotted(("risk", name, "correlation", other))
            if pairs.get((other, name), value) != value:
                raise InputError(where, f"differs from what risk.{other} gives", "Give it once")
            if risk.is_yearly != project.risk[other].is_yearly:
                what = "links a risk that is drawn each year with one that is drawn once"
                raise InputError(where, what, "Remove it, or draw both in the same way")
            pairs[name, other] = pairs[other, name] = value
    names = sorted({name for name, _ in pairs})
    ranks = np.array([[pairs.get((a, b), float(a == b)) for b in names] for a in names])
    if not names:
        return names, ranks
    if np.linalg.eigvalsh(ranks).min() < -1e-9:
        cure = "Weaken them. Two risks that both follow a third closely must also follow each other"
        raise InputError("risk", f"the correlations of {', '.join(names)} cannot all hold", cure)
    # Normal scores with this correlation have the rank correlation that was asked for.
    values, vectors = np.linalg.eigh(2 * np.sin(ranks * (np.pi / 6)))
    return names, (vectors * np.sqrt(values.clip(0))) @ vectors.T
