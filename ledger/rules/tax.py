"""Income tax for a fiscal year: losses, the holiday, minimum tax and its credit (AHEC 7.4.7, Table 11).

The return is worked in the tax layer, where losses and credit are accounts by year of origin.
"""

from collections.abc import Callable
from typing import NamedTuple

from ledger.assumptions.tax import Tax
from ledger.assumptions.yearly import FIRST_DATED_STEP
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, is_nil, lesser, positive, total, where
from ledger.core.entries import Flow
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.model import Model

_TAX_DEPRECIATION = m.debited(a.TAX_DEPRECIATION)
_BOOK_DEPRECIATION = m.DEPRECIATION + m.AMORTISATION
_DUE = m.debited(a.TAX_DUE)


class Law(NamedTuple):
    """What applies in one fiscal year."""

    rate: Amount
    waived: Amount
    minimum_rate: Amount
    credit_limit: Amount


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
def assess_tax(model: Model, period: Period) -> None:
    tax = model.project.tax
    if tax is None:
        return
    year, now = model.timeline.year_to_date(period), law(tax, period, model.terms.holiday_start)
    profit = m.PROFIT_BEFORE_TAX.read(model.book, year)
    taxable = _taxable_profit(model, period, tax, profit)
    normal = money(taxable * (now.rate * (1 - now.waived)))
    basis = ("taxable profit {:m} × {:%} × (1 − {:%} waived)", taxable, now.rate, now.waived)
    model.post("tax.normal", a.NORMAL_TAX, a.TAX_CONTRA, normal, basis)
    minimum = money(positive(profit) * now.minimum_rate)
    model.post(
        "tax.minimum",
        a.MINIMUM_TAX,
        a.TAX_CONTRA,
        minimum,
        ("book profit {:m} × {:%}", profit, now.minimum_rate),
    )
    excess = positive(minimum - normal)
    used = _use_credit(
        model, period, tax, lesser(normal - minimum + excess, money(normal * now.credit_limit))
    )
    earned = excess * (tax.credit_years.for_tax(period) > 0)
    account, difference = (
        a.child(a.TAX_CREDIT, period.fiscal_year),
        ("minimum {:m} − normal {:m}", minimum, normal),
    )
    model.post("tax.credit", account, a.TAX_CONTRA, earned, difference, Flow.EARNED)
    basis = ("the greater of normal {:m} and minimum {:m}, less credit {:m}", normal, minimum, used)
    model.post("tax.payable", a.TAX_DUE, a.TAX_CONTRA, normal + excess - used, basis)
    ebit = m.EBIT.read(model.book, year)
    basis = ("EBIT {:m} × {:%} × (1 − {:%} waived)", ebit, now.rate, now.waived)
    model.post(
        "tax.adjusted", a.ADJUSTED_TAX, a.TAX_CONTRA, positive(ebit) * (now.rate * (1 - now.waived)), basis
    )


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
def _taxable_profit(model: Model, period: Period, tax: Tax, profit: Amount) -> Amount:
    year = model.timeline.year_to_date(period)
    charged, allowed = _BOOK_DEPRECIATION.read(model.book, year), _TAX_DEPRECIATION.read(model.book, year)
    before = profit + charged - allowed
    basis = ("book profit {:m} + book depreciation {:m} − tax depreciation {:m}", profit, charged, allowed)
    model.post("tax.return", a.TAXABLE_BEFORE_LOSSES, a.TAX_CONTRA, before, basis)
    if tax.loss_years is not None:
        kept = tax.loss_years
        _lapse(model, period, "tax.loss", a.TAX_LOSSES, lambda origin: kept)
    income = positive(before)
    used = _use(model, "tax.loss", a.TAX_LOSSES, income)
    used = used + _use(model, "tax.loss", a.UNABSORBED_DEPRECIATION, income - used)
    loss = income - before
    unabsorbed = lesser(loss, allowed) if tax.unabsorbed_depreciation else 0
    for account, amount, what in (
        (a.child(a.TAX_LOSSES, period.fiscal_year), loss - unabsorbed, "business loss"),
        (a.UNABSORBED_DEPRECIATION, unabsorbed, "depreciation"),
    ):
        model.post(
            "tax.loss", account, a.TAX_CONTRA, amount, ("{} in a tax loss of {:m}", what, loss), Flow.EARNED
        )
    taxable = income - used
    model.post(
        "tax.return", a.TAXABLE_PROFIT, a.TAX_CONTRA, taxable, ("{:m} − losses used {:m}", before, used)
    )
    return taxable


def _use_credit(model: Model, period: Period, tax: Tax, room: Amount) -> Amount:
    def kept(origin: int) -> Amount:
        return tax.credit_years.in_year(max(1, period.tax_year - (period.fiscal_year - origin)), origin)

    _lapse(model, period, "tax.credit", a.TAX_CREDIT, kept)
    return _use(model, "tax.credit", a.TAX_CREDIT, room)


def _lapse(model: Model, period: Period, rule: str, parent: str, kept: Callable[[int], Amount]) -> None:
    """What arose in year y can be used through year y + N, and lapses in the next."""
    for account, balance in model.book.open_balances(parent):
        origin = account.rpartition(":")[2]
        if origin.isdecimal() and period.fiscal_year - int(origin) > (years := kept(int(origin))):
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
