"""The user's own names, which mean the same in any letter case."""

from collections.abc import Iterable
from typing import Any

from ledger.assumptions.investment import POWER
from ledger.assumptions.values import word

Table = dict[str, Any]


def spelt_as(name: Any, known: Iterable[str]) -> Any:
    """The spelling of `name` that is already in use, or else its own."""
    names = list(known)
    if not isinstance(name, str) or name in names:
        return name
    wanted = word(name)
    return next((each for each in names if word(each) == wanted), name)


def table_at(data: Table, *path: str) -> Table:
    """A table of a file that has not been validated. Anything else reads as empty."""
    for name in path:
        found = data.get(name)
        data = found if isinstance(found, dict) else {}
    return data


def items_at(data: Table, *path: str) -> dict[str, Table]:
    return {name: item for name, item in table_at(data, *path).items() if isinstance(item, dict)}


def respell_references(data: Table) -> None:
    """Make each mention of a loan, sale, loss, risk or purpose agree with its heading."""
    for grant in items_at(data, "grants").values():
        if "prepays" in grant:
            grant["prepays"] = spelt_as(grant["prepays"], table_at(data, "loans"))
    for path in (("costs",), ("income",), ("economic", "costs"), ("economic", "benefits")):
        for item in items_at(data, *path).values():
            if isinstance(item.get("sales"), list):
                item["sales"] = [spelt_as(name, table_at(data, "sales")) for name in item["sales"]]
    if isinstance(used := table_at(data, "economic").get("used_losses"), list):
        data["economic"]["used_losses"] = [
            spelt_as(name, table_at(data, "energy", "losses")) for name in used
        ]
    for risk in items_at(data, "risk").values():
        _respell_keys(risk, "correlation", table_at(data, "risk"))
    _respell_keys(table_at(data, "sharing"), "purposes", [POWER])


def _respell_keys(table: Table, key: str, known: Iterable[str]) -> None:
    if named := table_at(table, key):
        table[key] = {spelt_as(name, known): value for name, value in named.items()}
