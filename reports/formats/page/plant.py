"""The sections of an operating plant: plan against actual, the forecast and the covenant certificate."""

from collections.abc import Iterator
from dataclasses import replace

from ledger.core.messages import Message
from reports.documents.appraisal import check_lines, head_line
from reports.documents.certificate_tables import covenants_table, schedule_tables, workings_table
from reports.documents.forecast import completion_table
from reports.documents.report import Report, tone_of
from reports.documents.variance_tables import budget_table, monthly_table, variance_tables
from reports.formats.page.grids import page_grid
from reports.formats.page.parts import Charts, PageSection, Part, Remark, Remarks, Signatures, Text
from reports.formats.page.plant_charts import forecast_charts, variance_charts
from reports.formats.page.tables import book_grids
from reports.formats.page.trace import PageTrace
from reports.formats.page.variances import by_month, compared
from reports.tracking.covenants import Certificate
from reports.tracking.outlook import Outlook
from reports.tracking.variance import Variance

_FORECAST_TABLES = ("profit_loss", "waterfall", "balance_sheet", "loans", "cover")
_SIGNED = ("name", "position", "signature", "date")


def plant_sections(report: Report, trace: PageTrace) -> Iterator[PageSection]:
    if variance := report.variance:
        yield PageSection("variance", Message("page.variance"), list(_variance(variance, trace)))
    if forecast := report.forecast:
        yield PageSection("forecast", Message("page.forecast"), list(_forecast(forecast, trace)))
    if certificate := report.certificate:
        yield PageSection("certificate", Message("page.certificate"), list(_certificate(certificate, trace)))


def _cautions(warnings: list[Message]) -> Iterator[Part]:
    if warnings:
        remarks = [Remark(Message("findings.warning"), words, "bad") for words in warnings]
        yield Remarks(Message("page.cautions"), remarks)


def _variance(variance: Variance, trace: PageTrace) -> Iterator[Part]:
    style, record = trace.style, variance.baseline.record
    yield from _cautions(variance.warnings)
    yield Charts(variance_charts(variance, style))
    heading = Message(
        "tracking.variance_heading",
        extent=Message(f"tracking.extent_{variance.extent}"),
        first=variance.first_day,
        last=variance.last_day,
        book=record and record.book,
    )
    yield Text(heading, "strong")
    for key, table in variance_tables(variance).items():
        if any(any(row.values) for row in table.rows):
            yield page_grid("variance", table, style, compared(variance, key, trace))
    if budget := budget_table(variance):
        yield page_grid("variance", budget, style)
    monthly = monthly_table(variance)
    used = {row.key.partition(".")[0] for row in monthly.rows if any(row.values)}
    if rows := [row for row in monthly.rows if row.key.partition(".")[0] in used]:
        yield page_grid("variance", replace(monthly, rows=rows), style, by_month(variance, trace))


def _forecast(forecast: Outlook, trace: PageTrace) -> Iterator[Part]:
    results, record = forecast.results, forecast.baseline.record
    yield Text(
        Message("tracking.forecast_heading", day=forecast.last_day, book=record and record.book), "strong"
    )
    yield from (Text(line.words, line.tone) for line in check_lines(results))
    yield from _cautions([each.words for each in results.findings if each.severity == "warning"])
    if completion := completion_table(forecast):
        yield page_grid("forecast", completion, trace.style)
    yield Charts(forecast_charts(forecast, trace.style))
    keys = [key for key in _FORECAST_TABLES if key in results.table_keys]
    for grid in book_grids("forecast", results, keys, trace):
        yield replace(
            grid,
            title=trace.style.say(Message("words.labelled", label=Message("page.forecast"), text=grid.title)),
        )


def _certificate(certificate: Certificate, trace: PageTrace) -> Iterator[Part]:
    """It stands alone on paper, so it names the project and the ledger's head again."""
    baseline, day = certificate.latest.baseline, certificate.last_day
    yield Text(baseline.project.project.name, "strong")
    yield Text(certificate.heading)
    yield Text(certificate.outcome, tone_of(certificate))
    yield page_grid("certificate", covenants_table(certificate), trace.style)
    yield page_grid("certificate", workings_table(certificate), trace.style)
    yield from (page_grid("certificate", table, trace.style) for table in schedule_tables(certificate))
    yield from (Text(words, "quiet") for words in (*certificate.notes, *certificate.warnings))
    yield from (Text(line.words, "quiet hash") for line in head_line(baseline))
    yield Text(Message("page.declaration", day=day))
    yield Signatures([Message(f"page.signed_{each}") for each in _SIGNED])
