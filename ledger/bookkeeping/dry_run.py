"""What an import would add to a ledger. Nothing is written, and no mapping is read."""

from collections.abc import Iterable
from pathlib import Path

from ledger.bookkeeping.importing import beyond_capacity, open_books
from ledger.bookkeeping.overlap import counted_twice
from ledger.bookkeeping.repeats import Imported, report_cancelled, report_changed, with_rivals
from ledger.books.months import is_closed, live_entries
from ledger.core.accounts import Layer
from ledger.core.entries import Entry, Posting
from ledger.core.messages import Message
from ledger.importers.keys import Verdict, compare
from ledger.importers.meters import Readings, refuse_overlap
from ledger.importers.source import Options, SourceEntry
from ledger.importers.source_file import is_energy
from ledger.store import Filter, Reader


def try_books(ledger: Reader, path: Path, options: Options) -> Imported:
    """Entries are compared by the company's own accounts, which each posting keeps."""
    source = open_books(ledger, path, options)
    result = Imported(source.name, source.sha256, source.layout)
    money = (_as_entry(entry) for entry in source.entries if not is_energy(entry))
    entries, rivals = with_rivals(ledger, money)
    result.warnings += counted_twice(ledger, source, entries)
    _sort(ledger, compare(entries, map(_unmapped, rivals)), result)
    report_cancelled(ledger, source, result)
    return result


def try_readings(ledger: Reader, readings: Readings) -> Imported:
    live = [entry for _, entry in live_entries(ledger, Filter(layer=Layer.ENERGY))]
    refuse_overlap(readings, live)
    result = Imported(readings.name, readings.sha256, readings.column, are_readings=True)
    _sort(ledger, compare(readings.entries, live), result)
    result.warnings += beyond_capacity(ledger, readings)
    return result


def _sort(ledger: Reader, verdicts: Iterable[Verdict], result: Imported) -> None:
    closed = ledger.closed_through()
    if late := [entry.source for entry in result.new(verdicts) if is_closed(closed, entry.date)]:
        result.warnings.append(Message("tracking.dry_closed", count=len(late), where=late[0]))
    report_changed(ledger, result)


def _as_entry(entry: SourceEntry) -> Entry:
    postings = tuple(Posting(posting.name, posting.amount) for posting in entry.postings)
    return Entry(entry.date, postings, memo=entry.memo, key=entry.key, source=entry.source)


def _unmapped(entry: Entry) -> Entry:
    return entry._replace(
        postings=tuple(Posting(each.source_account, each.amount) for each in entry.postings)
    )
