"""Income tax for a fiscal year: losses, the holiday, minimum tax and its credit (AHEC 7.4.7, Table 11).

The return is worked in the tax layer, where losses and credit are accounts by year of origin.
"""

from collections.abc import Callable
from typing import NamedTuple

from ledger.assumptions.tax import Tax
from ledger.assumptions.yearly import FIRST_DATED_STEP
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, greater, is_nil, lesser, positive, size, total, where, within
from ledger.core.basis import Basis, extended
from ledger.core.entries import Flow
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.depreciation import holdings, tax_charge
from ledger.rules.model import Model
from ledger.rules.trading import Line

_TAX_DEPRECIATION = m.debited(a.TAX_DEPRECIATION)
_BOOK_DEPRECIATION = m.DEPRECIATION + m.AMORTISATION
_BEFORE_FINANCING = m.EBIT - m.INTEREST_INCOME
_DUE = m.debited(a.TAX_DUE)


class Law(NamedTuple):
    """What applies in one fiscal year."""

    rate: Amount
    waived: Amount
    minimum_rate: Amount
    credit_limit: Amount

    def taxes(self, taxable: Amount, profit: Amount) -> tuple[Amount, Amount]:
        """Normal tax on taxable profit, and minimum tax on book profit."""
        minimum = 0 if is_nil(self.minimum_rate) else money(positive(profit) * self.minimum_rate)
        return money(taxable * (self.rate * (1 - self.waived))), minimum

    def room_for_credit(self, normal: Amount, minimum: Amount) -> Amount:
        return within(normal - minimum, money(normal * self.credit_limit))


class _Carried(NamedTuple):
    """Where one tax return carries losses and credit forward, and by which rules."""

    losses: str
    unabsorbed: str
    credit: str
    loss_rule: str
    credit_rule: str


_FILED = _Carried(a.TAX_LOSSES, a.UNABSORBED_DEPRECIATION, a.TAX_CREDIT, "tax.loss", "tax.credit")
_DEBT_FREE = _Carried(
    a.DEBT_FREE_LOSSES, a.DEBT_FREE_UNABSORBED, a.DEBT_FREE_CREDIT, "tax.without_debt", "tax.without_debt"
)


def law(tax: Tax, period: Period, holiday_start: Amount) -> Law:
    if elected := tax.concessional:
        year = period.fiscal_year if elected.from_year >= FIRST_DATED_STEP else period.tax_year
        if year >= elected.from_year:
            return Law(elected.rate, 0.0, 0.0, elected.credit_limit)
    waived = tax.holiday.for_tax(period) if tax.holiday else 0.0
    if tax.best_holiday:
        age = period.tax_year - holiday_start
        waived = where(age >= 0, where(age < tax.best_holiday.years, 1.0, 0.0), 0.0)
    minimum_rate = tax.minimum_rate.for_tax(period) if tax.minimum_rate else 0.0
    return Law(tax.rate.for_tax(period), waived, minimum_rate, tax.credit_limit.for_tax(period))


@posts(
    "tax.normal", "Normal income tax", "按一般税率计算的所得税", [a.NORMAL_TAX], [a.TAX_CONTRA], "AHEC 7.4.7"
)
@posts("tax.minimum", "Minimum tax", "最低替代税", [a.MINIMUM_TAX], [a.TAX_CONTRA], "AHEC 7.4.7")
@posts(
    "tax.credit",
    "Tax credit earned, used or lapsed",
    "税收抵免的形成、使用与失效",
    [a.TAX_CREDIT],
    [a.TAX_CONTRA],
)
@posts("tax.payable", "Income tax payable", "应纳所得税", [a.TAX_DUE], [a.TAX_CONTRA], "AHEC 7.4.7")
@posts(
    "tax.adjusted",
    "Income tax as if there were no debt",
    "调整所得税",
    [a.ADJUSTED_TAX],
    [a.TAX_CONTRA],
    "UNIDO Table B.1",
)
@posts(
    "tax.without_debt",
    "Losses and credit as if there were no debt",
    "融资前的亏损与税收抵免",
    [a.DEBT_FREE_LOSSES, a.DEBT_FREE_UNABSORBED, a.DEBT_FREE_CREDIT],
    [a.TAX_CONTRA],
)
def assess_tax(model: Model, period: Period) -> None:
    tax, book = model.project.tax, model.book
    if tax is None:
        return
    year, now = model.timeline.year_to_date(period), law(tax, period, model.terms.holiday_start)
    profit, ebit = m.PROFIT_BEFORE_TAX.read(book, year), _BEFORE_FINANCING.read(book, year)
    charged, allowed = _BOOK_DEPRECIATION.read(book, year), _TAX_DEPRECIATION.read(book, year)
    before = profit + charged - allowed
    basis: Basis = (
        "book profit {:m} + book depreciation {:m} − tax depreciation {:m}",
        profit,
        charged,
        allowed,
    )
    model.post("tax.return", a.TAXABLE_BEFORE_LOSSES, a.TAX_CONTRA, before, basis)
    taxable = _after_losses(model, period, tax, _FILED, before, allowed)
    basis = ("{:m} − losses used {:m}", before, positive(before) - taxable)
    model.post("tax.return", a.TAXABLE_PROFIT, a.TAX_CONTRA, taxable, basis)
    normal, minimum = now.taxes(taxable, profit)
    basis = ("taxable profit {:m} × {:%} × (1 − {:%} waived)", taxable, now.rate, now.waived)
    model.post("tax.normal", a.NORMAL_TAX, a.TAX_CONTRA, normal, basis)
    basis = ("book profit {:m} × {:%}", profit, now.minimum_rate)
    model.post("tax.minimum", a.MINIMUM_TAX, a.TAX_CONTRA, minimum, basis)
    model.post(
        "tax.payable", a.TAX_DUE, a.TAX_CONTRA, *_after_credit(model, period, tax, _FILED, normal, minimum)
    )
    if model.project.appraisal.adjusted_tax == "ebit":
        adjusted = now.taxes(positive(ebit), 0)[0]
        basis = ("EBIT {:m} × {:%} × (1 − {:%} waived)", ebit, now.rate, now.waived)
    else:
        taxable = _after_losses(model, period, tax, _DEBT_FREE, ebit + charged - allowed, allowed)
        adjusted, basis = _after_credit(model, period, tax, _DEBT_FREE, *now.taxes(taxable, ebit))
        basis = extended(basis, ", on EBIT of {:m}, of which {:m} is taxable", ebit, taxable)
    model.post("tax.adjusted", a.ADJUSTED_TAX, a.TAX_CONTRA, adjusted, basis)


@posts(
    "tax.return",
    "Taxable profit",
    "应纳税所得额",
    [a.TAXABLE_BEFORE_LOSSES, a.TAXABLE_PROFIT],
    [a.TAX_CONTRA],
    "AHEC Table 11",
)
@posts(
    "tax.loss",
    "Tax losses made, used or lapsed",
    "亏损的形成、弥补与失效",
    [a.TAX_LOSSES, a.UNABSORBED_DEPRECIATION],
    [a.TAX_CONTRA],
)
def _after_losses(
    model: Model, period: Period, tax: Tax, carried: _Carried, before: Amount, allowed: Amount
) -> Amount:
    """The taxable profit. `allowed` is the year's depreciation for tax."""
    rule = carried.loss_rule
    if tax.loss_years is not None:
        kept = tax.loss_years
        _lapse(model, period, rule, carried.losses, lambda origin: kept)
    income = positive(before)
    used = _use(model, rule, carried.losses, income)
    used = used + _use(model, rule, carried.unabsorbed, income - used)
    loss = income - before
    unabsorbed = lesser(loss, allowed) if tax.unabsorbed_depreciation else 0
    for account, amount, what in (
        (a.child(carried.losses, period.fiscal_year), loss - unabsorbed, "business loss"),
        (carried.unabsorbed, unabsorbed, "depreciation"),
    ):
        model.post(rule, account, a.TAX_CONTRA, amount, ("{} in a tax loss of {:m}", what, loss), Flow.EARNED)
    return income - used


def _after_credit(
    model: Model, period: Period, tax: Tax, carried: _Carried, normal: Amount, minimum: Amount
) -> Line:
    """The tax payable."""

    def kept(origin: int) -> Amount:
        return tax.credit_years.in_year(max(1, period.tax_year - (period.fiscal_year - origin)), origin)

    rule, used = carried.credit_rule, total([])
    if model.book.accounts(carried.credit):
        _lapse(model, period, rule, carried.credit, kept)
        room = law(tax, period, model.terms.holiday_start).room_for_credit(normal, minimum)
        used = _use(model, rule, carried.credit, room)
    excess = positive(minimum - normal) if tax.minimum_rate else 0
    earned, account = (
        excess * (tax.credit_years.for_tax(period) > 0),
        a.child(carried.credit, period.fiscal_year),
    )
    model.post(
        rule, account, a.TAX_CONTRA, earned, ("minimum {:m} − normal {:m}", minimum, normal), Flow.EARNED
    )
    basis = ("the greater of normal {:m} and minimum {:m}, less credit {:m}", normal, minimum, used)
    return normal + excess - used, basis


def expected_tax(model: Model, year_end: Period, profit: Amount, depreciation: Amount) -> Amount:
    """The tax that an unfinished fiscal year will pay on a profit that is after some book depreciation."""
    tax, book = model.project.tax, model.book
    if tax is None:
        return 0
    allowed = total([tax_charge(model, year_end, holding)[1][0] for holding in model.derived(holdings)])
    oldest = 0 if tax.loss_years is None else year_end.fiscal_year - tax.loss_years
    losses = [left for account, left in book.vintages(a.TAX_LOSSES) if _origin(account, oldest) >= oldest]
    taxable = positive(
        profit + depreciation - total([allowed, book.balance(a.UNABSORBED_DEPRECIATION), *losses])
    )
    now = law(tax, year_end, model.terms.holiday_start)
    normal, minimum = now.taxes(taxable, profit)
    return greater(normal, minimum) - lesser(book.balance(a.TAX_CREDIT), now.room_for_credit(normal, minimum))


def _origin(account: str, otherwise: int) -> int:
    year = account.rpartition(":")[2]
    return int(year) if year.isdecimal() else otherwise


def _lapse(model: Model, period: Period, rule: str, parent: str, kept: Callable[[int], Amount]) -> None:
    """What arose in year y can be used through year y + N, and lapses in the next."""
    for account, balance in model.book.vintages(parent):
        origin = _origin(account, period.fiscal_year)
        if period.fiscal_year - origin > (years := kept(origin)):
            basis = ("{:m} from {} is unused after {:n} years", balance, origin, years)
            model.post(rule, a.TAX_CONTRA, account, balance, basis, Flow.LAPSED)


def _use(model: Model, rule: str, parent: str, room: Amount) -> Amount:
    """Set balances against `room`, oldest first, and return how much was used."""
    parts = []
    for account, balance in () if is_nil(room) else model.book.open_balances(parent):
        parts.append(lesser(balance, room))
        basis = ("the lesser of {:m} brought forward and {:m} that it can be set against", balance, room)
        model.post(rule, a.TAX_CONTRA, account, parts[-1], basis, Flow.USED)
        room = room - parts[-1]
    return total(parts)


@posts(
    "tax.payment",
    "Income tax paid",
    "缴纳所得税",
    [a.CURRENT_TAX, a.TAX_PAYABLE],
    [a.CASH],
    "AHEC 7.4.7, UNIDO 5.5",
)
@posts(
    "tax.credit_asset",
    "Tax credit carried as an asset",
    "税收抵免确认为资产",
    [a.MAT_CREDIT],
    [a.DEFERRED_TAX],
)
def pay_tax(model: Model, period: Period) -> None:
    """The year's tax, less whatever the actual books have already charged, and anything they still owe."""
    tax, book = model.project.tax, model.book
    if tax is None:
        return
    year = model.timeline.year_to_date(period)
    due, charged, owed = _DUE.read(book, year), m.CURRENT_TAX.read(book, year), book.owed(a.TAX_PAYABLE)
    model.post(
        "tax.payment", a.CURRENT_TAX, a.CASH, due - charged, ("tax payable {:m} − {:m} charged", due, charged)
    )
    model.post("tax.payment", a.TAX_PAYABLE, a.CASH, owed, ("tax owed {:m}", owed), Flow.PAID)
    if tax.credit_as_asset:
        credit, carried = book.balance(a.TAX_CREDIT), book.balance(a.MAT_CREDIT)
        basis = ("unused credit {:m} − {:m} carried", credit, carried)
        model.post("tax.credit_asset", a.MAT_CREDIT, a.DEFERRED_TAX, credit - carried, basis)


@posts(
    "tax.deferred",
    "Deferred tax",
    "递延所得税",
    [a.DEFERRED_TAX_CHARGE, a.DEFERRED_TAX_ASSET],
    [a.DEFERRED_TAX_LIABILITY, a.DEFERRED_TAX_CHARGE],
)
def defer_tax(model: Model, period: Period) -> None:
    """At the year's normal rate, net. Losses count only against a liability, since they may never be used."""
    tax, book = model.project.tax, model.book
    if tax is None or not tax.deferred:
        return
    assets = [name for holding in model.derived(holdings) for name in (holding.cost, holding.written_off)]
    gap = total(map(book.balance, assets)) - book.balance(a.TAX_BASIS)
    losses = within(book.balance(a.TAX_LOSSES) + book.balance(a.UNABSORBED_DEPRECIATION), gap)
    rate = law(tax, period, model.terms.holiday_start).rate
    owed = money((gap - losses) * rate)
    for account, wanted in (
        (a.DEFERRED_TAX_LIABILITY, -positive(owed)),
        (a.DEFERRED_TAX_ASSET, positive(-owed)),
    ):
        held = book.balance(account)
        basis = (
            "(book less tax value {:m} − losses {:m}) × {:%}, against {:m} carried",
            gap,
            losses,
            rate,
            size(held),
        )
        model.post("tax.deferred", account, a.DEFERRED_TAX_CHARGE, wanted - held, basis)
