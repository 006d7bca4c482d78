"""What the page says, in the order in which a lender reads it."""

from collections.abc import Iterator

from ledger.version import VERSION
from reports.dossier import Dossier
from reports.labels import Message
from reports.page import drawing
from reports.page.analyses import analysis_parts, support_parts
from reports.page.book_charts import book_charts
from reports.page.parts import (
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
from reports.page.plant import plant_sections
from reports.page.tables import book_grids
from reports.page.trace import Figure, Trace
from reports.reading import Reading
from reports.render.appraisal import check_lines, head_line, verdict_lines
from reports.render.style import Style
from reports.render.summaries import headline_keys, summaries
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


def content_of(dossier: Dossier, style: Style) -> Page:
    trace, case, reading = Trace(style), dossier.case, dossier.reading
    with drawing.settings():
        charts = book_charts(reading, style)
        analyses = list(analysis_parts(dossier, style))
        plant = list(plant_sections(dossier, trace))
    sections = [
        Section("summary", Message("page.summary"), list(_summary(dossier, trace))),
        Section("charts", Message("page.charts"), [Charts(charts)] if charts else []),
        Section("analysis", Message("page.analysis"), analyses),
        *plant,
        Section("tables", Message("page.tables"), _tables(reading, trace)),
    ]
    project, record = case.project, case.record
    about = Message(
        "words.plant",
        capacity=project.energy.capacity_mw,
        months=project.timeline.construction_months,
        years=project.timeline.operating_years,
        unit=style.money_unit,
    )
    return Page(
        project.project.name,
        Message(f"page.title_{case.kind}", day=case.last_day),
        about,
        next((line.words for line in head_line(case)), ""),
        style.say(Message("words.ledger_head", position=record.position, hash=record.hash)) if record else "",
        Message("page.colophon", version=VERSION),
        [section for section in sections if section.parts],
        trace.packed(),
    )


def _summary(dossier: Dossier, trace: Trace) -> Iterator[Part]:
    reading, checks = dossier.reading, check_lines(dossier.reading)
    yield from (Text(line.words, line.tone) for line in checks if line.tone == "bad")
    yield from (Text(line.words, line.tone) for line in verdict_lines(reading, trace.style))
    yield from support_parts(dossier)
    yield from (Text(line.words, line.tone) for line in dossier.standing())
    yield from _indicators(reading, trace) if reading.indicators else _latest(reading, trace)
    yield Text(Message("page.hint"), "quiet screen")
    remarks = [
        *(
            Remark(
                Message(f"findings.{each.severity}"), each.words, "bad" if each.severity == "warning" else ""
            )
            for each in reading.findings
        ),
        *(Remark(Message("findings.note"), words) for words in dossier.omissions.values()),
        *(Remark(Message("page.checks"), line.words, "good") for line in checks if line.tone != "bad"),
    ]
    if remarks:
        yield Remarks(Message("tables.findings"), remarks)
    yield from book_grids(
        "summary", reading, [k for k in ("verdict", "effects") if k in summaries(reading)], trace
    )


def _indicators(reading: Reading, trace: Trace) -> Iterator[Part]:
    indicators, style = reading.indicators, trace.style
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


def _latest(reading: Reading, trace: Trace) -> Iterator[Part]:
    statements, style = reading.yearly, trace.style
    last = statements.columns[-1]
    yield Text(Message("page.latest", year=last.name, first=last.first_day, last=last.last_day), "strong")
    found = []
    for table, key in _LATEST:
        row, value = statements.row(table, key), defined(statements.figures(table, key)[-1])
        figure = Figure(trace.row(statements, table, key), len(statements.columns) - 1)
        if value:
            found.append(Headline(row.label, style.figure(value, row.unit), style.unit_of(row.unit), figure))
    yield Headlines(found)


def _tables(reading: Reading, trace: Trace) -> list[Part]:
    keys = [*(["indicators"] if reading.indicators else []), *reading.table_keys, "checks"]
    grids = book_grids("tables", reading, keys, trace)
    return [Text(Message("page.columns_note"), "quiet"), Contents(grids), *grids]
