import io
import subprocess
import zipfile
from datetime import date, datetime

import openpyxl
import pytest

from ledger.core.errors import InputError
from ledger.files import limits
from ledger.files.tables import tables_in
from tests.tools import program


def read_table(path):
    return tables_in(path.read_bytes(), path.name)[0]


def rows(content):
    return list(tables_in(content.encode() if isinstance(content, str) else content, "f")[0].rows())


def xlsx(**cells):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for place, value in cells.items():
        book.active[place] = value
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize("delimiter", "\t|;")
def test_decimal_commas_and_titles_do_not_hide_the_delimiter(delimiter):
    text = "Falls Power, Ltd\n\nday;flow\n2024-01-05; 1,5\n".replace(";", delimiter)
    assert rows(text) == [(1, ["Falls Power, Ltd"]), (3, ["day", "flow"]), (4, ["2024-01-05", "1,5"])]


def test_a_single_column_is_not_cut_at_its_decimal_commas():
    assert rows("flow\n1,5\n2\n") == [(1, ["flow"]), (2, ["1,5"]), (3, ["2"])]


def test_rows_keep_the_line_on_which_they_start():
    text = 'sep=,\r\n#,memo\r\n="01","two\r\nlines; one cell"\r\n2,x\r\n'
    assert rows(text) == [(2, ["#", "memo"]), (3, ["01", "two\nlines; one cell"]), (5, ["2", "x"])]


def test_usgs_comments_and_format_row_are_not_data():
    [table] = tables_in(b'# Discharge, "cubic feet\n#\nsite\tday\n15s\t20d\n01\t2012-07-01\n', "f")
    assert list(table.rows()) == [(3, ["site", "day"]), (5, ["01", "2012-07-01"])]
    assert table.comments == ('# Discharge, "cubic feet', "#")


CELLS = {"B2": "day", "C2": "flow", "B3": date(2024, 1, 5), "C3": 0.1 + 0.2}
CELLS |= {"B4": datetime(2024, 1, 5, 0, 15), "C4": "=1/0"}
SHEET = [
    (2, ["", "day", "flow"]),
    (3, ["", "2024-01-05", "0.3"]),
    (4, ["", "2024-01-05 00:15:00", "#DIV/0!"]),
]


def test_content_decides_and_not_the_suffix(tmp_path):
    (tmp_path / "a.csv").write_bytes(xlsx(**CELLS | {"C4": "#DIV/0!"}))
    (tmp_path / "a.xls").write_text("a\tb\n")
    assert list(read_table(tmp_path / "a.csv").rows()) == SHEET
    assert list(read_table(tmp_path / "a.xls").rows()) == [(1, ["a", "b"])]


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_workbooks(tmp_path, suffix):
    (tmp_path / "a.xlsx").write_bytes(xlsx(**CELLS))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", suffix, "a.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert list(read_table(tmp_path / f"a.{suffix}").rows()) == SHEET


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows"),
        ('a,b,c\n1,"x,2\n3,y,4\n5,"z",6\n', "line 2: a quotation mark is never closed"),
        ("a," * 1001, "more than 1,000 columns"),
        ("%PDF-1.7", "PDF"),
        (xlsx(A1=1)[:-99], "may be damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "may be damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "file",
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        rows(content)


def test_a_workbook_is_measured_before_it_is_unpacked(monkeypatch):
    data = xlsx(A1="x" * 30_000)
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 2 * len(data))
    with pytest.raises(InputError, match="unpacked, the workbook is above the limit"):
        rows(data)


def test_a_web_page_or_excel_xml_saved_as_xls():
    page = "<html><table><tr><th rowspan=2>a<th colspan=2>b &amp; c<tr><td>1<br>2</td>x<td>3</table>"
    assert rows(page) == [(1, ["a", "b & c", ""]), (2, ["", "1 2", "3"])]
    sheet = '<?xml version="1.0"?><Table><Row><Cell ss:Index="2"><Data>5</Data></Cell></Row></Table>'
    assert rows(sheet) == [(1, ["", "5"])]


def test_repeated_cells_of_an_ods_sheet_count_towards_the_limit():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr(
            "content.xml",
            '<table:table><table:table-row table:number-rows-repeated="900000">'
            '<table:table-cell table:number-columns-repeated="90" office:value-type="float"/>',
        )
    with pytest.raises(InputError, match="limit of 20,000,000 cells"):
        rows(data.getvalue())


def test_a_formula_that_was_never_calculated_is_not_a_blank():
    assert rows(xlsx(A1="=1+1")) == [(1, ["#UNCALCULATED!"])]


@pytest.mark.parametrize("stray", ["XFD1048576", "S1000000"])
def test_a_stray_cell_far_from_the_table_costs_one_row(stray):
    (_, first), (line, last) = rows(xlsx(A1="a", C1=1, **{stray: "x"}))
    assert (first[:3], last[-1]) == (["a", "", "1"], "x")
    assert stray.endswith(str(line)) and len(last) < 30
