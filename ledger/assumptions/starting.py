"""Writing a first project file: the starter, an example, or a form for a preset."""

import re
import tomllib
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from ledger.assumptions.form import FORMS, form_for
from ledger.assumptions.loading import is_workbook_file
from ledger.assumptions.plant import id_from
from ledger.assumptions.presets import load_preset, shipped
from ledger.assumptions.values import word
from ledger.core.errors import InputError
from ledger.files.output import write_atomically

EXAMPLES = Path(__file__).with_name("data") / "examples"

_SHORT_NAMES = {"ahec": "ahec-2mw", "ahec-2-mw": "ahec-2mw"}


def start_project(
    path: Path,
    example: str | None = None,
    preset: str | None = None,
    force: bool = False,
    as_workbook: Callable[[str, dict[str, bytes]], bytes] | None = None,
) -> list[Path]:
    """Write `path` and any side files, all or none, and return their paths.

    `as_workbook` turns the text and the side files into a workbook, for a name that asks for one.
    """
    if is_workbook_file(path) and (path.suffix.casefold() != ".xlsx" or as_workbook is None):
        raise InputError(str(path), "this kind of workbook cannot be written", "End the name with .xlsx")
    if example is not None and preset is not None:
        raise InputError("--preset", "cannot be given with --example", "An example is complete: keep one")
    if example is not None:
        files = _example(path, shipped(EXAMPLES, _SHORT_NAMES.get(word(example), example), "--example"))
    elif preset is not None:
        files = {path: _with_id(form_for(load_preset(preset, "--preset")), _id_for(path))}
    else:
        files = {path: _with_id((FORMS / "starter.toml").read_text(encoding="utf-8"), _id_for(path))}
    if as_workbook and is_workbook_file(path):
        sides = {side.name: content for side, content in files.items() if side != path}
        files[path] = as_workbook(files[path].decode(), sides)
    _write(files, force)
    return list(files)


def _example(path: Path, source: Path) -> dict[Path, bytes]:
    main = source / "project.toml" if source.is_dir() else source
    text = main.read_text(encoding="utf-8")
    sides = [side for side in sorted(source.glob("*")) if side != main and side.is_file()]
    if path.name.casefold() in (side.name.casefold() for side in sides):
        raise InputError(str(path), "the example has another file of that name", "Choose another name")
    identity = id_from(tomllib.loads(text)["project"]["name"])
    return {path: _with_id(text, identity)} | {path.parent / side.name: side.read_bytes() for side in sides}


def _id_for(path: Path) -> str:
    """Files in one folder share a ledger, so each needs its own id."""
    return id_from(path.absolute().parent.name if path.stem == "project" else path.stem)


def _with_id(text: str, identity: str) -> bytes:
    if "id" not in tomllib.loads(text)["project"]:
        line = f'id = "{identity}"  # its key in the ledger: keep it if you rename the project\n'
        text = re.sub(r"(?m)^name = .*\n", lambda found: found[0] + line, text, count=1)
    return text.encode()


def _write(files: dict[Path, bytes], force: bool) -> None:
    """Every file is written aside before any takes its name."""
    with ExitStack() as stack:
        for number, (path, content) in enumerate(files.items()):
            temporary = stack.enter_context(write_atomically(path))
            # A side file that is already there, unchanged, has nothing to lose.
            if path.exists() and not force and not (number and path.read_bytes() == content):
                cure = "Choose another name or folder, or add --force to overwrite it"
                raise InputError(str(path), "the file already exists", cure)
            temporary.write_bytes(content)
