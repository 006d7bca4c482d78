"""The entries that a corrected export no longer has."""

from collections.abc import Iterator
from datetime import date

from ledger.bookkeeping.overlap import is_from_statement
from ledger.core.messages import Message
from ledger.files.dates import month_end
from ledger.importers.comparison import Matcher, month_number, series_of, voucher_of
from ledger.importers.keys import ID
from ledger.importers.layouts import TRIAL_BALANCE
from ledger.importers.outcome import Imported, Missing, debits_of, is_energy
from ledger.importers.source_file import SourceFile
from ledger.store import ACTUAL, Filter, JournalEntry, Reader

_MOST_WARNINGS = 20
_SUMMARIES = tuple(ID + start for start in ("reading/", "month/", "opening"))


def missing_from(
    ledger: Reader, source: SourceFile, compared: Matcher, before: int, whole_months: bool
) -> list[JournalEntry]:
    """In the months that the file repeats: what came from the same books, and is not in it.

    An entry is of the same books if it came in one import with an entry that the file repeats, or in a file
    of the same name, or if its voucher is of a series that the file repeats. `before` is the last event
    before this import.
    """
    months = _months(compared, whole_months)
    if source.layout == TRIAL_BALANCE or not months or not compared.lacks_any(months):
        return []
    imports = {line.position for line in ledger.log() if line.summary.startswith(f"{source.name}: ")}
    own_accounts, lacking = set[str](), []
    for each in _imported(ledger, months):
        if compared.lacks(each.entry):
            lacking.append(each)
        elif each.entry.key and each.position <= before:
            imports.add(each.position)
            own_accounts.add(each.entry.postings[0].source_account)

    def is_own(each: JournalEntry) -> bool:
        if is_from_statement(each.entry) != source.understood.is_statement:
            return False
        if source.understood.is_statement:
            return each.entry.postings[0].source_account in own_accounts
        return each.position in imports or series_of(voucher_of(each.entry))[0] in compared.series - {""}

    cancelled = {ID + true_id for true_id in source.cancelled}
    return [each for each in lacking if is_own(each) and each.entry.key not in cancelled]


def report_missing(lacking: list[JournalEntry], result: Imported, are_reversed: bool) -> None:
    result.missing = [
        Missing(each.number, each.entry.date, voucher_of(each.entry), each.entry.memo, debits_of(each.entry))
        for each in lacking
        if not is_energy(each.entry)
    ]
    for each in result.missing[:_MOST_WARNINGS] if not are_reversed else ():
        name, debits = (
            " ".join(filter(None, (each.voucher, each.memo[:40]))),
            result.currency.decimal(each.debits),
        )
        values = {"number": each.entry, "day": str(each.date), "name": name, "debits": f"{debits:,f}"}
        result.warnings.append(Message("imports.missing", file=result.file, **values))
    if not are_reversed and (rest := len(result.missing[_MOST_WARNINGS:])):
        result.warnings.append(Message("imports.more_missing", count=rest))


def _months(compared: Matcher, whole_months: bool) -> set[int]:
    """A stray entry at either end of the file does not make its month whole."""
    if not compared.repeated:
        return compared.months if whole_months and len(compared.months) == 1 else set()
    return set(range(min(compared.repeated), max(compared.repeated) + 1))


def _imported(ledger: Reader, months: set[int]) -> Iterator[JournalEntry]:
    first, last = (date(month // 12, month % 12 + 1, 1) for month in (min(months), max(months)))
    for each in ledger.journal(ACTUAL, Filter(first, month_end(last))):
        is_live = not (each.reverses or each.reversed_by)
        if is_live and month_number(each.entry.date) in months and not each.entry.key.startswith(_SUMMARIES):
            yield each
