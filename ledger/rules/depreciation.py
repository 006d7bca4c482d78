"""Depreciation in the books and for tax (UNIDO 5.6), and the renovations that add to it."""

from dataclasses import dataclass
from fractions import Fraction

from ledger.assumptions.investment import Depreciation, Renovation
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, lesser, named, positive
from ledger.core.basis import Basis, extended
from ledger.core.entries import Flow
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.energy import scale
from ledger.rules.inflation import index
from ledger.rules.model import Model
from ledger.rules.trading import Line, before_rises

_ACCOUNTS = {
    "fixed": (a.FIXED_COST, a.FIXED_DEPRECIATION, a.DEPRECIATION),
    "intangible": (a.INTANGIBLE_COST, a.INTANGIBLE_AMORTISATION, a.AMORTISATION),
}
_HALF_YEAR_DAYS = 180


@dataclass(frozen=True)
class Holding:
    """An asset, or one year's renovation, with the accounts that carry it."""

    cost: str
    written_off: str
    expense: str
    tax_basis: str
    book: Depreciation
    tax: Depreciation
    in_service: int  # the month
    borne: Amount  # multiplies a stated salvage amount as it does the cost: for size, and for power's share


def holdings(model: Model) -> list[Holding]:
    project, timeline = model.project, model.timeline
    life = Fraction(timeline.operating_months, 12)

    def holding(
        name: str,
        kind: str,
        book: Depreciation | None,
        tax: Depreciation | None,
        year: int,
        years: Fraction | int,
        borne: Amount,
    ) -> Holding:
        book = book or Depreciation.model_construct(years=Fraction(years))
        cost, written_off, expense = (a.child(parent, name) for parent in _ACCOUNTS[kind])
        basis = a.child(a.TAX_BASIS, name)
        return Holding(cost, written_off, expense, basis, book, tax or book, timeline.year_start(year), borne)

    found = []
    for name, asset in project.assets.items():
        if asset.kind != "land":
            part = scale(model, asset.scales) * project.borne(asset.joint)
            found.append(holding(name, asset.kind, asset.book, asset.tax, 1, life, part))
    for name, work in project.renovations.items():
        grown = scale(model, work.scales)
        for year in work.years_within(timeline.operating_years):
            years = work.every or max(Fraction(1), life - year)
            found.append(holding(f"{name}:Y{year}", "fixed", work.book, work.tax, year + 1, years, grown))
    return found


def salvage(method: Depreciation, cost: Amount, minor_per_unit: Amount) -> Amount:
    if method.salvage_amount is not None:
        return lesser(cost, money(method.salvage_amount * minor_per_unit))
    return 0 if method.salvage is None else money(cost * method.salvage)


def _charge(
    method: Depreciation, cost: Amount, floor: Amount, opening: Amount, value: Amount, years: float, age: int
) -> Line:
    """The charge for `years` that end at an `age` in months. `opening` is the fiscal year's first value."""
    left = named(positive(value - floor), "Left to depreciate", "尚可计提的折旧")
    basis: Basis
    life = None if method.years is None else method.years.as_integer_ratio()  # a Fraction is slow
    if life and age * life[1] >= life[0] * 12:
        return left, ("the last of its life: value {:m} − salvage {:m}", value, floor)
    if life:
        whole, length = cost - floor, life[0] / life[1]
        yearly, basis = whole / length, ("{:m} ÷ {:n} years", whole, length)
    else:
        base, name = (opening, "opening value") if method.method == "written-down" else (cost, "cost")
        rate = 0.0 if method.rate is None else method.rate
        yearly, basis = base * rate, (name + " {:m} × {:%}", base, rate)
    return lesser(yearly * years, left), extended(basis, " × {:n} of a year, at most {:m}", years, left)


@posts(
    "depreciation.book",
    "Depreciation and amortisation",
    "折旧与摊销",
    [a.DEPRECIATION, a.AMORTISATION],
    [a.FIXED_DEPRECIATION, a.INTANGIBLE_AMORTISATION],
    "UNIDO 5.3b, 5.3c, 5.6",
)
def depreciate(model: Model, period: Period) -> None:
    book = model.book
    for holding in model.derived(holdings):
        if holding.in_service > period.start:
            continue
        cost = book.balance(holding.cost)
        opening = value = cost + book.balance(holding.written_off)
        if holding.book.method == "written-down":
            opening = value + m.debited(holding.expense).read(book, model.timeline.year_to_date(period))
        floor = salvage(holding.book, cost, model.minor_per_unit * holding.borne)
        age = period.end - holding.in_service
        charge = _charge(holding.book, cost, floor, opening, value, period.months / 12, age)
        model.post("depreciation.book", holding.expense, holding.written_off, *charge)


def renovation_cost(model: Model, work: Renovation, year: int) -> Line:
    cost: Amount = 0.0 if work.cost is None else work.cost * model.minor_per_unit * scale(model, work.scales)
    if work.share_of_cost is not None:
        cost = before_rises(model, model.terms.project_cost, work.follows_inflation) * work.share_of_cost
    factor = index(model, work, year)
    return cost * factor, ("{:m} × index {:n}", cost, factor)


@posts("renovation.spending", "Renovation", "更新改造投资", [a.FIXED_COST], [a.CASH], "UNIDO Table B.1")
def renovate(model: Model, period: Period) -> None:
    if period.end != model.timeline.year_start(period.year + 1):
        return
    for name, work in model.project.renovations.items():
        if period.year in work.years_within(model.timeline.operating_years):
            account = a.child(a.FIXED_COST, f"{name}:Y{period.year}")
            cost, basis = renovation_cost(model, work, period.year)
            model.post("renovation.spending", account, a.CASH, cost, basis, Flow.RENOVATED)


@posts(
    "depreciation.tax", "Depreciation for tax", "税法折旧", [a.TAX_DEPRECIATION], [a.TAX_BASIS], "UNIDO 5.6"
)
@posts("tax.basis", "Additions to the tax basis", "计税基础增加", [a.TAX_BASIS], [a.TAX_CONTRA])
def depreciate_for_tax(model: Model, period: Period) -> None:
    """Once a fiscal year: bring in the year's additions, then write the basis down."""
    for holding in model.derived(holdings) if model.project.tax else ():
        added, charge = tax_charge(model, period, holding)
        basis = ("additions at cost {:m}", added)
        model.post("tax.basis", holding.tax_basis, a.TAX_CONTRA, added, basis, Flow.CAPITALISED)
        model.post("depreciation.tax", a.TAX_DEPRECIATION, holding.tax_basis, *charge)


def tax_charge(model: Model, year_end: Period, holding: Holding) -> tuple[Amount, Line]:
    """A fiscal year's additions and its depreciation for tax, before either is posted."""
    tax, book, timeline = model.project.tax, model.book, model.timeline
    year = timeline.year_to_date(year_end)
    year_start, cost = timeline.periods[year.start].start, book.balance(holding.cost)
    added = cost if year_end.tax_year == 1 else m.debited(holding.cost).read(book, year)
    if tax is None or holding.in_service >= year_end.end:
        return added, (0, ("",))
    years = (year_end.end - max(year_start, holding.in_service)) / 12
    if tax.half_year_rule and holding.in_service >= year_start:
        days = (timeline.first_day(year_end.end) - timeline.first_day(holding.in_service)).days
        years = 1.0 if days >= _HALF_YEAR_DAYS else 0.5
    value = book.balance(holding.tax_basis) + added
    floor = salvage(holding.tax, cost, model.minor_per_unit * holding.borne)
    return added, _charge(holding.tax, cost, floor, value, value, years, year_end.end - holding.in_service)
