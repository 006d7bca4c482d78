"""Project a stored log from its first event. Whoever wrote it may have written anything."""

from collections import Counter
from collections.abc import Iterable, Iterator

from ledger.core.errors import InputError
from ledger.store import payloads, schema
from ledger.store.chain import BadEvent, Event
from ledger.store.projections import ACTUAL, Projector, Rows

# What Python raises on stored data of the wrong shape.
MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)
_IMPORT = (payloads.PART, payloads.IMPORTED, payloads.READINGS)


class _History:
    """What a writer never does. An event added after a seal could otherwise pass for a sealed version."""

    def __init__(self) -> None:
        self.is_importing = False
        self._versions: Counter[str] = Counter()
        self._reversed: set[int] = set()

    def follow(self, event: Event, rows: Rows) -> None:
        if self.is_importing and event.type not in _IMPORT:
            raise InputError("", "it interrupts an import")
        self.is_importing = event.type == payloads.PART
        if event.type == payloads.PLAN_RECORDED:
            _, _, name, version, *_ = rows[schema.books][0]
            self._versions[name] += 1
            if name == ACTUAL or version != self._versions[name]:
                raise InputError("", f"{name}@{version} is not the next version of a plan")
        elif event.type == payloads.REVERSED:
            [(_, _, number, *_, original)] = rows[schema.entries]
            if original in self._reversed or original not in range(1, number):
                raise InputError(f"entry {original}", "the book has no entry that it could reverse")
            self._reversed |= {original, number}


def replay(chain: Iterable[Event]) -> Iterator[tuple[Event, Rows]]:
    projector, history, position = Projector(), _History(), 0
    for event in chain:
        position = event.position
        payloads.require_known(position, event.type, event.version)
        try:
            rows = projector.rows(event)
            history.follow(event, rows)
        except InputError as error:
            where, what, _ = error.args
            raise BadEvent(position, f"{where}: {what}" if where else what) from None
        except MALFORMED:
            raise BadEvent(position, f"its payload is not that of {event.type}") from None
        yield event, rows
    if history.is_importing:
        raise BadEvent(position + 1, "it is missing: the log ends in the middle of an import")
