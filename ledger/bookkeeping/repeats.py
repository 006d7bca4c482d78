"""Sorting a file's entries against the ledger's: new, repeated, changed or cancelled."""

from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from itertools import chain, islice

from ledger.books.months import is_closed, live_entries, month_name
from ledger.core.entries import Entry
from ledger.core.errors import InputError
from ledger.core.messages import Message
from ledger.importers.comparison import MONTHS_MOVED, Match
from ledger.importers.keys import ID
from ledger.importers.outcome import Imported
from ledger.importers.source import Skipped
from ledger.importers.source_file import SourceFile
from ledger.store import Filter, JournalEntry, Reader, Writer

FEW = 10_000  # entries that may be held in memory
_NEAR = timedelta(31 * (MONTHS_MOVED + 1))


def with_rivals(ledger: Reader, entries: Iterator[Entry]) -> tuple[Iterable[Entry], Iterable[Entry]]:
    """The entries, and the live ones that they may repeat: for a short file, only the near or like."""
    first = list(islice(entries, FEW))
    if len(first) == FEW or not first:
        return chain(first, entries), (entry for _, entry in live_entries(ledger)) if first else ()
    since, until = min(entry.date for entry in first) - _NEAR, max(entry.date for entry in first) + _NEAR
    with_ids = ledger.live(entry.key for entry in first if entry.key.startswith(ID))
    moved = [each.entry for each in with_ids.values() if not since <= each.entry.date <= until]
    return first, chain(moved, (entry for _, entry in live_entries(ledger, Filter(since, until))))


def record(
    ledger: Writer,
    append: Callable[[Iterable[Entry]], range],
    matches: Iterable[Match],
    result: Imported,
    replace_changed: bool,
) -> None:
    append(result.new(matches))
    if not replace_changed:
        report_changed(ledger, result)
        return
    known = ledger.live(match.known_key for match in result.changed)
    for _, entry, key in result.changed:
        _reverse(ledger, known[key], f"{result.file}, {entry.source}", "replaced by")
    result.replaced = len(append(result.count(match.entry) for match in result.changed))


def report_changed(ledger: Reader, result: Imported) -> None:
    known = ledger.live(match.known_key for match in result.changed)
    for _, entry, key in result.changed:
        reason = f"it differs from entry {known[key].number} in its date, amounts or accounts"
        result.skipped.append(Skipped(entry.source, reason))
    if result.changed:
        result.warnings.append(Message("imports.changed", count=len(result.changed)))


def reverse_cancelled(ledger: Writer, source: SourceFile, result: Imported) -> None:
    for held, (where, _) in _cancelled(ledger, source):
        _reverse(ledger, held, f"{source.name}, {where}", "cancelled in")
        result.replaced += 1


def reverse_missing(ledger: Writer, lacking: list[JournalEntry], result: Imported) -> None:
    for held in lacking:
        _reverse(ledger, held, result.file, "no longer in", "--whole-months")
    result.replaced += len(result.missing)


def report_cancelled(ledger: Reader, source: SourceFile, result: Imported) -> None:
    for held, (where, reason) in _cancelled(ledger, source):
        where = f"{source.name}, {where}"
        result.warnings.append(Message("imports.cancelled", where=where, reason=reason, number=held.number))


def _cancelled(ledger: Reader, source: SourceFile) -> list[tuple[JournalEntry, Skipped]]:
    """The entries that stand in the ledger though the file now leaves them out of the books."""
    known = ledger.live(ID + true_id for true_id in source.cancelled)
    return [(held, source.cancelled[key.removeprefix(ID)]) for key, held in known.items()]


def _reverse(ledger: Writer, held: JournalEntry, where: str, how: str, option: str = "--replace") -> None:
    if is_closed(ledger.closed_through(), held.entry.date):
        month = month_name(held.entry.date)
        what = f"it would reverse entry {held.number}, but {month} is closed"
        raise InputError(where, what, f"Reopen {month} with a reason, or leave out {option}")
    ledger.reverse(held.number, f"{how} {where}")
