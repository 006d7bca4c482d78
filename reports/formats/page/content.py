"""What the page says, in the order in which a lender reads it."""

from ledger.core.messages import Message
from ledger.version import VERSION
from reports.documents.appraisal import head_line
from reports.documents.report import Report
from reports.formats.charts import drawing
from reports.formats.charts.book import book_charts
from reports.formats.charts.river import river_charts, size_charts
from reports.formats.page.analyses import analysis_wording
from reports.formats.page.parts import Charts, Contents, Page, PageSection, Part, Text
from reports.formats.page.plant import plant_sections
from reports.formats.page.summary import opening_sections
from reports.formats.page.tables import book_grids
from reports.formats.page.trace import PageTrace
from reports.labels.style import Style
from reports.results import Results


def content_of(report: Report, style: Style) -> Page:
    trace, financials, results = PageTrace(style), report.financials, report.results
    project, record = financials.project, financials.record
    with drawing.settings():
        charts = book_charts(results, style)
        if financials.kind == "plan":
            charts += [*river_charts(project, style), *size_charts(report.sizes, style)]
        analyses = list(analysis_wording(report, style))
        plant = list(plant_sections(report, trace))
    *today, summary, review = opening_sections(report, trace)
    sections = [
        *today,
        *plant,
        summary,
        review,
        PageSection("charts", Message("page.charts"), [Charts(charts)] if charts else []),
        PageSection("analysis", Message("page.analysis"), analyses),
        PageSection("tables", Message("page.tables"), _tables(results, trace)),
    ]
    about = Message(
        "words.plant",
        capacity=project.energy.installed_mw,
        months=project.timeline.construction_months,
        years=project.years_operated,
        unit=style.money_unit,
    )
    kind = Message(f"page.title_{financials.kind}", day=financials.last_day)
    if report.forecast and financials.kind != "actual":
        kind = Message("page.title_today", day=report.forecast.last_day)
    return Page(
        project.project.name,
        kind,
        about,
        next((line.words for line in head_line(financials)), ""),
        style.say(Message("words.ledger_head", position=record.position, hash=record.hash)) if record else "",
        Message("page.colophon", version=VERSION),
        [section for section in sections if section.parts],
        trace.packed(),
    )


def _tables(results: Results, trace: PageTrace) -> list[Part]:
    keys = [*(["indicators"] if results.indicators else []), *results.table_keys, "checks"]
    grids = book_grids("tables", results, keys, trace)
    return [Text(Message("page.columns_note"), "quiet"), Contents(grids), *grids]
