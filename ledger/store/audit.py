"""Prove a project's chain, entries and projections."""

from collections.abc import Iterator
from contextlib import ExitStack, closing
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from sqlalchemy import Table, select
from sqlalchemy.exc import OperationalError

from ledger.core.errors import InputError
from ledger.store.chain import BadEvent, linked
from ledger.store.database import file_damage, plain_rows, table_names, tolerate_bad_text
from ledger.store.payloads import UnknownEvent
from ledger.store.projections import Row
from ledger.store.reader import Reader
from ledger.store.replay import replay
from ledger.store.schema import PROJECTIONS, entries


class LogCheck(NamedTuple):
    name: str
    ok: bool
    detail: str
    position: int | None = None  # the first bad event


def verify(ledger: Reader) -> list[LogCheck]:
    """The checks `chain`, `entries` and `projections`. One that could not be finished has failed."""
    try:
        return _checks(ledger)
    except OperationalError:
        if tolerate_bad_text(ledger.connection):
            return _checks(ledger)
        raise


def require_sound(ledger: Reader) -> None:
    """Refuse a ledger whose rows do not follow from an unbroken log."""
    if failed := next((check for check in verify(ledger) if not check.ok), None):
        raise unverified(ledger.project, failed.detail)


def unverified(project: str, why: str) -> InputError:
    cure = "Trust none of its figures until `hydroledger verify` passes"
    return InputError(project, f"the ledger does not verify: {why}", cure)


def _checks(ledger: Reader) -> list[LogCheck]:
    count = 0
    try:
        for _ in linked(ledger.events()):
            count += 1
    except BadEvent as bad:
        return _stopped(bad, "chain", "entries", "projections")
    sound = LogCheck("chain", True, f"every hash is right through event {count}")
    try:
        return [sound, *_replayed(ledger)]
    except BadEvent as bad:
        return [sound, *_stopped(bad, "entries", "projections")]
    except UnknownEvent as unknown:
        failed = LogCheck("entries", False, str(unknown), unknown.position)
        return [sound, failed, LogCheck("projections", False, "not checked", unknown.position)]


def _stopped(bad: BadEvent, failed: str, *unchecked: str) -> list[LogCheck]:
    first = LogCheck(failed, False, f"event {bad.position}: {bad.what}", bad.position)
    return [first, *(LogCheck(name, False, "not checked", bad.position) for name in unchecked)]


def _replayed(ledger: Reader) -> list[LogCheck]:
    count, present = 0, table_names(ledger.connection)
    fault = next(
        (_fault(f"the table {t.name} is missing") for t in PROJECTIONS if t.name not in present), None
    )
    with ExitStack() as stack:
        stored = {} if fault else {table: _stored(ledger, table, stack) for table in PROJECTIONS}
        for _, rows in replay(ledger.events()):
            count += len(rows[entries])
            for table, held in stored.items():
                fault = fault or _difference(table, rows[table], list(islice(held, len(rows[table]))))
        for table, held in stored.items():
            fault = fault or _difference(table, [], list(islice(held, 1)))
    if not fault and (damage := file_damage(ledger.connection)):
        fault = LogCheck(
            "projections", False, f"the file is damaged ({damage}). Copy the project to a new ledger"
        )
    if not fault:
        _require_true_reversals(ledger)
    balanced = LogCheck("entries", True, f"every entry balances ({count:,} in all)")
    return [balanced, fault or LogCheck("projections", True, "every stored row follows from the events")]


def _require_true_reversals(ledger: Reader) -> None:
    """Some reports pass over a reversed entry and its reversal, so a false one would hide both."""
    for original, reversal in ledger.reversed_pairs():
        if reversal.entry.postings != tuple(p._replace(amount=-p.amount) for p in original.entry.postings):
            raise BadEvent(reversal.position, f"it does not cancel entry {original.number}, as it claims")


def _stored(ledger: Reader, table: Table, stack: ExitStack) -> Iterator[Row]:
    query = select(table).where(*ledger.own(table)).order_by(*table.primary_key)
    return chain.from_iterable(stack.enter_context(closing(plain_rows(ledger.connection, query))))


def _difference(table: Table, expected: list[Row], held: list[Row]) -> LogCheck | None:
    if expected == held:
        return None
    pair = next(pair for pair in zip_longest(expected, held) if pair[0] != pair[1])
    position = min((row[1] for row in pair if row and isinstance(row[1], int)), default=None)
    return _fault(f"event {position}: the table {table.name} differs from the log", position)


def _fault(what: str, position: int | None = None) -> LogCheck:
    return LogCheck(
        "projections", False, f"{what}. `hydroledger rebuild` restores it from the events", position
    )
