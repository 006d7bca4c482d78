"""Sorting a file's entries against the ledger's: new, repeated, changed or cancelled."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

from ledger.books.months import is_closed, live_entries, month_name
from ledger.core.accounts import ENERGY_GENERATED
from ledger.core.entries import Entry
from ledger.core.errors import InputError
from ledger.core.messages import Message, Words
from ledger.importers.keys import ID, Status, Verdict
from ledger.importers.source import Skipped
from ledger.importers.source_file import SourceFile
from ledger.store import Filter, JournalEntry, Reader, Writer

FEW = 10_000  # entries that may be held in memory


@dataclass
class Imported:
    """Of what is new: money in minor units, and energy in watt-hours, whose entries are counted apart."""

    file: str
    sha256: str
    read_as: str  # the layout, or the column of readings
    are_readings: bool = False
    entries: int = 0
    postings: int = 0
    debits: int = 0
    readings: int = 0
    energy_wh: int = 0
    duplicates: int = 0
    replaced: int = 0
    changed: list[Verdict] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    warnings: list[Words] = field(default_factory=list)

    def new(self, verdicts: Iterable[Verdict]) -> Iterator[Entry]:
        """The new entries. The others are counted, or set aside, as it goes."""
        for verdict in verdicts:
            if verdict.status is Status.NEW:
                yield self.count(verdict.entry)
            elif verdict.status is Status.CHANGED:
                self.changed.append(verdict)
            elif is_energy(verdict.entry) == self.are_readings:
                self.duplicates += 1

    def count(self, entry: Entry) -> Entry:
        debits = sum([posting.amount for posting in entry.postings if posting.amount > 0])
        if is_energy(entry):
            self.readings += 1
            self.energy_wh += debits
        else:
            self.entries += 1
            self.postings += len(entry.postings)
            self.debits += debits
        return entry


def is_energy(entry: Entry) -> bool:
    return entry.postings[-1].account == ENERGY_GENERATED


def with_rivals(ledger: Reader, entries: Iterator[Entry]) -> tuple[Iterable[Entry], Iterable[Entry]]:
    """The entries, and the live ones that they may repeat: for a short file, those of its days or its ids."""
    first = list(islice(entries, FEW))
    if len(first) == FEW or not first:
        return chain(first, entries), (entry for _, entry in live_entries(ledger)) if first else ()
    since, until = min(entry.date for entry in first), max(entry.date for entry in first)
    with_ids = ledger.live(entry.key for entry in first if entry.key.startswith(ID))
    moved = [each.entry for each in with_ids.values() if not since <= each.entry.date <= until]
    return first, chain(moved, (entry for _, entry in live_entries(ledger, Filter(since, until))))


def record(
    ledger: Writer,
    append: Callable[[Iterable[Entry]], range],
    verdicts: Iterable[Verdict],
    result: Imported,
    replace_changed: bool,
) -> None:
    append(result.new(verdicts))
    if not replace_changed:
        report_changed(ledger, result)
        return
    known = ledger.live(verdict.known_key for verdict in result.changed)
    for _, entry, key in result.changed:
        _reverse(ledger, known[key], f"{result.file}, {entry.source}", "replaced by")
    result.replaced = len(append(result.count(verdict.entry) for verdict in result.changed))


def report_changed(ledger: Reader, result: Imported) -> None:
    known = ledger.live(verdict.known_key for verdict in result.changed)
    for _, entry, key in result.changed:
        reason = f"it differs from entry {known[key].number} in its date, amounts or accounts"
        result.skipped.append(Skipped(entry.source, reason))
    if result.changed:
        result.warnings.append(Message("tracking.changed", count=len(result.changed)))


def reverse_cancelled(ledger: Writer, source: SourceFile, result: Imported) -> None:
    for held, (where, _) in _cancelled(ledger, source):
        _reverse(ledger, held, f"{source.name}, {where}", "cancelled in")
        result.replaced += 1


def report_cancelled(ledger: Reader, source: SourceFile, result: Imported) -> None:
    for held, (where, reason) in _cancelled(ledger, source):
        where = f"{source.name}, {where}"
        result.warnings.append(Message("tracking.cancelled", where=where, reason=reason, number=held.number))


def _cancelled(ledger: Reader, source: SourceFile) -> list[tuple[JournalEntry, Skipped]]:
    """The entries that stand in the ledger though the file now leaves them out of the books."""
    known = ledger.live(ID + true_id for true_id in source.cancelled)
    return [(held, source.cancelled[key.removeprefix(ID)]) for key, held in known.items()]


def _reverse(ledger: Writer, held: JournalEntry, where: str, how: str) -> None:
    if is_closed(ledger.closed_through(), held.entry.date):
        month = month_name(held.entry.date)
        what = f"it would reverse entry {held.number}, but {month} is closed"
        raise InputError(where, what, f"Reopen {month} with a reason, or leave out --replace")
    ledger.reverse(held.number, f"{how} {where}")
