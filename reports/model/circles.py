"""Keeps circular references out.

No figure depends on itself, but a spreadsheet also follows the branches that a flag turns off, and the whole
of any range. Where those would close a circle, a row gives up the cells or the branches that do it.
"""

from collections.abc import Iterator

from reports.model.formulas import Formulas
from reports.model.pieces import Address
from reports.model.rows import Row

Cells = tuple[Row, int, int]  # from the first column through the last


def break_circles(formulas: Formulas) -> None:
    while circles := list(_circles(formulas)):
        idle, exact = set(), set()
        for circle in circles:
            cells = [(row, at) for row, at, last in circle if at == last]
            if unused := [row for row, at in cells if at not in row.nodes]:
                idle.add(unused[0])
            else:
                exact |= {(row, at) for row, at in cells if at not in formulas.exceptions.get(row, ())}
        assert idle or exact, "a figure depends on itself"
        for row in idle:
            formulas.rewrite(row, frozenset(row.nodes))
        for row, at in () if idle else exact:
            formulas.rewrite_cell(row, at)


def _precedents(formulas: Formulas, cells: Cells) -> Iterator[Cells]:
    row, first, last = cells
    if first < last:
        yield from ((row, first, last - 1), (row, last, last))
    elif first in formulas.columns[row]:
        for token in formulas.at(row, first).tokens:
            if isinstance(token, Address):
                reach = token.columns(first)
                yield from ((each, *reach) for each in (token.row, *token.down_to) if each in formulas.of)


def _circles(formulas: Formulas) -> Iterator[list[Cells]]:
    """Depth first. Every reference back to a cell on the path closes a circle."""
    done: set[Cells] = set()
    for start in ((row, at, at) for row, columns in formulas.columns.items() for at in sorted(columns)):
        path = {} if start in done else {start: _precedents(formulas, start)}
        while path:
            for found in path[next(reversed(path))]:
                if found in path:
                    yield (steps := list(path))[steps.index(found) :]
                elif found not in done:
                    path[found] = _precedents(formulas, found)
                    break
            else:
                done.add(path.popitem()[0])
