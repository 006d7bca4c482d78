"""What a column's cells look like, whatever its heading says."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from itertools import islice, pairwise

from ledger.files.columns import likely_value
from ledger.files.dates import bikram_parts, lacks_year, meanings
from ledger.files.tables import CellTable, Row
from ledger.importers.sheets import TITLE_ROWS, HeadedTable, heading_from

_DISTINCT = 60  # values that show what a column holds
_MOST = 0.8  # of them: the rest may be the labels of totals


def is_date(text: str) -> bool:
    """Not 202404 or 12.2024, which are as likely a code and an amount."""
    if re.fullmatch(r"[-+(]?(\d{1,7}|\d+[.,]\d+)\)?", text) or not any(map(str.isdigit, text)):
        return False
    return bool(meanings(text) or lacks_year(text) or bikram_parts(text))


def is_number(text: str) -> bool:
    return likely_value(text) is not None and not is_date(text)


def mostly(test: Callable[[str], object], values: Iterable[str]) -> bool:
    found = [bool(test(value)) for value in values if value.strip("-–—/ ")]
    return bool(found) and sum(found) >= _MOST * len(found)


def values_of(sheet: HeadedTable, indices: list[int]) -> dict[int, list[str]]:
    """Each column's first distinct values, in one pass that ends when there are enough."""
    values: dict[int, dict[str, None]] = {index: {} for index in indices}
    wanted = indices
    for count, (_, cells) in enumerate(sheet.rows() if indices else ()):
        for index in wanted:
            if index < len(cells) and cells[index] and cells[index] not in sheet.columns[index].cells:
                values[index][cells[index]] = None
        if count % _DISTINCT == 0 and not (wanted := [at for at in wanted if len(values[at]) < _DISTINCT]):
            break
    return {index: list(found) for index, found in values.items()}


def only_dates(sheet: HeadedTable) -> int | None:
    """The one column that holds dates, if it has a heading and no other does."""
    values = values_of(sheet, list(range(len(sheet.columns))))
    dated = [index for index in values if mostly(is_date, values[index])]
    return dated[0] if len(dated) == 1 and sheet.columns[dated[0]].names else None


def figures_of(rows: list[Row], index: int) -> list[Decimal]:
    """Good enough to compare columns, and never to post."""
    return [(likely_value(cells[index]) if index < len(cells) else None) or Decimal(0) for _, cells in rows]


def heading_by_contents(table: CellTable) -> tuple[list[Row], list[Row], int]:
    """The titles, the heading and the width of a table whose words are unknown."""
    rows = list(islice(table.rows(), 2 * TITLE_ROWS))
    filled = [sum(map(bool, cells)) for _, cells in rows]
    has_figures = [any(is_number(cell) or is_date(cell) for cell in cells) for _, cells in rows]
    # A row whose only figures are dates, above one with none, heads a table of periods.
    for at, ((_, above), (_, below)) in enumerate(pairwise(rows[:TITLE_ROWS])):
        if not (any(map(is_number, above)) or any(map(is_date, below))) and filled[at] == filled[at + 1] > 1:
            has_figures[at] = has_figures[at] and any(has_figures[:at])
    fullest = max((count for count, flag in zip(filled, has_figures, strict=True) if flag), default=0)
    first = next((at for at, flag in enumerate(has_figures) if flag and 2 * filled[at] > fullest), len(rows))
    # A title may hold figures too, but then a full row of words stands between it and the table.
    words = (at for at in range(first, len(rows) - 1) if not has_figures[at] and has_figures[at + 1])
    first = next((at + 1 for at in words if filled[at] >= fullest > filled[first]), first)
    width = max(len(cells) for _, cells in rows[first:] or rows)
    tops = [at for at in range(max(first - 4, 0), first) if filled[at] > 1 and not has_figures[at]]
    if not tops:
        return rows[:first], [(rows[first][0] - 1 if rows[first:] else 0, [])], width
    top = max(tops, key=lambda at: (filled[at], at))
    if top - 1 in tops and len(heading_from(rows[top - 1 :])) > 1:
        top -= 1
    return rows[:top], heading_from(rows[top:]), width
