"""Reads the sheet `Inputs` of a workbook as the tables of a project file."""

import re
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

from ledger.assumptions.cell_formats import stored_numbers
from ledger.assumptions.names import Table, spelt_as
from ledger.assumptions.paths import Path, dotted, parts
from ledger.assumptions.rows import Key, key_at
from ledger.assumptions.values import percent, word
from ledger.core.errors import InputError, Problem
from ledger.files.toml import parse_toml
from ledger.files.workbooks import ERROR_VALUE, NumberCell, read_sheets

SHEET = "Inputs"
FIRST_VALUE = 2  # column C
# The headings by which the table is found, in each language.
PATH_HEADINGS = ("path", "路径")
UNIT_HEADINGS = ("unit", "单位")
_FIRST_DAY = date(1899, 12, 30)  # of a spreadsheet's count


def letters(column: int) -> str:
    """The name of a column that is counted from 0."""
    above, letter = divmod(column, 26)
    return (letters(above - 1) if above else "") + chr(ord("A") + letter)


@dataclass
class InputsSheet:
    name: str  # of the file
    tables: Table = field(default_factory=dict)
    _lines: dict[Path, tuple[int, list[int]]] = field(default_factory=dict)  # each with its columns

    @classmethod
    def read(cls, data: bytes, name: str) -> "InputsSheet":
        sheet, numbers, problems = cls(name), stored_numbers(data, SHEET), list[Problem]()
        rows, end = _table(data, name)
        for line, cells in rows:
            values: dict[int, Any] = {}
            for column, text in enumerate(cells[FIRST_VALUE:end], FIRST_VALUE):
                if isinstance(text, NumberCell):
                    digits, is_percentage = numbers.get(f"{letters(column)}{line}", (text, False))
                    number = float(digits if f"{float(digits):.15g}" == f"{float(text):.15g}" else text)
                    values[column] = percent(number) if is_percentage else number
                elif text:
                    values[column] = text
            try:
                sheet._add(line, cells[0], values)
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError.of(problems)
        return sheet

    def _cell(self, line: int, column: int, last: int | None = None) -> str:
        through = f":{letters(last)}{line}" if last not in (None, column) and last else ""
        return f"{self.name}, {SHEET}!{letters(column)}{line}{through}"

    def _add(self, line: int, text: str, values: dict[int, Any]) -> None:
        if not text and values:
            cure = "Write its path in column A, such as costs.om.amount, or clear the row"
            raise InputError(self._cell(line, min(values)), "this value has no path", cure)
        if not text or text.startswith("#"):
            return
        try:
            path = parts(text)
        except InputError as error:
            raise InputError(self._cell(line, 0), f'"{text}" is not a path', error.problems[0].cure) from None
        same = tuple(map(word, path))
        if same in self._lines and self._lines[same][1] and values:
            raise InputError(self._cell(line, 0), f"{text} is also in row {self._lines[same][0]}", "Keep one")
        if values or same not in self._lines:
            self._lines[same] = line, list(values)
        if values:
            key = key_at(path)
            typed = {at - FIRST_VALUE: self._typed(value, key, line, at) for at, value in values.items()}
            self._put(path, self._value(typed, key, len(path) > key.depth, line), key, line)

    def _typed(self, value: Any, key: Key, line: int, column: int) -> Any:
        if isinstance(value, float):
            if key.kind == "date" and 20_000 < value < 110_000:  # a date that has lost its format
                return _FIRST_DAY + timedelta(days=int(value))
            return int(value) if value.is_integer() else value
        if ERROR_VALUE.match(value):
            what = "holds a formula that was never calculated" if "UNCALC" in value else f"shows {value}"
            raise InputError(
                self._cell(line, column), what, "Mend it in a spreadsheet, and save the workbook"
            )
        if value.casefold() == "false" or (value.casefold() == "true" and not key.is_text):
            return value.casefold() == "true"
        if value[0] in "[{" and not key.is_text:
            return parse_toml(f"value = {value}", self._cell(line, column))["value"]
        return value

    def _value(self, typed: dict[int, Any], key: Key, is_part: bool, line: int) -> Any:
        """One value, or a run of them."""
        values = list(typed.values())
        if key.is_yearly and not is_part and list(typed) != [0]:
            return {str(offset + 1): value for offset, value in typed.items()}
        if gap := [offset for offset in range(max(typed)) if offset not in typed]:
            cure = "Move the values left, or fill it in"
            raise InputError(self._cell(line, FIRST_VALUE + gap[0]), "is empty, but a value follows it", cure)
        if not key.kind and all(isinstance(x, str) and x[0] == x[-1] == "|" for x in values):
            return "".join(value[1:-1] for value in values)  # a text too long for one cell
        is_whole = values[0] is False or isinstance(values[0], list)
        return values if len(values) > 1 or (key.is_list and not is_whole) else values[0]

    def _put(self, path: Path, value: Any, key: Key, line: int) -> None:
        table = self.tables
        for depth, part in enumerate(path, 1):
            name = spelt_as(part, table)
            is_steps = key.is_yearly and depth == key.depth and (name in table or depth < len(path))
            if is_steps and name in table and not isinstance(table[name], dict | bool):
                table[name] = {"1": table[name]}
            if depth == len(path) and is_steps and value is not False:
                value = value if isinstance(value, dict) else {"1": value}
            if depth < len(path) or (name in table and isinstance(value, dict)):
                table = table.setdefault(name, {})
                is_clear = isinstance(table, dict) and (depth < len(path) or not set(value) & set(table))
            else:
                is_clear = name not in table
                table[name] = value
                value = {}
            if not is_clear:
                what = f"another row also gives {dotted(path[:depth])}, or turns it off"
                raise InputError(self._cell(line, 0), what, "Keep one of them")
        table.update(value)

    def located(self, problem: Problem) -> Problem:
        """The same fault, with its cell."""
        try:
            path = parts(problem.where)
        except InputError:
            return problem
        same = tuple(map(word, path))
        for depth in range(len(same), 0, -1):
            if found := self._lines.get(same[:depth]):
                line, columns = found
                item = same[depth] if depth < len(same) else ""
                if item.isdecimal() and FIRST_VALUE + int(item) - 1 in columns:
                    columns = [FIRST_VALUE + int(item) - 1]
                columns = [0] if key_at(path).kind == "unknown" and not item else columns or [FIRST_VALUE]
                return replace(
                    problem, where=f"{self._cell(line, columns[0], columns[-1])} ({problem.where})"
                )
        for table in (same, same[:-1]):
            if table and (
                lines := [x for each, (x, _) in self._lines.items() if each[: len(table)] == table]
            ):
                cells = f"A{min(lines)}" + (f":A{max(lines)}" if len(lines) > 1 else "")
                return replace(problem, where=f"{self.name}, {SHEET}!{cells} ({problem.where})")
        return (
            problem
            if key_at(path[:1]).kind == "unknown"
            else replace(problem, where=f"{self.name}, {SHEET} ({problem.where})")
        )


def _table(data: bytes, name: str) -> tuple[list[tuple[int, list[str]]], int | None]:
    """The rows below the headings, and the column at which their values end."""
    try:
        (rows,) = read_sheets(data, name, SHEET).values()
    except InputError as error:
        if "no sheet is called" not in error.problems[0].what:
            raise
        cure = "Give a workbook that `hydroledger model` or `hydroledger init` wrote"
        raise InputError(name, f"this workbook has no sheet called {SHEET}", cure) from None
    for index, (_, cells) in enumerate(rows):
        if word(cells[0]) in PATH_HEADINGS:
            ends = (at for at, text in enumerate(cells) if at > FIRST_VALUE and word(text) in UNIT_HEADINGS)
            return rows[index + 1 :], next(ends, None)
        if re.fullmatch(r"project\.\w+", cells[0]):
            break
    cure = 'Put back the row of headings, with "Path" in column A and "Unit" after the last column of values'
    raise InputError(f"{name}, {SHEET}!A1", "the table's headings are missing", cure)
