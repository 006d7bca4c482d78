"""The plainest way to refer to some cells of a row, with the same formula in every column."""

from collections import defaultdict
from functools import cache

from ledger.core.graph import PERIODS, may_be_undefined
from ledger.solvers.tracing import Assumed
from reports.model.pieces import Address, At, Piece, function
from reports.model.rows import Columns, ModelRow
from reports.model.timing import Clock, Years

Places = dict[int, int]  # by the formula's own column
Runs = dict[int, tuple[int, int]]


def fixed(row: ModelRow, column: int) -> Piece:
    return Piece((Address(row, At(column, True)),), is_undefined=_is_undefined(row))


class References:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._beside: dict[tuple[ModelRow, int], Piece] = {}

    def everywhere(self, owner: ModelRow) -> Columns:
        return _first(self._clock.size(owner.axis))

    def beside(self, row: ModelRow, shift: int = 0) -> Piece:
        if (row, shift) not in self._beside:
            nil = frozenset(at for at in range(self._clock.size(row.axis) + 1) if row.is_nil(at + shift))
            cell = Address(row, At(shift))
            self._beside[row, shift] = Piece((cell,), nil=nil, is_undefined=_is_undefined(row))
        return self._beside[row, shift]

    def picked(self, row: ModelRow, places: Places, owner: ModelRow) -> Piece:
        if len(set(places.values())) == 1:
            return fixed(row, min(places.values()))
        cells = _extent(row, places, places, owner)
        if isinstance(row.axis, Assumed):
            cells = cells._replace(first=At(0, True))
        return self._index(cells, places, owner, "place")._replace(is_undefined=_is_undefined(row))

    def summed(self, row: ModelRow, runs: Runs, owner: ModelRow) -> Piece:
        starts, ends = ({at: run[end] for at, run in runs.items()} for end in (0, 1))
        if len(set(runs.values())) == 1:
            first, last = min(runs.values())
            whole = Piece((Address(row, At(first, True), At(last, True)),))
            return fixed(row, first) if first == last else function("SUM", whole)
        cells, held = _extent(row, starts, ends, owner), {at: _held(row, run) for at, run in runs.items()}
        for start in (cells.first, At(0), At(1)) if row.axis == owner.axis else ():
            run = cells._replace(first=start)
            if all(_held(row, run.columns(at)) == places for at, places in held.items()):
                nil = frozenset(at for at in self.everywhere(owner) if not _held(row, run.columns(at)))
                return function("SUM", Piece((run,)), nil=nil)
        for key in self._keys(row, owner):
            if found := self._grouped(cells, key, held, owner):
                return found
        ends_at = self._index(cells, starts, owner, "from"), self._index(cells, ends, owner, "through")
        return function("SUM", Piece((*ends_at[0].tokens, ":", *ends_at[1].tokens)))._replace(is_risky=True)

    def _index(self, cells: Address, places: Places, owner: ModelRow, kind: str) -> Piece:
        numbers = {at: float(place - cells.first.column + 1) for at, place in places.items()}
        number = self.beside(self._clock.row(owner.axis, numbers, owner, kind))
        return function("INDEX", Piece((cells,)), number)._replace(is_risky=True)

    def _keys(self, row: ModelRow, owner: ModelRow) -> list[ModelRow]:
        if isinstance(owner.axis, Years) and row.axis == PERIODS:
            return [self._clock.grouping(owner.axis)]
        return [] if isinstance(row.axis, Assumed) else list(self._clock.keys(row.axis))

    def _grouped(
        self, cells: Address, key: ModelRow, held: dict[int, list[int]], owner: ModelRow
    ) -> Piece | None:
        """SUMIF, where the runs are the years of the calendar that `key` numbers."""
        row, groups = cells.row, defaultdict(list)
        own = key if row.axis == owner.axis else self._clock.number(owner.axis)
        for place in _held(row, (0, self._clock.size(row.axis))):
            groups[key.value(place)].append(place)

        def taken(at: int) -> list[int]:
            first, last = cells.columns(at)
            return [place for place in groups[own.value(at)] if first <= place <= last]

        if any(taken(at) != places for at, places in held.items()):
            return None
        nil = frozenset(at for at in self.everywhere(owner) if not taken(at))
        return function(
            "SUMIF", Piece((cells._replace(row=key),)), self.beside(own), Piece((cells,)), nil=nil
        )


def _extent(row: ModelRow, first: Places, last: Places, owner: ModelRow) -> Address:
    """A range that looks back stops at its own column, so that it cannot go round in a circle."""
    if row.axis == owner.axis and all(place <= at for at, place in last.items()):
        return Address(row, At(-1, True), At(0 if any(place == at for at, place in last.items()) else -1))
    return Address(row, At(min(first.values()), True), At(max(last.values()), True))


def _held(row: ModelRow, run: tuple[int, int]) -> list[int]:
    return [place for place in range(run[0], run[1] + 1) if not row.is_nil(place)]


def _is_undefined(row: ModelRow) -> bool:
    return any(map(may_be_undefined, row.nodes.values()))


@cache
def _first(count: int) -> Columns:
    return frozenset(range(count))
