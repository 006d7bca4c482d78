"""Words and figures as a reader sees them: in one language, and in the project's unit and digit grouping."""

import re
from dataclasses import dataclass
from string import Formatter
from typing import Any, cast, get_args

from ledger.assumptions.project import Project
from ledger.core.errors import InputError
from ledger.core.messages import Message, Phrase, Words
from ledger.core.money import UNITS, Currency
from reports.labels import LANGUAGES, Language, text_of
from reports.table import Table, TableRow, Unit, Value

KWH_PER_MWH = 1000
_LAKH_CURRENCIES = ("INR", "NPR", "PKR", "BDT", "BTN")


def megawatts(capacity: float) -> str:
    """A rating in whole kW is shown as it is. One that was worked out is rounded."""
    if capacity < 1:
        return f"{capacity:.3g}"
    return f"{capacity:,.10g}" if round(capacity, 3) == capacity else f"{capacity:,.2f}"


@dataclass(frozen=True)
class Style:
    language: Language = "en"
    currency: str = ""
    unit: str = "one"

    def __post_init__(self) -> None:
        if self.language not in LANGUAGES:
            raise InputError(
                "lang", f"{self.language!r} is not a language", f"Give one of: {', '.join(LANGUAGES)}"
            )

    @classmethod
    def of(cls, project: Project, language: Language = "en") -> "Style":
        return cls(language, project.project.currency, project.project.unit)

    @property
    def groups_by_lakh(self) -> bool:
        return self.unit in ("lakh", "crore") or (self.unit == "one" and self.currency in _LAKH_CURRENCIES)

    @property
    def money_unit(self) -> str:
        currency = Message("words.CNY") if self.currency == "CNY" else self.currency
        return self.say(Message(f"words.{self.unit}", currency=currency))

    def say(self, words: Words) -> str:
        """A value in a text names how it is shown: any `Unit`, `mw`, or `exact` for money in full."""
        if isinstance(words, str):
            return words
        form = words.texts[self.language] if isinstance(words, Phrase) else text_of(words.key, self.language)
        pieces = Formatter().parse(form)
        return "".join(
            text + (self._fill(words.values[name], how or "") if name else "")
            for text, name, how, _ in pieces
        )

    def _fill(self, value: Any, how: str) -> str:
        if isinstance(value, list | tuple):
            return text_of("words.separator", self.language).join(self._fill(item, how) for item in value)
        if how == "exact":
            return f"{self.exact(value)} {self.currency}"
        if how == "mw":
            return megawatts(value)
        if how in ("money", "energy") and value is not None:
            return self.say(
                Message(
                    "words.amount",
                    figure=self.figure(value, cast(Unit, how)),
                    unit=self.unit_of(cast(Unit, how)),
                )
            )
        if how in get_args(Unit):
            return self.figure(value, cast(Unit, how))
        return self.say(value) if isinstance(value, Message) else format(value, how)

    def unit_of(self, unit: Unit) -> str:
        if unit == "money":
            return self.money_unit
        return {"energy": "MWh", "years": text_of("words.years", self.language)}.get(unit, "")

    def label(self, row: TableRow) -> str:
        """With its unit, unless that is the table's money or the figures show it."""
        label = self.say(row.label)
        if row.units is None and row.unit in ("energy", "years"):
            return self.say(Message("words.with_unit", label=label, unit=self.unit_of(row.unit)))
        return label

    def heading(self, table: Table, index: int) -> str:
        if table.headings:
            return self.say(table.headings[index])
        return self.say(Message("columns.End")) if table.columns[index] == "End" else table.columns[index]

    def figure(self, value: Value, unit: Unit) -> str:
        if value is None:
            return text_of("words.undefined", self.language)
        if isinstance(value, str | Message):
            return self.say(value)
        match unit:
            case "money":
                return self.grouped(value / UNITS[self.unit], 0 if self.unit == "one" else 2)
            case "energy":
                return self.grouped(value / KWH_PER_MWH, 1)
            case "price":
                return self.grouped(value, 0 if abs(value) >= 1000 else 2 if abs(value) >= 1 else 4)
            case "percent":
                return f"{value:z,.2%}"
            case "ratio" | "years":
                return f"{value:z,.2f}"
        return f"{value:z,.6g}" if abs(value) < 1e5 else self.grouped(value, 0)

    def exact(self, amount: float) -> str:
        """Whole currency, to the minor unit."""
        return self.grouped(amount, Currency(self.currency).exponent)

    def grouped(self, value: float, decimals: int) -> str:
        if not self.groups_by_lakh:
            return f"{value:z,.{decimals}f}"
        whole, point, fraction = f"{value:z.{decimals}f}".partition(".")
        return re.sub(r"(?<=\d)(?=(\d\d)*\d{3}$)", ",", whole) + point + fraction
