"""The files that are handed in."""

from pathlib import Path

from hydroledger.connection import AsRecorded, Connection, FilePath
from hydroledger.result import Language, Result


class Publishing(Connection):
    def report(
        self,
        out: FilePath,
        book: str | None = None,
        *,
        lang: Language = "en",
        as_recorded: AsRecorded = None,
        template: FilePath | None = None,
    ) -> Result:
        """Write a page (.html), a workbook (.xlsx) or a Word chapter (.docx), in a `template`'s styles."""
        from reports.documents.report import Report
        from reports.formats.publishing import write_report

        with self._reading(as_recorded) as ledger:
            return Result(
                write_report(Report.of(ledger, book), Path(out), lang, Path(template) if template else None)
            )
