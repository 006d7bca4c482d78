"""The document of `portfolio`."""

from collections.abc import Sequence
from dataclasses import asdict

from ledger.core.messages import Message
from reports.documents.document import Document
from reports.documents.tracking_tables import tracking_table
from reports.labels import Language
from reports.labels.style import Style
from reports.table import TableRow, Unit, Value
from reports.tracking.portfolio import Standing

_COLUMNS: dict[str, Unit] = {
    "capacity_mw": "number",
    "closed_through": "text",
    "revenue_to_plan": "percent",
    "plan_firr": "percent",
    "forecast_firr": "percent",
    "dscr": "ratio",
    "covenants": "text",
}


def portfolio(standings: Sequence[Standing], warnings: Sequence[Message], language: Language) -> Document:
    style, rows = Style(language), []
    for each in standings:
        shown = asdict(each) | {
            "covenants": each.covenants and Message(f"certificate.status_{each.covenants}")
        }
        values: list[Value] = ["-" if shown[column] is None else shown[column] for column in _COLUMNS]
        rows.append(TableRow(each.id, each.id, values, units=[*_COLUMNS.values()]))
    data = {"projects": list(map(asdict, standings)), "warnings": list(map(style.say, warnings))}
    return Document(data, [tracking_table("portfolio", [*_COLUMNS], rows)], style, warnings)
