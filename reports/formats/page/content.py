"""What the page says, in the order in which a lender reads it."""

from collections.abc import Iterator

from ledger.core.messages import Message
from ledger.version import VERSION
from reports.documents.appraisal import check_lines, head_line, verdict_lines
from reports.documents.report import Report
from reports.documents.summaries import headline_keys, summaries
from reports.formats.charts import drawing
from reports.formats.charts.book import book_charts
from reports.formats.page.analyses import analysis_parts, support_parts
from reports.formats.page.parts import (
    Charts,
    Contents,
    Headline,
    Headlines,
    Page,
    Part,
    Remark,
    Remarks,
    Section,
    Text,
)
from reports.formats.page.plant import plant_sections
from reports.formats.page.tables import book_grids
from reports.formats.page.trace import Figure, Trace
from reports.labels.style import Style
from reports.results import Results
from reports.table import defined

# The actual books have no indicators, so their last year speaks for them.
_LATEST = (
    ("energy", "saleable"),
    ("profit_loss", "revenue"),
    ("profit_loss", "ebitda"),
    ("profit_loss", "net_profit"),
    ("balance_sheet", "cash"),
    ("balance_sheet", "term_loans"),
    ("balance_sheet", "construction_in_progress"),
    ("balance_sheet", "total_equity"),
)


def content_of(report: Report, style: Style) -> Page:
    trace, financials, results = Trace(style), report.financials, report.results
    with drawing.settings():
        charts = book_charts(results, style)
        analyses = list(analysis_parts(report, style))
        plant = list(plant_sections(report, trace))
    sections = [
        Section("summary", Message("page.summary"), list(_summary(report, trace))),
        Section("charts", Message("page.charts"), [Charts(charts)] if charts else []),
        Section("analysis", Message("page.analysis"), analyses),
        *plant,
        Section("tables", Message("page.tables"), _tables(results, trace)),
    ]
    project, record = financials.project, financials.record
    about = Message(
        "words.plant",
        capacity=project.energy.installed_mw,
        months=project.timeline.construction_months,
        years=project.timeline.operating_years,
        unit=style.money_unit,
    )
    return Page(
        project.project.name,
        Message(f"page.title_{financials.kind}", day=financials.last_day),
        about,
        next((line.words for line in head_line(financials)), ""),
        style.say(Message("words.ledger_head", position=record.position, hash=record.hash)) if record else "",
        Message("page.colophon", version=VERSION),
        [section for section in sections if section.parts],
        trace.packed(),
    )


def _summary(report: Report, trace: Trace) -> Iterator[Part]:
    results, checks = report.results, check_lines(report.results)
    yield from (Text(line.words, line.tone) for line in checks if line.tone == "bad")
    yield from (Text(line.words, line.tone) for line in verdict_lines(results, trace.style))
    yield from support_parts(report)
    yield from (Text(line.words, line.tone) for line in report.standing())
    yield from _indicators(results, trace) if results.indicators else _latest(results, trace)
    yield Text(Message("page.hint"), "quiet screen")
    remarks = [
        *(
            Remark(
                Message(f"findings.{each.severity}"), each.words, "bad" if each.severity == "warning" else ""
            )
            for each in results.findings
        ),
        *(Remark(Message("findings.note"), words) for words in report.omissions.values()),
        *(Remark(Message("page.checks"), line.words, "good") for line in checks if line.tone != "bad"),
    ]
    if remarks:
        yield Remarks(Message("tables.findings"), remarks)
    yield from book_grids(
        "summary", results, [k for k in ("verdict", "effects") if k in summaries(results)], trace
    )


def _indicators(results: Results, trace: Trace) -> Iterator[Part]:
    indicators, style = results.indicators, trace.style
    assert indicators is not None
    found = []
    for key in headline_keys(indicators):
        each, value = indicators.definitions[key], indicators.value(key)
        unit = (
            Style(style.language, style.currency).money_unit
            if each.unit == "price"
            else style.unit_of(each.unit)
        )
        shown = style.figure(value, each.unit)
        found.append(
            Headline(each.label, shown, "" if value is None else unit, trace.indicator(indicators, key))
        )
    yield Headlines(found)


def _latest(results: Results, trace: Trace) -> Iterator[Part]:
    statements, style = results.yearly, trace.style
    last = statements.columns[-1]
    yield Text(Message("page.latest", year=last.name, first=last.first_day, last=last.last_day), "strong")
    found = []
    for table, key in _LATEST:
        row, value = statements.row(table, key), defined(statements.figures(table, key)[-1])
        figure = Figure(trace.row(statements, table, key), len(statements.columns) - 1)
        if value:
            found.append(Headline(row.label, style.figure(value, row.unit), style.unit_of(row.unit), figure))
    yield Headlines(found)


def _tables(results: Results, trace: Trace) -> list[Part]:
    keys = [*(["indicators"] if results.indicators else []), *results.table_keys, "checks"]
    grids = book_grids("tables", results, keys, trace)
    return [Text(Message("page.columns_note"), "quiet"), Contents(grids), *grids]
