"""Changes and targets, as people type them."""

import re
import unicodedata
from typing import Any

from ledger.assumptions.cases import CHANGE
from ledger.assumptions.values import Typed, number, rate
from ledger.core.errors import InputError
from ledger.core.money import LARGEST
from reports.table import Unit

_MOST_CHANGES = 41


def _read(kind: Typed, value: Any, where: str) -> float:
    try:
        return float(kind.read(value)) + 0.0
    except ValueError as error:
        what, _, cure = str(error).partition(". ")
        raise InputError(where, what, cure) from None


def change_of(value: Any) -> float:
    return _read(CHANGE, value, f"change {value}")


def changes_of(text: str) -> list[float]:
    """Such as `-20%,10%`, or `±10%` for both signs."""
    changes = []
    for part in filter(None, re.split(r"[,;\s]+", re.sub(r"\s+%", "%", unicodedata.normalize("NFKC", text)))):
        size = re.sub(r"^(±|\+/?-)", "", part)
        changes += [change_of(part)] if size == part else [change_of(f"-{size}"), change_of(size)]
    if not 0 < len(changes) <= _MOST_CHANGES:
        cure = f"Give from 1 to {_MOST_CHANGES}, like --changes=-20%,10%"
        raise InputError("--changes", f"has {len(changes)} values", cure)
    return changes


def figure_of(value: Any, unit: Unit, where: str) -> float:
    return _read(rate(low=-1, high=100) if unit == "percent" else number(-LARGEST), value, where)
