"""Writes a recorded plan to a file as an Excel model, and says what was written."""

import re
import zipfile
import zlib
from pathlib import Path

from ledger.books.recorded import open_book, plan_named
from ledger.core.errors import InputError
from ledger.files.kinds import MODEL_MARK
from ledger.files.output import write_atomically
from ledger.store import Reader, require_sound
from reports.documents.appraisal import book_data, head_line
from reports.documents.document import Document, Paragraph
from reports.documents.releases import release_notices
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
        _require_nothing_lost(path)
    recorded, workings = Results(financials), workings_of(financials.project, financials.terms)
    model = model_file(workings, recorded, language)
    with write_atomically(path) as temporary:
        temporary.write_bytes(model.data)
    style, warnings = Style.of(financials.project, language), [] if model.agrees else [word("departs")]
    warnings = [*release_notices(financials, style), *warnings]
    lines = [word("written", file=str(path), formulas=f"{model.formulas:,}", live=len(model.live))]
    lines += [word("held_said", paths=model.held)] if model.held else []
    lines += [word("cases_said", names=model.cases)] if model.cases else []
    data = {"file": str(path), "formulas": model.formulas, "live": model.live, "held": model.held}
    data |= {"cases": model.cases, "warnings": list(map(style.say, warnings))}
    blocks = [*map(Paragraph, lines), *head_line(financials)]
    return Document(book_data(financials) | data, blocks, style, warnings)


def _require_nothing_lost(path: Path) -> None:
    """A model that a spreadsheet has saved may hold inputs, formulas or sheets that are nowhere else."""
    try:
        with zipfile.ZipFile(path) as archive:
            is_model = MODEL_MARK.encode() in archive.read("docProps/custom.xml")
            times = re.findall(
                rb"<dcterms:(?:created|modified)[^>]*>([^<]*)", archive.read("docProps/core.xml")
            )
    except (OSError, KeyError, zipfile.BadZipFile, zlib.error, RuntimeError):
        return  # no file, or one of another kind, which is never replaced
    if is_model and len(set(times)) != 1:
        what = "this model has been saved since it was written, so it may hold your edits, and was left alone"
        raise InputError(str(path), what, "Choose another name, or add --force to replace it")
