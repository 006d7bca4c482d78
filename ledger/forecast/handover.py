"""Where a forecast takes over from actual books: tax balances that were entered, and charges not yet made."""

from collections.abc import Mapping
from dataclasses import replace

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import is_nil
from ledger.core.entries import Flow
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.depreciation import depreciate
from ledger.rules.model import Model

# A tax return lists all its losses, and all its credit, so one entered year stands for the whole list.
_LISTS = (a.TAX_LOSSES, a.TAX_CREDIT)


@posts(
    "tax.entered",
    "Tax balances as entered",
    "录入的税务余额",
    [a.TAX_LOSSES, a.UNABSORBED_DEPRECIATION, a.TAX_CREDIT, a.TAX_BASIS],
    [a.TAX_CONTRA],
)
def state_tax_balances(month: int, entered: Mapping[str, int], model: Model, period: Period) -> None:
    """As a month begins, the balances that were entered replace those that were derived."""
    if period.start != month or not period.months:
        return
    listed = [parent for parent in _LISTS if any(a.is_under(account, (parent,)) for account in entered)]
    derived = {account: balance for parent in listed for account, balance in model.book.open_balances(parent)}
    for account in sorted({*entered, *derived}):
        held = derived.get(account, 0) if a.is_under(account, _LISTS) else model.book.balance(account)
        stated = entered.get(account, 0)
        basis = ("{:m} entered − {:m} derived", stated, held)
        day = model.timeline.first_day(month)
        model.post("tax.entered", account, a.TAX_CONTRA, stated - held, basis, Flow.OPENING, day)


def catch_up_depreciation(month: int, model: Model, period: Period) -> None:
    """Many books charge depreciation only when the year ends."""
    if period.start != month or not period.is_operating:
        return
    timeline = model.timeline
    year = timeline.year_to_date(period)
    start = max(timeline.periods[year.start].start, timeline.construction_months)
    if start < period.start and is_nil((m.DEPRECIATION + m.AMORTISATION).read(model.book, year)):
        depreciate(model, replace(period, start=start, end=period.start))
