"""Where the river's water goes, and how often each flow is reached."""

from dataclasses import dataclass

import numpy as np

from ledger.assumptions.river import River
from ledger.core.amounts import ratio
from ledger.river.dispatch import Powerhouse
from ledger.river.duration import Array, exceedance, flows_of, reached

_POINTS = 201


@dataclass(frozen=True)
class WaterUse:
    # Two duration curves: the flow that is reached for each share of the time.
    shares: Array
    river: Array
    turbined: Array
    exceedance: float  # of the design flow
    # Shares of a year's water at the intake.
    used: float
    released: float

    @property
    def spilled(self) -> float:
        return max(1 - self.used - self.released, 0.0)


def water_use(river: River, capacity_mw: float | None) -> WaterUse:
    flows, shares = flows_of(river), np.linspace(0, 1, _POINTS)
    day = Powerhouse(river, capacity_mw).day(flows.values[None, :], flows.months)
    at_intake = flows.values[None, :] * river.flow_scale
    arriving, used, released = (
        float((x * flows.hours).sum()) for x in (at_intake, day.turbined, day.released)
    )
    curves = (reached(values, flows.hours, shares[:, None])[:, 0] for values in (at_intake, day.turbined))
    return WaterUse(
        shares,
        next(curves),
        next(curves),
        float(exceedance(river, np.array([river.design_flow]))[0]),
        float(ratio(used, arriving)),
        float(ratio(released, arriving)),
    )
