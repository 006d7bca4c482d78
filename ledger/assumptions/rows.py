"""Assumptions as the rows of a sheet: a dotted path, then a value or a run of values."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from ledger.assumptions.layering import Named, Shape, holds_keys, inside, section_of
from ledger.assumptions.paths import Path, dotted, replaced, walk
from ledger.assumptions.project import Project
from ledger.assumptions.schema import kind_of
from ledger.assumptions.values import Typed, word
from ledger.assumptions.yearly import FIRST_DATED_STEP, Yearly

LONGEST_TEXT = 30_000  # a cell holds 32,767 letters
NEAR_YEARS = 12  # a later step has a row of its own, rather than a cell far off the screen

Tree = TypeVar("Tree")


@dataclass(frozen=True)
class InputPlace:
    """Where one number stands: its row, and how far to the right."""

    path: Path
    offset: int = 0


def step_places(path: Path, years: list[int]) -> list[InputPlace]:
    """Year n stands n − 1 cells to the right, and a blank between two steps means that the first holds."""
    places, last = [], 0
    for year in years:
        runs_on = year <= NEAR_YEARS or (year == last + 1 and year < FIRST_DATED_STEP)
        places.append(InputPlace(path, year - 1) if runs_on else InputPlace((*path, str(year))))
        last = year if runs_on else last
    return places


def with_numbers(node: Tree, change: Callable[[InputPlace, float], Any], path: Path = ()) -> Tree:
    """An unvalidated copy in which `change` has replaced every number that may differ within a batch."""
    changed: Any = node
    if isinstance(node, float):
        changed = change(InputPlace(path), node)
    elif isinstance(node, Yearly):
        steps = zip(step_places(path, [year for year, _ in node.steps]), node.steps, strict=True)
        changed = Yearly(
            tuple((year, change(at, x) if isinstance(x, float) else x) for at, (year, x) in steps)
        )
    elif isinstance(node, list):
        changed = [
            change(InputPlace(path, at), x) if isinstance(x, float) else x for at, x in enumerate(node)
        ]
    elif isinstance(node, dict):
        changed = {name: with_numbers(item, change, (*path, str(name))) for name, item in node.items()}
    elif isinstance(node, BaseModel):
        changed = node.model_copy(update=with_numbers(dict(vars(node)), change, path))
    result: Tree = changed
    return result


def open_years(project: Project) -> dict[Path, Yearly]:
    """The yearly numbers that are the same with a step for each of the near years, written out so.

    A step that is added would end a dated step, or bring the step after the near years into their row.
    """
    found = {}
    for path, value in walk(project):
        if not isinstance(value, Yearly) or not all(isinstance(x, float) for _, x in value.steps):
            continue
        years = [year for year, _ in value.steps]
        if years[0] == 1 and years[-1] < FIRST_DATED_STEP and NEAR_YEARS + 1 not in years:
            near = [(year, value.in_year(year, 0)) for year in range(1, NEAR_YEARS + 1)]
            found[path] = Yearly((*near, *(step for step in value.steps if step[0] > NEAR_YEARS)))
    return found


def with_years(project: Project, years: dict[Path, Yearly]) -> Project:
    for path, value in years.items():
        project = replaced(project, dotted(path), value)
    return project


def numbers_of(node: Any) -> Iterator[tuple[InputPlace, float]]:
    found: list[tuple[InputPlace, float]] = []
    with_numbers(node, lambda place, value: found.append((place, value)))
    return iter(found)


@dataclass(frozen=True)
class Key:
    """What the schema says of a path."""

    field: FieldInfo | None = None
    kind: str = ""  # such as "yearly rate"
    choices: tuple[Any, ...] = ()
    is_list: bool = False
    depth: int = 0  # how many of the path's parts name it; any more are a year or the user's own
    limits: tuple[float, float] | None = None

    @property
    def is_text(self) -> bool:
        return self.kind in ("text", "name", "")

    @property
    def is_yearly(self) -> bool:
        return self.kind.startswith("yearly")


@lru_cache(maxsize=4096)
def key_at(path: Path) -> Key:
    shape: Shape = Project
    field, annotation = None, None
    for depth, part in enumerate(path, 1):
        if isinstance(shape, Named):
            annotation = get_args(kind_of(annotation))[1]
        elif (section := section_of(shape)) and (
            part := word(part).replace("-", "_")
        ) in section.model_fields:
            field = section.model_fields[part]
            annotation = field.rebuild_annotation()
        else:
            return Key(kind="unknown", depth=len(path))
        if not holds_keys(shape := inside(shape, part)):
            kind = kind_of(annotation)
            is_list = get_origin(kind) is list
            kind = kind_of(get_args(kind)[0]) if is_list else kind
            if not isinstance(kind, Typed):
                return Key(field, depth=depth)
            return Key(field, kind.name, tuple(kind.schema.get("enum", ())), is_list, depth, kind.limits)
    return Key(field, "table", depth=len(path))


@dataclass(frozen=True)
class Percentage:
    fraction: float


Cell = str | float | date | Percentage


@dataclass(frozen=True)
class InputRow:
    path: Path
    cells: dict[int, Cell]  # by how far to the right of the first each stands

    @property
    def key(self) -> Key:
        return key_at(self.path)

    def holding(self, offset: int) -> int:
        """Of a yearly value, the cell whose value holds at `offset`."""
        return max(at for at in self.cells if at <= offset)


def input_rows(data: Any, path: Path = ()) -> Iterator[InputRow]:
    """The tables of a project file, as rows."""
    key = key_at(path)
    if isinstance(data, dict) and key.is_yearly:
        rows: dict[Path, dict[int, Cell]] = {}
        for place, value in zip(step_places(path, list(map(int, data))), data.values(), strict=True):
            rows.setdefault(place.path, {})[place.offset] = _cell(value, key)
        yield from (InputRow(*row) for row in rows.items())
    elif isinstance(data, dict) and (len(path) <= key.depth or (data and key.kind == "paths and values")):
        yield from [InputRow(path, {0: "{}"})] if not data and _is_optional(key) else ()
        for name, item in data.items():
            yield from input_rows(item, (*path, name))
    elif isinstance(data, list) and len(path) == key.depth and not any(isinstance(x, list) for x in data):
        yield from [InputRow(path, {at: _cell(item, key) for at, item in enumerate(data)})] if data else ()
    elif isinstance(data, str) and len(data) > LONGEST_TEXT:
        starts = range(0, len(data), LONGEST_TEXT)
        yield InputRow(path, {at: f"|{data[x : x + LONGEST_TEXT]}|" for at, x in enumerate(starts)})
    else:
        yield InputRow(path, {0: _cell(data, key)})


def _is_optional(key: Key) -> bool:
    """An empty table that is not there by default turns something on."""
    return key.field is not None and key.field.default is None


def _cell(value: Any, key: Key) -> Cell:
    if isinstance(value, list | dict):
        return _inline(value)
    if isinstance(value, bool):  # as words, which every spreadsheet treats alike
        return ("yes" if value else "no") if key.kind == "true or false" else str(value).lower()
    if isinstance(value, str) and key.kind == "date":
        return date.fromisoformat(value)
    if isinstance(value, str) and not key.is_text and re.fullmatch(r"-?\d+(\.\d+)?%", value):
        return Percentage(float(Decimal(value[:-1]).scaleb(-2)))
    cell: Cell = value
    return cell


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_inline(name)} = {_inline(item)}" for name, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_inline, value)) + "]"
    return json.dumps(value, ensure_ascii=False)
