"""From events to the rows that reports read. Writing, rebuilding and verifying share this one path."""

from collections import defaultdict
from datetime import date, timedelta
from functools import cache
from typing import Any, TypeAlias

from sqlalchemy import Connection, Table

from ledger.core.accounts import layer_of
from ledger.core.entries import Kind
from ledger.core.errors import InputError
from ledger.core.money import LARGEST
from ledger.store import payloads, schema
from ledger.store.chain import Event
from ledger.store.database import REBUILD, insert
from ledger.store.payloads import FLOWS, KINDS, Json

ACTUAL, BASELINE, FORECAST = "actual", "baseline", "forecast"

Row: TypeAlias = tuple[Any, ...]
Rows: TypeAlias = dict[Table, list[Row]]


class Projector:
    """Takes a project's events in order, and refuses one that breaks the rules of the books."""

    def __init__(self, actual_entries: int = 0, closed_through: str = "") -> None:
        self._actual_entries = actual_entries
        self._closed_through = closed_through
        # Carried across the parts of an import, so that a statement adds up few rows however large it was.
        self._movements: defaultdict[tuple[str, int, str, str], int] = defaultdict(int)

    def rows(self, event: Event) -> Rows:
        payload = payloads.decode(event)
        if event.type == payloads.PLAN_RECORDED:
            entries, postings = self._journal(event, payload, 0, "")
            details = (payloads.encode(payload[key]) for key in ("notes", "assumptions", "terms"))
            book = (payload["name"], payload["version"], len(entries), "", payload["engine"], *details)
        else:
            entries, postings = self._journal(event, payload, self._actual_entries, self._closed_through)
            self._actual_entries += len(entries)
            self._close_or_reopen(event, payload)
            self._check_dated(event, payload)
            book = (ACTUAL, 1, self._actual_entries, self._closed_through, "", "{}", "{}", "{}")
        return {
            schema.books: [(event.project, event.position, *book)],
            schema.entries: entries,
            schema.postings: postings,
            schema.balances: [] if event.type == payloads.PART else self._balances(event),
        }

    def _close_or_reopen(self, event: Event, payload: Json) -> None:
        if event.type == payloads.CLOSED:
            self._closed_through = max(
                self._closed_through, payloads.month_text(payloads.month_of(payload["month"]))
            )
        elif event.type == payloads.REOPENED:
            before = payloads.month_of(payload["month"]) - timedelta(days=1)
            self._closed_through = min(self._closed_through, payloads.month_text(before))

    def _check_dated(self, event: Event, payload: Json) -> None:
        """An amendment changes what was owed, so a closed month takes none."""
        if event.type not in (payloads.AMENDED, payloads.COMMISSIONED):
            return
        month, closed = _month_of(payload["date"]), self._closed_through
        if event.type == payloads.AMENDED and month <= closed:
            cure = f"Date it after {closed}, or reopen {month} with a reason"
            raise InputError(f"amendment dated {payload['date']}", f"the month {month} is closed", cure)

    def _journal(self, event: Event, payload: Json, number: int, closed: str) -> tuple[list[Row], list[Row]]:
        project, position, movements = event.project, event.position, self._movements
        reverses = payload["reverses"] if event.type == payloads.REVERSED else 0
        entries: list[Row] = []
        postings: list[Row] = []
        for row in payload.get("entries", ()):
            day, lines, rule, memo, kind, key, source = row
            number += 1
            month, wind_up = _month_of(day), _WIND_UP[kind]
            if month <= closed:
                cure = f"Date it after {closed}, or reopen {month} with a reason"
                raise InputError(_where(row), f"the month {month} is closed", cure)
            entries.append(
                (project, position, number, day, _layer(row), rule, memo, kind, key, source, reverses)
            )
            for line, (account, amount, flow, name) in enumerate(lines, 1):
                postings.append((project, position, number, line, account, amount, flow, name))
                movements[month, wind_up, account, flow] += amount
        return entries, postings

    def _balances(self, event: Event) -> list[Row]:
        movements, self._movements = self._movements, defaultdict(int)
        if max(map(abs, movements.values()), default=0) >= 2**63:
            raise InputError(
                "", "an account's total for a month is too large to store", "Check the amounts' unit"
            )
        project, position = event.project, event.position
        return [
            (project, position, line, month, wind_up, account, flow, amount)
            for line, ((month, wind_up, account, flow), amount) in enumerate(movements.items(), 1)
        ]


_WIND_UP = {text: int(kind is Kind.WIND_UP) for text, kind in KINDS.items()}


@cache
def _month_of(day: str) -> str:
    # Dates are compared as text, so no other spelling of ISO 8601 will do.
    if date.fromisoformat(day).isoformat() != day:
        raise ValueError(day)
    return day[:7]


@cache
def _layer_of(account: str) -> str:
    try:
        return layer_of(account).value
    except KeyError:
        return ""


def _layer(row: list[Any]) -> str:
    """The layer in which an entry balances."""
    lines = row[1]
    if not lines:
        raise InputError(_where(row), "the entry has no postings", "Give it a debit and a credit")
    layer, total = _layer_of(lines[0][0]), 0
    for account, amount, flow, _ in lines:
        if not layer or _layer_of(account) != layer:
            what = f"the account {account!r} is outside the chart, or the entry mixes layers"
            raise InputError(
                _where(row), what, "Use accounts under Assets, Liabilities, Equity, Income or Expenses"
            )
        if type(amount) is not int or not -LARGEST <= amount <= LARGEST or flow not in FLOWS:
            what = f"the posting to {account} needs whole minor units up to 10^15, and a known flow"
            raise InputError(_where(row), what, "Check the amount and its unit")
        total += amount
    if total:
        what = f"the entry does not balance: debits less credits are {total} minor units"
        raise InputError(_where(row), what, "Make its debits equal its credits")
    return layer


def _where(row: list[Any]) -> str:
    day, _, rule, _, _, _, source = row
    return f"{source or rule or 'entry'} dated {day}"


def unprojected(position: int) -> InputError:
    return InputError(f"event {position}", "it is missing from the projections", REBUILD)


def store_rows(connection: Connection, rows: Rows) -> None:
    for table, table_rows in rows.items():
        insert(connection, table, table_rows)
