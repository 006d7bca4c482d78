"""Energy from the river: each flow's power, added up by month and by year."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np

from ledger.assumptions.paths import dotted, replaced, walk
from ledger.assumptions.river import YEARS_FOR_P_VALUES, River
from ledger.core.amounts import Amount
from ledger.river.dispatch import DayOfDispatch, Powerhouse
from ledger.river.duration import MONTH_HOURS, Array, Distinct, Flows, dependable_flow, flows_of, reached

# The share of years that exceed each P-value, and its standard deviations below a normal mean.
_P_VALUES = {"p50": (0.5, 0.0), "p75": (0.75, 0.6744897501960817), "p90": (0.9, 1.2815515655446004)}
_BLOCK = 2**16  # scenarios × flows worked on at once, which bounds memory


@dataclass(frozen=True)
class RiverYield:
    """Energy at the generator's terminals, in years of 8,760 hours."""

    monthly_kwh: tuple[Amount, ...]  # January first, on the river's `basis`
    monthly_peak_kwh: tuple[Amount, ...]  # the part of it in the peak hours; empty if there are none
    mean_kwh: Amount
    firm_mw: Amount  # the mean of a whole day
    firm_peak_mw: Amount | None
    p50_kwh: Amount | None
    p75_kwh: Amount | None
    p90_kwh: Amount | None
    yearly_kwh: tuple[Amount, ...]  # of each well-measured year of the record, oldest first
    missing: int  # days or months, by the record's step
    gaps: tuple[tuple[date, date], ...]


def river_yield(river: River, capacity_mw: Amount | None = None) -> RiverYield:
    """A lone run is a batch of one and no step mixes scenarios, so the batch never changes a figure."""
    flows = flows_of(river)
    varied = {dotted(path): value for path, value in walk(river) if isinstance(value, np.ndarray)}
    is_batch = bool(varied) or isinstance(capacity_mw, np.ndarray)
    blocks = [
        {
            name: np.broadcast_to(table, (rows, table.shape[1]))
            for name, table in _figures(plant, flows).items()
        }
        for rows, plant in _blocks(river, varied, capacity_mw, max(1, _BLOCK // len(flows.values)))
    ]

    def amounts(name: str) -> tuple[Amount, ...]:
        if name not in blocks[0]:
            return ()
        rows = np.concatenate([block[name] for block in blocks])
        return tuple(rows.T.copy() if is_batch else rows[0].tolist())

    p50, p75, p90, firm_peak = (next(iter(amounts(name)), None) for name in (*_P_VALUES, "firm_peak"))
    return RiverYield(
        monthly_kwh=amounts("monthly"),
        monthly_peak_kwh=amounts("monthly_peak"),
        mean_kwh=amounts("mean")[0],
        firm_mw=amounts("firm")[0],
        firm_peak_mw=firm_peak,
        p50_kwh=p50,
        p75_kwh=p75,
        p90_kwh=p90,
        yearly_kwh=amounts("yearly"),
        missing=len(river.record.flows.split()) - len(flows.values) if river.record else 0,
        gaps=river.record.gaps() if river.record else (),
    )


def _blocks(
    river: River, varied: dict[str, Array], capacity_mw: Amount | None, size: int
) -> Iterator[tuple[int, Powerhouse]]:
    """A few scenarios at a time, with each number that differs among them as a column."""
    count = max(
        (len(each) for each in (capacity_mw, *varied.values()) if isinstance(each, np.ndarray)), default=1
    )
    for first in range(0, count, size):
        block, rows = river, slice(first, first + size)
        for path, values in varied.items():
            block = replaced(block, path, values[rows, None])
        capacity = capacity_mw[rows, None] if isinstance(capacity_mw, np.ndarray) else capacity_mw
        yield min(size, count - first), Powerhouse(block, capacity)


def _figures(plant: Powerhouse, flows: Flows) -> dict[str, Array]:
    """Each result as a table with a row for each scenario."""
    river = plant.river
    day = plant.day(flows.distinct.values[None, :], flows.distinct.months)
    mean, years = _energy(day.kw, flows)
    order = _add(years).argsort(axis=1, kind="stable")
    months = _by_basis(river, mean, years, order)
    firm_kw, firm_peak_kw = _firm(plant, flows.distinct, day)
    figures = {name: _add(kwh)[:, None] for name, kwh in months.items()}
    figures |= {"monthly": months[river.basis], "yearly": _add(years), "firm": firm_kw / 1000}
    if river.peak_hours is not None:
        peak = _by_basis(river, *_energy(day.peak_kw * (river.peak_hours / 24), flows), order)
        figures |= {"monthly_peak": peak[river.basis], "firm_peak": firm_peak_kw / 1000}
    return figures


def _energy(kw: Array, flows: Flows) -> tuple[Array, Array]:
    """The months of the mean year, and of each year of the record."""
    sums = np.add.reduceat(kw.take(flows.distinct.places, axis=1), flows.starts, axis=1)
    counts = np.diff(flows.starts, append=len(flows.values))
    mean_kw = np.stack([_add(sums[:, runs]) / counts[runs].sum() for runs in flows.by_month], axis=1)
    return mean_kw * MONTH_HOURS, (sums / counts)[:, flows.years] * MONTH_HOURS


def _by_basis(river: River, mean: Array, years: Array, order: Array) -> dict[str, Array]:
    months = {"mean": mean}
    for name, (exceeded, deviations) in _P_VALUES.items():
        if years.shape[1] >= YEARS_FOR_P_VALUES:
            months[name] = _dependable_year(years, order, exceeded)
        elif river.yearly_variation is not None:
            months[name] = mean * np.maximum(1 - deviations * river.yearly_variation, 0)
    return months


def _add(table: Array) -> Array:
    """Along the last axis from left to right. The order of `sum` depends on the array's shape."""
    return table.cumsum(axis=-1)[..., -1]


def _dependable_year(years: Array, order: Array, exceeded: float) -> Array:
    """The months of the year exceeded this often. The m-th driest of n is exceeded in 1 − m ÷ (n + 1)."""
    rank, beyond = divmod((1 - exceeded) * (years.shape[1] + 1), 1)
    drier, wetter = (years[np.arange(len(years)), order[:, int(rank) + step]] for step in (-1, 0))
    months: Array = drier + beyond * (wetter - drier)
    return months


def _firm(plant: Powerhouse, flows: Distinct, day: DayOfDispatch) -> tuple[Array, Array]:
    """The power that is reached for `firm_dependability` of the time: all day, and in the peak."""
    river = plant.river
    share = np.atleast_2d(river.firm_dependability)
    # Floods raise the tailwater and releases follow the season, so the least power is not at the least flow.
    if river.tailwater or isinstance(river.environmental_flow, list):
        all_day = reached(day.kw, flows.hours, share)
        return all_day, all_day if river.peak_hours is None else reached(day.peak_kw, flows.hours, share)
    dependable = plant.day(dependable_flow(river, share), flows.months[:1])
    return dependable.kw, dependable.peak_kw
