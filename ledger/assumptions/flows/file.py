"""Reading the flow file that `[energy.river]` names into the record that a plan stores."""

import re
from calendar import month_name
from hashlib import sha256
from itertools import pairwise
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ledger.assumptions.flows.layouts import FlowValue, Layout, find_flows, has_digits
from ledger.assumptions.flows.record import GAP, UNIT_SPELLINGS, FlowFile
from ledger.core.errors import InputError
from ledger.core.money import LARGEST
from ledger.files import limits
from ledger.files.columns import Numbers
from ledger.files.spelling import folded, quoted
from ledger.files.tables import Table, tables_in
from ledger.files.text import read_bytes

_UNITS = {folded(spelling): unit for spelling, unit in UNIT_SPELLINGS.items()} | {
    "00060": "cfs",  # the USGS's code for discharge
    "cubic feet per second": "cfs",
    "cubic metres per second": "m3/s",
    "cubic meters per second": "m3/s",
}
_OTHER_UNITS = re.compile(r"\b(mcm|mm3|hm3|tmc|mgd|ml d(ay)?|m3 (d|day|h|hr)|ac(re)? (ft|feet)|mm)\b|[万亿]")
# Between double quotes, TOML reads the "\f" and "\n" of "data\flows\new.csv" as control characters.
_WINDOWS_PATH = str.maketrans({"\\": "/", "\b": "/b", "\f": "/f", "\n": "/n", "\r": "/r", "\t": "/t"})
# The shared readers name a command's flags; here the same choices are keys.
_CURES = {
    "--date-order": 'Set energy.river.date_order to "dmy" or "mdy"',
    "--decimal-mark": 'Set energy.river.decimal_mark to "." or ","',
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
        record = _record(*_layout(tables_in(data, str(path), sheet=source.sheet), source), source)
    except InputError as error:
        problem = error.problems[0]
        cure = next((cure for flag, cure in _CURES.items() if flag in problem.cure), problem.cure)
        raise InputError(problem.where, problem.what, cure) from None
    origin = {"sha256": sha256(data).hexdigest(), "source": source.model_dump(exclude_none=True)}
    return {**river, "record": record | origin}


def _layout(tables: list[Table], source: FlowFile) -> tuple[Table, Layout]:
    """The one sheet that holds flows. A cover sheet is passed over; a second station is not."""
    found = [(table, layout) for table in tables if (layout := find_flows(table, source))]
    if not found:
        cure = "Give columns of date and flow; or of year, month and flow; or of year and the twelve months"
        raise InputError(tables[0].name, "no dated flows were found in it", cure)
    if len(found) > 1:
        raise InputError(found[1][0].name, "an earlier sheet holds flows too", "Set energy.river.sheet")
    return found[0]


def _record(table: Table, layout: Layout, source: FlowFile) -> dict[str, Any]:
    readings = sorted(layout.readings, key=lambda reading: reading.day)
    _check_repeats(table, readings)
    figures = [(line, text) for line, _, text in layout.readings if has_digits(text)]
    numbers = Numbers(table.where, figures.__iter__, source.decimal_mark, delimiter=table.delimiter)
    flows = {reading.day: _flow(numbers, reading) for reading in readings}
    measured = {day.month for day, flow in flows.items() if flow != GAP}
    if absent := [month_name[month] for month in range(1, 13) if month not in measured]:
        what = f"there is no flow for {', '.join(absent)} in any year"
        raise InputError(table.name, what, "Give a record that covers every month, or use monthly_flows")
    by_month = {12 * day.year + day.month: flow for day, flow in flows.items()}
    is_monthly = len(by_month) == len(flows)
    steps = by_month if is_monthly else {day.toordinal(): flow for day, flow in flows.items()}
    unit = _stated_unit(table, layout)
    return {
        "start": (readings[0].day.replace(day=1) if is_monthly else readings[0].day).isoformat(),
        "step": "month" if is_monthly else "day",
        "flows": " ".join(steps.get(step, GAP) for step in range(min(steps), max(steps) + 1)),
        **({"unit": unit} if unit else {}),
    }


def _check_repeats(table: Table, readings: list[FlowValue]) -> None:
    for earlier, later in pairwise(readings):
        if earlier.day == later.day:
            what = f"{later.day} is given twice, here and on line {earlier.line}"
            raise InputError(table.where(later.line), what, "Give one mean flow for each day or month")


def _flow(numbers: Numbers, reading: FlowValue) -> str:
    """A blank, a word such as "Ice" and a negative code such as -999 all mean that nothing was measured."""
    line, _, text = reading
    if folded(text) in ("nil", "dry", "zero", "zfl", "河干"):
        what = f"{quoted(text)} may mean no flow or no measurement"
        raise InputError(numbers.where(line), what, "Write 0, or leave the cell empty")
    if not has_digits(text):
        return GAP
    figure = numbers.read(text, line)
    if figure.currency or figure.side or figure.value > LARGEST:
        raise InputError(numbers.where(line), f"{quoted(text)} is not a flow", "Correct the cell")
    return GAP if figure.value < 0 else repr(abs(float(figure.value))).removesuffix(".0")


def _stated_unit(table: Table, layout: Layout) -> str | None:
    for text in (layout.heading, layout.title):
        words = f" {folded(re.sub(r'(?<=[一-鿿])(?=[a-zA-Z])', ' ', text))} "
        if len(units := {unit for name, unit in _UNITS.items() if f" {name} " in words}) == 1:
            return units.pop()
        if text is layout.heading and (other := _OTHER_UNITS.search(words)):
            what = f"the values are in {quoted(other[0])}, not a unit of flow that can be read"
            raise InputError(table.name, what, "Convert them to mean flows in m3/s, cfs or l/s")
    return None
