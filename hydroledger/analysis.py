"""Varying a project. Each function returns what its command prints as JSON."""

from collections.abc import Mapping, Sequence
from typing import Any

from hydroledger.project import Source, load
from reports.analysis import compare as comparing
from reports.analysis import risk as drawing
from reports.analysis import sensitivity as moving
from reports.analysis import solve as seeking
from reports.analysis.changes import change_of
from reports.documents.compare import compare_document
from reports.documents.risk import risk_document
from reports.documents.sensitivity import sensitivity_document
from reports.documents.solve import solve_document


def sensitivity(
    source: Source,
    *,
    factors: Sequence[str] = (),
    changes: Sequence[float | str] = moving.CHANGES,
    floating: bool = False,
) -> dict[str, Any]:
    """Move each factor or dotted path alone; by default, every factor. `floating` solves prices again."""
    result = moving.sensitivity(
        load(source)._assumptions, factors, list(map(change_of, changes)), floating=floating
    )
    return sensitivity_document(result, "en").as_json()


def solve(
    source: Source, path: str, indicator: str, target: float | str, *, floating: bool = False
) -> dict[str, Any]:
    """The `value` at `path` that brings an indicator to a target, or None. Money is in the project's unit."""
    result = seeking.solve(load(source)._assumptions, path, indicator, target, floating=floating)
    return solve_document(result, "en").as_json()


def compare(
    schemes: Mapping[str, Source], *, rate: float | str | None = None, social_rate: float | str | None = None
) -> dict[str, Any]:
    """Rank schemes, given by name."""
    projects = {name: load(source)._assumptions for name, source in schemes.items()}
    return compare_document(comparing.compare(projects, rate, social_rate), "en").as_json()


def risk(
    source: Source,
    *,
    draws: int = drawing.DRAWS,
    seed: int = drawing.SEED,
    indicators: Sequence[str] = (),
    floating: bool = False,
    workers: int = 1,
) -> dict[str, Any]:
    """Draw the project's `[risk]`. With more workers, call it under `if __name__ == "__main__"`."""
    project = load(source)._assumptions
    result = drawing.risk(project, draws, seed, indicators=indicators, floating=floating, workers=workers)
    return risk_document(result, "en").as_json()
