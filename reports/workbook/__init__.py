"""The Excel workbook: a journal, with statements, indicators and checks as live formulas over it."""

from io import BytesIO
from pathlib import Path

from ledger.version import VERSION
from reports.dossier import Dossier
from reports.labels import Language, Message, Words, chapter
from reports.reading import Reading
from reports.render.appraisal import head_line
from reports.render.style import Style
from reports.render.summaries import summaries
from reports.workbook import listings
from reports.workbook.basis import Basis
from reports.workbook.binder import Binder, Sheet, word
from reports.workbook.checks import CheckSheet
from reports.workbook.grid import Timeline
from reports.workbook.indicators import IndicatorSheet
from reports.workbook.journal import Journal
from reports.workbook.plant import write_plant
from reports.workbook.statements import Model
from reports.workbook.summary import Summary, write_contents

_NOTES = ("findings", "effects")


def write_workbook(dossier: Dossier, path: Path, language: Language) -> None:
    case = dossier.case
    style = Style.of(case.project, language)
    footer = [*(style.say(line.words) for line in head_line(case)), f"hydroledger {VERSION}"]
    file = BytesIO()
    binder = Binder(file, style, case.project.project.name, " · ".join(footer))
    _fill(binder, dossier)
    binder.close()
    path.write_bytes(file.getbuffer())


def _fill(binder: Binder, dossier: Dossier) -> None:
    reading = dossier.reading
    summary, contents, units = (_sheet(binder, key) for key in ("summary", "contents", "basis"))
    basis = Basis(units)
    write_plant(binder, dossier)
    omissions = [words for part, words in dossier.omissions.items() if part in ("variance", "certificate")]
    indicator_sheet = _sheet(binder, "indicators") if reading.indicators else None
    for key, make in summaries(reading).items():
        if key in _NOTES and (table := make(reading)).rows:
            listings.write_listing(_sheet(binder, key, table.title), table)
    sheets = _table_sheets(binder, reading)
    back = {
        key: _sheet(binder, key)
        for key in ("checks", "journal", "accounts", "coverage", "workings", "timeline")
    }

    journal = Journal(reading.case)
    timeline = Timeline(back["timeline"], reading.yearly.columns)
    model = Model(reading.yearly, timeline, journal.keys, back["workings"])
    model.write({key: sheets.pop(key) for key in reading.yearly.applicable()})
    for key, sheet in sheets.items():
        table = reading.table(key)
        live = listings.project_cost(model, table) if key == "project_cost" else listings.as_values
        listings.write_listing(sheet, table, live)
    indicators = None
    if indicator_sheet and reading.indicators:
        indicators = IndicatorSheet(indicator_sheet, reading.indicators, model, basis)
        indicators.write()
    status = CheckSheet(back["checks"], back["coverage"], model, journal).write()
    Summary(summary, reading, model, indicators).write(status, dossier.standing(), omissions)
    journal.write(back["journal"], back["accounts"], timeline)
    timeline.finish(status)
    write_contents(contents)


def _table_sheets(binder: Binder, reading: Reading) -> dict[str, Sheet]:
    """A loan's sheets go by its number, since a sheet's name cannot hold every name of a loan."""
    loans, sheets = list(reading.case.project.loans), {}
    for key in reading.table_keys:
        kind, _, loan = key.partition(".")
        title = reading.table(key).title
        if loan or kind == "instalments":
            sheets[key] = binder.sheet(
                word(f"sheet_each_{kind}", number=loans.index(loan) + 1 if loan else 1), title
            )
        else:
            sheets[key] = _sheet(binder, key, title)
    return sheets


def _sheet(binder: Binder, key: str, title: Words | None = None) -> Sheet:
    """Named by its title, unless the catalogue has a shorter name for it."""
    title = title or (
        word(f"title_{key}") if f"title_{key}" in chapter("workbook") else Message(f"tables.{key}")
    )
    return binder.sheet(word(f"sheet_{key}") if f"sheet_{key}" in chapter("workbook") else title, title)
