"""Working capital and its loan (AHEC 4.5), set on the first day of each operating year."""

from datetime import date

from ledger.assumptions.finance import WorkingCapital
from ledger.core import accounts as a
from ledger.core.amounts import is_nil, positive, total
from ledger.core.basis import Basis, extended
from ledger.core.entries import Flow
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.model import Model
from ledger.rules.trading import Line, trading_year


def _needs(model: Model, period: Period, terms: WorkingCapital) -> dict[str, Line]:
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
    months, days = terms.receivable_months, terms.receivable_days
    credit, in_year = (days, 365) if days is not None else (0.0 if months is None else months, 12)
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
    day = model.timeline.first_day(period.start)
    for account, (need, formula) in _needs(model, period, terms).items():
        held = model.book.balance(account)
        basis = extended(formula, " − {:m} held", held)
        model.post("working_capital.need", account, a.CASH, money(need) - held, basis, on=day)
    if terms.funding == "each-year" or period.year == 1:
        _fund(model, terms, day)


@posts(
    "equity.working_capital",
    "Equity for working capital",
    "自有流动资金",
    [a.CASH],
    [a.WORKING_CAPITAL_EQUITY],
)
@posts("working_capital.loan", "Working capital loan", "流动资金借款", [a.CASH], [a.WORKING_CAPITAL_LOAN])
def _fund(model: Model, terms: WorkingCapital, day: date) -> None:
    book, loan = model.book, a.WORKING_CAPITAL_LOAN
    need, lent, paid_in = (
        book.balance(a.WORKING_CAPITAL),
        book.owed(loan),
        book.owed(a.WORKING_CAPITAL_EQUITY),
    )
    to_lend = money(need * terms.loan_share)
    basis: Basis = ("need {:m} × {:%}, against {:m} lent", need, terms.loan_share, lent)
    model.post("working_capital.loan", a.CASH, loan, positive(to_lend - lent), basis, Flow.DRAWN, day)
    model.post("working_capital.loan", loan, a.CASH, positive(lent - to_lend), basis, Flow.REPAID, day)
    basis = ("need {:m} − loan {:m} − {:m} paid in", need, to_lend, paid_in)
    margin = positive(need - to_lend - paid_in)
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
    """Interest on the working capital loan and on any loan that covered a shortfall."""
    project = model.project
    usual = project.working_capital_rate
    for rule, loan, expense, rates in (
        ("working_capital.interest", a.WORKING_CAPITAL_LOAN, a.WORKING_CAPITAL_INTEREST, usual),
        ("shortfall.interest", a.SHORT_TERM_LOAN, a.SHORT_TERM_INTEREST, project.shortfall.rate or usual),
    ):
        if rates is not None and not is_nil(balance := model.book.owed(loan)):
            rate = rates.at(period)
            basis = ("balance {:m} × {:%} × {:n} ÷ 12", balance, rate, period.months)
            model.post(rule, expense, a.CASH, balance * (rate * period.months / 12), basis)
