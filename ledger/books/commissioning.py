"""When operation really began: as stated, or as the books show it."""

from typing import Literal, NamedTuple

from ledger.books.actuals import Actuals
from ledger.books.months import month_from
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.entries import Flow
from ledger.store import ACTUAL, Filter

_NEARLY_ALL = 0.9
_FINISHED = m.held(*m.ASSET_COSTS)
_BUILT = m.held(a.IN_PROGRESS, *m.ASSET_COSTS)
_TRANSFERRED = m.debited(*m.ASSET_COSTS, flows=(Flow.CAPITALISED, Flow.OPENING))


class Commissioning(NamedTuple):
    month: int  # the first of operation
    source: Literal["stated", "books", "baseline", "assumed", "estimated"]


def commissioning(actuals: Actuals) -> Commissioning | None:
    """None while the books show a plant that is still being built."""
    timeline = actuals.timeline
    planned = timeline.construction_months
    if stated := actuals.ledger.commissioned():
        return Commissioning(month_from(timeline, stated), "stated")
    if actuals.first >= planned and not _opens_unfinished(actuals):
        return Commissioning(planned, "baseline")
    month = _shown(actuals, planned)
    return None if month is None else Commissioning(month, "books")


def _opens_unfinished(actuals: Actuals) -> bool:
    opening = (Flow.OPENING,)
    in_progress, finished = (
        actuals.read(m.debited(*accounts, flows=opening), -1, actuals.months)
        for accounts in ((a.IN_PROGRESS,), m.ASSET_COSTS)
    )
    return in_progress > finished


def _shown(actuals: Actuals, planned: int) -> int | None:
    """The month of the first sale, or the first with the works finished if that is earlier.

    Before the planned month both are needed, since energy is also sold during trial runs.
    """
    output = zip(actuals.monthly(m.ENERGY_REVENUE), actuals.monthly(m.SALEABLE_ENERGY), strict=True)
    selling = next((month for month, (sales, energy) in enumerate(output) if sales > 0 or energy > 0), None)
    if selling is not None and selling < planned:
        ready = (
            month for month in range(selling, min(planned, actuals.months)) if _is_finished(actuals, month)
        )
        return next(ready, planned if actuals.months >= planned else None)
    last = (actuals.months if selling is None else selling) - 1
    if not _is_finished(actuals, last):
        return selling
    added = actuals.ledger.journal(
        ACTUAL, Filter(accounts=m.ASSET_COSTS, until=actuals.timeline.day_before(last + 1))
    )
    month = max([planned, *(month_from(actuals.timeline, each.entry.date) for each in added)])
    return month if month <= actuals.months else None


def _is_finished(actuals: Actuals, month: int) -> bool:
    """Books that post bills straight to the finished assets show it only by having spent the budget."""
    finished, built = actuals.before(_FINISHED, month + 1), actuals.before(_BUILT, month + 1)
    is_spent = built >= _NEARLY_ALL * actuals.baseline.terms.project_cost
    is_transferred = actuals.read(_TRANSFERRED, -1, month + 1) >= _NEARLY_ALL * built
    return built > 0 and finished >= _NEARLY_ALL * built and bool(is_spent or is_transferred)
