"""What the plant's energy is worth to society, at constant prices (UNIDO 6.3 and 7.4, NIH 2.1)."""

from collections.abc import Callable, Iterator

from ledger.assumptions.economic import Alternative, Economic, Expansion, Sequence
from ledger.assumptions.plant import HOURS_A_YEAR
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, capital_recovery, lesser, ratio, total
from ledger.core.timeline import Period
from ledger.rules.energy import WH_PER_KWH, Generation, band_share
from ledger.rules.inflation import deflated, stated_index
from ledger.rules.model import Model
from ledger.rules.trading import Line, trading_year


def _used(model: Model, lost: Callable[[str], Amount]) -> Amount:
    """Energy that is given away, less what it then loses on its way like any other."""
    energy, economic = model.project.energy, model.project.economic
    assert economic is not None
    given: Amount = 0
    for name, share in energy.losses.items() if economic.used_losses else ():
        if name in (economic.used_losses or ()):
            given = given + lost(name)
        elif energy.combine_losses == "compound":
            given = given * (1 - share)
    return given


def energy_used(model: Model, made: Generation) -> Amount:
    return made.saleable + _used(model, made.losses.__getitem__)


def _or(value: Amount | None, default: Amount) -> Amount:
    return default if value is None else value


def _valued(model: Model, kwh: Amount, price: Amount) -> Line:
    return kwh * (price * model.minor_units), ("{:n} kWh × {:n}", kwh, price)


def direct_benefits(model: Model, period: Period, economic: Economic) -> Iterator[tuple[str, Line]]:
    now = range(period.index, period.index + 1)
    saleable = m.SALEABLE_ENERGY.read(model.book, now)
    given = _used(model, lambda name: m.debited(a.child(a.ENERGY_LOST, name)).read(model.book, now))
    kwh = (saleable + given) / WH_PER_KWH
    if economic.price is not None:
        yield "Energy", _valued(model, kwh, economic.price.at(period) * stated_index(economic, period.year))
    elif economic.prices is not None:
        for name, band in economic.prices.items():
            price = band.price.at(period) * stated_index(band, period.year)
            yield f"Energy:{name}", _valued(model, kwh * band_share(model, period, band), price)
    elif economic.alternative is not None:
        yield from _avoided_costs(model, period, economic.alternative, kwh)
    elif economic.expansion is not None:
        yield "System", _system_saving(model, period, economic.expansion, economic.discount_rate)
    else:
        revenue = m.ENERGY_REVENUE.read(model.book, now)
        line: Line = revenue, ("energy revenue {:m}, at the sale prices", revenue)
        if economic.used_losses:
            sold, free = m.credited(a.ENERGY_SALES).read(model.book, now), ratio(given, saleable)
            basis = ("(energy revenue {:m} + energy sales {:m} × {:%} given away)", revenue, sold, free)
            line = revenue + sold * free, basis
        yield "Energy", deflated(model, period, line)


def _avoided_costs(
    model: Model, period: Period, source: Alternative, kwh: Amount
) -> Iterator[tuple[str, Line]]:
    """Firm power and energy at the alternative's whole cost, the rest at its variable cost (NIH 2.1)."""
    index, firm_kw = stated_index(source, period.year), model.terms.firm_kw
    year = model.derived(trading_year, period.year).values()
    saleable = total([energy_used(model, each.generation) for each in year])
    firm_kwh = _or(source.firm_kwh, firm_kw * HOURS_A_YEAR)
    firm = kwh * ratio(lesser(firm_kwh, saleable), saleable)
    charge = source.capacity_cost * index
    capacity = firm_kw * charge * (period.months / 12 * model.minor_units)
    yield "FirmCapacity", (capacity, ("firm {:n} kW × {:n} × {:n} ÷ 12", firm_kw, charge, period.months))
    lines = {
        "FirmEnergy": _valued(model, firm, source.energy_cost * index),
        "SecondaryEnergy": _valued(model, kwh - firm, _or(source.variable_cost, source.energy_cost) * index),
    }
    yield from lines.items()
    value, loss = total(amount for amount, _ in lines.values()), source.transmission_loss
    yield (
        "LossesSaved",
        (value * (loss / (1 - loss)), ("energy value {:m} × {:%} ÷ (1 − {:%})", value, loss, loss)),
    )
    yield "Transmission", _valued(model, kwh, -source.transmission_cost * index)


def _system_saving(model: Model, period: Period, expansion: Expansion, rate: Amount) -> Line:
    """The system's yearly cost without this plant, less its cost with it (NIH 2.1, steps 4 to 6)."""

    def yearly_cost(sequence: Sequence) -> Amount:
        built = [plant for plant in sequence.plants.values() if plant.year <= period.year]
        charges = (p.investment * capital_recovery(rate, p.life) + p.running_cost.at(period) for p in built)
        return (total(charges) + sequence.system_cost.at(period)) * model.minor_per_unit

    without, with_it = yearly_cost(expansion.without_project), yearly_cost(expansion.with_project)
    basis = (
        "(system cost without the plant {:m} − with it {:m}) × {:n} ÷ 12",
        without,
        with_it,
        period.months,
    )
    return (without - with_it) * (period.months / 12), basis
