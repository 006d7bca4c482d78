"""Two versions of a plan: the assumptions and indicators that differ, and the versions between."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from ledger.books.recorded import default_book, project_of
from ledger.core.errors import InputError
from ledger.store import ACTUAL, BookVersion, Reader
from reports.indicators.evaluation import Indicators
from reports.statements.listings import flattened

# The order of these decides who is paid first, or who takes a remainder.
_ORDERED = ("assets", "loans")


class Change(NamedTuple):
    path: str
    old: Any  # None where it is not given
    new: Any


def changes(old: BookVersion, new: BookVersion) -> list[Change]:
    before, after = (project_of(version).resolved() for version in (old, new))
    was, now = dict(flattened(before)), dict(flattened(after))
    found = [Change(path, was.get(path), now.get(path)) for path in now | was]
    for key in _ORDERED:
        orders = (
            [name for name in own[key] if name in other[key]]
            for own, other in ((before, after), (after, before))
        )
        found.append(Change(key, *orders))
    return [change for change in found if change.old != change.new]


def versions_named(ledger: Reader, references: tuple[str, str]) -> list[BookVersion]:
    """A bare number is a version of the other's plan, or else of the default one."""
    is_bare = [each.lstrip("@").isdecimal() and not ledger.find(each) for each in references]
    named = [each.partition("@")[0] for each, bare in zip(references, is_bare, strict=True) if not bare]
    name = named[0] if named else default_book(ledger).name
    versions = []
    for each, bare in zip(references, is_bare, strict=True):
        version = ledger.find(f"{name}@{each.lstrip('@')}" if bare else each)
        if version is None:
            held = ", ".join(book.reference for book in ledger.books() if book.name != ACTUAL)
            raise InputError(each, f"{ledger.project} has no such plan", f"It has: {held}")
        if version.name == ACTUAL:
            raise InputError(
                each, "the actual book has no assumptions", "Compare it with `hydroledger variance`"
            )
        versions.append(version)
    return versions


def versions_between(ledger: Reader, pair: list[BookVersion]) -> Iterator[tuple[BookVersion, list[Change]]]:
    """Each version after the earlier of the two, through the later, with what it changed."""
    first, last = sorted(pair, key=lambda version: version.position)
    between = [
        book
        for book in ledger.books()
        if book.name == last.name == first.name and first.position < book.position < last.position
    ]
    for before, version in pairwise([first, *between, last] if first != last else []):
        yield version, changes(before, version)


def indicator_changes(old: Indicators, new: Indicators) -> dict[str, dict[str, float | None]]:
    is_same_money = old.project.currency == new.project.currency
    effects = {}
    for key, each in new.definitions.items():
        was, now = old.value(key), new.value(key)
        compares = is_same_money or each.unit not in ("money", "price")
        change = now - was if compares and was is not None and now is not None else None
        effects[key] = {"old": was, "new": now, "change": change}
    return effects
