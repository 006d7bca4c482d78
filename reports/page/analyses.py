"""Sensitivity, risk and support on the page, in the words and tables of their own commands."""

from collections.abc import Iterator

from reports.analysis.risk_document import risk_document
from reports.analysis.sensitivity_document import sensitivity_document
from reports.analysis.support_document import support_blocks
from reports.dossier import Dossier
from reports.labels import Message
from reports.page.analysis_charts import analysis_charts
from reports.page.grids import page_grid
from reports.page.parts import Charts, Part, Text
from reports.render.document import Document, Paragraph
from reports.render.style import Style
from reports.table import Table


def support_parts(dossier: Dossier) -> Iterator[Part]:
    for block in support_blocks(dossier.support or []):
        if isinstance(block, Paragraph):
            yield Text(block.words, "indented" if block.indent else block.tone)


def analysis_parts(dossier: Dossier, style: Style) -> Iterator[Part]:
    if charts := list(analysis_charts(dossier, style)):
        yield Charts(charts)
    if dossier.sensitivity:
        yield from _parts(sensitivity_document(dossier.sensitivity, style.language))
    if dossier.risk:
        yield from _parts(risk_document(dossier.risk, style.language))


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
