"""A project that knows which recorded plan it was read from."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from hydroledger.project import Project
from ledger.assumptions import project as assumptions
from ledger.assumptions.loading import revised, validated
from ledger.books.origin import Origin

if TYPE_CHECKING:
    from ledger.store import Reader


class RecordedProject(Project):
    def __init__(self, _assumptions: assumptions.Project, _origin: Origin) -> None:
        super().__init__(_assumptions)
        self._origin = _origin


def recorded_project(
    ledger: "Reader", book: str | None, settings: Mapping[str, Any] | None = None
) -> RecordedProject:
    from ledger.books.first_format import assumptions_of
    from ledger.books.recorded import plan_named

    version = plan_named(ledger, book)
    project = validated(assumptions_of(version))
    origin = Origin(ledger.project, version.reference, version.engine, *ledger.head())
    return RecordedProject(revised(project, settings) if settings else project, origin)
