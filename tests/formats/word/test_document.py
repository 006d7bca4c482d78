"""The chapter as a Word file: its structure, users' text, and a firm's template."""

import re
import zipfile
from pathlib import Path

import docx
import pytest
from docx.enum.section import WD_ORIENTATION
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml.ns import nsdecls
from docx.shared import Pt

import reports.formats.word
from reports.formats.word.tables import Frame, blocks_of
from reports.labels.style import Style
from reports.table import Table, TableRow
from tests.formats.page.pages import AWKWARD, LOAN, import_costs, record, written
from tests.projects import command, command_json

NAME = " ".join([*AWKWARD, "</w:t><w:br/>"])


@pytest.fixture(scope="module")
def chapter(tmp_path_factory):
    folder = tmp_path_factory.mktemp("chapter")
    identity = {"name": NAME, "id": "plant", "currency": "USD", "preset": "unido-2019"}
    loans = {AWKWARD[1]: LOAN["loans"]["bank"]}
    db = record(folder, project=identity, loans=loans, effects={"social": ["a bell\a"]})
    return docx.Document(str(written(folder / "chapter.docx", *db))), command_json("show", *db)


@pytest.fixture
def without_charts(monkeypatch):
    """They take most of the time."""
    monkeypatch.setattr(reports.formats.word, "_charts", lambda *_: {})


def styled(document, name):
    return [each.text for each in document.paragraphs if each.style.name == name]


def test_it_has_headings_contents_and_landscape_annexes_and_names_the_head(chapter):
    document, result = chapter
    headings, body = styled(document, "Heading 1"), document.element.body
    assert headings[0] == "Basis and assumptions" and headings[-4] == "Conclusion"
    assert [line.strip() for line in styled(document, "toc 1")] == headings
    assert any(code.startswith(" TOC ") for code in body.xpath(".//w:instrText/text()"))
    assert [each.orientation for each in document.sections] == list(WD_ORIENTATION)
    assert result["head"]["hash"] in document.sections[1].footer.paragraphs[0].text
    assert any(result["head"]["hash"] in line for line in styled(document, "Body Text"))
    assert len(body.xpath("w:tbl/w:tr[1]/w:trPr/w:tblHeader")) == len(document.tables)
    [note] = (each for each in styled(document, "Table Note") if "Project IRR before tax" in each)
    assert f"{result['indicators']['firr']:.2%}" in note


def test_captions_count_up_and_each_reference_is_to_its_own(chapter):
    document = chapter[0]
    body, captions = document.element.body, styled(document, "Caption")
    for label in ("Table", "Figure"):
        numbers = [int(found[1]) for each in captions if (found := re.match(rf"{label} (\d+)\.", each))]
        assert numbers == list(range(1, len(numbers) + 1))
    assert len(numbers) == len(document.inline_shapes) > 4
    references = body.xpath(".//w:r[starts-with(w:instrText, ' REF ')]")
    assert len(references) > 10
    for each in references:
        name, shown = each[0].text.split()[1], each.getnext().getnext().text
        [caption] = body.xpath(f"w:p[w:bookmarkStart/@w:name='{name}']")
        assert caption.text.startswith(f"{shown}.")


def test_users_text_stays_text(chapter):
    document = chapter[0]
    assert styled(document, "Subtitle") == [NAME]
    assert any(f"the loan “{AWKWARD[1]}” of USD 600" in line for line in styled(document, "Body Text"))
    assert f"Loan: {AWKWARD[1]}" in [row.cells[0].text for row in document.tables[0].rows]
    assert "Social: a bell\ufffd" in styled(document, "List Bullet")


def test_an_assumption_cites_its_preset_or_the_project(chapter):
    sources = {row.cells[0].text: row.cells[2].text for row in chapter[0].tables[0].rows}
    assert sources["Sales: grid"] == "Project data"
    assert "UNIDO" in sources["Benchmark rate"]


def firms_template(path):
    """As a Chinese Word saves a .dotx: with other ids for its styles, and with no lists."""
    firm = docx.Document()
    firm.styles["Heading 1"].font.size = Pt(31)
    firm.styles["Heading 1"].element.styleId = "1"
    for name in ("List Bullet", "Caption"):
        firm.styles[name].delete()
    del firm.part.rels[next(key for key, x in firm.part.rels.items() if x.reltype.endswith("numbering"))]
    firm.sections[0].header.paragraphs[0].text = "The firm's name"
    firm.add_paragraph("Another client's figures")
    note = f'<w:footnotes {nsdecls("w")}><w:footnote w:id="2">Another client</w:footnote></w:footnotes>'
    notes = Part(PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, note.encode(), firm.part.package)
    firm.part.relate_to(notes, RELATIONSHIP_TYPE.FOOTNOTES)
    firm.add_section()
    firm.save("plain.docx")
    with zipfile.ZipFile("plain.docx") as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"document.main+xml", b"template.main+xml"))


def test_a_template_gives_its_styles_and_header_but_not_its_text(without_charts):
    firms_template("firm.dotx")
    document = docx.Document(
        str(written("out.docx", "--template", "firm.dotx", "--lang", "zh", *record(".")))
    )
    assert document.styles["Heading 1"].font.size == Pt(31)
    assert styled(document, "Heading 1")[0] == "评价依据与基础数据"
    assert styled(document, "Caption") and styled(document, "List Bullet")
    assert [each.header.paragraphs[0].text for each in document.sections] == ["The firm's name"] * 2
    with zipfile.ZipFile("out.docx") as archive:
        assert [name for name in archive.namelist() if b"Another client" in archive.read(name)] == []


def test_an_earlier_chapter_as_the_template_does_not_lend_its_head(chapter, without_charts):
    earlier, result = chapter
    earlier.save("earlier.docx")
    db = record(".")
    page = docx.Document(str(written("out.docx", "--template", "earlier.docx", *db))).sections[0]
    assert command_json("show", "costs", *db)["head"]["hash"] in page.footer.paragraphs[0].text
    assert result["head"]["hash"] not in page.footer.paragraphs[0].text
    assert page.left_margin == earlier.sections[0].left_margin


def test_with_no_chinese_font_it_says_so(monkeypatch, without_charts):
    monkeypatch.setattr(reports.formats.word, "chinese_fonts", list)
    assert "中文字体" in command("report", "out.docx", "--lang", "zh", *record(".")).stderr


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        (["out.docx", "--template", "project.toml"], "save it as a .docx"),
        (["out.docx", "--template", "missing.docx"], "cannot be read"),
        (["firm.docx", "--template", "firm.docx"], "this is the template"),
        (["out.html", "--template", "firm.docx"], "only to a Word chapter"),
        (["out.docx", "--book", "actual"], "appraises a plan"),
    ],
)
def test_a_refusal_writes_nothing(arguments, cure):
    db = record(".")
    import_costs(".", db, [])
    docx.Document().save("firm.docx")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert cure in " ".join(command("report", *arguments, *db, status=2).stderr.split())
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_table_too_wide_for_the_page_is_set_in_smaller_type():
    row = TableRow("base", "Base", [0.1757] * 6, "percent")
    table = Table("cases", "Cases", list("abcdef"), [row], ["Minimum DSCR"] * 6)
    [wide], [narrow] = (blocks_of(table, Style(), {}, Frame(x, 180, "Grid", "Text")) for x in (9600, 7000))
    assert "<w:sz " not in wide
    assert 10 < int(re.findall(r'<w:sz w:val="(\d+)"', narrow)[0]) < 18
    assert 6900 < sum(map(int, re.findall(r'gridCol w:w="(\d+)"', narrow))) <= 7000
