"""Spending on the works (AHEC 4.1 and 4.2.1, UNIDO 5.2b), and turning it into finished assets."""

from dataclasses import dataclass
from typing import NamedTuple

from ledger.assumptions.investment import Asset
from ledger.assumptions.project import Project
from ledger.assumptions.scaling import scale_of
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, compounded_monthly, positive, total
from ledger.core.entries import Flow
from ledger.core.money import money, split
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.inflation import price_level
from ledger.rules.model import Model
from ledger.rules.phasing import next_part, spread

COST_ACCOUNTS = {"land": a.LAND, "fixed": a.FIXED_COST, "intangible": a.INTANGIBLE_COST}
_FINANCING = (a.IDC, a.LOAN_FEES, a.CONSTRUCTION_EXCHANGE)


@dataclass(frozen=True)
class BudgetLine:
    rule: str
    account: str
    amount: Amount
    weights: list[Amount]
    spent: m.Measure


def phasing(model: Model) -> list[Amount]:
    return spread(model.project.phasing, model.timeline)


def _part(project: Project, asset: Asset) -> Amount:
    """What an estimate is multiplied by: for the size of the plant, and for power's share."""
    return scale_of(asset.scales, project.energy) * project.borne(asset.joint)


def asset_costs(project: Project) -> dict[str, Amount]:
    """Power's share of each asset, in minor units."""
    unit = project.minor_per_unit
    return {name: money(asset.cost * _part(project, asset) * unit) for name, asset in project.assets.items()}


class Estimate(NamedTuple):
    """What power bears of the cost before financing, in minor units (UNIDO 5.2b)."""

    works: Amount
    physical_contingency: Amount
    price_contingency: Amount
    vat: Amount

    @property
    def at_constant_prices(self) -> Amount:
        return self.works + self.physical_contingency


def estimate(model: Model) -> Estimate:
    project = model.project
    works = total(asset_costs(project).values())
    physical = money(works * project.construction.physical_contingency)
    price = money((works + physical) * (total(model.derived(_price_rises)) / total(model.derived(phasing))))
    vat = total(asset.vat_amount * _part(project, asset) for asset in project.assets.values())
    return Estimate(works, physical, positive(price), money(vat * model.minor_per_unit))


def budget(model: Model) -> list[BudgetLine]:
    project, weights = model.project, model.derived(phasing)
    lines = []
    for name, cost in asset_costs(project).items():
        works, finished = a.child(a.WORKS, name), a.child(COST_ACCOUNTS[project.assets[name].kind], name)
        lines.append(BudgetLine("construction.spending", works, cost, weights, m.held(works, finished)))
    _, physical, price, vat = model.derived(estimate)
    contingency, rises = "construction.contingency", model.derived(_price_rises)
    return [
        *lines,
        BudgetLine(contingency, a.PHYSICAL_CONTINGENCY, physical, weights, m.held(a.PHYSICAL_CONTINGENCY)),
        BudgetLine(contingency, a.PRICE_CONTINGENCY, price, rises, m.held(a.PRICE_CONTINGENCY)),
        BudgetLine("construction.vat", a.INPUT_VAT, vat, weights, m.held(a.INPUT_VAT)),
    ]


def _price_rises(model: Model) -> list[Amount]:
    periods = model.timeline.periods
    return [weight * _price_rise(model, periods[at]) for at, weight in enumerate(model.derived(phasing))]


def _price_rise(model: Model, period: Period) -> Amount:
    """Inflation until the middle of the period's year of construction."""
    rate, middle = model.project.construction.price_contingency, period.start // 12 * 12 + 6
    if isinstance(rate, str):
        return price_level(model.project, middle if period.months else 0) - 1
    return compounded_monthly(rate, middle) - 1 if period.months else 0.0


@posts(
    "construction.spending",
    "Spending on the works",
    "工程建设支出",
    [a.WORKS],
    [a.CONSTRUCTION_FUNDS],
    "AHEC 4.1, 4.2.1",
)
@posts(
    "construction.contingency",
    "Contingencies",
    "基本预备费与价差预备费",
    [a.PHYSICAL_CONTINGENCY, a.PRICE_CONTINGENCY],
    [a.CONSTRUCTION_FUNDS],
    "UNIDO 5.2b",
)
@posts("construction.vat", "VAT on the works", "建设投资进项税额", [a.INPUT_VAT], [a.CONSTRUCTION_FUNDS])
def spend(model: Model, period: Period) -> None:
    for line in model.derived(budget):
        spent = line.spent.read(model.book, range(period.index + 1))
        left, share = next_part(line.amount, spent, line.weights, period.index)
        basis = ("{:m} left of a budget of {:m} × this period's share {:%}", left, line.amount, share)
        model.post(line.rule, line.account, a.CONSTRUCTION_FUNDS, left * share, basis, Flow.INVESTED)


def finished_costs(model: Model) -> dict[str, Amount]:
    """Construction in progress by the account that it will end in: each asset's works, and its overheads."""
    book, assets = model.book, model.project.assets
    costs = asset_costs(model.project)
    fixed = [name for name, asset in assets.items() if asset.kind == "fixed"] or list(assets)
    takers = [name for name, asset in assets.items() if asset.takes_idc] or fixed
    amounts = {name: book.balance(a.child(a.WORKS, name)) for name in assets}
    financing = total(book.balance(account) for account in _FINANCING)
    # Contingencies, and any works in the actual books that name no asset.
    rest = book.balance(a.IN_PROGRESS) - financing - total(amounts.values())
    for amount, names in ((financing, takers), (rest, fixed)):
        for name, part in zip(names, split(amount, [costs[name] for name in names]), strict=True):
            amounts[name] = amounts[name] + part
    return {a.child(COST_ACCOUNTS[assets[name].kind], name): amount for name, amount in amounts.items()}


@posts(
    "construction.capitalisation",
    "Works become finished assets",
    "在建工程转为资产",
    [a.LAND, a.FIXED_COST, a.INTANGIBLE_COST],
    [a.IN_PROGRESS],
    "AHEC 4.1",
)
def capitalise(model: Model, period: Period) -> None:
    """On the first day of operation, construction in progress becomes the assets."""
    credits = [(account, -balance) for account, balance in model.book.open_balances(a.IN_PROGRESS)]
    if credits:
        last, _ = credits.pop()  # it takes the other side of all the rest, which is its own balance
        debits = [*finished_costs(model).items(), *credits]
        basis = ("each asset's works, with financing costs and contingencies shared by cost",)
        day = model.timeline.first_day(period.start)
        model.post_each("construction.capitalisation", debits, last, basis, Flow.CAPITALISED, day)
