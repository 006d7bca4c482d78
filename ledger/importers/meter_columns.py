"""Finding the columns of a file of readings, and their unit. The headings are data, in meters.toml."""

import re
from itertools import islice
from typing import NamedTuple

from ledger.core.errors import InputError
from ledger.files.spelling import folded, quoted
from ledger.files.tables import Table
from ledger.importers.layouts import TITLE_ROWS, Column, Layout, Sheet, compact, names_of, package_data

_FIELDS = ("date", "year", "meter", "previous", "register", "multiplier", "unit", "energy")
UNITS_HINT = "kWh, MWh, GWh, MU, lakh kWh or 万kWh"


class Heading(NamedTuple):
    name: str
    unit_wh: int  # 0 if it names none


def unit_wh(text: str, where: str) -> int:
    heading = split_unit(text)
    if heading.name or not heading.unit_wh:
        raise InputError(where, f"{quoted(text)} is not a unit of energy", f"Use {UNITS_HINT}")
    return heading.unit_wh


def split_unit(text: str) -> Heading:
    words, units = folded(text[:200]), package_data("meters.toml")["units"]
    # "Units (MU)" are millions: the word units counts only where no other unit is named.
    for unit in sorted(units, key=lambda unit: (unit == "units", -len(unit))):
        if found := re.search(rf"(?:\b(?:in|en) )?(?<![a-z]){unit}(?![a-z])", words):
            rest = f"{words[: found.start()]} {words[found.end() :]}"
            return Heading(compact(re.sub(r"\bunits\b", "", rest)), int(units[unit]))
    return Heading(compact(words), 0)


def find_readings(table: Table, column: str | None) -> Sheet | None:
    """`column` is the heading of the energy or register, where the usual names do not settle it."""
    fields = {field: names_of(package_data("meters.toml")[field]) for field in _FIELDS}
    rows = list(islice(table.rows(), TITLE_ROWS))
    for top, (line, cells) in enumerate(rows):
        at = _claim(cells, fields, column, table.where(line))
        if "date" in at and ("energy" in at or "register" in at):
            columns = [Column(frozenset([cell]), "") for cell in cells]
            return Sheet(
                table, Layout("readings", "", frozenset(), fields, ""), rows[:top], [rows[top]], columns, at
            )
    return None


def _claim(cells: list[str], fields: dict[str, list[str]], column: str | None, where: str) -> dict[str, int]:
    headings = {index: heading for index, cell in enumerate(cells) if any(heading := split_unit(cell))}
    at: dict[str, int] = {}
    for field, names in fields.items():
        fitting = [
            [
                index
                for index, heading in headings.items()
                if heading.name == name and index not in at.values()
            ]
            for name in names
        ]
        best = next(filter(None, fitting), [])
        if len(best) > 1 and "date" in at and field in ("energy", "register") and not column:
            what = f"{cells[best[0]]!r} and {cells[best[1]]!r} could each be the energy"
            raise InputError(where, what, "Choose one with --column")
        at |= {field: best[0]} if best else {}
    if column:
        chosen = next((index for index, cell in enumerate(cells) if compact(cell) == compact(column)), None)
        is_register = chosen is not None and split_unit(cells[chosen]).name in fields["register"]
        at = {field: index for field, index in at.items() if field not in ("energy", "register")}
        at |= {} if chosen is None else {"register" if is_register else "energy": chosen}
    return at
