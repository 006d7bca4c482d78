"""Makes the kept ledger of format 2. Run `python -m tests.audit.second_format` once, for the release."""

import lzma
import os
import shutil
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from ledger.store import writer
from tests.audit.support import fill
from tests.projects import command

KEPT = Path(__file__).with_name("second_format_ledger")


def make():
    """In the current folder: the ledger of `fill` with every other type of event, and its seal."""
    with patch.object(writer, "PART_ENTRIES", 20), patch.dict(os.environ, HYDROLEDGER_ACTOR="sponsor"):
        fill()
        command("reopen", "2031-03", "--reason", "a late invoice")
        command("commission", "2031-01-01")
        command("amend", "bank", "--date", "2031-03-01", "--set", "rate=11%", "--reason", "a lower margin")
        command("close", "2031-03")
        command("forecast", "--set", "costs.om.amount=2600")
        command("seal", "--key", "key.pem", "--out", "seal.json")


def keep():
    KEPT.mkdir()  # a released ledger is never made again
    with TemporaryDirectory() as folder, chdir(folder):
        os.environ.pop("HYDROLEDGER_DB", None)
        make()
        (KEPT / "ledger.db.xz").write_bytes(lzma.compress(Path("hydroledger.db").read_bytes()))
        shutil.copy("seal.json", KEPT)


if __name__ == "__main__":
    keep()
