"""Damaged files give entries that balance, or an InputError, and nothing else."""

import random
from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest

from ledger.core.errors import InputError
from ledger.importers.chart import ChartOfAccounts
from ledger.importers.mapping import add_suggestions, load_mapping
from ledger.importers.meters import read_readings
from tests.importers import (
    test_bank_statements,
    test_general_ledgers,
    test_layouts,
    test_mapping,
    test_tally,
    test_trial_balances,
)
from tests.importers.support import envelope, voucher

ROUNDS = 60
PIECES = [
    *(bytes([byte]) for byte in b",;\t|\n\r\"'-().:<>&=[]#09 \x00\xff"),
    *(
        text.encode()
        for text in ("²", "１", "Dr", "1e99", "9" * 50, "Total", "借", "\u200b", "&#1;", "nan", "₹")
    ),
]
BOOKS = {
    **{layout: content for layout, (content, _, _) in test_layouts.EXPORTS.items()},
    "xml": envelope(voucher(test_tally.PAYMENT, more=test_tally.ITEM.replace("100", "0"))),
    "xero-ledger": test_general_ledgers.XERO,
    "quickbooks-ledger": test_general_ledgers.QUICKBOOKS,
    "bank": test_bank_statements.STATEMENT,
    "balances": test_trial_balances.CHINESE,
    "groups": test_trial_balances.TALLY,
    "own": test_mapping.EXPORT
    + "1,2024-01-31,Assets:Cash,5,,x,,,\n1,2024-01-31,Income:Sales:Energy:a,,5,x,,normal,9\n",
    "xlsx": test_layouts.workbook(A=[["Date", "Details", "Amount"], [date(2024, 1, 5), "Fee", 5]]),
}


def damaged(content):
    chance = random.Random(7)
    for _ in range(ROUNDS):
        data = content.encode() if isinstance(content, str) else content
        for _ in range(chance.randint(1, 3)):
            start = chance.randrange(len(data) + 1)
            data = (
                data[:start] + chance.choice([b"", *PIECES]) + data[start + chance.choice([0, 0, 1, 3, 12]) :]
            )
        yield data


@pytest.mark.parametrize("name", BOOKS)
def test_books(desk, name):
    options = [{}, {"rate": Decimal("1.37")}]
    if name in ("balances", "groups"):
        options = [
            {"date": date(2024, 1, 31), "monthly": monthly, "brought_forward": {}}
            for monthly in (False, True)
        ]
    for index, data in enumerate(damaged(BOOKS[name])):
        with suppress(InputError):
            desk.read(data, "MWK" if index % 3 == 0 else None, **options[index % 2])
            assert all(sum(posting.amount for posting in entry.postings) == 0 for entry in desk.entries)
            assert len({entry.key for entry in desk.entries}) == len(desk.entries)


@pytest.mark.parametrize(
    "text",
    [
        "Month,Generation (MWh)\nJan-2024,1.5\nFeb-2024,0\n",
        "Date,Reading kWh,MF\n2024-01-05,1,20\n2024-01-06,2,20\n",
    ],
)
def test_readings(desk, text):
    for data in damaged(text):
        desk.path.write_bytes(data)
        with suppress(InputError):
            assert all(entry.is_balanced for entry in read_readings(desk.path).entries)


def test_mappings_never_lose_a_line(desk):
    chart = ChartOfAccounts()
    for data in damaged(test_bank_statements.RULES):
        desk.mapping.write_bytes(data)
        try:
            before = load_mapping(desk.mapping, chart)
        except InputError:
            continue
        add_suggestions(desk.mapping, [("accounts", 'A "new" one'), ("bank", "fee")], chart)
        assert load_mapping(desk.mapping, chart).confirmed == before.confirmed
