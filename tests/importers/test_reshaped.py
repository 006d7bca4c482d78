"""Whatever happens to a column, a file gives the same books or a refusal, and never other books."""

import csv
import io
from datetime import date

import pytest

from ledger.core.errors import InputError
from ledger.files.tables import tables_in
from ledger.importers.meters import MeterOptions, read_readings
from tests.importers import test_bank_statements as banks
from tests.importers import test_general_ledgers as ledgers
from tests.importers import test_layouts, test_trial_balances
from tests.importers.test_shapes import EXPORTS

MARCH = {"date": date(2025, 3, 31)}
SHAPES = {
    "books-as-bank-a.csv": {},
    "books-as-bank-c.iif": {},
    "false-unbalanced-a.txt": {},
    "red-ink-total.csv": {},
    "unsigned-as-receipts-a.csv": {},
    "unsigned-as-receipts-d.csv": {},
    "unknown-heading-a.csv": {},
    "unknown-heading-d.csv": {},
    "yearless-date-a.csv": {"year": 2025},
    "tb-refused-a.csv": MARCH,
    "tb-refused-d.csv": MARCH,
    "tb-wrong-period-a.csv": MARCH,
}
BOOKS = {
    **{name: (content, currency, {}) for name, (content, currency, _) in test_layouts.EXPORTS.items()},
    **{name: ((EXPORTS / name).read_bytes(), "USD", options) for name, options in SHAPES.items()},
    "xero-ledger": (ledgers.XERO, "INR", {}),
    "quickbooks-ledger": (ledgers.QUICKBOOKS, "INR", {}),
    "statement": (banks.STATEMENT, "INR", {}),
    "two sides": (banks.TWO_SIDES, "INR", {}),
    "balances": (test_trial_balances.CHINESE, "CNY", MARCH),
    "a month": (test_trial_balances.CHINESE, "CNY", MARCH | {"monthly": True}),
    "year to date": (test_trial_balances.XERO, "INR", MARCH),
    "groups": (test_trial_balances.TALLY + "Grand Total,500,500\n", "INR", {"date": date(2024, 3, 31)}),
    "no heading": (test_trial_balances.BARE, "INR", MARCH),
}
READINGS = {
    "log": (EXPORTS / "subdaily-a.csv").read_text(),
    "feed-in": (EXPORTS / "readings-date-heading-a.csv").read_text(),
    "months": "Year,Month,Energy,Unit\n2024,Jan,10,MWh\n2024,Feb,9,MWh\n",
    "registers": "Date,Meter,Previous reading,Reading (kWh),MF\n"
    "2024-01-05,A,1,3,20\n2024-01-05,B,50,51,20\n2024-01-06,A,3,7,20\n2024-01-06,B,51,55,20\n",
}
EXTRA = {"words": lambda line: "ABCDEFG"[line % 7] + " unit", "figures": lambda line: f"{line * 37 % 101}.25"}


def reshaped(content):
    """Each change, by its name, as a file."""
    [table] = tables_in(content.encode() if isinstance(content, str) else content, "f")
    rows = [cells for _, cells in table.rows()]
    width = max(map(len, rows))
    is_title = [sum(map(bool, cells)) < 2 and len(cells) < width for cells in rows]
    rows = [cells + [""] * (width - len(cells)) for cells in rows]
    has_figures = [
        any(cell.replace(",", "").strip("+-").replace(".", "").isdigit() for cell in row) for row in rows
    ]
    heading = [at for at in range(has_figures.index(True)) if sum(map(bool, rows[at])) > 1]

    def written(change):
        text = io.StringIO()
        lines = (cells if is_title[at] else change(at, cells) for at, cells in enumerate(rows))
        csv.writer(text, delimiter=table.delimiter).writerows(lines)
        return text.getvalue()

    for i in range(width):
        for row in (at for at in heading if rows[at][i]):
            yield (
                f"rename {rows[row][i]}",
                written(lambda at, r, i=i, row=row: [*r[:i], "Xyzzy" if at == row else r[i], *r[i + 1 :]]),
            )
        name = " ".join(filter(None, (rows[at][i] for at in heading))) or i + 1
        yield f"drop {name}", written(lambda _, r, i=i: r[:i] + r[i + 1 :])
        yield f"move {name} first", written(lambda _, r, i=i: [r[i], *r[:i], *r[i + 1 :]])
        yield f"move {name} last", written(lambda _, r, i=i: [*r[:i], *r[i + 1 :], r[i]])
    for kind, value in EXTRA.items():
        extra = [
            "Xyzzy" * (at in heading[:1]) if at <= max(heading, default=-1) else value(at)
            for at in range(len(rows))
        ]
        yield f"add {kind} first", written(lambda at, r, extra=extra: [extra[at], *r])
        yield f"add {kind} last", written(lambda at, r, extra=extra: [*r, extra[at]])


def books(desk, content, currency, options):
    """The dates and amounts, and which postings share an account: one may go by its code or by its name."""
    entries = desk.read(content, currency, **options)
    by_account = {}
    for day, *postings in entries:
        for name, amount in postings:
            by_account.setdefault(name, []).append((day, amount))
    amounts = sorted((day, sorted(amount for _, amount in postings)) for day, *postings in entries)
    return desk.source.understood.is_statement, amounts, sorted(map(sorted, by_account.values()))


def others(read, content):
    """The changes that give other books."""
    expected, found = read(content), []
    for change, text in reshaped(content):
        try:
            found += [change] * (read(text) != expected)
        except InputError:
            continue
    return found


@pytest.mark.parametrize("name", BOOKS)
def test_books(desk, name):
    content, currency, options = BOOKS[name]
    assert others(lambda text: books(desk, text, currency, options), content) == []


@pytest.mark.parametrize("name", READINGS)
def test_readings(desk, name):
    def read(text):
        desk.path.write_text(text, "utf-8")
        return sorted(
            (each.date, each.postings[0].amount) for each in read_readings(desk.path, MeterOptions()).entries
        )

    # Without the column, a register's first reading is only its start, and is listed as skipped.
    assert others(read, READINGS[name]) == ["drop Previous reading"] * (name == "registers")
