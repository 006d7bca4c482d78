"""The catalogue of posting rules, and the assumptions that an entry's rule read."""

import tomllib
from collections.abc import Collection, Iterator
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from ledger.core import accounts
from ledger.core.entries import Entry
from ledger.rules.catalogue import DECLARED, PostingRule
from reports.statements.listings import flattened

NAME, ANY = "NAME", "*"
_CHART = frozenset(name for name in vars(accounts).values() if isinstance(name, str))


@cache
def catalogue() -> dict[str, PostingRule]:
    # A rule is declared as its module is imported, and the forecast imports them all.
    import_module("ledger.forecast.forecast")
    return dict(sorted(DECLARED.items()))


@cache
def rule_reads() -> dict[str, list[str]]:
    return tomllib.loads(Path(__file__).with_name("reads.toml").read_text(encoding="utf-8"))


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
