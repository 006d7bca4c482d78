"""The documents of `run` and `show`."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ledger.assumptions.loading import by_year
from ledger.books.financials import Financials
from ledger.core.messages import Message, Words
from reports.documents.document import Block, Document, Figures, Paragraph, table_data
from reports.documents.summaries import headlines, key_years, summaries
from reports.labels import Language
from reports.labels.style import Style
from reports.results import Results
from reports.review.flows import flow_record_data
from reports.statements.tables import table_key
from reports.table import Table


def book_data(financials: Financials) -> dict[str, Any]:
    """The JSON keys that say which project and book a result is about."""
    identity, record = financials.project.project, financials.record
    return {
        "project": {
            "id": identity.id,
            "name": identity.name,
            "currency": identity.currency,
            "unit": identity.unit,
        },
        "book": record and record.book,
        "head": record and {"position": record.position, "hash": record.hash},
    }


def head_line(financials: Financials) -> list[Paragraph]:
    record = financials.record
    if record is None:
        return []
    return [
        Paragraph(
            Message("words.head", book=record.book, position=record.position, hash=record.hash), "quiet"
        )
    ]


def appraisal_data(results: Results, tables: Sequence[Table], style: Style) -> dict[str, Any]:
    indicators, verdict, effects = results.indicators, results.verdict, results.financials.project.effects
    definitions = indicators.definitions if indicators else {}
    values = {key: indicators.value(key) for key in definitions} if indicators else {}
    return {
        **book_data(results.financials),
        "indicators": values,
        "undefined": {key: style.say(definitions[key].reason) for key in values if values[key] is None},
        "verdict": verdict
        and {
            "outcome": verdict.outcome,
            "text": style.say(verdict.words),
            "financial": verdict.passes("financial"),
            "economic": verdict.passes("economic"),
            "tests": [{**vars(test), "passed": test.passed} for test in verdict.tests],
        },
        "effects": effects.model_dump() if effects else {"social": [], "environmental": []},
        "flow_record": flow_record_data(results.financials.project.energy),
        "tables": {table.key: table_data(table, style) for table in tables},
        "checks": [
            {"name": c.name, "ok": c.ok, "detail": "; ".join(map(style.say, c.faults))}
            for c in results.checks
        ],
        "warnings": list(map(style.say, _warnings(results))),
        "findings": [
            {"code": f.code, "severity": f.severity, "text": style.say(f.words)} for f in results.findings
        ],
    }


def _warnings(results: Results) -> list[Words]:
    return [finding.words for finding in results.findings if finding.severity == "warning"]


def check_lines(results: Results) -> list[Paragraph]:
    failed = [check for check in results.checks if not check.ok]
    lines = [
        Paragraph(Message("checks.failed", name=check.label, faults=check.faults), "bad") for check in failed
    ]
    return lines or [Paragraph(Message("checks.all_pass", count=len(results.checks)))]


def verdict_lines(results: Results, style: Style) -> Iterator[Paragraph]:
    """The conclusion, and each test that it fails."""
    if verdict := results.verdict:
        yield Paragraph(
            verdict.words, "good" if verdict.outcome in ("feasible", "financially_feasible") else "bad"
        )
        yield from map(Paragraph, failed_tests(results, style))


def failed_tests(results: Results, style: Style) -> Iterator[Message]:
    verdict, indicators = results.verdict, results.indicators
    assert verdict and indicators
    for test in verdict.tests:
        if test.passed is False:
            each = indicators.definitions[test.indicator]
            value, threshold = (style.figure(figure, each.unit) for figure in (test.value, test.threshold))
            yield Message("verdict.failed_test", name=each.label, value=value, threshold=threshold)


def _support(results: Results, style: Style) -> tuple[list[Block], dict[str, Any] | None]:
    """What would close the gap of a plan that is economically sound but not financially (UNIDO 4.3c)."""
    if results.financials.kind != "plan" or not results.verdict or results.verdict.outcome != "needs_support":
        return [], None
    # Few runs come here, and the others need not load the analyses.
    from reports.analysis.support import support
    from reports.documents.support import support_blocks, support_data

    measures = support(by_year(results.financials.project))
    return support_blocks(measures), support_data(measures, style)


def _title(financials: Financials, style: Style) -> list[Paragraph]:
    project, dates = financials.project, financials.project.timeline
    plant = Message(
        "words.plant",
        capacity=project.energy.installed_mw,
        months=dates.construction_months,
        years=project.years_operated,
        unit=style.money_unit,
    )
    return [Paragraph(project.project.name, "title"), Paragraph(plant)]


def _calendar(financials: Financials) -> Paragraph:
    year = next(column for column in financials.book.timeline.years if column.operating_months)
    days = {"first": year.first_day.isoformat(), "last": year.last_day.isoformat()}
    return Paragraph(Message("words.first_year", months=year.operating_months, **days), "quiet")


def screen(results: Results, language: Language, closing: Sequence[Words]) -> Document:
    """What `run` prints: one screen, and no tables for other formats."""
    style = Style.of(results.financials.project, language)
    assert results.indicators is not None
    opening = [*_title(results.financials, style), *verdict_lines(results, style)]
    blocks: list[Block] = [
        *opening,
        *_support(results, style)[0],
        Figures(headlines(results.indicators)),
        key_years(results),
        *check_lines(results),
        *(Paragraph(f.words) for f in results.findings if f.code.startswith(("limited_by", "flow_record"))),
        *map(Paragraph, closing),
        *head_line(results.financials),
    ]
    is_sound = all(check.ok for check in results.checks)
    return Document({}, blocks, style, _warnings(results), is_sound, warnings_at=len(opening))


def _with_notes(tables: Iterable[Table]) -> Iterator[Block]:
    for table in tables:
        yield table
        yield from (Paragraph(note, "quiet") for note in table.notes)


def statements(results: Results, language: Language, wanted: Sequence[str] = ()) -> Document:
    """The tables that are asked for, or all that apply."""
    style, extra = Style.of(results.financials.project, language), summaries(results)
    first = [key for key in extra if key != "checks"]
    known = [*first, *results.table_keys, "checks"]
    keys = [table_key(key, known) for key in wanted] or known
    tables = {key: extra[key](results) if key in extra else results.table(key) for key in keys}
    support, support_data = _support(results, style) if "verdict" in keys else ([], None)
    blocks: list[Block] = [
        *(_title(results.financials, style) if not wanted else ()),
        *(verdict_lines(results, style) if "verdict" in keys else ()),
        *support,
        *_with_notes(tables.values()),
        *([_calendar(results.financials)] if any(table.is_timeline for table in tables.values()) else ()),
        *(line for line in check_lines(results) if line.tone == "bad"),
        *head_line(results.financials),
    ]
    data = appraisal_data(results, [table for key, table in tables.items() if key not in extra], style)
    warnings = _warnings(results) if not wanted else ()
    return Document(
        data | {"support": support_data}, blocks, style, warnings, all(check.ok for check in results.checks)
    )
