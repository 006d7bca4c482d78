"""The formula behind an entry, with its values put in."""

import re
from collections.abc import Callable
from operator import getitem
from typing import Any

# A formula and its values, kept apart so that a batch never pays for the text. Each {} says how its value
# is shown: {:m} is money in minor units, {:%} a rate, {:n} a number and {} a name.
Basis = tuple[str, *tuple[Any, ...]]

_FIELD = re.compile(r"\{[^}]*\}")


def extended(basis: Basis, more: str, *values: object) -> Basis:
    joined: tuple[object, ...] = basis[1:] + values
    return (basis[0] + more, *joined)


class _Shown(dict[Any, str]):
    """Values as text. Most appear in several entries, and formatting is a good part of a plan's time."""

    def __init__(self, show: Callable[[Any], str]) -> None:
        self._show = show

    def __missing__(self, value: Any) -> str:
        text = self[value] = self._show(value)
        return text


class Memos:
    """Writes formulas out, with digits enough to reach the amount on a calculator."""

    def __init__(self, exponent: int) -> None:
        minor, as_money = 10**exponent, f"z,.{exponent}f"
        self._styles = {
            "{:m}": _Shown(lambda value: format(value / minor, as_money)),
            "{:%}": _Shown(lambda value: f"{value * 100.0:z.10g}%"),
            "{:n}": _Shown(lambda value: f"{float(value):z,.12g}"),
            "{}": _Shown(str),
        }
        self._templates: dict[str, tuple[str, list[_Shown]]] = {}

    def of(self, basis: Basis) -> str:
        template, styles = self._templates.get(basis[0]) or self._learn(basis[0])
        return template.format(*map(getitem, styles, basis[1:]))

    def _learn(self, formula: str) -> tuple[str, list[_Shown]]:
        self._templates[formula] = (
            _FIELD.sub("{}", formula),
            [self._styles[f] for f in _FIELD.findall(formula)],
        )
        return self._templates[formula]
