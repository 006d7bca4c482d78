"""Help in writing a project file."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

from hydroledger.result import Language, Result


def init(
    file: str | PathLike[str],
    *,
    example: str | None = None,
    preset: str | None = None,
    force: bool = False,
    lang: Language = "en",
) -> Result:
    """Write a project file that runs as it is: commented TOML, or a workbook if its name ends with .xlsx.

    `force` replaces a project file that exists.
    """
    from ledger.assumptions.starting import start_project
    from reports.documents.start import started

    def as_workbook(text: str, sides: dict[str, bytes]) -> bytes:
        from reports.formats.model.form import form_file

        return form_file(text, sides, Path(file).name, lang)

    files = start_project(Path(file), example, preset, force, as_workbook)
    return Result(started(files, example is not None, lang))


def schema() -> dict[str, Any]:
    """The project file's JSON Schema."""
    return dict(json.loads(Path(__file__).with_name("project.schema.json").read_text(encoding="utf-8")))
