"""Bank statements and cash books in a table. A rule names the other account.

The bank's debit is a payment. A cash book is the company's own, so its debit is a receipt.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ledger.core.errors import InputError
from ledger.files.spelling import quoted
from ledger.importers.bank_proof import StatementProof
from ledger.importers.cells import Sides, amounts_of, dates_of
from ledger.importers.layouts import CASH_BOOK, is_word, named, side_named
from ledger.importers.printed_totals import check_total
from ledger.importers.running_balance import Movement
from ledger.importers.sheets import HeadedTable
from ledger.importers.source import SourceEntry, SourceJournal, SourcePosting

_NO_MOVEMENT = "no withdrawal or deposit"
_LONGEST_LABEL = 50


def with_balance_side(sheet: HeadedTable) -> HeadedTable:
    """A column Dr/Cr beside the balance is the balance's, unless the amounts need it."""
    if sheet.said("side") or sheet.said("balance_side"):
        return sheet
    at = dict(sheet.at)
    found = [at.pop(name) for name in ("side", "balance_side") if name in at]
    if not {"debit", "credit"} <= at.keys() and found:
        at["side"] = at["amount"] + 1 if at["amount"] + 1 in found else found[0]
    others = [
        index for index in found if index != at.get("side") and sheet.columns[index].names & named("side")
    ]
    if "balance" in at and others and (at["balance"] + 1 in others or "side" in at):
        at["balance_side"] = others[-1]
    return replace(sheet, at=at)


def _is_date_like(text: str) -> bool:
    return bool(re.fullmatch(r"\d+[-/.]\d+[-/.]\d+", text))


def _is_balance(narration: str) -> bool:
    return len(narration) < _LONGEST_LABEL and is_word("statement_totals", narration)


class StatementReader:
    """No entry is given out until the whole file is proved to be a statement."""

    def __init__(self, sheet: HeadedTable, reading: SourceJournal) -> None:
        self._sheet, self._reading = sheet, reading
        self._amounts, self._dates = amounts_of(sheet, reading), dates_of(sheet, reading)
        self._in_hand = "debit" if sheet.layout.name == CASH_BOOK else "credit"
        self._sides = Sides(sheet, self._amounts, self._in_hand)
        self._pick = sheet.picker("date", "memo", "note", "currency", "status", "balance", "balance_side")
        self._fee = sheet.picker("fee", "currency")
        self._totals: list[tuple[int, list[str]]] = []
        self._opening: Movement | None = None  # a balance brought forward, from which the first line follows

    def entries(self) -> Iterator[SourceEntry]:
        movements = list(self._movements())
        # Two lines prove each other. One needs the balance before it.
        proved = [self._opening, *movements] if self._opening and len(movements) == 1 else movements
        StatementProof(self._sheet, self._reading, self._sides, proved).require()
        self._check_total(movements)
        self._offer_narration()
        for each in movements:
            if each.amount:
                is_red = each.deposit < 0 or each.withdrawal < 0
                own = SourcePosting(self._reading.options.bank_account, each.amount, is_red)
                postings = [own, SourcePosting("", -each.amount, is_red)]
                yield SourceEntry(each.day, postings, each.narration, f"line {each.line}")
            else:
                self._reading.skip(each.line, _NO_MOVEMENT)

    def _movements(self) -> Iterator[Movement]:
        sheet, skip = self._sheet, self._reading.skip
        has_begun = is_over = False
        for line, cells in sheet.rows():
            written, memo, note, currency, status, balance, side = self._pick(cells)
            day = self._dates.find(written, line)
            is_total = is_word("totals", memo) or is_word("totals", written) or _is_balance(memo or note)
            if not (day or self._sides.has_digits(cells)):
                skip(line, _NO_MOVEMENT)
                # A summary under the statement has headings of its own, and figures that are not movements.
                is_over = is_over or (has_begun and any(is_word("totals", cell) for cell in cells))
            elif is_total or (not day and (is_over or not (memo or note or _is_date_like(written)))):
                skip(line, "a total or balance, not a movement")
                if day and not has_begun:
                    self._opening = Movement(line, day, 0, 0, self._balance(balance, side, line), memo)
                self._totals += [(line, cells)] * any(is_word("grand_total", cell) for cell in cells if cell)
            elif not day:
                what = f"{quoted(written)} is not a date" if written else "the movement has no date"
                raise InputError(sheet.table.where(line), what, "Write it as 2013-04-01")
            elif is_word("unposted", status):
                skip(line, f"not posted by the bank: {status}")
            elif self._sides.is_neither(cells):
                skip(line, "marked as neither a receipt nor a payment")
            else:
                has_begun, is_over = True, False
                sheet.check_width(line, cells)
                self._amounts.check_currency(currency, line)
                held = self._balance(balance, side, line)
                deposit, withdrawal = self._sides.read(line, cells)
                if fee := self._fee(cells)[0]:
                    withdrawal += abs(self._amounts.read(fee, line)[0])
                yield Movement(line, day, deposit, withdrawal, held, f"{memo} {note}".strip())

    def _balance(self, text: str, indicator: str, line: int) -> int | None:
        if not any(map(str.isdigit, text)) or text[0] == "#":
            return None
        balance, side = self._amounts.read(text, line)
        side = side or side_named(indicator)
        return -abs(balance) if side in ("debit", "credit") and side != self._in_hand else balance

    def _offer_narration(self) -> None:
        """It is not taken unasked, since entries that were imported without it would look new."""
        sheet = self._sheet
        unread = [
            index for index in sheet.unexplained() if sheet.columns[index].names & named("further_memo")
        ]
        if unread and "memo" not in sheet.at and "memo" not in sheet.given.places:
            self._reading.warnings.append(
                f"The {sheet.shown(unread[0])} looks like the narration, and was not read. Unless you have "
                f"imported such a file before, name it as memo under [columns] in {sheet.mapped.name}"
            )

    def _check_total(self, movements: list[Movement]) -> None:
        if len(self._totals) == 1 and self._sides.is_paired and movements:
            line, cells = self._totals[0]
            added = sum(each.deposit for each in movements), sum(each.withdrawal for each in movements)
            printed = 0, 0
            with suppress(InputError):  # a total that is no number proves nothing
                printed = self._sides.read(line, cells)
            if any(printed) and "fee" not in self._sheet.at:
                is_proved = "running_balance" in self._reading.understood.evidence
                is_binding = line > movements[-1].line and not is_proved
                check_total(self._sheet, self._reading, (line, cells), printed, added, is_binding)
