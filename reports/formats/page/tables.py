"""A book's tables on the page, each figure joined to what makes it."""

from collections.abc import Iterable

from reports.audit.cells import Cells
from reports.audit.listings import listed
from reports.documents.summaries import summaries
from reports.documents.years import calendar_names
from reports.formats.page.grids import PageGrid, Tracer, page_grid
from reports.formats.page.trace import Figure, PageTrace
from reports.results import Results
from reports.table import Table, TableRow

_EXPLAINED = ("project_cost", "instalments", "cost_sharing", "river")


def book_grids(section: str, results: Results, keys: Iterable[str], trace: PageTrace) -> list[PageGrid]:
    """By the keys that `show` takes."""
    extra, declared = summaries(results), results.yearly.applicable()
    grids = []
    for key in keys:
        table = extra[key](results) if key in extra else results.table(key)
        if key in declared and any(any(row.values) for row in table.rows):
            grids.append(_statement(section, results, table, trace))
        elif key not in declared and table.rows:
            grids.append(listing_grid(section, results, table, trace))
    return grids


def listing_grid(section: str, results: Results, table: Table, trace: PageTrace) -> PageGrid:
    return page_grid(section, table, trace.style, _tracer(results, table, trace))


def _statement(section: str, results: Results, table: Table, trace: PageTrace) -> PageGrid:
    def tracer(row: TableRow, column: int) -> Figure:
        return Figure(trace.row(results.yearly, table.key, row.key), column)

    return page_grid(section, table, trace.style, tracer, list(calendar_names(results, table.key).values()))


def _tracer(results: Results, table: Table, trace: PageTrace) -> Tracer | None:
    if table.key in ("indicators", "verdict") and (indicators := results.indicators):
        return lambda row, column: None if column else trace.indicator(indicators, row.key)
    if table.key.partition(".")[0] in _EXPLAINED:
        cells = Cells(results.yearly, trace.style)
        whole = results.table(table.key)  # of which `table` may be a part, or have rows that group its own
        own = {row.key for row in whole.rows}
        return lambda row, column: (
            trace.step(results.yearly, listed(cells, whole, row, column)) if row.key in own else None
        )
    return None
