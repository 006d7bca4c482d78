"""The document of `covenants`, and the working of one of its tests."""

from ledger.assumptions.values import word
from ledger.core.errors import InputError
from ledger.files.dates import parse_date
from ledger.store import Reader
from reports.audit.covenants import trace_covenant
from reports.documents.amendment import amendment_data
from reports.documents.appraisal import book_data, head_line
from reports.documents.certificate_tables import covenants_table, schedule_tables, workings_table
from reports.documents.document import Block, Document, Paragraph, table_data
from reports.documents.explain import explained
from reports.documents.forecast import basis_data
from reports.documents.releases import release_notices
from reports.labels import Language
from reports.labels.style import Style
from reports.results import Results
from reports.tracking.covenants import Certificate, covenants
from reports.tracking.historic import Past


def certificate(result: Certificate, language: Language = "en") -> Document:
    baseline, cash = result.past.actuals.baseline, result.past.cash
    style = Style.of(baseline.project, language)
    warnings = [*release_notices(result.latest.baseline, style), *result.warnings]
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
        "date": result.last_day.isoformat(),
        "status": result.status,
        "ok": result.ok,
        "covenants": tests,
        "tables": {table.key: table_data(table, style) for table in schedule_tables(result)},
        "rise_in_unpaid_bills": cash and result.past.whole(cash.unpaid),
        **(basis_data(result.forecast) if result.forecast else _basis_of_the_past(result.past)),
        "notes": list(map(style.say, result.notes)),
        "warnings": list(map(style.say, warnings)),
    }
    blocks: list[Block] = [
        Paragraph(baseline.project.project.name, "title"),
        Paragraph(result.heading),
        Paragraph(result.outcome, "good" if result.ok else "bad"),
        covenants_table(result),
        workings_table(result),
        *schedule_tables(result),
        *map(Paragraph, result.notes),
        *head_line(baseline),
    ]
    return Document(data, blocks, style, warnings, result.ok)


def _basis_of_the_past(past: Past) -> dict[str, object]:
    began = past.commissioning
    cod = began and {"date": past.actuals.timeline.first_day(began.month).isoformat(), "source": began.source}
    return {"cod": cod, "amendments": list(map(amendment_data, past.amendments)), "revisions": []}


def explain_covenant(
    ledger: Reader, test: str | None, month: str | None, every_entry: bool, language: Language, form: str
) -> Document:
    """At the end of a closed month, by default the last."""
    if test is None:
        raise InputError(
            "covenants", "a test must follow", "Write it like `explain covenants historic_dscr 2025-03`"
        )
    try:
        day = parse_date(month) if month else None
    except ValueError as error:
        raise InputError("MONTH", str(error)) from None
    found = covenants(ledger, day)
    style = Style.of(found.past.actuals.baseline.project, language)
    financials, figure = trace_covenant(found, word(test).replace("-", "_"), style)
    return explained(Results(financials), style, figure, every_entry, form)
