"""The documents of `run` and `show`."""

from collections.abc import Iterator, Sequence
from typing import Any

from ledger.assumptions.loading import by_year
from reports.case import Case
from reports.labels import Language, Message, Words
from reports.reading import Reading
from reports.render.document import Block, Document, Figures, Paragraph, table_data
from reports.render.style import Style
from reports.render.summaries import headlines, key_years, summaries
from reports.statements.tables import table_key
from reports.table import Table


def case_data(case: Case) -> dict[str, Any]:
    """The JSON keys that say which project and book a result is about."""
    identity, record = case.project.project, case.record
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


def head_line(case: Case) -> list[Paragraph]:
    record = case.record
    if record is None:
        return []
    return [
        Paragraph(
            Message("words.head", book=record.book, position=record.position, hash=record.hash), "quiet"
        )
    ]


def appraisal_data(reading: Reading, tables: Sequence[Table], style: Style) -> dict[str, Any]:
    indicators, verdict, effects = reading.indicators, reading.verdict, reading.case.project.effects
    definitions = indicators.definitions if indicators else {}
    values = {key: indicators.value(key) for key in definitions} if indicators else {}
    return {
        **case_data(reading.case),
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
        "tables": {table.key: table_data(table, style) for table in tables},
        "checks": [
            {"name": c.name, "ok": c.ok, "detail": "; ".join(map(style.say, c.faults))}
            for c in reading.checks
        ],
        "warnings": list(map(style.say, _warnings(reading))),
        "findings": [
            {"code": f.code, "severity": f.severity, "text": style.say(f.words)} for f in reading.findings
        ],
    }


def _warnings(reading: Reading) -> list[Words]:
    return [finding.words for finding in reading.findings if finding.severity == "warning"]


def check_lines(reading: Reading) -> list[Paragraph]:
    failed = [check for check in reading.checks if not check.ok]
    lines = [
        Paragraph(Message("checks.failed", name=check.label, faults=check.faults), "bad") for check in failed
    ]
    return lines or [Paragraph(Message("checks.all_pass", count=len(reading.checks)))]


def verdict_lines(reading: Reading, style: Style) -> Iterator[Paragraph]:
    """The conclusion, and each test that it fails."""
    verdict, indicators = reading.verdict, reading.indicators
    if verdict and indicators:
        yield Paragraph(
            verdict.words, "good" if verdict.outcome in ("feasible", "financially_feasible") else "bad"
        )
        for test in verdict.tests:
            if test.passed is False:
                each = indicators.definitions[test.indicator]
                value, threshold = (
                    style.figure(figure, each.unit) for figure in (test.value, test.threshold)
                )
                yield Paragraph(
                    Message("verdict.failed_test", name=each.label, value=value, threshold=threshold)
                )


def _support(reading: Reading, style: Style) -> tuple[list[Block], dict[str, Any] | None]:
    """What would close the gap of a plan that is economically sound but not financially (UNIDO 4.3c)."""
    if reading.case.kind != "plan" or not reading.verdict or reading.verdict.outcome != "needs_support":
        return [], None
    # Few runs come here, and the others need not load the analyses.
    from reports.analysis.support import support
    from reports.analysis.support_document import support_blocks, support_data

    measures = support(by_year(reading.case.project))
    return support_blocks(measures), support_data(measures, style)


def _title(case: Case, style: Style) -> list[Paragraph]:
    project, dates = case.project, case.project.timeline
    plant = Message(
        "words.plant",
        capacity=project.energy.capacity_mw,
        months=dates.construction_months,
        years=dates.operating_years,
        unit=style.money_unit,
    )
    return [Paragraph(project.project.name, "title"), Paragraph(plant)]


def _calendar(case: Case) -> Paragraph:
    year = next(column for column in case.book.timeline.years if column.operating_months)
    days = {"first": year.first_day.isoformat(), "last": year.last_day.isoformat()}
    return Paragraph(Message("words.first_year", months=year.operating_months, **days), "quiet")


def screen(reading: Reading, language: Language, closing: Sequence[Words]) -> Document:
    """What `run` prints: one screen, and no tables for other formats."""
    style = Style.of(reading.case.project, language)
    assert reading.indicators is not None
    blocks: list[Block] = [
        *_title(reading.case, style),
        *verdict_lines(reading, style),
        *_support(reading, style)[0],
        Figures(headlines(reading.indicators)),
        key_years(reading),
        *check_lines(reading),
        *(Paragraph(f.words) for f in reading.findings if f.code.startswith("limited_by")),
        *head_line(reading.case),
        *map(Paragraph, closing),
    ]
    return Document({}, blocks, style, _warnings(reading), all(check.ok for check in reading.checks))


def statements(reading: Reading, language: Language, wanted: Sequence[str] = ()) -> Document:
    """The tables that are asked for, or all that apply."""
    style, extra = Style.of(reading.case.project, language), summaries(reading)
    first = [key for key in extra if key != "checks"]
    known = [*first, *reading.table_keys, "checks"]
    keys = [table_key(key, known) for key in wanted] or known
    tables = {key: extra[key](reading) if key in extra else reading.table(key) for key in keys}
    support, support_data = _support(reading, style) if "verdict" in keys else ([], None)
    blocks: list[Block] = [
        *(_title(reading.case, style) if not wanted else ()),
        *(verdict_lines(reading, style) if "verdict" in keys else ()),
        *support,
        *tables.values(),
        *([_calendar(reading.case)] if any(table.is_timeline for table in tables.values()) else ()),
        *(line for line in check_lines(reading) if line.tone == "bad"),
        *head_line(reading.case),
    ]
    data = appraisal_data(reading, [table for key, table in tables.items() if key not in extra], style)
    warnings = _warnings(reading) if not wanted else ()
    return Document(
        data | {"support": support_data}, blocks, style, warnings, all(check.ok for check in reading.checks)
    )
