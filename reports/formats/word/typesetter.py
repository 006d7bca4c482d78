"""Setting a chapter's parts in a Word document, with fields for its numbers, references and contents."""

import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from docx.document import Document
from docx.enum.section import WD_ORIENTATION, WD_SECTION_START
from docx.oxml.ns import qn
from docx.shared import Emu, Mm, Twips
from docx.text.paragraph import Paragraph

from ledger.core.messages import Words
from reports.documents.chapter.parts import (
    MARK,
    Annex,
    Bullets,
    Chapter,
    Heading,
    Part,
    Picture,
    Prose,
    say,
)
from reports.documents.document import title_of
from reports.formats.charts.drawing import Chart
from reports.formats.word.markup import (
    FIELD_END,
    bookmark,
    element,
    field,
    field_start,
    legible,
    paragraph,
    run,
)
from reports.formats.word.tables import Frame, blocks_of
from reports.formats.word.template import style_ids
from reports.labels.style import Style
from reports.table import Table

_PICTURE_WIDTH = Mm(125)
_HASH = re.compile("[0-9a-f]{64}")
_UNNUMBERED = '<w:numPr><w:ilvl w:val="0"/><w:numId w:val="0"/></w:numPr><w:ind w:left="0" w:firstLine="0"/>'
# The settings that Word's schema puts after `updateFields`.
_LATER_SETTINGS = ("hdrShapeDefaults", "footnotePr", "endnotePr", "compat", "docVars", "rsids")
_LAST_SETTINGS = ("m:mathPr", "w:themeFontLang", "w:clrSchemeMapping", "w:decimalSymbol")


class _Number(NamedTuple):
    label: str  # Table or Figure, in the chapter's language
    number: int
    place: int  # among the chapter's parts

    @property
    def bookmark(self) -> str:
        return f"_Ref{self.place:09}"


class Typesetter:
    def __init__(self, document: Document, style: Style, charts: Mapping[str, Chart]) -> None:
        self._document, self._style, self._charts = document, style, charts
        self._ids = style_ids(document)
        self._numbers: dict[str, _Number] = {}
        self._is_annex = False

    def set(self, chapter: Chapter) -> None:
        self._numbers = dict(self._numbered(chapter.parts))
        self._turn(WD_ORIENTATION.PORTRAIT)
        self._add("title", self._text(chapter.title))
        self._add("subtitle", run(chapter.name))
        self._contents(chapter.parts)
        self._footer(chapter.footer)
        for place, part in enumerate(chapter.parts):
            self._part(place, part, chapter)
        self._document.core_properties.title = legible(f"{chapter.name} – {self._say(chapter.title)}")[:255]

    def _numbered(self, parts: Sequence[Part]) -> Iterator[tuple[str, _Number]]:
        """A standard's form has the standard's number."""
        counts: Counter[str] = Counter()
        for place, part in enumerate(parts):
            if isinstance(part, Picture) or (isinstance(part, Table) and not part.is_form):
                label = self._say(say("figure" if isinstance(part, Picture) else "table"))
                counts[label] += 1
                yield part.key, _Number(label, counts[label], place)

    def _part(self, place: int, part: Part, chapter: Chapter) -> None:
        match part:
            case Heading(words, level):
                title = bookmark(place, f"_Toc{place:09}", self._text(words))
                self._add(f"heading {level}", title, "" if place else "<w:pageBreakBefore/>")
            case Annex(words):
                self._annex(bookmark(place, f"_Toc{place:09}", self._text(words)))
            case Prose(sentences, is_alert) if sentences:
                text = self._say(say("space")).join(map(self._say, sentences))
                self._add("alert" if is_alert else "body text", self._text(text))
            case Bullets(items):
                for item in items:
                    self._add("list bullet", self._text(item))
            case Picture(chart):
                self._picture(part.key, self._charts[chart])
            case Table():
                self._table(part, chapter.years.get(part.key, {}))

    def _say(self, words: Words) -> str:
        return self._style.say(words)

    def _text(self, words: Words) -> str:
        """Runs of text, with a field for each reference to a table or a figure."""
        keys = "|".join(map(re.escape, self._numbers))
        pieces = re.split(f"{MARK}({keys}){MARK}", self._say(words).rstrip())
        return "".join(
            self._reference(self._numbers[piece]) if at % 2 else run(piece) for at, piece in enumerate(pieces)
        )

    def _reference(self, to: _Number) -> str:
        return field(rf"REF {to.bookmark} \h", f"{to.label} {to.number}")

    def _add(self, style: str, content: str, properties: str = "") -> Paragraph:
        added = element(paragraph(self._ids[style], content, properties))
        self._document.element.body.sectPr.addprevious(added)
        return Paragraph(added, self._document)

    def _width(self) -> int:
        page = self._document.sections[-1]
        return int(Emu((page.page_width or 0) - (page.left_margin or 0) - (page.right_margin or 0)).twips)

    def _turn(self, way: WD_ORIENTATION) -> None:
        page = self._document.sections[-1]
        short, long = sorted((page.page_width or Mm(210), page.page_height or Mm(297)))
        page.orientation = way
        page.page_width, page.page_height = (
            (long, short) if way == WD_ORIENTATION.LANDSCAPE else (short, long)
        )

    def _annex(self, title: str) -> None:
        if self._is_annex:
            self._add("heading 1", title, "<w:pageBreakBefore/>" + _UNNUMBERED)
            return
        page = self._document.add_section(WD_SECTION_START.NEW_PAGE)
        page.different_first_page_header_footer = False
        page.left_margin = page.right_margin = Mm(16)
        for numbering in page._sectPr.findall(qn("w:pgNumType")):
            numbering.attrib.pop(qn("w:start"), None)
        self._turn(WD_ORIENTATION.LANDSCAPE)
        self._is_annex = True
        self._add("heading 1", title, _UNNUMBERED)

    def _contents(self, parts: Sequence[Part]) -> None:
        """Only Word knows the pages, so it is asked to fill them in when it opens the file."""
        self._add("toc heading", self._text(say("contents")))
        headings = [(at, part) for at, part in enumerate(parts) if isinstance(part, Heading | Annex)]
        tab = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{self._width()}"/></w:tabs>'
        for place, part in headings:
            name = f"_Toc{place:09}"
            line = self._text(part.words) + "<w:r><w:tab/></w:r>" + field(rf"PAGEREF {name} \h", "")
            start = field_start(r'TOC \o "1-2" \h \z') if place == headings[0][0] else ""
            end = FIELD_END if place == headings[-1][0] else ""
            link = f'<w:hyperlink w:anchor="{name}">{line}</w:hyperlink>'
            self._add(f"toc {part.level if isinstance(part, Heading) else 1}", start + link + end, tab)
        settings = self._document.settings.element
        for earlier in settings.findall(qn("w:updateFields")):
            settings.remove(earlier)
        later = [*(f"w:{name}" for name in _LATER_SETTINGS), *_LAST_SETTINGS]
        settings.insert_element_before(element('<w:updateFields w:val="true"/>'), *later)

    def _footer(self, words: Words) -> None:
        """Unless the firm has its own. An earlier chapter's footer would name another head."""
        footer = self._document.sections[0].footer
        if footer.is_linked_to_previous or any(_HASH.search(each.text) for each in footer.paragraphs):
            line = run(f"{self._say(words)}\n".lstrip()) + field("PAGE", "1")
            footer._element[:] = [element(paragraph(self._ids["footer"], line))]

    def _caption(self, key: str, title: str, is_kept: bool) -> None:
        label = ""
        if found := self._numbers.get(key):
            count = field(rf"SEQ {found.label} \* ARABIC", str(found.number))
            label = bookmark(found.place, found.bookmark, run(f"{found.label} ") + count)
            title = self._say(say("after_number")) + title
        self._add("caption", label + run(title), "<w:keepNext/>" * is_kept)

    def _picture(self, key: str, chart: Chart) -> None:
        width = min(_PICTURE_WIDTH, Twips(self._width()))
        shape = self._add("figure", "").add_run().add_picture(io.BytesIO(chart.png), width=width)
        title, note = self._say(chart.title), self._say(chart.note).strip()
        shape._inline.docPr.set("descr", legible(title))
        self._caption(key, title, is_kept=bool(note))
        if note:
            self._add("table note", run(note))

    def _table(self, table: Table, years: Mapping[str, str]) -> None:
        text = "annex table text" if self._is_annex else "table text"
        size = self._document.styles.element.get_by_id(self._ids[text]).xpath("w:rPr/w:sz/@w:val")
        frame = Frame(
            self._width(), 10 * int(size[0] if size else 22), self._ids["report table"], self._ids[text]
        )
        title = title_of(table, self._style)
        for at, block in enumerate(blocks_of(table, self._style, years, frame)):
            if at:
                self._add("caption", self._text(say("continued", title=title)), "<w:keepNext/>")
            else:
                self._caption(table.key, title, is_kept=True)
            self._document.element.body.sectPr.addprevious(element(block))
        # Even with no note, the paragraph keeps the table clear of what follows.
        for note in table.notes or [""]:
            self._add("table note" if note else text, self._text(note))
