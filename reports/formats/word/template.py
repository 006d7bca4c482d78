"""An empty document with the styles that the chapter needs: its own, or a firm's."""

import io
import zipfile
import zlib
from copy import deepcopy
from pathlib import Path
from typing import Any

import docx
from docx.document import Document
from docx.enum.section import WD_ORIENTATION
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.oxml import serialize_part_xml
from docx.opc.packuri import PackURI
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.parts.numbering import NumberingPart
from docx.shared import Mm

from ledger.core.errors import InputError
from reports.formats.word.markup import element
from reports.labels import Language

_TEMPLATE_TYPE = b"application/vnd.openxmlformats-officedocument.wordprocessingml.template.main+xml"
# What a document needs besides its text. The rest, such as pictures and comments, goes with the text.
_KEPT = ("styles", "numbering", "settings", "theme", "fontTable", "header", "footer", "footnotes", "endnotes")
_LISTS = {
    ("heading 1", "heading 2"): [("decimal", "%1", 480, 480), ("decimal", "%1.%2", 480, 480)],
    ("list bullet",): [("bullet", "•", 480, 280)],
}


def blank_document(template: Path | None, language: Language) -> Document:
    own = parse_xml(Path(__file__).with_name("styles.xml").read_bytes())
    if language == "zh":
        body = own.get_by_id("BodyText").pPr
        body.append(element('<w:ind w:firstLineChars="200" w:firstLine="440"/>'))
        body.append(element('<w:jc w:val="both"/>'))
    document = _opened(template) if template else _plain(own)
    _empty(document)
    _number(document, _add_styles(document, own))
    return document


def style_ids(document: Document) -> dict[str, str]:
    """By name, in lower case. Word in another language keeps the names, and changes the ids."""
    styles = document.styles.element.style_lst
    return {(style.name_val or "").lower(): style.styleId for style in styles}


def _plain(own: Any) -> Document:
    document = docx.Document()
    document.styles.element[:] = [deepcopy(own.find(qn("w:docDefaults")))]
    document.part.numbering_part.element[:] = []
    # Without this Word opens it in the manner of Word 2007.
    mode = 'w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"'
    document.settings.element.find(qn("w:compat"))[:] = [element(f"<w:compatSetting {mode}/>")]
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm(24)
    page.top_margin = page.bottom_margin = Mm(20)
    page.footer_distance = Mm(9)
    return document


def _opened(path: Path) -> Document:
    """python-docx opens no .dotx, which differs from a .docx only in what it calls itself."""
    copy = io.BytesIO()
    try:
        with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
            for name in source.namelist():
                content = source.read(name)
                if name == "[Content_Types].xml":
                    content = content.replace(_TEMPLATE_TYPE, CONTENT_TYPE.WML_DOCUMENT_MAIN.encode())
                target.writestr(name, content)
        return docx.Document(copy)
    except OSError as error:
        raise InputError(str(path), f"it cannot be read ({error.strerror})", "Check the name") from None
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, SyntaxError):
        cure = "In Word, save it as a .docx or a .dotx, with no password and no macros"
        raise InputError(str(path), "this is not a Word document or template", cure) from None


def _empty(document: Document) -> None:
    """Leave the last upright section's page, with the headers and footers that it has or inherits."""
    body = document.element.body
    pages = body.xpath(".//w:sectPr[not(parent::w:sectPrChange)]") or [body.get_or_add_sectPr()]
    page = ([each for each in pages if each.orientation != WD_ORIENTATION.LANDSCAPE] or pages)[-1]
    inherited = (each for earlier in pages[: pages.index(page) + 1] for each in earlier.xpath("*[@r:id]"))
    references = {(each.tag, each.get(qn("w:type"))): each for each in inherited}
    for each in page.xpath("*[@r:id]"):
        page.remove(each)
    page[:0] = [each for (tag, _), each in references.items() if tag.endswith("Reference")]
    body[:] = [page]
    for key, relation in list(document.part.rels.items()):
        kind = relation.reltype.rpartition("/")[2]
        if kind not in _KEPT or (kind in ("header", "footer") and key not in page.xpath("*/@r:id")):
            del document.part.rels[key]
        elif kind.endswith("notes"):
            _empty_notes(relation.target_part)
    package = document.part.package
    for key, relation in list(package.rels.items()):
        if relation.reltype == RELATIONSHIP_TYPE.THUMBNAIL:
            del package.rels[key]
    document.core_properties._element[:] = []


def _empty_notes(part: Any) -> None:
    """Word needs the notes that are only separators, and those alone have a type."""
    notes = parse_xml(part.blob)
    notes[:] = [each for each in notes if each.get(qn("w:type"), "normal") != "normal"]
    part._blob = serialize_part_xml(notes)


def _add_styles(document: Document, own: Any) -> dict[str, Any]:
    """Gives those that the document lacked, by name."""
    ids, added = style_ids(document), {}
    renamed = {}
    for style in own.style_lst:
        name, wanted = style.name_val.lower(), style.styleId
        if name not in ids:
            added[name] = style
            ids[name] = f"{wanted}Chapter" if wanted in ids.values() else wanted
        renamed[wanted] = style.styleId = ids[name]
    for style in added.values():
        for link in style.xpath("w:basedOn | w:next"):
            link.set(qn("w:val"), renamed[link.get(qn("w:val"))])
        document.styles.element.append(style)
    return added


def _number(document: Document, added: dict[str, Any]) -> None:
    """A firm's headings and bullets are numbered as the firm has them."""
    for names, levels in _LISTS.items():
        if not all(name in added for name in names):
            continue
        numbering = _numbering(document)
        key = 1 + max(map(int, numbering.xpath("w:abstractNum/@w:abstractNumId")), default=0)
        markup = "".join(
            f'<w:lvl w:ilvl="{at}"><w:start w:val="1"/><w:numFmt w:val="{kind}"/>'
            f'<w:pStyle w:val="{added[name].styleId}"/><w:lvlText w:val="{text}"/>'
            f'<w:pPr><w:ind w:left="{left}" w:hanging="{hanging}"/></w:pPr></w:lvl>'
            for at, (name, (kind, text, left, hanging)) in enumerate(zip(names, levels, strict=True))
        )
        scheme = element(f'<w:abstractNum w:abstractNumId="{key}">{markup}</w:abstractNum>')
        numbering.insert_element_before(scheme, "w:num", "w:numIdMacAtCleanup")
        number = numbering.add_num(key).numId
        for at, name in enumerate(names):
            listed = added[name].pPr.get_or_add_numPr()
            listed.get_or_add_ilvl().val, listed.get_or_add_numId().val = at, number


def _numbering(document: Document) -> Any:
    """python-docx cannot add this part to a document that has no list."""
    part = document.part
    if all(each.reltype != RELATIONSHIP_TYPE.NUMBERING for each in part.rels.values()):
        name, empty = PackURI("/word/numbering.xml"), element("<w:numbering/>")
        lists = NumberingPart(name, CONTENT_TYPE.WML_NUMBERING, empty, part.package)
        part.relate_to(lists, RELATIONSHIP_TYPE.NUMBERING)
    return part.numbering_part.element
