"""What an import did, or would do."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from ledger.core.accounts import ENERGY_GENERATED
from ledger.core.entries import Entry
from ledger.core.messages import Words
from ledger.core.money import Currency
from ledger.importers.comparison import Match, Status
from ledger.importers.source import Skipped, Understood


class Missing(NamedTuple):
    """An entry of the ledger that a later export of the same books lacks."""

    entry: int
    date: date
    voucher: str
    memo: str
    debits: int


@dataclass
class Imported:
    """Of what is new: money in minor units, and energy in watt-hours, whose entries are counted apart."""

    file: str
    sha256: str
    read_as: str  # the layout, or the column of readings
    understood: Understood
    currency: Currency
    are_readings: bool = False
    entries: int = 0
    postings: int = 0
    debits: int = 0  # with red ink in its own column
    readings: int = 0
    energy_wh: int = 0
    duplicates: int = 0
    replaced: int = 0
    changed: list[Match] = field(default_factory=list)
    missing: list[Missing] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    warnings: list[Words] = field(default_factory=list)

    def new(self, matches: Iterable[Match]) -> Iterator[Entry]:
        """The new entries. The others are counted, or set aside, as it goes."""
        for match in matches:
            if match.status is Status.NEW:
                yield self.count(match.entry)
            elif match.status is Status.CHANGED:
                self.changed.append(match)
            elif is_energy(match.entry) == self.are_readings:
                self.duplicates += 1

    def count(self, entry: Entry) -> Entry:
        debits = debits_of(entry)
        if is_energy(entry):
            self.readings += 1
            self.energy_wh += debits
        else:
            self.entries += 1
            self.postings += len(entry.postings)
            self.debits += debits - self.understood.red_ink.get(entry.key, 0)
        return entry


def debits_of(entry: Entry) -> int:
    return sum([posting.amount for posting in entry.postings if posting.amount > 0])


def is_energy(entry: Entry) -> bool:
    return entry.postings[-1].account == ENERGY_GENERATED
