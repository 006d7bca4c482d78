"""The plant against its plan."""

from datetime import date
from typing import Literal

from hydroledger.connection import Connection
from hydroledger.result import Result


class Tracking(Connection):
    def variance(
        self, month: date | None = None, *, period: Literal["month", "quarter", "year", "life"] = "year"
    ) -> Result:
        from reports.documents import tracking as documents
        from reports.tracking.variance import variance

        with self._reading() as ledger:
            return Result(documents.variance(variance(ledger, month, period), "en"))

    def covenants(self, month: date | None = None) -> Result:
        """A breach raises nothing: look at `ok`."""
        from reports.documents import tracking as documents
        from reports.tracking.covenants import covenants

        with self._reading() as ledger:
            return Result(documents.covenants(covenants(ledger, month), "en"))
