"""Parts of a spreadsheet formula, whose references wait for their addresses."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from reports.model.rows import Columns, ModelRow

# How tightly a piece binds. A spreadsheet's minus sign binds tighter than its power, so it is kept loose.
TEST, SUM, PRODUCT, POWER, ATOM = range(5)
_CELL_LETTERS, _FIXED_LETTERS, _RANGE_LETTERS = 8, 12, 20  # with a sheet's name, on average


class At(NamedTuple):
    column: int
    is_fixed: bool = False  # or else it counts from the formula's own column


class Address(NamedTuple):
    """A cell, or with `last` a range along a row, or with `down_to` a range down a column."""

    row: ModelRow
    first: At = At(0)
    last: At | None = None
    down_to: tuple[ModelRow, ...] = ()

    def columns(self, column: int) -> tuple[int, int]:
        first = self.first.column + (0 if self.first.is_fixed else column)
        if self.last is None:
            return first, first
        last = self.last.column + (0 if self.last.is_fixed else column)
        return (first, last) if first <= last else (last, first)


class Undefined:
    """Stands for the text that a cell shows for an undefined figure."""


Token: TypeAlias = str | Address | type[Undefined]


class Piece(NamedTuple):
    tokens: tuple[Token, ...]
    binds: int = ATOM
    nil: Columns = frozenset()  # where it is sure to give 0
    is_risky: bool = False  # it may give an error in a column that it was not made for
    is_undefined: bool = False  # it may give text, or an error that stands for it
    may_fail: bool = False  # an error, then
    is_test: bool = False
    stands_for: "Piece | None" = None  # the test that it is 1 or 0 for

    @property
    def length(self) -> int:
        return sum(map(_length, self.tokens))

    def within(self, binds: int) -> tuple[Token, ...]:
        return self.tokens if self.binds >= binds else ("(", *self.tokens, ")")


def _length(token: Token) -> int:
    if isinstance(token, Address):
        return _RANGE_LETTERS if token.last else _FIXED_LETTERS if token.first.is_fixed else _CELL_LETTERS
    return len(token) if isinstance(token, str) else 5


def made_of(parts: Iterable[Piece], tokens: Iterable[Token], binds: int, nil: Columns = frozenset()) -> Piece:
    """Arithmetic on an undefined figure fails."""
    parts = tuple(parts)
    undefined = any(part.is_undefined for part in parts)
    return Piece(tuple(tokens), binds, nil, any(part.is_risky for part in parts), undefined, undefined)


def function(name: str, *args: Piece, nil: Columns = frozenset()) -> Piece:
    listed = [token for arg in args for token in (",", *arg.tokens)]
    return made_of(args, (name, "(", *listed[1:], ")"), ATOM, nil)


def infix(left: Piece, sign: str, right: Piece, binds: int, nil: Columns = frozenset()) -> Piece:
    is_free = sign == "*" or (sign == "+" and right.tokens[0] != "-")
    return made_of(
        (left, right), (*left.within(binds), sign, *right.within(binds + (not is_free))), binds, nil
    )


def conditional(test: Piece, then: Piece, otherwise: Piece, nil: Columns = frozenset()) -> Piece:
    whole = function("IF", test, then, otherwise, nil=nil)
    return whole._replace(may_fail=test.is_undefined or then.may_fail or otherwise.may_fail)


def text(letters: str) -> Piece:
    return Piece((letters,))


NOT_DEFINED = Piece((Undefined,), is_undefined=True)
ONE = text("1")
