"""Foreign currency. A rate holds for a fiscal year, and loans are revalued on the day it changes."""

from ledger.assumptions.project import Project
from ledger.core import accounts as a
from ledger.core.amounts import Amount, named
from ledger.core.entries import Flow
from ledger.core.timeline import Period, Timeline
from ledger.rules.catalogue import posts
from ledger.rules.inflation import price_level, stated_index
from ledger.rules.model import Model


def exchange_rate(project: Project, timeline: Timeline, currency: str | None, period: Period) -> Amount:
    path = project.currencies.get(currency or "")
    if path is None:
        return 1
    year = period.fiscal_year - timeline.fiscal_year(0) + 1
    stated = path.rate.in_year(year, period.fiscal_year)
    if not isinstance(path.escalation, str):
        factor = stated_index(path, year)
    else:
        set_in = max(0, 12 * path.rises(year) - timeline.months_into_fiscal_year(0))
        factor = price_level(project, set_in, path.escalation_kind)
    return named(stated * factor, "Exchange rate", "汇率", currency or "", "price")


@posts(
    "debt.revaluation",
    "Foreign loan revalued",
    "外币借款重估",
    [a.CONSTRUCTION_EXCHANGE, a.EXCHANGE_LOSS],
    [a.TERM_LOANS, a.INTEREST_PAYABLE],
)
def revalue_loans(model: Model, period: Period) -> None:
    """Differences during construction are part of the project's cost; later ones are profit or loss."""
    project, timeline = model.project, model.timeline
    before = timeline.periods[max(0, period.index - 1)]
    if not project.currencies or before.fiscal_year == period.fiscal_year:
        return
    for name, loan in project.loans.items():
        if loan.currency not in project.currencies:
            continue
        old, new = (exchange_rate(project, timeline, loan.currency, each) for each in (before, period))
        for parent in (a.TERM_LOANS, a.INTEREST_PAYABLE):
            balance = model.book.owed(a.child(parent, name))
            model.post(
                "debt.revaluation",
                a.child(a.EXCHANGE_LOSS if period.year else a.CONSTRUCTION_EXCHANGE, name),
                a.child(parent, name),
                balance * (new / old - 1),
                ("balance {:m} × (new rate {:n} ÷ old rate {:n} − 1)", balance, new, old),
                Flow.REVALUED,
                timeline.first_day(period.start),
            )
