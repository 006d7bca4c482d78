"""Tables whose words are in the tracking chapter of the catalogue."""

from ledger.core.messages import Message
from reports.table import Table, TableRow


def tracking_table(key: str, columns: list[str], rows: list[TableRow]) -> Table:
    headings = [Message(f"tracking.{column}") for column in columns]
    return Table(key, Message(f"tracking.{key}_title"), columns, rows, headings)
