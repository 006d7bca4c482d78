"""The Excel workbook: a journal, with statements, indicators and checks as live formulas over it."""

from io import BytesIO
from pathlib import Path

from ledger.core.messages import Message, Words
from ledger.version import VERSION
from reports.documents.appraisal import head_line
from reports.documents.report import Report
from reports.documents.summaries import summaries
from reports.formats.workbook import listings
from reports.formats.workbook.basis import Basis
from reports.formats.workbook.checks import CheckSheet
from reports.formats.workbook.grid import SheetColumns
from reports.formats.workbook.indicators import IndicatorSheet
from reports.formats.workbook.journal import JournalSheet
from reports.formats.workbook.plant import write_plant
from reports.formats.workbook.sheets import Sheet, Sheets, word
from reports.formats.workbook.statements import StatementSheets
from reports.formats.workbook.summary import Summary, write_contents
from reports.labels import Language, chapter
from reports.labels.style import Style
from reports.results import Results

_NOTES = ("findings", "effects")


def write_workbook(report: Report, path: Path, language: Language) -> None:
    financials = report.financials
    style = Style.of(financials.project, language)
    footer = [*(style.say(line.words) for line in head_line(financials)), f"hydroledger {VERSION}"]
    file = BytesIO()
    sheets = Sheets(file, style, financials.project.project.name, " · ".join(footer))
    _fill(sheets, report)
    sheets.close()
    path.write_bytes(file.getbuffer())


def _fill(sheets: Sheets, report: Report) -> None:
    results = report.results
    summary, contents, units = (_sheet(sheets, key) for key in ("summary", "contents", "basis"))
    basis = Basis(units)
    write_plant(sheets, report)
    omissions = [words for part, words in report.omissions.items() if part in ("variance", "certificate")]
    indicator_sheet = _sheet(sheets, "indicators") if results.indicators else None
    for key, make in summaries(results).items():
        if key in _NOTES and (table := make(results)).rows:
            listings.write_listing(_sheet(sheets, key, table.title), table)
    tables = _table_sheets(sheets, results)
    back = {
        key: _sheet(sheets, key)
        for key in ("checks", "journal", "accounts", "coverage", "workings", "timeline")
    }

    journal = JournalSheet(results.financials)
    timeline = SheetColumns(back["timeline"], results.yearly.columns)
    model = StatementSheets(results.yearly, timeline, journal.keys, back["workings"])
    model.write({key: tables.pop(key) for key in results.yearly.applicable()})
    for key, sheet in tables.items():
        table = results.table(key)
        live = listings.project_cost(model, table) if key == "project_cost" else listings.as_values
        listings.write_listing(sheet, table, live)
    indicators = None
    if indicator_sheet and results.indicators:
        indicators = IndicatorSheet(indicator_sheet, results.indicators, model, basis)
        indicators.write()
    status = CheckSheet(back["checks"], back["coverage"], model, journal).write()
    Summary(summary, results, model, indicators).write(status, report.standing(), omissions)
    journal.write(back["journal"], back["accounts"], timeline)
    timeline.finish(status)
    for key in back.keys() - {"checks"}:
        back[key].leave_unprinted()
    write_contents(contents)


def _table_sheets(sheets: Sheets, results: Results) -> dict[str, Sheet]:
    """A loan's sheets go by its number, since a sheet's name cannot hold every name of a loan."""
    loans, tables = list(results.financials.project.loans), {}
    for key in results.table_keys:
        kind, _, loan = key.partition(".")
        title = results.table(key).title
        if loan or kind == "instalments":
            tables[key] = sheets.sheet(
                word(f"sheet_each_{kind}", number=loans.index(loan) + 1 if loan else 1), title
            )
        else:
            tables[key] = _sheet(sheets, key, title)
    return tables


def _sheet(sheets: Sheets, key: str, title: Words | None = None) -> Sheet:
    """Named by its title, unless the catalogue has a shorter name for it."""
    title = title or (
        word(f"title_{key}") if f"title_{key}" in chapter("workbook") else Message(f"tables.{key}")
    )
    return sheets.sheet(word(f"sheet_{key}") if f"sheet_{key}" in chapter("workbook") else title, title)
