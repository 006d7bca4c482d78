"""What makes an entry the same one when it is seen again. Keys are stored, so their form never changes.

`id:GUID` where the format has an id that never shifts. Otherwise `DIGEST.N`: a digest of the date, accounts,
amounts and memo, and which occurrence of that content it is in its file. A voucher number may restart or
shift, so it only follows, as `@NUMBER`, to recognise a voucher that was edited after it was imported.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from enum import StrEnum
from hashlib import blake2b
from struct import Struct
from typing import NamedTuple
from unicodedata import normalize

from ledger.core.entries import Entry
from ledger.core.errors import InputError
from ledger.importers.source import Skipped, SourceEntry, SourceJournal

ID = "id:"
_HASHES = Struct("3q")


class Status(StrEnum):
    NEW = "new"
    DUPLICATE = "duplicate"
    CHANGED = "changed"  # a known entry, with another date, other amounts or other accounts


class Verdict(NamedTuple):
    status: Status
    entry: Entry
    known_key: str = ""  # of the live entry that it repeats, or would replace


class Known(NamedTuple):
    """As little of a live entry as comparison needs, since there may be a million."""

    key: str
    figures: int
    accounts: int
    memo: int

    def packed(self, identity: str) -> bytes:
        """A quarter of the memory, with the identity left to the dictionary's key."""
        return _HASHES.pack(*self[1:]) + self.key[len(identity) :].encode()

    @classmethod
    def unpacked(cls, identity: str, data: bytes) -> "Known":
        return cls(identity + data[_HASHES.size :].decode(), *_HASHES.unpack_from(data))


def with_keys(entries: Iterable[SourceEntry], reading: SourceJournal) -> Iterator[SourceEntry]:
    """A reader leaves a true id in `key`, or nothing."""
    occurrences: dict[str, int] = {}
    ids: dict[str, str] = {}
    for entry in entries:
        day, postings, memo, source, number, true_id, kind = entry
        lines = sorted([f"{posting.amount} {posting.name or posting.account}" for posting in postings])
        content = " ".join(normalize("NFC", f"{day.isoformat()}|{'|'.join(lines)}|{memo}").lower().split())
        digest = blake2b(content.encode(errors="replace"), digest_size=10).hexdigest()
        if not true_id:
            count = occurrences[digest] = occurrences.get(digest, 0) + 1
            key = f"{digest}.{count}@{number[:100]}" if number else f"{digest}.{count}"
            yield SourceEntry(day, postings, memo, source, number, key, kind)
        elif true_id not in ids:
            ids[true_id] = digest
            yield entry._replace(key=ID + true_id)
        elif ids[true_id] == digest:
            reading.skipped.append(Skipped(source, "it repeats an entry above, with the same id"))
        else:
            what = f"a different entry above has the same id, {true_id}"
            raise InputError(f"{reading.name}, {source}", what, "Export the file again")
    for true_id in reading.cancelled.keys() & ids.keys():
        del reading.cancelled[true_id]  # deleted and entered again


def compare(entries: Iterable[Entry], live: Iterable[Entry]) -> Iterator[Verdict]:
    """Sort a file's entries against the actual book's live ones: those neither reversed nor reversals.

    `live` is read to its end before this returns. The entries are streamed, in order, except that one which
    may be an edited voucher comes last: only then is it certain that the file lacks the original.
    """
    known: dict[str, bytes] = {}
    vouchers: dict[int, str] = {}  # by the hash of a date and a number: identities, with spaces between
    for entry in live:
        if entry.key:
            identity, number = _parts(entry.key)
            known[identity] = _known(entry).packed(identity)
            if number:
                voucher = hash((entry.date, number))
                vouchers[voucher] = f"{vouchers[voucher]} {identity}" if voucher in vouchers else identity
    return _verdicts(entries, known, vouchers)


def _verdicts(
    entries: Iterable[Entry], unseen: dict[str, bytes], vouchers: dict[int, str]
) -> Iterator[Verdict]:
    doubtful = []
    for entry in entries:
        identity, number = _parts(entry.key)
        if held := unseen.pop(identity, None):
            yield _verdict(entry, Known.unpacked(identity, held))
        elif namesakes := vouchers.get(hash((entry.date, number))):
            doubtful.append((entry, namesakes.split()))
        else:
            yield Verdict(Status.NEW, entry)
    # Twins differ only in their occurrence, so an edit to either leaves the last of them unseen.
    by_digest: dict[str, list[Known]] = {}
    for identity, held in unseen.items() if doubtful else ():
        by_digest.setdefault(identity.partition(".")[0], []).append(Known.unpacked(identity, held))
    for entry, identities in doubtful:
        yield _edited(entry, [by_digest.get(identity.partition(".")[0], []) for identity in identities])


def _edited(entry: Entry, candidates: list[list[Known]]) -> Verdict:
    """The same date and number are not enough, since each file may count from 1."""
    own = _known(entry)
    for twins in candidates:
        if twins and (twins[-1].accounts == own.accounts or (entry.memo and twins[-1].memo == own.memo)):
            return _verdict(entry, twins.pop())
    return Verdict(Status.NEW, entry)


def _verdict(entry: Entry, held: Known) -> Verdict:
    return Verdict(
        Status.DUPLICATE if _known(entry).figures == held.figures else Status.CHANGED, entry, held.key
    )


def _parts(key: str) -> tuple[str, str]:
    identity, _, number = (key, "", "") if key.startswith(ID) else key.partition("@")
    return identity, number


def _known(entry: Entry) -> Known:
    totals: Counter[tuple[str, bool]] = Counter()
    for posting in entry.postings:
        totals[posting.account, posting.amount > 0] += posting.amount
    # Hashed as text, because -1 and -2 have the same hash as numbers.
    figures = hash(f"{entry.date}{sorted(totals.items())}")
    return Known(entry.key, figures, hash(frozenset(account for account, _ in totals)), hash(entry.memo))
