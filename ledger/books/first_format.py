"""What the books of release 0.1.0 leave unsaid."""

from dataclasses import fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ledger.assumptions.project import Project
from ledger.core.timeline import Column, Timeline

if TYPE_CHECKING:  # an analysis of a file need not load the database's library
    from ledger.store import BookVersion

FIRST_RELEASE = "0.1.0"
# These presets taxed book EBIT, as every project then did, and still do.
_EBIT_PRESETS = ("china", "unido-2019")


class FiscalTimeline(Timeline):
    """For a book whose entries cannot be cut at the anniversaries of COD."""

    @cached_property
    def project_years(self) -> tuple[Column, ...]:
        return self.years[:-1]


def timeline_of(version: "BookVersion", project: Project) -> Timeline:
    """0.1.0 posted construction in years counted from its start.

    Read in years counted back from COD, part of the spending would fall a year late and flatter the IRR.
    """
    timeline, months = project.calendar, project.timeline.construction_months
    is_cut_at_cod = months % 12 == 0 or months < 12 or timeline.months_into_fiscal_year(months) == 0
    if version.engine != FIRST_RELEASE or timeline.step_months == 1 or is_cut_at_cod:
        return timeline
    return FiscalTimeline(**{each.name: getattr(timeline, each.name) for each in fields(timeline)})


def assumptions_of(version: "BookVersion") -> dict[str, Any]:
    """Keys that were added since take their defaults, unless the plan's preset has another value."""
    stored = version.assumptions
    if version.engine == FIRST_RELEASE and stored["project"].get("preset") in _EBIT_PRESETS:
        return stored | {"appraisal": {"adjusted_tax": "ebit", **stored["appraisal"]}}
    return stored
