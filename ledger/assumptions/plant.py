"""What the project is, when it runs and what it generates."""

import re
import unicodedata
from typing import Annotated, Any, Literal

from pydantic import model_validator

from ledger.assumptions.river import River
from ledger.assumptions.section import Fault, Section, key
from ledger.assumptions.values import (
    CurrencyCode,
    Day,
    Month,
    Name,
    Number,
    Share,
    Text,
    Years,
    choice,
    number,
    rate,
    whole,
    yearly,
)
from ledger.assumptions.yearly import Yearly
from ledger.core.amounts import Amount, total

HOURS_A_YEAR = 8760

Unit = Literal["one", "thousand", "wan", "lakh", "million", "crore", "yi"]
Step = Literal["year", "half", "quarter", "month"]
Combine = Literal["compound", "add"]
Station = Literal["annual-storage", "seasonal-storage", "run-of-river", "off-grid"]

_UNIT_SPELLINGS = {
    "one": "1 ones unit units 元",
    "thousand": "thousands 1000 k 千 千元",
    "wan": "万 万元 萬 萬元 wan-yuan",
    "lakh": "lakhs lac lacs लाख",
    "million": "millions mn 百万 百万元",
    "crore": "crores cr करोड़",
    "yi": "亿 亿元 億 億元",
}
_UNITS = {spelling: unit for unit, spellings in _UNIT_SPELLINGS.items() for spelling in spellings.split()}
_STEPS = {
    "yearly": "year",
    "annual": "year",
    "half-yearly": "half",
    "quarterly": "quarter",
    "monthly": "month",
}


def id_from(name: str) -> str:
    """Letters, marks and digits of any script, joined by hyphens."""
    text = unicodedata.normalize("NFKC", name).casefold()
    kept = "".join(letter if unicodedata.category(letter)[0] in "LMN" else " " for letter in text)
    return re.sub(" +", "-", kept.strip())[:100] or "project"


class Identity(Section):
    name: Text = key("The name on every report.")
    id: Name = key("The project's key in the ledger. By default it is made from the name.", "project")
    currency: CurrencyCode = key("ISO 4217 code.")
    unit: Annotated[Unit, choice(Unit, _UNITS)] = key(
        "The unit of every amount. Prices per kWh or per kW are in whole currency.", "one"
    )
    preset: Text | None = key("Defaults that this file overrides.", None)

    @model_validator(mode="before")
    @classmethod
    def _default_id(cls, data: Any) -> Any:
        if isinstance(data, dict) and "name" in data:
            return {"id": id_from(str(data["name"])), **data}
        return data


class Dates(Section):
    start: Day = key("When construction starts. Time is counted in months from the first of this one.")
    construction_months: Annotated[int, whole(0, 240)] = key("0 puts the whole investment at time zero.")
    operating_years: Years = key("The plant's life.")
    year_starts: Month | None = key("The fiscal year's first month. By default, the start's month.", None)
    step: Annotated[Step, choice(Step, _STEPS)] = key("The longest period that one entry covers.", "year")


class Energy(Section):
    ONE_OF = ("annual_kwh", "load_factor", "monthly_kwh", "river")

    capacity_mw: Annotated[float, number(0, 30_000, above=True)] = key("Installed capacity.")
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

    @property
    def capacity_kw(self) -> Amount:
        return self.capacity_mw * 1000

    def check(self) -> None:
        most = self.capacity_mw * 1000 * HOURS_A_YEAR
        if self.monthly_kwh is not None and len(self.monthly_kwh) != 12:
            raise Fault("monthly_kwh", f"has {len(self.monthly_kwh)} values", "Give 12, January first")
        design = self.annual_kwh or total(self.monthly_kwh or []) or most * (self.load_factor or 0)
        if design * max(1.0, *(float(share) for _, share in self.output.steps)) > most * (1 + 1e-9):
            raise Fault(
                self.given(*self.ONE_OF)[0] if design > most else "output",
                f"is more than the {most:,.0f} kWh that {self.capacity_mw:g} MW can make in a year",
                "Give energy in kWh and capacity in MW",
            )
        if self.combine_losses == "add" and total(self.losses.values()) > 1:
            raise Fault("losses", "add up to more than 100%", "Give each as a share of generation")
        if (self.firm_mw or 0) > self.capacity_mw:
            raise Fault(
                "firm_mw", "is above capacity_mw", "Give the power that the plant can be relied on for"
            )
