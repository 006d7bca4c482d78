"""How a period's trading falls in its months. Each line follows its own season."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import repeat

from ledger.assumptions.trading import Sale
from ledger.core.amounts import Amount, named, ratio, total
from ledger.core.timeline import Period
from ledger.core.traced import Traced
from ledger.rules.energy import band_share
from ledger.rules.model import Model
from ledger.rules.trading import Sales, sized, trading_year

# What some of a period's sales bring with them. None stands for the lines that do not vary with sales.
Brought = Callable[[Model, Period, Sales | None], Amount]
_NOTHING_SOLD = Sales(0, {}, {}, {})


def numbered(months: list[Amount], english: str, chinese: str) -> list[Amount]:
    """The amounts themselves, each `named` with its number."""
    for number, amount in enumerate(months, 1) if Traced in map(type, months) else ():
        named(amount, english, chinese, str(number))
    return months


def in_month(model: Model, by_month: Callable[[Model, int], list[Amount]], month: int) -> Amount:
    year = model.timeline.operating_year(month)
    return model.derived(by_month, year)[month - model.timeline.year_start(year)]


def in_months(model: Model, by_month: Callable[[Model, int], list[Amount]], months: range) -> list[Amount]:
    first, last = (model.timeline.operating_year(month) for month in (months[0], months[-1]))
    years = [amount for year in range(first, last + 1) for amount in model.derived(by_month, year)]
    return years[months.start - model.timeline.year_start(first) :][: len(months)]


def revenue_by_month(model: Model, year: int) -> list[Amount]:
    return _by_month(model, year, lambda model, period, sales: sales.revenue() if sales else 0)


def margin_by_month(model: Model, year: int) -> list[Amount]:
    """Revenue and other income, less costs."""
    return _by_month(model, year, _margin)


def vat_by_month(model: Model, year: int) -> list[Amount]:
    """VAT collected, less VAT paid on costs."""
    return _by_month(model, year, _vat)


def _margin(model: Model, period: Period, sales: Sales | None) -> Amount:
    incomes = [each for each in model.project.income.values() if each.is_variable == bool(sales)]
    earned = [sized(model, period, each, sales or _NOTHING_SOLD)[0] for each in incomes]
    costs = [
        cost for name, cost in _costs(model, period, sales) if not model.project.costs[name].passed_through
    ]
    return total([sales.revenue() if sales else 0, *earned]) - total(costs)


def _vat(model: Model, period: Period, sales: Sales | None) -> Amount:
    vat = model.project.vat
    assert vat is not None
    paid = total([cost * model.project.costs[name].vat for name, cost in _costs(model, period, sales)])
    return (sales.revenue() * vat.rate.at(period) if sales else 0) - paid


def _costs(model: Model, period: Period, sales: Sales | None) -> Iterator[tuple[str, Amount]]:
    project, trading = model.project, model.derived(trading_year, period.year)[period.index]
    for name, (amount, _) in trading.costs.items():
        cost = project.costs[name]
        if cost.is_variable != bool(sales):
            continue
        if sales and sales is not trading.sales:
            amount = sized(model, period, cost, sales, project.borne(cost.shared))[0]
        yield name, amount


def _by_month(model: Model, year: int, brought: Brought) -> list[Amount]:
    found = []
    for index in model.timeline.operating_year_periods[year]:
        period = model.timeline.periods[index]
        even = brought(model, period, None) / period.months
        parts = [(brought(model, period, sales), shares) for sales, shares in _seasons(model, period)]
        named(even, "Fixed part of a month's trading", "每月经营现金的固定部分")
        for whole, _ in parts:
            named(whole, "Seasonal part of the period's trading", "本期经营现金的季节性部分")
        seasonal = [[whole * share for share in shares] for whole, shares in parts]
        months = list(map(total, zip(repeat(even), *seasonal)))
        found += numbered(months, "Trading in the period's month", "期内各月的经营现金")
    return found


def _seasons(model: Model, period: Period) -> Iterator[tuple[Sales, list[Amount]]]:
    """The period's sales in groups, each with the share of it that falls in each month."""
    terms, sales = model.project.sales, model.derived(trading_year, period.year)[period.index].sales
    own = [name for name in sales.energy if _has_season(terms[name])]
    if period.months == 1 or not (own or sales.capacity):
        yield sales, model.derived(_flow_shares, model.timeline.calendar_month(period.start), period.months)
        return
    calendar = [model.timeline.calendar_month(month) for month in range(period.start, period.end)]
    flowing = [model.terms.month_weights[month - 1] for month in calendar]
    rest = [name for name in sales.energy if name not in own]
    yield _only(sales, rest)._replace(saleable_kwh=sales.saleable_kwh), _shares(flowing)
    months = [replace(period, start=month, end=month + 1) for month in range(period.start, period.end)]
    for name in own:
        taken = [
            flow * band_share(model, month, terms[name]) for flow, month in zip(flowing, months, strict=True)
        ]
        yield _only(sales, [name]), _shares(taken)
    for name, line in sales.capacity.items():
        yield (
            Sales(0, {}, {}, {name: line}),
            _shares([month in (terms[name].months or calendar) for month in calendar]),
        )


def _has_season(sale: Sale) -> bool:
    return sale.months is not None or sale.time is not None


def _only(sales: Sales, names: list[str]) -> Sales:
    return Sales(
        0, {name: sales.sold_kwh[name] for name in names}, {name: sales.energy[name] for name in names}, {}
    )


def _flow_shares(model: Model, first: int, months: int) -> list[Amount]:
    if months == 1:
        return [1.0]
    return _shares([model.terms.month_weights[(first - 1 + later) % 12] for later in range(months)])


def _shares(weights: list[Amount]) -> list[Amount]:
    whole = named(total(weights), "Weight of the period's months", "期内各月权重合计")
    return [
        named(ratio(weight, whole), "Share of the period's month", "期内各月所占比例", str(number), "%")
        for number, weight in enumerate(weights, 1)
    ]
