"""A plan as an Excel model."""

from pathlib import Path

from hydroledger.connection import AsRecorded, Connection, FilePath
from hydroledger.result import Language, Result


class Modelling(Connection):
    def model(
        self,
        out: FilePath,
        book: str | None = None,
        *,
        force: bool = False,
        lang: Language = "en",
        as_recorded: AsRecorded = None,
    ) -> Result:
        """Write a recorded plan as a workbook whose inputs drive its results.

        `force` replaces a model that has been edited.
        """
        from reports.formats.model.publishing import write_model

        with self._reading(as_recorded) as ledger:
            return Result(write_model(ledger, Path(out), book, lang, force))
