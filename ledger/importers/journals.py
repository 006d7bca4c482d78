"""Journals in a table: a row for each posting, gathered into entries."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from ledger.core.entries import Flow, Kind
from ledger.core.errors import InputError
from ledger.files.spelling import quoted
from ledger.importers import own_columns
from ledger.importers.cells import Sides, account_name, amounts_of, dates_of
from ledger.importers.layouts import OWN, compact, is_word, package_data
from ledger.importers.natural_signs import credit_accounts
from ledger.importers.printed_totals import check_total
from ledger.importers.questions import question
from ledger.importers.sheets import HeadedTable
from ledger.importers.source import Skipped, SourceEntry, SourceJournal, SourcePosting
from ledger.importers.vouchers import Label, Voucher, across_journals, has_natural_signs, unbalanced

_NO_DATE = date(1900, 1, 1)  # what some systems write where they have none
_NOT_VOID = ("", "0", "no", "n", "false", "否")
_LEADERS = ("", "to", "by", "dr", "cr")
_A_TOTAL = "a total or balance, not a posting"


class JournalRow(NamedTuple):
    date: str
    other_date: str
    year: str  # with the month, where `date` holds the day alone
    month: str
    id: str
    type: str
    number: str
    code: str
    account: str
    debit_account: str
    credit_account: str
    memo: str
    note: str
    currency: str
    status: str
    void: str
    flow: str
    kind: str
    energy: str
    group: str


class JournalReader:
    """An entry is given out once it balances and the next begins. One that does not yet balance waits,
    because a ledger sorted by account scatters its rows."""

    def __init__(self, sheet: HeadedTable, reading: SourceJournal) -> None:
        self._sheet, self._reading = sheet, reading
        self._dates, self._amounts = dates_of(sheet, reading), amounts_of(sheet, reading)
        self._sides = Sides(sheet, self._amounts, "debit")
        self._energy = own_columns.energy_numbers(sheet, reading)
        self._is_own = sheet.layout.name == OWN
        self._may_have_leaders = "account" in sheet.at and sheet.layout.kind == "journal"
        patterns = package_data("layouts.toml")["as_written"]
        self._bill, self._dated_total = re.compile(patterns["bill"]), re.compile(patterns["dated_total"])
        self._current: Voucher | None = None
        self._waiting: dict[Label, Voucher] = {}
        self._has_two_sides = False
        self._debits = 0  # so far, red ink included
        self._totals: list[tuple[int, list[str], int]] = []  # rows called Total, and the debits above each
        self._turned = self._credit_accounts() if has_natural_signs(sheet) else set()

    def _credit_accounts(self) -> set[str]:
        pick, transactions = self._sheet.picker(*JournalRow._fields), dict[Label, Counter[str]]()
        for line, cells in self._sheet.rows():
            row = JournalRow._make(pick(cells))
            if (day := row.date and self._dates.find(row.date, line)) and not _unposted(row):
                debit, credit = self._sides.read(line, cells)
                amounts = transactions.setdefault((day, row.id, row.type, row.number), Counter())
                amounts[self._account(row, cells)] += debit - credit
        return credit_accounts(transactions.values())

    def entries(self) -> Iterator[SourceEntry]:
        pick = self._sheet.picker(*JournalRow._fields)
        for line, cells in self._sheet.rows():
            row, before = JournalRow._make(pick(cells)), self._current
            if row.year and row.date:
                row = row._replace(date=f"{row.year}-{row.month}-{row.date}")
            voucher = self._voucher_of(line, row, cells)
            if voucher is None:
                continue
            self._current = voucher
            if before and voucher is not before:
                yield from self._put_down(before)
            self._add(voucher, line, row, cells)
        if self._current:
            yield from self._put_down(self._current)
        if self._sheet.layout.name == "fec":
            for voucher in across_journals(self._waiting):
                yield from self._put_down(voucher)
        if self._waiting:
            raise unbalanced(
                self._as_exported(), self._reading, list(self._waiting.values()), self._has_two_sides
            )
        self._reading.prove("balanced")
        self._check_total()

    def _as_exported(self) -> HeadedTable:
        """Without the column that a ledger's sections were turned into."""
        sheet = self._sheet
        if sheet.layout.kind != "ledger":
            return sheet
        at = {name: index for name, index in sheet.at.items() if name != "account"}
        return replace(sheet, columns=sheet.columns[:-1], at=at)

    def _check_total(self) -> None:
        """Where several rows are called Total, each may add up a part, and only one that agrees counts."""
        if not (self._totals and self._sides.is_paired and self._totals[-1][2] == self._debits):
            return
        line, cells, _ = self._totals[-1]
        try:
            printed = self._sides.read(line, cells)[0]
        except InputError:
            return  # a total that is no number proves nothing
        if printed == self._debits or len(self._totals) == 1:
            check_total(self._as_exported(), self._reading, (line, cells), (printed,), (self._debits,))

    def _voucher_of(self, line: int, row: JournalRow, cells: list[str]) -> Voucher | None:
        day = self._dates.find(row.date, line) if row.date else None
        if row.other_date and (day is None or day <= _NO_DATE):
            day = self._other_date(row, line)
        if day is None:
            return self._continued(line, row, cells)
        if day <= _NO_DATE:
            raise question(
                self._as_exported(), line, f"{day} stands for no date", "Name another column of dates"
            )
        if not row.number and any(map(self._dated_total.fullmatch, cells)):
            self._reading.skip(line, _A_TOTAL)
            return None
        label, current = (day, row.id, row.type, row.number), self._current
        if current and current.difference:
            if label == current.label or (day == current.label[0] and not any(label[1:])):
                return current
        elif (
            current
            and label == current.label
            and not current.has_continued
            and (row.id or row.number.strip("0"))
        ):
            return current
        return self._waiting.pop(label, None) or Voucher(label, line, _unposted(row))

    def _other_date(self, row: JournalRow, line: int) -> date:
        warning = "Where the effective date is blank or 1 January 1900, the document date is used"
        if warning not in self._reading.warnings:
            self._reading.warnings.append(warning)
        return self._dates.read(row.other_date, line)

    def _continued(self, line: int, row: JournalRow, cells: list[str]) -> Voucher | None:
        """A row with no date belongs to the entry above, unless it is a total, a title or a note."""
        current, name = self._current, self._account(row, cells) or row.debit_account
        if not self._sides.has_digits(cells):
            self._reading.skip(line, "no debit or credit")
        elif self._bill.match(name):
            self._reading.skip(line, "a bill reference, not a posting")
        elif not name and current and current.difference and row.account:
            raise InputError(self._sheet.table.where(line), "the amount has no account", "Fill it in")
        elif not name or self._is_total(row, name, cells):
            if any(is_word("grand_total", cell) for cell in cells if cell):
                self._totals.append((line, cells, self._debits))
            self._reading.skip(line, _A_TOTAL)
        elif row.date:
            what = f"{quoted(row.date)} is not a date"
            raise InputError(self._sheet.table.where(line), what, "Write it as 2013-04-01")
        elif current and row.number in ("", current.label[3]) and row.id in ("", current.label[1]):
            current.has_continued = True
            return current
        else:
            raise InputError(self._sheet.table.where(line), "the entry has no date", "Fill it in")
        return None

    def _is_total(self, row: JournalRow, name: str, cells: list[str]) -> bool:
        """In an entry that is under way, an account or a memo may be called Total or Opening Balance."""
        current = self._current
        is_settled = not (current and current.difference)
        if is_word("totals", row.date) or (is_settled and is_word("totals", name)):
            return True
        if is_settled and name.lower().startswith("total ") and self._sides.are_level(cells):
            return True
        is_outside = is_settled and not (current and current.has_continued)
        own = (name,) if is_outside else (name, row.memo, row.note)
        return any(is_word("balances", cell) for cell in cells if cell not in own)

    def _account(self, row: JournalRow, cells: list[str]) -> str:
        name = row.account
        if len(name) < 3 and name.lower() in _LEADERS and self._may_have_leaders:
            # Tally puts To or By under Particulars, and the name in an unnamed column beside it.
            beside = self._sheet.at["account"] + 1
            if beside < min(len(cells), len(self._sheet.columns)) and not self._sheet.columns[beside].names:
                name = cells[beside] or name
            name = "" if name in ("To", "By") else name
        return account_name(row.code, name) if row.code else name

    def _add(self, voucher: Voucher, line: int, row: JournalRow, cells: list[str]) -> None:
        if voucher.unposted:
            self._reading.skip(line, voucher.unposted)
            return
        self._sheet.check_width(line, cells)
        name, sides = self._account(row, cells), self._sides.read(line, cells)
        debit, credit = sides[::-1] if name in self._turned else sides
        voucher.memo = voucher.memo or row.memo or row.note
        self._debits += debit
        if row.kind:
            voucher.kind = own_columns.kind_of(row.kind, self._sheet, line)
        if row.energy:
            voucher.energy += own_columns.energy_postings(name, row.energy, self._energy, line)
        if not (debit or credit):
            if not row.energy:
                self._reading.skip(line, "no debit or credit")
            return
        if row.currency:
            self._amounts.check_currency(row.currency, line)
        if row.debit_account and row.credit_account:
            amount = debit - credit
            # A side of its own turns the two accounts round, as in DATEV's files, and is no red ink.
            is_red = min(debit, credit) < 0 if self._sides.are_named else amount < 0
            voucher.postings.append(SourcePosting(row.debit_account, amount, is_red))
            voucher.postings.append(SourcePosting(row.credit_account, -amount, is_red))
        elif name:
            self._post(voucher, line, name, row, debit, credit)
        elif not voucher.difference and any(is_word("totals", cell) for cell in cells):
            self._debits -= debit
            self._reading.skip(line, _A_TOTAL)
        else:
            raise InputError(self._sheet.table.where(line), "the amount has no account", "Fill it in")

    def _post(self, voucher: Voucher, line: int, name: str, row: JournalRow, debit: int, credit: int) -> None:
        flow = own_columns.flow_of(row.flow, self._sheet, line) if row.flow else Flow.NONE
        if row.group:
            self._reading.understood.groups[name] = row.group
        if debit:
            voucher.postings.append(SourcePosting(name, debit, debit < 0, flow))
        if credit:
            voucher.postings.append(SourcePosting(name, -credit, credit < 0, flow))
        voucher.difference += debit - credit

    def _put_down(self, voucher: Voucher) -> Iterator[SourceEntry]:
        if voucher.difference:
            self._waiting[voucher.label] = voucher
            return
        day, true_id, voucher_type, _ = voucher.label
        number, memo, kind = voucher.number, voucher.memo, voucher.kind
        source = f"line {voucher.line}, voucher {number}" if number else f"line {voucher.line}"
        if self._is_own and memo[:1] == "'":
            memo = own_columns.unguarded(memo)
        if voucher.unposted and true_id:
            self._reading.cancelled[true_id] = Skipped(source, voucher.unposted)
        if voucher_type and is_word("opening", voucher_type):
            kind = Kind.OPENING
        if voucher.postings:
            self._has_two_sides = True
            yield SourceEntry(day, voucher.postings, memo, source, number, true_id, kind)
        if voucher.energy:
            yield SourceEntry(day, voucher.energy, memo, source, number and f"{number} energy", "", kind)


def _unposted(row: JournalRow) -> str:
    """Why the entry is not in the company's books, if it is not."""
    if row.void and compact(row.void) not in _NOT_VOID:
        return "a cancelled entry"
    for word in (row.status, row.type):
        if word and is_word("unposted", word):
            return f"not posted in the books: {word}"
    return ""
