"""Which rows and which column hold the flows. Ids, levels and flags never do."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise

from ledger.assumptions.flows.record import FlowFile
from ledger.assumptions.flows.sheet import cell, column_of, holds_figures, width_of
from ledger.assumptions.flows.units import as_unit, units_in
from ledger.assumptions.flows.vocabulary import (
    Kind,
    has_digits,
    is_number,
    kind_of,
    names_flow,
    names_place,
    names_station,
    words_of,
)
from ledger.core.errors import InputError
from ledger.files.spelling import folded, quoted
from ledger.files.tables import CellTable, Row

_PARAMETER = re.compile(r"param\w*( (code|cd|name|id|no))?|variable|measure|grandeur( hydro)?|要素")
_UNIT_HEADING = re.compile(r"units?( of measure\w*)?|uom|unite|unidade?|einheit|enhet|satuan|单位")
_OTHER_UNIT = re.compile(r"m|cm|ft|feet|met(er|re)s?|(deg ?)?c|m s")
_FEW = 20  # the most parameters or units that one column names


def flow_rows(
    table: CellTable, headings: Sequence[str], rows: list[Row], source: FlowFile
) -> tuple[list[Row], list[str]]:
    """The rows of one station's mean flows, and whatever their columns say of their unit."""
    rows = _one_station(table, headings, rows, source.station)
    units: list[str] = []
    for at in range(width_of(rows)):
        texts = column_of(rows, at)
        values, heading = set(texts), words_of(cell(headings, at))
        wanted = _wanted(heading, values, len(texts) > 0.9 * len(rows)) if 0 < len(values) <= _FEW else None
        if wanted is None:
            continue
        if not wanted:
            what = f"it holds {', '.join(map(quoted, sorted(values)))}, and no mean flows"
            raise InputError(table.name, what, "Download the station's mean discharge")
        rows = [row for row in rows if cell(row[1], at) in wanted or not cell(row[1], at)]
        is_unit = _UNIT_HEADING.fullmatch(heading)
        wanted = {"00060" if value == "60" else value for value in wanted}  # as a spreadsheet saves it
        units += [value for value in sorted(wanted) if is_unit or units_in(value)]
    return rows, units


def _wanted(heading: str, values: set[str], is_filled: bool) -> set[str] | None:
    """The values that mark flows, if the column tells flows from other things."""
    if heading == "param" and values <= set("1234"):  # the Water Survey of Canada's codes
        return values & {"1"}
    if heading in ("statistic id", "stat cd"):  # the USGS's code for a mean
        return {value for value in values if value.lstrip("0") == "3"}
    if _PARAMETER.fullmatch(heading):
        return {value for value in values if kind_of(value) == "flow" or value in ("60", "1001")}
    units = {value: unit for value in values if len(value) > 2 and (unit := as_unit(value))}
    if _UNIT_HEADING.fullmatch(heading) or (units and "00060" not in values):
        rates = {value for value, unit in units.items() if not unit.by_area}
        others = {value for value in values if _OTHER_UNIT.fullmatch(folded(value))}
        return values - others - ({value for value in values if folded(value) == "mm"} if rates else set())
    if values & {"ML", "mm"} and not heading.startswith(("flag", "sym")):
        return values & {"ML", "mm"}
    if all(len(value.split()) < 4 and None in units_in(value) for value in values):
        return values
    kinds = {value: kind_of(value) for value in values if len(value) > 1 and len(value.split()) < 3}
    if (
        is_filled
        and len(kinds) == len(values)
        and set(kinds.values()) <= {"flow", "other measure", "extreme"}
    ):
        is_remark = re.search(r"remark|note|comment|name|river", heading) or names_station(heading)
        return None if is_remark else {value for value, kind in kinds.items() if kind == "flow"}
    return None


def _one_station(
    table: CellTable, headings: Sequence[str], rows: list[Row], station: str | None
) -> list[Row]:
    if station:
        name = folded(station)
        names = {text for text in {text for _, cells in rows for text in cells} if folded(text) == name}
        counts = [sum(cell(cells, at) in names for _, cells in rows) for at in range(width_of(rows))]
        if not any(counts):
            raise InputError(
                table.name, f"no row is of station {quoted(station)}", "Correct energy.river.station"
            )
        named = [at for at, count in enumerate(counts) if count and names_station(cell(headings, at))]
        at = named[0] if named else counts.index(max(counts))
        return [row for row in rows if cell(row[1], at) in names]
    for at, heading in enumerate(headings):
        is_of_stations = names_station(heading) and not (names_place(heading) and at == len(headings) - 1)
        stations = sorted(set(column_of(rows, at))) if is_of_stations else []
        if 1 < len(stations) <= len(rows) / 12:
            cure = f"Set energy.river.station to one of {', '.join(map(quoted, stations[:10]))}"
            raise InputError(table.name, f"it holds {len(stations)} stations", cure)
    return rows


def heading_kind(heading: str) -> Kind:
    """A unit of flow names flows as well as a word does."""
    kind = kind_of(heading)
    is_rate = any(unit and not unit.by_area for unit in units_in(heading))
    is_place = names_station(heading) or (kind == "other measure" and names_flow(heading))  # Stage II
    return "flow" if is_rate and (kind in ("value", "unknown") or is_place) else kind


def flow_column(
    table: CellTable, headings: Sequence[str], rows: list[Row], dates: Collection[int], source: FlowFile
) -> int:
    others = [at for at in range(max(width_of(rows), len(headings))) if at not in dates]
    if source.column:
        return _named_column(table, headings, others, source)
    numeric = {at: texts for at in others if _may_be_flows(texts := column_of(rows, at))}
    if not numeric:
        raise InputError(table.name, "there are no flows beside its dates", "Check that it is the right file")
    kinds = {at: heading_kind(cell(headings, at)) for at in numeric}
    fitting = [at for at, kind in kinds.items() if kind == "flow"] or [
        at
        for at, kind in kinds.items()
        if kind == "value"
        or (kind == "unknown" and not _is_id(numeric[at], len(numeric) == 1 and at > min(dates)))
    ]
    if not fitting and len(others) == 1 and names_place(cell(headings, others[0])):
        fitting, kinds = others, {others[0]: "unknown"}
    if len(fitting) == 1 and kinds[fitting[0]] == "unknown" and cell(headings, fitting[0]):
        fitting = [] if _is_code(numeric[fitting[0]]) and not source.file_unit else fitting
    if len(fitting) != 1:
        what = "several columns may hold the flows" if fitting else "no column of flows was found"
        seen = f"in {_choices(headings, list(numeric))}"
        cure = "Set energy.river.column to the heading or the number of the mean flows"
        raise InputError(
            table.name, f"{what} {seen}", cure if fitting else f"Give a record of discharge. {cure}, if any"
        )
    return fitting[0]


def _may_be_flows(texts: list[str]) -> bool:
    """Not text, nor times of day, nor a column with nothing but the code for a gap."""
    figures = [text for text in set(texts) if has_digits(text)]
    numbers = [text for text in figures if is_number(text)]
    return 2 * len(numbers) > len(figures) and holds_figures(text for text in numbers if text[0] != "-")


def _is_id(texts: list[str], is_alone: bool) -> bool:
    """A station's number never changes, and a row's goes up by one."""
    if len(set(texts)) == 1:
        return not is_alone or bool(re.fullmatch(r"\d{4,}", texts[0]))
    is_whole = all(text.isdecimal() and len(text) < 10 for text in texts)
    return is_whole and not is_alone and all(int(b) - int(a) == 1 for a, b in pairwise(texts))


def _is_code(texts: list[str]) -> bool:
    """Under a heading that says nothing, whole numbers that no river gives: an id, a count or a flag."""
    is_flag = set(texts) <= {"0", "1"}
    return is_flag or (all(map(str.isdecimal, texts)) and _is_id(texts, is_alone=False))


def _named_column(table: CellTable, headings: Sequence[str], others: list[int], source: FlowFile) -> int:
    wanted = folded(source.column or "")
    fitting = [at for at in others if folded(cell(headings, at)) == wanted]
    fitting = fitting or [at for at in others if str(at + 1) == wanted]
    if len(fitting) != 1:
        what = f"{'several columns are' if fitting else 'no column is'} headed {quoted(source.column or '')}"
        raise InputError(table.name, what, f"Set energy.river.column to one of {_choices(headings, others)}")
    heading = cell(headings, fitting[0])
    if heading_kind(heading) == "other measure" and not source.file_unit:
        cure = "Choose the column of discharge. If this is it, set energy.river.file_unit too"
        raise InputError(table.name, f"{quoted(heading)} does not name a flow", cure)
    return fitting[0]


def _choices(headings: Sequence[str], columns: list[int]) -> str:
    names = [
        f"{at + 1} {quoted(cell(headings, at))}" if cell(headings, at) else str(at + 1) for at in columns
    ]
    return f"column{'s' * (len(names) > 1)} {', '.join(names[:20])}"
