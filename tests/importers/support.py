"""Small files in, entries out."""

from pathlib import Path

import pytest

from ledger.core.errors import InputError
from ledger.core.money import Currency
from ledger.importers.chart import ChartOfAccounts
from ledger.importers.posting import Mapper
from ledger.importers.source import Options
from ledger.importers.source_file import open_source

OWN = "entry,date,account,debit,credit,memo\n"
JOURNAL = "Date,Voucher No,Account,Debit,Credit,Narration\n"


class Desk:
    """A folder with an export and its mapping file."""

    def __init__(self, folder: Path):
        self.path, self.mapping = folder / "books.csv", folder / "mapping.toml"

    def open(self, content, currency="INR", **options):
        self.path.write_bytes(content.encode() if isinstance(content, str) else content)
        self.source = open_source(self.path, currency and Currency(currency), Options(**options))
        return self.source

    def read(self, content, currency="INR", **options):
        """Each entry as its date, then its source accounts with their amounts."""
        self.entries = list(self.open(content, currency, **options).entries)
        return [(str(entry.date), *((p.name, p.amount) for p in entry.postings)) for entry in self.entries]

    def post(self, content, mapping=None, own=(), built=None, currency="INR", **options):
        if mapping is not None:
            lines = "".join(f'"{name}" = "{account}"\n' for name, account in mapping.items())
            self.mapping.write_text(f"[accounts]\n{lines}", "utf-8")
        return list(
            Mapper(
                self.open(content, currency, **options), self.mapping, ChartOfAccounts(own), built
            ).entries()
        )

    def refusal(self, content, currency="INR", **options):
        with pytest.raises(InputError) as caught:
            self.read(content, currency, **options)
        return str(caught.value)

    @property
    def skipped(self):
        return [f"{where}: {reason}" for where, reason in self.source.skipped]


def voucher(postings, guid="g-1", number=1, more="", voucher_type="Payment", tag="ALLLEDGERENTRIES.LIST"):
    lines = "".join(
        f"<{tag}><LEDGERNAME>{name}</LEDGERNAME><AMOUNT>{amount}</AMOUNT></{tag}>\n"
        for name, amount in postings
    )
    return (
        f'<VOUCHER VCHTYPE="{voucher_type}"><DATE>20240401</DATE><GUID>{guid}</GUID>'
        f"<VOUCHERNUMBER>{number}</VOUCHERNUMBER>{more}\n{lines}</VOUCHER>\n"
    )


def envelope(*vouchers):
    counter = "<CMPINFO><VOUCHER>7</VOUCHER></CMPINFO>"
    return f"<ENVELOPE>{counter}\n<BODY><TALLYMESSAGE>{''.join(vouchers)}</TALLYMESSAGE></BODY></ENVELOPE>"
