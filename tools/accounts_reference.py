"""The chart of accounts and the table of rules, from the code that defines them."""

import inspect
import re
from collections.abc import Iterator

from ledger.core import accounts
from reports.audit.rules import catalogue
from reports.documents.audit_headings import table_of
from reports.documents.document import Document
from reports.formats.plain import as_markdown
from reports.labels import Language
from reports.labels.style import Style
from reports.table import TableRow

_DEFINITION = re.compile(r'^[A-Z_]+ = "([^"]+)"(?:  # (.*))?$', re.MULTILINE)


def accounts_and_rules() -> Iterator[str]:
    notes = dict(_DEFINITION.findall(inspect.getsource(accounts)))
    leaves = [name for name in notes if not any(other.startswith(name + ":") for other in notes)]
    yield "## The chart of accounts"
    rows = [f"| {accounts.layer_of(name)} | `{name}` | {notes[name]} |" for name in leaves]
    yield "\n".join(["| Layer | Account | Note |", "| --- | --- | --- |", *rows])
    yield "## The rules"
    yield rules_markdown("en").strip()


def rules_markdown(language: Language = "en") -> str:
    """The whole catalogue as a Markdown table, with no heading above it."""
    rows = (
        TableRow(
            r.id,
            r.id,
            [r.title, ", ".join(r.debit), ", ".join(r.credit), r.clause],
            "text",
        )
        for r in catalogue().values()
    )
    table = table_of("rules", ["title", "debit", "credit", "clause"], rows)
    lines = as_markdown(Document({}, [table], Style(language)))
    return "".join(f"{line}\n" for line in lines if line.startswith("|"))
