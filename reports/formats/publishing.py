"""Writing a report to a file, as a page, a workbook or a Word chapter."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from ledger.core.errors import InputError
from ledger.core.messages import Message
from ledger.files.output import write_atomically
from reports.documents.appraisal import book_data, check_lines, head_line
from reports.documents.document import Document, Paragraph
from reports.documents.report import Report
from reports.labels import Language
from reports.labels.style import Style


def write_report(
    report: Report, path: Path, language: Language = "en", template: Path | None = None
) -> Document:
    """A book that fails a check is still written, with the failure in it."""
    write = _writer(path, template)
    with write_atomically(path) as temporary:
        cautions = write(report, temporary, language)
    financials, failures = (
        report.financials,
        [line for line in check_lines(report.results) if line.tone == "bad"],
    )
    style, warnings = Style.of(financials.project, language), [*report.omissions.values(), *(cautions or ())]
    return Document(
        {**book_data(financials), "file": str(path), "warnings": list(map(style.say, warnings))},
        [Paragraph(Message("page.written", file=str(path))), *failures, *head_line(financials)],
        style,
        warnings,
        ok=not failures,
    )


def _writer(
    path: Path, template: Path | None
) -> Callable[[Report, Path, Language], Sequence[Message] | None]:
    suffix = path.suffix.casefold()
    if suffix == ".docx":
        from reports.formats.word import write_chapter

        if template and template.exists() and path.exists() and template.samefile(path):
            raise InputError(str(path), "this is the template, and was left alone", "Choose another name")
        return partial(write_chapter, template=template)
    if template:
        raise InputError("--template", "applies only to a Word chapter", "End the report's name with .docx")
    if suffix in (".html", ".htm"):
        from reports.formats.page import write_page

        return write_page
    if suffix == ".xlsx":
        from reports.formats.workbook import write_workbook

        return write_workbook
    cure = "End the name with .html for a page, .docx for a Word chapter, or .xlsx for a workbook"
    if suffix == ".pdf":
        cure += "; for a PDF, print the page from a browser"
    raise InputError(str(path), "a report cannot be written as this kind of file", cure)
