"""The economic and financial chapter of a feasibility report: what it says, and in what order."""

from collections.abc import Collection

from ledger.core.messages import Message
from reports.documents.chapter import basis, conclusion, evaluation, scheme, uncertainty
from reports.documents.chapter.parts import Chapter, Facts, say
from reports.documents.report import Report
from reports.documents.years import calendar_names
from reports.labels.style import Style
from reports.table import Table


def chapter_of(report: Report, style: Style, charts: Collection[str]) -> Chapter:
    """Of a plan. `charts` are the keys of those that can be drawn."""
    facts, record = Facts(report, style, charts), report.financials.record
    sections = (
        basis.basis,
        scheme.energy,
        scheme.cost_and_finance,
        evaluation.as_ahec if facts.is_cost_plus else evaluation.as_unido,
        evaluation.economic,
        uncertainty.uncertainty,
        conclusion.conclusion,
        conclusion.annexes,
    )
    parts = [part for section in sections for part in section(facts)]
    timelines = [part.key for part in parts if isinstance(part, Table) and part.is_timeline]
    return Chapter(
        say("title" if facts.project.economic else "title_financial"),
        facts.project.project.name,
        Message("words.ledger_head", position=record.position, hash=record.hash) if record else "",
        parts,
        {key: calendar_names(report.results, key) for key in timelines},
    )
