"""Writes a recorded plan to a file as an Excel model, and says what was written."""

import zipfile
from pathlib import Path

from ledger.assumptions.inputs_sheet import SHEET, stamp_of
from ledger.assumptions.loading import load_project
from ledger.books.recorded import open_book, plan_named
from ledger.core.errors import InputError
from ledger.files.output import write_atomically
from ledger.store import Reader, require_sound
from reports.documents.appraisal import book_data, head_line
from reports.documents.document import Document, Paragraph
from reports.formats.model import model_file
from reports.labels import Language
from reports.labels.style import Style
from reports.model.building import workings_of
from reports.model.timing import word
from reports.results import Results


def write_model(ledger: Reader, path: Path, book: str | None, language: Language, force: bool) -> Document:
    if path.suffix.casefold() != ".xlsx":
        raise InputError(str(path), "a model is an Excel workbook", "End the name with .xlsx")
    require_sound(ledger)
    financials = open_book(ledger, plan_named(ledger, book).reference)
    if not force:
        _require_nothing_lost(ledger, path)
    recorded, workings = Results(financials), workings_of(financials.project, financials.terms)
    model = model_file(workings, recorded, language)
    with write_atomically(path) as temporary:
        temporary.write_bytes(model.data)
    style, warnings = Style.of(financials.project, language), [] if model.agrees else [word("departs")]
    lines = [word("written", file=str(path), formulas=f"{model.formulas:,}", live=len(model.live))]
    lines += [word("held_said", paths=model.held)] if model.held else []
    lines += [word("cases_said", names=model.cases)] if model.cases else []
    data = {"file": str(path), "formulas": model.formulas, "live": model.live, "held": model.held}
    data |= {"cases": model.cases, "warnings": list(map(style.say, warnings))}
    blocks = [*map(Paragraph, lines), *head_line(financials)]
    return Document(book_data(financials) | data, blocks, style, warnings)


def _require_nothing_lost(ledger: Reader, path: Path) -> None:
    """A workbook may be the only place where its inputs were typed, unless they have been run."""
    try:
        with zipfile.ZipFile(path) as archive:
            if f'name="{SHEET}"'.encode() not in archive.read("xl/workbook.xml"):
                return
            stamps = b"".join(
                archive.read(name) for name in archive.namelist() if name == "docProps/custom.xml"
            )
    except (OSError, KeyError, zipfile.BadZipFile):
        return  # no file, or one of another kind, which is never replaced
    try:
        typed = load_project(path)
    except InputError:
        typed = None
    is_as_written = typed and stamp_of(typed).encode() in stamps
    if not is_as_written and not (
        typed and typed.resolved() in (each.assumptions for each in ledger.books())
    ):
        what = "its sheet Inputs holds assumptions that no plan in the ledger has, and was left alone"
        raise InputError(str(path), what, "Run it first, choose another name, or add --force to replace it")
