"""Laying raw tables over each other: a preset, then the file, then each `--set`."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from types import UnionType
from typing import Any, Union, get_args, get_origin

from ledger.assumptions.names import Table, spelt_as
from ledger.assumptions.paths import Path, dotted
from ledger.assumptions.section import Section
from ledger.assumptions.values import word
from ledger.core.errors import InputError

MOST_DEPTH = 12
MOST_VALUES = 50_000


@dataclass(frozen=True)
class Named:
    """A table whose keys are the user's own names."""

    each: "Shape"


Shape = type[Section] | Named | type[bool] | None


def shape_of(annotation: Any) -> Shape:
    if get_origin(annotation) in (Union, UnionType) or hasattr(annotation, "__metadata__"):
        return shape_of(get_args(annotation)[0])
    if get_origin(annotation) is dict:
        return Named(shape_of(get_args(annotation)[1]))
    is_class = isinstance(annotation, type)
    return annotation if is_class and (annotation is bool or issubclass(annotation, Section)) else None


def section_of(shape: Shape) -> type[Section] | None:
    return shape if isinstance(shape, type) and issubclass(shape, Section) else None


def inside(shape: Shape, name: str) -> Shape:
    if isinstance(shape, Named):
        return shape.each
    section = section_of(shape)
    return (
        shape_of(section.model_fields[name].annotation) if section and name in section.model_fields else None
    )


def holds_keys(shape: Shape) -> bool:
    return isinstance(shape, Named) or section_of(shape) is not None


def bounded(data: Any, path: Path = ()) -> Any:
    """A copy with keys as text, refused at once if it is far larger or deeper than any project."""
    seen = count(1)

    def copy(node: Any, at: Path) -> Any:
        if len(at) > MOST_DEPTH:
            raise InputError(dotted(at[:3]), "is nested too deeply", f"Keep to {MOST_DEPTH} levels")
        if next(seen) > MOST_VALUES:
            raise InputError(dotted(at[:3]), "has too many values", f"Keep to {MOST_VALUES:,} in a project")
        if isinstance(node, Mapping):
            return {str(name): copy(item, (*at, str(name))) for name, item in node.items()}
        if isinstance(node, list | tuple):
            return [copy(item, (*at, str(number))) for number, item in enumerate(node, 1)]
        # Python refuses even to print a whole number of thousands of digits.
        return float("inf") if isinstance(node, int) and node.bit_length() > 200 else node

    return copy(data, path)


def _key(shape: Shape, name: str, base: Any) -> str:
    """Letter case never matters. The user's names keep the spelling that they first had."""
    if section_of(shape):
        return word(name).replace("-", "_")
    return str(spelt_as(name, base if isinstance(base, dict) else ()))


def overlay(base: Table, top: Table, shape: Shape, path: Path = (), keep_false: bool = False) -> Table:
    """`top` over `base`. `false` turns a key off, and a key displaces those that say the same another way."""
    _refuse_twins(top, path)
    given = {_key(shape, name, base): value for name, value in top.items()}
    section = section_of(shape)
    groups = (section.ONE_OF, *section.AT_MOST_ONE_OF) if section else ()
    displaced = {
        name for group in groups for name in group if any(given.get(k, False) is not False for k in group)
    }
    result = {name: value for name, value in base.items() if name in given or name not in displaced}
    for name, value in given.items():
        below = inside(shape, name)
        is_known = section is None or name in section.model_fields
        if value is False and below is not bool and is_known and not keep_false:
            result.pop(name, None)
        elif isinstance(value, dict) and holds_keys(below):
            under = result[name] if isinstance(result.get(name), dict) else {}
            result[name] = overlay(under, value, below, (*path, name), keep_false)
        else:
            result[name] = value
    return result


def _refuse_twins(table: Table, path: Path) -> None:
    first: dict[str, str] = {}
    for name in table:
        if (twin := first.setdefault(word(name), name)) != name:
            raise InputError(dotted((*path, name)), f'is given twice, also as "{twin}"', "Keep one")


def setting(base: Any, path: Path, value: Any, shape: Shape) -> Any:
    """The table that sets one path when laid over `base`. A number picks a list item or a step."""
    if not path:
        return value
    name = _key(shape, path[0], base)
    if holds_keys(shape):
        under = base.get(name) if isinstance(base, dict) else None
        if name == "holiday" and isinstance(under, list):
            under = [*under, 0]  # its last value does not hold, as a step's would
        return {name: setting(under, path[1:], value, inside(shape, name))}
    if isinstance(base, list) and name in map(str, range(1, len(base) + 1)) and len(path) == 1:
        return [value if number == int(name) else item for number, item in enumerate(base, 1)]
    steps = base if isinstance(base, dict) else dict(enumerate(base if isinstance(base, list) else [base], 1))
    changed = {str(year): item for year, item in steps.items()} | {dotted(path): value}
    return {year: item for year, item in changed.items() if item is not None and item is not False}
