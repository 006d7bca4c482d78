"""A batch that notes each operation on it, so that the same arithmetic can be done again without the rules.

Unlike a trace, a tape rounds as the books do, and so gives exactly their figures. Where the rules skipped
work because an amount was nil, the tape notes that too: it does not hold for a scenario in which it is not.
"""

from collections.abc import Callable, Sequence
from random import Random
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

GIVEN, NIL, MONEY = "given", "nil", "money"
_MARK_BITS = 192


class NotTapedError(Exception):
    """Code did something with a batch that a tape cannot do again."""


class Constant(NamedTuple):
    value: float


class TapedStep(NamedTuple):
    """An argument is a constant, or the number of the step that made it."""

    work: Any
    arguments: tuple[int | Constant, ...]
    is_test: bool  # its result is true or false


class Tape:
    def __init__(self) -> None:
        self.steps: list[TapedStep] = []
        self._made: dict[tuple[Any, ...], Taped] = {}
        self._by_mark: dict[int, Taped] = {}
        self._marks = Random(0)
        self._unit = self._marks.getrandbits(_MARK_BITS)

    def given(self, values: NDArray[Any]) -> "Taped":
        return self.note(GIVEN, (Constant(len(self.steps)),), values)

    def note(self, work: Any, arguments: tuple[int | Constant, ...], values: NDArray[Any]) -> "Taped":
        amount = np.ndarray.__new__(Taped, 0)  # empty, so that code which looks inside fails plainly
        amount.tape, amount.step, amount.values, amount.is_zero = self, len(self.steps), values, False
        amount.mark = 0
        self.steps.append(TapedStep(work, arguments, values.dtype.kind == "b"))
        return amount

    def do(self, work: Any, amounts: Sequence[Any], now: Callable[..., Any] | None = None) -> Any:
        """Equal work is one step, and work on plain numbers is none. `now` stands in for a named work."""
        amounts = [_known(each) for each in amounts]
        values = [each.values if type(each) is Taped else each for each in amounts]
        if Taped not in map(type, amounts):
            return np.asarray((now or work)(*values)).item()
        if (same := _unchanged(work, amounts)) is not None:
            return same
        if work is np.negative and _is_whole(amounts[0]):
            return self._sum(np.subtract, 0, amounts[0])
        if (work is np.add or work is np.subtract) and all(map(_is_whole, amounts)):
            return self._sum(work, *amounts)
        arguments = _arguments(amounts)
        key = work, arguments, *map(type, amounts)
        if (made := self._made.get(key)) is None:
            made = self._made[key] = self.note(work, arguments, (now or work)(*values))
            if made.values.dtype.kind == "i":
                made.mark = self._marks.getrandbits(_MARK_BITS)
                self._by_mark[made.mark] = made
        return made

    def close(self) -> None:
        """Frees the amounts, which would otherwise wait for the collector of cycles."""
        self._made, self._by_mark = {}, {}

    def _sum(self, work: np.ufunc, first: Any, second: Any) -> Any:
        """Whole numbers add up the same in any order, so sums with the same parts are one step.

        Each part has a long random mark, and a sum's mark is the sum of its parts'.
        """
        (one, left), (other, right) = (
            (x.mark, x.values) if type(x) is Taped else (x * self._unit, x) for x in (first, second)
        )
        mark = one + other if work is np.add else one - other
        if not mark % self._unit:
            return mark // self._unit
        if (made := self._by_mark.get(mark)) is None:
            made = self._by_mark[mark] = self.note(work, _arguments((first, second)), work(left, right))
            made.mark = mark
        return made


def _arguments(amounts: Sequence[Any]) -> tuple[int | Constant, ...]:
    return tuple([each.step if type(each) is Taped else Constant(each) for each in amounts])


def _is_whole(amount: Any) -> bool:
    return bool(amount.mark) if type(amount) is Taped else type(amount) is int


def _known(amount: Any) -> Any:
    if type(amount) is Taped:
        return amount.values.dtype.type(0).item() if amount.is_zero else amount
    if isinstance(amount, np.ndarray | np.generic):
        return amount.item() if not amount.ndim else _refuse()
    return amount


def _unchanged(work: Any, amounts: list[Any]) -> Any:
    """The result of work that needs no step, if it needs none."""
    first, last = amounts[0], amounts[-1]
    if work is np.where:
        return None if type(first) is Taped else amounts[1] if first else last
    if work is np.add or work is np.multiply:
        first, last = (first, last) if type(first) is Taped else (last, first)
    elif work is not np.subtract:
        return None
    is_neutral = type(last) is not Taped and last == (work is np.multiply)
    return first if is_neutral and first.values.dtype.kind != "b" else None


def _refuse(*_: Any) -> NoReturn:
    raise NotTapedError


def _operator(work: np.ufunc, is_reflected: bool = False) -> Any:
    """The same as going through numpy, but quicker, and never in place."""
    if is_reflected:
        return lambda self, other: self.tape.do(work, (other, self))
    return lambda self, other: self.tape.do(work, (self, other))


class Taped(np.ndarray[Any, Any]):
    __slots__ = ("is_zero", "mark", "step", "tape", "values")
    tape: Tape
    step: int
    values: NDArray[Any]
    mark: int  # 0 unless it is a whole number
    is_zero: bool  # in every scenario for which the tape holds

    __add__ = __iadd__ = _operator(np.add)
    __sub__ = __isub__ = _operator(np.subtract)
    __mul__ = __imul__ = _operator(np.multiply)
    __radd__, __rsub__ = _operator(np.add, True), _operator(np.subtract, True)
    __bool__ = __float__ = __int__ = __len__ = __iter__ = __getitem__ = item = tolist = _refuse

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        return self.tape.do(ufunc, inputs) if method == "__call__" and not options else _refuse()

    def __array_function__(self, function: Callable[..., Any], types: Any, args: Any, options: Any) -> Any:
        if function is np.where:
            return self.tape.do(np.where, args)
        return self.all() if function is np.all else 1 if function is np.ndim else _refuse()

    def all(self) -> bool:  # type: ignore[override]
        fails = self.tape.do(np.logical_not, (self,))
        return fails.is_nil() if type(fails) is Taped else not fails

    def is_nil(self) -> bool:
        if not self.is_zero and not self.values.any():
            self.tape.note(NIL, (self.step,), self.values)
            self.is_zero = True
        return self.is_zero

    def rounded(self, money: Callable[[Any], Any]) -> Any:
        return self if self.values.dtype.kind == "i" else self.tape.do(MONEY, (self,), money)


class Whole(NamedTuple):
    """A function of a list of amounts that goes its own way for each scenario, as the IRR does."""

    function: Callable[..., Any]
    others: tuple[Any, ...]

    def __call__(self, *amounts: Any) -> Any:
        return self.function(amounts, *self.others)


def as_one_step(function: Callable[..., Any], amounts: Sequence[Any], *others: Any) -> Any:
    """`function(amounts, *others)`. A tape does not look inside it, but calls it again."""
    for amount in amounts:
        if type(amount) is Taped:
            return amount.tape.do(Whole(function, others), amounts)
    return function(amounts, *others)
