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
    """Write a commented project file that runs as it is. `force` replaces a project file that exists."""
    from ledger.assumptions.starting import start_project
    from reports.documents.start import started

    return Result(started(start_project(Path(file), example, preset, force), example is not None, lang))


def schema() -> dict[str, Any]:
    """The project file's JSON Schema."""
    return dict(json.loads(Path(__file__).with_name("project.schema.json").read_text(encoding="utf-8")))
