"""A recorded plan's assumptions as a project file, which gives the same figures."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomlkit

from ledger.assumptions.layering import Shape, holds_keys, inside
from ledger.assumptions.loading import as_file
from ledger.assumptions.project import Project
from ledger.books.origin import Origin
from ledger.core.messages import Message
from ledger.files.output import write_atomically
from reports.documents.analysis_wording import origin_line, other_releases, project_data
from reports.documents.document import Document, Paragraph
from reports.labels import Language
from reports.labels.style import Style

_NOTE = "# Every assumption is stated, defaults included, so this file needs no other."


def project_toml(project: Project) -> str:
    return "\n".join([_NOTE, *_lines(as_file(project), Project, ())]) + "\n"


def write_project_file(project: Project, origin: Origin, out: Path, language: Language) -> Document:
    """It never replaces a file, since a project file holds its writer's own notes."""
    with write_atomically(out, overwrite=False) as temporary:
        temporary.write_text(project_toml(project), encoding="utf-8")
    head = {"position": origin.position, "hash": origin.hash}
    data = {"project": project_data(project), "book": origin.book, "head": head, "file": str(out)}
    blocks = [Paragraph(Message("start.written", files=str(out))), origin_line(origin)]
    return Document(data, blocks, Style(language), other_releases([origin]))


def _lines(table: dict[str, Any], shape: Shape, path: tuple[str, ...]) -> Iterator[str]:
    """A section stands under its heading. Steps and curves stay on one line, as people type them."""
    sections = [
        name for name, item in table.items() if isinstance(item, dict) and holds_keys(inside(shape, name))
    ]
    keys = [name for name in table if name not in sections]
    if path and (keys or not sections):
        yield from ("", f"[{'.'.join(map(_key, path))}]")
    yield from (f"{_key(name)} = {_value(table[name])}" for name in keys)
    for name in sections:
        if table[name] or not _is_default(shape, name):
            yield from _lines(table[name], inside(shape, name), (*path, name))


def _is_default(shape: Shape, name: str) -> bool:
    """Whether an empty table says nothing. An empty section may turn something on."""
    field = getattr(shape, "model_fields", {}).get(name)
    return field is not None and field.default == {}


def _key(name: str) -> str:
    return name if name.isascii() and name.replace("_", "").replace("-", "").isalnum() else _value(name)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(name)} = {_value(item)}" for name, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    # tomlkit writes the escape character as TOML 1.1 does, which Python cannot yet read.
    if isinstance(value, str) and "\x1b" in value:
        return '"' + "\\u001b".join(_value(part)[1:-1] for part in value.split("\x1b")) + '"'
    return str(tomlkit.item(value).as_string())
