"""Columns that a layout leaves over, and that could change what the file means."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any, NamedTuple

from ledger.files.currencies import codes_of, is_known_currency
from ledger.files.dates import without_time
from ledger.importers.contents import is_date, is_number, mostly, values_of
from ledger.importers.given_columns import UNKNOWN
from ledger.importers.layouts import is_money, is_word, named, side_named
from ledger.importers.questions import guessed, question
from ledger.importers.sheets import HeadedTable

_CURE = "Say what it is, or list it under ignore"
_FEW = 9  # a status has fewer values than this


class Doubt(NamedTuple):
    what: str
    lines: dict[str, Any]  # of the table to paste, which would take the column for that


def require_explained(sheet: HeadedTable, currency: str) -> None:
    """A column is explained by its heading, by what it holds, or by `ignore` under [columns]."""
    if sheet.layout.kind != "balances":
        _require_one_of_each(sheet)
    known = named("harmless")
    indices = [index for index in sheet.unexplained() if known.isdisjoint(sheet.columns[index].names)]
    for index, values in values_of(sheet, indices).items():
        if sheet.layout.kind == "balances":
            _require_no_journal(sheet, index, values)
            _require_known_names(sheet, index, values)
        elif values and (doubt := next(_doubts(sheet, index, values, currency), None)):
            raise question(
                sheet, sheet.heading[0][0], _left_out(sheet, index, doubt.what), _CURE, **doubt.lines
            )


def _left_out(sheet: HeadedTable, index: int, what: str) -> str:
    return f"the {sheet.shown(index)} {what}, and the layout {sheet.layout.name} leaves it out"


def _require_no_journal(sheet: HeadedTable, index: int, values: list[str]) -> None:
    is_dated = (len(values) > 1 or "closing" in sheet.at) and mostly(is_date, values)
    if not sheet.is_stated and (is_dated or sheet.columns[index].names & named("of_books")):
        what = _left_out(sheet, index, f"holds {'dates' if is_dated else 'vouchers'}, as a journal does")
        other, open_lines = guessed(sheet)
        raise question(other, sheet.heading[0][0], what, _CURE, **open_lines)


def _require_known_names(sheet: HeadedTable, index: int, values: list[str]) -> None:
    """The first column is taken for the accounts only where no other could be."""
    at = sheet.at.get("account")
    if at is None or sheet.said("account") or sheet.columns[at].names & {*sheet.layout.fields["account"]}:
        return
    if sheet.columns[at].names and len(values) > 1 and not mostly(is_number, values):
        what = _left_out(sheet, index, "may name the accounts")
        raise question(sheet, sheet.heading[0][0], what, _CURE)


def _doubts(sheet: HeadedTable, index: int, values: list[str], currency: str) -> Iterator[Doubt]:
    at, place, is_bank = sheet.at, sheet.place(index), sheet.layout.kind == "bank"
    # A table of [columns] that was written for a statement may happen to fit a journal too.
    is_insisted = sheet.is_stated and not sheet.given.where
    is_of_accounts = len(values) > 1 and sheet.columns[index].names & named("account", "code", "accounts")
    if is_bank and is_of_accounts and not is_insisted:
        yield Doubt("names accounts", {"layout": UNKNOWN, "account": place, "balance": None})
    is_second_best = sheet.columns[at["date"]].names & named("value_date") and not sheet.said("date")
    if is_second_best and mostly(is_date, values) and _differ(sheet, index, at["date"]):
        yield Doubt("holds other dates", {"date": place})
    lacks_sides = not {"debit", "side"} & at.keys()
    if lacks_sides and all(map(side_named, values)) and not _has_signs(sheet):
        yield Doubt("gives each amount's side", {"side": place})
    if "status" not in at and len(values) < _FEW and any(is_word("not_booked", value) for value in values):
        yield Doubt("marks entries that are not in the books", {"status": place})
    is_stated = "currency" in at or any(sheet.columns[at[field]].currency for field in filter(is_money, at))
    is_foreign = len(values) > 1 or (currency and currency not in codes_of(values[0]))
    if is_foreign and not is_stated and all(map(is_known_currency, values)):
        yield Doubt("names another currency", {"currency": place})


def _has_signs(sheet: HeadedTable) -> bool:
    return any(text[0] in "-(−" or not text[-1].isdigit() for _, text in sheet.cells("amount"))


def _differ(sheet: HeadedTable, one: int, other: int) -> bool:
    """In more than a time of day."""
    texts = ((without_time(text) for _, text in sheet.cells_at(index)) for index in (one, other))
    return any(first != second for first, second in zip_longest(*texts))


def _require_one_of_each(sheet: HeadedTable) -> None:
    """Of two columns with one heading and other figures, neither is the better."""
    for field, index in sheet.at.items():
        if (is_money(field) or field == "date") and field != "balance" and not sheet.said(field):
            own = sheet.columns[index]
            twins = [
                at for at in sheet.unexplained() if sheet.columns[at] == own and _differ(sheet, at, index)
            ]
            if twins:
                what = f"the columns {index + 1} and {twins[0] + 1} could each be the {field}"
                raise question(sheet, sheet.heading[0][0], what, "Say which")
