"""Tables whose words are in the tracking chapter of the catalogue."""

from ledger.core.amounts import Amount
from reports.case import Case
from reports.labels import Message
from reports.table import Table, TableRow


def tracking_table(key: str, columns: list[str], rows: list[TableRow]) -> Table:
    headings = [Message(f"tracking.{column}") for column in columns]
    return Table(key, Message(f"tracking.{key}_title"), columns, rows, headings)


def whole(case: Case, amount: Amount) -> float:
    """Minor units as whole currency."""
    return float(amount) / case.book.currency.minor_units
