"""A general ledger that names each account once, in a row above its postings."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ledger.core.errors import InputError
from ledger.files.tables import Row
from ledger.importers.layouts import is_word
from ledger.importers.sheets import HeadedColumn, HeadedTable

_TOTAL = re.compile(r"Total(?: for)? (.+)", re.I)
_DEEPEST = 10


def with_account_column(sheet: HeadedTable) -> HeadedTable:
    """The same table as a journal: each dated row has its account in a further, last column."""
    totalled = {_total_of(_label(sheet, cells)) for _, cells in sheet.rows()}
    return replace(
        sheet,
        table=replace(sheet.table, rows=lambda: _rows(sheet, totalled)),
        columns=[*sheet.columns, HeadedColumn(frozenset({"account"}))],
        at=sheet.at | {"account": len(sheet.columns)},
    )


def _label(sheet: HeadedTable, cells: list[str]) -> str:
    """The words of a heading, a total or a balance, which stand under the date or under no heading."""
    pairs = enumerate(zip(cells, sheet.columns, strict=False))
    found = [cell for at, (cell, column) in pairs if cell and (at == sheet.at["date"] or not column.names)]
    first, *others = found or [""]
    return "" if others else first


def _total_of(label: str) -> str:
    found = _TOTAL.fullmatch(label)
    return found[1] if found else ""


def _rows(sheet: HeadedTable, totalled: set[str]) -> Iterator[Row]:
    pick, path = sheet.picker("date", "type", "memo", "debit", "credit", "amount"), list[str]()
    for line, cells in sheet.rows():
        (day, voucher_type, memo, *amounts), label = pick(cells), _label(sheet, cells)
        account, ended = "", _total_of(label)
        if ended in path:
            path = path[: path.index(ended)]
        elif label and not (voucher_type or memo or any(amounts) or is_word("totals", label)):
            # Only an account whose total is still to come can have sub-accounts.
            path = [*(name for name in path[:_DEEPEST] if name in totalled), label]
        elif any(map(str.isdigit, day)) and not (account := ":".join(path)):
            cure = "Export the general ledger with its account names. For a bank statement give --layout bank"
            raise InputError(sheet.table.where(line), "no account is named above this row", cure)
        if account:
            sheet.check_width(line, cells)
        yield line, [*(cells + [""] * len(sheet.columns))[: len(sheet.columns)], account]
