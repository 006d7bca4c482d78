"""The files that are handed in."""

from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import Literal

from hydroledger.connection import Connection


class Publishing(Connection):
    def report(
        self,
        out: str | PathLike[str],
        book: str | None = None,
        *,
        lang: Literal["en", "zh"] = "en",
        as_recorded: int | datetime | str | None = None,
    ) -> None:
        """Write a page (.html) or a workbook (.xlsx)."""
        from reports.documents.report import Report
        from reports.formats.publishing import write_report

        with self._reading(as_recorded) as ledger:
            write_report(Report.of(ledger, book), Path(out), lang)
