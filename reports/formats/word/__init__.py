"""The economic and financial chapter as a Word document."""

from pathlib import Path

from matplotlib.font_manager import fontManager

from ledger.core.errors import InputError
from ledger.core.messages import Message
from ledger.version import VERSION
from reports.documents.chapter import chapter_of
from reports.documents.report import Report
from reports.formats.charts import drawing
from reports.formats.charts.analysis import analysis_charts
from reports.formats.charts.book import book_charts
from reports.formats.charts.river import river_charts, size_charts
from reports.formats.word.template import blank_document
from reports.formats.word.typesetter import Typesetter
from reports.labels import Language
from reports.labels.names import SentenceStyle
from reports.labels.style import Style

_LATIN_FONT = "DejaVu Sans"  # which comes with matplotlib
# Those of Windows, macOS and Linux. matplotlib knows a collection of fonts by the first in it.
_CHINESE_FONTS = (
    *("Microsoft YaHei", "SimHei", "DengXian", "SimSun"),
    *("PingFang SC", "Hiragino Sans GB", "Heiti SC", "Heiti TC", "Songti SC", "Arial Unicode MS"),
    *("Noto Sans CJK SC", "Noto Sans SC", "Source Han Sans SC", "Source Han Sans CN", "Noto Sans CJK JP"),
    *("WenQuanYi Zen Hei", "WenQuanYi Micro Hei", "Droid Sans Fallback"),
)


def write_chapter(
    report: Report, path: Path, language: Language = "en", template: Path | None = None
) -> list[Message]:
    """Gives what the user should be warned of."""
    if (kind := report.financials.kind) != "plan":
        cure = "Name a plan with --book, such as --book baseline; or write a page, which shows every book"
        raise InputError(f"--book {kind}", "the chapter of a feasibility report appraises a plan", cure)
    project = report.financials.project
    document, style = blank_document(template, language), SentenceStyle.of(project, language)
    fonts = chinese_fonts()[:1]
    has_letters = language == "en" or bool(fonts)
    charts = _charts(report, style if has_letters else SentenceStyle.of(project), [_LATIN_FONT, *fonts])
    Typesetter(document, style, charts).set(chapter_of(report, style, charts))
    document.core_properties.comments = f"hydroledger {VERSION}"  # only a file that says so is ever replaced
    document.save(str(path))
    return [] if has_letters else [Message("chapter.no_font")]


def chinese_fonts() -> list[str]:
    installed = {font.name for font in fontManager.ttflist}
    return [name for name in _CHINESE_FONTS if name in installed]


def _charts(report: Report, style: Style, fonts: list[str]) -> dict[str, drawing.Chart]:
    with drawing.settings(fonts):
        charts = [
            *river_charts(report.financials.project, style),
            *size_charts(report.sizes, style),
            *book_charts(report.results, style, with_balance_sheet=False),
            *analysis_charts(report, style, with_equity=False),
        ]
    return {chart.key: chart for chart in charts}
