"""What a fiscal year's end settles for the whole year, and its spreading for returns and cover."""

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, positive, total
from ledger.core.money import money, split
from ledger.core.timeline import Period, Timeline
from ledger.rules.catalogue import posts
from ledger.rules.model import Model
from ledger.rules.seasons import in_month, margin_by_month
from ledger.rules.tax import expected_tax

_DEPRECIATION = m.DEPRECIATION + m.AMORTISATION


def year_end(timeline: Timeline, period: Period) -> Period:
    return timeline.periods[timeline.tax_year_periods[period.tax_year][-1]]


def months_operated(timeline: Timeline, period: Period) -> int:
    """In the fiscal year, through this period."""
    return period.end - max(
        timeline.periods[timeline.year_to_date(period).start].start, timeline.construction_months
    )


def _profit_shares(model: Model) -> dict[str, str]:
    """By name, the account of each cost that is a share of profit."""
    costs = model.project.costs.items()
    return {name: a.child(a.COST_KINDS[cost.kind], name) for name, cost in costs if cost.share_of_profit}


def _share_of_profit(model: Model, period: Period, name: str) -> Amount:
    shares = model.project.costs[name].share_of_profit
    assert shares is not None
    return shares.for_tax(period)


@posts(
    "costs.profit_share",
    "Cost that is a share of profit",
    "按利润计提的费用",
    [a.OPERATING_COSTS, a.SALES_TAX],
    [a.CASH],
)
def share_profit(model: Model, period: Period) -> None:
    """Such as the staff bonus. It is on profit before tax and before any such cost."""
    accounts, year = _profit_shares(model), model.timeline.year_to_date(period)
    if not accounts:
        return
    profit = (m.PROFIT_BEFORE_TAX + m.debited(*accounts.values())).read(model.book, year)
    for name, account in accounts.items():
        share, charged = _share_of_profit(model, period, name), m.debited(account).read(model.book, year)
        basis = ("profit before it {:m} × {:%} − {:m} charged", profit, share, charged)
        model.post("costs.profit_share", account, a.CASH, money(positive(profit) * share) - charged, basis)


@posts(
    "cover.spread", "Yearly charge spread over its months", "年度税费按月分摊", [a.SPREAD], [a.COVER_CONTRA]
)
def spread_year_end(model: Model, period: Period) -> None:
    timeline, book = model.timeline, model.book
    periods = [
        timeline.periods[index] for index in timeline.year_to_date(period) if index in timeline.operation
    ]
    if len(periods) == 1:
        return
    spans = [range(each.index, each.index + 1) for each in periods]
    for account, measure in (
        (a.SPREAD_TAX, m.CURRENT_TAX),
        (a.SPREAD_ADJUSTED_TAX, m.debited(a.ADJUSTED_TAX)),
        (a.SPREAD_VAT, m.VAT_PAID),
        (a.SPREAD_CHARGES, m.debited(a.VAT_SURCHARGE, *_profit_shares(model).values())),
    ):
        charged = [measure.read(book, span) for span in spans]
        whole, months = total(charged), [each.months for each in periods]
        for each, part, own in zip(periods, split(whole, months), charged, strict=True):
            basis = (
                "the year's {:m} × {:n} ÷ {:n} months − {:m} charged",
                whole,
                each.months,
                sum(months),
                own,
            )
            model.open(each)
            model.post("cover.spread", account, a.COVER_CONTRA, part - own, basis)
    model.open(period)


def expected_charges(model: Model, period: Period, with_interest: bool) -> Amount:
    """The tax and shares of profit that an unfinished fiscal year has still to pay.

    Depreciation goes on at its pace so far. So does interest; or it is left out, to be safe.
    """
    timeline, book, shares = model.timeline, model.book, _profit_shares(model)
    if model.project.tax is None and not shares:
        return 0
    so_far, last = timeline.year_to_date(period), year_end(timeline, period)
    pace = (last.end - period.end) / months_operated(timeline, period)
    depreciation, charged = _DEPRECIATION.read(book, so_far), m.debited(*shares.values()).read(book, so_far)
    running = depreciation + m.INTEREST.read(book, so_far) if with_interest else depreciation
    coming = [in_month(model, margin_by_month, month) for month in range(period.end, last.end)]
    profit = total([m.PROFIT_BEFORE_TAX.read(book, so_far), charged, *coming]) - running * pace
    shared = positive(profit) * total([_share_of_profit(model, last, name) for name in shares])
    tax = expected_tax(model, last, profit - shared, depreciation * (1 + pace))
    return shared - charged + tax - m.CURRENT_TAX.read(book, so_far)
