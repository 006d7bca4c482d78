"""The report as one HTML file that needs no network."""

import base64
import hashlib
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ledger.core.messages import Message
from reports.documents.report import Report
from reports.formats.page.content import content_of
from reports.labels import Language
from reports.labels.names import ProseStyle

_FOLDER = Path(__file__).parent


def write_page(report: Report, path: Path, language: Language = "en") -> None:
    path.write_bytes(page_of(report, language).encode(errors="replace"))


def page_of(report: Report, language: Language = "en") -> str:
    style = ProseStyle.of(report.financials.project, language)
    script, sheet = ((_FOLDER / name).read_text(encoding="utf-8") for name in ("page.js", "page.css"))
    templates = Environment(
        loader=FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals["say"] = style.say
    templates.globals["t"] = lambda key, **values: style.say(Message(f"page.{key}", **values))
    return templates.get_template("page.html").render(
        page=content_of(report, style),
        language={"en": "en", "zh": "zh-Hans"}[language],
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        sheet=Markup(sheet),
    )
