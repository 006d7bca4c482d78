"""The document of `forecast`."""

from dataclasses import replace
from typing import Any

from ledger.books.months import month_name
from ledger.core.messages import Message, Words
from reports.documents import appraisal
from reports.documents.amendment import amendment_data
from reports.documents.appraisal import check_lines, head_line
from reports.documents.document import Block, Document, Paragraph
from reports.documents.releases import release_notices
from reports.documents.summaries import key_years
from reports.documents.tracking_tables import tracking_table
from reports.labels import Language
from reports.labels.style import Style
from reports.table import Table, TableRow
from reports.tracking.outlook import Outlook


def comparison_table(outlook: Outlook) -> Table:
    indicators, rows = outlook.results.indicators, []
    assert indicators is not None
    for each in outlook.compared:
        named = indicators.definitions[each.key]
        rows.append(TableRow(each.key, named.label, [each.baseline, each.forecast, each.change], named.unit))
    return tracking_table("comparison", ["baseline", "forecast", "change"], rows)


def completion_table(outlook: Outlook) -> Table | None:
    """None once nothing is left to spend."""
    rows = [TableRow(key, Message(f"tracking.{key}"), [value]) for key, value in outlook.completion.items()]
    return (
        tracking_table("completion", ["forecast"], rows) if outlook.completion["cost_to_complete"] else None
    )


def years_ahead(outlook: Outlook) -> Table:
    table = key_years(outlook.results, outlook.coming_years)
    return replace(table, title=Message("tracking.years_ahead_title"))


def basis_data(outlook: Outlook) -> dict[str, Any]:
    """What a forecast rests on, for JSON."""
    made = outlook.forecast
    return {
        "cod": {
            "date": made.actuals.timeline.first_day(made.cod.month).isoformat(),
            "source": made.cod.source,
        },
        "amendments": list(map(amendment_data, made.amendments)),
        "revisions": [{"path": each.name, "old": each.old, "new": each.new} for each in made.revisions],
    }


def forecast(outlook: Outlook, closing: Words, language: Language) -> tuple[Document, Document]:
    """One screen for a terminal, and the whole with every statement."""
    results, financials, baseline = outlook.results, outlook.forecast.financials, outlook.baseline
    style, book = Style.of(financials.project, language), baseline.record and baseline.record.book
    findings = [each.words for each in results.findings if each.severity == "warning"]
    warnings = [*release_notices(baseline, style), *outlook.warnings, *findings]
    screen: list[Block] = [
        Paragraph(financials.project.project.name, "title"),
        Paragraph(Message("tracking.forecast_heading", day=outlook.last_day, book=book)),
        *map(Paragraph, outlook.notes),
        *filter(None, (comparison_table(outlook), completion_table(outlook))),
    ]
    ending = [
        *check_lines(results),
        *head_line(financials if financials.record else baseline),
        Paragraph(closing),
    ]
    statements, planned = appraisal.statements(results, language), outlook.baseline_results.indicators
    assert planned is not None
    data = statements.data | {
        "actuals_through": month_name(outlook.last_day),
        "revised": bool(outlook.forecast.revisions),
        **basis_data(outlook),
        "completion": outlook.completion,
        "baseline": {"book": book, "indicators": {key: planned.value(key) for key in planned.definitions}},
        "notes": list(map(style.say, outlook.notes)),
        "warnings": list(map(style.say, warnings)),
    }
    tables = [block for block in statements.blocks if isinstance(block, Table)]
    whole = Document(
        data, [*screen, *tables, *ending], style, warnings, all(each.ok for each in results.checks)
    )
    return replace(whole, blocks=[*screen, years_ahead(outlook), *ending]), whole
