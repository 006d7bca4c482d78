"""What makes an entry the same one when it is seen again. Keys are stored, so their form never changes.

`id:GUID` where the format has an id that never shifts. Otherwise `DIGEST.N`: a digest of the date, accounts,
amounts and memo, and which occurrence of that content it is in its file. A voucher number may restart or
shift, so it only follows, as `@NUMBER`, to recognise a voucher that was edited after it was imported.
"""

from collections.abc import Iterable, Iterator
from hashlib import blake2b
from unicodedata import normalize

from ledger.core.errors import InputError
from ledger.importers.source import Skipped, SourceEntry, SourceJournal

ID = "id:"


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


def parts_of(key: str) -> tuple[str, str]:
    """The identity and the voucher's number."""
    identity, _, number = (key, "", "") if key.startswith(ID) else key.partition("@")
    return identity, number
