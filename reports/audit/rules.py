"""The catalogue of posting rules, and the assumptions at a path."""

from collections.abc import Iterator
from functools import cache
from importlib import import_module
from typing import Any

from ledger.rules.catalogue import DECLARED, PostingRule
from reports.statements.listings import flattened

ANY = "*"


@cache
def catalogue() -> dict[str, PostingRule]:
    # A rule is declared as its module is imported, and the forecast imports them all.
    import_module("ledger.forecast.forecast")
    return dict(sorted(DECLARED.items()))


def assumptions_at(resolved: dict[str, Any], pattern: str) -> dict[str, Any]:
    """By path, the values that a project gives at or below a path, in which * is any name."""

    def found(node: Any, path: tuple[str, ...], rest: list[str]) -> Iterator[tuple[str, Any]]:
        if not rest:
            yield from flattened(node, path)
        elif isinstance(node, dict):
            wanted = node if rest[0] == ANY else rest[:1]
            for key in filter(wanted.__contains__, node):
                yield from found(node[key], (*path, key), rest[1:])

    return dict(found(resolved, (), pattern.split(".")))
