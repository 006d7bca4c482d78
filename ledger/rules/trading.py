"""Sales, other income and yearly costs (AHEC 5.2.2 and 7.4.5, UNIDO 5.3 and 6.2).

An operating year is worked out as a whole before it is posted, because its working capital must be in place
on its first day.
"""

from typing import NamedTuple

from ledger.assumptions.trading import Sale, Sized
from ledger.core import accounts as a
from ledger.core.amounts import Amount, compounded, named, total
from ledger.core.basis import Basis, extended
from ledger.core.entries import Flow
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.construction import estimate
from ledger.rules.energy import WH_PER_KWH, Generation, band_share, capacity_kw, generation, scale
from ledger.rules.exchange import exchange_rate
from ledger.rules.inflation import index, level_in, stated_index
from ledger.rules.model import Model

Line = tuple[Amount, Basis]


class Sales(NamedTuple):
    """What one period sells, by sale."""

    saleable_kwh: Amount
    sold_kwh: dict[str, Amount]
    energy: dict[str, Line]
    capacity: dict[str, Line]

    def revenue(self, names: list[str] | None = None) -> Amount:
        lines = (*self.energy.items(), *self.capacity.items())
        return total([amount for name, (amount, _) in lines if names is None or name in names])

    def kwh(self, names: list[str] | None = None) -> Amount:
        return self.saleable_kwh if names is None else total(self.sold_kwh.get(name, 0) for name in names)


class Trading(NamedTuple):
    generation: Generation
    sales: Sales
    costs: dict[str, Line]


def trading_year(model: Model, year: int) -> dict[int, Trading]:
    """By the index of each period of an operating year."""
    timeline = model.timeline
    return {at: _trading(model, timeline.periods[at]) for at in timeline.operating_year_periods[year]}


def _trading(model: Model, period: Period) -> Trading:
    project, made = model.project, generation(model, period)
    sales = _sales(model, period, made.saleable)
    costs = {
        name: sized(model, period, cost, sales, project.borne(cost.shared) if project.sharing else None)
        for name, cost in project.costs.items()
        if cost.share_of_profit is None  # that is known only when the fiscal year ends
    }
    return Trading(made, sales, costs)


def _is_within(period: Period, ends: int | None) -> bool:
    return ends is None or period.start < ends


def _price(model: Model, period: Period, sale: Sale) -> Amount | None:
    """In the sale's currency. None once a contract has ended and no market price follows it."""
    if not _is_within(period, model.project.priced_until(sale)):
        if sale.market_price is None:
            return None
        rise = sale.market_escalation
        factor = level_in(model, period.year) if isinstance(rise, str) else compounded(rise, period.year - 1)
        return sale.market_price.at(period) * factor
    if sale.price == "levellised":
        base = model.terms.levellised_price
    elif isinstance(sale.price, str):
        base = model.terms.cost_plus_prices[period.year - 1]
    else:
        base = 0.0 if sale.price is None else sale.price.at(period)
    return base * index(model, sale, period.year)


def _sales(model: Model, period: Period, saleable: Amount) -> Sales:
    sales = Sales(saleable, {}, {}, {})
    for name, sale in model.project.sales.items():
        if sale.price is not None and (each := _price(model, period, sale)) is not None:
            kwh = named(saleable * band_share(model, period, sale), "Energy sold", "售电量", name, "kWh")
            sales.sold_kwh[name], each = kwh, named(each, "Price per kWh", "电价", name, "price")
            earned = kwh * (each * model.minor_units), ("{:n} kWh × {:n}", kwh, each)
            sales.energy[name] = _converted(model, period, sale, *earned)
        if sale.capacity_charge is not None and _is_within(period, model.project.signed_until(sale)):
            calendar = map(model.timeline.calendar_month, range(period.start, period.end))
            months = sum(month in (sale.months or [month]) for month in calendar)
            charge, firm = (
                sale.capacity_charge.at(period) * index(model, sale, period.year),
                model.terms.firm_kw,
            )
            amount = firm * charge * (months / 12 * model.minor_units)
            basis = ("firm {:n} kW × {:n} × {:n} ÷ 12", firm, charge, months)
            sales.capacity[name] = _converted(model, period, sale, amount, basis)
    return sales


def _converted(model: Model, period: Period, sale: Sale, amount: Amount, basis: Basis) -> Line:
    if sale.currency not in model.project.currencies:
        return money(amount), basis
    rate = exchange_rate(model.project, model.timeline, sale.currency, period)
    return money(amount * rate), extended(basis, " × {:n} to the {}", rate, sale.currency)


def before_rises(model: Model, cost: Amount, at_constant_prices: bool) -> Amount:
    """A cost that is about to be indexed must not already hold the inflation of the building years."""
    return cost - model.derived(estimate).price_contingency if at_constant_prices else cost


def _size(model: Model, period: Period, item: Sized, sales: Sales, at_constant_prices: bool) -> Line:
    """For a whole year if the item is fixed; for the period if it varies with energy or revenue."""
    terms, minor = model.terms, model.minor_units
    (key,) = item.given(*item.ONE_OF)
    value = item.size_in(period, getattr(item, key))
    if key == "amount":
        return value * model.minor_per_unit, ("{:m}", value * model.minor_per_unit)
    if key in ("share_of_cost", "share_of_assets"):
        is_whole = key == "share_of_cost"
        base = before_rises(model, terms.project_cost if is_whole else terms.fixed_assets, at_constant_prices)
        name = (
            "project cost" if is_whole else "fixed assets"
        ) + " less price contingency" * at_constant_prices
        return base * value, (name + " {:m} × {:%}", base, value)
    if key == "share_of_revenue":
        revenue = sales.revenue(item.sales)
        if at_constant_prices:
            level = level_in(model, period.year)
            basis = ("energy revenue {:m} ÷ price level {:n} × {:%}", revenue, level, value)
            return revenue / level * value, basis
        return revenue * value, ("energy revenue {:m} × {:%}", revenue, value)
    if key == "per_kwh":
        quantity, unit = sales.kwh(item.sales), "kWh"
    else:
        quantity, unit = (model.derived(capacity_kw), "kW") if item.staff is None else (item.staff, "staff")
    return quantity * (value * minor), ("{:n} {} × {:n}", quantity, unit, value)


def sized(model: Model, period: Period, item: Sized, sales: Sales, borne: Amount | None = None) -> Line:
    """In the money of the day."""
    size = _size(model, period, item, sales, item.follows_inflation)
    return _for_period(model, period, item, size, index(model, item, period.year), borne)


def sized_at_constant_prices(model: Model, period: Period, item: Sized, sales: Sales) -> Line:
    size = _size(model, period, item, sales, model.project.inflation is not None)
    return _for_period(model, period, item, size, stated_index(item, period.year), None)


def _for_period(
    model: Model, period: Period, item: Sized, size: Line, factor: Amount, borne: Amount | None
) -> Line:
    amount, basis = size[0], extended(size[1], " × index {:n}", factor)
    if item.scales:
        grown = scale(model, item.scales)
        factor, basis = factor * grown, extended(basis, " × {:n} for the plant's size", grown)
    if period.months < 12 and not item.is_variable:
        factor, basis = factor * (period.months / 12), extended(basis, " × {:n} ÷ 12", period.months)
    if borne is not None:
        factor, basis = factor * borne, extended(basis, " × power's share {:%}", borne)
    return money(amount * factor), basis


@posts(
    "energy.generation",
    "Generation and its losses",
    "发电量与损耗",
    [a.ENERGY_LOST, a.ENERGY_SALEABLE],
    [a.ENERGY_GENERATED],
    "AHEC 5.2.1, UNIDO 6.2, 6.4",
)
def generate(model: Model, period: Period) -> None:
    trading = model.derived(trading_year, period.year)[period.index]
    made, sold = trading.generation, trading.sales.sold_kwh
    uses = [(a.child(a.ENERGY_LOST, name), kwh) for name, kwh in made.losses.items()]
    uses += [(a.child(a.ENERGY_SOLD, name), kwh) for name, kwh in sold.items()]
    uses.append((a.ENERGY_UNSOLD, made.saleable - total(sold.values())))
    watt_hours = [(account, kwh * WH_PER_KWH) for account, kwh in uses]
    model.post_each("energy.generation", watt_hours, a.ENERGY_GENERATED, made.basis)


@posts("sales.energy", "Sale of energy", "售电收入", [a.CASH], [a.ENERGY_SALES], "AHEC 5.2.2, UNIDO 6.2, 6.3")
@posts("sales.capacity", "Capacity charge", "容量电费收入", [a.CASH], [a.CAPACITY_SALES])
@posts(
    "income.other",
    "Other income",
    "其他收入",
    [a.CASH],
    [a.CARBON_INCOME, a.CERTIFICATE_INCOME, a.SUBSIDY_INCOME, a.OTHER_INCOME],
    "AHEC 4.3, UNIDO 6.1a",
)
@posts("vat.output", "Output VAT", "销项税额", [a.CASH], [a.OUTPUT_VAT], "UNIDO 5.5")
def sell(model: Model, period: Period) -> None:
    sales = model.derived(trading_year, period.year)[period.index].sales
    for name, (amount, basis) in sales.energy.items():
        model.post("sales.energy", a.CASH, a.child(a.ENERGY_SALES, name), amount, basis)
    for name, (amount, basis) in sales.capacity.items():
        model.post("sales.capacity", a.CASH, a.child(a.CAPACITY_SALES, name), amount, basis)
    for name, income in model.project.income.items():
        account = a.child(a.INCOME_KINDS[income.kind], name)
        model.post("income.other", a.CASH, account, *sized(model, period, income, sales))
    if vat := model.project.vat:
        revenue, rate = sales.revenue(), vat.rate.at(period)
        basis = ("energy revenue {:m} × {:%}", revenue, rate)
        model.post("vat.output", a.CASH, a.OUTPUT_VAT, revenue * rate, basis, Flow.ACCRUED)


@posts(
    "costs.yearly",
    "Yearly cost",
    "年运行费与税金",
    [a.OPERATING_COSTS, a.SALES_TAX],
    [a.CASH],
    "AHEC 7.4.5, UNIDO 5.3a, 5.4a",
)
@posts(
    "costs.passed_through",
    "Cost billed to the buyer",
    "转由购电方承担的费用",
    [a.CASH],
    [a.PASSED_THROUGH],
    "AHEC 7.4.7",
)
@posts("vat.input", "Input VAT", "进项税额", [a.INPUT_VAT], [a.CASH], "UNIDO 5.5")
def pay_costs(model: Model, period: Period) -> None:
    for name, (amount, basis) in model.derived(trading_year, period.year)[period.index].costs.items():
        cost = model.project.costs[name]
        model.post("costs.yearly", a.child(a.COST_KINDS[cost.kind], name), a.CASH, amount, basis)
        if cost.passed_through:
            billed = ("{} of {:m}, billed to the buyer", name, amount)
            model.post("costs.passed_through", a.CASH, a.child(a.PASSED_THROUGH, name), amount, billed)
        if model.project.vat:
            model.post(
                "vat.input",
                a.INPUT_VAT,
                a.CASH,
                amount * cost.vat,
                ("{} {:m} × {:%}", name, amount, cost.vat),
            )
