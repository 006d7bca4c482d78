"""Entries that release 0.1.0 imported rightly keep their keys, or importing again would post them twice.

released_keys.json holds what that release gave for these files. It is never written again.
"""

import json
from pathlib import Path

import pytest

from ledger.importers.meters import read_readings
from tests.importers import test_bank_statements, test_general_ledgers, test_layouts
from tests.importers.support import envelope, voucher

FILES = {
    **{name: content for name, (content, _, _) in test_layouts.EXPORTS.items()},
    "xero-ledger": test_general_ledgers.XERO,
    "quickbooks-ledger": test_general_ledgers.QUICKBOOKS,
    "statement": test_bank_statements.STATEMENT,
    "tally-xml": envelope(voucher([("Fees", "-10"), ("Bank", "10")])),
    # Each of these has a heading that only later releases know.
    "a further narration": "交易日期,交易摘要,交易金额,对方户名\n2025-01-14,电费,-5.00,供电所\n",
    "a further note": "Date,Details,Counterparty,Amount\n2025-01-14,Oil,Acme,-5.00\n",
    "a further side": "交易时间,商品,收/支,金额,备注\n2025-01-14,电,收入,5.00,电费\n",
    "a further date": "Posted Date,Value Date,Details,Amount\n2025-01-14,2025-01-14,Oil,-5.00\n",
    "a further account": "Date,Transaction Type,Num,Account #,Full name,Debit,Credit\n"
    "2025-01-14,Bill,1,60,Repairs,5,\n2025-01-14,Bill,1,10,Checking,,5\n",
}
RELEASED = json.loads(Path(__file__).with_name("released_keys.json").read_text("utf-8"))


@pytest.mark.parametrize("name", FILES)
def test_books(desk, name):
    desk.read(FILES[name], None)
    assert [entry.key for entry in desk.entries] == RELEASED[name]


def test_readings(desk):
    desk.path.write_text("Date,Meter,Export (kWh)\n2024-01-05,Main 1,9\n")
    assert [entry.key for entry in read_readings(desk.path).entries] == RELEASED["readings"]
