"""What the plant generates."""

from typing import Annotated, Literal

from ledger.assumptions.river import River
from ledger.assumptions.section import Fault, Section, key
from ledger.assumptions.values import (
    Month,
    Name,
    Number,
    Share,
    choice,
    number,
    rate,
    yearly,
)
from ledger.assumptions.yearly import Yearly
from ledger.core.amounts import Amount, total

HOURS_A_YEAR = 8760

Combine = Literal["compound", "add"]
Station = Literal["annual-storage", "seasonal-storage", "run-of-river", "off-grid"]


class Energy(Section):
    ONE_OF = ("annual_kwh", "load_factor", "monthly_kwh", "river")

    capacity_mw: Annotated[float, number(0, 30_000, above=True)] | None = key(
        "Installed capacity. With `river`, it is worked out unless given.", None
    )
    annual_kwh: Number | None = key("Design generation in a year, spread evenly over its months.", None)
    load_factor: Share | None = key("Design generation as a share of capacity × 8,760 hours.", None)
    monthly_kwh: list[Number] | None = key("Design generation in each month, January first.", None)
    river: River | None = key("Generation worked out from the river's flow.", None)
    output: Annotated[Yearly, yearly(rate(high=2))] = key(
        "Share of design generation: ramp-up, ageing.", Yearly.of(1.0)
    )
    effective: Share = key("UNIDO's effective power coefficient.", 1.0)
    station: Annotated[Station, choice(Station)] | None = key(
        "The row of UNIDO Table 1 against which `effective` is reviewed.", None
    )
    losses: dict[Name, Share] = key("Named shares of effective energy that are not sold.", {})
    combine_losses: Annotated[Combine, choice(Combine)] = key(
        "`compound` takes each loss from what is left (UNIDO); `add` takes each from the whole (AHEC).",
        "compound",
    )
    firm_mw: Number | None = key("Dependable power. With `river`, it is worked out unless given.", None)
    dry_months: list[Month] | None = key(
        "The dry season. By default, the months of the sales that have `dry` in their names.", None
    )

    @property
    def installed_mw(self) -> Amount:
        """As given, or what the turbines make at full load."""
        if self.capacity_mw is not None:
            return self.capacity_mw
        assert self.river is not None
        return self.river.rated_kw / 1000

    @property
    def capacity_kw(self) -> Amount:
        return self.installed_mw * 1000

    def check(self) -> None:
        if self.capacity_mw is None and self.river is None:
            raise Fault("capacity_mw", "is missing", "Give it, or describe the plant under [energy.river]")
        if not (capacity := self.installed_mw):
            raise Fault("river", "makes no power at its design flow", "Give an efficiency above zero")
        most = capacity * 1000 * HOURS_A_YEAR
        if self.monthly_kwh is not None and len(self.monthly_kwh) != 12:
            raise Fault("monthly_kwh", f"has {len(self.monthly_kwh)} values", "Give 12, January first")
        design = self.annual_kwh or total(self.monthly_kwh or []) or most * (self.load_factor or 0)
        if design * max(1.0, *(float(share) for _, share in self.output.steps)) > most * (1 + 1e-9):
            raise Fault(
                self.given(*self.ONE_OF)[0] if design > most else "output",
                f"is more than the {most:,.0f} kWh that {capacity:g} MW can make in a year",
                "Give energy in kWh and capacity in MW",
            )
        if self.combine_losses == "add" and total(self.losses.values()) > 1:
            raise Fault("losses", "add up to more than 100%", "Give each as a share of generation")
        if (self.firm_mw or 0) > capacity:
            raise Fault(
                "firm_mw", "is above capacity_mw", "Give the power that the plant can be relied on for"
            )
