"""The sheet `Inputs`, in a model and in a form to fill in."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from ledger.assumptions.inputs_sheet import FIRST_VALUE
from ledger.assumptions.loading import as_file
from ledger.assumptions.names import table_at
from ledger.assumptions.paths import Path, dotted
from ledger.assumptions.presets import load_preset
from ledger.assumptions.project import Project
from ledger.assumptions.rows import NEAR_YEARS, Cell, InputRow, Key, Percentage, input_rows
from ledger.assumptions.schema import default_of
from ledger.core.messages import Message, Words
from ledger.core.money import UNITS
from reports.formats.model.naming import input_label
from reports.formats.workbook.sheets import GREY, RULE, Sheet, Sheets, serial
from reports.labels.style import Style
from reports.model.timing import word

HEADINGS = 4  # the line
LOOKS: dict[str, dict[str, Any]] = {
    "live": {"font_color": "#0000FF", "bg_color": "#FFF9D6"},
    "fill": {"font_color": "#0000FF", "bg_color": "#FFD966"},
    "optional": {"font_color": "#0000FF"},
    "structure": {"font_color": "#000000", "bg_color": "#E7E7E7"},
    "worked": {},
    "held": {"font_color": "#1B6B3A", "bg_color": "#E8F3EC"},
}
_MONEY = "amount cost draws vat_amount salvage_amount proceeds per_month cap agreed_budget dedicated limit"
_MONEY_TOO = "benefit alternative_cost system_cost investment running_cost"
_UNITS: dict[str, Words] = {
    "capacity_mw firm_mw": "MW",
    "annual_kwh monthly_kwh firm_kwh peak_kwh": "kWh",
    "net_head_m gross_head_m length_m diameter_m": "m",
    "construction_months reserve_months receivable_months cost_months months_late": word("months_unit"),
    "receivable_days": word("days_unit"),
    "years operating_years grace_years loss_years credit_years loan_years": Message("words.years"),
    "depreciation_years reserve_years life every": Message("words.years"),
    "design_flow environmental_flow": "m³/s",
}
_PER = {
    "kWh": "price market_price per_kwh energy_cost variable_cost transmission_cost",
    "kW": "per_kw capacity_charge capacity_cost",
}


class Exact(float):
    """The writer would keep sixteen digits, and a float may need seventeen to be read back."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).upper().removesuffix(".0")


class Values:
    """Writes the cells of assumptions."""

    def __init__(self, sheets: Sheets) -> None:
        self._file = sheets.file
        self._formats: dict[tuple[str, str], Any] = {}

    def format(self, look: str, pattern: str = "General") -> Any:
        if (look, pattern) not in self._formats:
            border = {"border": 1, "border_color": RULE} if look else {"font_color": GREY}
            settings = {"num_format": pattern, "align": "left" if pattern == "@" else "right"}
            self._formats[look, pattern] = self._file.add_format(settings | border | LOOKS.get(look, {}))
        return self._formats[look, pattern]

    def write(self, sheet: Sheet, line: int, column: int, value: Cell | None, look: str, key: Key) -> None:
        cells, style = sheet.cells, self.format(look, pattern_of(value, key))
        if value is None:
            cells.write_blank(line, column, None, style)
        elif isinstance(value, str):
            cells.write_string(line, column, value, style)
        else:
            cells.write_number(line, column, Exact(number_in(value)), style)


def number_in(value: Cell) -> float:
    return (
        serial(value)
        if isinstance(value, date)
        else value.fraction
        if isinstance(value, Percentage)
        else float(value)
    )


def pattern_of(value: Cell | None, key: Key) -> str:
    if isinstance(value, date) or key.kind == "date":
        return "yyyy-mm-dd"
    if isinstance(value, Percentage) or (
        not isinstance(value, float | int) and key.kind.removeprefix("yearly ").startswith("rate")
    ):
        return "0.00#%"
    if key.kind in ("text", "name"):
        return "@"
    if isinstance(value, float) and abs(value) >= 1000:
        return "#,##0" if value.is_integer() or abs(value) >= 1e5 else "#,##0.00"
    return "General"


def unit_of(path: Path, key: Key, data: Mapping[str, Any], style: Style) -> Words:
    name, item = path[key.depth - 1], table_at(dict(data), *path[:2])
    own = (
        Style(style.language, item.get("currency") or style.currency, style.unit)
        if path[0] != "project"
        else style
    )
    unit: Words = next((unit for names, unit in _UNITS.items() if name in names.split()), "")
    if "rate" in key.kind:
        unit = "%"
    elif name in f"{_MONEY} {_MONEY_TOO}".split() and "number" in key.kind:
        unit = style.money_unit if name == "agreed_budget" else own.money_unit
    elif path[0] == "currencies" and name == "rate":
        unit = word("per", currency=style.currency, unit=path[1])
    elif name == "wage":
        unit = word("a_year", currency=style.currency)
    for per in (per for per, names in _PER.items() if name in names.split()):
        unit = word("per", currency=own.currency, unit=per)
    return word("by_year", unit=unit) if key.is_yearly and unit else unit


@dataclass(frozen=True)
class Written:
    sheet: Sheet
    rows: dict[Path, InputRow]
    lines: dict[Path, int]
    width: int


def write_inputs(
    sheet: Sheet, project: Project, roles: Mapping[Path, str], usual: str, more: Iterable[InputRow] = ()
) -> Written:
    """`roles` names the look of each row that is not the `usual` one. `more` are empty rows to offer."""
    data, style, values = as_file(project), sheet.style, Values(sheet.sheets)
    rows = _in_order([*input_rows(data), *more])
    width = max(NEAR_YEARS, *(max(row.cells, default=0) + 1 for row in rows))
    sources, end = _sources(project, data), FIRST_VALUE + width
    headings: list[Words] = [word("path"), word("label"), word("value"), *map(str, range(2, width + 1))]
    headings += map(word, ("unit_heading", "role", "source", "help"))
    sheet.headings(HEADINGS, headings, range(2, end))
    lines, line, section = {}, HEADINGS, None
    for row in rows:
        key, role = row.key, roles.get(row.path, usual)
        if (now := _section(row.path)) != section:
            line, section = line + 1, now
            for column in range(end + 4):
                sheet.text(line, column, input_label(now, style) if column == 1 else "", "subhead heading")
        line = lines[row.path] = line + 1
        sheet.text(line, 0, dotted(row.path), "quiet")
        sheet.text(line, 1, input_label(row.path, style))
        is_open = (key.is_yearly and len(row.path) == key.depth) or (key.is_list and not row.cells)
        for offset in range(width if is_open else max(row.cells, default=0) + 1):
            look = role if offset in row.cells or not offset else "optional"
            values.write(sheet, line, FIRST_VALUE + offset, row.cells.get(offset), look, key)
        sheet.text(line, end, unit_of(row.path, key, data, style), "quiet indent")
        sheet.text(
            line,
            end + 1,
            word(role) if usual == "structure" or role != usual else "",
            "bad" if role == "fill" else "quiet",
        )
        sheet.text(line, end + 2, _source(row, sources, data) if row.cells else "", "quiet")
        sheet.text(line, end + 3, meaning(key), "quiet")
        _guide(sheet, line, key)
        if row.path[:3] == ("energy", "river", "record"):  # the flows, as they were read from their file
            sheet.cells.set_row(line, None, None, {"level": 1, "hidden": True})
    sheet.widths(38, 52, 15, *[11 if UNITS[style.unit] > 1 else 13] * (width - 1), 19, 10, 30, 90)
    sheet.freeze(HEADINGS + 1, 2)
    sheet.cells.print_area(0, 0, line, end + 1)
    sheet.pages()
    return Written(sheet, {row.path: row for row in rows}, lines, width)


def meaning(key: Key) -> str:
    return ((key.field and key.field.description) or "").replace("`", "")


def _section(path: Path) -> Path:
    if path[0] == "format":
        return ("project",)
    is_named = InputRow(path[:2], {}).key.kind == "table" and len(path) > 2
    return path[:2] if is_named else path[:1]


def _in_order(rows: Collection[InputRow]) -> list[InputRow]:
    """A section's rows together. Names keep their order, which ranks the loans."""
    first = {
        section: index for index, section in enumerate(dict.fromkeys(_section(row.path) for row in rows))
    }
    tops = list(Project.model_fields)
    return sorted(rows, key=lambda row: (tops.index(_section(row.path)[0]), first[_section(row.path)]))


def _guide(sheet: Sheet, line: int, key: Key) -> None:
    """A list to choose from, and the key's meaning when its cell is selected."""
    rule: dict[str, Any] = {"validate": "any", "input_message": meaning(key)[:255]}
    if choices := ["yes", "no"] if key.kind == "true or false" else list(map(str, key.choices)):
        rule |= {"validate": "list", "source": choices, "error_type": "warning"}
    if "," not in choices and rule["input_message"] and len(",".join(choices)) < 255:
        sheet.cells.data_validation(line, FIRST_VALUE, line, FIRST_VALUE, rule)


def _sources(project: Project, data: dict[str, Any]) -> dict[Path, Words]:
    if not project.project.preset:
        return {}
    preset = load_preset(project.project.preset)
    return {
        path: word("from_preset", preset=preset.name, standing=norm.standing, source=norm.source)
        for path, norm in preset.supplies(data).items()
        if table_at(data, *path[:-1]).get(path[-1]) == norm.value
    }


def _source(row: InputRow, sources: dict[Path, Words], data: dict[str, Any]) -> Words:
    key = row.key
    path = row.path[: key.depth]
    is_default = key.field is not None and table_at(data, *path[:-1]).get(path[-1]) == default_of(key.field)
    return sources.get(path) or word("default" if is_default else "own")
