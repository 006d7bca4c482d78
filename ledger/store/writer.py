"""Appending to one project's ledger. Each method is all or nothing, within the command's transaction."""

import getpass
import os
import re
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime
from itertools import islice
from typing import NamedTuple, TypeAlias

from sqlalchemy import Connection, select

from ledger.core.accounts import Layer
from ledger.core.entries import Entry
from ledger.core.errors import InputError
from ledger.store import journal, payloads, schema
from ledger.store.chain import Event
from ledger.store.database import insert
from ledger.store.journal import Filter
from ledger.store.payloads import Json, month_text, row_of, storable
from ledger.store.projections import ACTUAL, BASELINE, FORECAST, Projector, Row, store_rows
from ledger.store.reader import BookVersion, Reader, utc_text
from ledger.version import VERSION, is_later

PART_ENTRIES = 5000
Draft: TypeAlias = tuple[str, str, Json]  # an event's type, summary and payload


class Recorded(NamedTuple):
    book: BookVersion
    is_new: bool  # False when the latest version was already this one


class Source(NamedTuple):
    """The file that entries or readings came from."""

    name: str
    sha256: str
    mapping: Json | None = None


class Writer(Reader):
    """Holds the project's lock, so what it reads stays true until it commits."""

    def __init__(self, connection: Connection, project: str) -> None:
        super().__init__(connection, project)
        self._actor = storable(_actor())
        self._time = utc_text(datetime.now(UTC))

    def record(
        self,
        name: str,
        assumptions: Json,
        terms: Json,
        engine: str,
        entries: Iterable[Entry],
        indicators: Json | None = None,
    ) -> Recorded:
        if name.lower() in (ACTUAL, BASELINE, FORECAST):
            raise InputError("--plan", f"the name {name!r} is reserved", "Choose another")
        if not name.isprintable() or not re.fullmatch(r"[^@\s]([^@]{0,98}[^@\s])?", name):
            cure = "Use 1 to 100 characters, with no @ and no space at either end"
            raise InputError("--plan", f"{name!r} cannot name a plan", cure)
        return self._record(name, assumptions, terms, engine, entries, _noted(indicators), "")

    def approve(
        self,
        plan: str,
        assumptions: Json,
        terms: Json,
        engine: str,
        entries: Iterable[Entry],
        indicators: Json | None = None,
    ) -> Recorded:
        """A version of `baseline`: the named plan, as the caller has posted it by month."""
        approved = self.version(plan)
        if approved.name in (ACTUAL, BASELINE):
            raise InputError("--book", f"{approved.name} cannot be approved", "Name a plan")
        notes = {"plan": approved.reference, **_noted(indicators)}
        return self._record(
            BASELINE, assumptions, terms, engine, entries, notes, f", approving {notes['plan']}"
        )

    def record_forecast(
        self,
        cut_off: date,
        baseline: int,
        assumptions: Json,
        terms: Json,
        engine: str,
        entries: Iterable[Entry],
        revised: list[str] | None = None,
        indicators: Json | None = None,
    ) -> Recorded:
        """A version of `forecast`, from the actuals through `cut_off` and a version of the baseline."""
        actual = self.find(ACTUAL)
        notes = {
            "cut_off": month_text(cut_off),
            "baseline": self.version(f"{BASELINE}@{baseline}").version,
            "actual_position": actual.position if actual else 0,
            **({} if revised is None else {"revised": revised}),
            **({"indicators": indicators} if indicators else {}),
        }
        remark = f", from actuals through {notes['cut_off']} and {BASELINE}@{baseline}"
        return self._record(FORECAST, assumptions, terms, engine, entries, notes, remark)

    def _record(
        self,
        name: str,
        assumptions: Json,
        terms: Json,
        engine: str,
        entries: Iterable[Entry],
        notes: Json,
        remark: str,
    ) -> Recorded:
        latest = self.find(name)
        if latest and _inputs(engine, notes, assumptions) == _inputs(
            latest.engine, latest.notes, latest.assumptions
        ):
            return Recorded(latest, False)
        # Verification takes an older release after a newer one for a forgery.
        if later := next((each for each in self.releases() if is_later(each, engine)), None):
            what = f"hydroledger {later} has recorded plans here, and this is {engine}"
            raise InputError(self.project, what, "Upgrade hydroledger")
        version = latest.version + 1 if latest else 1
        # Only actual entries are looked up by key, and a forecast repeats them.
        rows = [row_of(entry._replace(key="") if entry.key else entry) for entry in entries]
        payload = {"name": name, "version": version, "engine": engine, "notes": notes}
        payload |= {"assumptions": assumptions, "terms": terms, "entries": rows}
        summary = f"{name}@{version}: {_counted(len(rows))}{remark}"
        self._append([(payloads.PLAN_RECORDED, summary, payload)], Projector())
        return Recorded(self.version(name), True)

    def import_entries(self, source: Source, entries: Iterable[Entry]) -> range:
        """Stream entries into the actual book and give their numbers. With no entries, record nothing."""
        return self._append_actual(_parts(payloads.IMPORTED, source, entries))

    def import_readings(self, source: Source, entries: Iterable[Entry]) -> range:
        """As `import_entries`, for entries of the energy layer."""
        return self._append_actual(_parts(payloads.READINGS, source, map(_reading, entries)))

    def post(self, entry: Entry) -> int:
        """Enter one entry by hand, and give its number."""
        summary = f"entry dated {entry.date}: {entry.memo[:60]}".removesuffix(": ")
        return self._append_actual([(payloads.POSTED, summary, {"entries": [row_of(entry)]})])[0]

    def reverse(self, number: int, reason: str, day: date | None = None) -> int:
        """Cancel an actual entry, on its own date unless another is given. Gives the reversal's number."""
        where = f"entry {number}"
        _require_reason(where, reason)
        found = list(self.journal(ACTUAL, Filter(number=number)))
        if not found:
            raise InputError(
                where, "the actual book has no such entry", "See `hydroledger journal --book actual`"
            )
        original = found[0].entry
        if found[0].reversed_by:
            raise InputError(where, f"entry {found[0].reversed_by} has already reversed it")
        if found[0].reverses:
            raise InputError(
                where, "it is itself a reversal", f"Post or import entry {found[0].reverses} again"
            )
        if day and day < original.date:
            raise InputError(
                where, f"a reversal cannot precede its entry, of {original.date}", "Give a later date"
            )
        lines = tuple(posting._replace(amount=-posting.amount) for posting in original.postings)
        memo = f"Reversal of entry {number}: {reason}"
        reversal = Entry(day or original.date, lines, memo=memo, kind=original.kind)
        payload = {"reverses": number, "reason": reason, "entries": [row_of(reversal)]}
        return self._append_actual([(payloads.REVERSED, f"entry {number} reversed: {reason}", payload)])[0]

    def close(self, month: date) -> bool:
        """Close every month through the one that holds this day. False if it was closed already."""
        text = month_text(month)
        if text <= self._actual_state()[1]:
            return False
        self._append_actual([(payloads.CLOSED, f"closed through {text}", {"month": text})])
        return True

    def reopen(self, month: date, reason: str) -> None:
        """Open a month again, and with it every later one."""
        text = month_text(month)
        _require_reason(text, reason)
        if text > self._actual_state()[1]:
            raise InputError(text, "the month is not closed", "See `hydroledger log`")
        payload = {"month": text, "reason": reason}
        self._append_actual([(payloads.REOPENED, f"reopened from {text}: {reason}", payload)])

    def amend(self, loan: str, day: date, terms: Json, reason: str) -> None:
        """Record a change to a loan agreement. `terms` holds the keys that change, as they were typed."""
        _require_reason(loan, reason)
        changes = ", ".join(f"{key}={value}" for key, value in terms.items())
        payload = {"loan": loan, "date": day.isoformat(), "terms": terms, "reason": reason, "engine": VERSION}
        self._append_actual([(payloads.AMENDED, f"{loan} amended from {day} ({changes}): {reason}", payload)])

    def commission(self, day: date) -> None:
        """State the commercial operation date. The latest statement holds."""
        self._append_actual([(payloads.COMMISSIONED, f"operation began on {day}", {"date": day.isoformat()})])

    def _append_actual(self, drafts: Iterable[Draft]) -> range:
        count, closed = self._actual_state()
        self._append(drafts, Projector(count, closed))
        return range(count + 1, self._actual_state()[0] + 1)

    def _append(self, drafts: Iterable[Draft], projector: Projector) -> None:
        position, previous = self.head()
        # A first import is the largest, and its keys can repeat only its own.
        hashes = None if self.find(ACTUAL) else set[int]()
        with self.connection.begin_nested():
            for event_type, summary, payload in drafts:
                position += 1
                line = storable(" ".join(summary.split()))
                about = (
                    self.project,
                    position,
                    event_type,
                    payloads.VERSIONS[event_type],
                    self._actor,
                    self._time,
                )
                event = Event(*about, line, previous, "", payloads.encode(payload))
                previous = event.digest()
                rows = projector.rows(event)
                self._require_new_keys(rows[schema.entries], hashes)
                insert(self.connection, schema.events, [event._replace(hash=previous)])
                store_rows(self.connection, rows)

    def _require_new_keys(self, rows: list[Row], hashes: set[int] | None) -> None:
        """`hashes`, if given, are those of every key in the book, and spare looking up the others."""
        column = schema.entries.columns.keys().index("key")
        keys = [row[column] for row in rows if row[column]]
        doubtful = keys if hashes is None else [key for key in keys if hash(key) in hashes]
        seen = set(self._live_keys(doubtful)) if doubtful else set()
        if hashes is not None:
            hashes.update(map(hash, keys))
        for key in keys:
            if key in seen:
                what = f"two entries have the key {key!r}"
                raise InputError(ACTUAL, what, "Leave out the second, or reverse the first")
            seen.add(key)

    def _live_keys(self, keys: list[str]) -> Iterator[str]:
        entries, reversals = schema.entries, self._reversals()
        for at in range(0, len(keys), journal.KEYS_AT_ONCE):
            where = journal.with_keys(self.project, keys[at : at + journal.KEYS_AT_ONCE])
            held = self.connection.execute(select(entries.c.key, entries.c.number).where(*where)).all()
            yield from (key for key, number in held if number not in reversals)


def _noted(indicators: Json | None) -> Json:
    return {} if indicators is None else {"indicators": indicators}


def _inputs(engine: str, notes: Json, assumptions: Json) -> str:
    """As text, since the order of a project's loans or costs is part of its assumptions."""
    given = {key: note for key, note in notes.items() if key != "indicators"}
    return payloads.encode([engine, given, assumptions])


def _parts(event_type: str, source: Source, entries: Iterable[Entry]) -> Iterator[Draft]:
    rows = map(row_of, entries)
    part = list(islice(rows, PART_ENTRIES))
    count = len(part)
    while following := list(islice(rows, PART_ENTRIES)):
        yield payloads.PART, f"{source.name}: a part of {_counted(len(part))}", {"entries": part}
        part, count = following, count + len(following)
    if part:
        payload = {
            "file": source.name,
            "sha256": source.sha256,
            "mapping": source.mapping or {},
            "entries": part,
        }
        yield event_type, f"{source.name}: {_counted(count)} (SHA-256 {source.sha256[:12]})", payload


def _reading(entry: Entry) -> Entry:
    if not all(posting.account.lower().startswith(Layer.ENERGY) for posting in entry.postings):
        raise InputError(entry.source, "a reading posts to Energy accounts only", "Import money as entries")
    return entry


def _counted(count: int) -> str:
    return "1 entry" if count == 1 else f"{count:,} entries"


def _require_reason(where: str, reason: str) -> None:
    if not reason.strip():
        raise InputError(where, "the record needs a reason", "Give one with --reason")


def _actor() -> str:
    try:
        return os.environ.get("HYDROLEDGER_ACTOR", "").strip() or getpass.getuser()
    except (KeyError, OSError, ImportError):  # a container's user may have no name
        return "unknown"
