"""Laying raw tables over each other: a preset, then the file, then each `--set`."""

from dataclasses import dataclass
from types import UnionType
from typing import Any, Union, get_args, get_origin

from ledger.assumptions.paths import dotted
from ledger.assumptions.section import Section
from ledger.assumptions.values import word
from ledger.core.errors import InputError

Table = dict[str, Any]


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


def _holds_keys(shape: Shape) -> bool:
    return isinstance(shape, Named) or section_of(shape) is not None


def _key(shape: Shape, name: str) -> str:
    """Our own keys ignore letter case; the user's names keep theirs."""
    return word(name).replace("-", "_") if section_of(shape) else name


def overlay(base: Table, top: Table, shape: Shape, path: tuple[str, ...] = ()) -> Table:
    """`top` over `base`. `false` turns a key off, and a key displaces those that say the same another way."""
    given = {_key(shape, name): value for name, value in top.items()}
    if len(given) < len(top):
        raise InputError(dotted(path), "has one key twice, spelt two ways", "Keep one")
    section = section_of(shape)
    groups = (section.ONE_OF, *section.AT_MOST_ONE_OF) if section else ()
    displaced = {
        name for group in groups for name in group if any(given.get(k, False) is not False for k in group)
    }
    result = {name: value for name, value in base.items() if name in given or name not in displaced}
    for name, value in given.items():
        below = inside(shape, name)
        is_known = section is None or name in section.model_fields
        if value is False and below is not bool and is_known:
            result.pop(name, None)
        elif isinstance(value, dict) and _holds_keys(below):
            under = result.get(name)
            result[name] = overlay(under if isinstance(under, dict) else {}, value, below, (*path, name))
        else:
            result[name] = value
    return result


def setting(base: Any, path: tuple[str, ...], value: Any, shape: Shape) -> Any:
    """The table that sets one path when laid over `base`. A number picks a list item or a step."""
    if not path:
        return value
    name = _key(shape, path[0])
    if _holds_keys(shape):
        under = base.get(name) if isinstance(base, dict) else None
        return {name: setting(under, path[1:], value, inside(shape, name))}
    if isinstance(base, list) and name.isdecimal() and 1 <= int(name) <= len(base):
        return [value if number == int(name) else item for number, item in enumerate(base, 1)]
    steps = base if isinstance(base, dict) else dict(enumerate(base if isinstance(base, list) else [base], 1))
    return {str(year): item for year, item in steps.items() if item is not None} | {dotted(path): value}
