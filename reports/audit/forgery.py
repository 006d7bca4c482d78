"""Tells a forged ledger from a fault of ours, when a report cannot be made."""

from collections.abc import Iterator
from contextlib import contextmanager

from ledger.store import MALFORMED, Reader


@contextmanager
def doubting(ledger: Reader) -> Iterator[None]:
    """With fresh hashes, a plan may hold any terms and notes. Only re-performance shows them to be false."""
    try:
        yield
    except MALFORMED:
        from reports.audit.verification import require_verified

        require_verified(ledger)
        raise
