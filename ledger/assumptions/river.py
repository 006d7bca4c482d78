"""The project file's `[energy.river]`: the river's flows and the plant that turns them into energy."""

from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal

import numpy as np

from ledger.assumptions.flows.record import CUBIC_METRES, FLOW_UNIT, FlowFile, FlowRecord, FlowUnit
from ledger.assumptions.section import Fault, key
from ledger.assumptions.values import Month, Positive, Share, Typed, choice, number, percent, rate

Basis = Literal["mean", "p50", "p75", "p90"]
Curve = tuple[tuple[float, float], ...]  # (share, value), by rising share

YEARS_FOR_P_VALUES = 10  # with fewer, P90 would be the driest year on record or lie beyond it

_FLOW, _SHARE = number(), rate()


def _curve(each: Typed, example: str) -> Typed:
    def read(value: Any) -> Curve:
        if not isinstance(value, dict) or len(value) < 2:
            raise ValueError(f"needs at least two points. Write it like {example}")
        if any(isinstance(item, dict) for item in value.values()):
            raise ValueError(f"has a share that is not between quotes. Write it like {example}")
        points = sorted((_SHARE.read(share), each.read(item)) for share, item in value.items())
        for (share, _), (following, _) in pairwise(points):
            if share == following:
                raise ValueError(f"gives {percent(share)} twice. Keep one")
        return tuple(points)

    def write(curve: Curve) -> dict[str, Any]:
        return {percent(share): each.write(item) for share, item in curve}

    return Typed("curve", read, {"type": "object"}, write)


def _read_monthly(value: Any) -> tuple[float, ...]:
    if not isinstance(value, list | tuple) or len(value) != 12:
        raise ValueError("must be a list of 12 flows. Give one for each month, January first")
    return tuple(map(_FLOW.read, value))


def _read_release(value: Any) -> Any:
    if isinstance(value, str) and value.strip().endswith(("%", "％")):
        raise ValueError(f'is a flow. For a share of the river, write environmental_share = "{value}"')
    return _FLOW.read(value)


_EFFICIENCY_CURVE = _curve(_SHARE, '{ "30%" = "72%", "100%" = "86%" }')
_EFFICIENCY = Typed(
    "rate or curve",
    lambda value: (_EFFICIENCY_CURVE if isinstance(value, dict | list) else _SHARE).read(value),
    {"type": ["number", "string", "object"]},
    lambda value: (_EFFICIENCY_CURVE if isinstance(value, tuple) else _SHARE).write(value),
)
_DURATION = _curve(_FLOW, '{ "5%" = 40, "50%" = 12, "100%" = 3 }')
_MONTHLY = Typed("12 numbers", _read_monthly, {"type": "array", "minItems": 12, "maxItems": 12}, list)


class River(FlowFile):
    ONE_OF: ClassVar[tuple[str, ...]] = ("file", "monthly_flows", "flow_duration")
    AT_MOST_ONE_OF: ClassVar[tuple[tuple[str, ...], ...]] = (("record", "monthly_flows", "flow_duration"),)

    monthly_flows: Annotated[tuple[float, ...], _MONTHLY] | None = key(
        "The mean flow of each month, January first.", None
    )
    flow_duration: Annotated[Curve, _DURATION] | None = key(
        "The flow that is equalled or exceeded for each share of the time.", None
    )
    flow_unit: Annotated[FlowUnit, FLOW_UNIT] = key(
        "The unit of every flow in this section, and of a file that does not state its own.", "m3/s"
    )
    flow_scale: Positive = key("Multiplies the river's flows: the intake's catchment over the gauge's.", 1.0)
    net_head_m: Positive = key("The head at the turbine, after losses in the waterway, in metres.")
    design_flow: Positive = key("The most that the turbines take.")
    environmental_flow: Annotated[float, Typed("number", _read_release, _FLOW.schema)] = key(
        "The flow that is left in the river before any is taken.", 0.0
    )
    environmental_share: Share = key(
        "The share of each flow that is left in the river, where that is more than `environmental_flow`.", 0.0
    )
    minimum_flow: Share = key("The share of the design flow below which the plant stops.", 0.0)
    efficiency: Annotated[float | Curve, _EFFICIENCY] = key(
        "From water to the generator's terminals: one value, or a curve by share of the design flow."
    )
    basis: Annotated[Basis, choice(Basis, {"average": "mean"})] = key(
        "The year that the plan uses. The energy of `p90` is exceeded in 90% of years.", "mean"
    )
    firm_dependability: Share = key("The share of the time for which firm power is available.", 0.9)
    yearly_variation: Annotated[float, rate(high=0.75)] | None = key(
        "The standard deviation of yearly energy over its mean. It gives P50, P75 and P90 where there are "
        f"fewer than {YEARS_FOR_P_VALUES} years of flows.",
        None,
    )
    water_year_starts: Month | None = key("The first month of a year of the record (its own first).", None)
    record: FlowRecord | None = key("The flows of `file`. They are filled in when the file is read.", None)

    def check(self) -> None:
        if self.file and not self.record:
            raise Fault("file", "has not been read", "Load the project from its file, or give monthly_flows")
        for name, value in self.record.source if self.record else ():
            if value != getattr(self, name):
                raise Fault(name, "has changed since the flows were read", "Load the project from its file")
        for (_, higher), (share, flow) in pairwise(self.flow_duration or ()):
            if flow > higher:
                cure = "A flow that is exceeded more often must be smaller"
                raise Fault("flow_duration", f"rises to {flow:g} at {percent(share)}", cure)
        if self.basis != "mean" and self.yearly_variation is None:
            years = len(self.record.years(self.water_year_starts)) if self.record else 0
            if years < YEARS_FOR_P_VALUES:
                what = f"{self.basis} needs {YEARS_FOR_P_VALUES} complete years of flows, not {years}"
                raise Fault("basis", what, 'Give yearly_variation or a longer record, or use "mean"')
        self._check_units()

    def _check_units(self) -> None:
        """A design flow typed in the file's unit instead of the section's would pass unnoticed."""
        if self.record and self.record.unit not in (None, self.flow_unit):
            peak = np.nanmax(self.record.values()) * self.record_factor() * self.flow_scale
            if self.design_flow > peak:
                what = f"{self.design_flow:g} {self.flow_unit} is above the river's highest flow, {peak:.4g}"
                cure = f'If it is in the unit of the file, write flow_unit = "{self.record.unit}"'
                raise Fault("design_flow", what, cure)

    def record_factor(self) -> float:
        """What turns a flow of the record into `flow_unit`."""
        stated = self.record.unit if self.record else None
        return CUBIC_METRES[stated or self.flow_unit] / CUBIC_METRES[self.flow_unit]
