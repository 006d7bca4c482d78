"""What the project is and when it runs."""

import re
import unicodedata
from typing import Annotated, Any, Literal

from pydantic import model_validator

from ledger.assumptions.energy import HOURS_A_YEAR as HOURS_A_YEAR
from ledger.assumptions.energy import Energy as Energy
from ledger.assumptions.section import Section, key
from ledger.assumptions.values import (
    CurrencyCode,
    Day,
    Month,
    Name,
    Text,
    Years,
    choice,
    whole,
)

Unit = Literal["one", "thousand", "wan", "lakh", "million", "crore", "yi"]
Step = Literal["year", "half", "quarter", "month"]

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
    licence_ends: Day | None = key("The last day of operation, however late the plant is finished.", None)
    year_starts: Month | None = key("The fiscal year's first month. By default, the start's month.", None)
    step: Annotated[Step, choice(Step, _STEPS)] = key("The longest period that one entry covers.", "year")
