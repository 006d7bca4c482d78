"""Finding the columns of a file of readings, and their unit. The headings are data, in meters.toml."""

import re
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from ledger.core.errors import InputError
from ledger.files.spelling import folded, quoted
from ledger.files.tables import CellTable
from ledger.importers.contents import only_dates
from ledger.importers.given_columns import GivenColumns, Mapped
from ledger.importers.layouts import READINGS, ExportLayout, compact, is_complete, names_of, package_data
from ledger.importers.questions import guessed, question
from ledger.importers.recognition import by_contents, only_sheet, placed
from ledger.importers.sheets import TITLE_ROWS, HeadedTable, columns_of, ignored_by, indices_of

UNITS_HINT = "kWh, MWh, GWh, MU, lakh kWh or 万kWh"


class UnitHeading(NamedTuple):
    name: str
    unit_wh: int  # 0 if it names none


def unit_wh(text: str, where: str) -> int:
    if not bare_unit(text):
        raise InputError(where, f"{quoted(text)} is not a unit of energy", f"Use {UNITS_HINT}")
    return bare_unit(text)


@lru_cache(maxsize=1024)
def split_unit(text: str) -> UnitHeading:
    words, units = folded(text[:200]), package_data("meters.toml")["units"]
    # "Units (MU)" are millions: the word units counts only where no other unit is named.
    for unit in sorted(units, key=lambda unit: (unit == "units", -len(unit))):
        if found := re.search(rf"(?:\b(?:in|en) )?(?<![a-z]){unit}(?![a-z])", words):
            rest = f"{words[: found.start()]} {words[found.end() :]}"
            return UnitHeading(compact(re.sub(r"\bunits\b", "", rest)), int(units[unit]))
    return UnitHeading(compact(words), 0)


def bare_unit(text: str) -> int:
    """The watt-hours of a text that is a unit and nothing else. Otherwise 0."""
    name, named_wh = split_unit(text)
    return 0 if name else named_wh


def is_headed(text: str, group: str) -> bool:
    """Whether a heading, without its unit, is in one of the lists at the top of meters.toml."""
    return split_unit(text).name in names_of(package_data("meters.toml")[group])


def find_readings(
    tables: list[CellTable], given: GivenColumns, mapped: Mapped, column: str | None
) -> HeadedTable:
    """`column` is the heading of the energy or register, where the usual names do not settle it."""
    fields = {field: names_of(names) for field, names in package_data("meters.toml")["fields"].items()}
    layout = ExportLayout(READINGS, READINGS, frozenset(), fields, fields)
    if strange := given.places.keys() - fields.keys():
        what = f"readings have no column {min(strange)}"
        raise InputError(given.where, what, f"Their columns are {', '.join(fields)}")

    def unknown(table: CellTable) -> HeadedTable:
        return HeadedTable(table, layout, *by_contents(table), {}, given, mapped)

    def find(table: CellTable) -> HeadedTable | None:
        if given.places and not given.headings:
            return _filled(unknown(table), column)
        rows = list(islice(table.rows(), TITLE_ROWS))
        sheets = (
            HeadedTable(table, layout, rows[:top], [row], columns_of([row]), {}, given, mapped)
            for top, row in enumerate(rows)
        )
        return next(filter(None, (_filled(sheet, column) for sheet in sheets)), None)

    if sheet := only_sheet(tables, find) or (given.places and _filled(unknown(tables[0]), column)):
        return sheet
    if len(tables) == 1 and (dated := only_dates(unknown(tables[0]))) is not None:
        sheet = _filled(replace(unknown(tables[0]), at={"date": dated}), column)
        if sheet:
            return sheet
    sheet, open_lines = guessed(unknown(tables[0]))
    what = "no heading with a date and an energy or register was found"
    cure = "Name the columns. A count that only rises is a register, and not energy"
    has_unit = any(split_unit(each.label).unit_wh for each in sheet.columns)
    raise question(
        sheet, max(sheet.heading[0][0], 1), what, cure, **open_lines, unit=None if has_unit else "?"
    )


def _filled(sheet: HeadedTable, column: str | None) -> HeadedTable | None:
    at = placed(sheet.given, sheet.columns)
    if at is None:
        return None
    at = sheet.at | at
    if column and not {"energy", "register"} & at.keys():
        if not (chosen := indices_of(column, sheet.columns)):
            return None
        is_register = split_unit(sheet.columns[chosen[0]].label).name in sheet.layout.fields["register"]
        at["register" if is_register else "energy"] = chosen[0]
    at = _claim(sheet, at)
    return replace(sheet, at=at) if is_complete(READINGS, at) else None


def _claim(sheet: HeadedTable, at: dict[str, int]) -> dict[str, int]:
    ignored = ignored_by(sheet.given, sheet.columns)
    headings = {
        index: split_unit(each.label) for index, each in enumerate(sheet.columns) if index not in ignored
    }
    settled = {
        *at,
        *sheet.given.places,
        *(("energy", "register") if {"energy", "register"} & at.keys() else ()),
    }
    for field, names in sheet.layout.fields.items():
        free = {
            index: heading for index, heading in headings.items() if any(heading) and index not in at.values()
        }
        fitting = ([index for index, heading in free.items() if heading.name == name] for name in names)
        best = [] if field in settled else next(filter(None, fitting), [])
        if len(best) > 1 and "date" in at and field in ("energy", "register"):
            what = f"the {sheet.shown(best[0])} and the {sheet.shown(best[1])} could each be the energy"
            asked = replace(sheet, at=at | {field: best[0]})
            raise question(
                asked, sheet.heading[0][0], what, "Choose one with --column, or list both to add them"
            )
        at |= {field: best[0]} if best else {}
    return at
