"""Bank statements and cash books. A rule names the other account.

The bank's debit is a payment. A cash book is the company's own, so its debit is a receipt.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ledger.core.errors import InputError
from ledger.files.spelling import quoted
from ledger.importers.amounts import Amounts
from ledger.importers.cells import Sides, amounts_of, dates_of
from ledger.importers.layouts import CASH_BOOK, Sheet, is_word, names_of
from ledger.importers.source import SourceEntry, SourceJournal, SourcePosting


class Movement(NamedTuple):
    line: int
    amount: int
    balance: str


def read_statement(sheet: Sheet, reading: SourceJournal) -> Iterator[SourceEntry]:
    amounts, dates = amounts_of(sheet, reading), dates_of(sheet, reading)
    sides = Sides(sheet, amounts, _side_of_receipts(sheet))
    pick = sheet.picker("date", "memo", "note", "currency", "status", "balance")
    movements: list[Movement] = []
    is_over = False
    for line, cells in sheet.rows():
        written, memo, note, currency, status, balance = pick(cells)
        day = dates.find(written, line)
        is_total = is_word("totals", memo) or is_word("totals", written)
        if not (day or sides.has_digits(cells)):
            reading.skip(line, "no withdrawal or deposit")
            # A summary under the statement has headings of its own, and figures that are not movements.
            is_over = is_over or (
                bool(movements) and not day and any(is_word("totals", cell) for cell in cells)
            )
        elif is_total or (not day and (is_over or not (memo or note))):
            reading.skip(line, "a total or balance, not a movement")
        elif not day:
            what = f"{quoted(written)} is not a date" if written else "the movement has no date"
            raise InputError(sheet.table.where(line), what, "Write it as 2013-04-01")
        elif is_word("unposted", status):
            reading.skip(line, f"not posted by the bank: {status}")
        else:
            is_over = False
            sheet.check_width(line, cells)
            amounts.check_currency(currency, line)
            deposit, withdrawal = sides.read(line, cells)
            amount = deposit - withdrawal
            movements.append(Movement(line, amount, balance))
            if amount:
                is_red = deposit < 0 or withdrawal < 0
                own = SourcePosting(reading.options.bank_account, amount, is_red)
                narration = f"{memo} {note}".strip()
                yield SourceEntry(day, [own, SourcePosting("", -amount, is_red)], narration, f"line {line}")
            else:
                reading.skip(line, "no withdrawal or deposit")
    _check_balances(movements, amounts, sheet, reading)


def _side_of_receipts(sheet: Sheet) -> str:
    return "debit" if sheet.layout.name == CASH_BOOK else "credit"


def _check_balances(
    movements: list[Movement], amounts: Amounts, sheet: Sheet, reading: SourceJournal
) -> None:
    """The running balance shows a lost line or a wrong sign. The newest line may be first or last."""
    balances, in_hand = {}, ("", _side_of_receipts(sheet))
    for movement in movements:
        if any(map(str.isdigit, movement.balance)):
            balance, side = amounts.read(movement.balance, movement.line)
            balances[movement.line] = balance if side in in_hand else -abs(balance)
    breaks = _fewest_breaks(movements, balances)
    if not breaks:
        return
    turned_round = {line: -balance for line, balance in balances.items()}
    if "debit" in sheet.at and not _fewest_breaks(movements, turned_round):
        _require_known_sides(sheet, reading, min(breaks))
        return
    where, what = sheet.table.where(min(breaks)), "the running balance does not follow from the amounts"
    if "debit" not in sheet.at and all(movement.amount >= 0 for movement in movements):
        raise InputError(where, f"{what}, which have no signs", "Give withdrawals a minus sign or a column")
    reading.warnings.append(f"{where}: {what}. Check that no line is missing")


def _require_known_sides(sheet: Sheet, reading: SourceJournal, line: int) -> None:
    """Debits raise an overdraft at the bank, and the bank account in the company's books."""
    is_called_debit = not sheet.columns[sheet.at["debit"]].names.isdisjoint(names_of(["@debit"]))
    if is_called_debit and not reading.options.layout:
        what = "debits raise the balance, so they may be receipts or payments"
        cure = "For the company's own books give --layout cash-book; for a bank's overdraft, --layout bank"
        raise InputError(sheet.table.where(line), what, cure)


def _fewest_breaks(movements: list[Movement], balances: dict[int, int]) -> list[int]:
    return min((_breaks(order, balances) for order in (movements, movements[::-1])), key=len)


def _breaks(movements: list[Movement], balances: dict[int, int]) -> list[int]:
    moved, openings = 0, []
    for line, amount, _ in movements:
        moved += amount
        if line in balances:
            openings.append((line, balances[line] - moved))
    return [line for (_, before), (line, after) in pairwise(openings) if before != after]
