"""Sizing: the design that does best by one indicator, among those that meet every requirement."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from typing import Any

from ledger.assumptions.loading import revised
from ledger.assumptions.project import Project
from ledger.assumptions.scaling import scalings, size_followed
from ledger.core.errors import InputError
from ledger.core.money import UNITS
from reports.analysis.appraised import Design, Refused, appraised, differential_irrs, settings_of
from reports.analysis.batches import indicator_key
from reports.analysis.changes import figure_of
from reports.analysis.designs import CHOICES, Range, layouts, ranges_of
from reports.analysis.solve import better
from reports.indicators.definitions import indicators_of

Requirements = Mapping[str, float | str] | Sequence[str]

NEAR = 0.01
_ROUNDING = 1e-6  # a loan sculpted to a DSCR of 1.3 meets a requirement of 1.3
_AROUND = [tenths / 10 for tenths in range(4, 21)]  # of the project's own design flow


@dataclass(frozen=True)
class Requirement:
    key: str
    sign: int  # 1 for at least, and -1 for at most
    level: float

    def is_met(self, design: Design) -> bool:
        """An undefined figure meets nothing."""
        value = design.indicators[self.key]
        return value is not None and self.sign * (value - self.level) >= -_ROUNDING * abs(self.level)


@dataclass(frozen=True)
class Sizing:
    project: Project
    ranges: dict[str, list[Any]]
    aim: str
    sign: int  # 1 to maximise, and -1 to minimise
    requirements: list[Requirement]
    designs: list[Design]
    refused: list[Refused]

    def score(self, design: Design) -> float:
        value = design.indicators[self.aim]
        return -float("inf") if value is None else self.sign * value

    def best_of(self, designs: Iterable[Design], requirements: Sequence[Requirement]) -> Design | None:
        """Of designs that do equally well, the cheapest."""
        return max(
            self._qualifying(designs, requirements),
            key=lambda design: (self.score(design), -(design.indicators["project_cost"] or 0)),
            default=None,
        )

    def _qualifying(self, designs: Iterable[Design], requirements: Sequence[Requirement]) -> list[Design]:
        ranked = (design for design in designs if design.indicators[self.aim] is not None)
        return [design for design in ranked if all(each.is_met(design) for each in requirements)]

    @cached_property
    def best(self) -> Design | None:
        return self.best_of(self.designs, self.requirements)

    @cached_property
    def unconstrained(self) -> Design | None:
        return self.best_of(self.designs, [])

    @cached_property
    def near_best(self) -> list[Design]:
        if self.best is None:
            return []
        least = self.score(self.best) - NEAR * abs(self.score(self.best))
        return [x for x in self._qualifying(self.designs, self.requirements) if self.score(x) >= least]

    @cached_property
    def binding(self) -> list[Requirement]:
        """Each that alone keeps out a better design; or else those that together keep out the best of all."""
        if self.unconstrained is None or self.unconstrained is self.best:
            return []
        alone = [
            each
            for each in self.requirements
            if self.best_of(self.designs, [x for x in self.requirements if x is not each]) is not self.best
        ]
        return alone or [each for each in self.requirements if not each.is_met(self.unconstrained)]

    @cached_property
    def axis(self) -> str:
        """The choice along which designs are neighbours in size."""
        return next((x for x in reversed(CHOICES) if len(self.ranges.get(x, ())) > 1), "design_flow")

    @cached_property
    def series(self) -> list[list[Design]]:
        """Designs that differ only along the axis."""
        others = [name for name in CHOICES if name != self.axis]
        return [list(run) for _, run in groupby(self.designs, lambda x: [x.layout[name] for name in others])]

    def differentials(self, series: Iterable[Sequence[Design]], key: str) -> dict[Design, float | None]:
        """For each design, against the one before it in its series."""
        pairs = [pair for run in series for pair in pairwise(run) if self.axis != "turbine"]
        rates = differential_irrs(pairs, key)
        return {larger: rate for (_, larger), rate in zip(pairs, rates, strict=True)}

    def project_of(self, design: Design) -> Project:
        return revised(self.project, settings_of({name: design.layout[name] for name in self.ranges}))

    @property
    def edges(self) -> list[str]:
        """The choices in which a value beyond those tried might do better. Nothing is less than no pond."""
        least = {"units": 1, "pondage_m3": 0}
        return [
            name
            for name, values in self.ranges.items()
            if self.best and name != "turbine" and len(values) > 1
            if self.best.layout[name] in {values[0], values[-1]} - {least.get(name)}
        ]

    @property
    def free_choices(self) -> list[str]:
        """Those that were varied, and that no estimate follows."""
        varied = (name for name, values in self.ranges.items() if len(values) > 1)
        return [name for name in varied if not _is_priced(self.project, name)]

    @property
    def fixed_estimates(self) -> list[str]:
        """The paths of those that are the same for every design, without saying that they are meant to be."""
        project = self.project
        items = {f"assets.{name}": x for name, x in project.assets.items() if x.cost and x.kind != "land"}
        works = {f"renovations.{name}": x for name, x in project.renovations.items() if x.cost}
        costs = {f"costs.{name}": x for name, x in project.costs.items() if x.given("amount", "wage")}
        scaled = dict(scalings(vars(project)))
        return [path for path in (*items, *works, *costs) if path not in scaled]


def size(
    project: Project,
    ranges: Mapping[str, Range | None],
    *,
    maximise: str | None = None,
    minimise: str | None = None,
    require: Requirements = (),
) -> Sizing:
    """Each design is posted as `run` would post it, so prices and loans are solved afresh for each."""
    if maximise and minimise:
        raise InputError("--minimise", "cannot be given with --maximise", "Make one of them a --require")
    values, aim = ranges_of(project, ranges), indicator_key(project, minimise or maximise or "fnpv")
    if isinstance(require, Mapping):
        require = [f"{key}={level}" for key, level in require.items()]
    requirements = [
        _requirement(project, text) for text in ([require] if isinstance(require, str) else require)
    ]
    designs, refused = appraised(project, layouts(project, values))
    if not designs:
        raise InputError("size", f"no design is possible ({refused[0].reason})", "Try other ranges")
    return Sizing(project, values, aim, -1 if minimise else 1, requirements, designs, refused)


def sizes_around(project: Project) -> Sizing | None:
    """For a report: smaller and larger design flows, if the file says what they would cost and make."""
    river = project.energy.river
    if river is None or project.energy.capacity_mw is not None or not _is_priced(project, "design_flow"):
        return None
    return size(project, {"design_flow": [river.design_flow * share for share in _AROUND]})


def _is_priced(project: Project, choice: str) -> bool:
    followed = {size_followed(each) for _, each in scalings(vars(project)) if each.exponent}
    if project.energy.capacity_mw is not None:
        followed.discard("capacity_mw")
    return not followed.isdisjoint(CHOICES[choice].followed_by)


def _requirement(project: Project, text: str) -> Requirement:
    """With a plain `=`, the figure must be at least as good as the level. Money is in the project's unit."""
    found = re.fullmatch(r"([^<>=≥≤]+)(>=|<=|[=≥≤])([^<>=]+)", unicodedata.normalize("NFKC", text))
    if not found:
        cure = 'Write it like --require dscr_min=1.3, or --require "capacity_mw<=25"'
        raise InputError(f"--require {text}", "needs an indicator and a level", cure)
    indicator = indicators_of(project)[indicator_key(project, found[1])]
    level = figure_of(found[3].strip(), indicator.unit, f"--require {text}")
    sign = better(indicator) if found[2] == "=" else 1 if found[2] in (">=", "≥") else -1
    return Requirement(
        indicator.key, sign, level * (UNITS[project.project.unit] if indicator.unit == "money" else 1)
    )
