"""Keeps circular references out.

No figure depends on itself, but a spreadsheet also follows the branches that a flag turns off, and the whole
of any range. Where those would close a circle, a row gives up the cells or the branches that do it.
"""

from collections.abc import Iterable, Iterator

from ledger.solvers.tracing import ONCE
from reports.model.formulas import Formulas
from reports.model.pieces import Address, Piece
from reports.model.rows import ModelRow

Cells = tuple[ModelRow, int, int]  # from the first column through the last


def break_circles(formulas: Formulas) -> None:
    search = _Search(formulas)
    starts = [(row, at, at) for row, columns in formulas.columns.items() for at in sorted(columns)]
    while circles := list(search.circles(starts)):
        idle, exact = dict[ModelRow, None](), dict[tuple[ModelRow, int], None]()
        for circle in circles:
            culprits, cells = list(_culprits(circle)), [(row, at) for row, at, last in circle if at == last]
            if unused := [row for row, at in (*culprits, *cells) if at not in row.nodes]:
                idle[unused[0]] = None
            else:
                exact |= dict.fromkeys(_usual(formulas, culprits) or _usual(formulas, cells))
        assert idle or exact, "a figure depends on itself"
        for row in idle:
            formulas.rewrite(row, frozenset(row.nodes))
        for row, at in () if idle else exact:
            formulas.rewrite_cell(row, at)
        starts = [cells for circle in circles for cells in circle]


def _usual(formulas: Formulas, cells: list[tuple[ModelRow, int]]) -> list[tuple[ModelRow, int]]:
    return [(row, at) for row, at in cells if at not in formulas.exceptions.get(row, ())]


def _culprits(circle: list[Cells]) -> Iterator[tuple[ModelRow, int]]:
    """The cells that look ahead in time, or to another axis."""
    for (row, at, last), (other, _, reach) in zip(circle, [*circle[1:], circle[0]], strict=True):
        if at == last and row.axis != ONCE and (other.axis != row.axis or reach > at):
            yield row, at


class _Search:
    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas
        self._clear: set[Cells] = set()  # these lead to no circle, and mending others gives them none
        self._addresses: dict[int, tuple[Piece, list[Address]]] = {}

    def _precedents(self, cells: Cells) -> list[Cells]:
        row, first, last = cells
        if first < last:
            return [(row, first, last - 1), (row, last, last)]
        if first not in self._formulas.columns[row]:
            return []
        piece = self._formulas.at(row, first)
        if id(piece) not in self._addresses:
            tokens = (token for token in piece.tokens if isinstance(token, Address))
            each = (token._replace(row=row) for token in tokens for row in (token.row, *token.down_to))
            self._addresses[id(piece)] = piece, [token for token in each if token.row in self._formulas.of]
        return [(token.row, *token.columns(first)) for token in self._addresses[id(piece)][1]]

    def circles(self, starts: Iterable[Cells]) -> Iterator[list[Cells]]:
        """Depth first. Every reference back to a cell on the path closes a circle."""
        clear, tainted = self._clear, set[Cells]()
        for start in starts:
            path = {} if start in clear or start in tainted else {start: iter(self._precedents(start))}
            while path:
                top = next(reversed(path))
                for found in path[top]:
                    if found in clear:
                        continue
                    if found not in path and found not in tainted:
                        path[found] = iter(self._precedents(found))
                        break
                    tainted.add(top)
                    if found in path:
                        yield (steps := list(path))[steps.index(found) :]
                else:
                    del path[top]
                    if top not in tainted:
                        clear.add(top)
                    elif path:
                        tainted.add(next(reversed(path)))
