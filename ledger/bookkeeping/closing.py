"""Closing months to new entries, and opening them again."""

from datetime import date
from typing import NamedTuple

from ledger.books.months import metered_months, month_name, require_actual, require_within, span
from ledger.books.recorded import open_book, tracked_project
from ledger.core.measures import ENERGY_REVENUE
from ledger.core.messages import Message
from ledger.store import ACTUAL, Writer


class Closing(NamedTuple):
    through: date
    is_new: bool
    warnings: list[Message]


def close(ledger: Writer, month: date) -> Closing:
    require_actual(ledger)
    actual = open_book(ledger, ACTUAL)
    timeline = actual.book.timeline
    index = require_within(timeline, month, "MONTH")
    is_new, warnings = ledger.close(month), []
    if is_new and actual.last_day and month > actual.last_day:
        warnings.append(Message("tracking.closed_ahead", month=month_name(actual.last_day)))
    has_sales = ENERGY_REVENUE.read(actual.book, span(timeline, index, index + 1).periods)
    if is_new and has_sales and index not in metered_months(ledger, timeline):
        warnings.append(Message("tracking.closed_unmetered", month=month_name(month)))
    return Closing(ledger.closed_through() or month, is_new, warnings)


def reopen(ledger: Writer, month: date, reason: str) -> None:
    require_within(tracked_project(ledger).calendar, month, "MONTH")
    ledger.reopen(month, reason)
