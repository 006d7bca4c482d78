"""Due diligence on a ledger."""

from os import PathLike
from pathlib import Path

from hydroledger.connection import Connection
from hydroledger.result import Result


class Audit(Connection):
    def diff(self, first: str, second: str) -> Result:
        from reports.documents.diff import diff

        with self._reading() as ledger:
            return Result(diff(ledger, first, second))

    def verify(self, *, seal: str | PathLike[str] | None = None, fingerprint: str | None = None) -> Result:
        """A failed check raises nothing: look at `ok`."""
        from reports.audit.verification import verify

        return Result(verify(self._store, self._project, None, Path(seal) if seal else None, fingerprint))
