"""Recording what decides when the debt falls due: amendments, and the commercial operation date."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from ledger.assumptions.names import spelt_as
from ledger.assumptions.paths import parts
from ledger.books.amendments import AMENDABLE, FIRST_PAYMENT, Amendment, amendments
from ledger.books.loans import Amended, on_new_terms
from ledger.books.months import month_from, month_name, require_actual, require_baseline, require_within
from ledger.books.recorded import open_book
from ledger.core.errors import InputError
from ledger.core.messages import Message
from ledger.files.dates import parse_date
from ledger.store import Reader, Writer


def amend(ledger: Writer, loan: str, day: date, settings: Mapping[str, Any], reason: str) -> Amended:
    tried = try_amendment(ledger, loan, day, settings, reason)
    ledger.amend(tried.amendment.loan, day, tried.amendment.terms, reason)
    return tried


def try_amendment(ledger: Reader, loan: str, day: date, settings: Mapping[str, Any], reason: str) -> Amended:
    """Raises unless the loan can run on these terms, and on those of every other amendment."""
    baseline = open_book(ledger, require_baseline(ledger).reference)
    require_actual(ledger)
    name = spelt_as(loan, baseline.project.loans)
    new = Amendment(name, day, _terms(name, settings), reason)
    recorded = amendments(ledger)
    latest = [each for each in recorded if (each.loan, each.day) == (name, day)][-1:]
    if any(each.terms == new.terms for each in latest):
        raise InputError(name, f"this amendment of {day} is already recorded", "See `hydroledger log`")
    return on_new_terms(ledger, baseline, new, sorted([*recorded, new], key=lambda each: each.day))


def _terms(loan: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    if not settings:
        raise InputError(loan, "nothing is changed", "Give the new terms, such as --set years=10")
    terms = {}
    for text, value in settings.items():
        *table, typed = parts(text)
        key = spelt_as(typed, dict.fromkeys(AMENDABLE))
        if table not in ([], ["loans", loan]):
            raise InputError(text, f"it is not a term of the loan {loan}", "Write it like --set years=10")
        try:
            terms[key] = parse_date(str(value)).isoformat() if key == FIRST_PAYMENT else value
        except ValueError as error:
            raise InputError(text, str(error)) from None
    return terms


def commission(ledger: Writer, day: date) -> list[Message]:
    """Gives any warning."""
    timeline = open_book(ledger, require_baseline(ledger).reference).book.timeline
    require_actual(ledger)
    require_within(timeline, day, "DATE")
    if ledger.commissioned() != day:
        ledger.commission(day)
    closed = ledger.closed_through()
    if closed and timeline.month_of(closed) >= min(month_from(timeline, day), timeline.construction_months):
        return [Message("tracking.closed_keep_their_cod", month=month_name(closed))]
    return []
