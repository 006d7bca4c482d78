import errno
from pathlib import Path

import pytest

from ledger.core.errors import InputError
from ledger.files.output import write_atomically
from ledger.files.text import as_utf8, read_text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *(
            ("unit = 万元\n", name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gbk")
        ),
        ("水電站 銀行\n", "gbk"),
        ("Société créée à Thiès\n", "cp1252"),
        ("某某水电站 银行存款 闫鑫\n", "gbk"),
        ("浏阳\n", "gbk"),
        ("Fee,₹100,€5\n", "gb18030"),
        ("CRÉÉE, MANUTENÇÃO, nº 5\n", "cp1252"),
        ("Électricité\n", "cp1252"),
        ("name = “Müller” 1\xa0300 €\n", "cp1252"),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end(tmp_path, text, encoding, line_end):
    (tmp_path / "a").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert read_text(tmp_path / "a") == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Малая ГЭС", "cp1251"),
        ("Банк, Ремонт", "cp1251"),
        ("小水力発電所", "cp932"),
        ("売上高, 現金, みずほ", "cp932"),
        ("소수력 발전소", "cp949"),
        ("小水力發電廠", "cp950"),
        ("Υδροηλεκτρικό", "cp1253"),
    ],
)
def test_another_code_page_is_refused_unless_it_is_named(tmp_path, text, encoding):
    data = f'name = "{text}"\n'.encode(encoding)
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(InputError, match=r"is not .* Save it again as UTF-8$"):
        read_text(tmp_path / "a")
    with pytest.raises(InputError, match="or give its encoding"):
        as_utf8(data, "a")
    assert text in as_utf8(data, "a", encoding).decode()


@pytest.mark.parametrize(
    ("encoding", "message"),
    [("klingon", "no encoding is called"), ("utf-8", "line 2: the text is not valid")],
)
def test_a_wrong_encoding_is_refused(encoding, message):
    with pytest.raises(InputError, match=message):
        as_utf8(b"a\n\xe9t\xe9", "a", encoding)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("none", {}, "no such file"),
        ("", {}, "is a folder"),
        ("a", {"limit": 2}, "larger than the limit"),
    ],
)
def test_files_that_cannot_be_read(tmp_path, name, options, message):
    (tmp_path / "a").write_bytes(b"a\n\xe9t\xe9")
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / name, **options)


def test_a_file_is_replaced_whole_or_not_at_all(tmp_path):
    path = tmp_path / "报告 1.txt"
    with write_atomically(path) as temporary:
        temporary.write_text("first")
    with pytest.raises(KeyboardInterrupt), write_atomically(path) as temporary:
        temporary.write_text("half")
        raise KeyboardInterrupt
    with pytest.raises(InputError, match="already exists"), write_atomically(path, overwrite=False):
        pass
    assert (path.read_text(), list(tmp_path.iterdir())) == ("first", [path])


def test_a_missing_folder_or_a_locked_file(tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    with pytest.raises(InputError, match="there is no folder"), write_atomically(tmp_path / "no" / "a"):
        pass
    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(InputError, match="open in Excel"), write_atomically(tmp_path / "a.xlsx"):
        pass
    assert list(tmp_path.iterdir()) == []


def test_utf8_with_a_stray_byte_is_not_taken_for_a_code_page(tmp_path):
    (tmp_path / "a").write_bytes("Société créée\n".encode() + b"\xe9 ")
    with pytest.raises(InputError, match="line 2: the text is not valid utf-8"):
        read_text(tmp_path / "a")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Sprzedaż energii", "cp1250"), ("Příjem, Účet", "cp1250"), ("Satış geliri", "cp1254")],
)
def test_text_that_only_passes_as_western_is_asked_about(text, encoding):
    with pytest.raises(InputError, match=f"encoding is doubtful.* in {encoding}"):
        as_utf8(text.encode(encoding), "a")
    assert as_utf8(text.encode(encoding), "a", encoding).decode() == text


@pytest.mark.parametrize("text", ["Débit (m³/s), pièce", "Muñoz, Thiès, Müller", "¿Qué año?", "£5, Mm³"])
def test_western_symbols_and_names_of_several_languages_are_not_doubted(text):
    assert as_utf8(text.encode("cp1252"), "a").decode() == text
