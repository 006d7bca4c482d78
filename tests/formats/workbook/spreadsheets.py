"""Workbooks as they were written, and as LibreOffice recalculates them."""

import re
import subprocess
import zipfile

from python_calamine import CalamineWorkbook

from tests.tools import program

_CACHED = re.compile(rb"(</f>)<v>[^<]*</v>")
# Laying out pages and charts takes LibreOffice as long as calculating.
_LAYOUT = re.compile(
    rb'<definedName name="_xlnm.Print_.*?</definedName>| fitToPage="1"|<drawing [^>]*>'
    rb"|<conditionalFormatting.*</conditionalFormatting>"
)


def values(path):
    """Each sheet's rows."""
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}


def rewritten(source, target, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))


def recalculated(paths, folder):
    """Every formula loses its value first, so that LibreOffice has none to keep."""
    bare, done = folder / "bare", folder / "done"
    bare.mkdir()
    for path in paths:
        rewritten(path, bare / path.name, lambda _, data: _LAYOUT.sub(b"", _CACHED.sub(rb"\1", data)))
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", "xlsx", "--outdir", done]
    subprocess.run([*command, *sorted(bare.iterdir())], check=True, capture_output=True, timeout=300)
    return {path.stem: values(done / path.name) for path in paths}


def differences(written, found):
    """Cells that differ by more than floating point."""
    assert list(written) == list(found)
    for name, rows in written.items():
        size = max((abs(x) for row in rows for x in row if isinstance(x, float)), default=0)
        for number, (row, other) in enumerate(zip(rows, found[name], strict=True), 1):
            for column, (x, y) in enumerate(zip(row, other, strict=True), 1):
                if isinstance(x, float) and isinstance(y, float):
                    if abs(x - y) > 1e-11 * abs(x) + 1e-14 * size:
                        yield name, number, column, x, y
                elif x != y:
                    yield name, number, column, x, y


def row_of(rows, label):
    return next(row for row in rows if label in row[:2])
