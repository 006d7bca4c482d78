"""Trial balances, as opening balances or as one month's figures."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date

from ledger.core import accounts
from ledger.core.entries import Entry, Kind
from ledger.core.errors import InputError
from ledger.files.dates import month_end
from ledger.importers.amounts import Amounts
from ledger.importers.cells import account_name, amounts_of
from ledger.importers.hierarchy import Balance, leaves_of
from ledger.importers.layouts import Sheet, compact, is_word, names_of, side_named
from ledger.importers.source import SourceEntry, SourceJournal, SourcePosting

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


def read_balances(sheet: Sheet, reading: SourceJournal) -> Iterator[SourceEntry]:
    options = reading.options
    if reading.currency and not options.date:
        cure = "Give --date for opening balances at that day, and add --monthly for that month's figures"
        raise InputError(sheet.table.name, "a trial balance has no date of its own", cure)
    day = options.date or date.min  # a dry run has no use for one
    figures = Figures(sheet, amounts_of(sheet, reading), options.monthly)
    rows, total = _rows(sheet, reading, figures)
    leaves = leaves_of(rows, total, sheet, reading)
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


class Figures:
    """Picks the columns that answer the question, and reads a debit and a credit from each row."""

    def __init__(self, sheet: Sheet, amounts: Amounts, monthly: bool) -> None:
        self._sheet, self._amounts = sheet, amounts
        has_opening, has_closing = self._has("opening"), self._has("closing")
        # Plain Debit and Credit are movements beside other balances, and balances when alone.
        plain_moves = "debit" in sheet.at and "credit" in sheet.at and (has_opening or has_closing)
        self._moved = "moved_" if self._has("moved") else "" if plain_moves else None
        self._monthly, self._has_closing = monthly, has_closing
        self.are_balances = self._moved is None and not has_opening
        if not monthly and self._moved is not None and not (has_opening or has_closing):
            raise InputError(sheet.table.name, "it has movements, and no balances", "Give --monthly")

    def _has(self, stem: str) -> bool:
        return stem in self._sheet.at or {f"{stem}_debit", f"{stem}_credit"} <= self._sheet.at.keys()

    def read(self, line: int, cells: list[str]) -> tuple[int, int]:
        if self._monthly and self._moved is not None:
            return self._pair(self._moved, line, cells)
        if self._has_closing:
            debit, credit = self._balance("closing", line, cells)
            opening = self._balance("opening", line, cells)[::-1] if self._monthly else (0, 0)
        else:
            debit, credit = self._pair(self._moved or "", line, cells)
            opening = self._balance("opening", line, cells)
        if not any(opening):
            return debit, credit
        return _sided(debit - credit + opening[0] - opening[1])

    def _pair(self, stem: str, line: int, cells: list[str]) -> tuple[int, int]:
        debit, credit = self._sheet.picker(f"{stem}debit", f"{stem}credit")(cells)
        return self._amounts.read(debit, line)[0], self._amounts.read(credit, line)[0]

    def _balance(self, stem: str, line: int, cells: list[str]) -> tuple[int, int]:
        index = self._sheet.at.get(stem)
        if index is None or f"{stem}_debit" in self._sheet.at:
            return self._pair(f"{stem}_", line, cells)
        cells = cells + [""] * len(self._sheet.columns)
        amount, side = self._amounts.read(cells[index], line)
        columns, indicators = self._sheet.columns, names_of(["@side"])
        for beside in (index - 1, index + 1):
            is_indicator = 0 <= beside < len(columns) and not columns[beside].names.isdisjoint(indicators)
            side = side or (side_named(cells[beside]) if is_indicator else "")
        return _sided(-amount if side == "credit" else amount)


def _sided(net: int) -> tuple[int, int]:
    return max(net, 0), max(-net, 0)


def _rows(sheet: Sheet, reading: SourceJournal, figures: Figures) -> tuple[list[Balance], Balance | None]:
    pick = sheet.picker("code", "account")
    money = [index for field, index in sheet.at.items() if field not in ("code", "account")]
    rows: list[Balance] = []
    total = None
    for line, cells in sheet.rows():
        code, name = pick(cells)
        if not any(map(str.isdigit, "".join(cells[index] for index in money if index < len(cells)))):
            reading.skip(line, "no figures")
            continue
        sheet.check_width(line, cells)
        row = Balance(line, code, account_name(code, name), *figures.read(line, cells))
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
            total = None
        else:
            reading.skip(line, "nil")
    return rows, total


def _adds_up(row: Balance, above: list[Balance]) -> bool:
    """Tells Total Assets from a supplier called Total Energies."""
    net = 0
    for each in reversed(above):
        net += each.debit - each.credit
        if net == row.debit - row.credit:
            return True
    return False


def _less_brought_forward(
    postings: list[SourcePosting], sheet: Sheet, reading: SourceJournal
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
