"""What the audit commands' documents and files have in common."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ledger.core.errors import InputError
from ledger.core.messages import Message, Words
from ledger.files.output import write_atomically
from ledger.store import Head
from reports.documents.document import Paragraph
from reports.table import Table, TableRow

_SQLITE = b"SQLite format 3\0"


def table_of(key: str, columns: Sequence[str], rows: Iterable[TableRow], title: Words = "") -> Table:
    """A table whose title and headings are in the chapter `audit` under their own keys."""
    headings = [Message(f"audit.{column}") for column in columns]
    return Table(key, title or Message(f"audit.{key}"), columns, list(rows), headings)


def ledger_data(project: str, head: Head) -> dict[str, Any]:
    return {"project": {"id": project}, "head": head._asdict()}


def ledger_line(head: Head) -> Paragraph:
    return Paragraph(Message("words.ledger_head", **head._asdict()), "quiet")


@contextmanager
def writing(out: Path) -> Iterator[Path]:
    """As `write_atomically`, but a slip of the hand must not replace a ledger."""
    # A project or mapping file is the user's own work, and no export or pack is TOML.
    with write_atomically(out, overwrite=out.suffix.casefold() != ".toml") as temporary:
        if out.exists():
            with out.open("rb") as file:
                if file.read(len(_SQLITE)) == _SQLITE:
                    raise InputError(
                        str(out), "this is a database, and was left alone", "Choose another name"
                    )
        yield temporary
