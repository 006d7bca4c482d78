"""Presets and examples, shipped as TOML beside this file."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ledger.assumptions.values import nearest, word
from ledger.core.errors import InputError

PRESETS = Path(__file__).with_name("presets")
EXAMPLES = Path(__file__).with_name("examples")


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


def names_in(folder: Path) -> list[str]:
    return sorted(path.stem for path in folder.glob("*.toml"))


def shipped(folder: Path, name: str, where: str) -> Path:
    if word(name) not in names_in(folder):
        raise InputError(where, f'there is no "{name}"', nearest(name, names_in(folder)))
    return folder / f"{word(name)}.toml"


def load_preset(name: str, where: str = "project.preset") -> Preset:
    path = shipped(PRESETS, name, where)
    data = tomllib.loads(path.read_text(encoding="utf-8"))
    sources = {key: Source(**source) for key, source in data["sources"].items()}
    return Preset(path.stem, data["title"], data["values"], data.get("each_fixed_asset", {}), sources)
