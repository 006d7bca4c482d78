"""Dotted paths, such as `loans.term.rate`, into a validated project."""

import re
from collections.abc import Iterator
from typing import Any, TypeVar

from pydantic import BaseModel

from ledger.assumptions.names import spelt_as
from ledger.assumptions.values import nearest
from ledger.assumptions.yearly import Yearly
from ledger.core.errors import InputError

Path = tuple[str, ...]
Model = TypeVar("Model", bound=BaseModel)
_VALUES = frozenset((float, int, bool, str, Yearly))

# A name with a dot in it, or one that begins with a quote, stands between quotes as it does in TOML.
_PART = r'\s*"(?:[^"\\]|\\.)+"\s*|\s*[^."\s][^.]*'


def dotted(path: tuple[object, ...]) -> str:
    return ".".join(_quoted(part) if re.search(r'\.|^"', part) else part for part in map(str, path))


def _quoted(name: str) -> str:
    return '"' + re.sub(r'(["\\])', r"\\\1", name) + '"'


def parts(text: str) -> Path:
    if not re.fullmatch(rf"(?:{_PART})(?:\.(?:{_PART}))*", text.strip()):
        raise InputError(text, "is not a path", "Write it like loans.term.rate")
    found = (part.strip() for part in re.findall(_PART, text.strip()))
    return tuple(re.sub(r'\\(["\\])', r"\1", part[1:-1]) if part[0] == '"' else part for part in found)


def _children(node: Any) -> dict[str, Any]:
    """List items and yearly steps are numbered from 1."""
    if isinstance(node, BaseModel):
        return dict(vars(node))
    if isinstance(node, list):
        return {str(number): item for number, item in enumerate(node, 1)}
    if isinstance(node, Yearly):
        node = dict(node.steps)
    return {str(name): item for name, item in node.items()} if isinstance(node, dict) else {}


def walk(node: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    """Every value that is given or has a default. A yearly value is one value."""
    if isinstance(node, BaseModel | dict | list):
        for name, item in _children(node).items():
            if type(item) in _VALUES:  # most are, and an analysis checks a project a hundred times
                yield (*path, name), item
            elif item is not None:
                yield from walk(item, (*path, name))
    elif node is not None:
        yield path, node


def value_at(project: BaseModel, text: str) -> Any:
    node: Any = project
    path = parts(text)
    for depth, typed in enumerate(path):
        children = _children(node)
        name = spelt_as(typed, children)
        if name not in children:
            cure = (
                nearest(name, list(children))
                if children
                else f"Give {dotted(path[:depth])} in the project file"
            )
            raise InputError(text, f'the project has no "{name}"', cure)
        node = children[name]
    return node


def replaced(project: Model, text: str, value: Any) -> Model:
    """A copy with one value changed, unvalidated: a float may become an array with one element a scenario."""
    value_at(project, text)
    changed: Model = _replace(project, parts(text), value)
    return changed


def _replace(node: Any, path: Path, value: Any) -> Any:
    if not path:
        return value
    children = _children(node)
    name = spelt_as(path[0], children)
    children[name] = _replace(children[name], path[1:], value)
    if isinstance(node, BaseModel):
        return node.model_copy(update={name: children[name]})
    if isinstance(node, Yearly):
        return Yearly(tuple((int(year), item) for year, item in children.items()))
    return (
        list(children.values()) if isinstance(node, list) else dict(zip(node, children.values(), strict=True))
    )
