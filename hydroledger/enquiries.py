"""Reading a recorded book: its statements, its journal, the working of a figure, and the log."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from hydroledger.connection import AsRecorded, Connection
from hydroledger.days import Day, day_of
from hydroledger.result import Interval, Language, Result
from ledger.books.recorded import open_book
from ledger.core.accounts import Layer
from ledger.core.errors import InputError
from ledger.store import Filter
from reports.documents import journal as listings
from reports.documents.appraisal import statements
from reports.documents.document import Document
from reports.documents.releases import with_release
from reports.results import Results
from reports.statements.engine import Statements


class Enquiries(Connection):
    def show(
        self,
        *tables: str,
        book: str | None = None,
        by: Interval = "year",
        as_recorded: AsRecorded = None,
        lang: Language = "en",
    ) -> Result:
        """Statements by their keys, or all that apply."""
        with self._reading(as_recorded) as ledger:
            financials = open_book(ledger, book)
            return Result(with_release(statements(Results(financials, by), lang, tables), financials))

    def journal(
        self,
        book: str | None = None,
        *,
        accounts: Sequence[str] = (),
        since: Day | None = None,
        until: Day | None = None,
        year: str | None = None,
        layer: str | None = None,
        rule: str | None = None,
        entry: int | None = None,
        text: str | None = None,
        as_recorded: AsRecorded = None,
        lang: Language = "en",
    ) -> Result:
        """The entries that meet all that is given. `year` is a column, such as `Y3`."""
        if layer and layer not in list(Layer):
            raise InputError("layer", f"there is no layer {layer!r}", f"Use one of: {', '.join(Layer)}")
        names = (accounts,) if isinstance(accounts, str) else tuple(accounts)
        days = day_of(since, "since"), day_of(until, "until", last=True)
        wanted = Filter(*days, names, Layer(layer) if layer else None, rule, None, entry, text)
        with self._reading(as_recorded) as ledger:
            financials = open_book(ledger, book)
            assert financials.record is not None
            found = [(each.number, each.entry) for each in ledger.journal(financials.record.book, wanted)]
            if year:
                periods = Statements(financials).column(year).periods
                found = [each for each in found if financials.book.period_of(each[1]).index in periods]
            layout = partial(listings.journal, financials, found, lang)
            return Result(layout("json"), layout)

    def explain(
        self,
        table: str,
        row: str | None = None,
        column: str | None = None,
        *,
        book: str | None = None,
        by: Interval = "year",
        every_entry: bool = False,
        as_recorded: AsRecorded = None,
        lang: Language = "en",
    ) -> Result:
        """A cell, or an indicator given alone, with its formula, entries, assumptions and clause."""
        from reports.documents.explain import explain

        def traced(form: str, moment: AsRecorded) -> Document:
            with self._reading(moment) as ledger:
                if table.strip().casefold() == "covenants":
                    from reports.documents.certificate import explain_covenant

                    return explain_covenant(ledger, row, column, every_entry, lang, form)
                results = Results(open_book(ledger, book), by)
                found = explain(
                    results, table, row, column, every_entry=every_entry, language=lang, form=form
                )
                return with_release(found, results.financials)

        document = traced("text", as_recorded)
        position = document.data["head"]["position"]
        return Result(document, lambda form: traced(form, position) if form == "csv" else document)

    def history(self, *, as_recorded: AsRecorded = None, lang: Language = "en") -> Result:
        """What `hydroledger log` prints: the ledger's head, and who recorded what and when."""
        with self._reading(as_recorded) as ledger:
            return Result(listings.log(ledger.project, ledger.log(), lang))

    def log(self) -> list[dict[str, Any]]:
        """Each event's position, type, actor, time, summary and hash."""
        return list(self.history()["events"])
