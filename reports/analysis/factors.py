"""Factors: the inputs that an analysis multiplies by a scale. A scale of 1.1 is a change of +10%."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledger.assumptions.loading import validated
from ledger.assumptions.paths import dotted, parts, replaced, value_at, walk
from ledger.assumptions.plant import HOURS_A_YEAR
from ledger.assumptions.project import Project
from ledger.assumptions.values import nearest, word
from ledger.assumptions.yearly import FIRST_DATED_STEP, Yearly
from ledger.core.amounts import total
from ledger.core.errors import InputError
from ledger.river.energy_yield import RiverYield, river_yield
from ledger.rules.energy import design_terms

Array = NDArray[Any]
# One number, an array with one for each scenario, or a list of either with one for each operating year.
Scale = float | Array | list[Any]

# What each named factor moves. A star is any one name.
FACTORS = {
    "investment": ("assets.*.cost", "assets.*.vat_amount"),
    "benefit": (
        *("sales.*.price", "sales.*.capacity_charge", "sales.*.market_price"),
        *("economic.price", "economic.prices.*.price"),
        *(f"economic.alternative.{cost}_cost" for cost in ("capacity", "energy", "variable")),
        "economic.expansion.*.system_cost",
        *(f"economic.expansion.*.plants.*.{cost}" for cost in ("investment", "running_cost")),
    ),
    "energy": ("energy.output",),
    "operating-cost": (
        *("costs.*.amount", "costs.*.per_*", "costs.*.wage"),
        *(f"costs.*.share_of_{base}" for base in ("cost", "assets", "revenue")),
    ),
    "interest-rate": (
        *("loans.*.rate", "loans.*.construction_rate"),
        *("working_capital.loan_rate", "shortfall.rate"),
    ),
    "construction-period": ("timeline.construction_months",),
}


@dataclass(frozen=True)
class Factor:
    name: str
    paths: tuple[str, ...]
    # The change of scale that moves a whole number by one. Such a number shapes the timeline, so it cannot
    # differ within a batch. It is 0 for any other number.
    step: float = 0.0

    def applied(self, project: Project, scale: Scale) -> Project:
        for path in self.paths:
            project = replaced(project, path, _scaled(project, path, value_at(project, path), scale))
        return project

    def rounded(self, scales: Array) -> Array:
        """To the nearest whole number of the project, halves up."""
        return np.floor(scales / self.step + 0.5 + 1e-9) * self.step if self.step else scales


def factor_of(project: Project, name: str) -> Factor:
    """A named factor, or the number at a dotted path."""
    if word(name) in FACTORS:
        name, paths = word(name), tuple(matching(project, FACTORS[word(name)]))
        if not paths:
            floats = name == "benefit" and any(isinstance(sale.price, str) for sale in project.sales.values())
            cure = "Leave out --float, which solves the price again" if floats else "Choose another factor"
            raise InputError(name, "moves nothing in this project", cure)
    elif "." not in name:
        raise InputError(name, "is neither a factor nor a dotted path", nearest(name, list(FACTORS)))
    else:
        name = dotted(parts(name))
        if not any(numbers(project, name)):
            raise InputError(name, "is zero, so a relative change does nothing", "Give it a value with --set")
        paths = (name,)
    first = next(filter(None, numbers(project, paths[0])))
    return Factor(name, paths, 0.0 if isinstance(first, float) else float(_grain(project, paths[0]) / first))


def outright(project: Project, path: str) -> tuple[Project, Factor, float]:
    """The project with 1 at a path, a factor whose scale is therefore the value itself, and the base value.

    Of a list or a yearly value, that is the first number other than zero; the rest keep in proportion.
    """
    value, found = value_at(project, path), numbers(project, path)
    first = next(filter(None, found), found[0])
    is_whole = not isinstance(first, float)
    ones = [each / first if first and not is_whole else type(each)(1) for each in found]
    if isinstance(value, Yearly):
        value = Yearly(tuple((year, one) for (year, _), one in zip(value.steps, ones, strict=True)))
    else:
        value = ones if isinstance(value, list) else ones[0]
    factor = Factor(path, (path,), float(_grain(project, path)) if is_whole else 0.0)
    return replaced(project, path, value), factor, float(first)


def river_of(project: Project) -> RiverYield | None:
    energy = project.energy
    return river_yield(energy.river, energy.capacity_mw) if energy.river else None


def applicable(project: Project) -> list[str]:
    return [name for name, patterns in FACTORS.items() if any(matching(project, patterns))]


def matching(project: Project, patterns: tuple[str, ...], sales_taxes: bool = False) -> Iterator[str]:
    """The paths that fit a pattern and hold a number other than zero. Costs are sales taxes or the rest."""
    split = [pattern.split(".") for pattern in patterns]
    for path, value in walk(project):
        if not any(len(each) == len(path) and all(map(fnmatchcase, path, each)) for each in split):
            continue
        is_other_kind = path[0] == "costs" and (project.costs[path[1]].kind == "sales-tax") != sales_taxes
        if not is_other_kind and not isinstance(value, str) and any(numbers(project, dotted(path))):
            yield dotted(path)


def numbers(project: Project, path: str) -> list[Any]:
    """The number at a path, or those of a list or of a yearly value."""
    value = value_at(project, path)
    if value is None:
        raise InputError(path, "is not given", "Give it a value in the project file, or with --set")
    if isinstance(value, Yearly):
        return [each for _, each in value.steps]
    found = value if isinstance(value, list) else [value]
    if not found or not all(isinstance(x, float | int | Fraction) and not isinstance(x, bool) for x in found):
        raise InputError(path, "is not a number", "Give the path of one, such as loans.term.rate")
    return found


def _grain(project: Project, path: str) -> Fraction:
    """The least by which a whole number, or a length of time, can move."""
    where = parts(path)
    if not isinstance(value_at(project, path), Fraction):
        return Fraction(1)
    return Fraction(1, project.loans[where[1]].payments_per_year if where[0] == "loans" else 12)


def _scaled(project: Project, path: str, value: Any, scale: Any) -> Any:
    if isinstance(scale, list):
        if isinstance(value, Yearly):
            return _year_by_year(project, path, value, scale)
        return value * (total(scale) / len(scale))
    if isinstance(value, Yearly):
        return Yearly(tuple((year, _scaled(project, path, each, scale)) for year, each in value.steps))
    if isinstance(value, list):
        return [_scaled(project, path, each, scale) for each in value]
    if isinstance(value, int | Fraction):
        grain = _grain(project, path)
        return type(value)(math.floor(value / grain * scale + 0.5 + 1e-9) * grain)
    return value * scale


def _year_by_year(project: Project, path: str, value: Yearly, scales: list[Any]) -> Yearly:
    calendar = project.calendar
    first = calendar.fiscal_year(0 if parts(path)[0] == "currencies" else calendar.construction_months)
    steps = [(at + 1, value.in_year(at + 1, first + at) * scale) for at, scale in enumerate(scales)]
    return Yearly((*steps, *(step for step in value.steps if len(scales) < step[0] < FIRST_DATED_STEP)))


def varied(project: Project, scales: Mapping[Factor, Scale]) -> Project:
    """Unvalidated. Whole numbers move first, since yearly values follow the timeline that they shape."""
    for factor in sorted(scales, key=lambda factor: not factor.step):
        project = factor.applied(project, scales[factor])
    return project


def checked(project: Project) -> Project:
    """One scenario as an ordinary project, refused if its project file would be."""
    return validated(project.resolved())


def refusal(project: Project) -> str | None:
    """Why one scenario is not a possible project, if it is not."""
    try:
        energy = checked(project).energy
    except InputError as error:
        return f"{error.problems[0].where} {error.problems[0].what}"
    # A project file's check cannot know a river's energy, which the rules work out.
    most = design_terms(energy).design_kwh * max(share for _, share in energy.output.steps)
    is_over = energy.river and most > energy.capacity_kw * HOURS_A_YEAR * (1 + 1e-9)
    return "energy.output is more than the plant can make in a year" if is_over else None


def reach(project: Project, factor: Factor, start: float, end: float, halvings: int = 20) -> float:
    """The scale nearest to `end` that a project file allows, going from `start`, which it does allow."""
    if refusal(factor.applied(project, end)) is None:
        return end
    for _ in range(halvings):
        middle = float(factor.rounded(np.array((start + end) / 2)))
        if factor.step and abs(end - start) < 1.5 * factor.step:
            break
        start, end = (middle, end) if refusal(factor.applied(project, middle)) is None else (start, middle)
    return start
