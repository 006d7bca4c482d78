"""The evidence that a table is a bank statement, with its receipts and payments the right way round."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import date
from typing import Any

from ledger.core.errors import InputError
from ledger.importers.cells import Sides
from ledger.importers.given_columns import UNKNOWN
from ledger.importers.layouts import CASH_BOOK, named, package_data
from ledger.importers.questions import question
from ledger.importers.running_balance import Movement, breaks_in, require_no_sums, require_only_lines_missing
from ledger.importers.sheets import HeadedTable
from ledger.importers.source import SourceJournal

_WHOSE = "For the company's own books give --layout cash-book; for the bank's, --layout bank"


@dataclass(frozen=True)
class StatementProof:
    sheet: HeadedTable
    reading: SourceJournal
    sides: Sides
    movements: list[Movement]

    def require(self) -> None:
        if not any(each.amount for each in self.movements):
            return
        follows = self._balance_follows()
        self._require_sides(follows)
        if not follows and self.sheet.given.skip is None:
            require_no_sums(self.sheet, self.movements)
        is_banks = bool(self._headed("of_a_bank")) or (self._titled("bank") and not self._titled("books"))
        if not self.sheet.is_stated:
            self._require_no_cash_book(follows)
            self._require_no_books(follows, is_banks)
            self._require_no_opening_line()
            # Credits that raise a balance, with never a debit, are as likely the ledger of an income.
            has_payments = any(each.amount < 0 for each in self.movements)
            is_shown = (follows and has_payments) or self._are_debits_paid()
            if self.sides.is_paired and not (is_shown or is_banks or self._are_sides_said()):
                what = (
                    "nothing shows whether a debit is a payment, as at a bank, or a receipt, as in a ledger"
                )
                raise self._ask(what, _WHOSE, layout=UNKNOWN)
        found = {"running_balance": follows, "bank_headings": is_banks, "sides": not self.sides.is_paired}
        found["sides"] |= self.sides.is_paired and not any(found.values()) and self._are_debits_paid()
        for evidence in filter(found.get, found):
            self.reading.prove(evidence)

    def _ask(self, what: str, cure: str, line: int = 0, **lines: Any) -> InputError:
        return question(self.sheet, line or self.movements[0].line, what, cure, **lines)

    def _headed(self, *lists: str) -> list[int]:
        return [index for index, column in enumerate(self.sheet.columns) if column.names & named(*lists)]

    def _titled(self, kind: str) -> bool:
        return bool(
            re.search(package_data("layouts.toml")["as_written"][f"{kind}_title"], self.sheet.title())
        )

    def _are_sides_said(self) -> bool:
        """Receipts and Payments say which way the money went, and Debit and Credit do not."""
        return self.sheet.columns[self.sheet.at["debit"]].names.isdisjoint(named("debit"))

    def _are_debits_paid(self) -> bool:
        """By the minus sign that each has, or because the bank's charges are among them."""
        debits = [text for _, text in self.sheet.cells("debit") if text.strip("-0., ")]
        charges = self._charges_paid()
        is_signed = bool(debits) and all(text[0] in "-−" for text in debits)
        return not self._is_one_way() and (charges == {True} or (is_signed and not charges))

    def _charges_paid(self) -> set[bool]:
        """For the bank's own charges: whether they were read as payments."""
        charge = re.compile(package_data("layouts.toml")["as_written"]["bank_charge"])
        return {each.amount < 0 for each in self.movements if charge.search(each.narration)}

    def _require_no_cash_book(self, follows: bool) -> None:
        """Its columns may be headed just as the bank's are."""
        if self._titled("cash_book") and not follows and self.sides.is_paired and not self._are_sides_said():
            what = "its title is that of a cash book, in which a debit is a receipt"
            raise self._ask(what, _WHOSE, layout=CASH_BOOK)

    def _balance_follows(self) -> bool:
        """The running balance shows a lost line or a wrong sign. The newest line may be first or last."""
        steps = sum(each.balance is not None for each in self.movements) - 1
        breaks = self._breaks(1)
        if steps < 1 or not breaks:
            return steps > 0
        is_unsigned = not (self.sides.is_paired or self.sides.are_named) and self._is_one_way()
        if is_unsigned and self._breaks(-1) and len(self._breaks(-1)) < steps and len(breaks) < steps:
            what = "the running balance both rises and falls by the amounts, which have no signs"
            raise self._ask(
                what, "Name the column of sides, or export the file with one", min(breaks), side=UNKNOWN
            )
        if len(self._breaks(-1)) * 2 < len(breaks):
            self._require_known_overdraft(min(breaks))
            breaks = self._breaks(-1)
        if breaks:
            what = "the running balance does not follow from the amounts"
            is_one_way = not self.sides.is_paired and self._is_one_way()
            # A column of sides that stands after the balance may be the balance's own.
            is_unsure = self.sides.are_named and self.sheet.at.get("side", 0) > self.sheet.at["balance"]
            if (is_unsure or (is_one_way and self.movements[0].amount > 0)) and not self._is_sign_said():
                cure = "Name the column that gives each amount's side"
                raise self._ask(f"{what}, which have no signs", cure, min(breaks), side=UNKNOWN)
            require_only_lines_missing(self.sheet, self.movements, breaks, self.reading.exponent)
            self.reading.warnings.append(
                f"{self.sheet.table.where(min(breaks))}: {what}. Check that no line is missing"
            )
        return 2 * len(breaks) < steps

    def _is_one_way(self) -> bool:
        return len({each.amount > 0 for each in self.movements if each.amount}) == 1

    def _is_sign_said(self) -> bool:
        return "positive" in self.sheet.given.settings or bool(self.sheet.said("side"))

    def _breaks(self, sign: int) -> list[int]:
        return breaks_in(self.movements, sign)

    def _require_known_overdraft(self, line: int) -> None:
        """Debits raise an overdraft at the bank, and the bank account in the company's books."""
        if not (self.sides.is_paired or self.sides.are_named):
            if not self._is_sign_said():
                what = "positive amounts lower the balance, so their sign may mean a payment or a receipt"
                raise self._ask(what, "Say which", line, positive=UNKNOWN)
        elif not (self.sheet.is_stated or (self.sides.is_paired and self._are_sides_said())):
            what = "debits raise the balance, so they may be receipts or payments"
            raise self._ask(what, f"{_WHOSE}, if it is overdrawn", line, layout=UNKNOWN)

    def _require_sides(self, follows: bool) -> None:
        if self.sides.is_paired or self.sides.are_named or self._is_sign_said():
            return
        cure = "Name the column of sides, or say what an amount with no sign is"
        has_plus = any(text[0] == "+" for _, text in self.sheet.cells("amount"))
        if not (follows or has_plus) and all(each.amount >= 0 for each in self.movements):
            what = "no amount has a sign or a side, so nothing tells receipts from payments, or a bank"
            raise self._ask(f"{what} statement from a register of the books", cure, positive=UNKNOWN)
        is_card = self._titled("card") or (not follows and self._headed("of_a_card"))
        is_unlikely = not (follows or has_plus) and self._is_mostly_plus() and self._charges_paid() != {True}
        if is_card or is_unlikely or self._spends_on_the_plus_side():
            what = "this may be a card's statement, whose sign for a payment is plus"
            raise self._ask(what, "Say which sign it uses", positive=UNKNOWN)

    def _is_mostly_plus(self) -> bool:
        """A company makes more payments than it has receipts."""
        signs = Counter(each.amount > 0 for each in self.movements)
        return signs[True] > 4 * signs[False] + 1

    def _spends_on_the_plus_side(self) -> bool:
        spending = re.compile(package_data("layouts.toml")["as_written"]["spending"])
        signs = Counter(each.amount > 0 for each in self.movements if spending.search(each.narration))
        return signs[True] > signs[False]

    def _require_no_opening_line(self) -> None:
        first = self.movements[0]
        if first.amount == first.balance and not {"memo", "note"} & self.sheet.at.keys():
            what = "with no narration, the first line may be a receipt or the opening balance"
            raise self._ask(what, "Name the column of narrations, or paste the table to take it as a receipt")

    def _require_no_books(self, follows: bool, is_banks: bool) -> None:
        cure = "If it is a journal, name its column of accounts; if it is a statement, give --layout bank"
        journal: dict[str, Any] = {"layout": "journal", "account": UNKNOWN, "balance": None}
        unexplained = self.sheet.unexplained()
        marks = [at for at in self._headed("of_books") if at in unexplained]
        if self.sides.is_paired and not self._are_sides_said():
            marks += [at for at in self._headed("account", "code") if at in unexplained]
        if (marks or self._titled("books")) and not is_banks:
            mark = f"its {self.sheet.shown(marks[0])}" if marks else "its title"
            what = f"{mark} is that of a ledger or a register, but no column of accounts gives the other side"
            raise self._ask(what, cure, **journal)
        days: Counter[date] = Counter()
        for each in self.movements:
            days[each.day] += each.amount
        is_in_hand = all(each.balance for each in self.movements)  # a journal's would come back to nil
        is_said = (self.sides.is_paired and self._are_sides_said()) or (follows and (is_banks or is_in_hand))
        if 2 * sum(not moved for moved in days.values()) > len(days) and not is_said:
            raise self._ask("its days balance, as the entries of a journal do", cure, **journal)
