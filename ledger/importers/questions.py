"""A refusal that asks: it lists the headings, and gives a [columns] table to check and paste."""

import json
import re
from dataclasses import replace
from decimal import Decimal
from itertools import islice, pairwise, permutations
from pathlib import Path
from typing import Any

from ledger.core.errors import InputError
from ledger.files.tables import Row
from ledger.importers.contents import figures_of, is_date, is_number, mostly, values_of
from ledger.importers.given_columns import COLUMNS, UNKNOWN
from ledger.importers.layouts import BANK, READINGS, TRIAL_BALANCE, layouts, side_named
from ledger.importers.sheets import HeadedTable

_ROWS, _NUMERIC = 50, 8  # enough to guess from
_REMARKS = {
    "layout": "journal, general-ledger, bank, cash-book or trial-balance",
    "positive": "what an amount with no sign is: receipt or payment; in books, debit or credit",
    "energy": "each period's own energy; for a count that only rises, write register",
    "unit": "kWh, MWh, GWh, MU, lakh kWh or 万kWh",
    "skip": 'the words of rows that are no entries, such as ["Subtotal"]',
    "fee": "charged on top of the amount",
    "multiplier": "1 if the register has none",
}
_AT_A_BANK = {"debit": "payments; for one column of both, write amount", "credit": "receipts"}


def question(sheet: HeadedTable, line: int, what: str, cure: str, **lines: Any) -> InputError:
    """`lines` replace those of the table, and None drops one."""
    return with_table(InputError(sheet.table.where(line), what, cure), sheet, **lines)


def with_table(error: InputError, sheet: HeadedTable, **lines: Any) -> InputError:
    seen = (f"{at} {column.label[:40] or '(none)'}" for at, column in enumerate(sheet.columns[:60], 1))
    has_heading = any(column.label for column in sheet.columns)
    place = f"in place of {sheet.given.where}" if sheet.given.where else f"into {sheet.mapped.name}"
    notes = [
        f"The headings are: {', '.join(seen)}" if has_heading else "The table has no heading.",
        f"Check this table, fill in any ?, and paste it {place}. A column is a heading or a position.",
        "",
        _name(sheet),
        *_lines(sheet, lines),
    ]
    for note in notes:
        error.add_note(note)
    return error


def columns_read(sheet: HeadedTable) -> dict[str, Any]:
    """The columns as [columns] would name them."""
    read: dict[str, Any] = {name: sheet.place(index) for name, index in sorted(sheet.at.items(), key=_at)}
    read |= {name: list(map(sheet.place, said)) for name in read if len(said := sheet.said(name)) > 1}
    headed = any(column.label for column in sheet.columns)
    return read | {
        "ignore": [sheet.place(at) for at in sheet.unused() if sheet.columns[at].label or not headed]
    }


def _at(pair: tuple[str, int]) -> int:
    return pair[1]


def _name(sheet: HeadedTable) -> str:
    if sheet.given.where:
        return sheet.given.where[sheet.given.where.rindex(f"[{COLUMNS}") :]
    stem = re.match("[A-Za-z]+", Path(sheet.table.name).name)
    name = f"{stem[0].lower() if stem else 'file'}-{len(sheet.mapped.tables) + 1}"
    return f"[{COLUMNS}.{name}]" if sheet.mapped.tables else f"[{COLUMNS}]"


def _lines(sheet: HeadedTable, changes: dict[str, Any]) -> list[str]:
    columns = columns_read(sheet)
    ignore = [place for place in columns.pop("ignore") if place not in changes.values()]
    layout, skip = {"layout": sheet.layout.name}, sheet.given.skip
    columns |= {name: "" for name, places in sheet.given.places.items() if not places}
    table = layout | sheet.given.settings | columns | {"ignore": ignore or None, "skip": skip} | changes
    if isinstance(changes.get("skip"), list):
        table["skip"] = [*(skip or ()), *changes["skip"]]
    remarks = _REMARKS | (_AT_A_BANK if table["layout"] == BANK else {})
    remarks |= {"layout": ""} if table["layout"] == READINGS else {}
    return [
        f"{key} = {json.dumps(value, ensure_ascii=False)}"
        + (f"  # {remarks[key]}" if remarks.get(key) else "")
        for key, value in table.items()
        if value is not None
    ]


def guessed(sheet: HeadedTable) -> tuple[HeadedTable, dict[str, str]]:
    """A likely reading of a table that fits no layout, and the lines left open. It is only ever offered."""
    values = values_of(sheet, list(range(len(sheet.columns))))
    dated = [at for at in values if mostly(is_date, values[at])]
    numeric = [at for at in values if mostly(is_number, values[at])]
    sided = [at for at in values if mostly(side_named, values[at])]
    worded = [at for at in values if values[at] and at not in dated + numeric + sided]
    rows = list(islice(sheet.rows(), _ROWS))
    at = {"date": sheet.at.get("date", dated[0])} if dated else {}
    if sheet.layout.kind == READINGS:
        return _guessed_readings(sheet, at, numeric)
    money = _moving_a_balance(rows, numeric[-_NUMERIC:]) if dated else {}
    is_bank = bool(money) or not (money := _balancing(rows, numeric[-_NUMERIC:]))
    name = TRIAL_BALANCE if not dated else BANK if is_bank else "journal"
    signed = [index for index in numeric if min(figures_of(rows, index)) < 0] or numeric
    if dated and not money and len(signed) == 1:
        money = _beside_payments(rows, numeric, signed[0])
    if (
        not dated
        and money
        and _balancing(rows, [at for at in numeric[-_NUMERIC:] if at not in money.values()])
    ):
        money, signed = {}, []  # another pair balances too, and may be of the period that is wanted
    at |= money or ({"amount" if dated else "closing": signed[0]} if len(signed) == 1 else {})
    if not dated and numeric[:1] == [0] and 0 not in at.values() and mostly(str.isdigit, values[0]):
        at["code"] = 0
    at |= {"side": sided[0]} if sided and dated and "debit" not in at else {}
    text = "memo" if name == BANK else "account"
    if worded:
        at[text] = max(worded, key=lambda index: _filled(rows, index, at.get("debit"), at.get("credit")))
    # A heading that is known beats a guess.
    known = {key: index for key, index in sheet.at.items() if key in layouts()[name].fields}
    at = {key: index for key, index in at.items() if index not in known.values()} | known
    amounts = ("closing",) if not (dated or money) and len(signed) > 1 else ("debit", "credit")
    wanted = (text, *(() if {"amount", "closing"} & at.keys() else amounts))
    return replace(sheet, layout=layouts()[name], at=at), {key: UNKNOWN for key in wanted if key not in at}


def _guessed_readings(
    sheet: HeadedTable, at: dict[str, int], numeric: list[int]
) -> tuple[HeadedTable, dict[str, str]]:
    rows = list(islice(sheet.rows(), 20 * _ROWS))
    columns = [[figure for figure in figures_of(rows, index) if figure] for index in numeric]
    only_rise = [each == sorted(each) and len(set(each)) > 2 for each in columns if each]
    field = "register" if 2 * sum(only_rise) > len(only_rise) else "energy"
    at = at | ({field: numeric[0]} if len(numeric) == 1 else {})
    wanted = ("date", field, "multiplier") if field == "register" else ("date", field)
    return replace(sheet, at=at), {key: UNKNOWN for key in wanted if key not in at}


def _filled(rows: list[Row], index: int, *money: int | None) -> tuple[int, int]:
    """How many rows with an amount have a text here, and how much the texts say."""
    padded = [cells + [""] * (max(index, *(at or 0 for at in money)) + 1) for _, cells in rows]
    texts = [cells[index] for cells in padded if any(at is None or is_number(cells[at]) for at in money)]
    return sum(map(bool, texts)), sum(sum(map(str.isalpha, text)) for text in set(texts))


def _moving_a_balance(rows: list[Row], numeric: list[int]) -> dict[str, int]:
    figures = {index: figures_of(rows, index) for index in numeric}
    nothing = [Decimal(0)] * len(rows)
    for balance, credit, *debit in (*permutations(numeric, 2), *permutations(numeric, 3)):
        out = figures[debit[0]] if debit else nothing
        moves = [
            (held, plus - abs(minus))
            for held, plus, minus in zip(figures[balance], figures[credit], out, strict=True)
        ]
        for order in (moves, moves[::-1]):
            steps = [after - before == moved != 0 for (before, _), (after, moved) in pairwise(order)]
            if steps and sum(steps) > 0.8 * len(steps) and (debit or min(figures[credit]) < 0):
                sides = {"debit": debit[0], "credit": credit} if debit else {"amount": credit}
                return sides | {"balance": balance}
    return {}


def _beside_payments(rows: list[Row], numeric: list[int], debit: int) -> dict[str, int]:
    """Payments with a minus sign may have their receipts in another column, filled where they are not."""
    paid = figures_of(rows, debit)
    for credit in numeric:
        if not any(one and other for one, other in zip(paid, figures_of(rows, credit), strict=True)):
            return {"debit": debit, "credit": credit} if any(figures_of(rows, credit)) else {}
    return {}


def _balancing(rows: list[Row], numeric: list[int]) -> dict[str, int]:
    """Two columns whose running difference comes back to nil."""
    figures = {index: figures_of(rows, index) for index in numeric}
    for debit, credit in ((one, other) for one, other in permutations(numeric, 2) if one < other):
        pairs = list(zip(figures[debit], figures[credit], strict=True))
        if _returns([abs(one) - abs(other) for one, other in pairs]):
            return {"debit": debit, "credit": credit}
    return {}


def _returns(moves: list[Decimal]) -> bool:
    total = Decimal(0)
    return any((total := total + move) == 0 != move for move in moves)
