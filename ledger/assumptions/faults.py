"""Pydantic's errors in the user's terms: the path, what is wrong and the cure."""

from collections.abc import Iterable

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ledger.assumptions.layering import Named, Shape, inside, section_of
from ledger.assumptions.names import Table, spelt_as
from ledger.assumptions.paths import Path, dotted, parts
from ledger.assumptions.project import Project
from ledger.assumptions.section import Fault
from ledger.assumptions.values import nearest
from ledger.core.errors import Problem


def problems_of(error: ValidationError) -> list[Problem]:
    return [_problem(details) for details in error.errors()]


def with_settings_blamed(problems: list[Problem], data: Table, settings: Iterable[str]) -> list[Problem]:
    """A misspelt name in a setting makes a new item that lacks everything; a wrong number spoils a list."""
    for text in settings:
        path = parts(str(text))
        shape: Shape = Project
        node: object = data
        for depth, name in enumerate(path):
            where = dotted(path[: depth + 1])
            if isinstance(node, list):
                what = f"the list has {len(node)} items"
                better = Problem(where, what, "Number them from 1, or set the whole list")
                spoilt = (dotted(path[:depth]), "must be a list")
                problems = [better if (each.where, each.what) == spoilt else each for each in problems]
            if not isinstance(node, dict):
                break
            known = spelt_as(name, node)
            if known not in node and isinstance(shape, Named) and node:
                problems = _as_misspelt(problems, where, nearest(name, list(node)))
            shape, node = inside(shape, known), node.get(known)
    return problems


def _as_misspelt(problems: list[Problem], where: str, cure: str) -> list[Problem]:
    is_incomplete = any(each.where == where or each.where.startswith(f"{where}.") for each in problems)
    if is_incomplete and cure.startswith("Did"):
        return list(dict.fromkeys([Problem(where, "is not in the project", cure), *problems]))
    return problems


def _problem(details: ErrorDetails) -> Problem:
    path = tuple(str(p + 1 if isinstance(p, int) else p) for p in details["loc"] if p != "[key]")
    where, context = dotted(path), details.get("ctx", {})
    if isinstance(error := context.get("error"), ValueError):
        what, _, cure = str(error).rpartition(". ") if ". " in str(error) else (str(error), "", "")
        return Problem(f"{where}.{error.at}".strip(".") if isinstance(error, Fault) else where, what, cure)
    match details["type"]:
        case "extra_forbidden":
            return Problem(where, "is not a key", _cure_for_unknown(path))
        case "missing":
            return Problem(where, "is missing", _cure_for_missing(path))
        case "too_short":
            return Problem(where, "is empty", "Give at least one")
        case "too_long":
            return Problem(where, "has too many items", f"Give at most {context['max_length']}")
        case "list_type":
            return Problem(where, "must be a list", "Write it between square brackets: [a, b]")
        case "dict_type" | "model_type":
            return _not_a_table(path)
    return Problem(where, "cannot be read", details["msg"])


def _shape_at(path: Path) -> Shape:
    shape: Shape = Project
    for name in path:
        shape = inside(shape, name)
    return shape


def _keys(shape: Shape) -> list[str]:
    section = section_of(shape)
    return list(section.model_fields) if section else []


def _heading(path: Path) -> str:
    return f"[{dotted(path)}.NAME]" if isinstance(_shape_at(path), Named) else f"[{dotted(path)}]"


def _cure_for_unknown(path: Path) -> str:
    """A key typed under the wrong heading is as common as a misspelt one."""
    cure = nearest(path[-1], _keys(_shape_at(path[:-1])))
    homes = []
    for name in Project.model_fields:
        shape = inside(Project, name)
        if path[-1] in _keys(shape.each if isinstance(shape, Named) else shape):
            homes.append(_heading((name,)))
    return f"Move it under {homes[0]}" if len(homes) == 1 and not cure.startswith("Did") else cure


def _cure_for_missing(path: Path) -> str:
    section = section_of(_shape_at(path[:-1]))
    assert section is not None
    what = _heading(path) if len(path) == 1 else "it"
    return f"Add {what}. {section.model_fields[path[-1]].description}"


def _not_a_table(path: Path) -> Problem:
    if path[-1] in _keys(_shape_at(path)) and isinstance(_shape_at(path[:-1]), Named):
        cure = f"Write it under a heading with a name of your own: {_heading(path[:-1])}"
        return Problem(dotted(path), "belongs to no item", cure)
    return Problem(dotted(path), "must be a table", f"Write its keys under the heading {_heading(path)}")
