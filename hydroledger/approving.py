"""Approving a plan as the baseline."""

from hydroledger.connection import Connection
from hydroledger.result import Language, Result


class Approving(Connection):
    def approve(self, book: str | None = None, *, lang: Language = "en") -> Result:
        """Freeze a plan, posted by month, as the baseline.

        A plan whose figures this release would change is refused: `rerun` it, and approve the new version.
        """
        from ledger.bookkeeping.plans import approve, plan_to_approve
        from ledger.books.months import misplaced
        from ledger.books.recorded import open_book, tracked_project
        from reports.audit.releases import headlines
        from reports.documents.approval import approved
        from reports.documents.releases import require_unchanged

        with self._store.write(self._project) as ledger:
            version = plan_to_approve(ledger, book)
            plan = open_book(ledger, version.reference)
            require_unchanged(plan)
            recorded = approve(ledger, version, headlines)
            warnings = misplaced(ledger, tracked_project(ledger).calendar)
            return Result(approved(ledger, plan, recorded, warnings, lang))
