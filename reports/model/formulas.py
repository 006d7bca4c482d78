"""Turns folded rows into short formulas: what is used once is written in place, and timing becomes flags."""

from collections import Counter
from collections.abc import Hashable, Iterable

from ledger.core.graph import Node
from ledger.core.series_keys import Total
from ledger.solvers.tracing import ONCE
from reports.model.folding import Folding
from reports.model.operations import WRITERS, ZERO, as_cell, is_safe, is_zero, times
from reports.model.pieces import NOT_DEFINED, ONE, Address, At, Piece, conditional, function
from reports.model.references import References, fixed
from reports.model.rows import (
    Beside,
    Call,
    Choice,
    Columns,
    Fixed,
    Formula,
    ModelRow,
    Picked,
    Reach,
    Stacked,
    Summed,
    Timing,
    evaluated,
    references,
)
from reports.model.timing import Clock

_LONGEST, _LONGEST_SUM = 120, 120  # a longer formula gives a part of itself to a row above
_SHORT = 26  # a formula that is no longer may be repeated


class Formulas:
    """`of` holds the formula of every row that the wanted ones depend on."""

    def __init__(self, folding: Folding, clock: Clock, wanted: list[ModelRow]) -> None:
        self.clock = clock
        self.of: dict[ModelRow, Piece] = {}
        self.columns: dict[ModelRow, Columns] = {}  # in which the formula is written
        self.exceptions: dict[ModelRow, dict[int, Piece]] = {}
        self._folding = folding
        self._uses: Counter[ModelRow] = Counter()
        self._kept: set[ModelRow] = set()
        self._parts: dict[tuple[Hashable, Columns], ModelRow] = {}
        self._cells = References(clock)
        self._count(list(wanted))
        self.write(wanted)

    def _count(self, rows: list[ModelRow]) -> None:
        seen = set(rows)
        while rows:
            row = rows.pop()
            self.clock.reaches(row.axis, max(row.nodes, default=0))
            found = [(line, None) for line in self._folding.account_of(row)]
            for other, how in (*references(row.formula), *found):
                self._uses[other] += 1
                is_beside = isinstance(how, Beside) and not how.shift and other.axis == row.axis
                if not is_beside and not (isinstance(how, Fixed) and other.axis == ONCE):
                    self._kept.add(other)
                if other not in seen:
                    seen.add(other)
                    rows.append(other)

    def write(self, rows: Iterable[ModelRow]) -> None:
        waiting = list(rows)
        while waiting:
            row = waiting.pop()
            if row not in self.of and row.formula is not None:
                self.columns[row] = frozenset(self.clock.written(row))
                self.of[row] = self.in_columns(row, self.columns[row])
                waiting += [each.row for each in self.of[row].tokens if isinstance(each, Address)]
                waiting += self._folding.account_of(row)

    def at(self, row: ModelRow, column: int) -> Piece:
        return self.exceptions[row].get(column, self.of[row]) if row in self.exceptions else self.of[row]

    def rewrite(self, row: ModelRow, columns: Columns) -> None:
        self.columns[row], self.of[row] = columns, self.in_columns(row, columns)
        self.write(each.row for each in self.of[row].tokens if isinstance(each, Address))

    def rewrite_cell(self, row: ModelRow, column: int) -> None:
        piece = self.exceptions.setdefault(row, {})[column] = self.in_columns(row, frozenset([column]))
        self.write(each.row for each in piece.tokens if isinstance(each, Address))

    def in_columns(self, row: ModelRow, columns: Columns) -> Piece:
        assert row.formula is not None
        return as_cell(self._piece(row.formula, row, columns))

    def _piece(self, formula: Formula, owner: ModelRow, columns: Columns) -> Piece:
        match formula:
            case Timing(values):
                return self._timing({at: values[at] for at in columns}, owner)
            case Beside(row, shift):
                return self._beside(_through(row), shift, owner, columns)
            case Fixed(row, column):
                return self._fixed(_through(row), column, owner)
            case Picked(row, places):
                return self._cells.picked(_through(row), {at: places[at] for at in columns}, owner)
            case Summed(row, runs):
                return self._cells.summed(_through(row), {at: runs[at] for at in columns}, owner)
            case Stacked(rows):
                return self._stacked(rows, owner)
            case Reach(row, first, last):
                return Piece((Address(row, At(first, True), At(last, True)),))
            case Choice(options):
                return self._choice([(on & columns, x) for on, x in options if on & columns], owner, columns)
        return self._call(formula, owner, columns)

    def _timing(self, values: dict[int, float], owner: ModelRow) -> Piece:
        first = next(iter(values.values()))
        if first != first:
            return NOT_DEFINED
        if any(value != first for value in values.values()):
            return self._cells.beside(self.clock.row(owner.axis, values, owner))
        if first in (0, 1, -1):
            return (
                ZERO._replace(nil=self._cells.everywhere(owner))
                if not first
                else ONE
                if first > 0
                else _MINUS_ONE
            )
        return fixed(self.clock.constant(first, owner), 0)

    def _in_place(self, row: ModelRow, owner: ModelRow, columns: Columns) -> Piece | None:
        if row.series or row.label or row in self._kept or row.formula is None:
            return None
        piece = self._piece(row.formula, owner if row.axis == owner.axis else row, columns)
        is_shared = self._uses[row] > 1 or row.axis != owner.axis
        if is_shared and piece.length > _SHORT:
            self._kept.add(row)
            return None
        return piece

    def _beside(self, row: ModelRow, shift: int, owner: ModelRow, columns: Columns) -> Piece:
        return (not shift and self._in_place(row, owner, columns)) or self._cells.beside(row, shift)

    def _fixed(self, row: ModelRow, column: int, owner: ModelRow) -> Piece:
        if row.axis == ONCE and (piece := self._in_place(row, owner, frozenset([0]))):
            return piece._replace(nil=frozenset())
        return fixed(row, column)

    def _stacked(self, rows: tuple[ModelRow, ...], owner: ModelRow) -> Piece:
        if len(rows) < 3:
            return WRITERS["sum"](*(self._cells.beside(row) for row in rows))
        nil = frozenset.intersection(*(self._cells.beside(row).nil for row in rows))
        return function("SUM", Piece((Address(rows[0], down_to=rows[1:]),)), nil=nil)

    def _choice(self, options: list[tuple[Columns, Formula]], owner: ModelRow, columns: Columns) -> Piece:
        if not options:
            return self._timing({0: 0}, owner)
        (on, formula), *others = options
        if on == columns:
            return self._piece(formula, owner, on)
        rest = Choice(tuple(others))
        if others:
            then, otherwise = self._fitted([(formula, on), (rest, columns - on)], owner, 16)
        else:
            then, otherwise = self._piece(formula, owner, on), self._timing({0: 0}, owner)
        if then.nil >= columns - on and otherwise.nil >= on:
            return WRITERS["+"](then, otherwise)
        flag = self._cells.beside(self.clock.flag(owner.axis, on, columns, owner))
        if is_zero(otherwise) and is_safe(then):
            return times(then, flag)
        nil = (flag.nil & otherwise.nil) | (then.nil & otherwise.nil) | (then.nil & on)
        return conditional(flag, then, otherwise, nil)

    def _call(self, call: Call, owner: ModelRow, columns: Columns) -> Piece:
        if call.op == "sum" and len(call.args) > 2:
            whole = WRITERS["sum"](*(self._piece(arg, owner, columns) for arg in call.args))
            if whole.length <= _LONGEST_SUM:
                return whole
            half = len(call.args) // 2
            call = Call("+", (Call("sum", call.args[:half]), Call("sum", call.args[half:])))
        args = [(arg, columns) for arg in call.args]
        if call.op == "ratio" and self._piece(call.args[1], owner, columns).length > _SHORT:
            args[1] = self._apart(call.args[1], owner, columns), columns
        return WRITERS[call.op](*self._fitted(args, owner, 30 if call.op == "ratio" else 4))

    def _fitted(self, args: list[tuple[Formula, Columns]], owner: ModelRow, besides: int) -> list[Piece]:
        pieces = [self._piece(formula, owner, columns) for formula, columns in args]
        while besides + sum(piece.length for piece in pieces) > _LONGEST:
            longest = max(range(len(pieces)), key=lambda index: pieces[index].length)
            if pieces[longest].length <= _SHORT:
                break
            formula, columns = args[longest]
            pieces[longest] = self._piece(self._apart(formula, owner, columns), owner, columns)
        return pieces

    def _apart(self, formula: Formula, owner: ModelRow, columns: Columns) -> Formula:
        """Give a part of a formula a row of its own."""
        if isinstance(formula, Beside | Fixed):
            self._kept.add(formula.row)
            return formula
        key = _identity(formula), columns
        if key not in self._parts:
            nodes = {at: Node("part", (), evaluated(formula, at), None) for at in sorted(columns)}
            nodes[min(columns)].may_be_undefined = self._piece(formula, owner, columns).is_undefined
            row = ModelRow(owner.axis, dict(nodes), owner.rank)
            row.formula = Choice(((columns, formula),))
            self._parts[key] = row
            self._kept.add(row)
        row = self._parts[key]
        return Fixed(row, 0) if owner.axis == ONCE else Beside(row)


def _identity(part: object) -> Hashable:
    if isinstance(part, dict):
        return tuple(part.items())
    return (type(part), *map(_identity, part)) if isinstance(part, tuple) else part


_MINUS_ONE = WRITERS["neg"](ONE)


def _through(row: ModelRow) -> ModelRow:
    """A total of one posting is that posting."""
    formula = row.formula
    while row.series and isinstance(row.series.key, Total):
        match formula:
            case Choice(((_, formula),)) | Call("sum", (formula,)):
                continue
            case Beside(other, 0) if other.series and all(
                other.is_nil(at) or at in row.nodes for at in other.nodes
            ):
                return _through(other)
        break
    return row
