"""Energy from the river: a run-of-river plant takes what it may of each flow, and stores nothing."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledger.assumptions.flows.record import CUBIC_METRES, FlowRecord
from ledger.assumptions.river import YEARS_FOR_P_VALUES, Curve, River
from ledger.core.amounts import Amount

Array = NDArray[Any]

GRAVITY = 9.81  # also the kW in 1 m³/s of water that falls 1 m
MONTH_HOURS = 24 * np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])

# The share of years that exceed each P-value, and its standard deviations below a normal mean.
_P_VALUES = {"p50": (0.5, 0.0), "p75": (0.75, 0.6744897501960817), "p90": (0.9, 1.2815515655446004)}
_CURVE_SLICES = 2000
_BLOCK = 2**16  # scenarios × flows worked on at once, which bounds memory
_SLACK = 1 - 1e-12  # a value exactly at a threshold reaches it, however the threshold was rounded


@dataclass(frozen=True)
class RiverYield:
    """Energy at the generator's terminals, in years of 8,760 hours."""

    monthly_kwh: tuple[Amount, ...]  # January first, on the river's `basis`
    mean_kwh: Amount
    firm_mw: Amount
    p50_kwh: Amount | None
    p75_kwh: Amount | None
    p90_kwh: Amount | None
    yearly_kwh: tuple[Amount, ...]  # of each well-measured year of the record, oldest first
    missing: int  # days or months, by the record's step
    gaps: tuple[tuple[date, date], ...]


@dataclass(frozen=True)
class _Flows:
    """The known flows in the section's unit, in runs whose mean power stands for a month."""

    values: Array
    starts: Array  # where each run begins in `values`
    by_month: list[Array]  # the runs of each calendar month
    shares: Array  # the share of the time for which each of `levels` is reached, rising
    levels: Array
    years: Array = field(default_factory=lambda: np.empty((0, 12), int))  # each year's runs, January first


class _Plant(NamedTuple):
    """What may differ between scenarios: a column each, with a row for each scenario."""

    capacity_mw: Array
    efficiency: Array
    yearly_variation: Array
    flow_scale: Array
    net_head_m: Array
    design_flow: Array
    environmental_flow: Array
    environmental_share: Array
    minimum_flow: Array
    firm_dependability: Array


def river_yield(river: River, capacity_mw: Amount) -> RiverYield:
    """A lone run is a batch of one and no step mixes scenarios, so the batch never changes a figure."""
    flows = _flows(river)
    given = [
        capacity_mw,
        1.0 if isinstance(river.efficiency, tuple) else river.efficiency,
        0.0 if river.yearly_variation is None else river.yearly_variation,
        *(getattr(river, name) for name in _Plant._fields[3:]),
    ]
    table = np.array(np.broadcast_arrays(*given), float)
    columns, size = table.reshape(len(given), -1, 1), max(1, _BLOCK // len(flows.values))
    blocks = [
        _figures(river, flows, _Plant(*columns[:, first : first + size]))
        for first in range(0, columns.shape[1], size)
    ]

    def amounts(name: str) -> tuple[Amount, ...]:
        rows = np.concatenate([block[name] for block in blocks])
        return tuple(rows.T.copy() if table.ndim > 1 else rows[0].tolist())

    p50, p75, p90 = (amounts(name)[0] if name in blocks[0] else None for name in _P_VALUES)
    return RiverYield(
        monthly_kwh=amounts("monthly"),
        mean_kwh=amounts("mean")[0],
        firm_mw=amounts("firm")[0],
        p50_kwh=p50,
        p75_kwh=p75,
        p90_kwh=p90,
        yearly_kwh=amounts("yearly"),
        missing=int(np.isnan(river.record.values()).sum()) if river.record else 0,
        gaps=river.record.gaps() if river.record else (),
    )


def _figures(river: River, flows: _Flows, plant: _Plant) -> dict[str, Array]:
    """Each result as a table with a row for each scenario."""
    sums = np.add.reduceat(_power_kw(river, plant, flows.values), flows.starts, axis=1)
    counts = np.diff(flows.starts, append=len(flows.values))
    mean_kw = np.stack([_add(sums[:, runs]) / counts[runs].sum() for runs in flows.by_month], axis=1)
    years = (sums / counts)[:, flows.years] * MONTH_HOURS
    months = {"mean": mean_kw * MONTH_HOURS}
    for name, (exceeded, deviations) in _P_VALUES.items():
        if len(flows.years) >= YEARS_FOR_P_VALUES:
            months[name] = _dependable_year(years, exceeded)
        elif river.yearly_variation is not None:
            months[name] = months["mean"] * np.maximum(1 - deviations * plant.yearly_variation, 0)
    return {
        **{name: _add(kwh)[:, None] for name, kwh in months.items()},
        "monthly": months[river.basis],
        "yearly": _add(years),
        "firm": _power_kw(river, plant, _dependable_flow(river, flows, plant.firm_dependability)) / 1000,
    }


def _power_kw(river: River, plant: _Plant, flows: Array) -> Array:
    at_intake = flows * plant.flow_scale
    released = np.maximum(plant.environmental_flow, at_intake * plant.environmental_share)
    taken = np.minimum(at_intake - released, plant.design_flow)
    taken *= (taken > 0) & (taken >= plant.minimum_flow * plant.design_flow * _SLACK)
    efficiency = plant.efficiency
    if isinstance(river.efficiency, tuple):
        load = taken / np.where(plant.design_flow > 0, plant.design_flow, 1)
        efficiency = np.interp(load, *np.transpose(river.efficiency))
    power = taken * (GRAVITY * CUBIC_METRES[river.flow_unit] * plant.net_head_m) * efficiency
    capped: Array = np.minimum(power, 1000 * plant.capacity_mw)
    return capped + 0.0  # no negative zero


def _add(table: Array) -> Array:
    """Along the last axis from left to right. The order of `sum` depends on the array's shape."""
    return table.cumsum(axis=-1)[..., -1]


def _dependable_year(years: Array, exceeded: float) -> Array:
    """The months of the year exceeded this often. The m-th driest of n is exceeded in 1 − m ÷ (n + 1)."""
    rank, beyond = divmod((1 - exceeded) * (years.shape[1] + 1), 1)
    order = _add(years).argsort(axis=1, kind="stable")
    drier, wetter = (years[np.arange(len(years)), order[:, int(rank) + step]] for step in (-1, 0))
    months: Array = drier + beyond * (wetter - drier)
    return months


def _dependable_flow(river: River, flows: _Flows, share: Array) -> Array:
    if river.flow_duration:
        return np.asarray(np.interp(share, flows.shares, flows.levels))
    return flows.levels[np.searchsorted(flows.shares, np.minimum(share, 1) * _SLACK)]


def _flows(river: River) -> _Flows:
    if river.record:
        return _recorded(river, river.record)
    if river.flow_duration:
        return _sliced(river.flow_duration)
    values = np.array(river.monthly_flows)
    return _Flows(values, np.arange(12), list(np.arange(12)[:, None]), *_duration(values, MONTH_HOURS))


def _recorded(river: River, record: FlowRecord) -> _Flows:
    values = record.values() * river.record_factor()
    known = ~np.isnan(values)
    months, starts = np.unique(record.months()[known], return_index=True)
    firsts = np.array(record.years(river.water_year_starts), int)[:, None]
    return _Flows(
        values[known],
        starts,
        [np.flatnonzero(months % 12 == month) for month in range(12)],
        *_duration(values[known], _hours(record.months()[known] % 12)),
        np.searchsorted(months, firsts + (np.arange(12) - firsts) % 12),
    )


def _hours(calendar_months: Array) -> Array:
    """The part of a year that each flow stands for, so that gaps in one season do not tilt the whole."""
    hours: Array = MONTH_HOURS[calendar_months] / np.bincount(calendar_months)[calendar_months]
    return hours


def _duration(values: Array, hours: Array) -> tuple[Array, Array]:
    order = np.argsort(-values, kind="stable")
    elapsed = hours[order].cumsum()
    return elapsed / elapsed[-1], values[order]


def _sliced(curve: Curve) -> _Flows:
    """A curve has no seasons, so each month gets all of it. Past its last point it falls to zero at 100%."""
    shares, levels = np.transpose(curve if curve[-1][0] == 1 else (*curve, (1.0, 0.0)))
    values = np.interp((np.arange(_CURVE_SLICES) + 0.5) / _CURVE_SLICES, shares, levels)
    return _Flows(values, np.array([0]), [np.array([0])] * 12, shares, levels)
