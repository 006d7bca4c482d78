"""A ledger and its seal as release 0.2.0 wrote them. Every later release must accept them unchanged."""

import lzma
import shutil
from pathlib import Path

import hydroledger
from ledger.store import Store
from ledger.version import VERSION
from tests.audit.second_format import KEPT, make


def test_it_verifies_extends_its_seal_and_is_added_to():
    if VERSION == "0.2.0" and not KEPT.exists():  # its rules are not final yet
        make()
    else:
        Path("hydroledger.db").write_bytes(lzma.decompress((KEPT / "ledger.db.xz").read_bytes()))
        shutil.copy(KEPT / "seal.json", "seal.json")
    ledger = hydroledger.Ledger()
    assert ledger.verify(seal="seal.json", strict=VERSION == "0.2.0")["ok"]
    with Store("hydroledger.db").read() as log:
        types = {event.type: event.version for event in log.events()}
    assert (len(types), types["plan.recorded"]) == (10, 2)
    # 95,000 of works, and a year's interest on the loan while it is drawn.
    assert 95_000 < ledger.open("base@1").recorded_indicators["project_cost"] < 100_000
    assert ledger.run(ledger.assumptions("base@1")).book == "base@3"
