"""The event store: one hash chain for each project, on SQLite or PostgreSQL.

    store = Store(path_or_url)                  .name is safe to print; .projects()

    with store.write(project, create=True) as ledger:    one transaction; a Writer is also a Reader
        ledger.record(name, assumptions, terms, engine, entries) -> Recorded(book, is_new)
        ledger.approve(plan, assumptions, terms, engine, entries)            the book `baseline`
        ledger.record_forecast(cut_off, baseline_version, assumptions, terms, engine, entries)
        ledger.import_entries(Source(name, sha256, mapping), entries) -> range of entry numbers
        ledger.import_readings(source, entries); .post(entry); .reverse(number, reason, day=None)
        ledger.close(month); .reopen(month, reason)      a month is any date in it

    with store.read(project=None, as_recorded=None) as ledger:    a position, a time, or either as text
        ledger.project; .head() -> Head(position, hash); .log(); .events(); .as_recorded(moment)
        ledger.version("base@2") -> BookVersion(.reference, .assumptions, .terms, .engine, .notes ...)
        ledger.find(reference) -> the same or None; .books(); .closed_through()
        ledger.book(reference, timeline, currency, last_month=None) -> Book; .balances(reference)
        ledger.journal(reference, Filter(...)) -> JournalEntry(number, entry, position, reverses ...)
        ledger.live(keys) -> {key: JournalEntry}; .recorded_plans() -> (BookVersion, entries)
        verify(ledger) -> [LogCheck(name, ok, detail, position)]; require_sound(ledger)

    store.rebuild(project=None); store.copy_to(other_store, project=None)

`ledger.store.seals` has key_at, sign, write_seal, read_seal and check_seal. It is imported
apart because it loads cryptography. Every refusal is an InputError. Use up iterators inside the `with`.
Never begin a write inside another `with` on the same SQLite file: it would wait for that one to end.
"""

from ledger.store.audit import LogCheck, require_sound, unverified, verify
from ledger.store.chain import Event, Head
from ledger.store.journal import Filter, JournalEntry
from ledger.store.projections import ACTUAL, BASELINE, FORECAST
from ledger.store.reader import AsRecorded, BookVersion, LogLine, MonthBalance, Reader
from ledger.store.replay import MALFORMED
from ledger.store.store import Store
from ledger.store.writer import Recorded, Source, Writer

__all__ = [
    "ACTUAL",
    "BASELINE",
    "FORECAST",
    "MALFORMED",
    "AsRecorded",
    "BookVersion",
    "Event",
    "Filter",
    "Head",
    "JournalEntry",
    "LogCheck",
    "LogLine",
    "MonthBalance",
    "Reader",
    "Recorded",
    "Source",
    "Store",
    "Writer",
    "require_sound",
    "unverified",
    "verify",
]
