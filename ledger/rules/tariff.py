"""The cost-plus tariff of AHEC section 7, in the tariff layer."""

from dataclasses import dataclass
from fractions import Fraction

from ledger.assumptions.appraisal import Tariff
from ledger.assumptions.finance import Loan
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, is_nil, lesser, named, positive, ratio, total, where
from ledger.core.basis import Basis, extended
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.construction import estimate
from ledger.rules.model import Model
from ledger.rules.schedule import Schedule, averaging, exchange_index, schedule_for, schedules, served
from ledger.rules.working_capital import requirement

_UPKEEP = (a.RUNNING_COSTS, a.INSURANCE)
_CARBON_INCOME = m.credited(a.CARBON_INCOME)
_WORKING_CAPITAL_INTEREST = m.debited(a.WORKING_CAPITAL_INTEREST)


@dataclass(frozen=True)
class Norms:
    """What the regulator counts, where it is not what the books hold."""

    counted: Amount  # the share of project cost, and so of its funds, that the buyer pays for
    equity: Amount
    upkeep: m.Measure
    booked_interest: m.Measure
    loans: dict[str, Schedule]  # those whose interest is worked out anew
    all_debt: Amount


def _norms(model: Model) -> Norms:
    project, terms, tariff = model.project, model.terms, model.project.tariff
    assert tariff is not None
    counted = 1 - ratio(model.derived(_refunded_vat), terms.project_cost)
    named(counted, "Share of cost in the tariff", "计入电价的投资比例", unit="%")
    equity = lesser(terms.equity, money(terms.project_cost * tariff.equity_cap))
    in_moratorium = {name: each for name, each in model.derived(schedules).items() if each.grace}
    booked = [a.child(a.LOAN_INTEREST, name) for name in project.loans if name not in in_moratorium]
    outside = [
        a.child(a.COST_KINDS[cost.kind], name)
        for name, cost in project.costs.items()
        if a.COST_KINDS[cost.kind] in _UPKEEP and (cost.passed_through or cost.share_of_profit is not None)
    ]
    excess = terms.equity - equity
    loans = {f"loan {name}": schedule for name, schedule in in_moratorium.items()}
    if not is_nil(excess) and (normative := _normative_loan(model, tariff, excess)):
        loans["equity above the cap"] = normative
    upkeep = m.debited(*_UPKEEP) - m.debited(*outside)
    all_debt = total(terms.debts.values()) + excess
    equity = named(equity * counted, "Equity that earns a return", "计取回报的资本金")
    return Norms(counted, equity, upkeep, m.debited(*booked), loans, all_debt)


def _refunded_vat(model: Model) -> Amount:
    """The state pays it back out of the VAT on sales, so the buyer must not pay for it again."""
    if model.project.vat is None:
        return 0
    is_charged = total(rate for _, rate in model.project.vat.rate.steps) > 0
    return where(is_charged, model.derived(estimate).vat, 0)


def _normative_loan(model: Model, tariff: Tariff, amount: Amount) -> Schedule | None:
    """On the first loan's terms, in the project's currency (4.4 i)."""
    for name in model.project.loans:
        at_home = served(model.project, name).model_copy(update={"currency": None})
        return schedule_for(at_home, model.timeline, amount, {}, model.terms.sculpted_shares.get(name))
    if tariff.loan_rate is None or tariff.loan_years is None:
        return None
    loan = Loan.model_construct(
        rate=tariff.loan_rate, years=Fraction(tariff.loan_years), interest_on="average"
    )
    return schedule_for(loan, model.timeline, amount, {})


def _depreciated(model: Model, tariff: Tariff, month: int) -> Amount:
    """Tariff depreciation from the start of operation until a month begins (7.4.4)."""
    life, years = model.timeline.operating_months / 12, (month - model.timeline.construction_months) / 12
    base = model.terms.project_cost - model.terms.land - model.derived(_refunded_vat)
    most = 1 - tariff.salvage
    if tariff.depreciation_rate is None or tariff.depreciation_years is None:
        return money(base * (most * years / life))
    early = lesser(tariff.depreciation_rate * min(years, tariff.depreciation_years), most)
    later = max(0.0, years - tariff.depreciation_years) / max(1, life - tariff.depreciation_years)
    return money(base * (early + (most - early) * later))


@posts(
    "tariff.operating_cost",
    "O&M in the tariff",
    "计入电价的运行维护费",
    [a.TARIFF_OPERATING_COST],
    [a.TARIFF_REQUIREMENT],
    "AHEC 7.4.5",
)
@posts(
    "tariff.depreciation",
    "Depreciation in the tariff",
    "计入电价的折旧",
    [a.TARIFF_DEPRECIATION],
    [a.TARIFF_REQUIREMENT],
    "AHEC 7.4.4",
)
@posts(
    "tariff.loan_interest",
    "Loan interest in the tariff",
    "计入电价的借款利息",
    [a.TARIFF_LOAN_INTEREST],
    [a.TARIFF_REQUIREMENT],
    "AHEC 7.4.2",
)
@posts(
    "tariff.return_on_equity",
    "Return on equity in the tariff",
    "计入电价的资本金回报",
    [a.TARIFF_RETURN_ON_EQUITY],
    [a.TARIFF_REQUIREMENT],
    "AHEC 7.4.1",
)
@posts(
    "tariff.carbon_share",
    "Buyer's share of carbon income",
    "冲减电价的碳收益",
    [a.TARIFF_REQUIREMENT],
    [a.TARIFF_CARBON_SHARE],
    "AHEC 7.4.6",
)
def post_tariff(model: Model, period: Period) -> None:
    tariff, book = model.project.tariff, model.book
    if tariff is None:
        return
    norms, now = model.derived(_norms), range(period.index, period.index + 1)
    upkeep, interest = norms.upkeep.read(book, now), norms.booked_interest.read(book, now)
    _allow(model, "tariff.operating_cost", a.TARIFF_OPERATING_COST, upkeep, ("O&M as booked, {:m}", upkeep))
    before, after = (_depreciated(model, tariff, month) for month in (period.start, period.end))
    base = "project cost less land" + " and refunded VAT" * bool(model.project.vat)
    basis = ("{:m} to date − {:m} before, on " + base, after, before)
    _allow(model, "tariff.depreciation", a.TARIFF_DEPRECIATION, after - before, basis)
    booked: Basis = ("interest as booked, {:m}", interest)
    if model.project.vat:
        booked = extended(booked, " × {:%} of cost that is not refunded VAT", norms.counted)
    _allow(model, "tariff.loan_interest", a.TARIFF_LOAN_INTEREST, interest * norms.counted, booked)
    for name, schedule in norms.loans.items():
        _allow_normative_interest(model, period, tariff, name, schedule)
    _allow_working_capital_interest(model, period, tariff)
    rate, tax = tariff.return_on_equity.at(period), tariff.gross_up.at(period) if tariff.gross_up else 0.0
    _allow(
        model,
        "tariff.return_on_equity",
        a.TARIFF_RETURN_ON_EQUITY,
        norms.equity * (rate / (1 - tax) * period.months / 12),
        ("equity {:m} × {:%} ÷ (1 − {:%}) × {:n} ÷ 12", norms.equity, rate, tax, period.months),
    )
    carbon, share = _CARBON_INCOME.read(book, now), tariff.carbon_share.at(period)
    _allow(
        model,
        "tariff.carbon_share",
        a.TARIFF_CARBON_SHARE,
        -carbon * share,
        ("carbon income {:m} × {:%}", carbon, share),
    )


def _allow(model: Model, rule: str, account: str, amount: Amount, basis: Basis) -> None:
    model.post(rule, account, a.TARIFF_REQUIREMENT, amount, basis)


@posts(
    "tariff.normative_interest",
    "Normative interest in the tariff",
    "计入电价的核定利息",
    [a.TARIFF_LOAN_INTEREST],
    [a.TARIFF_REQUIREMENT],
    "AHEC 4.4 (i), 7.4.2.1",
)
def _allow_normative_interest(
    model: Model, period: Period, tariff: Tariff, name: str, schedule: Schedule
) -> None:
    """Depreciation allowed during a moratorium counts as repayment (7.4.2.1 ii)."""
    loan, norms = schedule.loan, model.derived(_norms)
    part = ratio(schedule.balances[0], norms.all_debt)

    def outstanding(number: int) -> Amount:
        deemed = _depreciated(model, tariff, schedule.start(min(number, schedule.grace)))
        return positive(schedule.balances[number] * norms.counted - deemed * part)

    for number, start, end in schedule.touching(period.start, period.end):
        if number < schedule.payments:
            opening, rate = outstanding(number), schedule.rates[number]
            base = (opening - averaging(loan) * (opening - outstanding(number + 1))) * exchange_index(
                model, loan, period
            )
            basis = (
                "{}: normative {} balance {:m} × {:%} × {:n} ÷ 12",
                name,
                loan.interest_on,
                base,
                rate,
                end - start,
            )
            _allow(
                model,
                "tariff.normative_interest",
                a.TARIFF_LOAN_INTEREST,
                base * rate * ((end - start) / 12),
                basis,
            )


@posts(
    "tariff.working_capital_interest",
    "Working capital interest in the tariff",
    "计入电价的流动资金利息",
    [a.TARIFF_WORKING_CAPITAL_INTEREST],
    [a.TARIFF_REQUIREMENT],
    "AHEC 7.4.3",
)
def _allow_working_capital_interest(model: Model, period: Period, tariff: Tariff) -> None:
    """Whether or not a bank lends, all but the equity cap's share counts as a loan (4.4 i, 7.4.3)."""
    terms, rates = model.project.working_capital, model.project.working_capital_rate
    if terms is None or rates is None:
        return
    booked = _WORKING_CAPITAL_INTEREST.read(model.book, range(period.index, period.index + 1))
    rule, account = "tariff.working_capital_interest", a.TARIFF_WORKING_CAPITAL_INTEREST
    _allow(model, rule, account, booked, ("interest as booked, {:m}", booked))
    lent, need = model.book.owed(a.WORKING_CAPITAL_LOAN), requirement(model, period)
    if terms.funding == "first-year":  # growth is then met from cash, and the loan stays as it was
        need = lent + model.book.owed(a.WORKING_CAPITAL_EQUITY)
    rate, share = rates.at(period), 1 - tariff.equity_cap
    basis = (
        "(requirement {:m} × {:%} − {:m} lent) × {:%} × {:n} ÷ 12",
        need,
        share,
        lent,
        rate,
        period.months,
    )
    _allow(model, rule, account, positive(money(need * share) - lent) * (rate * period.months / 12), basis)
