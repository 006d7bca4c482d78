"""A posted project, and all that is read from it."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal

from hydroledger.project import Project, Source, load
from hydroledger.result import Interval, Language, Result
from ledger.books.financials import Financials
from ledger.core.accounts import Layer
from ledger.core.errors import InputError
from ledger.core.messages import Message
from ledger.solvers.plan import post_plan
from reports.documents.appraisal import appraisal_data, book_data, screen, statements
from reports.documents.document import table_data
from reports.documents.releases import release_notices, with_release
from reports.documents.summaries import headline_keys
from reports.labels.style import Style
from reports.results import Results


@dataclass(frozen=True)
class Table:
    """Money is in whole currency units, rates are fractions, energy is in kWh, and undefined is None."""

    key: str
    title: str
    columns: list[str]
    rows: dict[str, list[Any]]
    labels: dict[str, str]

    def __getitem__(self, row: str) -> dict[str, Any]:
        """One row by column: `table["revenue"]["Y1"]`."""
        return dict(zip(self.columns, self.rows[row], strict=True))


@dataclass(frozen=True)
class Posting:
    account: str
    amount: Decimal  # a debit is positive; kWh in the energy layer
    flow: str


@dataclass(frozen=True)
class Entry:
    number: int
    date: datetime.date
    layer: str
    rule: str
    memo: str
    postings: tuple[Posting, ...]


class Appraisal:
    """One book's statements and indicators. Make one with `appraise` or `Ledger.open`."""

    def __init__(self, _financials: Financials, _receipt: Sequence[Message] = ()) -> None:
        self._receipt = _receipt if _financials.record else [Message("words.not_recorded")]
        self._results = Results(_financials)

    @property
    def project(self) -> Project:
        return Project(self._results.financials.project)

    @property
    def book(self) -> str | None:
        """Its name and version in the ledger, such as `base@2`; None if it was not recorded."""
        record = self._results.financials.record
        return record.book if record else None

    @property
    def indicators(self) -> dict[str, float | None]:
        found = self._results.indicators
        return {key: found.value(key) for key in found.definitions} if found else {}

    @property
    def recorded_indicators(self) -> dict[str, float | None]:
        """The headline indicators as they were when the plan was recorded. A plan of 0.1.0 has none."""
        record = self._results.financials.record
        return dict(record.indicators or {}) if record else {}

    @property
    def checks(self) -> dict[str, bool]:
        return {check.name: check.ok for check in self._results.checks}

    @property
    def warnings(self) -> list[str]:
        financials = self._results.financials
        style = Style.of(financials.project)
        notices = map(style.say, release_notices(financials, style))
        return [*notices, *appraisal_data(self._results, [], style)["warnings"]]

    @property
    def table_keys(self) -> list[str]:
        return self._results.table_keys

    def table(
        self,
        key: str,
        *,
        by: Literal["year", "half", "quarter", "month"] = "year",
        lang: Literal["en", "zh"] = "en",
    ) -> Table:
        financials = self._results.financials
        table = (self._results if by == "year" else Results(financials, by)).table(key)
        data = table_data(table, Style.of(financials.project, lang))
        rows, labels = ({row["key"]: row[part] for row in data["rows"]} for part in ("values", "label"))
        return Table(table.key, data["title"], data["columns"], rows, labels)

    def entries(self, *accounts: str) -> list[Entry]:
        """The journal, or only the entries that post to some accounts or below them."""
        financials, found = self._results.financials, []
        for number, entry in financials.entries(accounts):
            digits = 3 if entry.layer is Layer.ENERGY else financials.book.currency.exponent
            postings = tuple(
                Posting(p.account, Decimal(p.amount).scaleb(-digits), p.flow.value) for p in entry.postings
            )
            found.append(Entry(number, entry.date, entry.layer.value, entry.rule, entry.memo, postings))
        return found

    def show(self, *tables: str, by: Interval = "year", lang: Language = "en") -> Result:
        """Statements by their keys, or all that apply."""
        results = self._results if by == "year" else Results(self._results.financials, by)
        return Result(with_release(statements(results, lang, tables), results.financials))

    def summary(self, *, lang: Language = "en") -> Result:
        """The one screen that `hydroledger run` prints, with the headline `indicators`."""
        found = self._results.indicators
        if found is None:
            raise InputError("actual", "the actual books have no appraisal", "Use `show`, or open a forecast")
        figures = {key: found.value(key) for key in headline_keys(found)}
        financials = self._results.financials
        document = replace(
            screen(self._results, lang, self._receipt), data={**book_data(financials), "indicators": figures}
        )
        return Result(with_release(document, financials))

    def to_dict(self, *, lang: Literal["en", "zh"] = "en") -> dict[str, Any]:
        """What `hydroledger run --format json` prints."""
        return dict(self.show(lang=lang))

    def explain(self, table: str, row: str | None = None, column: str | None = None) -> dict[str, Any]:
        """A cell, or an indicator given alone, with its formula, entries, assumptions and clause."""
        from reports.documents.explain import explain

        return explain(self._results, table, row, column, form="json").as_json()

    def __repr__(self) -> str:
        return f"<Appraisal of {self.project.id}>"


def appraise(source: Source, settings: Mapping[str, Any] | None = None) -> Appraisal:
    """Post a project's whole life, without recording it. The arguments are those of `load`."""
    return Appraisal(Financials.of(post_plan(load(source, settings)._assumptions)))
