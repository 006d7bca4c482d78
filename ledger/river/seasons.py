"""The dry season, and its share of the year's energy."""

import re

from ledger.assumptions.project import Project
from ledger.core.amounts import Amount, ratio, total

_DRY = re.compile(r"(?<![a-z])dry(?![a-z])|枯", re.IGNORECASE)


def dry_months(project: Project) -> list[int]:
    """Empty if the project names no dry season."""
    named = (
        month for name, sale in project.sales.items() if _DRY.search(name) for month in sale.months or ()
    )
    return sorted(set(project.energy.dry_months or named))


def dry_share(project: Project, month_weights: list[Amount]) -> Amount | None:
    """Of design energy. Losses take the same share of every month, so it is that of saleable energy too."""
    if not (months := dry_months(project)):
        return None
    return ratio(total(month_weights[month - 1] for month in months), total(month_weights))
