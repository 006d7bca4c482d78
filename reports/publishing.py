"""Writing a dossier to a file, as a page or as a workbook."""

from collections.abc import Callable
from pathlib import Path

from ledger.core.errors import InputError
from ledger.files.output import write_atomically
from reports.dossier import Dossier
from reports.labels import Language, Message
from reports.render.appraisal import case_data, check_lines, head_line
from reports.render.document import Document, Paragraph
from reports.render.style import Style


def write_report(dossier: Dossier, path: Path, language: Language = "en") -> Document:
    """A book that fails a check is still written, with the failure in it."""
    write = _writer(path)
    with write_atomically(path) as temporary:
        write(dossier, temporary, language)
    case, failures = dossier.case, [line for line in check_lines(dossier.reading) if line.tone == "bad"]
    style, warnings = Style.of(case.project, language), list(dossier.omissions.values())
    return Document(
        {**case_data(case), "file": str(path), "warnings": list(map(style.say, warnings))},
        [Paragraph(Message("page.written", file=str(path))), *failures, *head_line(case)],
        style,
        warnings,
        ok=not failures,
    )


def _writer(path: Path) -> Callable[[Dossier, Path, Language], None]:
    suffix = path.suffix.casefold()
    if suffix in (".html", ".htm"):
        from reports.page import write_page

        return write_page
    if suffix == ".xlsx":
        from reports.workbook import write_workbook

        return write_workbook
    cure = "End the name with .html for a page, or .xlsx for a workbook"
    if suffix == ".pdf":
        cure += "; for a PDF, print the page from a browser"
    raise InputError(str(path), "a report cannot be written as this kind of file", cure)
