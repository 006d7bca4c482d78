"""What each type of event holds, as JSON. docs/ledger-format.md is the reference."""

import json
import operator
import re
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any, TypeAlias

from ledger.core.entries import Entry, Flow, Kind, Posting
from ledger.core.errors import InputError
from ledger.store.chain import Event

Json: TypeAlias = dict[str, Any]

PLAN_RECORDED = "plan.recorded"
PART = "entries.part"  # the next event continues it
IMPORTED = "entries.imported"
READINGS = "readings.imported"
POSTED = "entry.posted"
REVERSED = "entry.reversed"
CLOSED = "month.closed"
REOPENED = "month.reopened"
AMENDED = "loan.amended"
COMMISSIONED = "plant.commissioned"

# The version in which each type is written.
VERSIONS = dict.fromkeys((PLAN_RECORDED, PART, IMPORTED, READINGS, POSTED, REVERSED, CLOSED, REOPENED), 1)
VERSIONS |= dict.fromkeys((AMENDED, COMMISSIONED), 1) | {PLAN_RECORDED: 2}
# By (type, version): turns that version's payload into the next one's. The stored bytes never change.
UPGRADES: dict[tuple[str, int], Callable[[Json], Json]] = {
    (PLAN_RECORDED, 1): lambda plan: plan,  # version 2 only adds notes and assumptions
}

FLOWS = {flow.value: flow for flow in Flow}
KINDS = {kind.value: kind for kind in Kind}
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_ESCAPES = re.compile(r"\\\\|\\u0000")


def storable(text: str) -> str:
    """PostgreSQL holds no NUL, and UTF-8 no half of a surrogate pair, as an undecodable file name has."""
    return _UNSTORABLE.sub("\ufffd", text)


def encode(value: object) -> str:
    text = json.dumps(
        value,
        ensure_ascii=False,
        allow_nan=False,
        check_circular=False,
        separators=(",", ":"),
        default=_plain,
    )
    if "\\u0000" in text:
        text = _ESCAPES.sub(lambda found: found[0] if found[0] == "\\\\" else "\ufffd", text)
    try:
        text.encode()
    except UnicodeEncodeError:
        return storable(text)
    return text


def _plain(value: Any) -> str | int:
    return value.isoformat() if isinstance(value, date) else operator.index(value)


class UnknownEvent(InputError):
    """It may be from a later release, or forged."""

    def __init__(self, position: int, what: str) -> None:
        super().__init__(f"event {position}", what, "Upgrade hydroledger")
        self.position = position


def require_known(position: int, event_type: str, version: int) -> None:
    if version != VERSIONS.get(event_type) and (event_type, version) not in UPGRADES:
        what = f"this release does not know version {version} of the event type {event_type!r}"
        raise UnknownEvent(position, what)


def decode(event: Event) -> Json:
    """The payload, in the current version of its type."""
    require_known(event.position, event.type, event.version)
    payload: Json = json.loads(event.payload)
    for version in range(event.version, VERSIONS[event.type]):
        payload = UPGRADES[event.type, version](payload)
    return payload


def row_of(entry: Entry) -> tuple[Any, ...]:
    """Spelled out, so that a new field of `Entry` cannot change the stored format unnoticed."""
    lines = [(account, amount, flow, source) for account, amount, flow, source in entry.postings]
    return entry.date.isoformat(), lines, entry.rule, entry.memo, entry.kind, entry.key, entry.source


def entry_of(row: Sequence[Any]) -> Entry:
    day, lines, rule, memo, kind, key, source = row
    postings = tuple([Posting(account, amount, FLOWS[flow], name) for account, amount, flow, name in lines])
    return Entry(date.fromisoformat(day), postings, rule, memo, KINDS[kind], key, source)


def month_text(day: date) -> str:
    return day.isoformat()[:7]


def month_of(text: str) -> date:
    return date.fromisoformat(f"{text}-01")
