"""Findings on what a project takes from its preset, and on what it sets aside."""

from collections.abc import Iterator

from ledger.assumptions.names import Table, table_at
from ledger.assumptions.paths import Path, dotted
from ledger.assumptions.presets import Norm, Preset, load_preset
from ledger.assumptions.project import Project
from reports.review.finding import Finding, note, warning

_IN_CURRENCY = ("price", "per_kw")


def from_preset(resolved: Table, preset: Preset) -> dict[Path, Norm]:
    """The preset's values that a project holds unchanged, whether inherited or typed again."""
    return {
        path: norm
        for path, norm in preset.supplies(resolved).items()
        if table_at(resolved, *path[:-1]).get(path[-1]) == norm.value
    }


def preset_findings(project: Project) -> Iterator[Finding]:
    if project.project.preset is None:
        return
    preset, resolved = load_preset(project.project.preset), project.resolved()
    used = from_preset(resolved, preset)
    if project.loans:  # the normative loan then takes the first loan's terms
        used = {path: norm for path, norm in used.items() if not dotted(path).startswith("tariff.loan_")}
    if unverified := [dotted(path) for path, norm in used.items() if norm.standing == "unverified"]:
        yield warning("unverified", preset=preset.name, paths=unverified)
    amounts = [dotted(p) for p, norm in used.items() if p[-1] in _IN_CURRENCY and norm.value != "levellised"]
    if amounts and preset.currency != (ours := project.project.currency):
        yield warning("preset_currency", preset=preset.name, theirs=preset.currency, ours=ours, paths=amounts)
    for each in preset.displacements(resolved):
        names = {
            "own": [dotted((each.section, name)) for name in each.own_names],
            "left_out": [dotted((each.section, name)) for name in each.preset_names],
        }
        # A loan or a sale under another name is plainly the same one. A cost may be meant as an extra.
        is_plain = each.inherits and each.section != "costs"
        code = "preset_renamed" if each.inherits else "preset_displaced"
        yield (note if is_plain else warning)(code, preset=preset.name, **names)
    if used:
        tables = dict.fromkeys(dotted(path if "losses" in path else path[:-1]) for path in used)
        yield note("from_preset", preset=preset.name, paths=list(tables))
