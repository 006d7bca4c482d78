"""The document of `variance`."""

from typing import Any

from ledger.core.messages import Message
from reports.documents.appraisal import book_data, head_line
from reports.documents.document import Document, Paragraph, table_data
from reports.documents.releases import release_notices
from reports.documents.variance_tables import budget_table, monthly_table, variance_tables
from reports.labels import Language
from reports.labels.style import Style
from reports.table import Table
from reports.tracking.variance import Variance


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
    style, baseline = (
        Style.of(result.baseline.project, language),
        result.baseline.record and result.baseline.record.book,
    )
    warnings = [*release_notices(result.baseline, style), *result.warnings]
    extent = Message(f"tracking.extent_{result.extent}")
    about = Message(
        "tracking.variance_heading",
        extent=extent,
        first=result.first_day,
        last=result.last_day,
        book=baseline,
    )
    compared, budget = variance_tables(result), budget_table(result)
    data = {
        **book_data(result.actual),
        "baseline": baseline,
        "period": {
            "kind": result.extent,
            "from": result.first_day.isoformat(),
            "until": result.last_day.isoformat(),
        },
        "tables": {key: _variance_data(table, style) for key, table in compared.items()},
        "budget": budget and table_data(budget, style),
        "by_month": table_data(monthly_table(result), style),
        "warnings": list(map(style.say, warnings)),
    }
    tables = [table for table in compared.values() if any(any(row.values) for row in table.rows)]
    tables += [budget] if budget else []
    return Document(
        data,
        [
            Paragraph(result.baseline.project.project.name, "title"),
            Paragraph(about),
            *tables,
            *head_line(result.actual),
        ],
        style,
        warnings,
    )
