"""The file that `init --preset` writes: what to fill in, then the preset's values with their sources."""

import json
import re
import tomllib
from itertools import groupby
from pathlib import Path
from typing import Any

from ledger.assumptions import paths
from ledger.assumptions.layering import Named, inside
from ledger.assumptions.names import table_at
from ledger.assumptions.presets import Norm, Preset
from ledger.assumptions.project import Project

FORMS = Path(__file__).with_name("data") / "forms"

_INTRODUCTION = """\
# {title}.
#
# Replace the values marked FILL IN; until then they are invented. The others are the preset's, each under its
# standing and source: read (in the statute, order or filing), reported (in someone's account of it) or
# unverified (found in no source). Change any of them. If you delete one, the preset still supplies it: to
# turn it off, write `false` as its value.
"""
_DIVIDER = "# " + "-" * 30 + " Nothing below needs filling in. " + "-" * 30


def form_for(preset: Preset) -> str:
    text = (FORMS / f"{preset.name}.toml").read_text(encoding="utf-8")
    lines = _preset_lines(preset, tomllib.loads(text))
    lines[("project",)] = [f'preset = "{preset.name}"']
    blocks = [_INTRODUCTION.format(title=preset.title).rstrip()]
    for block in text.strip().split("\n\n"):
        heading = re.search(r"(?m)^\[(.+?)\]", block)
        blocks.append("\n".join([block, *(lines.pop(paths.parts(heading[1]), []) if heading else [])]))
    blocks.append(_DIVIDER)
    order = list(Project.model_fields)
    for path in sorted(lines, key=lambda path: order.index(path[0])):
        blocks.append("\n".join([f"[{paths.dotted(path)}]", *lines[path]]))
    return "\n\n".join(blocks) + "\n"


def _preset_lines(preset: Preset, file: dict[str, Any]) -> dict[paths.Path, list[str]]:
    """By heading, the values that the form leaves to the preset."""
    tables: dict[paths.Path, list[tuple[paths.Path, Norm]]] = {}
    for path, norm in preset.supplies(file).items():
        if path[-1] not in table_at(file, *path[:-1]):
            depth = 2 if isinstance(inside(Project, path[0]), Named) else 1
            tables.setdefault(path[:depth], []).append((path[depth:], norm))
    lines: dict[paths.Path, list[str]] = {heading: [] for heading in tables}
    for heading, norms in tables.items():
        for source, alike in groupby(norms, lambda each: f"# {each[1].standing}: {each[1].source}"):
            lines[heading] += [
                source,
                *(f"{paths.dotted(key)} = {as_toml(norm.value)}" for key, norm in alike),
            ]
    return lines


def marked_paths(text: str) -> list[paths.Path]:
    """The keys of a form that are marked FILL IN."""
    table: paths.Path = ()
    found = []
    for line in text.split("\n"):
        if heading := re.match(r"\[(.+?)\]", line):
            table = paths.parts(heading[1])
        elif marked := re.match(r"([\w.]+) = .*# FILL IN", line):
            found.append((*table, *paths.parts(marked[1])))
    return found


def as_toml(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {as_toml(item)}' for key, item in value.items())} }}"
    return json.dumps(value, ensure_ascii=False)
