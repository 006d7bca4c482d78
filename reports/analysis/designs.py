"""The designs that `size` tries: ranges as people type them, and every combination of them."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import product
from typing import Any, NamedTuple

from ledger.assumptions.paths import parts, value_at
from ledger.assumptions.penstock import Penstock
from ledger.assumptions.project import Project
from ledger.assumptions.river import River
from ledger.assumptions.schema import kind_of
from ledger.assumptions.values import Typed, number
from ledger.core.errors import InputError
from ledger.river.duration import dependable_flow

# A text such as "4:24", "4:24:0.5" or "4,6,9"; one value; or the values themselves.
Range = str | float | Sequence[float | str]

MOST_DESIGNS = 20_000
_USUAL_EXCEEDANCE = (0.9, 0.1)  # with no range given, the design flow runs from Q90 to Q10


class DesignChoice(NamedTuple):
    """One thing that a design decides."""

    path: str
    option: str
    followed_by: tuple[str, ...]  # the sizes by which a cost can tell one value from another


CHOICES = {
    "turbine": DesignChoice("energy.river.turbine", "--turbine", ()),
    "units": DesignChoice("energy.river.units", "--units", ("units",)),
    "pondage_m3": DesignChoice("energy.river.pondage_m3", "--pondage", ("pondage_m3",)),
    "penstock_diameter_m": DesignChoice(
        "energy.river.penstock.diameter_m", "--penstock-diameter", ("penstock_diameter_m",)
    ),
    "design_flow": DesignChoice("energy.river.design_flow", "--design-flow", ("design_flow", "capacity_mw")),
}
Layout = dict[str, Any]  # a value for each choice


def layout_of(project: Project) -> Layout:
    has_penstock = project.energy.river and project.energy.river.penstock
    return {
        name: value_at(project, choice.path) if has_penstock or name != "penstock_diameter_m" else None
        for name, choice in CHOICES.items()
    }


def layouts(project: Project, ranges: Mapping[str, list[Any]]) -> list[Layout]:
    """Designs that differ only in their flow stand together, smallest first."""
    values = {name: ranges.get(name, [own]) for name, own in layout_of(project).items()}
    return [dict(zip(values, each, strict=True)) for each in product(*values.values())]


def ranges_of(project: Project, given: Mapping[str, Range | None]) -> dict[str, list[Any]]:
    river = project.energy.river
    if river is None:
        raise InputError("energy.river", "is missing", "Sizing needs the river's flows: add [energy.river]")
    wanted = {name: each for name, each in given.items() if each is not None}
    wanted = wanted or {"design_flow": _usual_flows(river)}
    _refuse_idle(river, wanted)
    # Each further range multiplies the designs, so the flow then takes larger steps.
    flow_steps = 40 if wanted.keys() & {"pondage_m3", "penstock_diameter_m"} else 80
    ranges = {
        name: _values(name, each, flow_steps if name == "design_flow" else 10)
        for name, each in wanted.items()
    }
    if any(ranges.get("pondage_m3", ())) and river.peak_hours is None:
        raise InputError("--pondage", "needs a peak to save water for", "Give energy.river.peak_hours")
    if (count := math.prod(map(len, ranges.values()))) > MOST_DESIGNS:
        cure = f"Keep to {MOST_DESIGNS:,}, with larger steps such as --design-flow 4:24:1"
        raise InputError("size", f"the ranges make {count:,} designs", cure)
    return ranges


def _usual_flows(river: River) -> str:
    low, high = (float(dependable_flow(river, share)) * river.flow_scale for share in _USUAL_EXCEEDANCE)
    if not low < high:
        raise InputError("--design-flow", "is missing", "Give a range, as in --design-flow 4:24")
    return ":".join(f"{Decimal(f'{flow:.2g}'):f}" for flow in (max(low, high / 50), high))


def _refuse_idle(river: River, wanted: Mapping[str, Range]) -> None:
    if "turbine" in wanted and river.efficiency is not None:
        cure = "Leave energy.river.efficiency out, and give energy.river.turbine"
        raise InputError("--turbine", "changes nothing, since the file's own efficiency overrides it", cure)
    if "penstock_diameter_m" in wanted and river.penstock is None:
        raise InputError("--penstock-diameter", "needs a penstock", "Add [energy.river.penstock]")


def _values(name: str, given: Range, steps: int) -> list[Any]:
    """Each is read as the project file would read it."""
    choice = CHOICES[name]
    section = Penstock if name == "penstock_diameter_m" else River
    kind = kind_of(section.model_fields[parts(choice.path)[-1]].rebuild_annotation())
    try:
        if isinstance(given, str):
            found = _typed(kind, unicodedata.normalize("NFKC", given).strip(), steps)
        else:
            found = [given] if isinstance(given, int | float) else list(given)
        if not found:
            raise ValueError("has no values. Give a range such as 4:24, or a list such as 4,6,9")
        values = list(dict.fromkeys(map(kind.read, found)))
    except ValueError as error:
        what, _, cure = str(error).partition(". ")
        raise InputError(f"{choice.option} {given}", what, cure) from None
    return values if name == "turbine" else sorted(values)


def _typed(kind: Typed, text: str, steps: int) -> Sequence[Any]:
    if ":" not in text:
        if re.search(r"\d\s*(-|–|~|\.\.|to)\s*\d", text):
            raise ValueError("is not a range. Write it with a colon, like 4:24")
        if re.search(r"\d,0\d", text):
            raise ValueError("has commas between its values and within them. Write 50000 for 50,000")
        return [each for each in re.split(r"[,;\s]+", text) if each]
    ends = text.split(":")
    if len(ends) > 3 or kind.name == "choice":
        raise ValueError("is not a range. Write FROM:TO, FROM:TO:STEP, or values with commas between")
    low, high = (Decimal(repr(kind.read(end))) for end in ends[:2])
    if high < low:
        raise ValueError(f"runs backwards. Write {ends[1]}:{ends[0]}")
    if len(ends) == 2:
        return _round_steps(
            low, high, Decimal(1) if kind.name == "whole number" else _step(high - low, steps)
        )
    step = Decimal(repr(number(above=True).read(ends[2])))
    if (high - low) / step > MOST_DESIGNS:
        raise ValueError(f"has more than {MOST_DESIGNS:,} values. Give a larger step")
    return [float(low + step * at) for at in range(int((high - low) / step) + 1)]


def _step(span: Decimal, most_steps: int) -> Decimal:
    least = span / most_steps or Decimal(1)
    steps = (Decimal(each).scaleb(least.adjusted()) for each in ("1", "2", "2.5", "5", "10"))
    return next(step for step in steps if step >= least)


def _round_steps(low: Decimal, high: Decimal, step: Decimal) -> list[float]:
    """Both ends, and the multiples of the step between them."""
    between = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [float(each) for each in (low, *(step * at for at in between), high)]
