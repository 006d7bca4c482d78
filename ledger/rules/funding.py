"""Loans, grants and equity during construction, and the interest that arises (AHEC 4.2 and 4.4)."""

from ledger.assumptions.finance import Loan
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, by_period, greater, lesser, named, positive, total
from ledger.core.entries import Flow
from ledger.core.money import money
from ledger.core.timeline import Period, Timeline
from ledger.rules.catalogue import posts
from ledger.rules.construction import budget, phasing
from ledger.rules.exchange import exchange_rate
from ledger.rules.model import Model
from ledger.rules.phasing import next_part, spread


def _at_exchange_rates(model: Model, amounts: list[Amount], currency: str | None) -> list[Amount]:
    timeline = model.timeline
    rates = [
        exchange_rate(model.project, timeline, currency, timeline.periods[at]) for at in timeline.construction
    ]
    draws = [amount * rate for amount, rate in zip(amounts, rates, strict=True)]
    return by_period(draws, "Planned draw", "计划提款")


def _phased(model: Model, amount: Amount) -> list[Amount]:
    weights = model.derived(phasing)
    return [amount * (weight / total(weights)) for weight in weights]


def draw_weights(model: Model, loan: Loan) -> list[Amount]:
    """Planned draws by period: in the project's unit for a stated sum, else only their proportions."""
    if loan.draws is not None:
        return _at_exchange_rates(model, spread(loan.draws, model.timeline), loan.currency)
    if loan.amount is not None:
        return _at_exchange_rates(model, _phased(model, loan.amount), loan.currency)
    return model.derived(phasing)


def loan_cap(model: Model, loan: Loan) -> Amount:
    """The most that the loan's share, amount or draws allow."""
    if loan.share is None:
        agreed = total(draw_weights(model, loan)) * model.minor_per_unit
        if loan.agreed_budget is None:
            return money(agreed)
        works = total(line.amount for line in model.derived(budget))
        return money(agreed * lesser(works / (loan.agreed_budget * model.minor_per_unit), 1.0))
    if model.project.construction.interest in ("funded", "none"):
        return money(loan.share * model.terms.funded_cost)
    return money(loan.share * total(line.amount for line in model.derived(budget)))


def commitments(model: Model) -> dict[str, Amount]:
    caps = {name: loan_cap(model, loan) for name, loan in model.project.loans.items()}
    return caps | {name: lesser(caps[name], most) for name, most in model.terms.debt_capacity.items()}


@posts("debt.draw", "Loan drawn", "提取长期借款", [a.CONSTRUCTION_FUNDS], [a.TERM_LOANS], "AHEC 4.2, 4.4")
def draw_loans(model: Model, period: Period) -> None:
    for name, loan in model.project.loans.items():
        account = a.child(a.TERM_LOANS, name)
        opening = model.book.owed(account)
        drawn = m.credited(account, flows=(Flow.DRAWN, Flow.OPENING)).read(
            model.book, range(period.index + 1)
        )
        left, share = next_part(model.terms.commitments[name], drawn, draw_weights(model, loan), period.index)
        draw = money(named(left, "Not yet drawn", "尚未提取的借款", name) * share)
        basis = ("{:m} not yet drawn × this period's share {:%}", left, share)
        model.post("debt.draw", a.CONSTRUCTION_FUNDS, account, draw, basis, Flow.DRAWN)
        _charge_fees(model, period, name, undrawn=left - draw / 2)
        _charge_interest(model, period, name, balance=opening + draw / 2)


@posts(
    "debt.arrangement_fee", "Arrangement fee", "借款手续费", [a.LOAN_FEES], [a.CONSTRUCTION_FUNDS], "AHEC 4.1"
)
@posts(
    "debt.commitment_fee", "Commitment fee", "借款承诺费", [a.LOAN_FEES], [a.CONSTRUCTION_FUNDS], "AHEC 4.1"
)
def _charge_fees(model: Model, period: Period, name: str, undrawn: Amount) -> None:
    loan, fees = model.project.loans[name], a.child(a.LOAN_FEES, name)
    if period.index == 0 and loan.arrangement_fee is not None:
        commitment = model.terms.commitments[name]
        basis = ("loan {:m} × {:%}", commitment, loan.arrangement_fee)
        amount = commitment * loan.arrangement_fee
        day = model.timeline.first_day(0) if period.months else None
        model.post("debt.arrangement_fee", fees, a.CONSTRUCTION_FUNDS, amount, basis, Flow.INVESTED, day)
    model.post(
        "debt.commitment_fee",
        fees,
        a.CONSTRUCTION_FUNDS,
        undrawn * loan.commitment_fee * (period.months / 12),
        ("average undrawn {:m} × {:%} × {:n} ÷ 12", undrawn, loan.commitment_fee, period.months),
        Flow.INVESTED,
    )


def construction_rate(timeline: Timeline, period: Period, loan: Loan) -> Amount:
    if loan.construction_rate is not None:
        return loan.construction_rate
    # Dated steps need only cover operation, and the years before them are not free of interest.
    is_covered = loan.rate.covers_year_one(period.fiscal_year)
    return loan.rate.at(period if is_covered else timeline.first_operating_period)


@posts(
    "debt.idc",
    "Interest during construction",
    "建设期利息",
    [a.IDC],
    [a.CONSTRUCTION_FUNDS, a.INTEREST_PAYABLE],
    "AHEC 4.2.2",
)
def _charge_interest(model: Model, period: Period, name: str, balance: Amount) -> None:
    loan, payer = model.project.loans[name], model.project.construction.interest
    if payer == "none":
        return
    rate = construction_rate(model.timeline, period, loan)
    interest = balance * rate * (period.months / 12)
    basis = ("average balance {:m} × {:%} × {:n} ÷ 12", balance, rate, period.months)
    if payer != "rolled-up":
        model.post("debt.idc", a.child(a.IDC, name), a.CONSTRUCTION_FUNDS, interest, basis, Flow.INVESTED)
        return
    payable = a.child(a.INTEREST_PAYABLE, name)
    model.post("debt.idc", a.child(a.IDC, name), payable, interest, basis, Flow.INVESTED)
    if period.ends_fiscal_year or period.end == model.timeline.construction_months:
        roll_up(model, name, Flow.ROLLED_UP)


@posts(
    "debt.roll_up",
    "Unpaid interest added to the loan",
    "未付利息转入本金",
    [a.INTEREST_PAYABLE],
    [a.TERM_LOANS],
)
def roll_up(model: Model, name: str, flow: Flow) -> None:
    payable = a.child(a.INTEREST_PAYABLE, name)
    unpaid = model.book.owed(payable)
    basis = ("unpaid interest {:m} is added to the loan", unpaid)
    model.post("debt.roll_up", payable, a.child(a.TERM_LOANS, name), unpaid, basis, flow)


@posts(
    "grant.construction",
    "Grant during construction",
    "建设期投资补助",
    [a.CONSTRUCTION_FUNDS],
    [a.CONSTRUCTION_GRANTS],
    "AHEC 4.2 (iv), 4.3 (v)",
)
def receive_construction_grants(model: Model, period: Period) -> None:
    for name, grant in model.project.grants.items():
        if grant.year:
            continue
        account = a.child(a.CONSTRUCTION_GRANTS, name)
        amount = money(grant.sum_of(model.terms.funded_cost, model.minor_per_unit))
        left, share = next_part(amount, model.book.owed(account), model.derived(phasing), period.index)
        basis = ("{:m} not yet received × this period's share {:%}", left, share)
        model.post("grant.construction", a.CONSTRUCTION_FUNDS, account, left * share, basis)


@posts(
    "equity.foreign",
    "Equity in a foreign currency",
    "外币资本金",
    [a.CONSTRUCTION_FUNDS],
    [a.FOREIGN_CAPITAL],
    "AHEC 4.4 (iii)",
)
def pay_in_foreign_equity(model: Model, period: Period) -> None:
    """It is stated in the project's currency on the day it is paid, and never revalued (AHEC 4.4 iii)."""
    for name, owner in model.project.equity.items():
        amount = _phased(model, owner.amount * model.minor_per_unit)[period.index]
        rate = exchange_rate(model.project, model.timeline, owner.currency, period)
        basis = ("{} {:m} × rate {:n}", owner.currency, amount, rate)
        model.post(
            "equity.foreign", a.CONSTRUCTION_FUNDS, a.child(a.FOREIGN_CAPITAL, name), amount * rate, basis
        )


@posts("construction.unspent", "Unspent construction funds", "建设资金结余", [a.CASH], [a.CONSTRUCTION_FUNDS])
@posts(
    "equity.construction",
    "Equity for construction",
    "建设期资本金",
    [a.CONSTRUCTION_FUNDS],
    [a.SHARE_CAPITAL],
    "AHEC 4.2, 4.4",
)
def pay_in_equity(model: Model, period: Period) -> None:
    """Owners pay what is lacking. When interest is funded they also keep pace with the phasing."""
    book = model.book
    is_last = period.index == model.timeline.construction[-1]
    lacking = positive(-book.balance(a.CONSTRUCTION_FUNDS) - book.balance(a.CASH))
    named(lacking, "Funds lacking", "建设资金缺口")
    if model.project.construction.interest == "funded" and not is_last:
        weights = model.derived(phasing)
        equity, paid = model.terms.home_equity, book.owed(a.SHARE_CAPITAL)
        share = total(weights[: period.index + 1]) / total(weights)
        basis = (
            "equity {:m} × {:%} to date − {:m} paid, and at least the {:m} lacking",
            equity,
            share,
            paid,
            lacking,
        )
        amount = greater(lacking, equity * share - paid)
        model.post("equity.construction", a.CONSTRUCTION_FUNDS, a.SHARE_CAPITAL, amount, basis)
    else:
        unfunded = ("costs that loans and grants do not cover: {:m}", lacking)
        model.post("equity.construction", a.CONSTRUCTION_FUNDS, a.SHARE_CAPITAL, lacking, unfunded)
    if is_last:
        unspent = book.balance(a.CONSTRUCTION_FUNDS)
        model.post(
            "construction.unspent", a.CASH, a.CONSTRUCTION_FUNDS, unspent, ("unspent funds {:m}", unspent)
        )
