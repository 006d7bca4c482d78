"""A day's operation: what is left in the river, what the pond saves for the peak, and how many units run."""

from typing import NamedTuple

import numpy as np

from ledger.assumptions.flows.record import CUBIC_METRES
from ledger.assumptions.penstock import GRAVITY
from ledger.assumptions.river import River
from ledger.core.amounts import Amount
from ledger.river.duration import SLACK, Array

_SECONDS_AN_HOUR = 3600
_SHORTEST_BURST = 900  # seconds; a pond that cannot keep a unit going for this long saves no low flow
_HALVINGS = 30


class Output(NamedTuple):
    kw: Array
    turbined: Array


class DayOfDispatch(NamedTuple):
    """Flows and `kw` are means of the whole day. What is neither released nor turbined is spilled."""

    released: Array
    turbined: Array
    kw: Array
    peak_kw: Array


class Powerhouse:
    """The river's numbers may be columns, with a row for each scenario."""

    def __init__(self, river: River, capacity_mw: Amount | None) -> None:
        self.river = river
        self.is_capped = capacity_mw is not None
        self.capacity_kw = river.rated_kw if capacity_mw is None else 1000 * capacity_mw
        self.design_flow = np.maximum(river.design_flow, 1e-300)
        self.cut_off = river.minimum_flow * river.design_flow / river.units
        self._curve = river.unit_efficiency()
        self._full_load = self._curve(1.0)
        self._loss_m = river.design_loss_m

    def day(self, flows: Array, months: Array) -> DayOfDispatch:
        """For flows of the gauge, in calendar months from 0."""
        river = self.river
        at_intake = flows * river.flow_scale
        released = np.minimum(
            np.maximum(self._release(months), at_intake * river.environmental_share), at_intake
        )
        usable = np.minimum(at_intake - released, river.design_flow)
        if river.peak_hours is None:
            steady = self.output(usable, at_intake)
            return DayOfDispatch(released, steady.turbined, steady.kw, steady.kw)
        peak, off_peak = (
            self._ponded(flow, usable, at_intake) for flow in self.shared_out(usable, river.peak_hours)
        )
        kw, turbined = (
            low + (high - low) * (river.peak_hours / 24) for high, low in zip(peak, off_peak, strict=True)
        )
        return DayOfDispatch(released, turbined, kw, peak.kw)

    def _release(self, months: Array) -> Amount:
        flow = self.river.environmental_flow
        if not isinstance(flow, list):
            return flow
        return np.hstack(np.broadcast_arrays(*map(np.atleast_2d, flow)))[:, months]

    def shared_out(self, usable: Array, hours: Amount) -> tuple[Array, Array]:
        """The flow in the peak, as far as the turbines, the day's water and the pond allow; and after it."""
        most = np.minimum(self._useful_flow(), usable * (24 / hours))
        drawn = np.clip(most - usable, 0, self._pond() / (_SECONDS_AN_HOUR * hours))
        return usable + drawn, np.maximum(usable - drawn * (hours / (24 - hours)), 0)

    def _pond(self) -> Amount:
        return self.river.pondage_m3 / CUBIC_METRES[self.river.flow_unit]

    def _useful_flow(self) -> Array:
        """Water saved for a peak that is already at capacity would be wasted."""
        low, high = np.broadcast_arrays(0 * np.atleast_2d(self.capacity_kw), self.design_flow)
        if not self.is_capped or np.all(self.river.rated_kw <= self.capacity_kw):
            return high
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            is_full = self.output(middle, middle).kw >= self.capacity_kw
            low, high = np.where(is_full, low, middle), np.where(is_full, middle, high)
        return np.where(self.river.rated_kw <= self.capacity_kw, self.design_flow, high)

    def _ponded(self, flow: Array, usable: Array, at_intake: Array) -> Output:
        """A flow below the cut-off is run in bursts at the cut-off."""
        can_burst = self._pond() >= (self.cut_off - usable) * _SHORTEST_BURST
        running = np.where(can_burst, np.maximum(flow, self.cut_off), flow)
        part_time = flow / np.maximum(running, 1e-300)
        burst = self.output(running, at_intake + (running - usable))
        return Output(burst.kw * part_time, burst.turbined * part_time)

    def output(self, flow: Array, downstream: Array) -> Output:
        """The number of units that gives most power. The fewest that can pass the flow is not always best."""
        river = self.river
        head = river.static_head_m - river.tailwater_rise_m(downstream)
        best = self._running(1, flow, head)
        for count in range(2, river.units + 1):
            other = self._running(count, flow, head)
            best = Output(
                np.maximum(other.kw, best.kw), np.where(other.kw > best.kw, other.turbined, best.turbined)
            )
        # At capacity the gates close on the rest, which is taken to be in proportion.
        kept = np.minimum(self.capacity_kw / np.maximum(best.kw, 1e-9), 1)
        return Output(np.minimum(best.kw, self.capacity_kw) + 0.0, best.turbined * kept * (best.kw > 0))

    def _running(self, count: int, flow: Array, head: Amount) -> Output:
        most = self.design_flow * (count / self.river.units)
        taken = np.minimum(flow, most)
        taken = taken * (taken >= self.river.minimum_flow * most * SLACK)
        share = taken / self.design_flow
        net_head = np.maximum(head - self._loss_m * share * share, 0)
        water_kw = taken * (GRAVITY * CUBIC_METRES[self.river.flow_unit] * net_head)
        return Output(water_kw * self._efficiency(taken / most), taken)

    def _efficiency(self, load: Array) -> Array:
        """The curve is most of the work, and is needed only for the flows that are at part load."""
        partial = np.flatnonzero(((load > 0) & (load < 1)).any(axis=0))
        found = self._full_load * np.ones_like(load)
        if len(partial):
            found[:, partial] = self._curve(load[:, partial])
        return found
