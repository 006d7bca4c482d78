"""A project's assumptions."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from ledger.assumptions import loading
from ledger.assumptions import project as assumptions
from ledger.assumptions.loading import as_file, build_project, load_project, revised


class Project:
    """Validated assumptions, with any preset and side files taken in. Make one with `load`."""

    def __init__(self, _assumptions: assumptions.Project) -> None:
        self._assumptions = _assumptions

    @property
    def id(self) -> str:
        return self._assumptions.project.id

    @property
    def name(self) -> str:
        return self._assumptions.project.name

    def case(self, name: str) -> "Project":
        """A downside case on the signed deal, as a project of its own."""
        from reports.analysis.cases import case_project

        return Project(case_project(self._assumptions, name))

    def to_dict(self) -> dict[str, Any]:
        """Every assumption, defaults included, under the project file's keys."""
        return as_file(self._assumptions)

    def __repr__(self) -> str:
        return f"<Project {self.id}>"


Source = Project | Mapping[str, Any] | str | PathLike[str]


def load(source: Source, settings: Mapping[str, Any] | None = None) -> Project:
    """A project from a file, from a dictionary with a file's keys, or from another project.

    `settings` change values by their dotted paths, as `--set` does. Bad input raises `InputError`.
    """
    if isinstance(source, Project):
        return Project(revised(source._assumptions, settings)) if settings else source
    if isinstance(source, Mapping):
        return Project(build_project(dict(source), settings))
    return Project(load_project(Path(source), settings))


def parse_settings(texts: Iterable[str]) -> dict[str, Any]:
    """`settings` from texts as `--set` takes them, such as `loans.term.rate=12%`."""
    return loading.parse_settings([texts] if isinstance(texts, str) else texts)
