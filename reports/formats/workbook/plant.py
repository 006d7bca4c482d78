"""The sheets of an operating plant: plan against actual, the forecast and the covenant certificate.

They compare several books, and the workbook has the journal of only one, so these figures are values.
"""

from collections.abc import Iterator, Sequence

from ledger.books.financials import Financials
from ledger.core.messages import Message, Words
from reports.documents.appraisal import check_lines, head_line
from reports.documents.certificate_tables import covenants_table, schedule_tables, workings_table
from reports.documents.forecast import comparison_table, completion_table, years_ahead
from reports.documents.report import Report, tone_of
from reports.documents.variance_tables import budget_table, monthly_table, variance_tables
from reports.formats.workbook import charts, listings
from reports.formats.workbook.charts import ChartSeries, SheetChart
from reports.formats.workbook.listings import HEADINGS, Live
from reports.formats.workbook.sheets import Sheet, Sheets, word
from reports.table import Table, TableRow
from reports.tracking.covenants import Certificate
from reports.tracking.outlook import Outlook
from reports.tracking.variance import Variance

_MONTHLY = {"energy": "tracking.energy_sold"} | {
    key: f"rows.{key}" for key in ("revenue", "operating_cost", "project_cost", "cash")
}
_YEARLY = (
    ("profit_loss", "revenue"),
    ("waterfall", "cfads"),
    ("balance_sheet", "term_loans"),
    ("cover", "dscr"),
)
_SIGNED = ("name", "position", "signature", "date")
_MOST_CHARTS = 4


class _Page:
    """Paragraphs and tables down a sheet, in the same columns."""

    def __init__(self, sheet: Sheet, widths: list[int]) -> None:
        self.sheet = sheet
        self.widths = widths
        self.row = 2
        listings.amounts_in(sheet, 1)
        sheet.widths(*widths)

    def say(self, *paragraphs: Words, look: str = "") -> None:
        for words in paragraphs:
            self.sheet.paragraph(self.row, range(len(self.widths)), sum(self.widths), words, look)
            self.row += 1

    def table(self, table: Table, live: Live = listings.as_values) -> None:
        self.row = listings.write_table(self.sheet, self.row + 1, table, self.widths, live, table.title)

    def finish(self, drawn: Sequence[SheetChart]) -> None:
        self.sheet.cells.set_column(len(self.widths), len(self.widths), 2)
        charts.draw_beside(self.sheet, len(self.widths) + 1, self.row, drawn)


def write_plant(sheets: Sheets, report: Report) -> None:
    if variance := report.variance:
        _variance(sheets, variance)
    if forecast := report.forecast:
        _forecast(sheets, forecast)
    if certificate := report.certificate:
        _certificate(sheets.sheet(word("sheet_certificate"), Message("page.certificate")), certificate)


def _book(financials: Financials) -> str | None:
    return financials.record.book if financials.record else None


def _difference(first: str, second: str) -> Live:
    """The third figure of a row, where the first two are there to take it from."""

    def live(row: TableRow, index: int, number: int) -> str | None:
        has_both = all(isinstance(value, float) for value in row.values[:2])
        return f"{first}{number}-{second}{number}" if index == 2 and has_both else None

    return live


def _variance(sheets: Sheets, variance: Variance) -> None:
    sheet = sheets.sheet(word("sheet_variance"))
    tables, budget, months = variance_tables(variance), budget_table(variance), monthly_table(variance)
    page = _Page(sheet, listings.widths_for(sheet, *tables.values(), *filter(None, [budget])))
    extent = Message(f"tracking.extent_{variance.extent}")
    dates = {"first": variance.first_day, "last": variance.last_day}
    page.say(Message("tracking.variance_heading", extent=extent, book=_book(variance.baseline), **dates))
    page.say(*variance.warnings, look="quiet")
    for table in tables.values():
        page.table(table, _difference("C", "B"))
    if budget:
        page.table(budget, _difference("B", "C"))
    keys = [row.key for row in months.rows]
    source = sheets.sheet(word("sheet_by_month"), months.title)
    listings.write_downwards(source, months)
    titled: list[tuple[Words, int, int]] = [
        (Message(label), keys.index(f"{key}.plan"), keys.index(f"{key}.actual"))
        for key, label in _MONTHLY.items()
    ]
    page.finish(list(_compared(source, months, titled, ("plan", "actual")))[:_MOST_CHARTS])


def _forecast(sheets: Sheets, forecast: Outlook) -> None:
    sheet, ahead = sheets.sheet(word("sheet_forecast")), years_ahead(forecast)
    page = _Page(sheet, listings.widths_for(sheet, comparison_table(forecast), ahead))
    page.say(Message("tracking.forecast_heading", day=forecast.last_day, book=_book(forecast.baseline)))
    page.say(*forecast.notes)
    page.say(*(line.words for line in check_lines(forecast.results)))
    page.table(comparison_table(forecast), _difference("C", "B"))
    for table in filter(None, (completion_table(forecast), ahead)):
        page.table(table)
    page.row += 1
    found = [each.words for each in forecast.results.findings if each.severity == "warning"]
    page.say(*forecast.warnings, *found, word("forecast_in_full"), look="quiet")
    years = _by_year(forecast)
    source = sheets.sheet(word("sheet_by_year"), years.title)
    listings.write_downwards(source, years)
    titled = [
        (forecast.results.yearly.row(*line).label, 2 * at, 2 * at + 1) for at, line in enumerate(_YEARLY)
    ]
    page.finish(list(_compared(source, years, titled, ("baseline", "forecast"))))


def _by_year(forecast: Outlook) -> Table:
    """By the day on which the fiscal year starts, since a late plant's Y1 is not the baseline's."""
    sides = {"baseline": forecast.baseline_results, "forecast": forecast.results}
    years = [each for each in forecast.results.yearly.columns if not each.is_wind_up]
    rows = []
    for table, key in _YEARLY:
        for side, results in sides.items():
            row = results.table(table).row(key)
            columns = zip(results.yearly.columns, row.values, strict=True)
            found = {column.first_day: value for column, value in columns if not column.is_wind_up}
            label = Message("words.labelled", label=row.label, text=Message(f"tracking.{side}"))
            rows.append(TableRow(f"{key}.{side}", label, [found.get(x.first_day) for x in years], row.unit))
    return Table("by_year", word("title_by_year"), [each.name for each in years], rows, is_timeline=True)


def _compared(
    source: Sheet, table: Table, titled: list[tuple[Words, int, int]], sides: tuple[str, str]
) -> Iterator[SheetChart]:
    """For each title and pair of rows that hold something: the first as a line, and the second as bars."""
    for title, *pair in titled:
        planned, found = (table.rows[index] for index in pair)
        # A line would draw an undefined figure as zero.
        known = [at for at, value in enumerate(planned.values) if value is not None]
        if any(planned.values) or any(found.values):
            known = known or list(range(len(table.columns)))
            first, last = (HEADINGS + 1 + at for at in (known[0], known[-1]))
            line, bars = (
                ChartSeries(Message(f"tracking.{side}"), source.span(first, index + 1, last, index + 1))
                for side, index in zip(sides, pair, strict=True)
            )
            yield SheetChart(
                title, source.span(first, 0, last, 0), last - first + 1, [bars], [line], unit=found.unit
            )


def _certificate(sheet: Sheet, certificate: Certificate) -> None:
    """It stands alone on paper, so it names the project and the ledger's head again."""
    baseline, day = certificate.latest.baseline, certificate.last_day
    first, *rest = listings.widths_for(sheet, covenants_table(certificate), *schedule_tables(certificate))
    page = _Page(sheet, [max(first, 26), *(max(width, 17) for width in rest)])
    page.say(baseline.project.project.name, look="heading")
    page.say(certificate.heading)
    page.say(certificate.outcome, look=tone_of(certificate))
    page.table(covenants_table(certificate))
    figures = range(1, len(page.widths))
    sheet.headings(page.row + 1, [workings_table(certificate).title, *[""] * len(figures)], range(0))
    page.row += 2
    for each in certificate.covenants:
        sheet.text(page.row, 0, each.label)
        sheet.paragraph(page.row, figures, sum(page.widths[1:]), each.working)
        page.row += 1
    for table in schedule_tables(certificate):
        page.table(table)
    page.row += 1
    notes = (
        *certificate.notes,
        *certificate.warnings,
        *(line.words for line in head_line(baseline)),
    )
    page.say(*notes, look="quiet")
    page.row += 1
    page.say(Message("page.declaration", day=day))
    for row, part in enumerate(_SIGNED, page.row):
        sheet.cells.set_row(row, 34)
        sheet.text(row, 0, Message(f"page.signed_{part}"), "bottom")
        for column in figures:
            sheet.text(row, column, "", "sign")
    sheet.pages(1, 1, landscape=False)
