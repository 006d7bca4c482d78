"""The plant against its plan."""

from collections.abc import Mapping
from typing import Any, Literal, get_args

from hydroledger.connection import AsRecorded, Connection
from hydroledger.days import Day, day_of
from hydroledger.project import Source, load
from hydroledger.result import Language, Result
from ledger.core.errors import InputError
from ledger.core.messages import Message
from ledger.store import Writer
from reports.audit.forgery import suspecting_forgery

Period = Literal["month", "quarter", "year", "life"]


class Tracking(Connection):
    def variance(
        self,
        month: Day | None = None,
        *,
        period: Period = "year",
        book: str | None = None,
        as_recorded: AsRecorded = None,
        lang: Language = "en",
    ) -> Result:
        """The actual books against a baseline: the latest, unless `book` names one such as `baseline@1`."""
        from reports.documents import variance as document
        from reports.tracking.variance import variance

        if period not in get_args(Period):
            raise InputError(
                "period", f"{period!r} is not a period", f"Give one of: {', '.join(get_args(Period))}"
            )
        with self._reading(as_recorded) as ledger:
            return Result(document.variance(variance(ledger, day_of(month, "month"), period, book), lang))

    def forecast(
        self,
        source: Source | None = None,
        settings: Mapping[str, Any] | None = None,
        *,
        reset: bool = False,
        record: bool = True,
        as_recorded: AsRecorded = None,
        lang: Language = "en",
    ) -> Result:
        """Run the plan's rules onward from the last closed month. With `as_recorded`, nothing is recorded.

        `settings` are added to the revisions of the last forecast. `reset` drops those, as does a `source`.
        """
        from ledger.bookkeeping.forecasts import record_forecast
        from ledger.forecast.forecast import closed_books, revised_forecast
        from reports.audit.releases import headlines
        from reports.documents.forecast import forecast
        from reports.tracking.outlook import Outlook

        assumed = None if source is None else load(source, settings)._assumptions
        project = self._project or (assumed.project.id if assumed else None)
        is_writing, closing = record and as_recorded is None, Message("words.not_recorded")
        opened = self._store.write(project) if is_writing else self._store.read(project, as_recorded)
        with opened as ledger, suspecting_forgery(ledger):
            made = revised_forecast(closed_books(ledger), assumed, settings or {}, reset)
            if isinstance(ledger, Writer):
                made, is_new = record_forecast(ledger, made, headlines(made.financials))
                names = {"book": made.record and made.record.book, "database": self._store.name}
                closing = Message("words.recorded" if is_new else "words.unchanged", **names)
            screen, whole = forecast(Outlook(made), closing, lang)
        return Result(whole, lambda form: screen if form == "text" else whole)

    def covenants(
        self, month: Day | None = None, *, as_recorded: AsRecorded = None, lang: Language = "en"
    ) -> Result:
        """The certificate at the end of a closed month. A breach raises nothing: look at `ok`."""
        from reports.documents.certificate import certificate
        from reports.tracking.covenants import covenants

        with self._reading(as_recorded) as ledger:
            return Result(certificate(covenants(ledger, day_of(month, "month")), lang))

    def portfolio(self, *, lang: Language = "en") -> Result:
        """One line for each project in the database."""
        from reports.documents.portfolio import portfolio
        from reports.tracking.portfolio import standing

        standings, warnings = [], list[Message]()
        for project in self._store.projects():
            with self._store.read(project) as ledger:
                line, doubts = standing(ledger)
            standings.append(line)
            warnings += doubts
        return Result(portfolio(standings, warnings, lang))
