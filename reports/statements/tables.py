"""Every table of one scenario, by its key."""

from collections.abc import Callable
from functools import partial

from ledger.assumptions.values import nearest
from ledger.core.amounts import is_nil
from ledger.core.errors import InputError
from ledger.core.measures import Measure
from reports.statements import listings
from reports.statements.declaration import Row, Rows
from reports.statements.engine import Statements
from reports.statements.river import river_table
from reports.table import Table, TableRow, defined


def catalogue(statements: Statements) -> dict[str, Callable[[], Table]]:
    financials = statements.financials
    project = financials.project
    makers: dict[str, Callable[[], Table]] = {"assumptions": partial(listings.assumptions, financials)}
    if project.energy.river:
        makers["river"] = partial(river_table, financials)
    if project.sharing:
        makers["cost_sharing"] = partial(listings.cost_sharing, financials)
    makers["project_cost"] = partial(listings.project_cost, financials)
    for key in statements.applicable():
        makers[key] = partial(_table, statements, key)
        if key.startswith("loans."):
            name = key.removeprefix("loans.")
            instalments = "instalments" if len(project.loans) == 1 else f"instalments.{name}"
            makers[instalments] = partial(listings.instalments, financials, name)
    return makers


def table_key(text: str, keys: list[str]) -> str:
    """Forgives `Profit-Loss` and `B.1`."""
    plain = text.strip().casefold().replace("-", "_").replace(" ", "_")
    for key in (text, plain, "form_" + plain.replace(".", "")):
        if key in keys:
            return key
    raise InputError(text, "this book has no such table", nearest(plain, keys))


def shown_rows(statements: Statements, key: str) -> list[Row]:
    """Without the optional rows that hold nothing."""

    def is_used(row: Row) -> bool:
        # The change in cash only repeats the surplus, unless a balance was brought forward.
        source = "brought_forward" if row.key == "cash_change" else row.key
        return not all(map(is_nil, statements.values(key, source)))

    return [row for row in statements.statement(key).rows if not row.optional or is_used(row)]


def is_flow(statements: Statements, key: str, row: Row) -> bool:
    """Whether it makes sense to add a row across its columns."""
    match row.expression:
        case Measure(terms):
            return row.columns == "last" or all(term.when == "movement" for term in terms)
        case Rows(plus, minus):
            return all(is_flow(statements, key, statements.row(key, part)) for part in (*plus, *minus))
    return False


def _table(statements: Statements, key: str) -> Table:
    statement = statements.statement(key)
    rows = []
    for row in shown_rows(statements, key):
        values = list(map(defined, statements.figures(key, row.key)))
        whole = None
        if is_flow(statements, key, row):
            whole = float(sum(statements.values(key, row.key))) / statements.scale(row.unit)
        rows.append(TableRow(row.key, row.label, values, row.unit, row.role, whole))
    columns = [column.name for column in statement.columns]
    return Table(key, statement.title, columns, rows, is_form=statement.is_form, is_timeline=True)
