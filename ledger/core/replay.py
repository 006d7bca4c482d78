"""Does a tape's arithmetic again for other scenarios: only what the results need, and in the cache.

Money is held in floats, which add whole numbers exactly up to 2^53.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledger.core.money import HALF
from ledger.core.taped import GIVEN, MONEY, NIL, Constant, NotTapedError, Tape, Taped, TapedStep, Whole

Array = NDArray[Any]

_WIDTH = 8192  # scenarios at a time
_LINE = 64  # bytes in a line of the cache
_EXACT = 1e14  # ninety such amounts still add up exactly
# Read as unsigned integers, the floats from 0 to a limit come before all others, negative or undefined.
_EXACT_BITS = np.array(_EXACT).view(np.uint64)[()]
_HALF = np.array(HALF)
_ZEROS = np.zeros(_WIDTH)


class Replay:
    """Its steps read and write numbered rows. A row is used again once nothing more will read it."""

    def __init__(self, tape: Tape, results: Mapping[str, Any]) -> None:
        if any(isinstance(x, np.ndarray) and x.ndim and type(x) is not Taped for x in results.values()):
            raise NotTapedError
        kept = {key: each.step for key, each in results.items() if type(each) is Taped}
        self._plain = {key: each for key, each in results.items() if key not in kept}
        self._steps, rows, self._tests = _in_rows(tape.steps, set(kept.values()))
        self._given = {at: row for at, row in rows.items() if tape.steps[at].work == GIVEN}
        self._results = {key: rows[step] for key, step in kept.items()}

    @property
    def memory(self) -> int:
        """The bytes of its rows."""
        return len(self._tests) * _WIDTH * 8

    @cached_property
    def _ready(self) -> tuple[list[Array], Array, list[tuple[Callable[..., Any], tuple[Any, ...]]]]:
        rows, strays = _rows(self._tests), np.zeros(_WIDTH, bool)
        return rows, strays, [_call(work, rows, read, row, strays) for work, read, row in self._steps]

    def __getstate__(self) -> dict[str, Any]:
        """A worker makes rows of its own."""
        return {name: value for name, value in dict(vars(self)).items() if name != "_ready"}

    def of(self, given: Sequence[Array]) -> tuple[dict[str, Array], Array]:
        """The results, and for which scenarios the tape does not hold. Their results mean nothing."""
        count = len(given[0])
        rows, strays, calls = self._ready
        results = {key: np.full(count, self._plain.get(key, np.nan)) for key in self._plain | self._results}
        astray = np.empty(count, bool)
        for start in range(0, count, _WIDTH):
            part, width = slice(start, start + _WIDTH), min(_WIDTH, count - start)
            for number, row in self._given.items():
                rows[row][:width], rows[row][width:] = given[number][part], given[number][start]
            strays.fill(False)
            with np.errstate(all="ignore"):
                for work, arguments in calls:
                    work(*arguments)
            astray[part] = strays[:width]
            for key, row in self._results.items():
                results[key][part] = rows[row][:width]
        return results, astray


def _in_rows(
    steps: list[TapedStep], kept: set[int]
) -> tuple[list[tuple[Any, list[Any], int]], dict[int, int], list[bool]]:
    """The needed steps, with the rows that each reads and writes; each step's row; which rows are tests."""
    last_read = dict.fromkeys(kept, len(steps))
    for at in reversed(range(len(steps))):
        if steps[at].work == NIL or at in last_read:
            for each in (at, *steps[at].arguments):
                if isinstance(each, int):
                    last_read.setdefault(each, at)
    placed, rows = [], dict[int, int]()
    tests: list[bool] = []
    free: dict[bool, list[int]] = {False: [], True: []}
    for at in sorted(last_read):
        work, arguments, is_test = steps[at]
        ended = [rows[each] for each in set(arguments) if isinstance(each, int) and last_read[each] == at]
        # Writing over an argument is quickest, but only numpy's own operations may.
        before, after = (ended, []) if isinstance(work, np.ufunc) else ([], ended)
        for row in before:
            free[tests[row]].append(row)
        if work == GIVEN or not free[is_test]:
            free[is_test].append(len(tests))
            tests.append(is_test)
        rows[at] = free[is_test].pop()
        for row in (*after, rows[at]) if work == NIL else after:
            free[tests[row]].append(row)
        if work != GIVEN:
            placed.append(
                (work, [rows[x] if isinstance(x, int) else _number(x) for x in arguments], rows[at])
            )
    return placed, rows, tests


def _number(constant: Constant) -> Array:
    """numpy would turn a plain number into an array at each call."""
    return np.array(constant.value, bool if isinstance(constant.value, bool) else float)


def _rows(tests: list[bool]) -> list[Array]:
    memory = np.empty(len(tests) * _WIDTH * 8 + _LINE, np.uint8)
    table = memory[-memory.ctypes.data % _LINE :][: len(tests) * _WIDTH * 8].reshape(len(tests), -1)
    return [row[:_WIDTH].view(bool) if x else row.view(float) for row, x in zip(table, tests, strict=True)]


def _call(
    work: Any, rows: list[Array], arguments: list[Any], row: int, strays: Array
) -> tuple[Callable[..., Any], tuple[Any, ...]]:
    read = [rows[each] if type(each) is int else each for each in arguments]
    if work is np.minimum or work is np.maximum:
        # These are slow with a plain number, which is nearly always 0.
        return partial(work, out=rows[row]), tuple(x if x.ndim or x else _ZEROS for x in read)
    if isinstance(work, np.ufunc):
        return work, (*read, rows[row])
    if work is np.where or isinstance(work, Whole):
        return _into, (rows[row], work, read)
    amount, bits = read[0], read[0].view(np.uint64)
    return (_round, (amount, bits, rows[row], strays)) if work == MONEY else (_nil, (amount, bits, strays))


def _into(row: Array, work: Callable[..., Array], arguments: list[Array]) -> None:
    row[:] = work(*arguments)


def _round(amount: Array, bits: Array, row: Array, strays: Array) -> None:
    """As `money` does."""
    if bits[bits.argmax()] <= _EXACT_BITS:
        np.trunc(np.add(amount, _HALF, row), row)
        return
    if not amount.dot(amount) <= _EXACT * _EXACT:
        strays |= ~(np.abs(amount) <= _EXACT)
    np.copysign(_HALF, amount, row)
    np.trunc(np.add(amount, row, row), row)


def _nil(amount: Array, bits: Array, strays: Array) -> None:
    if bits[bits.argmax()]:
        strays |= amount != 0
