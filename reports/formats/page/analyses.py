"""The analyses on the page, in the words and tables of their own commands."""

from collections.abc import Iterator

from ledger.core.messages import Message
from reports.documents.cases import case_label, case_words, headroom_words
from reports.documents.document import Document, Paragraph
from reports.documents.report import Report
from reports.documents.risk import risk_document
from reports.documents.sensitivity import sensitivity_document
from reports.documents.support import support_blocks
from reports.formats.charts.analysis import analysis_charts
from reports.formats.page.grids import page_grid
from reports.formats.page.parts import Charts, Part, Remark, Remarks, Text
from reports.labels.style import Style
from reports.table import Table


def support_parts(report: Report) -> Iterator[Part]:
    for block in support_blocks(report.support or []):
        if isinstance(block, Paragraph):
            yield Text(block.words, "indented" if block.indent else block.tone)


def analysis_wording(report: Report, style: Style) -> Iterator[Part]:
    if charts := list(analysis_charts(report, style)):
        yield Charts(charts)
    if found := report.downside:
        yield Remarks(
            Message("cases.changes"),
            [Remark(case_label(each), case_words(each, found.project)) for each in found.cases[1:]],
        )
        yield from (Text(headroom_words(each)) for each in found.headroom)
    if report.sensitivity:
        yield from _parts(sensitivity_document(report.sensitivity, style.language))
    if report.risk:
        yield from _parts(risk_document(report.risk, style.language))


def _parts(document: Document) -> Iterator[Part]:
    """Without the title, or the advice on flags, which is for someone at the terminal."""
    for block in (*document.blocks, *(Paragraph(words, "quiet") for words in document.warnings)):
        if isinstance(block, Table):
            yield page_grid("analysis", block, document.style)
        elif isinstance(block, Paragraph) and isinstance(words := block.words, Message):
            if words.key == "analysis.held":
                yield Text(Message("page.held", **words.values), "lead")
            elif words.key not in ("analysis.lowest_draw", "analysis.held_still"):
                yield Text(words, "lead" if block.tone == "plain" else block.tone)
