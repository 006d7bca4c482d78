"""Which of a project's values are its preset's."""

from typing import Any

from pydantic import ValidationError

from ledger.assumptions.layering import overlay, setting
from ledger.assumptions.paths import Path, dotted, parts
from ledger.assumptions.presets import Preset, Source
from ledger.assumptions.project import Project


def from_preset(project: Project, preset: Preset) -> dict[str, Source]:
    """The sourced values that the project holds unchanged, whether inherited or typed again."""
    resolved, used = project.resolved(), {}
    values = {**preset.values, "assets": dict.fromkeys(project.assets, preset.each_fixed_asset)}
    for pattern, source in preset.sources.items():
        names = project.assets if "*" in pattern else [""]
        for path in (tuple(name if part == "*" else part for part in parts(pattern)) for name in names):
            if _at(resolved, path) is not None and _is_unchanged_by(
                project, resolved, path, _at(values, path)
            ):
                used[dotted(path)] = source
    return used


def _at(node: Any, path: Path) -> Any:
    for name in path:
        node = node.get(name) if isinstance(node, dict) else None
    return node


def _is_unchanged_by(project: Project, resolved: dict[str, Any], path: Path, value: Any) -> bool:
    """Comparing validated projects lets "13%" equal 0.13, and a list equal its steps."""
    try:
        return (
            Project.model_validate(overlay(resolved, setting(resolved, path, value, Project), Project))
            == project
        )
    except ValidationError:
        return False
