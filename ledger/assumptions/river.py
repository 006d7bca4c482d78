"""The project file's `[energy.river]`: the river's flows and the plant that turns them into energy."""

from itertools import pairwise
from typing import Annotated, ClassVar, Literal

import numpy as np

from ledger.assumptions.curves import DURATION, EFFICIENCY, MONTHLY, RELEASE, TAILWATER, Curve
from ledger.assumptions.flows.record import CUBIC_METRES, FLOW_UNIT, FlowFile, FlowRecord, FlowUnit
from ledger.assumptions.penstock import GRAVITY, Penstock
from ledger.assumptions.section import Fault, key
from ledger.assumptions.turbines import HEADS, Efficiency, Turbine, UnitRating, efficiency_curve, types_for
from ledger.assumptions.values import Month, Number, Positive, Share, choice, number, percent, rate, whole
from ledger.core.amounts import Amount, greater, positive

Basis = Literal["mean", "p50", "p75", "p90"]

YEARS_FOR_P_VALUES = 10  # with fewer, P90 would be the driest year on record or lie beyond it
MOST_UNITS = 12
USUAL_GENERATOR = 0.97  # that of RETScreen's worked example

_SLIGHT = 1e-6  # an analysis may take a head or a flow down to nothing, where the formulas divide by it
_TURBINE_SPELLINGS = {
    **dict.fromkeys(("cross-flow", "banki", "双击式"), "crossflow"),
    **{"混流式": "francis", "轴流转桨式": "kaplan", "轴流定桨式": "propeller"},
    **{"水斗式": "pelton", "斜击式": "turgo"},
}


class River(FlowFile):
    ONE_OF: ClassVar[tuple[str, ...]] = ("file", "monthly_flows", "flow_duration")
    AT_MOST_ONE_OF: ClassVar[tuple[tuple[str, ...], ...]] = (
        ("record", "monthly_flows", "flow_duration"),
        ("net_head_m", "gross_head_m"),
        ("net_head_m", "head_loss", "penstock"),
    )

    monthly_flows: Annotated[tuple[float, ...], MONTHLY] | None = key(
        "The mean flow of each month, January first.", None
    )
    flow_duration: Annotated[Curve, DURATION] | None = key(
        "The flow that is equalled or exceeded for each share of the time.", None
    )
    flow_unit: Annotated[FlowUnit, FLOW_UNIT] = key(
        "The unit of every flow in this section, and of a file that does not state its own.", "m3/s"
    )
    flow_scale: Positive = key("Multiplies the river's flows: the intake's catchment over the gauge's.", 1.0)
    net_head_m: Positive | None = key("The head at the turbine in metres, after losses.", None)
    gross_head_m: Positive | None = key("From the headwater to the tailwater, before losses.", None)
    head_loss: Share | None = key("The share of the gross head that is lost at the design flow.", None)
    penstock: Penstock | None = key("The pipe, from which the loss of head is worked out.", None)
    tailwater: Annotated[Curve, TAILWATER] | None = key(
        "Pairs of river flow and tailwater level in metres. The head given is that at the first.", None
    )
    design_flow: Positive = key("The most that the turbines take, all together.")
    environmental_flow: Annotated[float | list[float], RELEASE] = key(
        "The flow that is left in the river before any is taken: one, or one a month from January.", 0.0
    )
    environmental_share: Share = key(
        "The share of each flow that is left in the river, where that is more than `environmental_flow`.", 0.0
    )
    turbine: Annotated[Turbine, choice(Turbine, _TURBINE_SPELLINGS)] | None = key(
        "Its type gives the efficiency at each load, unless `efficiency` is given.", None
    )
    units: Annotated[int, whole(1, MOST_UNITS)] = key("How many equal units share the design flow.", 1)
    jets: Annotated[int, whole(1, 6)] = key("Of each Pelton or Turgo unit.", 3)
    turbine_coefficient: Annotated[float, number(2.8, 6.1)] = key(
        "RETScreen's coefficient for the make of a Francis, Kaplan or propeller turbine.", 4.5
    )
    minimum_flow: Share = key("The share of one unit's design flow below which it stops.", 0.0)
    efficiency: Annotated[float | Curve, EFFICIENCY] | None = key(
        "One value, or a maker's curve by share of one unit's design flow. It runs from the water to the "
        "generator's terminals, or to the shaft if `generator_efficiency` is given.",
        None,
    )
    generator_efficiency: Share | None = key("By default 97%, or 100% where `efficiency` is given.", None)
    pondage_m3: Number = key("The live volume of a pond that saves each day's water for the peak.", 0.0)
    peak_hours: Annotated[float, number(0, 23, above=True)] | None = key(
        "The length of the day's peak, in one block.", None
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
        self._check_plant()
        self._check_head()

    def _check_plant(self) -> None:
        if self.given("head_loss", "penstock") and self.gross_head_m is None:
            raise Fault("gross_head_m", "is missing", "Give it in place of net_head_m, which is after losses")
        if not self.given("net_head_m", "gross_head_m"):
            raise Fault("net_head_m", "is missing", "Give it, or gross_head_m with head_loss or a penstock")
        if not self.given("efficiency", "turbine"):
            raise Fault("efficiency", "is missing", 'Give it, or a type such as turbine = "francis"')
        if self.pondage_m3 and self.peak_hours is None:
            raise Fault("peak_hours", "is missing", "Give the hours a day for which the pond saves water")
        if self.flow_duration and isinstance(self.environmental_flow, list):
            cure = "Give one flow, or give the river's flows by month or in a file"
            raise Fault("environmental_flow", "is by month, but a duration curve has no months", cure)

    def _check_head(self) -> None:
        # Past a third of the head, more water gives less power.
        if self.design_loss_m * 3 > self.static_head_m:
            what = f"loses {self.design_loss_m:.3g} m of {self.static_head_m:g} m at the design flow"
            if self.penstock:
                raise Fault("penstock", what, "Widen the pipe, so that it loses under a third of the head")
            raise Fault("head_loss", what, "Give a loss under a third of the head")
        if self.rated_head_m <= self.tailwater_rise_m(self.design_flow):
            raise Fault("tailwater", "takes all of the head at the design flow", "Give its levels in metres")
        fitting = types_for(float(self.rated_head_m))
        if self.turbine and self.efficiency is None and self.turbine not in fitting:
            low, high = HEADS[self.turbine]
            what = f"{self.turbine} suits {low:g} to {high:g} m of head, not {self.rated_head_m:.4g} m"
            cure = f"Choose one that fits: {', '.join(fitting)}" if fitting else "Give the maker's efficiency"
            raise Fault("turbine", what, cure)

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

    @property
    def static_head_m(self) -> Amount:
        """With no water flowing."""
        head = self.net_head_m if self.gross_head_m is None else self.gross_head_m
        assert head is not None
        return head

    @property
    def design_loss_m(self) -> Amount:
        if self.penstock:
            return self.penstock.loss_m(self.design_flow * CUBIC_METRES[self.flow_unit])
        return 0.0 if self.head_loss is None else self.head_loss * self.static_head_m

    @property
    def rated_head_m(self) -> Amount:
        return self.static_head_m - self.design_loss_m

    def tailwater_rise_m(self, flow: Amount) -> Amount:
        """Straight between the table's points, and level beyond them."""
        if self.tailwater is None:
            return 0.0
        flows, levels = np.transpose(self.tailwater)
        rise: Amount = np.interp(flow, flows, levels - levels[0])
        return rise

    def unit_efficiency(self) -> Efficiency:
        """From the water to the generator's terminals."""
        given, generator = self.efficiency, self.generator_efficiency
        if given is None:
            assert self.turbine is not None
            flow = self.design_flow * CUBIC_METRES[self.flow_unit] / self.units
            rating = UnitRating(
                greater(self.rated_head_m, _SLIGHT),
                greater(flow, _SLIGHT),
                self.jets,
                self.turbine_coefficient,
            )
            formula = efficiency_curve(self.turbine, rating)
            return lambda load: formula(load) * (USUAL_GENERATOR if generator is None else generator)
        kept = 1.0 if generator is None else generator
        if isinstance(given, tuple):
            return lambda load: np.interp(load, *np.transpose(given)) * kept
        return lambda load: given * kept

    @property
    def rated_kw(self) -> Amount:
        """Every unit at full load, with no more than the design flow in the tailrace."""
        head = positive(self.rated_head_m - self.tailwater_rise_m(self.design_flow))
        kw = self.design_flow * (GRAVITY * CUBIC_METRES[self.flow_unit] * head) * self.unit_efficiency()(1.0)
        return kw if np.ndim(kw) else float(kw)
