"""The maintenance reserve, which saves for a renovation on the anniversaries of COD before it."""

from collections.abc import Iterator
from itertools import pairwise

from ledger.assumptions.investment import Renovation
from ledger.core import accounts as a
from ledger.core.amounts import within
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.depreciation import renovation_cost
from ledger.rules.model import Model


def _saving(model: Model, period: Period) -> Iterator[tuple[str, Renovation, int, int]]:
    """Each reserve's account, its work, the year of the next one, and the years of saving for that."""
    timeline = model.timeline
    for name, work in model.project.renovations.items():
        years = [
            0,
            *(x for x in work.years_within(timeline.operating_years) if 12 * x <= timeline.operating_months),
        ]
        for last, due in pairwise(years) if work.reserve_years else ():
            if last < period.year <= due and period.end == timeline.year_start(period.year + 1):
                yield (
                    a.child(a.MAINTENANCE_RESERVE, name),
                    work,
                    due,
                    min(work.reserve_years or 1, due - last),
                )


@posts(
    "maintenance.release", "Maintenance reserve spent", "动用大修准备金", [a.CASH], [a.MAINTENANCE_RESERVE]
)
def release_savings(model: Model, period: Period) -> None:
    for account, _, due, _ in _saving(model, period):
        if due == period.year:
            held = model.book.balance(account)
            model.post("maintenance.release", a.CASH, account, held, ("{:m} saved for the renovation", held))


@posts(
    "maintenance.saving", "Maintenance reserve topped up", "存入大修准备金", [a.MAINTENANCE_RESERVE], [a.CASH]
)
def save_for_renovations(model: Model, period: Period) -> None:
    """The last part is paid from the cash of the renovation's own year."""
    for account, work, due, years in _saving(model, period):
        if 0 < (parts := years - (due - period.year)) < years:
            cost, held, cash = (
                renovation_cost(model, work, due)[0],
                *map(model.book.balance, (account, a.CASH)),
            )
            basis = (
                "cost {:m} × {:n} ÷ {:n} years − {:m} held, from cash of {:m}",
                cost,
                parts,
                years,
                held,
                cash,
            )
            model.post(
                "maintenance.saving", account, a.CASH, within(money(cost * parts / years) - held, cash), basis
            )
