"""The types of turbine: the heads that each suits, and its efficiency at part load.

The formulas are those of Natural Resources Canada, Clean Energy Project Analysis (RETScreen), Small Hydro,
2004, Appendix A, as HydroGenerate's manual reports them.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from ledger.assumptions.powers import power
from ledger.core.amounts import Amount, lesser, positive, size, where

Turbine = Literal["francis", "kaplan", "propeller", "pelton", "turgo", "crossflow"]
# From a unit's flow over its design flow, to its efficiency.
Efficiency = Callable[[Amount], Amount]

# Net heads in metres, well beyond the usual ones. Below 12 m the Francis formula collapses.
HEADS: dict[Turbine, tuple[float, float]] = {
    "francis": (12, 700),
    "kaplan": (1, 80),
    "propeller": (1, 80),
    "pelton": (25, 2000),
    "turgo": (15, 500),
    "crossflow": (1.5, 400),
}
_BEST_PELTON = 0.92  # the formula's peak rises as the unit shrinks, and would pass 100%


class UnitRating(NamedTuple):
    head_m: Amount  # net, at the design flow
    flow: Amount  # one unit's design flow, in m³/s
    jets: int
    coefficient: Amount  # of the maker's skill


def types_for(head_m: float) -> list[Turbine]:
    return [turbine for turbine, (low, high) in HEADS.items() if low <= head_m <= high]


def efficiency_curve(turbine: Turbine, unit: UnitRating) -> Efficiency:
    formula = _FORMULAS[turbine](unit)
    return lambda load: positive(formula(load))


def _reaction_peak(unit: UnitRating, best: float, off_speed: Amount, size_effect: float) -> Amount:
    """Less for a specific speed away from the type's best, and more for a large runner."""
    grown = power(unit.flow, 0.473)
    runner_m = where(0.46 * grown < 1.8, 0.46, 0.41) * grown
    for_speed = off_speed * off_speed
    for_size = (size_effect + for_speed) * (1 - 0.789 * power(runner_m, -0.2))
    return positive(best - for_speed + for_size - 0.0305 + 0.005 * unit.coefficient)


def _francis(unit: UnitRating) -> Efficiency:
    speed = 600 / np.sqrt(unit.head_m)
    peak = _reaction_peak(unit, 0.919, (speed - 56) / 256, 0.081)
    best_load, drop = 0.65 * power(speed, 0.05), 0.0072 * power(speed, 0.4)
    steepness = positive(3.94 - 0.0195 * speed)

    def at(load: Amount) -> Amount:
        below, above = positive(1 - load / best_load), positive((load - best_load) / (1 - best_load))
        return peak * (1 - 1.25 * power(below, steepness) - drop * above * above)

    return at


def _axial_peak(unit: UnitRating) -> Amount:
    return _reaction_peak(unit, 0.905, (800 / np.sqrt(unit.head_m) - 170) / 700, 0.095)


def _kaplan(unit: UnitRating) -> Efficiency:
    peak = _axial_peak(unit)
    return lambda load: peak * (1 - 3.5 * power(size(1 - load / 0.75), 6))


def _propeller(unit: UnitRating) -> Efficiency:
    peak = _axial_peak(unit)
    return lambda load: peak * (1 - 1.25 * power(positive(1 - load), 1.13))


def _pelton(unit: UnitRating) -> Efficiency:
    jets = unit.jets
    speed = 31 * np.sqrt(unit.head_m * unit.flow / jets)
    runner_m = 49.4 * np.sqrt(unit.head_m) * power(jets, 0.02) / speed
    peak, best_load = lesser(0.864 * power(runner_m, 0.04), _BEST_PELTON), 0.662 + 0.001 * jets
    return lambda load: (
        peak * (1 - (1.31 + 0.025 * jets) * power(size(1 - load / best_load), 5.6 + 0.4 * jets))
    )


def _turgo(unit: UnitRating) -> Efficiency:
    pelton = _pelton(unit)
    return lambda load: pelton(load) - 0.03


def _crossflow(unit: UnitRating) -> Efficiency:
    return lambda load: 0.79 - 0.15 * (1 - load) - 1.37 * power(positive(1 - load), 14)


_FORMULAS: dict[Turbine, Callable[[UnitRating], Efficiency]] = {
    "francis": _francis,
    "kaplan": _kaplan,
    "propeller": _propeller,
    "pelton": _pelton,
    "turgo": _turgo,
    "crossflow": _crossflow,
}
