"""Presets: a country's or a guideline's values, each with its source, shipped as TOML beside this file."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

from ledger.assumptions import paths
from ledger.assumptions.layering import Shape, holds_keys, inside
from ledger.assumptions.names import Table, items_at, spelt_as, table_at
from ledger.assumptions.project import Project
from ledger.assumptions.values import word
from ledger.core.errors import InputError
from ledger.files.spelling import quoted

PRESETS = Path(__file__).with_name("data") / "presets"

_EACH_FIXED_ASSET = ("assets", "*")
# The key that tells an item's kind, and its default. Two items of one kind could count one thing twice.
_KINDS = {"loans": ("rank", "senior"), "costs": ("kind", "operating"), "assets": ("kind", "fixed")}


@dataclass(frozen=True)
class Norm:
    """One value, written as `Project.resolved()` writes it so that the two can be compared."""

    path: paths.Path
    value: Any
    standing: Literal["read", "reported", "unverified"]
    source: str


@dataclass(frozen=True)
class Displacement:
    """A file's own loans, sales or costs, in the place of the preset's of the same kind."""

    section: str
    preset_names: list[str]
    own_names: list[str]

    @property
    def inherits(self) -> bool:
        """One item is the preset's under another name. Of several, none can speak for the rest."""
        return len(self.preset_names) == 1


@dataclass(frozen=True)
class Preset:
    name: str
    title: str
    currency: str | None  # of its prices and charges
    norms: tuple[Norm, ...]

    def displacements(self, file: Table) -> Iterator[Displacement]:
        """A file that names one of the preset's items knows of them, so its other items are additions."""
        values = as_table({norm.path: norm for norm in self.norms})
        for section in ("loans", "sales", "costs"):
            own = _by_kind(file, section)
            for kind, names in _by_kind(values, section).items():
                is_named = any(spelt_as(name, names) in names for name in table_at(file, section))
                if kind in own and not is_named:
                    yield Displacement(section, names, own[kind])

    def supplies(self, file: Table) -> dict[paths.Path, Norm]:
        """The preset's values, at the paths that they have under this file's names."""
        targets = {_EACH_FIXED_ASSET: _by_kind(file, "assets").get("fixed", [])}
        for each in self.displacements(file):
            for name in each.preset_names:
                targets[each.section, name] = each.own_names if each.inherits else []
        supplied = {}
        for norm in self.norms:
            section, second, *rest = norm.path
            for name in targets.get((section, second), [second]):
                supplied[_spelt_in(file, (section, name, *rest))] = norm
        return supplied


def _spelt_in(file: Table, path: paths.Path) -> paths.Path:
    spelt: paths.Path = ()
    for name in path:
        spelt = (*spelt, spelt_as(name, table_at(file, *spelt)))
    return spelt


def _by_kind(data: Table, section: str) -> dict[str, list[str]]:
    kinds: dict[str, list[str]] = {}
    for name, item in items_at(data, section).items():
        if section == "sales":
            kind = "capacity" if "capacity_charge" in item and "price" not in item else "energy"
        elif "share_of_profit" in item:
            kind = "profit"
        else:
            key, default = _KINDS[section]
            kind = word(str(item.get(key) or default))
        kinds.setdefault(kind, []).append(name)
    return kinds


def as_table(norms: dict[paths.Path, Norm]) -> Table:
    root: Table = {}
    for path, norm in norms.items():
        table = root
        for name in path[:-1]:
            table = table.setdefault(name, {})
        table[path[-1]] = norm.value
    return root


def catalogue(folder: Path) -> dict[str, Path]:
    """What a folder ships, by name: each NAME.toml, and each folder NAME with a project.toml."""
    found = [*folder.glob("*.toml"), *(path.parent for path in folder.glob("*/project.toml"))]
    return {path.stem: path for path in sorted(found, key=lambda path: path.stem)}


def shipped(folder: Path, name: str, where: str) -> Path:
    found = catalogue(folder)
    if word(name) not in found:
        raise InputError(where, f"there is no {quoted(name)}", f"Use one of: {', '.join(found)}")
    return found[word(name)]


def load_preset(name: str, where: str = "project.preset") -> Preset:
    return _read(shipped(PRESETS, name, where))


@cache
def _read(path: Path) -> Preset:
    data = tomllib.loads(path.read_text(encoding="utf-8"))
    norms: list[Norm] = []
    for group in data["norms"]:
        standing, source = group.pop("standing"), group.pop("source")
        norms += (Norm(at, value, standing, source) for at, value in _leaves(group, Project))
    return Preset(path.stem, data["title"], data.get("currency"), tuple(norms))


def _leaves(node: Any, shape: Shape, path: paths.Path = ()) -> Iterator[tuple[paths.Path, Any]]:
    if holds_keys(shape):
        for name, item in node.items():
            yield from _leaves(item, inside(shape, name), (*path, name))
    else:
        yield path, node
