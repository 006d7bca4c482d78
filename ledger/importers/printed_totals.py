"""A total that the file prints, against the rows that were read."""

from ledger.files.tables import Row
from ledger.importers.given_columns import UNKNOWN
from ledger.importers.layouts import is_word
from ledger.importers.questions import question
from ledger.importers.sheets import HeadedTable
from ledger.importers.source import SourceJournal

_ROUNDING = 1.001  # a report in whole units need not add up exactly


def check_total(
    sheet: HeadedTable,
    reading: SourceJournal,
    row: Row,
    printed: tuple[int, ...],
    added: tuple[int, ...],
    is_binding: bool = True,
) -> None:
    """Rows that fall short may have been filtered. Rows that exceed it hold something that is no entry."""
    if printed == added:
        reading.prove("printed_total")
        return
    theirs, ours = (" and ".join(map(reading.shown, sums)) for sums in (printed, added))
    what = f"the file's total is {theirs}, but the rows that were read add up to {ours}"
    if is_binding and any(read > total * _ROUNDING > 0 for total, read in zip(printed, added, strict=True)):
        cure = "List each subtotal or balance under skip. If the total is at fault, list its own"
        label = next(cell for cell in row[1] if is_word("grand_total", cell))
        raise question(sheet, row[0], what, f'{cure}: skip = ["{label}"]', skip=UNKNOWN)
    reading.warnings.append(f"{sheet.table.where(row[0])}: {what}. Check that no row is missing")
