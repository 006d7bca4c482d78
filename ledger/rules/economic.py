"""The economic layer: the books without transfers, at constant shadow prices (UNIDO 5.2a, 5.4c, 5.5 and 7).

What comes from the books is in the money of the day, and is deflated. What `[economic]` states is already at
constant prices.
"""

from collections.abc import Iterator

from ledger.assumptions.economic import Economic
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, ratio, total
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.construction import estimate
from ledger.rules.depreciation import holdings
from ledger.rules.energy_value import direct_benefits, energy_used
from ledger.rules.inflation import deflated, level_in
from ledger.rules.model import Model
from ledger.rules.trading import Line, sized_at_constant_prices, trading_year

# Interest, VAT, taxes, insurance, royalties, certificates, subsidies, damages and shares of profit move money
# within society, and the price contingency is inflation: none uses up or yields a resource.
_INVESTMENT = m.WORKS + m.PHYSICAL_CONTINGENCY
_RESOURCES = (a.RUNNING_COSTS, a.WHEELING, a.BANKING)
_WORKING_CAPITAL_GROWTH = m.WORKING_CAPITAL_GROWTH + m.debited(a.SPREAD_RECEIVABLES)
_OPENING_WORKING_CAPITAL = m.held(a.WORKING_CAPITAL, a.SPREAD_RECEIVABLES, when="opening")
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
    for name, line in direct_benefits(model, period, economic):
        _count(model, "benefit", a.child(a.DIRECT_BENEFIT, name), line)
    for parent, items in ((a.INDIRECT_BENEFIT, economic.benefits), (a.INDIRECT_COST, economic.costs)):
        for name, item in items.items():
            trading = model.derived(trading_year, period.year)[period.index]
            sales = trading.sales._replace(saleable_kwh=energy_used(model, trading.generation))
            _count(
                model, "indirect", a.child(parent, name), sized_at_constant_prices(model, period, item, sales)
            )


def _from_the_books(model: Model, period: Period, economic: Economic) -> Iterator[tuple[str, str, Line]]:
    now, has_inflation = range(period.index, period.index + 1), model.project.inflation is not None
    factor = (1 - economic.transfers) * economic.investment_factor

    def valued(measure: m.Measure, scale: Amount) -> Line:
        booked = measure.read(model.book, now)
        return deflated(model, period, (booked * scale, ("{:m} in the books × factor {:n}", booked, scale)))

    yield "investment", a.ECONOMIC_INVESTMENT, valued(_INVESTMENT, factor)
    yield "investment", a.ECONOMIC_RENOVATION, valued(m.RENOVATION, factor)
    yield "working_capital", a.ECONOMIC_WORKING_CAPITAL, valued(_WORKING_CAPITAL_GROWTH, 1.0)
    if has_inflation and period.year > 1 and period.start == model.timeline.year_start(period.year):
        yield "working_capital", a.ECONOMIC_WORKING_CAPITAL, _erosion(model, period)
    yield "working_capital", a.ECONOMIC_RECOVERY, valued(m.WORKING_CAPITAL_RECOVERED, 1.0)
    yield "operating_cost", a.ECONOMIC_OPERATING_COST, valued(*model.derived(_operating_cost))
    if model.project.wind_up.proceeds is not None:
        yield "residual", a.ECONOMIC_RESIDUAL, valued(m.RESIDUAL_VALUE, 1.0)
    elif period.is_wind_up:
        yield "residual", a.ECONOMIC_RESIDUAL, _book_value(model, period, factor)
    yield "benefit", a.child(a.DIRECT_BENEFIT, "Income"), valued(_OTHER_INCOME, 1.0)


def _erosion(model: Model, period: Period) -> Line:
    """Money that only keeps working capital up with prices ties up no more goods."""
    held = _OPENING_WORKING_CAPITAL.read(model.book, range(period.index, period.index + 1))
    new, old = level_in(model, period.year), level_in(model, period.year - 1)
    return held / new - held / old, ("{:m} held × (1 ÷ price level {:n} − 1 ÷ {:n})", held, new, old)


def _operating_cost(model: Model) -> tuple[m.Measure, Amount]:
    """The costs that use resources, and economic ÷ financial investment, which adjusts them (UNIDO 5.4c)."""
    project, economic = model.project, model.project.economic
    assert economic is not None
    factor: Amount = (1 - economic.transfers) * economic.investment_factor
    if project.inflation is None:  # or else the price level takes the inflation out
        cost = model.derived(estimate)
        factor = factor * ratio(
            cost.at_constant_prices, cost.at_constant_prices + cost.price_contingency, 1.0
        )
    stated = economic.operating_factor
    shares_of_profit = [
        a.child(a.COST_KINDS[cost.kind], name)
        for name, cost in project.costs.items()
        if cost.share_of_profit is not None and a.COST_KINDS[cost.kind] in _RESOURCES
    ]
    return m.debited(*_RESOURCES) - m.debited(*shares_of_profit), factor if stated is None else stated


def _book_value(model: Model, period: Period, factor: Amount) -> Line:
    """What is left of each asset, without the inflation that was in its cost."""
    timeline, now = model.timeline, range(period.index, period.index + 1)
    contingency = ratio(model.derived(estimate).price_contingency, model.terms.fixed_assets)
    parts = []
    for holding in model.derived(holdings):
        left = m.held(holding.cost, holding.written_off, when="opening").read(model.book, now)
        if renewed_in := timeline.operating_year(holding.in_service - 1):
            parts.append(left * (1 - 1 / level_in(model, renewed_in)))
        elif a.is_under(holding.cost, (a.FIXED_COST,)):
            parts.append(left * contingency)
    booked, inflation = m.RESIDUAL_VALUE.read(model.book, now), total(parts)
    basis = ("({:m} in the books − inflation {:m}) × factor {:n}", booked, inflation, factor)
    return (booked - inflation) * factor, basis


def _count(model: Model, rule: str, account: str, line: Line) -> None:
    is_cost = a.is_under(account, (a.ECONOMIC_COSTS,))
    debit, credit = (account, a.SOCIETY) if is_cost else (a.SOCIETY, account)
    model.post(f"economic.{rule}", debit, credit, *line)
