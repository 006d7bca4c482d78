"""Sorting a file's entries against the actual book's live ones: those neither reversed nor reversals."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from enum import StrEnum
from functools import cache, partial
from struct import Struct
from typing import NamedTuple

from ledger.core.entries import Entry
from ledger.importers.keys import parts_of

MONTHS_MOVED = 2  # the most by which a voucher is taken to be redated
_NO_CHANCE = 3
_PACKED = Struct("3qi")
_SERIAL = re.compile(r"(.*?)(\d+)(\D*)")


class Status(StrEnum):
    NEW = "new"
    DUPLICATE = "duplicate"
    CHANGED = "changed"  # a known entry, with another date, other amounts or other accounts


class Match(NamedTuple):
    status: Status
    entry: Entry
    known_key: str = ""  # of the live entry that it repeats, or would replace


class Known(NamedTuple):
    """As little of a live entry as comparison needs, since there may be a million."""

    key: str
    amounts: int
    accounts: int
    memo: int
    day: int

    @classmethod
    def of(cls, entry: Entry, is_own_path: Callable[[str], bool] | None = None) -> "Known":
        """A path written by hand stands for itself, since the chart may have gained a better place for it."""
        totals: Counter[tuple[str, bool]] = Counter()
        for posting in entry.postings:
            written = posting.source_account
            account = written.casefold() if is_own_path and is_own_path(written) else posting.account
            totals[account, posting.amount > 0] += posting.amount
        # Hashed as text, because -1 and -2 have the same hash as numbers.
        amounts, accounts = hash(str(sorted(totals.items()))), hash(frozenset(name for name, _ in totals))
        return cls(entry.key, amounts, accounts, hash(entry.memo), entry.date.toordinal())

    def packed(self, identity: str) -> bytes:
        """A quarter of the memory, with the identity left to the dictionary's key."""
        return _PACKED.pack(*self[1:]) + self.key[len(identity) :].encode()

    @classmethod
    def unpacked(cls, identity: str, data: bytes) -> "Known":
        return cls(identity + data[_PACKED.size :].decode(), *_PACKED.unpack_from(data))

    @property
    def month(self) -> int:
        return month_number(date.fromordinal(self.day))


def month_number(day: date) -> int:
    return day.year * 12 + day.month - 1


def voucher_of(entry: Entry) -> str:
    """A key that is a true id leaves the number to the entry's source."""
    return parts_of(entry.key)[1] or entry.source.partition(", voucher ")[2].partition(", converted")[0]


def series_of(number: str) -> tuple[str, int]:
    """A voucher's number as its series and its place in that: PU/ and 2."""
    found = _SERIAL.fullmatch(number)
    return (found[1] + found[3], int(found[2])) if found else (number, 0)


def compare(entries: Iterable[Entry], live: Iterable[Entry]) -> Iterator[Match]:
    return Matcher(live).matches(entries)


class Matcher:
    """`live` is read to its end at once. What the file lacks is known when its matches have all been read."""

    def __init__(self, live: Iterable[Entry], is_own_path: Callable[[str], bool] | None = None) -> None:
        self._known = partial(Known.of, is_own_path=is_own_path and cache(is_own_path))
        self._unseen: dict[str, bytes] = {}
        self._vouchers: dict[int, str] = {}  # by the hash of a month and a number: identities, spaces between
        self._restarted: set[str] = set()  # the series whose numbers the file uses afresh
        self._reissued: set[int] = set()  # the months whose vouchers it gives again, though none unchanged
        self.months: set[int] = set()  # of the file's entries
        self.repeated: set[int] = set()  # the months in which it repeats the ledger's
        self.series: set[str] = set()  # of the vouchers that it repeats
        for entry in live:
            if entry.key:
                identity, number = parts_of(entry.key)
                self._unseen[identity] = self._known(entry).packed(identity)
                if number:
                    voucher = hash((month_number(entry.date), number))
                    self._vouchers[voucher] = f"{self._vouchers.get(voucher, '')} {identity}"

    def lacks(self, entry: Entry) -> bool:
        return parts_of(entry.key)[0] in self._unseen

    def lacks_any(self, months: set[int]) -> bool:
        return any(Known.unpacked("", held).month in months for held in self._unseen.values())

    def matches(self, entries: Iterable[Entry]) -> Iterator[Match]:
        """The entries are streamed, in order, except that one which may be an edited voucher comes last:
        only then is it certain that the file lacks the original."""
        doubtful, is_empty = [], not self._unseen
        for entry in entries:
            if is_empty:
                yield Match(Status.NEW, entry)
                continue
            identity, number = parts_of(entry.key)
            self.months.add(month_number(entry.date))
            if identity in self._unseen:
                yield self._match(entry, identity)
            elif number and self._may_be_edited(entry, number):
                doubtful.append(entry)
            else:
                yield Match(Status.NEW, entry)
        yield from self._edited(doubtful)

    def _namesakes(self, entry: Entry) -> list[str]:
        month, number = month_number(entry.date), parts_of(entry.key)[1]
        near = sorted(range(-MONTHS_MOVED, MONTHS_MOVED + 1), key=abs)
        return [
            each for step in near for each in self._vouchers.get(hash((month + step, number)), "").split()
        ]

    def _may_be_edited(self, entry: Entry, number: str) -> bool:
        """Also notes a series that begins again, or that gives one of its numbers to another voucher."""
        (series, serial), identities = series_of(number), self._namesakes(entry)
        if serial == 1:
            self._restarted.add(series)
        if not identities:
            return False
        own = self._known(entry)
        namesakes = [Known.unpacked(each, self._unseen[each]) for each in identities if each in self._unseen]
        if any(held.day != own.day and held[1:4] != own[1:4] for held in namesakes):
            self._restarted.add(series)
        is_twin = len(namesakes) < len(identities)
        return is_twin or any(held.accounts == own.accounts or held.memo == own.memo for held in namesakes)

    def _edited(self, doubtful: list[Entry]) -> Iterator[Match]:
        # Twins differ only in their occurrence, so an edit to either leaves the last of them unseen.
        by_digest: dict[str, list[Known]] = {}
        for identity, held in self._unseen.items() if doubtful else ():
            by_digest.setdefault(identity.partition(".")[0], []).append(Known.unpacked(identity, held))
        self._reissued = self._months_reissued(doubtful)
        for is_same in (self._is_edited, self._is_redated):
            rest = []
            for entry in doubtful:
                candidates = (by_digest.get(each.partition(".")[0]) for each in self._namesakes(entry))
                if twins := next((each for each in candidates if each and is_same(entry, each[-1])), None):
                    yield self._match(entry, parts_of(twins.pop().key)[0])
                else:
                    rest.append(entry)
            doubtful = rest
        yield from (Match(Status.NEW, entry) for entry in doubtful)

    def _months_reissued(self, doubtful: list[Entry]) -> set[int]:
        """Where vouchers of different memos each keep their number and memo, it is no chance."""
        kept: set[tuple[int, int]] = set()
        for entry in doubtful:
            own, namesakes = self._known(entry), filter(self._unseen.__contains__, self._namesakes(entry))
            held = (Known.unpacked(each, self._unseen[each]) for each in namesakes)
            if entry.memo and any((each.month, each.memo) == (own.month, own.memo) for each in held):
                kept.add((own.month, own.memo))
        return {month for month, count in Counter(month for month, _ in kept).items() if count >= _NO_CHANCE}

    def _is_edited(self, entry: Entry, held: Known) -> bool:
        """The same date and number are not enough, since each file may count from 1."""
        own = self._known(entry)
        return own.day == held.day and (
            held.accounts == own.accounts or bool(entry.memo and held.memo == own.memo)
        )

    def _is_redated(self, entry: Entry, held: Known) -> bool:
        """Where numbers start again each month or in each file, last month's rent is not this month's."""
        own, series = self._known(entry), series_of(parts_of(entry.key)[1])[0]
        is_identical = own[1:4] == held[1:4]
        if own.month != held.month:
            return is_identical and series not in self._restarted
        if own.month in self.repeated or series:
            is_alike = own.amounts == held.amounts or bool(entry.memo and own.memo == held.memo)
            is_of_same_books = own.month in self.repeated or own.month in self._reissued
            return is_identical or (is_of_same_books and own.accounts == held.accounts and is_alike)
        return is_identical and series not in self._restarted

    def _match(self, entry: Entry, identity: str) -> Match:
        own, held = self._known(entry), Known.unpacked(identity, self._unseen.pop(identity))
        if own.month == held.month:
            self.repeated.add(own.month)
        self.series.add(series_of(voucher_of(entry))[0])
        is_same = (own.amounts, own.day) == (held.amounts, held.day)
        return Match(Status.DUPLICATE if is_same else Status.CHANGED, entry, held.key)
