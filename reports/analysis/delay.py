"""A late COD: the money goes out as planned, and the plant then earns nothing while interest runs."""

import math
from collections.abc import Sequence

from ledger.assumptions.paths import dotted, replaced
from ledger.assumptions.project import Project


def delayed(project: Project, late: int) -> Project:
    """Stretching the spending instead would put off the owners' payments, and could raise their return."""
    if not late:
        return project
    months = project.timeline.construction_months
    phasing = {"phasing": _then_idle(project.phasing, months, late), "phasing_by_years": None}
    project = replaced(project, "construction", project.construction.model_copy(update=phasing))
    for name, loan in project.loans.items():
        if loan.draws:
            project = replaced(
                project, dotted(("loans", name, "draws")), _then_idle(loan.draws, months, late)
            )
    return replaced(project, "timeline.construction_months", months + late)


def _then_idle(slices: Sequence[float], months: int, late: int) -> list[float]:
    """Amounts for equal slices of `months`, as amounts for equal slices of the longer period."""
    if not months:
        return [sum(slices), *[0.0] * (late - 1)]
    count = len(slices)
    length = 1 if months % count else math.gcd(months // count, late)

    def between(start: int, end: int) -> float:
        # Time is counted in 1/count of a month, in which every slice begins at a whole number.
        overlaps = (
            min(end * count, (at + 1) * months) - max(start * count, at * months) for at in range(count)
        )
        return sum(each * max(overlap, 0) / months for each, overlap in zip(slices, overlaps, strict=True))

    return [between(start, start + length) for start in range(0, months + late, length)]
