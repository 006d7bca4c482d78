"""The downside cases that a bank asks of any plant, fitted to one project."""

import math
from itertools import groupby
from typing import Any

from ledger.assumptions.cases import Case
from ledger.assumptions.project import Project
from ledger.assumptions.river import YEARS_FOR_P_VALUES
from ledger.assumptions.values import percent
from reports.analysis.factors import applicable, river_of

DRY_YEARS = 3
_DROUGHT = 0.8  # of the plan's energy, where no long record shows what a drought brings


def usual_cases(project: Project) -> dict[str, Case]:
    """Those that would move nothing are left out, as is a delay to a plant that is bought at time zero."""
    river, factors = river_of(project), applicable(project)
    has_p90 = river is not None and river.p90_kwh is not None and river.p90_kwh < sum(river.monthly_kwh) - 1
    low: dict[str, Any] = (
        {"set": {"energy.river.basis": "p90"}} if has_p90 else {"change": {"energy": "-10%"}}
    )
    overrun: dict[str, Any] = {"investment": "15%"} if "investment" in factors else {}
    late = {"months_late": 6} if "construction-period" in factors else {}
    cases: dict[str, Any] = {
        "p90" if has_p90 else "low-energy": low,
        "dry-years": {"set": {"energy.output": _output_with(project, dry_run(project))}},
        "overrun": overrun and {"change": overrun},
        "delay": late,
        "running-costs": "operating-cost" in factors and {"change": {"operating-cost": "20%"}},
        "interest": bool(project.loans) and "interest-rate" in factors and {"extra_interest": "2%"},
        "combined": low | late | {"change": low.get("change", {}) | overrun},
    }
    return {name: Case.model_validate(case) for name, case in cases.items() if case}


def dry_run(project: Project) -> dict[int, float]:
    """By operating year, energy as a share of the plan's. It strikes as senior repayments begin."""
    river = river_of(project)
    planned = float(sum(river.monthly_kwh)) if river else 0.0
    shares = [_DROUGHT] * DRY_YEARS
    if river and planned and len(river.yearly_kwh) >= YEARS_FOR_P_VALUES:
        driest = [float(kwh) / planned for kwh in sorted(river.yearly_kwh)[:DRY_YEARS]]
        shares = driest if max(driest) < 1 else shares
    elif river and planned and river.p90_kwh is not None:
        shares = [min(_DROUGHT, float(river.p90_kwh) / planned)] * DRY_YEARS
    life = project.timeline.operating_years
    grace = max((loan.grace_years for loan in project.loans.values() if loan.rank == "senior"), default=0)
    return dict(zip(range(min(math.ceil(grace) + 1, life), life + 1), shares, strict=False))


def _output_with(project: Project, shares: dict[int, float]) -> dict[str, str]:
    """`energy.output` with some years scaled, in as few steps as will say it."""
    calendar = project.calendar
    outputs = {
        year: round(float(project.energy.output.at(calendar.periods[span[0]])) * shares.get(year, 1.0), 6)
        for year, span in calendar.operating_year_periods.items()
    }
    return {str(next(years)): percent(output) for output, years in groupby(outputs, outputs.__getitem__)}
