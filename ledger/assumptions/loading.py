"""From a project file, its preset and its settings to a validated project."""

import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ledger.assumptions.consistency import contradictions
from ledger.assumptions.flow_file import embed_flow_record
from ledger.assumptions.investment import Asset
from ledger.assumptions.layering import Shape, Table, inside, overlay, section_of, setting
from ledger.assumptions.paths import dotted, parts
from ledger.assumptions.presets import load_preset
from ledger.assumptions.project import FORMAT, Project
from ledger.assumptions.section import Fault
from ledger.assumptions.values import nearest, word
from ledger.core.errors import InputError, Problem
from ledger.files.toml import read_toml

Settings = Mapping[str, Any]


def load_project(path: Path, settings: Settings | None = None) -> Project:
    return build_project(read_toml(path), settings, folder=path.parent)


def build_project(data: Table, settings: Settings | None = None, folder: Path = Path()) -> Project:
    """A project from the tables of a project file. Side files are looked for in `folder`."""
    own = _with_settings(overlay({}, data, Project), settings or {})
    if isinstance(own.get("format"), int) and own["format"] > FORMAT:
        raise InputError("format", "this file is from a newer release", "Upgrade hydroledger")
    preset = _table(own, "project").get("preset")
    if preset is not None:
        own = _with_settings(overlay(_defaults(str(preset), own), data, Project), settings or {})
    if river := _table(_table(own, "energy"), "river"):
        own["energy"]["river"] = embed_flow_record(river, folder)
    return validated(own)


def revised(project: Project, settings: Settings) -> Project:
    """A validated copy of a project with some values changed."""
    return validated(_with_settings(project.resolved(), settings))


def parse_settings(texts: Iterable[str]) -> dict[str, Any]:
    """`PATH=VALUE` pairs. A value is read as TOML, or else as text, so `13%` needs no quotes."""
    settings = {}
    for text in texts:
        path, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"--set {text}", "has no value", "Write it like --set loans.term.rate=12%")
        try:
            settings[path] = tomllib.loads(f"value = {value}")["value"]
        except (ValueError, RecursionError):
            items = value.strip()
            is_list = items.startswith("[") and items.endswith("]")
            settings[path] = [item.strip() for item in items[1:-1].split(",")] if is_list else items
    return settings


def _table(data: Table, name: str) -> Table:
    found = data.get(name)
    return found if isinstance(found, dict) else {}


def _with_settings(data: Table, settings: Settings) -> Table:
    for path, value in settings.items():
        data = overlay(data, setting(data, parts(path), value, Project), Project)
    return data


def _defaults(name: str, own: Table) -> Table:
    preset = load_preset(name)
    assets = {
        asset: overlay({}, preset.each_fixed_asset, Asset)
        for asset in _table(own, "assets")
        if word(str(_table(own["assets"], asset).get("kind", "fixed"))) == "fixed"
    }
    return overlay({"assets": assets}, preset.values, Project)


def validated(data: Table) -> Project:
    """A project from whole assumptions, such as a stored plan's. Every fault is reported together."""
    try:
        project = Project.model_validate(data)
    except ValidationError as error:
        raise InputError.of([_problem(details) for details in error.errors()]) from None
    if problems := contradictions(project):
        raise InputError.of(problems)
    return project


def _problem(details: ErrorDetails) -> Problem:
    path = tuple(str(p + 1 if isinstance(p, int) else p) for p in details["loc"] if p != "[key]")
    where, context = dotted(path), details.get("ctx", {})
    if error := context.get("error"):
        what, _, cure = str(error).partition(". ")
        return Problem(f"{where}.{error.at}".strip(".") if isinstance(error, Fault) else where, what, cure)
    shape: Shape = Project
    for name in path[:-1]:
        shape = inside(shape, name)
    section = section_of(shape)
    fields = section.model_fields if section else {}
    match details["type"]:
        case "extra_forbidden":
            return Problem(where, "is not a key", nearest(path[-1], list(fields)))
        case "missing":
            return Problem(where, "is missing", f"Add it. {fields[path[-1]].description}")
        case "too_short":
            return Problem(where, "is empty", "Give at least one")
        case "too_long":
            return Problem(where, "has too many items", f"Give at most {context['max_length']}")
        case "list_type":
            return Problem(where, "must be a list", "Write it between square brackets: [a, b]")
    return Problem(where, "must be a table", f"Write its keys under the heading [{where}]")
