"""The workbook that `init` writes: the sheet `Inputs` to fill in, and every key that it can take."""

import tomllib
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from ledger.assumptions import paths
from ledger.assumptions.form import marked_paths
from ledger.assumptions.inputs_sheet import SHEET
from ledger.assumptions.layering import Named, Shape, holds_keys, inside, section_of
from ledger.assumptions.loading import as_file, build_project
from ledger.assumptions.project import Project
from ledger.assumptions.rows import InputRow, input_rows, key_at
from ledger.version import VERSION
from reports.formats.model.inputs import meaning, write_inputs
from reports.formats.model.naming import input_label
from reports.formats.workbook.sheets import Sheet, Sheets
from reports.labels import Language
from reports.labels.style import Style
from reports.model.timing import word

_NAME = "NAME"
_NOT_TYPED = (("format",), ("energy", "river", "record"))
# Of these, a form offers every key that the project leaves out, as an empty row.
_OFFERED = ("timeline", "energy", "loans", "costs", "sales", "working_capital", "dividends", "covenants")


def form_file(text: str, sides: dict[str, bytes], name: str, language: Language) -> bytes:
    """The workbook of a project file's `text`, which may name some side files."""
    with TemporaryDirectory() as folder:
        for side, content in sides.items():
            Path(folder, side).write_bytes(content)
        project = build_project(tomllib.loads(text), folder=Path(folder))
    file = BytesIO()
    sheets = Sheets(file, Style.of(project, language), "", f"hydroledger {VERSION}")
    sheet, marked = sheets.sheet(SHEET, word("title_inputs")), marked_paths(text)
    rows, empty = list(input_rows(as_file(project))), list(_offered(project))
    roles = {row.path: "fill" for row in rows if any(row.path[: len(path)] == path for path in marked)}
    write_inputs(sheet, project, roles | {row.path: "optional" for row in empty}, "live", empty)
    sheet.text(1, 0, word("form_note" if marked else "example_note"), "quiet")
    sheet.text(2, 0, word("form_next", file=name), "quiet")
    _write_keys(sheets.sheet(word("sheet_keys"), word("title_keys")))
    sheets.close()
    return file.getvalue()


def every_key(shape: Shape = Project, path: paths.Path = ()) -> Iterator[paths.Path]:
    section = section_of(shape)
    if not holds_keys(shape):
        yield path
    for name in section.model_fields if section else [_NAME] if isinstance(shape, Named) else ():
        if (*path, name) not in _NOT_TYPED:
            yield from every_key(inside(shape, name), (*path, name))


def _offered(project: Project) -> Iterator[InputRow]:
    """Not one that says in another way what a row already says."""
    for top in _OFFERED:
        found = getattr(project, top)
        items = (
            {(top, name): each for name, each in found.items()}
            if isinstance(found, dict)
            else {(top,): found}
        )
        for path, section in items.items():
            groups = (section.ONE_OF, *section.AT_MOST_ONE_OF) if section else ()
            taken = {name for group in groups if section.given(*group) for name in group}
            for name, value in vars(section).items() if section else ():
                if value is None and name not in taken and key_at((*path, name)).kind != "table":
                    yield InputRow((*path, name), {})


def _write_keys(sheet: Sheet) -> None:
    sheet.text(1, 0, word("keys_note"), "quiet")
    sheet.headings(3, [word(key) for key in ("path", "label", "takes", "help")], range(0))
    for line, path in enumerate(every_key(), 4):
        key = key_at(path)
        takes = ", ".join(map(str, key.choices)) or key.kind + "s, across" * key.is_list
        for column, text in enumerate(
            (paths.dotted(path), input_label(path, sheet.style), takes, meaning(key))
        ):
            sheet.text(line, column, text)
    sheet.widths(46, 56, 40, 110)
    sheet.freeze(4)
    sheet.pages()
