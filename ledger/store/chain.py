"""Events and the hashes that bind them."""

import hashlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sqlalchemy import Connection, select

from ledger.core.errors import InputError
from ledger.store.schema import events

GENESIS = "0" * 64


class Head(NamedTuple):
    position: int
    hash: str


class Event(NamedTuple):
    """A row of `events`, exactly as stored."""

    project: str
    position: int
    type: str
    version: int
    actor: str
    time: str
    summary: str
    previous: str
    hash: str
    payload: str

    def digest(self) -> str:
        """SHA-256 of every other column."""
        columns = (value for name, value in zip(self._fields, self, strict=True) if name != "hash")
        return hashlib.sha256(framed(columns)).hexdigest()


def framed(values: Iterable[object]) -> bytes:
    """Netstrings. Each value is led by its length, so no text can pass to its neighbour."""
    return b"".join(
        b"%d:%b," % (len(data), data)
        for data in (str(value).encode(errors="surrogatepass") for value in values)
    )


class BadEvent(InputError):
    """An event that is missing, was altered, or breaks the rules of the books."""

    def __init__(self, position: int, what: str) -> None:
        super().__init__(f"event {position}", what, "Restore the ledger from a copy that verifies")
        self.position = position
        self.what = what


def head_of(connection: Connection, project: str, until: int | None = None) -> Head:
    query = select(events.c.position, events.c.hash).where(events.c.project == project)
    if until is not None:
        query = query.where(events.c.position <= until)
    row = connection.execute(query.order_by(events.c.position.desc()).limit(1)).first()
    return Head(*row) if row else Head(0, GENESIS)


def read_events(
    connection: Connection, project: str, until: int | None = None, of_type: str | None = None
) -> Iterator[Event]:
    query = select(events).where(events.c.project == project).order_by(events.c.position)
    if until is not None:
        query = query.where(events.c.position <= until)
    if of_type is not None:
        query = query.where(events.c.type == of_type)
    with connection.execute(query.execution_options(yield_per=8)) as rows:
        yield from map(Event._make, rows)


def linked(chain: Iterator[Event]) -> Iterator[Event]:
    """The events from the first, each checked against its own hash and the one before it."""
    previous = GENESIS
    for position, event in enumerate(chain, 1):
        if event.position != position:
            raise BadEvent(position, f"it is missing: event {event.position} stands in its place")
        if event.hash != event.digest():
            raise BadEvent(position, "its content does not match its hash")
        if event.previous != previous:
            raise BadEvent(position, "it does not follow from the hash of the event before it")
        previous = event.hash
        yield event
