"""The catalogue of posting rules, and the assumptions that an entry's rule read."""

import tomllib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from ledger.core import accounts
from ledger.core.entries import Entry
from reports.audit.shared import table_of
from reports.labels import Language, Message
from reports.render.document import Document
from reports.render.plain import as_markdown
from reports.render.style import Style
from reports.statements.listings import flattened
from reports.table import TableRow

NAME, ANY = "NAME", "*"
_CHART = frozenset(name for name in vars(accounts).values() if isinstance(name, str))


@dataclass(frozen=True)
class Rule:
    id: str
    debit: Sequence[str]
    credit: Sequence[str]
    clause: str = ""
    reads: Sequence[str] = ()

    @property
    def title(self) -> Message:
        return Message(f"rules.{self.id}")


@cache
def catalogue() -> dict[str, Rule]:
    tables = tomllib.loads(Path(__file__).with_name("rules.toml").read_text(encoding="utf-8"))
    return {key: Rule(key, **table) for key, table in tables.items()}


def names_in(entry: Entry) -> set[str]:
    """The parts of an entry's accounts that the project named, and not the chart."""
    names: set[str] = set()
    for posting in entry.postings:
        parent = posting.account
        while ":" in parent and parent not in _CHART:
            parent, _, name = parent.rpartition(":")
            names.add(name)
    return names


def assumptions_at(resolved: dict[str, Any], pattern: str, names: Collection[str] = ()) -> dict[str, Any]:
    """By path, the values that a project gives for one of a rule's `reads`."""

    def found(node: Any, path: tuple[str, ...], rest: list[str]) -> Iterator[tuple[str, Any]]:
        if not rest:
            yield from flattened(node, path)
        elif isinstance(node, dict):
            wanted = {ANY: node, NAME: names}.get(rest[0], rest[:1])
            for key in filter(wanted.__contains__, node):
                yield from found(node[key], (*path, key), rest[1:])

    return dict(found(resolved, (), pattern.split(".")))


def rules_markdown(language: Language = "en") -> str:
    """The whole catalogue as a Markdown table, with no heading above it."""
    rows = (
        TableRow(
            r.id,
            r.id,
            [r.title, ", ".join(r.debit), ", ".join(r.credit), r.clause, ", ".join(r.reads)],
            "text",
        )
        for r in catalogue().values()
    )
    table = table_of("rules", ["title", "debit", "credit", "clause", "reads"], rows)
    lines = as_markdown(Document({}, [table], Style(language)))
    return "".join(f"{line}\n" for line in lines if line.startswith("|"))
