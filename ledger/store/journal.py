"""Queries on the entries of one book."""

from collections.abc import Collection, Iterator
from datetime import date
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, and_, exists, false, func, literal_column, or_, select

from ledger.core.accounts import Layer
from ledger.core.entries import Entry, Kind
from ledger.store.payloads import entry_of, storable
from ledger.store.projections import unprojected
from ledger.store.schema import entries, postings

KEYS_AT_ONCE = 900
# SQLite uses a partial index only for a query that repeats the index's condition word for word.
_HAS_KEY = entries.c.key != literal_column("''")
IS_REVERSAL = entries.c.reverses != literal_column("0")


class Filter(NamedTuple):
    """An entry must meet all that is given."""

    since: date | None = None
    until: date | None = None  # inclusive
    accounts: tuple[str, ...] = ()  # it posts to one of these, or below one
    layer: Layer | None = None
    rule: str | None = None  # "debt" takes "debt.interest" too
    kind: Kind | None = None
    number: int | None = None
    text: str | None = None  # in its memo, source or a source account


class JournalEntry(NamedTuple):
    number: int  # from 1 within its book
    entry: Entry
    position: int  # of the event that holds it
    reverses: int | None
    reversed_by: int | None


def conditions(wanted: Filter) -> Iterator[ColumnElement[bool]]:
    if wanted.since:
        yield entries.c.date >= wanted.since.isoformat()
    if wanted.until:
        yield entries.c.date <= wanted.until.isoformat()
    if wanted.layer:
        yield entries.c.layer == str(wanted.layer)
    if wanted.kind:
        yield entries.c.kind == str(wanted.kind)
    if wanted.rule:
        yield _under(entries.c.rule, wanted.rule, ".")
    if wanted.number is not None:
        yield entries.c.number == wanted.number if 0 < wanted.number < 2**31 else false()
    line = postings.alias()
    own = and_(*(line.c[name] == entries.c[name] for name in ("project", "position", "number")))
    if wanted.accounts:
        yield exists().where(own, or_(*(_under(line.c.account, name, ":") for name in wanted.accounts)))
    if wanted.text:
        text = storable(wanted.text)
        yield or_(
            entries.c.memo.icontains(text, autoescape=True),
            entries.c.source.icontains(text, autoescape=True),
            exists().where(own, line.c.source_account.icontains(text, autoescape=True)),
        )


def with_keys(project: str, keys: Collection[str]) -> list[ColumnElement[bool]]:
    # The empty text hides the project from the planner, which would else scan it for every batch of keys.
    return [_HAS_KEY, entries.c.key.in_(keys), entries.c.project + "" == project]


def _under(column: ColumnElement[str], parent: str, separator: str) -> ColumnElement[bool]:
    # Not LIKE, which ignores letter case on SQLite alone.
    parent = storable(parent).removesuffix(separator)
    return or_(column == parent, func.substr(column, 1, len(parent) + 1) == parent + separator)


def read_entries(
    connection: Connection, where: list[ColumnElement[bool]], reversals: dict[int, int]
) -> Iterator[JournalEntry]:
    """Whole entries in order of number, streamed."""
    own = and_(*(postings.c[name] == entries.c[name] for name in ("project", "position", "number")))
    query = (
        select(
            *entries.c["number", "position", "reverses", "date", "rule", "memo", "kind", "key", "source"],
            *postings.c["account", "amount", "flow", "source_account"],
        )
        # Every entry has postings. An outer join only stops SQLite from starting with them.
        .outerjoin_from(entries, postings, own)
        .where(*where)
        .order_by(entries.c.position, entries.c.number, postings.c.line)
    )
    with connection.execute(query.execution_options(yield_per=2000)) as rows:
        for (number, position, reverses, day, *rest), lines in groupby(rows, itemgetter(slice(9))):
            held = [line[9:] for line in lines]
            if held[0][0] is None:
                raise unprojected(position)
            entry = entry_of((day, held, *rest))
            yield JournalEntry(number, entry, position, reverses or None, reversals.get(number))
