"""What an import would add to a ledger. Nothing is written, and no account is mapped."""

from collections.abc import Callable, Iterable
from pathlib import Path

from ledger.bookkeeping.importing import beyond_capacity, nothing_read, open_books
from ledger.bookkeeping.missing import missing_from, report_missing
from ledger.bookkeeping.overlap import counted_twice
from ledger.bookkeeping.repeats import report_cancelled, report_changed, with_rivals
from ledger.books.months import is_closed, live_entries
from ledger.books.recorded import tracked_project
from ledger.core.accounts import Layer
from ledger.core.entries import Entry, Posting
from ledger.core.errors import InputError
from ledger.core.messages import Message
from ledger.importers.comparison import Match, Matcher, compare
from ledger.importers.meters import Readings, refuse_overlap
from ledger.importers.outcome import Imported
from ledger.importers.source import Options, SourceEntry
from ledger.importers.source_file import is_energy
from ledger.store import ACTUAL, Filter, Reader, Store
from ledger.store.database import NO_LEDGER


def against(
    store: Store, project: str | None, trial: Callable[[Reader], Imported]
) -> Imported | Message | None:
    """A dry run needs no ledger, so one that cannot take the file gives only a warning."""
    try:
        with store.read(project) as ledger:
            return trial(ledger) if ledger.find(ACTUAL) else None
    except InputError as error:
        if (error.problems[0].what, error.problems[0].cure) == NO_LEDGER:
            return None
        return Message("imports.not_compared", cause=str(error.problems[0]))


def try_books(ledger: Reader, path: Path, options: Options, whole_months: bool) -> Imported:
    """Entries are compared by the company's own accounts, which each posting keeps."""
    source, currency = open_books(ledger, path, options), tracked_project(ledger).currency
    result = Imported(source.name, source.sha256, source.layout, source.understood, currency)
    money = (_as_entry(entry) for entry in source.entries if not is_energy(entry))
    entries, rivals = with_rivals(ledger, money)
    result.warnings += counted_twice(ledger, source, entries)
    compared = Matcher(map(_unmapped, rivals))
    _sort(ledger, compared.matches(entries), result)
    report_cancelled(ledger, source, result)
    lacking = missing_from(ledger, source, compared, ledger.head().position, whole_months)
    report_missing(lacking, result, are_reversed=False)
    return result


def capacity_of(store: Store, project: str | None) -> float | None:
    """None without a plan to track, since a dry run needs no ledger."""
    try:
        with store.read(project) as ledger:
            return float(tracked_project(ledger).energy.installed_mw)
    except InputError:
        return None


def try_readings(ledger: Reader, readings: Readings) -> Imported:
    live = [entry for _, entry in live_entries(ledger, Filter(layer=Layer.ENERGY))]
    refuse_overlap(readings, live)
    result = nothing_read(ledger, readings)
    _sort(ledger, compare(readings.entries, live), result)
    result.warnings += beyond_capacity(ledger, readings)
    return result


def _sort(ledger: Reader, matches: Iterable[Match], result: Imported) -> None:
    closed = ledger.closed_through()
    if late := [entry.source for entry in result.new(matches) if is_closed(closed, entry.date)]:
        result.warnings.append(Message("imports.dry_closed", count=len(late), where=late[0]))
    report_changed(ledger, result)


def _as_entry(entry: SourceEntry) -> Entry:
    postings = tuple(Posting(posting.name, posting.amount) for posting in entry.postings)
    return Entry(entry.date, postings, memo=entry.memo, key=entry.key, source=entry.source)


def _unmapped(entry: Entry) -> Entry:
    return entry._replace(
        postings=tuple(Posting(each.source_account, each.amount) for each in entry.postings)
    )
