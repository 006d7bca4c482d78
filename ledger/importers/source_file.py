"""From a file to its entries: choosing the reader, then keys and conversion. No ledger is needed."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from ledger.core import accounts
from ledger.core.entries import Kind
from ledger.core.errors import InputError
from ledger.core.money import Currency
from ledger.files import limits
from ledger.files.text import read_bytes
from ledger.importers.amounts import converted
from ledger.importers.keys import with_keys
from ledger.importers.layouts import OWN, layout_names
from ledger.importers.readers import reader_of
from ledger.importers.source import Options, Skipped, SourceEntry, SourceJournal, Understood

BY_BANK_RULE = "(by bank rule)"


@dataclass(frozen=True)
class SourceFile:
    """`entries` is a stream, to be read once. It raises InputError at a fault, so post it in a transaction.
    `skipped`, `warnings`, `cancelled` and `understood` are complete when it ends."""

    name: str
    sha256: str
    layout: str
    exponent: int  # the decimals of a minor unit in `entries`
    entries: Iterator[SourceEntry]
    skipped: list[Skipped]
    warnings: list[str]
    cancelled: dict[str, Skipped]  # the skipped entries that have an id, by which a ledger may know them
    understood: Understood


class FileTotals(NamedTuple):
    """What a dry run shows, in whole currency units."""

    entries: int
    postings: int
    debits: Decimal
    accounts: dict[str, tuple[Decimal, Decimal]]  # each source account's debits and credits


def open_source(path: Path, currency: Currency | None = None, options: Options | None = None) -> SourceFile:
    reading = SourceJournal(str(path), currency, options or Options())
    _check(reading.options)
    data = read_bytes(path, limits.DATA_BYTES)
    layout, entries = reader_of(data, reading)
    exponent = currency.exponent if currency else reading.exponent
    finished = _finished(entries, reading, layout)
    digest = sha256(data).hexdigest()
    notes = reading.skipped, reading.warnings, reading.cancelled, reading.understood
    return SourceFile(path.name, digest, layout, exponent, finished, *notes)


def summarise(source: SourceFile) -> FileTotals:
    """Reads the source to its end. Energy is not counted, and red ink stays in its own column, as in the
    program's own totals."""
    debits: Counter[str] = Counter()
    credits: Counter[str] = Counter()
    entries = postings = 0
    for entry in source.entries:
        if is_energy(entry):
            continue
        entries, postings = entries + 1, postings + len(entry.postings)
        for posting in entry.postings:
            if (posting.amount > 0) != posting.is_red:
                debits[posting.name or BY_BANK_RULE] += posting.amount
            else:
                credits[posting.name or BY_BANK_RULE] -= posting.amount

    # Two decimals are shown, unless the currency has fewer or an amount needs more.
    spare = source.exponent - 2
    while spare > 0 and any(minor % 10**spare for minor in (*debits.values(), *credits.values())):
        spare -= 1
    spare = max(spare, 0)

    def whole(minor: int) -> Decimal:
        return Decimal(minor // 10**spare).scaleb(spare - source.exponent)

    names = sorted(debits.keys() | credits.keys())
    by_account = {name: (whole(debits[name]), whole(credits[name])) for name in names}
    return FileTotals(entries, postings, whole(debits.total()), by_account)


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
    if options.year is not None and not 1970 <= options.year <= 2100:
        raise InputError("--year", f"{options.year} is not a year of the books", "Give all four digits")
    if not options.bank_account.strip():
        raise InputError("--bank-account", "it is empty", "Give the account a name")


def _finished(entries: Iterator[SourceEntry], reading: SourceJournal, layout: str) -> Iterator[SourceEntry]:
    rate, currency, understood = reading.options.rate, reading.currency, reading.understood
    has_opening, days = False, set()
    for entry in with_keys(entries, reading):
        has_opening = has_opening or (entry.kind is Kind.OPENING and "voucher" in entry.source)
        if rate and currency and not is_energy(entry):
            entry = converted(entry, reading, rate, currency)
        days.add(entry.date)
        _count(entry, understood)
        yield entry
    days.discard(date.min)
    understood.first_date, understood.last_date = min(days, default=None), max(days, default=None)
    if has_opening and layout != OWN:
        reading.warnings.append(
            "The file brings balances forward. Reverse those if the year before is in the ledger"
        )
    reading.skipped.sort(key=lambda skipped: int(skipped.where.replace(",", " ").split()[1]))


def _count(entry: SourceEntry, understood: Understood) -> None:
    for posting in entry.postings:
        if posting.is_red:
            understood.red_ink[entry.key] = understood.red_ink.get(entry.key, 0) + abs(posting.amount)
    if understood.is_statement:
        own = entry.postings[0]
        if (own.amount > 0) != own.is_red:
            understood.receipts += own.amount
        else:
            understood.payments -= own.amount
