"""The peer: NREL's System Advisor Model, Single Owner, over 35 years at a given price."""

from collections.abc import Callable
from itertools import cycle

from PySAM import Singleowner  # type: ignore[import-untyped]

from benchmarks._timing import seconds_each

_CAPACITY_KW, _YEARLY_KWH, _COST = 2000, 9_879_400, 141_600_000


def sam_seconds(repeats: int = 40) -> float:
    return seconds_each(sam_evaluation(), repeats)


def sam_evaluation() -> Callable[[], float]:
    """One evaluation of one model that is built once. Only its cost is set anew, which favours SAM."""
    model = Singleowner.default("CustomGenerationProfileSingleOwner")
    model.SystemOutput.assign({"gen": [_YEARLY_KWH / 8760] * 8760, "system_capacity": _CAPACITY_KW})
    model.Revenue.assign({"ppa_soln_mode": 1, "ppa_price_input": [2.82], "ppa_escalation": 0})
    model.FinancialParameters.assign(
        {"analysis_period": 35, "debt_option": 0, "debt_percent": 70, "term_int_rate": 13, "term_tenor": 12}
    )
    model.SystemCosts.assign({"om_fixed": [0.035 * _COST], "om_fuel_cost": [0]})
    costs = cycle((0.9 * _COST, _COST, 1.1 * _COST))

    def evaluate() -> float:
        model.SystemCosts.total_installed_cost = next(costs)
        model.execute(0)
        return float(model.Outputs.project_return_aftertax_irr)

    if not 0 < evaluate() < 100:
        raise RuntimeError("SAM gave no IRR, so its time would mean nothing")
    return evaluate
