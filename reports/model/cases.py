"""What each case does to the inputs, where that is all that it does."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from ledger.assumptions.cases import Case
from ledger.assumptions.paths import Path, parts
from ledger.assumptions.project import Project
from ledger.assumptions.rows import InputPlace, numbers_of, with_numbers
from ledger.core.errors import InputError
from ledger.rules.terms import Terms
from reports.analysis.cases import BASE, Signing, cases_of


class InputChange(NamedTuple):
    """The input becomes base × `factor` + `addend`."""

    factor: float = 1.0
    addend: float = 0.0


Changes = dict[InputPlace, InputChange]


@dataclass(frozen=True)
class Offer:
    closed: Project  # at financial close, when every loan and grant is a sum
    changes: dict[str, Changes | None]  # by case; None where it changes the structure

    def within(self, live: Collection[Path]) -> dict[str, Changes]:
        return {
            name: changes
            for name, changes in self.changes.items()
            if changes and all(place.path in live for place in changes)
        }


def offer_of(project: Project, terms: Terms) -> Offer:
    signing = Signing(project, terms)
    closed, found = signing.case(BASE, Case()), dict[str, Changes | None]()
    for name, case in cases_of(project).items():
        try:
            found[name] = _changes(closed, signing.case(name, case), case)
        except InputError:
            found[name] = None  # `hydroledger cases` says why
    return Offer(closed, found)


def _changes(closed: Project, changed: Project, case: Case) -> Changes | None:
    shapes = [with_numbers(each, lambda place, value: 0.0).resolved() for each in (closed, changed)]
    if shapes[0] != shapes[1]:
        return None
    typed, found = [parts(path) for path in case.settings], {}
    for (place, base), (_, value) in zip(numbers_of(closed), numbers_of(changed), strict=True):
        if value == base:
            continue
        if case.extra_interest and abs(value - base - case.extra_interest) < 1e-11:
            found[place] = InputChange(addend=case.extra_interest)
        elif not base or any(place.path[: len(path)] == path for path in typed):
            found[place] = InputChange(0.0, value)
        else:
            found[place] = InputChange(float(f"{value / base:.12g}"))
    return found
