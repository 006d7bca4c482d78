"""What the page opens with: where a plant stands today, and a plan's credit summary and review."""

from collections.abc import Iterator

from ledger.core.messages import Message
from reports.analysis.batches import values_of
from reports.documents.appraisal import check_lines, failed_tests, verdict_lines
from reports.documents.bridge import bridge_table
from reports.documents.certificate_tables import covenants_table
from reports.documents.credit import cases_by_row, credit_keys, sources_and_uses
from reports.documents.forecast import comparison_table
from reports.documents.key_terms import key_terms
from reports.documents.report import Report, covenants_line
from reports.documents.summaries import summaries
from reports.formats.page.analyses import support_parts
from reports.formats.page.grids import page_grid
from reports.formats.page.parts import (
    Headline,
    Headlines,
    PageSection,
    Part,
    Remark,
    Remarks,
    SideBySide,
    Text,
)
from reports.formats.page.tables import book_grids, listing_grid
from reports.formats.page.trace import Figure, PageTrace
from reports.labels.style import Style
from reports.results import Results
from reports.table import TableRow, defined
from reports.tracking.outlook import Outlook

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


def opening_sections(report: Report, trace: PageTrace) -> Iterator[PageSection]:
    """Make them after the rest of the page, since they say what had to be left out of it."""
    results, kind = report.results, report.financials.kind
    alarms = [Text(line.words, line.tone) for line in check_lines(results) if line.tone == "bad"]
    alarms += [Text(words, "strong") for words in report.release_notices()]
    if report.has_books:
        yield PageSection("today", Message("page.today"), [*alarms, *_today(report, trace)])
        alarms = []
    if results.indicators is None:
        yield PageSection("summary", Message("page.summary"), [*alarms, *_latest(results, trace)])
    else:
        title = "as_appraised" if kind == "plan" and report.has_books else f"summary_{kind}"
        yield PageSection("summary", Message(f"page.{title}"), [*alarms, *_credit(report, trace)])
    yield PageSection("review", Message("page.review"), list(_review(report, trace)))


def _today(report: Report, trace: PageTrace) -> Iterator[Part]:
    certificate = report.certificate
    if certificate is None:
        yield Text(report.omissions["certificate"], "strong")
        return
    forecast, outcome = certificate.forecast, covenants_line(certificate)
    yield Text(outcome.words, outcome.tone)
    if covenants_table(certificate).rows:
        yield page_grid("today", covenants_table(certificate), trace.style)
    if forecast is None:
        yield from (Text(words, "caution") for words in certificate.warnings)
        return
    yield from _outlook(forecast, trace)
    if report.bridge:
        sides = {"baseline": forecast.baseline_results, "forecast": forecast.results}
        ends = [
            (trace.style.say(Message(f"tracking.{name}")), values_of(each.indicators))
            for name, each in sides.items()
            if each.indicators
        ]
        if (table := bridge_table(report.bridge, forecast.baseline.project, ends)).rows:
            yield page_grid("today", table, trace.style)
    yield from (Text(words, "quiet") for words in forecast.notes)
    yield from (Text(words, "caution") for words in forecast.warnings)


def _outlook(forecast: Outlook, trace: PageTrace) -> Iterator[Part]:
    sides = (forecast.baseline_results.indicators, forecast.results.indicators, None)

    def tracer(row: TableRow, index: int) -> Figure | None:
        indicators = sides[index]
        return trace.indicator(indicators, row.key) if indicators else None

    was, now = (each.value("firr") if each else None for each in sides[:2])
    failed = list(failed_tests(forecast.results, trace.style))
    yield Text(Message("page.forecast_irr", was=was, now=now), "strong")
    yield from (Text(Message("page.on_forecast", test=words), "caution") for words in failed)
    yield page_grid("today", comparison_table(forecast), trace.style, tracer)


def _credit(report: Report, trace: PageTrace) -> Iterator[Part]:
    results, style = report.results, trace.style
    # Once there are books, a plan's verdict is history, and must not look like good news of today.
    is_past = report.has_books and report.financials.kind == "plan"
    if is_past:
        yield Text(Message("page.as_planned"), "quiet")
    for line in verdict_lines(results, style):
        yield Text(line.words, "strong" if is_past and line.tone == "good" else line.tone)
    if count := sum(each.severity == "warning" for each in results.findings):
        yield Text(Message("page.warnings" if count > 1 else "page.warning", count=count), "caution")
    yield _indicators(results, trace)
    yield Text(Message("page.hint"), "quiet screen")
    yield SideBySide(
        [listing_grid(side, results, table, trace) for side, table in sources_and_uses(results).items()]
    )
    yield page_grid("summary", key_terms(results), style)
    if report.downside:
        yield page_grid("summary", cases_by_row(report.downside), style)


def _review(report: Report, trace: PageTrace) -> Iterator[Part]:
    results = report.results
    yield from support_parts(report)
    remarks = [
        *(
            Remark(
                Message(f"findings.{each.severity}"), each.words, "bad" if each.severity == "warning" else ""
            )
            for each in results.findings
        ),
        *(Remark(Message("findings.note"), words) for words in report.omissions.values()),
        *(Remark(Message("page.checks"), x.words, "good") for x in check_lines(results) if x.tone != "bad"),
    ]
    if remarks:
        yield Remarks(Message("tables.findings"), remarks)
    yield from book_grids(
        "summary", results, [k for k in ("verdict", "effects") if k in summaries(results)], trace
    )


def _indicators(results: Results, trace: PageTrace) -> Part:
    indicators, style = results.indicators, trace.style
    assert indicators is not None
    found = []
    for key in credit_keys(indicators):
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
    return Headlines(found)


def _latest(results: Results, trace: PageTrace) -> Iterator[Part]:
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
    yield Text(Message("page.hint"), "quiet screen")
