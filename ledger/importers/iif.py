"""QuickBooks Desktop's IIF. A line that starts with ! heads the lines of its kind. A debit is positive."""

from collections.abc import Iterator
from itertools import islice

from ledger.core.errors import InputError
from ledger.files.columns import DateColumn, Numbers
from ledger.files.tables import CellTable
from ledger.importers.amounts import Amounts
from ledger.importers.layouts import is_word
from ledger.importers.source import SourceEntry, SourceJournal, SourcePosting

_AGAIN = "Export the file again"
_NOT_POSTED = ("PURCHORD", "SALESORDER", "ESTIMATE")

Record = dict[str, str]


def is_iif(table: CellTable) -> bool:
    """Lists of accounts and names may come before the transactions."""
    starts = (cells[0].upper() for _, cells in table.rows())
    return next(islice(table.rows(), 1))[1][0].startswith("!") and "!TRNS" in starts


def read_iif(table: CellTable, reading: SourceJournal) -> Iterator[SourceEntry]:
    def cells(name: str) -> Iterator[tuple[int, str]]:
        return ((line, record[name]) for line, _, record in _records(table) if record.get(name))

    options = reading.options
    amounts = Amounts(reading, Numbers(table.where, lambda: cells("AMOUNT"), options.decimal_mark, 2))
    dates = DateColumn(table.where, lambda: cells("DATE"), options.date_order, may_be_months=False)
    for lines in _transactions(table, reading):
        line, first = lines[0]
        kind = first.get("TRNSTYPE", "")
        postings = [
            SourcePosting(record.get("ACCNT", ""), amount)
            for at, record in lines
            if (amount := amounts.read(record.get("AMOUNT", ""), at)[0])
        ]
        if kind.upper() in _NOT_POSTED or is_word("unposted", kind) or not postings:
            reading.skip(line, f"not posted in the books: {kind}" if postings else "no debit or credit")
            continue
        if not all(posting.name for posting in postings):
            raise InputError(table.where(line), "an amount of this transaction has no account", _AGAIN)
        if sum(posting.amount for posting in postings):
            raise InputError(table.where(line), f"the transaction {reading.imbalance(postings)}", _AGAIN)
        number = f"{kind} {first['DOCNUM']}".strip() if first.get("DOCNUM") else ""
        memo = next(filter(None, (record.get("MEMO") for _, record in lines)), first.get("NAME", ""))
        source = f"line {line}, voucher {number}" if number else f"line {line}"
        yield SourceEntry(dates.read(first.get("DATE", ""), line), postings, memo, source, number)
    reading.prove("balanced")


def _transactions(table: CellTable, reading: SourceJournal) -> Iterator[list[tuple[int, Record]]]:
    lines: list[tuple[int, Record]] = []
    for line, kind, record in _records(table):
        if kind == "ACCNT":
            reading.understood.groups[record.get("NAME", "")] = record.get("ACCNTTYPE", "")
        elif kind == "SPL" and not lines:
            raise InputError(table.where(line), "this SPL line follows no TRNS line", _AGAIN)
        elif kind in ("TRNS", "ENDTRNS") and lines:
            yield lines
            lines = []
        if kind in ("TRNS", "SPL"):
            lines.append((line, record))
    if lines:
        yield lines


def _records(table: CellTable) -> Iterator[tuple[int, str, Record]]:
    headings: dict[str, list[str]] = {}
    for line, cells in table.rows():
        kind = cells[0].upper()
        if kind.startswith("!"):
            headings[kind[1:]] = [cell.upper() for cell in cells]
        elif kind in ("TRNS", "SPL") and not {"ACCNT", "AMOUNT"} <= set(headings.get(kind, ())):
            raise InputError(table.where(line), f"no line !{kind} names its ACCNT and AMOUNT", _AGAIN)
        else:
            yield line, kind, dict(zip(headings.get(kind, ()), cells, strict=False))
