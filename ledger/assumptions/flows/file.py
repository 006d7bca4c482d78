"""Reading the flow file that `[energy.river]` names into the record that a plan stores."""

import re
from calendar import month_name
from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ledger.assumptions.flows.grids import months_across, years_across
from ledger.assumptions.flows.periods import Span, calendar_of, daily_means, interval_of, span_of
from ledger.assumptions.flows.record import CUBIC_METRES, GAP, Calendar, FlowFile, Interval
from ledger.assumptions.flows.series import by_date, by_parts
from ledger.assumptions.flows.sheet import TOP, Found, Reading, lines_of, spaced
from ledger.assumptions.flows.stated_unit import stated_unit
from ledger.assumptions.flows.units import Unit, as_unit
from ledger.assumptions.flows.vocabulary import has_digits
from ledger.core.errors import InputError
from ledger.core.money import LARGEST
from ledger.files import limits
from ledger.files.columns import Numbers
from ledger.files.spelling import folded, quoted
from ledger.files.tables import CellTable, tables_in
from ledger.files.text import as_utf8, open_utf8, read_bytes

# Between double quotes, TOML reads the "\f" and "\n" of "data\flows\new.csv" as control characters.
_WINDOWS_PATH = str.maketrans({"\\": "/", "\b": "/b", "\f": "/f", "\n": "/n", "\r": "/r", "\t": "/t"})
# The shared readers name a command's flags; here the same choices are keys.
_CURES = {
    "--date-order": 'Set energy.river.date_order to "dmy" or "mdy"',
    "--decimal-mark": 'Set energy.river.decimal_mark to "." or ","',
    "encoding": 'Set energy.river.encoding, such as "cp1252" or "gb18030", or save the file as UTF-8',
}


def embed_flow_record(river: dict[str, Any], folder: Path) -> dict[str, Any]:
    """The raw table, with the flows of its `file` as `record` unless it has them already."""
    try:
        source = FlowFile.model_validate({name: river.get(name) for name in FlowFile.model_fields})
    except ValidationError:
        return river  # validating the project reports it, with every other fault
    if source.file is None or river.get("record") is not None:
        return river
    path = folder / source.file.translate(_WINDOWS_PATH)
    data = read_bytes(path, limits.TEXT_BYTES)
    try:
        table, found, covers = _flow_table(data, str(path), source)
        found.is_named |= "flow_unit" in river  # which says what a file with no unit of its own holds
        record = _record(table, found, covers, source)
    except InputError as error:
        problem = error.problems[0]
        cure = next((cure for flag, cure in _CURES.items() if flag in problem.cure), problem.cure)
        raise InputError(problem.where, problem.what, cure) from None
    origin = {"sha256": sha256(data).hexdigest(), "source": source.model_dump(exclude_none=True)}
    return {**river, "record": record | origin}


def _flow_table(data: bytes, name: str, source: FlowFile) -> tuple[CellTable, Found, list[str]]:
    """The one sheet that holds flows, and the words of the others. A second station is not passed over."""
    tables = tables_in(data, name, source.encoding, source.sheet)
    found, covers, refusals = [], [], []
    for table in tables:
        try:
            if flows := _flows_in(table, source):
                found.append((table, flows))
            else:
                covers += lines_of(list(table.rows())[:TOP])
        except InputError as error:
            refusals.append(error)
    if refusals:
        problem = refusals[0].problems[0]
        cure = f"{problem.cure}. If another sheet holds the flows, set energy.river.sheet"
        raise InputError(problem.where, problem.what, cure) if len(tables) > 1 else refusals[0]
    if not found and tables[0].delimiter:
        table = spaced(name, open_utf8(as_utf8(data, name, source.encoding)))
        found = [(table, flows)] if (flows := _flows_in(table, source)) else []
    if not found:
        seen = quoted(lines_of(list(tables[0].rows())[:1])[0])
        cure = "Give columns of date and flow; or of year, month and flow; or of year and the twelve months"
        raise InputError(tables[0].name, f"no dated flows were found in it. It begins {seen}", cure)
    if len(found) > 1:
        raise InputError(found[1][0].name, "an earlier sheet holds flows too", "Set energy.river.sheet")
    table, flows = found[0]
    flows.notes += table.name.removeprefix(name).split(", sheet ")[1:]
    return table, flows, covers


def _flows_in(table: CellTable, source: FlowFile) -> Found | None:
    rows = list(table.rows())
    readers = (months_across, by_date, years_across, by_parts, partial(by_date, as_numbers=True))
    found = next(filter(None, (read(table, rows, source) for read in readers)), None) if rows else None
    return found if found and found.readings else None


def _record(table: CellTable, found: Found, covers: list[str], source: FlowFile) -> dict[str, Any]:
    unit, overruled = _unit(table, found, covers, source)
    calendar = source.calendar or calendar_of(table, found)
    interval = interval_of([reading.stamp for reading in found.readings])
    values = list(_values(table, found, interval, calendar, source))
    is_kept = unit is None or str(unit) in CUBIC_METRES
    if unit and not unit.time and not _are_whole_periods([span for _, span, _ in values], interval):
        what = f"its values are in {unit}, but their dates do not show what time each covers"
        raise InputError(table.name, what, f'Set energy.river.file_unit to a rate, such as "{unit}/day"')
    if interval == "hours":
        means = daily_means({(span.first, each.stamp.minute or 0): flow for each, span, flow in values})
        flows = {span: means[span.first] for _, span, _ in values}
    else:
        flows = {span: flow for _, span, flow in values}
    if unit and not is_kept:
        area = source.catchment_km2 or 0
        flows = {
            span: flow and flow * unit.cubic_metres_a_second(span.days, span.days_in_month, area)
            for span, flow in flows.items()
        }
    origin = {
        "column": found.column,
        "unit": unit and str(unit),
        "overruled": overruled and str(overruled),
        "interval": interval,
        "calendar": calendar,
        "count": sum(flow is not None for _, _, flow in values),
    }
    return {
        **_series(table, flows, interval == "month" and calendar == "gregorian"),
        **({"unit": str(unit) if is_kept else "m3/s"} if unit else {}),
        "origin": {name: value for name, value in origin.items() if value is not None},
    }


def _are_whole_periods(spans: list[Span], interval: Interval) -> bool:
    """Volumes with a week between them may be of a day or of a week."""
    firsts = {span.first for span in spans}
    followed = sum(span.first + timedelta(span.days) in firsts for span in spans)
    return interval != "hours" and 2 * followed > len(spans)


def _unit(
    table: CellTable, found: Found, covers: list[str], source: FlowFile
) -> tuple[Unit | None, Unit | None]:
    """The unit to read by, and the file's own if the user gave another."""
    given = as_unit(source.file_unit) if source.file_unit else None
    try:
        stated = stated_unit(table.name, found, covers)
    except InputError:
        if not given or len(set(map(as_unit, found.units))) > 1:
            raise
        stated = None
    unit = given or stated
    if unit and unit.by_area and source.catchment_km2 is None:
        what = f"its values are in {unit}, a unit that needs the area of the catchment"
        raise InputError(table.name, what, "Set energy.river.catchment_km2")
    return unit, stated if stated != unit else None


def _values(
    table: CellTable, found: Found, interval: Interval, calendar: Calendar, source: FlowFile
) -> Iterator[tuple[Reading, Span, float | None]]:
    figures = [(line, text) for line, _, text in found.readings if has_digits(text)]
    is_grdc = any("GRDC" in line for line in found.notes) or "hh:mm" in found.headings
    mark = source.decimal_mark or ("." if is_grdc and not any("," in text for _, text in figures) else None)
    numbers = Numbers(table.where, figures.__iter__, mark, delimiter=table.delimiter)
    flows: dict[str, float | None] = {}
    for line, _, text in found.readings:
        if text not in flows:
            flows[text] = _flow(numbers, text, line)
    code = _code_for_gaps({flow for flow in flows.values() if flow})
    lines: dict[tuple[date, int | None], int] = {}
    for reading in found.readings:
        if span := span_of(table, reading, interval, calendar):
            when = span.first, reading.stamp.minute if interval == "hours" else None
            if when in lines:
                what = f"{span.first} is given twice, here and on line {lines[when]}"
                cure = "Give one mean flow a date. For one station of several, set energy.river.station"
                raise InputError(table.where(reading.line), what, cure)
            lines[when] = reading.line
            yield reading, span, None if flows[reading.text] == code else flows[reading.text]


def _flow(numbers: Numbers, text: str, line: int) -> float | None:
    """A blank, a word such as "Ice" and a negative code such as -999 all mean that nothing was measured."""
    if folded(text) in ("nil", "dry", "zero", "zfl", "河干"):
        what = f"{quoted(text)} may mean no flow or no measurement"
        raise InputError(numbers.where(line), what, "Write 0, or leave the cell empty")
    # The mean of no readings and a look-up that finds none are gaps. Other errors hide a flow.
    if re.match(r"#(REF|VALUE|NAME|NUM|NULL|##)", text):
        raise InputError(numbers.where(line), f"{quoted(text)} is a spreadsheet's error", "Correct the cell")
    if not has_digits(text):
        return None
    figure = numbers.read(text, line)
    if figure.currency or figure.side or figure.value > LARGEST:
        raise InputError(numbers.where(line), f"{quoted(text)} is not a flow", "Correct the cell")
    return None if figure.value < 0 else abs(float(figure.value))


def _code_for_gaps(flows: set[float]) -> float | None:
    """A run of nines, such as 9999, far above every other flow."""
    second, greatest = [0, 0, *sorted(flows)][-2:]
    return greatest if re.fullmatch(r"9{3,}\.(0|9+)", repr(greatest)) and greatest > 10 * second > 0 else None


def _series(table: CellTable, flows: dict[Span, float | None], is_monthly: bool) -> dict[str, str]:
    """Each day of ten days, or of a Nepali month, is given their mean."""
    days = {
        span.first + timedelta(step): flow
        for span, flow in flows.items()
        for step in range(1 if is_monthly else span.days)
    }
    measured = {day.month for day, flow in days.items() if flow is not None}
    if absent := [month_name[month] for month in range(1, 13) if month not in measured]:
        what = f"there is no flow for {', '.join(absent)} in any year"
        raise InputError(table.name, what, "Give a record that covers every month, or use monthly_flows")
    steps = {12 * day.year + day.month if is_monthly else day.toordinal(): flow for day, flow in days.items()}
    every = (steps.get(step) for step in range(min(steps), max(steps) + 1))
    return {
        "start": min(days).isoformat(),
        "step": "month" if is_monthly else "day",
        "flows": " ".join(GAP if flow is None else repr(flow).removesuffix(".0") for flow in every),
    }
