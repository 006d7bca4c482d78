"""A project's own names as words, for what is handed in. A terminal keeps the keys, which commands take."""

import re
from dataclasses import dataclass
from typing import Any

from ledger.assumptions.project import Project
from ledger.core.messages import Message, Phrase, Words
from reports.labels import Language, chapter, text_of
from reports.labels.style import Style
from reports.table import Unit, Value

_NAMED = ("assets", "renovations", "loans", "grants", "equity", "sales", "income", "costs", "cases", "risk")


def as_words(name: str, language: Language) -> str:
    """Only a key is reworded. A name with spaces or signs in it was typed as it should be read."""
    if name in chapter("names"):
        return text_of(f"names.{name}", language)
    return name.replace("_", " ") if re.fullmatch(r"[^\W_]+(_[^\W_]+)+", name) else name


def capitalised(text: str) -> str:
    """A first word with a capital of its own, such as kWh, is left alone."""
    return text[0].upper() + text[1:] if text.partition(" ")[0].islower() else text


@dataclass(frozen=True)
class ProseStyle(Style):
    names: frozenset[str] = frozenset()

    @classmethod
    def of(cls, project: Project, language: Language = "en") -> "ProseStyle":
        purposes = project.sharing.purposes if project.sharing else {}
        groups = [*(getattr(project, section) for section in _NAMED), project.energy.losses, purposes]
        return cls(language, project.project.currency, project.project.unit, frozenset().union(*groups))

    def say(self, words: Words) -> str:
        if isinstance(words, str):
            return capitalised(as_words(words, self.language)) if words in self.names else words
        return super().say(words if isinstance(words, Phrase) else self._reworded(words))

    def _reworded(self, words: Message) -> Message:
        values = dict(words.values)
        name, label = values.get("name"), values.get("label")
        # The actual books have rows that the project lacks. In advice such as "give sales.{name} a price",
        # the name is part of a key.
        is_name = isinstance(name, str) and (name in self.names or words.key.startswith("rows."))
        if is_name and ".{name}" not in text_of(words.key, self.language):
            values["name"] = as_words(str(name), self.language)
        if isinstance(label, str):
            values["label"] = self.say(label)
        return Message(words.key, **values)

    def figure(self, value: Value, unit: Unit) -> str:
        return value if isinstance(value, str) else super().figure(value, unit)


class SentenceStyle(ProseStyle):
    """An amount in an English sentence reads "INR 12.50 lakh", and never "12.50 CNY 10,000"."""

    def _fill(self, value: Any, how: str) -> str:
        if how != "money" or self.language != "en" or not isinstance(value, float | int):
            return super()._fill(value, how)
        is_word = self.unit in ("lakh", "million", "crore")
        figure = f"{self.figure(value, 'money')} {self.unit}" if is_word else self.grouped(value, 0)
        # A line may break after a hyphen, but not after a minus.
        return f"{self.currency} {figure.replace('-', '−')}"
