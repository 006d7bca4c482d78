"""All that is read from one book: its tables, indicators, checks, verdict and findings."""

from dataclasses import replace
from functools import cached_property

from ledger.books.financials import Financials
from reports.indicators.evaluation import Indicators
from reports.indicators.notes import calendar_notes, form_notes
from reports.indicators.verdict import Verdict, judge
from reports.review.finding import Finding
from reports.review.flows import flow_findings
from reports.review.inputs import input_findings
from reports.review.results import result_findings
from reports.statements.checks import Check, reconcile
from reports.statements.engine import Statements
from reports.statements.tables import catalogue, table_key
from reports.table import Table


class Results:
    """Each part is worked out when first asked for. Only the tables follow `by`; the rest is yearly."""

    def __init__(self, financials: Financials, by: str = "year") -> None:
        self.financials = financials
        self.yearly = Statements(financials)
        self.statements = self.yearly if by == "year" else Statements(financials, by)
        self._catalogue = catalogue(self.statements)

    @property
    def table_keys(self) -> list[str]:
        return list(self._catalogue)

    def table(self, key: str) -> Table:
        table = self._catalogue[key := table_key(key, self.table_keys)]()
        notes = [
            *calendar_notes(self.statements, key),
            *(form_notes(self.indicators, key) if self.indicators else ()),
        ]
        return replace(table, notes=(*table.notes, *notes)) if notes else table

    @cached_property
    def indicators(self) -> Indicators | None:
        """None for the actual books, which do not hold the project's whole life."""
        return None if self.financials.kind == "actual" else Indicators(self.yearly)

    @cached_property
    def checks(self) -> list[Check]:
        return reconcile(self.yearly)

    @cached_property
    def verdict(self) -> Verdict | None:
        return judge(self.indicators) if self.indicators else None

    @cached_property
    def findings(self) -> list[Finding]:
        """Warnings first."""
        if self.indicators is None:
            return []
        found = [*input_findings(self.financials), *result_findings(self.indicators)]
        found += flow_findings(self.financials.project.energy)
        return sorted(found, key=lambda finding: finding.severity != "warning")
