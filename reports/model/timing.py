"""Rows of flags and other numbers that the project's structure fixes, and the constants of the model."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from ledger.assumptions.energy import HOURS_A_YEAR
from ledger.assumptions.project import Project
from ledger.core.graph import PERIODS, Label
from ledger.core.messages import Message, Words
from ledger.core.money import UNITS
from ledger.core.timeline import Column, Period, Timeline
from ledger.solvers.tracing import ONCE
from reports.indicators.verdict import ROUNDING
from reports.model.rows import Columns, ModelRow

FLAG = "flag"  # a row's unit


def word(key: str, /, **values: object) -> Message:
    return Message(f"model.{key}", **values)


@dataclass(frozen=True)
class Years:
    """The axis of a statement."""

    columns: tuple[Column, ...]


@dataclass(frozen=True)
class ColumnHeading:
    name: str
    ends: date | None = None


class Clock:
    """It gives out a row that has some wanted numbers: one that a reader would know, if any fits."""

    def __init__(self, project: Project) -> None:
        self.timeline = project.calendar
        self.rows: dict[Hashable, list[ModelRow]] = defaultdict(list)
        self.users: dict[
            ModelRow, ModelRow
        ] = {}  # for a row with no name of its own, the first that needed it
        self._sizes: dict[Hashable, int] = {PERIODS: len(self.timeline.periods), ONCE: 1}
        self._numbers: dict[Hashable, ModelRow] = {}
        self._constants: dict[Hashable, ModelRow] = {}
        known = {
            12: "twelve",
            24: "hours_a_day",
            365: "days_a_year",
            HOURS_A_YEAR: "hours_a_year",
            1000: "thousand",
            2: "two",
            0.5: "half",
            UNITS[project.project.unit]: "unit",
            1 / UNITS[project.project.unit]: "one_unit",
            ROUNDING: "rounding",
            -0.5 / project.minor_per_unit: "negligible_below",
            0.5 / project.minor_per_unit: "negligible",
        }
        self._words: dict[float, Words] = {
            project.timeline.construction_months / 12: word("construction_years"),
            project.timeline.operating_years: word("operating_years"),
        }
        for name, loan in project.loans.items():
            self._words[loan.payments_per_year] = word("instalments_a_year", name=name)
            self._words[1 / loan.payments_per_year] = word("instalment_years", name=name)
        self._words |= {value: word(key) for value, key in known.items()}
        self.number(PERIODS)
        for key, unit, of_period in _of_periods(self.timeline):
            self._add(PERIODS, dict(enumerate(map(of_period, self.timeline.periods))), word(key), unit)

    def size(self, axis: Hashable) -> int:
        return len(axis.columns) if isinstance(axis, Years) else self._sizes[axis]

    def reaches(self, axis: Hashable, column: int) -> None:
        """An axis that is no calendar is as long as its longest row."""
        self._sizes[axis] = max(self._sizes.get(axis, 0), column + 1)

    def headings(self, axis: Hashable) -> list[ColumnHeading]:
        if isinstance(axis, Years):
            return [ColumnHeading(column.name, column.last_day) for column in axis.columns]
        if axis != PERIODS:
            return [ColumnHeading(str(number + 1)) for number in range(self.size(axis))]
        names = [year.name for year in self.timeline.years for _ in year.periods]
        ends = (self.timeline.day_before(period.end) for period in self.timeline.periods)
        return list(map(ColumnHeading, names, ends))

    def written(self, row: ModelRow) -> range:
        """A formula runs through the whole of each phase in which it is ever at work."""
        if row.axis != PERIODS or not row.nodes:
            return range(self.size(row.axis))
        cuts = (0, self.timeline.operation.start, self.timeline.operation.stop, self.size(PERIODS))
        return range(max(x for x in cuts if x <= min(row.nodes)), min(x for x in cuts if x > max(row.nodes)))

    def _add(self, axis: Hashable, values: dict[int, float], words: Words | None, unit: str = "") -> ModelRow:
        row = ModelRow(axis, {at: float(x) for at, x in values.items() if x}, len(self.rows[axis]))
        row.label = Label(words, unit=unit) if words else None
        self.rows[axis].append(row)
        return row

    def number(self, axis: Hashable) -> ModelRow:
        if axis not in self._numbers:
            numbers = {at: at + 1.0 for at in range(self.size(axis))}
            self._numbers[axis] = self._add(axis, numbers, word("column_number"), "count")
        return self._numbers[axis]

    def row(self, axis: Hashable, values: dict[int, float], user: ModelRow, kind: str = "factor") -> ModelRow:
        for row in self.rows[axis]:
            is_of_kind = row not in self.users or (row.label and row.label.unit) == kind
            if is_of_kind and all(abs(row.value(at) - value) < 1e-15 for at, value in values.items()):
                return row
        row = self._add(axis, values, word(kind), kind)
        self.users[row] = user
        return row

    def flag(self, axis: Hashable, on: Columns, among: Columns, user: ModelRow) -> ModelRow:
        return self.row(axis, {at: float(at in on) for at in among}, user, FLAG)

    def constant(self, value: float, user: ModelRow) -> ModelRow:
        key = value if value in self._words else (value, user)
        if key not in self._constants:
            self._constants[key] = self._add(ONCE, {0: value}, self._words.get(value, word("constant")))
            if value not in self._words:
                self.users[self._constants[key]] = user
        return self._constants[key]

    def grouping(self, axis: Years) -> ModelRow:
        """For each period, the number of a statement's column that holds it."""
        numbers = dict.fromkeys(range(self.size(PERIODS)), 0.0)
        numbers |= {at: float(number) for number, year in enumerate(axis.columns, 1) for at in year.periods}
        for row in self.keys(PERIODS):
            if all(row.value(at) == number for at, number in numbers.items()):
                return row
        first, last = axis.columns[0].name, axis.columns[-1].name
        return self._add(PERIODS, numbers, word("grouping", first=first, last=last), "count")

    def keys(self, axis: Hashable) -> Sequence[ModelRow]:
        """Rows by which the cells along an axis may be grouped."""
        return [row for row in self.rows[axis] if row.label and row.label.unit == "count"]


def _of_periods(timeline: Timeline) -> Iterator[tuple[str, str, Callable[[Period], float]]]:
    years = {index: number for number, year in enumerate(timeline.years, 1) for index in year.periods}
    yield "months", "factor", lambda period: period.months
    yield "fiscal_year_number", "count", lambda period: years[period.index]
    yield "operating_year", "count", lambda period: period.year
    yield "in_construction", FLAG, lambda period: not period.year
    yield "in_operation", FLAG, lambda period: period.is_operating
    yield "at_wind_up", FLAG, lambda period: period.is_wind_up
    yield "first_period", FLAG, lambda period: not period.index
    yield "last_of_construction", FLAG, lambda period: period.index == timeline.construction[-1]
    yield "first_of_operation", FLAG, lambda period: period.index == timeline.operation[0]
    yield "fiscal_year_ends", FLAG, lambda period: period.ends_fiscal_year and period.year > 0
    yield "year_begins", FLAG, lambda p: p.is_operating and p.start == timeline.year_start(p.year)
    yield "year_ends", FLAG, lambda p: p.is_operating and p.end == timeline.year_start(p.year + 1)
    yield "cash_date", FLAG, lambda period: period.is_operating and period.ends_on_cash_date
    yield "share_of_year", "factor", lambda period: period.months / 12
    yield "years_since_first", "factor", lambda period: max(period.year - 1, 0)
