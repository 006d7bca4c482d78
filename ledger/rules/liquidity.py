"""Cash at each month end: what must be kept back for the coming months, and how low it falls."""

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from itertools import accumulate, chain, pairwise, repeat
from operator import sub

from ledger.core import accounts as a
from ledger.core.amounts import Amount, lesser, named, positive, total, where
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.debt import coming_payments
from ledger.rules.deposits import monthly_interest
from ledger.rules.depreciation import renovation_cost
from ledger.rules.model import Model
from ledger.rules.schedule import grant_month, schedules
from ledger.rules.seasons import in_month, in_months, margin_by_month, numbered, vat_by_month
from ledger.rules.working_capital import coming_need, follows_sales, short_loans, unpaid_sales
from ledger.rules.year_end import expected_charges, year_end

Flows = Iterator[tuple[int, Amount]]  # each with its month; a payment is negative
# By then the next cash date and the next dividend have come, whatever the calendar.
_MONTHS_AHEAD = 11


def _trading(model: Model, months: range) -> list[Amount]:
    """Each month's margin, less interest on the short loans as they stand."""
    timeline, short = model.timeline, list[Amount]()
    for index in timeline.between(months.start, months.stop):
        then = timeline.periods[index]
        interest = total([balance * (rate / 12) for _, _, balance, rate in short_loans(model, then)])
        named(interest, "A month's interest on short loans", "短期借款的月利息")
        short += [interest] * (min(then.end, months.stop) - max(then.start, months.start))
    return list(map(sub, in_months(model, margin_by_month, months), short))


def _running(model: Model, period: Period, months: range) -> Flows:
    """VAT, grants, receivables and senior debt service, from the balances as they stand."""
    project, timeline = model.project, model.timeline
    if project.vat:
        yield from zip(months, in_months(model, vat_by_month, months), strict=True)
    for name, schedule in model.derived(schedules).items():
        if schedule.loan.rank == "senior":
            yield from ((month, -paid) for month, paid in coming_payments(model, period, name, months))
    for grant in project.grants.values():
        if grant.year and (month := grant_month(timeline, grant, project.loans) - 1) in months:
            yield month, grant.sum_of(model.terms.project_cost, model.minor_per_unit)
    if follows_sales(model):
        unpaid = [
            model.book.balance(a.RECEIVABLES),
            *(unpaid_sales(model, x + 1, months.start) for x in months),
        ]
        yield from zip(months, (before - after for before, after in pairwise(unpaid)), strict=True)


def _yearly(model: Model, period: Period, months: range) -> Flows:
    """What an anniversary or a fiscal year's end within the coming months will take."""
    project, timeline, book = model.project, model.timeline, model.book
    if (first := timeline.year_start(period.year + 1)) in months:
        yield first, -coming_need(model, timeline.period_of(first))
    for name, work in project.renovations.items() if first - 1 in months else ():
        if period.year in work.years_within(timeline.operating_years):
            yield (
                first - 1,
                book.balance(a.child(a.MAINTENANCE_RESERVE, name))
                - renovation_cost(model, work, period.year)[0],
            )
    if (last := year_end(timeline, period).end - 1) in months:
        yield last, -expected_charges(model, period, with_interest=False)
        if project.vat:
            coming = [in_month(model, vat_by_month, month) for month in range(months.start, last + 1)]
            due = positive(total([book.owed(a.OUTPUT_VAT) - book.balance(a.INPUT_VAT), *coming]))
            yield last, -due * (1 + project.vat.surcharge)


def _month_ends(model: Model, flows: Flows, months: range) -> list[Amount]:
    """The change in cash by the end of each month, from trading and some other flows."""
    changes, others = _trading(model, months), defaultdict[int, list[Amount]](list)
    for month, amount in flows:
        others[month - months.start].append(amount)
    for at, amounts in others.items():
        changes[at] = total([changes[at], *amounts])
    return numbered(list(accumulate(changes)), "Change in cash by the end of month", "至各月末的现金变动")


def needed_ahead(model: Model, period: Period) -> Amount:
    """The cash to hold after a period, so that no month end of the coming year is short."""
    months = range(period.end, min(period.end + _MONTHS_AHEAD, model.timeline.months - 1))
    if not months:
        return 0
    flows = chain(_running(model, period, months), _yearly(model, period, months))
    dip = named(
        -reduce(lesser, _month_ends(model, flows, months)), "Deepest fall in cash ahead", "未来现金的最大降幅"
    )
    # One unit of currency more covers the rounding of the entries that are still to come.
    return named(
        money(where(dip > 0, dip + model.minor_units, 0)),
        "Cash needed for the coming months",
        "后续月份所需现金",
    )


@posts("cover.lowest_cash", "Lowest month-end cash", "最低月末现金", [a.LOWEST_CASH], [a.COVER_CONTRA])
def watch_months(model: Model, period: Period) -> None:
    """As a period begins: the month ends within it, which its entries do not show."""
    if months := range(period.start, period.end - 1):
        flows = _running(model, period, months)
        if model.project.cash:
            flows = chain(flows, zip(months, repeat(monthly_interest(model, period))))
        opening, changes = model.book.balance(a.CASH), _month_ends(model, flows, months)
        dip = reduce(lesser, changes)
        month = months[changes.index(dip)] if isinstance(dip, float | int) else months[-1]
        _note_cash(model, period, opening + dip, month, is_first=True)


def watch_period_end(model: Model, period: Period) -> None:
    _note_cash(model, period, model.book.balance(a.CASH), period.end - 1, is_first=period.months == 1)


def _note_cash(model: Model, period: Period, cash: Amount, month: int, is_first: bool) -> None:
    is_new_year = is_first and period.start == model.timeline.year_start(period.year)
    lowest = cash if is_new_year else lesser(cash, model.book.balance(a.LOWEST_CASH))
    basis = ("cash of {:m}, the project year's lowest so far", cash)
    model.hold("cover.lowest_cash", a.LOWEST_CASH, lowest, basis, model.timeline.day_before(month + 1))
