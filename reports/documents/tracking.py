"""The documents of `variance`, `forecast` and `covenants`."""

from collections.abc import Sequence
from typing import Any

from ledger.books.financials import Financials
from ledger.books.months import month_name
from ledger.core.messages import Message, Words
from reports.documents import appraisal
from reports.documents.appraisal import book_data, check_lines, head_line
from reports.documents.document import Block, Document, Paragraph, table_data
from reports.labels import Language
from reports.labels.style import Style
from reports.table import Table
from reports.tracking.covenants import Certificate
from reports.tracking.outlook import Outlook
from reports.tracking.variance import Variance


def _book(financials: Financials) -> str | None:
    return financials.record.book if financials.record else None


def _heading(financials: Financials, words: Words) -> list[Block]:
    return [Paragraph(financials.project.project.name, "title"), Paragraph(words)]


def _variance_data(table: Table, style: Style) -> dict[str, Any]:
    """The assessment is a key of its row, in no language, so that `values` holds only figures."""
    rows = []
    for row in table.rows:
        *figures, assessment = row.values
        rows.append(
            {
                "key": row.key,
                "label": style.say(row.label)
                if row.unit != "energy"
                else style.say(Message("tracking.energy_sold")),
                "unit": row.unit,
                "values": [None if figure == "" else figure for figure in figures],
                "assessment": assessment.key.partition(".")[2] if isinstance(assessment, Message) else None,
            }
        )
    return {"title": style.say(table.title), "columns": list(table.columns[:-1]), "rows": rows}


def variance(result: Variance, language: Language = "en") -> Document:
    style, baseline = Style.of(result.baseline.project, language), _book(result.baseline)
    extent = Message(f"tracking.extent_{result.extent}")
    about = Message(
        "tracking.variance_heading",
        extent=extent,
        first=result.first_day,
        last=result.last_day,
        book=baseline,
    )
    data = {
        **book_data(result.actual),
        "baseline": baseline,
        "period": {
            "kind": result.extent,
            "from": result.first_day.isoformat(),
            "until": result.last_day.isoformat(),
        },
        "tables": {key: _variance_data(table, style) for key, table in result.tables.items()},
        "budget": result.budget and table_data(result.budget, style),
        "by_month": table_data(result.by_month, style),
        "warnings": list(map(style.say, result.warnings)),
    }
    tables = [table for table in result.tables.values() if any(any(row.values) for row in table.rows)]
    tables += [result.budget] if result.budget else []
    return Document(
        data, [*_heading(result.baseline, about), *tables, *head_line(result.actual)], style, result.warnings
    )


def forecast(
    result: Outlook, language: Language = "en", closing: Sequence[Words] = (), whole: bool = True
) -> Document:
    """With `whole`, every statement follows the comparison; without it, the document is one screen."""
    style, results, baseline = (
        Style.of(result.financials.project, language),
        result.results,
        _book(result.baseline),
    )
    warnings = [*result.warnings, *(each.words for each in results.findings if each.severity == "warning")]
    screen: list[Block] = [
        *_heading(
            result.financials, Message("tracking.forecast_heading", day=result.last_day, book=baseline)
        ),
        Paragraph(Message("tracking.on_revised" if result.is_revised else "tracking.on_baseline")),
        result.comparison,
    ]
    ending = [
        *check_lines(results),
        *head_line(result.financials if result.financials.record else result.baseline),
        *map(Paragraph, closing),
    ]
    ok = all(check.ok for check in results.checks)
    if not whole:
        return Document({}, [*screen, result.years_ahead, *ending], style, warnings, ok)
    statements, planned = appraisal.statements(results, language), result.baseline_results.indicators
    assert planned is not None
    data = statements.data | {
        "actuals_through": month_name(result.last_day),
        "revised": result.is_revised,
        "baseline": {
            "book": baseline,
            "indicators": {key: planned.value(key) for key in planned.definitions},
        },
        "warnings": list(map(style.say, warnings)),
    }
    tables = [block for block in statements.blocks if isinstance(block, Table)]
    return Document(data, [*screen, *tables, *ending], style, warnings, ok)


def covenants(result: Certificate, language: Language = "en") -> Document:
    baseline, day, warnings = result.forecast.baseline, result.forecast.last_day, result.forecast.warnings
    style = Style.of(baseline.project, language)
    tests = [
        {
            "key": each.key,
            "label": style.say(each.label),
            "value": each.value,
            "lock_up": each.lock_up,
            "default": each.default,
            "status": each.status,
            "working": style.say(each.working),
        }
        for each in result.covenants
    ]
    data = {
        **book_data(baseline),
        "date": day.isoformat(),
        "status": result.status,
        "ok": result.ok,
        "covenants": tests,
        "notes": list(map(style.say, result.notes)),
        "warnings": list(map(style.say, warnings)),
    }
    blocks = [
        *_heading(baseline, Message("tracking.certificate_heading", day=day, book=_book(baseline))),
        Paragraph(result.outcome, "good" if result.ok else "bad"),
        result.table,
        result.workings,
        *map(Paragraph, result.notes),
        *head_line(baseline),
    ]
    return Document(data, blocks, style, warnings, result.ok)
