"""Regenerate the reference pages and the JSON Schema from the code: `make docs`."""

import json
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic.fields import FieldInfo

from ledger.assumptions.flows.record import FlowRecord
from ledger.assumptions.form import as_toml
from ledger.assumptions.layering import Named, section_of, shape_of
from ledger.assumptions.paths import dotted
from ledger.assumptions.presets import PRESETS, catalogue, load_preset
from ledger.assumptions.project import Project
from ledger.assumptions.schema import default_of, json_schema, kind_of
from ledger.assumptions.section import Section
from ledger.assumptions.values import Typed
from tools.accounts_reference import accounts_and_rules

ROOT = Path(__file__).parent.parent
MARK = "<!-- The rest is made by tools/reference.py. -->"


def generated() -> dict[Path, str]:
    return {
        ROOT / "hydroledger/project.schema.json": json.dumps(json_schema(), indent=1) + "\n",
        **_page("docs/project-file.md", _sections(Project, "", "", {})),
        **_page("docs/presets.md", _presets()),
        **_page("docs/accounts.md", accounts_and_rules()),
    }


def _page(name: str, blocks: Iterator[str]) -> dict[Path, str]:
    written = (ROOT / name).read_text(encoding="utf-8").partition(MARK)[0]
    return {ROOT / name: written + "\n\n".join([MARK, *blocks]) + "\n"}


def _table(*rows: tuple[str, ...]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (rows[0], ("---",) * len(rows[0]), *rows[1:]))


def _codes(names: Any) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _sections(section: type[Section], path: str, meaning: str, seen: dict[type, str]) -> Iterator[str]:
    yield f"### `[{path}]`" if path else "### The top of the file"
    if (first := seen.setdefault(section, path)) != path:
        yield f"{meaning} Its keys are those of `[{first}]`."
        return
    rules = [f"Give one of {_codes(section.ONE_OF)}."] if section.ONE_OF else []
    rules += [f"Give at most one of {_codes(group)}." for group in section.AT_MOST_ONE_OF]
    yield " ".join([meaning, *rules]).strip() or "Each section has its own table below."
    rows = [(f"`{name}`", *_described(field)) for name, field in section.model_fields.items()]
    yield _table(("Key", "Value", "Default", "Meaning"), *rows)
    for name, field in section.model_fields.items():
        shape = shape_of(field.annotation)
        below = section_of(shape.each if isinstance(shape, Named) else shape)
        if below and below is not FlowRecord:
            heading = f"{path}.{name}{'.NAME' * isinstance(shape, Named)}".lstrip(".")
            yield from _sections(below, heading, str(field.description), seen)


def _described(field: FieldInfo) -> tuple[str, str, str]:
    default = default_of(field)
    is_given = default is not None and "By default" not in str(field.description)
    shown = "required" if field.is_required() else f"`{as_toml(default)}`" if is_given else ""
    most = [f", at most {each.max_length}" for each in field.metadata if hasattr(each, "max_length")]
    return _kind(field.rebuild_annotation()) + "".join(most), shown, str(field.description)


def _kind(annotation: Any) -> str:
    kind = kind_of(annotation)
    if isinstance(kind, Typed):
        return _codes(kind.schema["enum"]) if "enum" in kind.schema else kind.name
    if origin := get_origin(kind):
        return f"{'list' if origin is list else 'by name'}: {_kind(get_args(kind)[-1])}"
    return "table"


def _presets() -> Iterator[str]:
    for preset in map(load_preset, catalogue(PRESETS)):
        yield f"### `{preset.name}`"
        yield f"{preset.title}."
        rows = [
            ("<br>".join(f"`{dotted(norm.path)} = {as_toml(norm.value)}`" for norm in norms), *origin)
            for origin, norms in groupby(preset.norms, lambda norm: (norm.standing, norm.source))
        ]
        yield _table(("Values", "Standing", "Source"), *rows)


if __name__ == "__main__":
    for file, text in generated().items():
        file.write_text(text, encoding="utf-8", newline="\n")
