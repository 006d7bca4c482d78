"""Which of a trial balance's columns and rows answer the question, where it has several periods or sides."""

import re
from dataclasses import replace
from datetime import date, timedelta

from ledger.core.errors import InputError
from ledger.files.bikram import from_bikram
from ledger.files.dates import bikram_parts, has_day, meanings, names_bikram
from ledger.files.spelling import plain
from ledger.importers.cells import dates_in
from ledger.importers.contents import is_number, mostly, values_of
from ledger.importers.given_columns import UNKNOWN
from ledger.importers.layouts import compact, is_money, named, package_data, side_named
from ledger.importers.questions import question
from ledger.importers.sheets import HeadedTable
from ledger.importers.source import Options

_NEPALI = re.compile(r"\d\d?[ -]\w{3,11},?[ -]20\d\d|\w{3,11} \d\d?, 20\d\d|\d{1,4}[-/.]\d\d?[-/.]\d{1,4}")
_WHICH = "Give --date in the period that is wanted, or name its columns"


def settled(sheet: HeadedTable, options: Options) -> HeadedTable:
    sheet = _with_sides(_for_period(sheet, options.date))
    return _rows_of_period(sheet, options.date) if "period" in sheet.at else sheet


def _days(text: str) -> list[set[date]]:
    """Each date in the text, with every day that it may mean."""
    if nepali := _nepali_days(plain(text)):
        return nepali
    found = dates_in(plain(text)) or ([text] if meanings(text) else [])
    return [set(meanings(each).values()) for each in found]


def _nepali_days(text: str) -> list[set[date]]:
    """Dates with a Nepali month, or with a year that only Bikram Sambat has reached."""
    found = (each for each in _NEPALI.findall(text) if names_bikram(each) or re.search(r"20[7-9]\d", each))
    days = ({from_bikram(*parts) for parts in bikram_parts(each).values()} for each in found)
    return [set(filter(None, each)) for each in days if each]


def _is_for(text: str, day: date) -> bool:
    """Whether the period in the text ends in this day's month, or on the eve of this day."""
    ends = _days(text)[-1:]
    return any(
        each.replace(day=1) == day.replace(day=1) or each == day - timedelta(1)
        for end in ends
        for each in end
    )


def _for_period(sheet: HeadedTable, day: date | None) -> HeadedTable:
    """Of like columns under different periods, those of the month that is asked for."""
    at = dict(sheet.at)
    for field in filter(is_money, sheet.at):
        own = sheet.columns[at[field]]
        name = next((name for name in sheet.layout.fields[field] if name in own.names), None)
        rivals = [index for index in sheet.unexplained() if name in sheet.columns[index].names]
        rivals = [index for index in rivals if sheet.columns[index].currency == own.currency]
        rivals = [index for index in rivals if sheet.columns[index].names.isdisjoint(named("side"))]
        if not rivals or sheet.said(field) or not is_read(sheet, field):
            continue
        fitting = [
            index
            for index in (at[field], *rivals)
            if day and any(_is_for(cell, day) for cell in sheet.columns[index].cells)
        ]
        if len(fitting) != 1:
            what = f"the {sheet.shown(at[field])} and the {sheet.shown(rivals[0])} are of different periods"
            open_lines = dict.fromkeys(filter(is_money, sheet.at), UNKNOWN)
            raise question(sheet, sheet.heading[0][0], what, _WHICH, **open_lines, ignore=None)
        at[field] = fitting[0]
    return replace(sheet, at=at)


def is_read(sheet: HeadedTable, field: str) -> bool:
    """Plain Debit and Credit give way to columns that say which figures they are."""
    return field not in ("debit", "credit") or not {"moved_debit", "moved_credit"} <= sheet.at.keys()


def _with_sides(sheet: HeadedTable) -> HeadedTable:
    """A balance in one column takes its side from the column that stands before each, or after each."""
    stems = [stem for stem in ("opening", "closing") if stem in sheet.at and f"{stem}_debit" not in sheet.at]
    stems = [stem for stem in stems if f"{stem}_side" not in sheet.given.places]
    free = sheet.unexplained() if stems else []
    sided = [
        index
        for index, values in values_of(sheet, free).items()
        if sheet.columns[index].names & named("side") or mostly(side_named, values)
    ]
    for step in (-1, 1):
        if stems and all(sheet.at[stem] + step in sided for stem in stems):
            return replace(sheet, at=sheet.at | {f"{stem}_side": sheet.at[stem] + step for stem in stems})
    if len(sided) == 1 and len(stems) == 1:
        return replace(sheet, at=sheet.at | {f"{stems[0]}_side": sided[0]})
    if len(sided) > 1:
        lines = {f"{stem}_side": UNKNOWN for stem in stems}
        raise question(
            sheet, sheet.heading[0][0], "it is not plain which side is which balance's", "Say", **lines
        )
    # One column of sides may give each account's nature, which both its balances share.
    return replace(sheet, at=sheet.at | {f"{stem}_side": index for stem in stems for index in sided})


def _rows_of_period(sheet: HeadedTable, day: date | None) -> HeadedTable:
    index = sheet.at["period"]
    periods = list(dict.fromkeys(text for _, text in sheet.cells("period") if any(map(str.isalnum, text))))
    if len(periods) < 2:
        return sheet
    fitting = [text for text in periods if day and _is_for(text, day)]
    if len(fitting) != 1:
        what = f"the {sheet.shown(index)} holds several periods, from {periods[0]!r} to {periods[-1]!r}"
        raise InputError(sheet.table.name, what, "Give --date in one of them, or export one period")
    rows = [row for row in sheet.rows() if row[1][index : index + 1] == fitting]
    return replace(sheet, table=replace(sheet.table, rows=rows.__iter__))


def require_figures_explained(sheet: HeadedTable, are_named: bool) -> None:
    """Unless the headings say that these are the figures wanted, any other column of figures may be."""
    halves = [
        index
        for field, index in sheet.at.items()
        if field.endswith(("debit", "credit"))
        and not {re.sub("debit|credit", side, field) for side in ("debit", "credit")} <= sheet.at.keys()
    ]
    others = [at for at in sheet.unexplained() if sheet.columns[at].names.isdisjoint(named("harmless"))]
    if all(_days(sheet.columns[index].label) for field, index in sheet.at.items() if is_money(field)):
        others = [at for at in others if not _days(sheet.columns[at].label)]
    for index, values in values_of(sheet, halves if are_named else halves + others).items():
        if mostly(is_number, values) and not _adds_nothing(sheet, index):
            what = f"the {sheet.shown(index)} holds figures, which may be those of the period that is wanted"
            raise question(sheet, sheet.heading[0][0], what, "Say what it is, or list it under ignore")


def _adds_nothing(sheet: HeadedTable, index: int) -> bool:
    return compact(sheet.columns[index].label) in ("net", "difference", "netchange", "total")


def stated_period(sheet: HeadedTable) -> tuple[int, str] | None:
    """The title that gives the period, or the heading above the figures."""
    patterns = package_data("layouts.toml")["as_written"]
    above = [(line, plain(" ".join(cells))) for line, cells in sheet.titles]
    if "period" in sheet.at or sum(bool(_days(column.label)) for column in sheet.columns) > 2:
        return None
    for line, text in above:
        if (
            _days(text)
            and re.search(patterns["period_title"], text)
            and not re.search(patterns["printed_title"], text)
        ):
            return line, text
    return None


def last_day(title: str) -> date | None:
    days = _days(title)[-1]
    return min(days) if len(days) == 1 and (_nepali_days(title) or has_day(dates_in(title)[-1])) else None


def require_period(sheet: HeadedTable, line: int, title: str, options: Options, has_movements: bool) -> None:
    """The user may overrule a title by naming the layout."""
    if not options.date or sheet.is_stated:
        return
    days = _days(title)
    if not _is_for(title, options.date):
        what = f"its title gives another period than --date {options.date}: {title[:80]}"
        raise InputError(
            sheet.table.where(line), what, "Correct --date, or insist with --layout trial-balance"
        )
    month = options.date.replace(day=1)
    if options.monthly and has_movements and len(days) > 1 and max(days[0]) < month - timedelta(1):
        what = f"its movements are those of a period longer than a month: {title[:80]}"
        raise InputError(sheet.table.where(line), what, "Export it for the month alone")
