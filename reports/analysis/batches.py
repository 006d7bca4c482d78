"""Posting many scenarios of one project, and reading figures from their books."""

from collections.abc import Mapping, Sequence

import numpy as np

from ledger.assumptions.project import Project
from ledger.assumptions.values import nearest, word
from ledger.books.financials import Financials
from ledger.core.amounts import Amount
from ledger.core.errors import InputError
from ledger.core.money import setting_aside
from ledger.core.taped import Taped
from ledger.solvers.plan import post_plan
from ledger.solvers.pricing import cost_of_debt
from reports.analysis.factors import Array, Factor, Scale, checked, varied
from reports.indicators.definitions import indicators_of
from reports.indicators.evaluation import Indicators
from reports.statements.engine import Statements
from reports.statements.flows import SHORTFALL_FUNDING
from reports.table import defined

# Scenarios run along the last axis. A scale that differs by operating year has a row for each year.
Scales = Mapping[Factor, Array]
Figures = dict[str, Array]  # by key, with NaN where it is undefined
Values = dict[str, float | None]  # one scenario's indicators by key; None is undefined

# Beside the indicators: what was borrowed or paid in because cash ran out. Only a scenario that cannot be
# posted lacks it.
SHORTFALL = "shortfall"
# And AHEC's IRR less the cost of debt (5.5), since that threshold itself moves from scenario to scenario.
AHEC_MARGIN = "ahec_margin"
_FEW = 3  # so few scenarios are quicker one by one, as plain numbers


def indicators_for(project: Project, lowest_cash: bool = True) -> Indicators:
    return Indicators(Statements(Financials.of(post_plan(project, record=False, lowest_cash=lowest_cash))))


def figure_in(indicators: Indicators, key: str) -> Amount:
    if key != AHEC_MARGIN:
        return indicators[key]
    debts = indicators.statements.financials.terms.debts
    return indicators["ahec_irr"] - cost_of_debt(indicators.project, debts)


def indicator_key(project: Project, text: str) -> str:
    """An indicator that this project has, as a user may spell it."""
    definitions, key = indicators_of(project), word(text).replace("-", "_")
    if key not in definitions:
        raise InputError(text, "is not an indicator", nearest(key, list(definitions)))
    if definitions[key].formula is None:
        if key == "dry_share":
            raise InputError(key, "needs a dry season", "Give energy.dry_months")
        section = "economic" if definitions[key].undefined == "no_economic" else "tariff"
        raise InputError(key, f"needs [{section}]", "Add that section, or choose another indicator")
    return key


def main_indicators(project: Project) -> list[str]:
    """The returns, the NPVs and the least cover, where the project has them."""
    return [
        *("firr", "equity_irr"),
        *(["ahec_irr"] if project.appraisal.dscr == "ahec" else []),
        "fnpv",
        *(["dscr_min"] if project.loans else []),
        *(["eirr", "enpv"] if project.economic else []),
    ]


def figures_of(project: Project, scales: Scales, keys: Sequence[str]) -> Figures:
    """Each figure for each scenario. One that cannot be posted is undefined, and its neighbours are not."""
    count = next(iter(scales.values())).shape[-1]
    figures = {key: np.full(count, np.nan) for key in (*keys, SHORTFALL)}
    waiting = batches_of(scales)
    while waiting:
        batch = waiting.pop()
        if 1 < len(batch) <= _FEW:
            waiting += np.split(batch, len(batch))
            continue
        try:
            found = read_batch(_scenarios(project, scales, batch), keys)
        except InputError:
            waiting += np.array_split(batch, min(4, len(batch))) if len(batch) > 1 else []
            continue
        for key, values in found.items():
            figures[key][batch] = values
    return figures


def batches_of(scales: Scales) -> list[Array]:
    """The numbers of the scenarios that share each timeline."""
    shapes = [factor.rounded(each) for factor, each in scales.items() if factor.step]
    if not shapes:
        return [np.arange(next(iter(scales.values())).shape[-1])]
    order = np.lexsort(shapes)
    return np.split(order, np.flatnonzero(np.diff(np.array(shapes)[:, order]).any(axis=0)) + 1)


def scenario(scales: Scales, index: int) -> dict[Factor, Scale]:
    return {factor: each[..., index].tolist() for factor, each in scales.items()}


def with_timeline(project: Project, scales: Scales, index: int) -> Project:
    """With one scenario's whole numbers."""
    whole = {factor: scale for factor, scale in scenario(scales, index).items() if factor.step}
    return checked(varied(project, whole)) if whole else project


def _scenarios(project: Project, scales: Scales, batch: Array) -> Project:
    project, first = with_timeline(project, scales, batch[0]), scenario(scales, batch[0])
    rest = {factor: scale for factor, scale in first.items() if not factor.step}
    for factor in rest:
        taken = scales[factor] if len(batch) == scales[factor].shape[-1] else scales[factor].take(batch, -1)
        if (taken != taken[..., :1]).any():
            rest[factor] = list(taken) if taken.ndim > 1 else taken
    return varied(project, rest)


def read_batch(project: Project, keys: Sequence[str]) -> dict[str, Amount]:
    """Of scenarios that share a timeline. One with an amount out of range has no figures."""
    with np.errstate(all="ignore"), setting_aside() as refused:
        indicators = indicators_for(project, lowest_cash="cash_min" in keys)
        book = indicators.statements.financials.book
        funded = SHORTFALL_FUNDING.read(book, book.timeline.operation)
        figures = {key: figure_in(indicators, key) for key in keys}
    figures[SHORTFALL] = funded / book.currency.minor_units
    if not refused or any(type(each) is Taped for each in figures.values()):  # a replay finds them itself
        return figures
    is_refused = np.array(refused).any(axis=0)
    return {key: np.where(is_refused, np.nan, each) for key, each in figures.items()}


def values_of(indicators: Indicators) -> Values:
    return {key: indicators.value(key) for key in indicators.definitions}


def row_of(figures: Figures, keys: Sequence[str], index: int) -> Values:
    return {key: defined(figures[key][index]) for key in keys}
