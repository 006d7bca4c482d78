"""What a contractor owes for finishing late."""

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, greater, lesser, positive, ratio
from ledger.core.basis import Basis, extended
from ledger.core.money import money, split
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.model import Model
from ledger.rules.tax import law


@posts("construction.damages", "Damages for delay", "工期延误违约金", [a.CASH], [a.DELAY_DAMAGES])
def receive_damages(model: Model, period: Period) -> None:
    """They make up for revenue that was lost, so they are income and do not lower the assets' cost."""
    terms, unit = model.project.damages, model.minor_per_unit
    if terms is None or period.index != model.timeline.operation.start:
        return
    late = max(0, period.start - model.project.months_until(terms.due))
    owed: Amount = terms.per_month * unit * late
    basis: Basis = ("{:m} × {:n} months late", terms.per_month * unit, late)
    if terms.cap is not None:
        owed, basis = lesser(owed, terms.cap * unit), extended(basis, ", at most {:m}", terms.cap * unit)
    day = model.paid_first(period)
    model.post("construction.damages", a.CASH, a.DELAY_DAMAGES, owed, basis, on=day)


@posts(
    "cover.damages",
    "Tax and shares of profit on damages",
    "违约金负担的所得税及按利润计提的费用",
    [a.CHARGES_ON_DAMAGES],
    [a.COVER_CONTRA],
)
def note_charges_on_damages(model: Model, period: Period) -> None:
    """CFADS leaves out the damages, and so must not bear these. They are spread like the year's tax."""
    timeline = model.timeline
    if model.project.damages is None or period.tax_year != timeline.first_operating_period.tax_year:
        return
    year = timeline.year_to_date(period)
    periods = [timeline.periods[index] for index in year if index in timeline.operation]
    damages, months = m.credited(a.DELAY_DAMAGES).read(model.book, year), [each.months for each in periods]
    shared = _shares_on(model, year, damages)
    taxed = _tax_on(model, period, damages - shared)
    for each, part in zip(periods, split(shared + taxed, months), strict=True):
        basis = ("(tax {:m} + shares of profit {:m}) × {:n} ÷ {:n}", taxed, shared, each.months, sum(months))
        model.open(each)
        model.post("cover.damages", a.CHARGES_ON_DAMAGES, a.COVER_CONTRA, part, basis)
    model.open(period)


def _shares_on(model: Model, year: range, income: Amount) -> Amount:
    costs = model.project.costs.items()
    accounts = [a.child(a.COST_KINDS[cost.kind], name) for name, cost in costs if cost.share_of_profit]
    if not accounts:
        return 0
    shares = m.debited(*accounts).read(model.book, year)
    profit = positive(m.PROFIT_BEFORE_TAX.read(model.book, year) + shares)
    return money(shares * ratio(lesser(income, profit), profit, otherwise=0.0))


def _tax_on(model: Model, period: Period, income: Amount) -> Amount:
    """The first year's tax, less what it would be without this income. No credit is yet brought forward."""
    if model.project.tax is None:
        return 0
    year, now = model.timeline.year_to_date(period), law(model.project.tax, period, model.terms.holiday_start)
    taxable, profit = (x.read(model.book, year) for x in (m.debited(a.TAXABLE_PROFIT), m.PROFIT_BEFORE_TAX))
    without = now.taxes(positive(taxable - income), profit - income)
    return greater(*now.taxes(taxable, profit)) - greater(*without)
