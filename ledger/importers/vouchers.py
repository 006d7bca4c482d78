"""An entry of a journal while its rows are gathered, and what to do with those that never balance."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date

from ledger.core.entries import Kind
from ledger.core.errors import InputError, Problem
from ledger.importers.layouts import CASH_BOOK, layouts, package_data
from ledger.importers.questions import question, with_table
from ledger.importers.sheets import HeadedTable
from ledger.importers.source import SourceJournal, SourcePosting, refusal

_MAYBE_BANK = "If it is a bank statement, give --layout bank; otherwise export both sides of each entry"

Label = tuple[date, str, str, str]  # date, id, type and number


@dataclass(slots=True)
class Voucher:
    label: Label
    line: int
    unposted: str
    memo: str = ""
    kind: Kind = Kind.NORMAL
    postings: list[SourcePosting] = field(default_factory=list)
    energy: list[SourcePosting] = field(default_factory=list)
    difference: int = 0
    has_continued: bool = False  # it has rows with no date

    @property
    def number(self) -> str:
        """Empty if there is none. One program numbers every entry 0."""
        _, _, voucher_type, number = self.label
        return f"{voucher_type} {number}".strip() if number.strip("0") else ""


def across_journals(waiting: dict[Label, Voucher]) -> Iterator[Voucher]:
    """In an FEC the number is the entry's own, and its lines may stand in several journals."""
    parts: dict[tuple[date, str], list[Voucher]] = {}
    for (day, _, _, number), voucher in waiting.items():
        parts.setdefault((day, number), []).append(voucher)
    for vouchers in parts.values():
        first, *others = sorted(vouchers, key=lambda voucher: voucher.line)
        if first.number and not sum(voucher.difference for voucher in vouchers):
            first.postings += [posting for voucher in others for posting in voucher.postings]
            first.difference = 0
            for voucher in vouchers:
                del waiting[voucher.label]
            yield first


def has_natural_signs(sheet: HeadedTable) -> bool:
    return sheet.layout.name.startswith("quickbooks") and "debit" not in sheet.at


def unbalanced(
    sheet: HeadedTable, reading: SourceJournal, vouchers: list[Voucher], has_two_sides: bool
) -> InputError:
    """`has_two_sides` if any other entry of the file did balance."""
    vouchers, layout = sorted(vouchers, key=lambda voucher: voucher.line), sheet.layout
    first = vouchers[0]
    if _are_lines(vouchers):
        what = "no entry has both its sides, but each day balances, so the numbers may be those of lines"
        return question(sheet, first.line, what, "Do without them", number="")
    if has_natural_signs(sheet):
        what = "the sign of an Amount depends on its account's type, which these transactions do not show"
        return InputError(sheet.table.where(first.line), what, layout.one_sided)
    titles = package_data("layouts.toml")["as_written"]
    if not has_two_sides and "account" in sheet.at and re.search(titles["cash_book_title"], sheet.title()):
        return _as_cash_book(sheet, first.line)
    has_amounts_alone = not has_two_sides and (layout.one_sided or layout.name == "journal")
    is_single = all(len(each.postings) == 1 or not each.number for each in vouchers)
    if has_amounts_alone and (is_single or layout.kind == "ledger"):
        what = f"no entry has both its sides, and the first {reading.imbalance(first.postings)}"
        return question(sheet, first.line, what, layout.one_sided or _MAYBE_BANK)
    problems = [
        Problem(
            sheet.table.where(each.line),
            re.sub(" +", " ", f"the entry {each.number} of {each.label[0]} ")
            + reading.imbalance(each.postings),
            "Correct it, or export all its lines",
        )
        for each in vouchers
    ]
    return with_table(refusal(problems), sheet)


def _as_cash_book(sheet: HeadedTable, line: int) -> InputError:
    """Tally puts To or By under Particulars, and the name in an unnamed column beside it."""
    at = sheet.at["account"]
    at += at + 1 < len(sheet.columns) and not sheet.columns[at + 1].names
    fields = {name: index for name, index in sheet.at.items() if name in layouts()[CASH_BOOK].fields}
    book = replace(sheet, layout=layouts()[CASH_BOOK], at=fields | {"memo": at})
    what = "no entry has both its sides, and the title is that of one account's cash book"
    return question(book, line, what, "Export the day book, or read this as a cash book")


def _are_lines(vouchers: list[Voucher]) -> bool:
    days: Counter[date] = Counter()
    for voucher in vouchers:
        days[voucher.label[0]] += voucher.difference
    return not any(days.values()) and all(each.number and len(each.postings) == 1 for each in vouchers)
