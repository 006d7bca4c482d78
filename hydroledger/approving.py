"""Approving a plan as the baseline."""

from hydroledger.connection import Connection
from hydroledger.result import Language, Result


class Approving(Connection):
    def approve(self, book: str | None = None, *, lang: Language = "en") -> Result:
        """Freeze a plan, posted by month, as the baseline."""
        from ledger.bookkeeping.plans import approve
        from ledger.books.months import misplaced
        from ledger.books.recorded import tracked_project
        from reports.documents.approval import approved

        with self._store.write(self._project) as ledger:
            recorded, project = approve(ledger, book), tracked_project(ledger)
            return Result(approved(ledger, recorded, project, misplaced(ledger, project.calendar), lang))
