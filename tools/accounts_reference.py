"""The chart of accounts and the table of rules, from the code that defines them."""

import inspect
import re
from collections.abc import Iterator

from ledger.core import accounts
from reports.audit.rules import rules_markdown

_DEFINITION = re.compile(r'^[A-Z_]+ = "([^"]+)"(?:  # (.*))?$', re.MULTILINE)


def accounts_and_rules() -> Iterator[str]:
    notes = dict(_DEFINITION.findall(inspect.getsource(accounts)))
    leaves = [name for name in notes if not any(other.startswith(name + ":") for other in notes)]
    yield "## The chart of accounts"
    rows = [f"| {accounts.layer_of(name)} | `{name}` | {notes[name]} |" for name in leaves]
    yield "\n".join(["| Layer | Account | Note |", "| --- | --- | --- |", *rows])
    yield "## The rules"
    yield rules_markdown("en").strip()
