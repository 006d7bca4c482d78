"""From a project file, its preset and its settings to a validated project."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ledger.assumptions.consistency import contradictions, contradictions_among
from ledger.assumptions.faults import problems_of, with_settings_blamed
from ledger.assumptions.layering import bounded, overlay, setting
from ledger.assumptions.names import Table, respell_references, table_at
from ledger.assumptions.paths import dotted, parts
from ledger.assumptions.presets import Preset, as_table, load_preset
from ledger.assumptions.project import FORMAT, Project
from ledger.core.errors import InputError, Problem
from ledger.files import limits
from ledger.files.text import read_bytes
from ledger.files.toml import parse_toml, read_toml

Settings = Mapping[str, Any]


def load_project(path: Path, settings: Settings | None = None) -> Project:
    """From TOML, or from a workbook's sheet `Inputs`."""
    if not is_workbook_file(path):
        return build_project(read_toml(path), settings, folder=path.parent)
    from ledger.assumptions.inputs_sheet import InputsSheet

    sheet = InputsSheet.read(read_bytes(path, limits.WORKBOOK_BYTES), str(path))
    try:
        return build_project(sheet.tables, settings, folder=path.parent)
    except InputError as error:
        raise InputError.of(list(map(sheet.located, error.problems))) from None


def is_workbook_file(path: Path) -> bool:
    return path.suffix.casefold() in (".xlsx", ".xlsm", ".xls", ".ods", ".et")


def build_project(data: Table, settings: Settings | None = None, folder: Path = Path()) -> Project:
    """A project from the tables of a project file. Side files are looked for in `folder`."""
    data, settings = bounded(data), settings or {}
    own = _with_settings(overlay({}, data, Project), settings)
    if isinstance(own.get("format"), int) and own["format"] > FORMAT:
        raise InputError("format", "this file is from a newer release", "Upgrade hydroledger")
    if (name := table_at(own, "project").get("preset")) is None:
        return _settled(overlay({}, data, Project), settings, folder)
    preset = load_preset(str(name))
    # A setting changes the project that the file describes, so a cost that it adds displaces nothing.
    file = overlay({}, data, Project, keep_false=True) | {"assets": own.get("assets")}
    supplied = preset.supplies(file)
    try:
        whole = overlay(as_table(supplied), data, Project)
        return _settled(whole, {**settings, "project.preset": preset.name}, folder)
    except InputError as error:
        inherited = [dotted(path) for path in supplied if path[-1] not in table_at(own, *path[:-1])]
        raise InputError.of([_traced(each, inherited, preset) for each in error.problems]) from None


def _settled(data: Table, settings: Settings, folder: Path) -> Project:
    try:
        return _with_side_files(_with_settings(data, settings), folder)
    except InputError as error:
        raise InputError.of(with_settings_blamed(list(error.problems), data, settings)) from None


def _traced(problem: Problem, inherited: list[str], preset: Preset) -> Problem:
    """A fault in a value that the user never typed must say where it came from."""
    if problem.where not in inherited:
        return problem
    return replace(problem, what=f"{problem.what} (it comes from preset {preset.name})")


def _with_side_files(data: Table, folder: Path) -> Project:
    river = table_at(data, "energy", "river")
    if "file" not in river:
        return validated(data)
    from ledger.assumptions.flows.file import embed_flow_record

    try:
        data["energy"]["river"] = embed_flow_record(river, folder)
    except InputError as error:
        problems = list(error.problems)
        try:
            validated(data)
        except InputError as others:
            problems += [each for each in others.problems if each.where != "energy.river.file"]
        raise InputError.of(problems) from None
    return validated(data)


def revised(project: Project, settings: Settings) -> Project:
    """A validated copy of a project with some values changed."""
    changed = _settled(project.resolved(), settings, Path())
    if changed.project.preset not in (None, project.project.preset):
        raise InputError("project.preset", "cannot change once it is taken in", "Load the file with it set")
    return changed


def as_file(project: Project) -> Table:
    """`resolved()` with `false` for all that the project has turned off, so that its preset adds nothing."""
    data = project.resolved()
    for path in load_preset(project.project.preset).supplies(data) if project.project.preset else ():
        table = data
        for name in path:
            if not isinstance(table := table.setdefault(name, False), dict):
                break
    return data


def by_year(project: Project) -> Project:
    """Yearly figures are the same at every step but for rounding, and months take ten times as long."""
    return project if project.timeline.step == "year" else revised(project, {"timeline.step": "year"})


def parse_settings(texts: Iterable[str]) -> dict[str, Any]:
    """`PATH=VALUE` pairs. A value is read as in a file, or else as text, so nothing needs quotes."""
    settings: dict[str, Any] = {}
    for text in texts:
        path, _, value = (part.strip() for part in text.partition("="))
        if not value:
            raise InputError(f"--set {text}", "has no value", "Write it like --set loans.term.rate=12%")
        settings.pop(path, None)  # settings apply in order, and this is now the latest
        settings[path] = _value(value)
    return settings


def _value(text: str) -> Any:
    if ("#" in text and text[0] not in "\"'[{") or re.fullmatch(r"\d+\.\d*0", text):
        return text  # it may be a name, which would lose its "comment" or its last zero
    try:
        return parse_toml(f"value = {text}", "--set")["value"]
    except InputError:
        is_list = text.startswith("[") and text.endswith("]")
        return [item.strip() for item in text[1:-1].split(",")] if is_list else text


def _with_settings(data: Table, settings: Settings) -> Table:
    for text, value in settings.items():
        path = parts(str(text))
        data = overlay(data, setting(data, path, bounded(value, path), Project), Project)
    respell_references(data)
    return data


def validated(data: Table) -> Project:
    """A project from whole assumptions, such as a stored plan's. Every fault is reported together."""
    if not isinstance(data, dict):
        raise InputError("assumptions", "they are malformed", "Run `hydroledger verify`")
    try:
        project = Project.model_validate(data)
    except ValidationError as error:
        faulty = {str(details["loc"][0]) for details in error.errors() if details["loc"]}
        raise InputError.of(problems_of(error) + contradictions_among(data, faulty)) from None
    if problems := contradictions(project):
        raise InputError.of(problems)
    return project
