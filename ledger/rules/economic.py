"""The economic layer: the books without transfers, at shadow prices (UNIDO 5.2a, 5.4c, 5.5 and 7)."""

from collections.abc import Iterator

from ledger.assumptions.economic import Alternative, Economic, Expansion, Sequence
from ledger.assumptions.plant import HOURS_A_YEAR
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, capital_recovery, lesser, ratio, total
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.energy import WH_PER_KWH, band_share
from ledger.rules.model import Model
from ledger.rules.trading import Line, sized, trading_year

# Interest, VAT, taxes, insurance, royalties, certificates and subsidies move money within society, and the
# price contingency is inflation: none of them uses up or yields a resource.
_INVESTMENT = m.WORKS + m.PHYSICAL_CONTINGENCY
_OPERATING_COST = m.debited(a.RUNNING_COSTS, a.WHEELING, a.BANKING)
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
    factor = (1 - economic.transfers) * economic.investment_factor
    at_book_value = model.project.wind_up.proceeds is None
    for rule, account, measure, scale in (
        ("investment", a.ECONOMIC_INVESTMENT, _INVESTMENT, factor),
        ("investment", a.ECONOMIC_RENOVATION, m.RENOVATION, factor),
        ("working_capital", a.ECONOMIC_WORKING_CAPITAL, m.WORKING_CAPITAL_GROWTH, 1.0),
        ("working_capital", a.ECONOMIC_RECOVERY, m.WORKING_CAPITAL_RECOVERED, 1.0),
        (
            "operating_cost",
            a.ECONOMIC_OPERATING_COST,
            _OPERATING_COST,
            _or(economic.operating_factor, factor),
        ),
        ("residual", a.ECONOMIC_RESIDUAL, m.RESIDUAL_VALUE, factor if at_book_value else 1.0),
        ("benefit", a.child(a.DIRECT_BENEFIT, "Income"), _OTHER_INCOME, 1.0),
    ):
        booked = measure.read(model.book, range(period.index, period.index + 1))
        _count(model, rule, account, (booked * scale, ("{:m} in the books × factor {:n}", booked, scale)))
    if not period.is_operating:
        return
    for name, line in _direct_benefits(model, period, economic):
        _count(model, "benefit", a.child(a.DIRECT_BENEFIT, name), line)
    for parent, items in ((a.INDIRECT_BENEFIT, economic.benefits), (a.INDIRECT_COST, economic.costs)):
        for name, item in items.items():
            sales = model.derived(trading_year, period.year)[period.index].sales
            _count(model, "indirect", a.child(parent, name), sized(model, period, item, sales))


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
    kwh = m.SALEABLE_ENERGY.read(model.book, now) / WH_PER_KWH
    if economic.price is not None:
        yield "Energy", _valued(model, kwh, economic.price.at(period) * economic.index(period.year))
    elif economic.prices is not None:
        for name, band in economic.prices.items():
            price = band.price.at(period) * band.index(period.year)
            yield f"Energy:{name}", _valued(model, kwh * band_share(model, period, band), price)
    elif economic.alternative is not None:
        yield from _avoided_costs(model, period, economic.alternative, kwh)
    elif economic.expansion is not None:
        yield "System", _system_saving(model, period, economic.expansion, economic.discount_rate)
    else:
        revenue = m.ENERGY_REVENUE.read(model.book, now)
        yield "Energy", (revenue, ("energy revenue {:m}, at the sale prices", revenue))


def _avoided_costs(
    model: Model, period: Period, source: Alternative, kwh: Amount
) -> Iterator[tuple[str, Line]]:
    """Firm power and energy at the alternative's whole cost, the rest at its variable cost (NIH 2.1)."""
    index, firm_kw = source.index(period.year), model.terms.firm_kw
    year = model.derived(trading_year, period.year).values()
    saleable = total([each.generation.saleable for each in year])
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
