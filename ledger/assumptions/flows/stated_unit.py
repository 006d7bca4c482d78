"""The unit of a file's flows. One that is stated anywhere is used or asked about, and never passed over."""

import re
from collections.abc import Iterable

from ledger.assumptions.flows.sheet import Found
from ledger.assumptions.flows.units import CFS, CUMECS, MM_A_DAY, Unit, as_unit, units_in
from ledger.assumptions.flows.vocabulary import kind_of, names_flow, names_other_measure, words_of
from ledger.core.errors import InputError
from ledger.files.spelling import plain, quoted

SAY_UNIT = 'Set energy.river.file_unit to its unit, such as "m3/s", "cfs", "l/s", "ML/day" or "mm/day"'

_LABELLED = re.compile(
    r"(?:\b|ts_)(?:unit(?:s|name|symbol)?(?: of measure\w*)?|einheit|enhet|unit[eé]|unidade?|satuan|单位)"
    r"(?: ?[:=;] ?| (?=\S+/\S+$))(\S.*)",
    re.I,
)
# Sources that state no unit in the file, by the headings that only they write.
_KNOWN = {
    r"estacao codigo|nivel consistencia|flow symbol 1|\bparam\b.*\bsym\b": CUMECS,  # ANA and HYDAT
    r"\bmean va\b": CFS,  # the USGS's monthly statistics
    r"total precipitation sum|temperature 2m|potential evaporation sum": MM_A_DAY,  # Caravan
}
_BY_HEADING = {"discharge spec": MM_A_DAY, "discharge vol": CUMECS, "obs run": MM_A_DAY}  # CAMELS


def stated_unit(where: str, found: Found, covers: Iterable[str]) -> Unit | None:
    """From the nearest place that gives one. `covers` are the lines of a workbook's other sheets."""
    _check_subject(where, found)
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", found.heading)  # KaliCfs
    in_heading = units_in(found.heading) or _unknown_in_brackets(found.heading) or units_in(apart)
    in_column = {as_unit(text) or next(iter(units_in(text)), None) for text in found.units}
    _check_title(where, found, in_heading | in_column)
    places = (
        (in_heading | in_column, ", ".join(filter(None, (found.heading, *found.units)))),
        _in_notes(line for line in found.notes if _LABELLED.search(plain(line))),
        _in_notes(found.notes),
        _of_source(found),
        _in_notes(line for line in covers if names_flow(line) or _LABELLED.search(line)),
    )
    for units, text in places:
        if len(units) > 1 and None not in units:
            named = " and ".join(sorted(map(str, units)))
            raise InputError(where, f"it states more than one unit: {named}", SAY_UNIT)
        for unit in units:
            if None in units or not unit or unit.is_doubtful:
                raise InputError(where, f"the unit of flow is not clear from {quoted(text)}", SAY_UNIT)
            return unit
    if not found.is_named:
        cure = f'Set energy.river.column = "{found.heading}" if it does. {SAY_UNIT}'
        raise InputError(
            where, f"nothing shows that {quoted(found.heading)} holds flows, or in what unit", cure
        )
    return None


def _check_subject(where: str, found: Found) -> None:
    """Values with no name of their own are of whatever the title speaks of."""
    if found.units or kind_of(found.heading) == "flow" or units_in(found.heading):
        return
    cure = "Give a record of discharge. If this is one, set energy.river.file_unit"
    others = [line for line in found.notes if names_other_measure(line) or re.search(r"\.1000\.\d", line)]
    if others and not any(
        names_flow(line) or units_in(line) - {None, Unit("mm", "", True)} for line in found.notes
    ):
        raise InputError(where, f"its title speaks of something other than flow: {quoted(others[0])}", cure)
    if any("PARAM = 2" in line for line in found.notes) and "param" not in map(words_of, found.headings):
        raise InputError(where, "no column PARAM tells its flows from its levels", cure)


def _check_title(where: str, found: Found, units: set[Unit | None]) -> None:
    """The title's unit may be that of another column. If it is not, one of the two is out of date."""
    titled, line = _in_notes(found.notes)
    explained = units.union(*map(units_in, found.headings))
    if units and len(titled) == 1 and None not in titled | units and not titled & explained:
        raise InputError(where, f"{quoted(line)} states another unit than {quoted(found.heading)}", SAY_UNIT)


def _unknown_in_brackets(heading: str) -> set[Unit | None]:
    """A short word between brackets is likely to be a unit."""
    inner = re.findall(r"[(\[] ?([^\s()\[\]]{1,5}|[^()\[\]]*/[^()\[\]]*) ?[)\]]", plain(heading))
    return {None for text in inner if kind_of(text) not in ("flow", "value") and not text.isdecimal()}


def _in_notes(lines: Iterable[str]) -> tuple[set[Unit | None], str]:
    units: set[Unit | None] = set()
    said = ""
    for line in dict.fromkeys(lines):
        labelled = _LABELLED.search(plain(line))
        found = units_in(labelled[1] if labelled else line, is_title=True)
        is_rate = any(unit and unit.time and not unit.by_area for unit in found)
        is_alone = bool(as_unit(line)) or bool(re.search(r"\b(in|en|em) \S+$|[)\]]$", line))
        if labelled:
            found = found or {None}
        elif is_rate:
            found = {unit for unit in found if not unit or unit.time}
        elif names_other_measure(line):
            continue  # such as the rainfall in mm
        elif found and not (names_flow(line) or is_alone or re.search(r"(?i)volume|values", line)):
            found = {None}
        if found and None not in units:
            said = line
        units |= found
    return units, said


def _of_source(found: Found) -> tuple[set[Unit | None], str]:
    if unit := _BY_HEADING.get(words_of(found.heading)):
        return {unit}, found.heading
    names = " ".join(sorted(map(words_of, found.headings)))
    if units := {unit for pattern, unit in _KNOWN.items() if re.search(pattern, names)}:
        return {*units}, found.heading
    if any(re.match(r"#DCHA \S+\.1001\.", line) for line in found.notes):  # the NVE's code for discharge
        return {CUMECS}, ""
    # CAMELS has no heading. It gives a USGS station's number, and its flags.
    cells = [] if found.headings else [text for _, cells in found.rows[:50] for text in cells]
    has_station = any(re.fullmatch(r"\d{8}", text) and cells.count(text) > 10 for text in set(cells))
    has_flags = bool({"A", "A:e"} & set(cells))
    if has_station or has_flags:
        return {CFS if has_station and has_flags else None}, " ".join(found.rows[0][1])
    return set(), ""
