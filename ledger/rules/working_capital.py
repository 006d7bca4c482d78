"""Working capital and its loan (AHEC 4.5), set on the first day of each operating year."""

from collections.abc import Iterator
from datetime import date

from ledger.assumptions.finance import WorkingCapital
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, is_nil, positive, total, within
from ledger.core.basis import Basis, extended
from ledger.core.entries import Flow
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.model import Model
from ledger.rules.seasons import in_month, revenue_by_month
from ledger.rules.trading import Line, trading_year

_LONGEST_CREDIT = 24  # months


def needs_in(model: Model, index: int) -> dict[str, Line]:
    terms, period = model.project.working_capital, model.timeline.periods[index]
    assert terms is not None
    if terms.amount is not None:
        amount = terms.amount.at(period) * model.minor_per_unit
        return {a.OTHER_WORKING_CAPITAL: (amount, ("{:m}", amount))}
    if terms.share_of_assets is not None:
        assets, share = model.terms.fixed_assets, terms.share_of_assets
        return {a.OTHER_WORKING_CAPITAL: (assets * share, ("fixed assets {:m} × {:%}", assets, share))}
    year = model.derived(trading_year, period.year).values()
    revenue = total([each.sales.revenue() for each in year])
    upkeep = [name for name, cost in model.project.costs.items() if cost.is_maintenance]
    costs = total([each.costs[name][0] for each in year for name in upkeep])
    credit, in_year = _credit(terms)
    return {
        a.RECEIVABLES: (
            revenue * (credit / in_year),
            ("revenue {:m} × {:n} ÷ {:n}", revenue, credit, in_year),
        ),
        a.SPARES: (costs * terms.spares, ("O&M {:m} × {:%}", costs, terms.spares)),
        a.COST_COVER: (costs * (terms.cost_months / 12), ("O&M {:m} × {:n} ÷ 12", costs, terms.cost_months)),
    }


@posts(
    "working_capital.need", "Working capital held", "流动资金占用", [a.WORKING_CAPITAL], [a.CASH], "AHEC 4.5"
)
def hold_working_capital(model: Model, period: Period) -> None:
    terms = model.project.working_capital
    if terms is None or period.start != model.timeline.year_start(period.year):
        return
    day = model.paid_first(period)
    needs = model.derived(needs_in, period.index)
    for account, (need, formula) in needs.items():
        if account != a.RECEIVABLES or not follows_sales(model):
            held = model.book.balance(account)
            basis = extended(formula, " − {:m} held", held)
            model.post("working_capital.need", account, a.CASH, money(need) - held, basis, on=day)
    if terms.funding == "each-year" or period.year == 1:
        _fund(model, terms, total([money(need) for need, _ in needs.values()]), day)


def _credit(terms: WorkingCapital) -> tuple[Amount, int]:
    """How long buyers take to pay, and how many such days or months a year has."""
    months, days = terms.receivable_months, terms.receivable_days
    return (days, 365) if days is not None else (0.0 if months is None else months, 12)


def follows_sales(model: Model) -> bool:
    terms = model.project.working_capital
    return terms is not None and terms.follows == "sales" and not terms.given("amount", "share_of_assets")


def unpaid_sales(model: Model, month: int, booked: int) -> Amount:
    """Receivables as a month begins. Sales before the month `booked` are read from a monthly book."""
    terms, timeline = model.project.working_capital, model.timeline
    assert terms is not None
    credit, in_year = _credit(terms)
    months, unpaid = credit * (12 / in_year), []
    for age, sold in enumerate(range(month - 1, timeline.construction_months - 1, -1)):
        if age == _LONGEST_CREDIT or is_nil(share := within(months - age, 1.0)):
            break
        period = timeline.period_of(sold)
        if sold < booked and period.months == 1:
            unpaid.append(share * m.ENERGY_REVENUE.read(model.book, range(period.index, period.index + 1)))
        else:
            unpaid.append(share * in_month(model, revenue_by_month, sold))
    return total(unpaid)


def collect_sales(model: Model, period: Period) -> None:
    if follows_sales(model):
        unpaid, held = money(unpaid_sales(model, period.end, period.end)), model.book.balance(a.RECEIVABLES)
        basis = ("the latest sales, not yet paid, {:m} − {:m} held", unpaid, held)
        model.post("working_capital.need", a.RECEIVABLES, a.CASH, unpaid - held, basis)


@posts(
    "cover.receivables",
    "Receivables levelled to their yearly mean",
    "应收账款按年均值调整",
    [a.SPREAD_RECEIVABLES],
    [a.COVER_CONTRA],
)
def level_receivables(model: Model, period: Period) -> None:
    """A yearly return must not depend on the season in which a project year happens to end."""
    terms = model.project.working_capital
    if terms is None or not follows_sales(model):
        return
    unpaid, levelled = (
        money(unpaid_sales(model, period.end, period.end)),
        model.book.balance(a.SPREAD_RECEIVABLES),
    )
    is_last = period.end == model.timeline.months  # the wind-up recovers what is truly held
    mean = unpaid if is_last else money(model.derived(needs_in, period.index)[a.RECEIVABLES][0])
    basis = ("the yearly mean {:m} − {:m} of the latest sales − {:m} levelled", mean, unpaid, levelled)
    model.post("cover.receivables", a.SPREAD_RECEIVABLES, a.COVER_CONTRA, mean - unpaid - levelled, basis)


def requirement(model: Model, period: Period) -> Amount:
    """The year's need. Receivables that follow sales count at their yearly mean."""
    terms = model.project.working_capital
    if terms is None or not follows_sales(model):
        return model.book.balance(a.WORKING_CAPITAL)
    return total([money(need) for need, _ in model.derived(needs_in, period.index).values()])


def coming_need(model: Model, period: Period) -> Amount:
    """The cash that the first day of an operating year will take, after any new loan and equity."""
    terms, book = model.project.working_capital, model.book
    if terms is None:
        return 0
    needs = {account: need for account, (need, _) in model.derived(needs_in, period.index).items()}
    held = [account for account in needs if account != a.RECEIVABLES or not follows_sales(model)]
    growth = total([needs[account] - book.balance(account) for account in held])
    if terms.funding != "each-year":
        return growth
    to_lend, margin = _funding(model, terms, total(needs.values()))
    return growth - margin - (to_lend - book.owed(a.WORKING_CAPITAL_LOAN))


def _funding(model: Model, terms: WorkingCapital, need: Amount) -> tuple[Amount, Amount]:
    """The loan that a need calls for, and what the owners must add."""
    to_lend = money(need * terms.loan_share)
    return to_lend, positive(need - to_lend - model.book.owed(a.WORKING_CAPITAL_EQUITY))


@posts(
    "equity.working_capital",
    "Equity for working capital",
    "自有流动资金",
    [a.CASH],
    [a.WORKING_CAPITAL_EQUITY],
)
@posts("working_capital.loan", "Working capital loan", "流动资金借款", [a.CASH], [a.WORKING_CAPITAL_LOAN])
def _fund(model: Model, terms: WorkingCapital, need: Amount, day: date | None) -> None:
    loan = a.WORKING_CAPITAL_LOAN
    lent, paid_in = model.book.owed(loan), model.book.owed(a.WORKING_CAPITAL_EQUITY)
    to_lend, margin = _funding(model, terms, need)
    basis: Basis = ("need {:m} × {:%}, against {:m} lent", need, terms.loan_share, lent)
    model.post("working_capital.loan", a.CASH, loan, positive(to_lend - lent), basis, Flow.DRAWN, day)
    model.post("working_capital.loan", loan, a.CASH, positive(lent - to_lend), basis, Flow.REPAID, day)
    basis = ("need {:m} − loan {:m} − {:m} paid in", need, to_lend, paid_in)
    model.post("equity.working_capital", a.CASH, a.WORKING_CAPITAL_EQUITY, margin, basis, on=day)


@posts(
    "working_capital.interest",
    "Interest on working capital",
    "流动资金借款利息",
    [a.WORKING_CAPITAL_INTEREST],
    [a.CASH],
    "AHEC 7.4.3, UNIDO 5.3d",
)
@posts(
    "shortfall.interest", "Interest on the shortfall loan", "短期借款利息", [a.SHORT_TERM_INTEREST], [a.CASH]
)
def pay_short_interest(model: Model, period: Period) -> None:
    for rule, expense, balance, rate in short_loans(model, period):
        basis = ("balance {:m} × {:%} × {:n} ÷ 12", balance, rate, period.months)
        model.post(rule, expense, a.CASH, balance * (rate * period.months / 12), basis)


def short_loans(model: Model, period: Period) -> Iterator[tuple[str, str, Amount, Amount]]:
    """The working capital loan and any loan that covered a shortfall: its rule, expense, balance and rate."""
    project = model.project
    usual = project.working_capital_rate
    for rule, loan, expense, rates in (
        ("working_capital.interest", a.WORKING_CAPITAL_LOAN, a.WORKING_CAPITAL_INTEREST, usual),
        ("shortfall.interest", a.SHORT_TERM_LOAN, a.SHORT_TERM_INTEREST, project.shortfall.rate or usual),
    ):
        if rates is not None and not is_nil(balance := model.book.owed(loan)):
            yield rule, expense, balance, rates.at(period)
