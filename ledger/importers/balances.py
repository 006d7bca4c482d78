"""Trial balances, as opening balances or as one month's figures."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date

from ledger.core import accounts
from ledger.core.entries import Entry, Kind
from ledger.core.errors import InputError
from ledger.files.columns import likely_value, side_marked
from ledger.files.dates import month_end
from ledger.importers.amounts import Amounts
from ledger.importers.balance_columns import (
    last_day,
    require_figures_explained,
    require_period,
    stated_period,
)
from ledger.importers.cells import account_name, amounts_of
from ledger.importers.given_columns import UNKNOWN
from ledger.importers.hierarchy import BalanceRow, leaves_of
from ledger.importers.layouts import compact, is_money, is_word, side_named
from ledger.importers.questions import question
from ledger.importers.sheets import HeadedTable
from ledger.importers.source import SourceEntry, SourceJournal, SourcePosting
from ledger.importers.suggestions import usual_side

EARLIER_PROFIT = "Profit of earlier years"


def brought_forward(entries: Iterable[Entry], month: date, year_start: date) -> dict[str, int]:
    """The balances by source account before a month, as the company's own trial balance would show them.

    Its income and expense accounts start each fiscal year at nil, so their earlier total stands apart.
    """
    balances: Counter[str] = Counter()
    for entry in entries:
        if entry.date < month.replace(day=1) and entry.layer == accounts.Layer.FINANCIAL:
            for account, amount, _, name in entry.postings:
                is_closed = entry.date < year_start and account.startswith(
                    (accounts.INCOME, accounts.EXPENSES)
                )
                balances[EARLIER_PROFIT if is_closed else name or account] += amount
    return {name: amount for name, amount in balances.items() if amount}


def read_balances(sheet: HeadedTable, reading: SourceJournal) -> Iterator[SourceEntry]:
    options = reading.options
    if reading.currency and not options.date:
        cure = "Give --date for opening balances at that day, and add --monthly for that month's figures"
        raise InputError(sheet.table.name, "a trial balance has no date of its own", cure)
    figures = BalanceFigures(sheet, amounts_of(sheet, reading), options.monthly)
    require_figures_explained(sheet, figures.are_named)
    if title := stated_period(sheet):
        require_period(sheet, *title, options, not figures.are_balances)
    day = options.date or (title and last_day(title[1])) or date.min  # a dry run does without one
    rows, total = _rows(sheet, reading, figures)
    leaves = leaves_of(rows, total, sheet, reading)
    _require_one_balance(sheet, leaves)
    if figures.has_signs and leaves and (figures.are_balances or not options.monthly):
        _require_usual_sides(sheet, leaves, reading)
    reading.prove("balanced")
    postings = [
        SourcePosting(row.name, sign * amount, amount < 0)
        for row in leaves
        for sign, amount in ((1, row.debit), (-1, row.credit))
        if amount
    ]
    if options.monthly and figures.are_balances:
        postings = _less_brought_forward(postings, sheet, reading)
    if not postings:
        return
    source = f"lines {rows[0].line} to {rows[-1].line}"
    if options.monthly:
        month = day.isoformat()[:7]
        yield SourceEntry(month_end(day), postings, f"Trial balance of {month}", source, key=f"month/{month}")
    else:
        # A book is opened once, so a second set of opening balances shows as a change to the first.
        yield SourceEntry(day, postings, "Opening balances", source, key="opening", kind=Kind.OPENING)


class BalanceFigures:
    """Picks the columns that answer the question, and reads a debit and a credit from each row."""

    def __init__(self, sheet: HeadedTable, amounts: Amounts, monthly: bool) -> None:
        self._sheet, self._amounts = sheet, amounts
        has_opening, has_closing = self._has("opening"), self._has("closing")
        # Plain Debit and Credit are movements beside other balances, and balances when alone.
        plain_moves = "debit" in sheet.at and "credit" in sheet.at and (has_opening or has_closing)
        self._moved = "moved_" if self._has("moved") else "" if plain_moves else None
        self._monthly, self._has_closing = monthly, has_closing
        self.are_balances = self._moved is None and not has_opening
        self.are_named = self._has("moved") or (has_closing and has_opening) if monthly else has_closing
        self.are_named = self.are_named or bool(sheet.said("debit") and sheet.said("credit"))
        self._sign = -1 if sheet.given.settings.get("positive") == "credit" else 1
        self._turned = {stem: self._turned_side(stem) for stem in ("", "opening_", "closing_", "moved_")}
        # Only convention then says which side is which.
        self.has_signs = not any(column.names for column in sheet.columns) or (
            "closing" in sheet.at and not {"closing_debit", "closing_side"} & sheet.at.keys()
        )
        if not monthly and self._moved is not None and not (has_opening or has_closing):
            raise InputError(sheet.table.name, "it has movements, and no balances", "Give --monthly")

    def _has(self, stem: str) -> bool:
        return stem in self._sheet.at or {f"{stem}_debit", f"{stem}_credit"} <= self._sheet.at.keys()

    def _turned_side(self, stem: str) -> tuple[int, int]:
        """Some programs give every debit, or every credit, a minus sign. Red ink is the exception."""
        signs = []
        for side in ("debit", "credit"):
            values = {likely_value(text) for _, text in self._sheet.cells(f"{stem}{side}")}
            signs.append({value > 0 for value in values if value})
        if signs == [{False}, {True}]:
            return -1, 1
        return (1, -1) if signs == [{True}, {False}] else (1, 1)

    def read(self, line: int, cells: list[str]) -> tuple[int, int]:
        if self._monthly and self._moved is not None:
            return self._pair(self._moved, line, cells)
        if self._has_closing:
            debit, credit = self._balance("closing", line, cells)
            opening = self._balance("opening", line, cells)[::-1] if self._monthly else (0, 0)
        else:
            debit, credit = self._pair(self._moved or "", line, cells)
            opening = self._balance("opening", line, cells)
        if not any(opening) and (self._monthly or not self._has("opening")):
            return debit, credit
        return _sided(debit - credit + opening[0] - opening[1])

    def _pair(self, stem: str, line: int, cells: list[str]) -> tuple[int, int]:
        debit, credit = self._sheet.picker(f"{stem}debit", f"{stem}credit")(cells)
        debits, credits = self._turned[stem]
        return debits * self._amounts.read(debit, line)[0], credits * self._amounts.read(credit, line)[0]

    def _balance(self, stem: str, line: int, cells: list[str]) -> tuple[int, int]:
        index = self._sheet.at.get(stem)
        if index is None or f"{stem}_debit" in self._sheet.at:
            return self._pair(f"{stem}_", line, cells)
        text, indicator = self._sheet.picker(stem, f"{stem}_side")(cells)
        amount, side = self._amounts.read(text, line)
        side = side or side_named(indicator)
        return _sided(-amount if side == "credit" else amount if side == "debit" else self._sign * amount)


def _sided(net: int) -> tuple[int, int]:
    return max(net, 0), max(-net, 0)


def _rows(
    sheet: HeadedTable, reading: SourceJournal, figures: BalanceFigures
) -> tuple[list[BalanceRow], BalanceRow | None]:
    pick = sheet.picker("code", "account", "group")
    money = [index for field, index in sheet.at.items() if is_money(field)]
    rows: list[BalanceRow] = []
    total = None
    for line, cells in sheet.rows():
        code, name, group = pick(cells)
        if not any(map(str.isdigit, "".join(cells[index] for index in money if index < len(cells)))):
            reading.skip(line, "no figures")
            continue
        sheet.check_width(line, cells)
        row = BalanceRow(line, code, account_name(code, name), *figures.read(line, cells))
        is_subtotal = (
            not code and compact(name).startswith("total") and name[5:6] == " " and _adds_up(row, rows)
        )
        if not (row.name or rows) and row.debit != row.credit:  # with nothing above it, it is no total
            raise InputError(sheet.table.where(line), "the amount has no account", "Fill it in")
        if not row.name or is_word("totals", name) or is_word("totals", code) or is_subtotal:
            reading.skip(line, "a total")
            total = row if row.debit == row.credit != 0 else None
        elif row.debit or row.credit:
            rows.append(row)
            reading.understood.groups |= {row.name: group} if group else {}
            total = None
        else:
            reading.skip(line, "nil")
    return rows, total


def _require_one_balance(sheet: HeadedTable, leaves: list[BalanceRow]) -> None:
    """Blocks that each balance, and that repeat accounts, are several periods or a journal with no dates."""
    earlier, block, net = set[str](), set[str](), 0
    for row in leaves if not sheet.is_stated else ():
        if row.name in earlier:
            what = f"{row.name!r} comes again after rows that balance, as in a journal or a second period"
            raise question(sheet, row.line, what, "Name the column of dates or periods", period=UNKNOWN)
        block.add(row.name)
        if not (net := net + row.net):
            earlier |= block


def _require_usual_sides(sheet: HeadedTable, leaves: list[BalanceRow], reading: SourceJournal) -> None:
    """Where no heading tells a debit from a credit, the accounts do: cash is a debit, capital a credit."""
    if "positive" in sheet.given.settings or sheet.said("debit"):
        return
    if any(side_marked(text) for _, text in sheet.cells("closing")):
        return
    votes = Counter(usual_side(row.name) * (1 if row.net > 0 else -1) for row in leaves)
    if votes[1] > 2 * votes[-1] and votes[1] > 1:
        reading.prove("usual_sides")
    elif "closing" not in sheet.at:
        what = "the table has no heading, and its accounts do not show which column is the debit"
        raise question(sheet, leaves[0].line, what, "Say which")
    elif votes[-1] >= votes[1]:
        what = "its accounts do not show that a positive balance is a debit"
        raise question(sheet, leaves[0].line, what, "Say what the sign means", positive=UNKNOWN)


def _adds_up(row: BalanceRow, above: list[BalanceRow]) -> bool:
    """Tells Total Assets from a supplier called Total Energies."""
    net = 0
    for each in reversed(above):
        net += each.debit - each.credit
        if net == row.debit - row.credit:
            return True
    return False


def _less_brought_forward(
    postings: list[SourcePosting], sheet: HeadedTable, reading: SourceJournal
) -> list[SourcePosting]:
    earlier = reading.options.brought_forward
    if reading.options.rate:
        what = "closing balances in another currency do not give the month's figures"
        raise InputError(sheet.table.name, what, "Export the trial balance with its movement columns")
    if earlier is None:
        if reading.currency:
            what = "it has closing balances only, and those of the month before are not known"
            raise InputError(sheet.table.name, what, "Export the trial balance with its movement columns")
        reading.warnings.append("These are closing balances. An import takes off those already in the ledger")
    moved = Counter({name: -amount for name, amount in (earlier or {}).items()})
    for posting in postings:
        moved[posting.name] += posting.amount
    return [
        SourcePosting(name, amount, account=accounts.RETAINED_PROFIT if name == EARLIER_PROFIT else "")
        for name, amount in moved.items()
        if amount
    ]
