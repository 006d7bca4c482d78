"""Downside cases: what may go wrong once the deal is signed."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time
from typing import Annotated, Any

from ledger.assumptions.paths import dotted, parts
from ledger.assumptions.section import Section, key
from ledger.assumptions.values import Text, Typed, rate, whole
from ledger.core.errors import InputError

CHANGE = rate(low=-1, high=10)


@dataclass(frozen=True)
class ByPath:
    """Values by dotted path, in order. It is not a table of the file, in which `false` would remove a key."""

    items: tuple[tuple[str, Any], ...] = ()


def _path(text: Any) -> str:
    """`--set` leaves a path that holds dots between the quotes that a file would take off."""
    try:
        found = parts(str(text))
        return dotted(parts(found[0]) if len(found) == 1 else found)
    except InputError:
        raise ValueError(f'"{text}" is not a path. Write it like "loans.term.rate"') from None


def _as_stored(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(name): _as_stored(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_as_stored, value))
    if isinstance(value, date | time):
        return value.isoformat()
    if not isinstance(value, str | int | float) or value != value or value in (float("inf"), -float("inf")):
        raise ValueError(f"holds {value}, which no key takes. Give a finite number, a date or text")
    return value


def _read_settings(value: Any) -> ByPath:
    if not isinstance(value, dict):
        raise ValueError('must be paths with values. Write it like { "energy.river.basis" = "p90" }')
    return ByPath(tuple({_path(path): _as_stored(item) for path, item in value.items()}.items()))


def _changes(table: dict[str, Any], under: str = "") -> Iterator[tuple[str, float]]:
    """A path that is typed without quotes arrives as nested tables."""
    for name, item in table.items():
        path = f"{under}.{dotted((name,))}" if under else _path(name)
        if isinstance(item, dict):
            yield from _changes(item, path)
            continue
        try:
            yield path, CHANGE.read(item)
        except ValueError as error:
            raise ValueError(f"{path} {error}") from None


def _read_changes(value: Any) -> ByPath:
    if not isinstance(value, dict):
        raise ValueError('must be factors with changes. Write it like { investment = "15%" }')
    return ByPath(tuple(dict(_changes(value)).items()))


_SETTINGS = Typed("paths and values", _read_settings, {"type": "object"}, lambda value: dict(value.items))
_CHANGES = Typed(
    "factors and changes",
    _read_changes,
    {"type": "object"},
    lambda value: {name: CHANGE.write(change) for name, change in value.items},
)


class Case(Section):
    description: Text | None = key("What the case stands for, in your own words.", None)
    set: Annotated[ByPath, _SETTINGS] | None = key("New values by dotted path, as `--set` takes them.", None)
    change: Annotated[ByPath, _CHANGES] | None = key(
        "Relative changes, by sensitivity factor or dotted path. They follow `set`.", None
    )
    months_late: Annotated[int, whole(0, 240)] | None = key("Months added to construction.", None)
    extra_interest: Annotated[float, rate(low=-1, bare=0.3)] | None = key(
        "Percentage points added to every loan's rate.", None
    )

    @property
    def settings(self) -> dict[str, Any]:
        return dict(self.set.items) if self.set else {}

    @property
    def changes(self) -> dict[str, float]:
        return dict(self.change.items) if self.change else {}
