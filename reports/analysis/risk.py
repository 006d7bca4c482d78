"""A Monte Carlo run: the spread of the indicators when the inputs of `[risk]` are drawn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ledger.assumptions.project import Project
from ledger.core.errors import InputError
from ledger.solvers.deal import Deal, signed
from reports.analysis.batches import (
    SHORTFALL,
    Figures,
    indicator_key,
    indicators_for,
    main_indicators,
    scenario,
)
from reports.analysis.changes import figure_of
from reports.analysis.draws import Draws
from reports.analysis.factors import Array, checked, refusal, varied
from reports.analysis.sampling import Sample
from reports.analysis.search import Goal
from reports.indicators.evaluation import Indicators

DRAWS, SEED = 10_000, 1
MOST_DRAWS = 10_000_000
PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)
RANKED_DRAWS = 10_000  # enough to know a rank correlation to about 0.01


@dataclass(frozen=True)
class Spread:
    """Of the draws in which an indicator is defined. Percentile 10 has 10% of them below it."""

    base: float | None
    mean: float | None
    sd: float | None
    percentiles: dict[int, float | None]
    undefined: int
    lowest_draw: int | None  # draws are numbered from 1
    values: Array = field(repr=False, compare=False)  # of every draw, with NaN where it is undefined


@dataclass(frozen=True)
class Chance:
    event: str  # below_benchmark, below_social_rate, dscr_below or out_of_cash
    limit: float | None
    draws: int
    share: float | None  # of the draws that could be posted


@dataclass(frozen=True)
class Driver:
    risk: str
    varies: str
    correlations: dict[str, float | None]  # of its ranks with each indicator's


@dataclass(frozen=True)
class Simulation:
    project: Project
    held: tuple[str, ...]
    draws: int
    seed: int
    indicators: dict[str, Spread]
    chances: list[Chance]
    drivers: list[Driver]  # those that matter most to the first indicator come first
    not_posted: int
    clipped: dict[str, int]  # by factor, the draws that were kept within what a project file allows
    clash: str | None  # what the factors would break if all were at their lowest or highest together


def risk(
    project: Project,
    draws: int = DRAWS,
    seed: int = SEED,
    *,
    indicators: Sequence[str] = (),
    dscr: Sequence[float] = (),
    floating: bool = False,
    workers: int | None = 1,
    chunk: int | None = None,
    progress: Callable[[int], None] | None = None,
) -> Simulation:
    """`workers` None shares a long run among the cores. `progress` is told how many draws are done."""
    deal, sample = _sampled(project, draws, seed, floating)
    base = indicators_for(deal.project)
    shown = list(dict.fromkeys(indicator_key(project, key) for key in indicators)) or main_indicators(project)
    events = _events(base, dscr)
    keys = list(dict.fromkeys([*shown, *(key for _, _, goal in events for key in goal.limits)]))
    run = Draws(sample, [key for key in keys if key != SHORTFALL], workers, progress)
    figures, clipped = run.post(chunk), dict(sorted(run.clipped.items()))
    posted = int((~np.isnan(figures[SHORTFALL])).sum())
    counts = [int((goal.met(figures) == 0).sum()) for _, _, goal in events]
    clashes = (refusal(varied(deal.project, corner)) for corner in sample.corners() if len(corner) > 1)
    return Simulation(
        project,
        deal.held,
        draws,
        seed,
        {key: _spread(base.value(key), figures[key]) for key in shown},
        [Chance(e[0], e[1], n, n / posted if posted else None) for e, n in zip(events, counts, strict=True)],
        _drivers(sample, {key: figures[key] for key in shown}, float(base["discount_rate"])),
        draws - posted,
        clipped,
        next(filter(None, clashes), None),
    )


def draw_project(
    project: Project, number: int, draws: int = DRAWS, seed: int = SEED, *, floating: bool = False
) -> Project:
    """One draw of a run, numbered from 1, as an ordinary project."""
    deal, sample = _sampled(project, draws, seed, floating)
    if not 1 <= number <= draws:
        raise InputError(f"draw {number}", "is not in this run", f"Give a number from 1 to {draws}")
    scales, _ = sample.scales(np.array([number - 1]))
    return checked(varied(deal.project, scenario(scales, 0)).model_copy(update={"risk": {}}))


def _sampled(project: Project, draws: int, seed: int, floating: bool) -> tuple[Deal, Sample]:
    if not project.risk:
        example = (
            '[risk.cost] with varies = "investment", distribution = "triangular", low = "-5%", high = "30%"'
        )
        raise InputError("risk", "the project file names no uncertain input", f"Add one, such as {example}")
    if not 1 <= draws <= MOST_DRAWS:
        raise InputError("draws", f"is {draws}", f"Give a number from 1 to {MOST_DRAWS:,}")
    if seed < 0:
        raise InputError("seed", f"is {seed}", "Give a whole number, 0 or more")
    deal = signed(project, [each.varies for each in project.risk.values()], floating)
    return deal, Sample(deal.project, draws, seed)


def _events(base: Indicators, dscr: Sequence[float]) -> list[tuple[str, float | None, Goal]]:
    """Each event is a goal that is missed. The NPV tests the benchmark, since a draw may have no IRR."""
    dscr = [figure_of(limit, "ratio", "dscr") for limit in dscr]
    project, covenants = base.project, base.project.covenants
    events: list[tuple[str, float | None, Goal]] = [
        ("below_benchmark", base.value("discount_rate"), Goal({"fnpv": 0.0}))
    ]
    if project.economic:
        events.append(("below_social_rate", project.economic.discount_rate, Goal({"enpv": 0.0})))
    if project.loans:
        # A loan repaid from all cash has a DSCR near 1 in every draw, which says nothing of its risk.
        usual = None if project.repays_from_cash else 1.0
        limits = {*filter(None, (usual, covenants.default_dscr, covenants.lock_up_dscr)), *dscr}
        events += [("dscr_below", limit, Goal({"dscr_min": limit})) for limit in sorted(limits)]
    return [*events, ("out_of_cash", None, Goal({SHORTFALL: 0.0}, sign=-1))]


def _spread(base: float | None, values: Array) -> Spread:
    known = np.sort(values[~np.isnan(values)])
    if not len(known):
        return Spread(base, None, None, dict.fromkeys(PERCENTILES), len(values), None, values)
    places = np.array(PERCENTILES) / 100 * (len(known) - 1)
    marks = dict(zip(PERCENTILES, np.interp(places, np.arange(len(known)), known).tolist(), strict=True))
    sd = float(known.std(ddof=1)) if len(known) > 1 else None
    lowest = int(np.nanargmin(values)) + 1
    return Spread(base, float(known.mean()), sd, marks, len(values) - len(known), lowest, values)


def _drivers(sample: Sample, figures: Figures, rate: float) -> list[Driver]:
    """A yearly risk counts as the discounted sum of its years."""
    draws, drivers = np.arange(min(sample.draws, RANKED_DRAWS)), []
    outcomes = {key: _ranks(values[draws]) for key, values in figures.items()}
    for name, each in sample.risks.items():
        scales = np.atleast_2d(sample.of_risk(name, draws))
        ranks = _ranks(each.factor.rounded((1 + rate) ** -np.arange(len(scales), dtype=float) @ scales))
        found = {key: _correlation(ranks, outcome) for key, outcome in outcomes.items()}
        drivers.append(Driver(name, each.factor.name, found))
    first = next(iter(figures))
    return sorted(drivers, key=lambda driver: -abs(driver.correlations[first] or 0.0))


def _ranks(values: Array) -> Array:
    """Equal values share their mean rank, and NaN has none."""
    order, ranks = values.argsort(), np.empty(len(values))
    ordered = values[order]
    ranks[order] = (ordered.searchsorted(ordered) + ordered.searchsorted(ordered, "right")) / 2
    return np.where(np.isnan(values), np.nan, ranks)


def _correlation(first: Array, second: Array) -> float | None:
    known = ~np.isnan(second)
    first, second = first[known], second[known]
    if len(first) < 3 or not np.ptp(first) or not np.ptp(second):
        return None
    return round(float(np.corrcoef(first, second)[0, 1]), 6) + 0.0
