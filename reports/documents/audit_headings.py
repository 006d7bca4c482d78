"""The table headings and the ledger head that the documents of an audit share."""

from collections.abc import Iterable, Sequence
from typing import Any

from ledger.core.messages import Message, Words
from ledger.store import Head
from reports.documents.document import Paragraph
from reports.table import Table, TableRow


def table_of(key: str, columns: Sequence[str], rows: Iterable[TableRow], title: Words = "") -> Table:
    """A table whose title and headings are in the chapter `audit` under their own keys."""
    headings = [Message(f"audit.{column}") for column in columns]
    return Table(key, title or Message(f"audit.{key}"), columns, list(rows), headings)


def ledger_data(project: str, head: Head) -> dict[str, Any]:
    return {"project": {"id": project}, "head": head._asdict()}


def ledger_line(head: Head) -> Paragraph:
    return Paragraph(Message("words.ledger_head", **head._asdict()), "quiet")
