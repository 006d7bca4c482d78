"""Cash that a bank statement and the company's own books may both bring in."""

from collections.abc import Iterable, Iterator
from datetime import date

from ledger.books.months import live_entries
from ledger.core import accounts as a
from ledger.core.entries import Entry
from ledger.core.messages import Message
from ledger.importers.source_file import SourceFile
from ledger.store import Filter, Reader


def counted_twice(ledger: Reader, source: SourceFile, entries: Iterable[Entry]) -> list[Message]:
    """The two word one payment differently, so its day and amount can only raise a doubt."""
    if not (isinstance(entries, list) and entries):  # a long file is a stream, which can be read only once
        return []
    is_statement = source.understood.is_statement
    days = [entry.date for entry in entries]
    held = {
        movement: number
        for number, entry in live_entries(ledger, Filter(min(days), max(days), accounts=(a.CASH,)))
        if is_from_statement(entry) != is_statement
        for movement in _cash(entry, not is_statement)
    }
    pairs = [(entry, held[each]) for entry in entries for each in _cash(entry, is_statement) if each in held]
    if not pairs:
        return []
    (first, number), count = pairs[0], len({entry.key for entry, _ in pairs})
    return [
        Message("imports.counted_twice", count=count, where=f"{source.name}, {first.source}", number=number)
    ]


def is_from_statement(entry: Entry) -> bool:
    """Its other side came from a rule, and so has no source account."""
    own, other, *_ = entry.postings
    return bool(own.source_account and not other.source_account)


def _cash(entry: Entry, is_statement: bool) -> Iterator[tuple[date, int]]:
    """A statement's own account comes first, so a dry run needs no mapping to find it."""
    for posting in entry.postings[:1] if is_statement else entry.postings:
        if is_statement or a.is_under(posting.account, (a.CASH,)):
            yield entry.date, posting.amount
