"""From design generation to saleable energy (AHEC 5.2.1, UNIDO formulas 1 and 2)."""

from typing import NamedTuple

from ledger.assumptions.energy import HOURS_A_YEAR, Energy
from ledger.assumptions.scaling import Scaling, scale_of, scalings
from ledger.assumptions.trading import Band
from ledger.core.amounts import Amount, named, positive, ratio, total
from ledger.core.basis import Basis
from ledger.core.timeline import Period
from ledger.river.energy_yield import river_yield
from ledger.rules.model import Model
from ledger.rules.terms import Terms

WH_PER_KWH = 1000


def design_terms(energy: Energy) -> Terms:
    """A year's design generation, how it falls in the months, and firm power."""
    weights: list[Amount] = [1.0] * 12
    peak: list[Amount] = []
    firm_mw: Amount = 0.0
    if energy.river is not None:
        river = river_yield(energy.river, energy.capacity_mw)
        weights, peak = list(river.monthly_kwh), list(river.monthly_peak_kwh)
        # A buyer pays for the power that it can count on when it is needed.
        firm_mw = river.firm_mw if river.firm_peak_mw is None else river.firm_peak_mw
    elif energy.monthly_kwh is not None:
        weights = list(energy.monthly_kwh)
    design = total(weights)
    if energy.annual_kwh is not None:
        design = energy.annual_kwh
    elif energy.load_factor is not None:
        design = energy.capacity_kw * HOURS_A_YEAR * energy.load_factor
    firm_kw = (firm_mw if energy.firm_mw is None else energy.firm_mw) * 1000
    return Terms(design, weights, firm_kw, peak_weights=peak)


class Generation(NamedTuple):
    """One period's energy, in kWh."""

    generated: Amount
    losses: dict[str, Amount]
    saleable: Amount
    basis: Basis


def _weight(model: Model, period: Period, weights: list[Amount], months: list[int] | None = None) -> Amount:
    calendar = [model.timeline.calendar_month(month) for month in range(period.start, period.end)]
    return total([weights[month - 1] for month in calendar if months is None or month in months])


def generation(model: Model, period: Period) -> Generation:
    energy, terms = model.project.energy, model.terms
    weights = terms.month_weights
    share = 1.0 if period.months == 12 else ratio(_weight(model, period, weights), total(weights))
    output = energy.output.at(period)
    generated = left = terms.design_kwh * (share * energy.effective) * output
    named(generated, "Energy generated", "发电量", unit="kWh")
    losses = {}
    for name, loss in energy.losses.items():
        losses[name] = (generated if energy.combine_losses == "add" else left) * loss
        left = named(left - losses[name], "Energy left after the loss", "扣除损耗后的电量", name, "kWh")
    formula = "design {:n} kWh × this period's {:%} × effective {:%} × output {:%}, less losses"
    return Generation(generated, losses, left, (formula, terms.design_kwh, share, energy.effective, output))


def band_share(model: Model, period: Period, band: Band) -> Amount:
    """The share of a period's saleable energy that falls in a season, a time of day or a buyer's part."""
    if band.months is None and band.time is None:
        return band.share_in(period)
    weights = model.terms.month_weights
    part = _weight(model, period, weights, band.months)
    if band.time:
        peak = _weight(model, period, model.terms.peak_weights, band.months)
        part = peak if band.time == "peak" else positive(part - peak)
    return band.share_in(period) * ratio(part, _weight(model, period, weights))


def capacity_kw(model: Model) -> Amount:
    return model.project.energy.capacity_kw


def scale(model: Model, scaling: Scaling | None) -> Amount:
    """What an estimate is multiplied by, for the size of this plant."""
    return 1.0 if scaling is None else model.derived(_scales)[id(scaling)]


def _scales(model: Model) -> dict[int, Amount]:
    return {id(each): scale_of(each, model.project.energy) for _, each in scalings(vars(model.project))}
