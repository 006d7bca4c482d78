"""Tells a forged ledger from a fault of ours, when a report cannot be made."""

from collections.abc import Iterator
from contextlib import contextmanager

from ledger.store import MALFORMED, Reader, unverified


@contextmanager
def suspecting_forgery(ledger: Reader) -> Iterator[None]:
    """With fresh hashes, a plan may hold any terms and notes. Only re-performance shows them to be false."""
    try:
        yield
    except MALFORMED:
        _require_verified(ledger)
        raise


def _require_verified(ledger: Reader) -> None:
    from reports.audit.verification import verify
    from reports.labels.style import Style

    for failed in verify(ledger).failures:
        why = Style("en").say(failed.detail).removesuffix(".")
        book = f"event {failed.event} ({failed.version.reference}): " if failed.version else ""
        raise unverified(ledger.project, book + why)
