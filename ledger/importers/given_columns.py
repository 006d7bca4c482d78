"""What the user says of a file's columns, under [columns] in the mapping file."""

from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ledger.core.errors import InputError
from ledger.files.columns import BIKRAM_SAMBAT, GREGORIAN
from ledger.files.dates import ORDERS
from ledger.files.spelling import folded, plain, quoted
from ledger.files.toml import read_toml
from ledger.importers.layouts import READINGS, layouts, package_data

COLUMNS, UNKNOWN = "columns", "?"
Place = str | int  # a heading, or a position counted from 1

_CHOICES = {
    "positive": ("debit", "credit", "receipt", "payment"),
    "calendar": (GREGORIAN, BIKRAM_SAMBAT),
    "date_order": ORDERS,
    "decimal_mark": (".", ","),
    "stamps": ("start", "end"),
}


@dataclass(frozen=True)
class GivenColumns:
    """One table. It applies to the files that have every heading that it names."""

    where: str = ""
    places: dict[str, list[Place]] = field(default_factory=dict)  # none where the field is switched off
    ignore: tuple[Place, ...] = ()
    settings: dict[str, str] = field(default_factory=dict)
    skip: tuple[str, ...] | None = None  # the words of rows that are no entries

    @property
    def headings(self) -> list[str]:
        return [place for places in self.places.values() for place in places if isinstance(place, str)]

    @property
    def is_for_readings(self) -> bool:
        if "layout" in self.settings:
            return self.settings["layout"] == READINGS
        own = self.places.keys() - _book_fields() or {"unit", "multiplier", "stamps"} & self.settings.keys()
        return bool(own or ("energy" in self.places and "account" not in self.places))


@dataclass(frozen=True)
class Mapped:
    """The mapping file's tables, for books and for readings."""

    name: str = "mapping.toml"
    tables: tuple[GivenColumns, ...] = ()

    def of(self, readings: bool) -> list[GivenColumns]:
        """A table that says nothing of its kind, such as a calendar alone, serves both."""
        return [
            table
            for table in self.tables
            if table.is_for_readings == readings
            or not ("layout" in table.settings or table.is_for_readings or table.places.keys() - {"date"})
        ]

    def encoding(self, data: bytes, readings: bool) -> str | None:
        """That of a table, for a file which is not UTF-8."""
        name = next(filter(None, (table.settings.get("encoding") for table in self.of(readings))), None)
        return name if name and data.decode("utf-8", "ignore").encode() != data else None


def load_columns(path: Path) -> Mapped:
    """[columns], and any [columns.NAME] for other kinds of file. A file that does not exist has none."""
    sections = read_toml(path) if path.exists() else {}
    found: object = next((table for name, table in sections.items() if folded(name) == COLUMNS), {})
    if not isinstance(found, dict):
        raise InputError(str(path), "columns is not a table", "Start it with the line [columns]")
    tables = {f"[{COLUMNS}.{name}]": table for name, table in found.items() if isinstance(table, dict)}
    if own := {key: value for key, value in found.items() if not isinstance(value, dict)}:
        tables[f"[{COLUMNS}]"] = own
    return Mapped(str(path), tuple(_table(f"{path}, {name}", table) for name, table in tables.items()))


def _book_fields() -> set[str]:
    return {name for layout in layouts().values() for name in layout.fields}


def _table(where: str, table: dict[str, Any]) -> GivenColumns:
    fields = _book_fields() | set(package_data("meters.toml")["fields"])
    choices = _CHOICES | {"layout": (*layouts(), READINGS)}
    places, settings, skip = {}, {}, None
    for typed, value in table.items():
        key, at = folded(typed).replace(" ", "_"), f"{where} {typed}"
        if isinstance(value, str) and plain(value) == UNKNOWN:
            raise InputError(at, "it is still ?", "Fill it in, or delete the line")
        if key == "skip":
            skip = tuple(map(str, value if isinstance(value, list) else [value]))
        elif key == "encoding" or _is_value(key, value):
            settings[key] = plain(str(value))
        elif key in fields or key == "ignore":
            places[key] = _places(value, at, may_be_several=key in ("ignore", "energy", "register"))
        elif key not in choices:
            close = get_close_matches(key, [*fields, *choices, "encoding", "ignore", "skip"], n=1, cutoff=0)
            raise InputError(at, "there is no such key", f"Did you mean {close[0]}?")
        elif (word := plain(str(value)).lower()) in choices[key]:
            settings[key] = word
        else:
            raise InputError(at, f"{quoted(word)} is not one", f"Use one of: {', '.join(choices[key])}")
    ignore = tuple(places.pop("ignore", ()))
    return GivenColumns(where, places, ignore, settings, skip)


def _is_value(key: str, value: object) -> bool:
    """A unit and a multiplier may be given themselves, in place of a column's heading."""
    if key == "multiplier":
        return plain(str(value))[:1].isdigit()
    return key == "unit" and folded(str(value)) in package_data("meters.toml")["units"].keys() - {"units"}


def _places(value: object, where: str, may_be_several: bool) -> list[Place]:
    places: list[Any] = value if isinstance(value, list) and may_be_several else [value]
    if not all(isinstance(each, str) or (type(each) is int and each > 0) for each in places):
        raise InputError(where, "this is no column", 'Give its "heading", or its position counted from 1')
    return [place for place in places if place != ""]
