"""The economic layer: the books without transfers, at constant shadow prices (UNIDO 5.2a, 5.4c, 5.5 and 7).

What comes from the books is in the money of the day, and is deflated. What `[economic]` states is already at
constant prices.
"""

from collections.abc import Callable, Iterator

from ledger.assumptions.economic import Alternative, Economic, Expansion, Sequence
from ledger.assumptions.plant import HOURS_A_YEAR
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, capital_recovery, lesser, ratio, total
from ledger.core.basis import extended
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.construction import estimate
from ledger.rules.depreciation import holdings
from ledger.rules.energy import WH_PER_KWH, Generation, band_share
from ledger.rules.inflation import level_in, stated_index
from ledger.rules.model import Model
from ledger.rules.trading import Line, sized_at_constant_prices, trading_year

# Interest, VAT, taxes, insurance, royalties, certificates, subsidies, damages and shares of profit move money
# within society, and the price contingency is inflation: none uses up or yields a resource.
_INVESTMENT = m.WORKS + m.PHYSICAL_CONTINGENCY
_RESOURCES = (a.RUNNING_COSTS, a.WHEELING, a.BANKING)
_OPENING_WORKING_CAPITAL = m.held(a.WORKING_CAPITAL, when="opening")
_OTHER_INCOME = m.credited(a.CARBON_INCOME, a.OTHER_INCOME)


@posts(
    "economic.investment",
    "Economic investment",
    "经济投资",
    [a.ECONOMIC_INVESTMENT, a.ECONOMIC_RENOVATION],
    [a.SOCIETY],
    "UNIDO 5.2a, 7.3",
)
@posts(
    "economic.working_capital",
    "Economic working capital",
    "经济评价流动资金",
    [a.ECONOMIC_WORKING_CAPITAL, a.SOCIETY],
    [a.SOCIETY, a.ECONOMIC_RECOVERY],
    "UNIDO Table A.1",
)
@posts(
    "economic.operating_cost",
    "Economic operating cost",
    "经济年运行费",
    [a.ECONOMIC_OPERATING_COST],
    [a.SOCIETY],
    "UNIDO 5.4c, 5.5",
)
@posts(
    "economic.residual",
    "Economic residual value",
    "经济评价资产余值",
    [a.SOCIETY],
    [a.ECONOMIC_RESIDUAL],
    "UNIDO Table A.1",
)
@posts(
    "economic.benefit",
    "Direct economic benefit",
    "直接经济效益",
    [a.SOCIETY],
    [a.DIRECT_BENEFIT],
    "UNIDO 6.3, 7.4",
)
@posts(
    "economic.indirect",
    "Indirect benefit or cost",
    "间接效益与费用",
    [a.INDIRECT_COST, a.SOCIETY],
    [a.SOCIETY, a.INDIRECT_BENEFIT],
    "UNIDO 6.1b",
)
def post_economic(model: Model, period: Period) -> None:
    economic = model.project.economic
    if economic is None:
        return
    for rule, account, line in _from_the_books(model, period, economic):
        _count(model, rule, account, line)
    if not period.is_operating:
        return
    for name, line in _direct_benefits(model, period, economic):
        _count(model, "benefit", a.child(a.DIRECT_BENEFIT, name), line)
    for parent, items in ((a.INDIRECT_BENEFIT, economic.benefits), (a.INDIRECT_COST, economic.costs)):
        for name, item in items.items():
            trading = model.derived(trading_year, period.year)[period.index]
            sales = trading.sales._replace(saleable_kwh=_used_of(model, trading.generation))
            _count(
                model, "indirect", a.child(parent, name), sized_at_constant_prices(model, period, item, sales)
            )


def _from_the_books(model: Model, period: Period, economic: Economic) -> Iterator[tuple[str, str, Line]]:
    now, has_inflation = range(period.index, period.index + 1), model.project.inflation is not None
    factor = (1 - economic.transfers) * economic.investment_factor

    def valued(measure: m.Measure, scale: Amount) -> Line:
        booked = measure.read(model.book, now)
        return _deflated(model, period, (booked * scale, ("{:m} in the books × factor {:n}", booked, scale)))

    yield "investment", a.ECONOMIC_INVESTMENT, valued(_INVESTMENT, factor)
    yield "investment", a.ECONOMIC_RENOVATION, valued(m.RENOVATION, factor)
    yield "working_capital", a.ECONOMIC_WORKING_CAPITAL, valued(m.WORKING_CAPITAL_GROWTH, 1.0)
    if has_inflation and period.year > 1 and period.start == model.timeline.year_start(period.year):
        yield "working_capital", a.ECONOMIC_WORKING_CAPITAL, _erosion(model, period)
    yield "working_capital", a.ECONOMIC_RECOVERY, valued(m.WORKING_CAPITAL_RECOVERED, 1.0)
    yield "operating_cost", a.ECONOMIC_OPERATING_COST, valued(*model.derived(_operating_cost))
    if model.project.wind_up.proceeds is not None:
        yield "residual", a.ECONOMIC_RESIDUAL, valued(m.RESIDUAL_VALUE, 1.0)
    elif period.is_wind_up:
        yield "residual", a.ECONOMIC_RESIDUAL, _book_value(model, period, factor)
    yield "benefit", a.child(a.DIRECT_BENEFIT, "Income"), valued(_OTHER_INCOME, 1.0)


def _deflated(model: Model, period: Period, line: Line) -> Line:
    """The works need none: their inflation is the price contingency, which is left out."""
    if model.project.inflation is None or not period.year:
        return line
    level = level_in(model, period.year)
    return line[0] / level, extended(line[1], " ÷ price level {:n}", level)


def _erosion(model: Model, period: Period) -> Line:
    """Money that only keeps working capital up with prices ties up no more goods."""
    held = _OPENING_WORKING_CAPITAL.read(model.book, range(period.index, period.index + 1))
    new, old = level_in(model, period.year), level_in(model, period.year - 1)
    return held / new - held / old, ("{:m} held × (1 ÷ price level {:n} − 1 ÷ {:n})", held, new, old)


def _operating_cost(model: Model) -> tuple[m.Measure, Amount]:
    """The costs that use resources, and economic ÷ financial investment, which adjusts them (UNIDO 5.4c)."""
    project, economic = model.project, model.project.economic
    assert economic is not None
    factor = (1 - economic.transfers) * economic.investment_factor
    if project.inflation is None:  # or else the price level takes the inflation out
        cost = model.derived(estimate)
        factor = factor * ratio(
            cost.at_constant_prices, cost.at_constant_prices + cost.price_contingency, 1.0
        )
    shares_of_profit = [
        a.child(a.COST_KINDS[cost.kind], name)
        for name, cost in project.costs.items()
        if cost.share_of_profit is not None and a.COST_KINDS[cost.kind] in _RESOURCES
    ]
    return m.debited(*_RESOURCES) - m.debited(*shares_of_profit), _or(economic.operating_factor, factor)


def _book_value(model: Model, period: Period, factor: Amount) -> Line:
    """What is left of each asset, without the inflation that was in its cost."""
    timeline, now = model.timeline, range(period.index, period.index + 1)
    contingency = ratio(model.derived(estimate).price_contingency, model.terms.fixed_assets)
    inflation: Amount = 0
    for holding in model.derived(holdings):
        left = m.held(holding.cost, holding.written_off, when="opening").read(model.book, now)
        if renewed_in := timeline.operating_year(holding.in_service - 1):
            inflation = inflation + left * (1 - 1 / level_in(model, renewed_in))
        elif a.is_under(holding.cost, (a.FIXED_COST,)):
            inflation = inflation + left * contingency
    booked = m.RESIDUAL_VALUE.read(model.book, now)
    basis = ("({:m} in the books − inflation {:m}) × factor {:n}", booked, inflation, factor)
    return (booked - inflation) * factor, basis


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


def _used_of(model: Model, made: Generation) -> Amount:
    return made.saleable + _used(model, made.losses.__getitem__)


def _or(value: Amount | None, default: Amount) -> Amount:
    return default if value is None else value


def _count(model: Model, rule: str, account: str, line: Line) -> None:
    is_cost = a.is_under(account, (a.ECONOMIC_COSTS,))
    debit, credit = (account, a.SOCIETY) if is_cost else (a.SOCIETY, account)
    model.post(f"economic.{rule}", debit, credit, *line)


def _valued(model: Model, kwh: Amount, price: Amount) -> Line:
    return kwh * (price * model.minor_units), ("{:n} kWh × {:n}", kwh, price)


def _direct_benefits(model: Model, period: Period, economic: Economic) -> Iterator[tuple[str, Line]]:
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
        yield "Energy", _deflated(model, period, line)


def _avoided_costs(
    model: Model, period: Period, source: Alternative, kwh: Amount
) -> Iterator[tuple[str, Line]]:
    """Firm power and energy at the alternative's whole cost, the rest at its variable cost (NIH 2.1)."""
    index, firm_kw = stated_index(source, period.year), model.terms.firm_kw
    year = model.derived(trading_year, period.year).values()
    saleable = total([_used_of(model, each.generation) for each in year])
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
