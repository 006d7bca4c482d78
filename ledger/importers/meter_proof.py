"""The evidence that a column holds each period's energy, and that no other column changes its meaning."""

import re
from decimal import Decimal
from itertools import groupby, islice, pairwise

from ledger.core.errors import InputError
from ledger.importers.contents import figures_of, is_number, mostly, values_of
from ledger.importers.given_columns import UNKNOWN
from ledger.importers.meter_columns import bare_unit, is_headed, split_unit
from ledger.importers.meter_rows import Observation
from ledger.importers.questions import question
from ledger.importers.sheets import HeadedTable

# Unbroken rises that a river may give: by month or not, and under a heading such as Generation or not.
_MOST_RISES = {(True, True): 7, (True, False): 3, (False, True): 5, (False, False): 1}
_BEYOND_ANY_RIVER = 30
_ROWS = 200  # enough to compare two columns
_CUMULATIVE = re.compile(r"(?i)total(?! gen)|cumul|lifetime|累计")
_LEAST_LOAD = Decimal("0.1")  # below this, the figures may be those of a register that needs its multiplier
_CREEP = Decimal("0.05")
_ONLY_RISES = "The {} only rises. If it is a register, name it so under [columns]"
_NET_OF_LOSSES = Decimal("0.8")


def require_no_register(sheet: HeadedTable, field: str, rows: list[Observation], is_monthly: bool) -> None:
    """A register's readings, added up, would give many times the energy."""
    if _is_assumed(sheet, field):
        heading = sheet.columns[sheet.at[field]].label
        is_periods = is_headed(heading, "of_a_period")
        most = 0 if _CUMULATIVE.search(heading) and not is_monthly else _MOST_RISES[is_monthly, is_periods]
        if _only_rise(rows, most) or (_rise_steadily(rows, is_periods) and not (is_periods and is_monthly)):
            raise _may_be_a_register(sheet, rows[0], "only rises")
        if len({row.value for row in rows} - {0, None}) == 1 < len(rows) and _is_among_registers(sheet):
            raise _may_be_a_register(sheet, rows[0], "stands still beside one that only rises")


def rise_warnings(
    sheet: HeadedTable, field: str, rows: list[Observation], is_monthly: bool, most: Decimal | None
) -> list[str]:
    """A few rising figures may be energy or a register. `most` is what the plant can make in one period."""
    values = [row.value for row in rows if row.value and row.meter == rows[0].meter]
    steps = [after - before for before, after in pairwise(values)]
    if not (_is_assumed(sheet, field) and steps and min(steps) > 0):
        require_no_register(sheet, field, rows, is_monthly)
        return []
    if most is not None and max(steps) <= most < values[-1]:
        raise _may_be_a_register(sheet, rows[0], "only rises, to more than the plant can make")
    suits_plant = most is not None and _LEAST_LOAD * most < values[-1] <= most
    is_spring = is_monthly and len(steps) <= _MOST_RISES[True, True] and 2 * values[-1] > 3 * values[0]
    if not (suits_plant and is_spring):
        require_no_register(sheet, field, rows, is_monthly)
    creeps = len(steps) > 1 and 2 * max(steps) <= 3 * min(steps) and max(steps) < _CREEP * values[0]
    if creeps and not (suits_plant and is_monthly):
        raise _may_be_a_register(sheet, rows[0], "only rises, by small and even steps")
    is_plain = len(steps) < 3 if suits_plant else len(steps) == 1 and 2 * steps[0] >= values[0]
    return [] if is_plain else [_ONLY_RISES.format(sheet.shown(sheet.at[field]))]


def _rise_steadily(rows: list[Observation], must_double: bool) -> bool:
    """By much the same each time, as a register does while the river holds."""
    values = [row.value for row in rows if row.value is not None and row.meter == rows[0].meter]
    steps = [after - before for before, after in pairwise(values)]
    is_steady = len(steps) > 2 and 0 < 2 * max(steps) <= 3 * min(steps)
    return is_steady and (not must_double or values[-1] > 2 * values[0])


def _is_among_registers(sheet: HeadedTable) -> bool:
    rows = list(islice(sheet.rows(), _ROWS))
    others = [figures_of(rows, at) for at in sheet.unused() if split_unit(sheet.columns[at].label).unit_wh]
    return any(each == sorted(each) and len(set(each)) > 2 for each in others)


def said_to_be_energy(sheet: HeadedTable, field: str, rows: list[Observation]) -> list[str]:
    """The user's word stands, with a warning where no river would do as the figures do."""
    if field != "energy" or _is_assumed(sheet, field) or not _only_rise(rows, _BEYOND_ANY_RIVER):
        return []
    return [_ONLY_RISES.format(sheet.shown(sheet.at[field]))]


def _only_rise(rows: list[Observation], most: int) -> bool:
    for _, own in groupby(rows, key=lambda row: row.meter):
        steps = list(pairwise(row.value for row in own if row.value is not None))
        rises = sum(after > before for before, after in steps)
        falls = [(before, after) for before, after in steps if after < before]
        # A register falls only to start again, when it rolls over or its meter is changed.
        if rises > most and 8 * len(falls) < rises and all(10 * after < before for before, after in falls):
            return True
    return False


def require_no_daily_count(sheet: HeadedTable, field: str, days: list[list[Observation]]) -> None:
    """A count of the day so far starts near nil, and rises until midnight."""
    series = [[row.value for row in rows[1:] if row.value is not None] for rows in days]
    counts = [each == sorted(each) and 4 * each[0] < each[-1] for each in series if len(set(each)) > 5]
    if _is_assumed(sheet, field) and counts and 2 * sum(counts) > len(counts):
        raise _may_be_a_register(sheet, days[0][0], "rises from nil through each day")


def _is_assumed(sheet: HeadedTable, field: str) -> bool:
    return field == "energy" and not sheet.said("energy") and "register" not in sheet.at


def _may_be_a_register(sheet: HeadedTable, row: Observation, why: str) -> InputError:
    what = f"the {sheet.shown(sheet.at['energy'])} {why}, so it may be a cumulative register and not energy"
    cure = "If it is each period's own energy, write energy for register, and drop the multiplier"
    return question(
        sheet, row.line, what, cure, energy=None, register=sheet.place(sheet.at["energy"]), multiplier=UNKNOWN
    )


def require_explained(sheet: HeadedTable, field: str, is_chosen: bool) -> None:
    known = {name for names in sheet.layout.fields.values() for name in names if name}
    strange = [
        index
        for index in sheet.unexplained()
        if split_unit(sheet.columns[index].label).name not in known
        and not is_headed(sheet.columns[index].label, "harmless")
    ]
    rows = list(islice(sheet.rows(), _ROWS))
    own = figures_of(rows, sheet.at[field])
    for index, values in values_of(sheet, strange).items():
        pairs = list(zip(figures_of(rows, index), own, strict=True)) if mostly(is_number, values) else []
        if "unit" not in sheet.at and values and all(map(bare_unit, values)):
            meant = "unit"
        elif field == "register" and "previous" not in sheet.at and _lags(pairs):
            meant = "previous"
        elif field == "energy" and not (is_chosen or sheet.said(field)) and _is_net(pairs):
            meant = "energy"
        else:
            continue
        what = f"the {sheet.shown(index)} is left out, and its values look like those of the {meant} column"
        cure = "Say what it is, or list it under ignore"
        raise question(sheet, sheet.heading[0][0], what, cure, **{meant: sheet.place(index)})


def _lags(pairs: list[tuple[Decimal, Decimal]]) -> bool:
    """Never above the register, and with some of its readings on other rows."""
    others, own = {other for other, _ in pairs}, {value for _, value in pairs}
    return all(other <= value for other, value in pairs) and bool(others & own - {0}) and others != own


def _is_net(pairs: list[tuple[Decimal, Decimal]]) -> bool:
    """A little less than the energy on every row, as what is sold is of what is generated."""
    pairs = [(other, value) for other, value in pairs if value]
    is_near = all(_NET_OF_LOSSES * value <= other <= value for other, value in pairs)
    return is_near and any(other != value for other, value in pairs)
