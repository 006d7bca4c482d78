"""From a file to its entries: choosing the reader, then keys and conversion. No ledger is needed."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from ledger.core import accounts
from ledger.core.entries import Kind
from ledger.core.errors import InputError
from ledger.core.money import Currency
from ledger.files import limits
from ledger.files.markup import is_markup_table
from ledger.files.tables import tables_in
from ledger.files.text import as_utf8, open_utf8, read_bytes
from ledger.files.workbooks import is_workbook
from ledger.importers.amounts import converted
from ledger.importers.balances import read_balances
from ledger.importers.banks import read_statement
from ledger.importers.journals import JournalReader
from ledger.importers.keys import with_keys
from ledger.importers.layouts import OWN, TALLY_XML, find_sheet, layout_names
from ledger.importers.sections import with_account_column
from ledger.importers.source import Options, Skipped, SourceEntry, SourceJournal
from ledger.importers.tally import read_tally

BY_BANK_RULE = "(by bank rule)"
_BIKRAM_SAMBAT = 2070  # Nepal's calendar passed this year in 2013


@dataclass(frozen=True)
class SourceFile:
    """`entries` is a stream, to be read once. It raises InputError at a fault, so post it in a transaction.
    `skipped`, `warnings` and `cancelled` are complete when it ends."""

    name: str
    sha256: str
    layout: str
    exponent: int  # the decimals of a minor unit in `entries`
    entries: Iterator[SourceEntry]
    skipped: list[Skipped]
    warnings: list[str]
    cancelled: dict[str, Skipped]  # the skipped entries that have an id, by which a ledger may know them


class Summary(NamedTuple):
    """What a dry run shows, in whole currency units."""

    entries: int
    postings: int
    debits: Decimal
    accounts: dict[str, tuple[Decimal, Decimal]]  # each source account's debits and credits


def open_source(path: Path, currency: Currency | None = None, options: Options | None = None) -> SourceFile:
    reading = SourceJournal(str(path), currency, options or Options())
    _check(reading.options)
    data = read_bytes(path, limits.DATA_BYTES)
    layout, entries = _reader(data, reading)
    exponent = currency.exponent if currency else reading.exponent
    finished = _finished(entries, reading, layout)
    digest = sha256(data).hexdigest()
    return SourceFile(
        path.name, digest, layout, exponent, finished, reading.skipped, reading.warnings, reading.cancelled
    )


def summarise(source: SourceFile) -> Summary:
    """Reads the source to its end. Energy is not counted."""
    debits: Counter[str] = Counter()
    credits: Counter[str] = Counter()
    entries = postings = 0
    for entry in source.entries:
        if is_energy(entry):
            continue
        entries, postings = entries + 1, postings + len(entry.postings)
        for posting in entry.postings:
            (debits if posting.amount > 0 else credits)[posting.name or BY_BANK_RULE] += abs(posting.amount)

    # Two decimals are shown, unless the currency has fewer or an amount needs more.
    spare = source.exponent - 2
    while spare > 0 and any(minor % 10**spare for minor in (*debits.values(), *credits.values())):
        spare -= 1
    spare = max(spare, 0)

    def whole(minor: int) -> Decimal:
        return Decimal(minor // 10**spare).scaleb(spare - source.exponent)

    names = sorted(debits.keys() | credits.keys())
    by_account = {name: (whole(debits[name]), whole(credits[name])) for name in names}
    return Summary(entries, postings, whole(debits.total()), by_account)


def is_energy(entry: SourceEntry) -> bool:
    return entry.postings[-1].account == accounts.ENERGY_GENERATED


def _check(options: Options) -> None:
    if options.layout and options.layout not in layout_names():
        raise InputError(
            "--layout", f"{options.layout!r} is not one", f"Use one of: {', '.join(layout_names())}"
        )
    if options.rate is not None and not (options.rate.is_finite() and 1e-9 <= options.rate <= 1e9):
        raise InputError(
            "--rate", "it must be a number above zero", "Give the price of one unit of the file's currency"
        )
    if not options.bank_account.strip():
        raise InputError("--bank-account", "it is empty", "Give the account a name")


def _reader(data: bytes, reading: SourceJournal) -> tuple[str, Iterator[SourceEntry]]:
    options = reading.options
    if not is_workbook(data):
        data = as_utf8(data, reading.name, options.encoding)
        is_xml = open_utf8(data).read(4096).lstrip().startswith("<") and not is_markup_table(data)
        if is_xml or options.layout == TALLY_XML:
            return TALLY_XML, read_tally(data, reading)
    if options.layout == TALLY_XML:
        raise InputError(reading.name, "this is a workbook, not XML", "Leave out --layout")
    tables = tables_in(data, reading.name, sheet=options.sheet)
    sheet = find_sheet(tables, options.layout, reading.currency.code if reading.currency else "")
    if sheet.layout.kind == "balances":
        return sheet.layout.name, read_balances(sheet, reading)
    if options.date or options.monthly:
        what = f"it is read as the layout {sheet.layout.name}, whose rows have their own dates"
        raise InputError(reading.name, what, "--date and --monthly are for a trial balance")
    if sheet.layout.kind == "bank":
        return sheet.layout.name, read_statement(sheet, reading)
    if sheet.layout.kind == "ledger":
        sheet = with_account_column(sheet)
    return sheet.layout.name, JournalReader(sheet, reading).entries()


def _finished(entries: Iterator[SourceEntry], reading: SourceJournal, layout: str) -> Iterator[SourceEntry]:
    rate, currency = reading.options.rate, reading.currency
    has_opening = False
    for entry in with_keys(entries, reading):
        if layout != OWN:
            check_calendar(entry.date.year, f"{reading.name}, {entry.source}")
            has_opening = has_opening or (entry.kind is Kind.OPENING and "voucher" in entry.source)
        yield (
            converted(entry, reading, rate, currency) if rate and currency and not is_energy(entry) else entry
        )
    if has_opening:
        reading.warnings.append(
            "The file brings balances forward. Reverse those if the year before is in the ledger"
        )
    reading.skipped.sort(key=lambda skipped: int(skipped.where.replace(",", " ").split()[1]))


def check_calendar(year: int, where: str) -> None:
    if year >= _BIKRAM_SAMBAT:
        raise InputError(
            where, f"the year {year} looks like Bikram Sambat", "Export the file with Gregorian dates"
        )
