"""A table of figures, ready for any output."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ledger.core.amounts import Amount
from ledger.core.messages import Message, Words

# Money is in whole currency units and energy in kWh. A price is per kWh or per kW; a percentage a fraction.
Unit = Literal["money", "energy", "price", "percent", "ratio", "years", "number", "text"]
# A `line` is added into a total; a `memo` repeats or breaks down other rows; a `heading` has no figures.
Role = Literal["line", "total", "memo", "heading"]
Value = float | Words | None  # None is undefined


@dataclass(frozen=True)
class TableRow:
    key: str
    label: Words
    values: Sequence[Value]
    unit: Unit = "money"
    role: Role = "line"
    total: float | None = None
    units: Sequence[Unit] | None = None  # where the unit differs from column to column

    def unit_at(self, index: int) -> Unit:
        return self.units[index] if self.units else self.unit


@dataclass(frozen=True)
class Table:
    key: str
    title: Words
    columns: Sequence[str]
    rows: Sequence[TableRow]
    headings: Sequence[Words] | None = None  # where a column's heading is not its key
    is_form: bool = False  # it shows row numbers and a total column
    is_timeline: bool = False  # its columns are periods, and those with nothing in them need not be printed
    notes: Sequence[Words] = ()

    def row(self, key: str) -> TableRow:
        for row in self.rows:
            if row.key == key:
                return row
        raise KeyError(key)


def listing(key: str, columns: list[str], rows: list[TableRow], title: Words | None = None) -> Table:
    """A table whose title and headings are in the catalogue under their own keys."""
    headings = [Message(f"columns.{column}") for column in columns]
    return Table(key, title or Message(f"tables.{key}"), columns, rows, headings)


def defined(figure: Amount) -> float | None:
    """One scenario's figure, with None for NaN and no negative zero."""
    return None if math.isnan(figure) else float(figure) + 0.0
