"""The formula behind an entry, with its values put in."""

import re
from functools import cache
from typing import Any

# A formula and its values, kept apart so that a batch never pays for the text. Each {} says how its value
# is shown: {:m} is money in minor units, {:%} a rate, {:n} a number and {} a name.
Basis = tuple[str, *tuple[Any, ...]]

_FIELD = re.compile(r"\{[^}]*\}")


def extended(basis: Basis, more: str, *values: object) -> Basis:
    joined: tuple[object, ...] = basis[1:] + values
    return (basis[0] + more, *joined)


def in_words(basis: Basis, exponent: int) -> str:
    """With digits enough to reach the amount on a calculator."""
    template, scales = _template(basis[0], exponent)
    return template.format(*[x * scale if scale else x for x, scale in zip(basis[1:], scales, strict=False)])


@cache
def _template(formula: str, exponent: int) -> tuple[str, list[float]]:
    """The formula in Python's own format, and what each value is multiplied by first."""
    styles = {
        "{:m}": (f"{{:z,.{exponent}f}}", 1 / 10**exponent),
        "{:%}": ("{:z.10g}%", 100.0),
        "{:n}": ("{:z,.12g}", 1.0),
        "{}": ("{}", 0.0),
    }
    scales = [styles[field][1] for field in _FIELD.findall(formula)]
    return _FIELD.sub(lambda found: styles[found[0]][0], formula), scales
