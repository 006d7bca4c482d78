"""The river's flows, arranged by month, by year and by how often each is reached."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledger.assumptions.curves import Curve
from ledger.assumptions.flows.record import FlowRecord
from ledger.assumptions.river import River

Array = NDArray[Any]

MONTH_HOURS = 24 * np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
SLACK = 1 - 1e-12  # a value exactly at a threshold reaches it, however the threshold was rounded

_CURVE_SLICES = 2000


class Distinct(NamedTuple):
    """Each month's flows once, rising. A gauge is read to a few digits, so a long record repeats itself."""

    values: Array
    months: Array
    hours: Array
    places: Array  # of each flow of the record among these


@dataclass(frozen=True)
class Flows:
    """The known flows in the section's unit, in runs whose mean power stands for a month."""

    values: Array
    months: Array  # of each value; January is 0
    hours: Array  # the part of a year that each value stands for
    starts: Array  # where each run begins in `values`
    by_month: list[Array]  # the runs of each calendar month
    shares: Array  # the share of the time for which each of `levels` is reached, rising
    levels: Array
    years: Array = field(default_factory=lambda: np.empty((0, 12), int))  # each year's runs, January first

    @cached_property
    def distinct(self) -> Distinct:
        _, firsts, places = np.unique(self.months + 1j * self.values, return_index=True, return_inverse=True)
        return Distinct(self.values[firsts], self.months[firsts], np.bincount(places, self.hours), places)


def flows_of(river: River) -> Flows:
    if river.record:
        return _recorded(river.record, river.record_factor(), river.water_year_starts)
    if river.flow_duration:
        return _sliced(river.flow_duration)
    values, months = np.array(river.monthly_flows), np.arange(12)
    return Flows(values, months, MONTH_HOURS, months, list(months[:, None]), *_duration(values, MONTH_HOURS))


def reached(values: Array, hours: Array, share: Any) -> Array:
    """For each row of values, the one that is equalled or exceeded for this share of the time."""
    order = np.argsort(values, axis=1, kind="stable")[:, ::-1]  # quick on values that come in rising runs
    elapsed = hours[order].cumsum(axis=1)
    rank = (elapsed / elapsed[:, -1:] < np.minimum(share, 1) * SLACK).sum(axis=1, keepdims=True)
    return np.take_along_axis(values, np.take_along_axis(order, rank, 1), 1)


def dependable_flow(river: River, share: Any) -> Array:
    """The flow, before `flow_scale`, that is reached for this share of the time."""
    flows = flows_of(river)
    if river.flow_duration:
        return np.asarray(np.interp(share, flows.shares, flows.levels))
    return np.asarray(flows.levels[np.searchsorted(flows.shares, np.minimum(share, 1) * SLACK)])


def exceedance(river: River, design_flows: Array) -> Array:
    """The share of the time for which the river at the intake reaches each flow: 0.4 for Q40."""
    flows = flows_of(river)
    order = np.argsort(-flows.values, kind="stable")
    elapsed = np.append(0, flows.hours[order].cumsum())
    count = np.searchsorted(-flows.values[order] * river.flow_scale, -design_flows * SLACK, side="right")
    shares: Array = elapsed[count] / elapsed[-1]
    return shares


@lru_cache(maxsize=4)
def _recorded(record: FlowRecord, factor: float, water_year_starts: int | None) -> Flows:
    values = record.values() * factor
    known = ~np.isnan(values)
    months, starts = np.unique(record.months()[known], return_index=True)
    firsts = np.array(record.years(water_year_starts), int)[:, None]
    calendar = record.months()[known] % 12
    # Each month has its own hours, so that gaps in one season do not tilt the whole.
    hours = MONTH_HOURS[calendar] / np.bincount(calendar)[calendar]
    return Flows(
        values[known],
        calendar,
        hours,
        starts,
        [np.flatnonzero(months % 12 == month) for month in range(12)],
        *_duration(values[known], hours),
        np.searchsorted(months, firsts + (np.arange(12) - firsts) % 12),
    )


def _duration(values: Array, hours: Array) -> tuple[Array, Array]:
    order = np.argsort(-values, kind="stable")
    elapsed = hours[order].cumsum()
    return elapsed / elapsed[-1], values[order]


def _sliced(curve: Curve) -> Flows:
    """A curve has no seasons, so each month gets all of it. Past its last point it falls to zero at 100%."""
    shares, levels = np.transpose(curve if curve[-1][0] == 1 else (*curve, (1.0, 0.0)))
    values = np.interp((np.arange(_CURVE_SLICES) + 0.5) / _CURVE_SLICES, shares, levels)
    hours, one_run = np.full(_CURVE_SLICES, MONTH_HOURS.sum() / _CURVE_SLICES), np.array([0])
    return Flows(values, np.zeros(_CURVE_SLICES, int), hours, one_run, [one_run] * 12, shares, levels)
