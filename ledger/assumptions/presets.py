"""Presets and examples, shipped as TOML beside this file."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ledger.assumptions.values import word
from ledger.core.errors import InputError
from ledger.files.spelling import quoted

PRESETS = Path(__file__).with_name("presets")


@dataclass(frozen=True)
class Source:
    standing: str  # read, reported or unverified
    source: str


@dataclass(frozen=True)
class Preset:
    name: str
    title: str
    values: dict[str, Any]
    each_fixed_asset: dict[str, Any]  # defaults for assets, whose names a preset cannot know
    sources: dict[str, Source]  # by dotted path; `assets.*` stands for each fixed asset


def catalogue(folder: Path) -> dict[str, Path]:
    """What a folder ships, by name: each NAME.toml, and each folder NAME with a project.toml."""
    paths = [*folder.glob("*.toml"), *(path.parent for path in folder.glob("*/project.toml"))]
    return {path.stem: path for path in sorted(paths)}


def shipped(folder: Path, name: str, where: str) -> Path:
    paths = catalogue(folder)
    if word(name) not in paths:
        raise InputError(where, f"there is no {quoted(name)}", f"Use one of: {', '.join(paths)}")
    return paths[word(name)]


def load_preset(name: str, where: str = "project.preset") -> Preset:
    path = shipped(PRESETS, name, where)
    data = tomllib.loads(path.read_text(encoding="utf-8"))
    sources = {key: Source(**source) for key, source in data["sources"].items()}
    return Preset(path.stem, data["title"], data["values"], data.get("each_fixed_asset", {}), sources)
