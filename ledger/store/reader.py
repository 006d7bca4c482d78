"""One project's ledger, as it stands or as it stood."""

import json
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

from sqlalchemy import ColumnElement, Connection, Row, Select, Table, func, select

from ledger.core.book import Book
from ledger.core.entries import Entry, Flow
from ledger.core.errors import InputError
from ledger.core.money import Currency
from ledger.core.timeline import Timeline
from ledger.store import chain, journal, payloads
from ledger.store.chain import Event, Head
from ledger.store.journal import Filter, JournalEntry
from ledger.store.payloads import Json
from ledger.store.projections import ACTUAL, unprojected
from ledger.store.schema import balances, books, entries, events

AsRecorded: TypeAlias = int | datetime | str | None


class BookVersion(NamedTuple):
    """A plan's version, or the actual book, which has version 1, no engine and no assumptions."""

    name: str
    version: int
    position: int  # of the event that made it, or that last changed the actual book
    entries: int
    engine: str
    notes: Json  # indicators. baseline: plan. forecast: cut_off, baseline, actual_position
    assumptions: Json
    terms: Json
    actor: str
    time: str

    @property
    def reference(self) -> str:
        return self.name if self.name == ACTUAL else f"{self.name}@{self.version}"


class LogLine(NamedTuple):
    position: int
    type: str
    actor: str
    time: str
    summary: str
    hash: str


class MonthBalance(NamedTuple):
    month: date  # its first day
    is_wind_up: bool
    account: str
    flow: Flow
    amount: int  # the month's movement; a debit is positive


class Reader:
    """Good until its transaction ends, and so are the iterators that it gives."""

    def __init__(self, connection: Connection, project: str, until: int | None = None) -> None:
        self.connection = connection
        self.project = project
        self.until = until

    def as_recorded(self, moment: AsRecorded) -> "Reader":
        """The ledger after an event's position, or at a time (UTC unless it says; a date means its end)."""
        if moment is None:
            return self
        moment = _moment_of(moment) if isinstance(moment, str) else moment
        last = position = self.head().position
        if isinstance(moment, datetime):
            later = select(func.min(events.c.position)).where(
                *self.own(events), events.c.time > utc_text(moment)
            )
            position = (self.connection.scalar(later) or last + 1) - 1
        elif 1 <= moment <= last:
            position = moment
        else:
            raise InputError("--as-recorded", f"there is no event {moment}", f"Give one from 1 to {last}")
        # Nobody ever saw part of an import.
        whole = events.c.position <= position, events.c.type != payloads.PART
        until = self.connection.scalar(select(func.max(events.c.position)).where(*self.own(events), *whole))
        if until is None:
            raise InputError("--as-recorded", "nothing had been recorded by then", "See `hydroledger log`")
        return Reader(self.connection, self.project, until)

    def head(self) -> Head:
        return chain.head_of(self.connection, self.project, self.until)

    def log(self) -> list[LogLine]:
        query = select(*events.c[LogLine._fields]).where(*self.own(events)).order_by(events.c.position)
        return [LogLine(position, *map(str, texts)) for position, *texts in self.connection.execute(query)]

    def events(self) -> Iterator[Event]:
        """Every column as stored, payload included."""
        return chain.read_events(self.connection, self.project, self.until)

    def recorded_plans(self) -> Iterator[tuple[BookVersion, list[Entry]]]:
        """Every plan, baseline and forecast, from the events and not from the projections."""
        for event in chain.read_events(self.connection, self.project, self.until, payloads.PLAN_RECORDED):
            plan = payloads.decode(event)
            posted = [payloads.entry_of(row) for row in plan["entries"]]
            made = plan | {
                "position": event.position,
                "entries": len(posted),
                "actor": event.actor,
                "time": event.time,
            }
            yield BookVersion._make(made[field] for field in BookVersion._fields), posted

    def books(self) -> list[BookVersion]:
        """Every version of every plan in the order recorded, then the actual book if there is one."""
        plans = self.connection.execute(
            self._versions.where(books.c.name != ACTUAL).order_by(books.c.position)
        )
        return [*map(_version_of, plans), *filter(None, [self.find(ACTUAL)])]

    def releases(self) -> list[str]:
        """Those that have recorded a plan, a baseline or a forecast."""
        query = select(books.c.engine).where(*self.own(books), books.c.name != ACTUAL).distinct()
        return sorted(map(str, self.connection.scalars(query)))

    def find(self, reference: str) -> BookVersion | None:
        """`base` is the latest version, and `base@2` the second."""
        name, at, version = payloads.storable(reference).partition("@")
        query = self._versions.where(books.c.name == name)
        if at:
            if not (version.isdecimal() and len(version) < 10):
                return None
            query = query.where(books.c.version == int(version))
        row = self.connection.execute(query.order_by(books.c.position.desc()).limit(1)).first()
        return _version_of(row) if row else None

    def version(self, reference: str) -> BookVersion:
        """As `find`, for a book that must exist."""
        found = self.find(reference)
        if found is None:
            held = ", ".join(book.reference for book in self.books())
            raise InputError(
                "--book", f"{self.project} has no book {reference!r}", f"It has: {held or 'none'}"
            )
        return found

    def closed_through(self) -> date | None:
        """The first day of the last closed month."""
        month = self._actual_state()[1]
        return payloads.month_of(month) if month else None

    def closed_at(self, month: date) -> int:
        """The position of the event that last closed a month which is now closed."""
        was_open = books.c.name == ACTUAL, books.c.closed_through < payloads.month_text(month)
        last_open = self.connection.scalar(
            select(func.max(books.c.position)).where(*self.own(books), *was_open)
        )
        later = books.c.name == ACTUAL, books.c.position > (last_open or 0)
        return self.connection.scalar(select(func.min(books.c.position)).where(*self.own(books), *later)) or 0

    def amendments(self) -> list[tuple[int, Json]]:
        """The position and payload of each change to a loan agreement, in the order recorded."""
        found = chain.read_events(self.connection, self.project, self.until, payloads.AMENDED)
        return [(event.position, payloads.decode(event)) for event in found]

    def commissioned(self) -> date | None:
        """The commercial operation date, if one was stated."""
        found = list(chain.read_events(self.connection, self.project, self.until, payloads.COMMISSIONED))
        return date.fromisoformat(payloads.decode(found[-1])["date"]) if found else None

    def balances(self, reference: str, last_month: date | None = None) -> list[MonthBalance]:
        """Each account's movement by month and flow, in order of month."""
        query = select(*balances.c["month", "wind_up", "account", "flow", "amount"])
        query = query.where(*self._in_book(balances, self.version(reference)))
        if last_month:
            query = query.where(balances.c.month <= payloads.month_text(last_month))
        totals: dict[tuple[str, int, str, str], int] = {}
        for month, wind_up, account, flow, amount in self.connection.execute(query).all():
            key = month, wind_up, account, flow
            totals[key] = totals.get(key, 0) + amount
        return [
            MonthBalance(payloads.month_of(month), bool(wind_up), account, payloads.FLOWS[flow], amount)
            for (month, wind_up, account, flow), amount in sorted(totals.items())
        ]

    def book(
        self, reference: str, timeline: Timeline, currency: Currency, last_month: date | None = None
    ) -> Book:
        """The same book as `Book.of` its entries, filled from the monthly balances."""
        book = Book(timeline, currency)
        for month, is_wind_up, account, flow, amount in self.balances(reference, last_month):
            period = timeline.periods[-1] if is_wind_up else timeline.period_of(timeline.month_of(month))
            book.add(period.index, account, flow, amount)
        return book

    def journal(self, reference: str, wanted: Filter | None = None) -> Iterator[JournalEntry]:
        book = self.version(reference)
        where = [*self._in_book(entries, book), *journal.conditions(wanted or Filter())]
        return journal.read_entries(self.connection, where, self._reversals() if book.name == ACTUAL else {})

    def live(self, keys: Iterable[str]) -> dict[str, JournalEntry]:
        """The actual entries and readings that hold these keys and have not been reversed."""
        actual = self.find(ACTUAL)
        if actual is None:
            return {}
        reversals, found, remaining = self._reversals(), {}, iter(keys)
        while asked := {payloads.storable(key): key for key in islice(remaining, journal.KEYS_AT_ONCE)}:
            where = journal.with_keys(self.project, asked)
            for held in journal.read_entries(self.connection, where, reversals):
                if held.reversed_by is None and held.position <= actual.position:
                    found[asked[held.entry.key]] = held
        return found

    def reversed_pairs(self) -> Iterator[tuple[JournalEntry, JournalEntry]]:
        """Each actual entry that was reversed, with its reversal."""
        actual = self.find(ACTUAL)
        if actual is None or not (reversals := self._reversals()):
            return
        numbers = entries.alias()
        originals = select(numbers.c.reverses).where(numbers.c.project == self.project)
        where = [*self._in_book(entries, actual), journal.IS_REVERSAL | entries.c.number.in_(originals)]
        held = {each.number: each for each in journal.read_entries(self.connection, where, reversals)}
        yield from ((held[each.reverses], each) for each in held.values() if each.reverses)

    def own(self, table: Table) -> list[ColumnElement[bool]]:
        until = [] if self.until is None else [table.c.position <= self.until]
        return [table.c.project == self.project, *until]

    def _in_book(self, table: Table, book: BookVersion) -> list[ColumnElement[bool]]:
        if book.name != ACTUAL:
            return [table.c.project == self.project, table.c.position == book.position]
        actual = select(books.c.position).where(*self.own(books), books.c.name == ACTUAL)
        return [table.c.project == self.project, table.c.position.in_(actual)]

    def _reversals(self) -> dict[int, int]:
        query = select(entries.c.reverses, entries.c.number).where(*self.own(entries), journal.IS_REVERSAL)
        return {row.reverses: row.number for row in self.connection.execute(query)}

    def _actual_state(self) -> tuple[int, str]:
        query = self._versions.with_only_columns(books.c.entries, books.c.closed_through)
        query = query.where(books.c.name == ACTUAL).order_by(books.c.position.desc()).limit(1)
        count, closed = self.connection.execute(query).first() or (0, "")
        return count, closed

    @cached_property
    def _versions(self) -> Select[Any]:
        """No report may pass over an event that is missing, unknown to this release, or not projected."""
        own = (books.c.project == events.c.project) & (books.c.position == events.c.position)
        survey = select(events.c.position, events.c.type, events.c.version, books.c.name)
        survey = survey.outerjoin_from(events, books, own).where(*self.own(events))
        rows = self.connection.execute(survey.order_by(events.c.position)).all()
        for expected, (position, event_type, version, book) in enumerate(rows, 1):
            if position != expected:
                raise chain.BadEvent(expected, "it is missing from the log")
            payloads.require_known(position, event_type, version)
            if book is None:
                raise unprojected(position)
        query = select(*books.c[BookVersion._fields[:-2]], events.c.actor, events.c.time)
        return query.join_from(books, events, own).where(*self.own(books))


def _version_of(row: Row[Any]) -> BookVersion:
    return BookVersion._make((*row[:5], *map(json.loads, row[5:8]), *map(str, row[8:])))


def utc_text(moment: datetime) -> str:
    if moment.tzinfo:
        moment = moment.astimezone(UTC).replace(tzinfo=None)
    return moment.isoformat(timespec="seconds") + "Z"


def _moment_of(text: str) -> int | datetime:
    text = text.strip()
    try:
        if text.isdecimal():
            return int(text)
        if len(text) == len("2030-12-31"):
            return datetime.combine(date.fromisoformat(text), time.max)
        return datetime.fromisoformat(text)
    except ValueError:
        cure = "Give a position from `hydroledger log`, a date, or a time such as 2030-03-31T17:00:00Z"
        raise InputError("--as-recorded", f"{text!r} is neither a position nor a time", cure) from None
