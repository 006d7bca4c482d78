"""A figure as a tree of steps, down to the postings that add up to it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from ledger.books.financials import Financials
from ledger.core.book import Selection
from ledger.core.entries import Entry, Flow
from ledger.core.messages import Message
from reports.labels.style import Style
from reports.table import Unit


class Cell(NamedTuple):
    table: str
    row: str
    column: str


class Take(NamedTuple):
    """The postings of a selection within some periods and days, and the sign that they count with."""

    sign: int
    selection: Selection
    periods: range
    after: date = date.min
    through: date = date.max


@dataclass(frozen=True)
class Step:
    label: str
    value: float | str | None  # in whole currency units and kWh
    unit: Unit
    formula: str = ""
    parts: tuple["Step", ...] = ()
    takes: tuple[Take, ...] | None = None  # None unless the figure is a plain sum of postings
    reads: tuple[str, ...] = ()  # assumptions that this step reads itself, as in the catalogue of rules
    clause: str = ""
    cell: Cell | None = None
    is_folded: bool = False  # its parts are not shown

    def folded(self) -> "Step":
        return replace(self, is_folded=True, formula="" if self.takes is not None else self.formula)

    def shown(self, depth: int = 0) -> Iterator[tuple[int, "Step"]]:
        yield depth, self
        for part in () if self.is_folded else self.parts:
            yield from part.shown(depth + 1)

    def walk(self) -> Iterator["Step"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def sums(self) -> Iterator["Step"]:
        """The highest steps that are plain sums of postings."""
        if self.takes is not None:
            yield self
        else:
            for part in self.parts:
                yield from part.sums()


def written(value: float | str | None, unit: Unit, style: Style) -> str:
    """With digits enough to check on a calculator."""
    if value is None or isinstance(value, str):
        return style.figure(value, unit)
    if unit == "money":
        return style.exact(value)
    if unit == "energy":
        return f"{style.grouped(value, 3)} kWh"
    return f"{value * 100:z,.8g}%" if unit == "percent" else f"{value:z,.8g}"


def operand(step: Step, style: Style) -> str:
    text = written(step.value, step.unit, style)
    return f"({text})" if text.startswith("-") else text


def added(
    label: str, value: float | None, unit: Unit, signed: Sequence[tuple[int, Step]], style: Style
) -> Step:
    """A sum of other steps. Those that are zero are left out."""
    kept = [(sign, part) for sign, part in signed if part.value != 0]
    formula = " ".join(f"{'+' if sign > 0 else '−'} {operand(part, style)}" for sign, part in kept)
    takes = None
    if all(part.takes is not None for _, part in kept):
        takes = tuple(t._replace(sign=t.sign * sign) for sign, part in kept for t in part.takes or ())
    formula = formula.removeprefix("+ ") or style.say(Message("audit.nothing"))
    return Step(label, value, unit, formula, tuple(part for _, part in kept), takes)


class Share(NamedTuple):
    """What one entry adds to a figure through one account, in minor units or watt-hours."""

    number: int
    account: str
    amount: int
    entry: Entry


class Postings:
    """Reads the journal once for all the sums of an explanation."""

    def __init__(self, financials: Financials, sums: Iterable[Step]) -> None:
        accounts = {name for step in sums for take in step.takes or () for name in take.selection.accounts}
        self._entries: dict[int, Entry] = {}
        self._postings: defaultdict[tuple[str, Flow], list[tuple[int, date, int, int]]] = defaultdict(list)
        for number, entry in financials.entries(tuple(sorted(accounts))) if accounts else ():
            self._entries[number], period = entry, financials.book.period_of(entry).index
            for account, amount, flow, _ in entry.postings:
                self._postings[account, flow].append((period, entry.date, number, amount))

    def shares(self, step: Step) -> list[Share]:
        """In the journal's order, without what cancels out."""
        amounts: Counter[tuple[int, str]] = Counter()
        for sign, selection, periods, after, through in step.takes or ():
            for (account, flow), postings in self._postings.items():
                for period, day, number, amount in postings if selection.takes(account, flow) else ():
                    if period in periods and after < day <= through:
                        amounts[number, account] += sign * amount
        return [
            Share(*key, amount, self._entries[key[0]]) for key, amount in sorted(amounts.items()) if amount
        ]
