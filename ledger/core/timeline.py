"""The months of a project, cut into the periods that rules post and the columns that statements show."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property, lru_cache
from itertools import groupby, pairwise

STEP_MONTHS = {"year": 12, "half": 6, "quarter": 3, "month": 1}


@dataclass(frozen=True)
class Period:
    """Months `start` up to but not including `end`, inside one fiscal year and one operating year.

    Months count from 0 at the start of construction. Two periods hold no months: time zero, which takes the
    investment when there is no construction, and the wind-up.
    """

    index: int
    start: int
    end: int
    year: int  # operating year from 1; 0 in construction
    fiscal_year: int  # the calendar year in which it starts
    tax_year: int  # fiscal years from 1 in the year when operation starts; 0 or less before it
    ends_fiscal_year: bool
    is_wind_up: bool = False
    ends_on_cash_date: bool = False

    @cached_property
    def months(self) -> int:
        return self.end - self.start

    @property
    def is_operating(self) -> bool:
        return self.year > 0 and not self.is_wind_up


@dataclass(frozen=True)
class Column:
    """One column of a statement: a run of whole periods."""

    name: str
    periods: range
    first_day: date
    last_day: date
    operating_months: int
    is_wind_up: bool = False


@dataclass(frozen=True)
class Timeline:
    start: date  # the first day of a month
    construction_months: int
    operating_years: int
    year_starts: int  # 1 is January
    step_months: int = 12
    breaks: tuple[int, ...] = ()  # further months at which a period must end
    cash_months: int = 12  # between the dates, counted from COD, on which loan agreements act on cash
    months_cut: int = 0  # from the last operating year, by the end of the licence

    @cached_property
    def months(self) -> int:
        return self.construction_months + self.operating_months

    @property
    def operating_months(self) -> int:
        return 12 * self.operating_years - self.months_cut

    def first_day(self, month: int) -> date:
        return _days_around(self.start, month)[1]

    def day_before(self, month: int) -> date:
        """The last day before `month` begins: the date of whatever happens as `month` months have passed."""
        return _days_around(self.start, month)[0]

    def month_of(self, day: date) -> int:
        return (day.year - self.start.year) * 12 + day.month - self.start.month

    def calendar_month(self, month: int) -> int:
        return (self.start.month - 1 + month) % 12 + 1

    def fiscal_year(self, month: int) -> int:
        return self.start.year + (self.start.month - self.year_starts + month) // 12

    def months_into_fiscal_year(self, month: int) -> int:
        return (self.start.month - self.year_starts + month) % 12

    def year_start(self, year: int) -> int:
        """The month in which an operating year begins."""
        return self.construction_months + 12 * (year - 1)

    def operating_year(self, month: int) -> int:
        return max(0, (month - self.construction_months) // 12 + 1)

    @cached_property
    def periods(self) -> tuple[Period, ...]:
        cod = self.construction_months
        cash_dates = {end for _, end in self.cash_spans}
        cuts = {0, *range(cod, 0, -12), *cash_dates, *(each for each in self.breaks if each < self.months)}
        cuts |= {m for m in range(self.months) if self.months_into_fiscal_year(m) % self.step_months == 0}
        spans = list(pairwise(sorted(cuts)))
        first = self.fiscal_year(self.construction_months)
        periods = [] if self.construction_months else [Period(0, 0, 0, 0, first, 0, False)]
        for start, end in spans:
            fiscal = self.fiscal_year(start)
            closes = self.months_into_fiscal_year(end) == 0 or end == self.months
            year = self.operating_year(start)
            place = len(periods), start, end, year, fiscal, fiscal - first + 1
            periods.append(Period(*place, closes, ends_on_cash_date=end in cash_dates))
        last = periods[-1]
        wind_up = Period(
            len(periods), last.end, last.end, last.year, last.fiscal_year, last.tax_year + 1, True, True
        )
        return (*periods, wind_up)

    @cached_property
    def construction(self) -> range:
        """The indices of the periods before operation."""
        return range(sum(period.year == 0 for period in self.periods))

    @cached_property
    def operation(self) -> range:
        return range(self.construction.stop, len(self.periods) - 1)

    @property
    def first_operating_period(self) -> Period:
        return self.periods[self.operation.start]

    @cached_property
    def operating_year_periods(self) -> dict[int, range]:
        operating = (self.periods[index] for index in self.operation)
        return {year: _indices(group) for year, group in groupby(operating, lambda period: period.year)}

    @cached_property
    def tax_year_periods(self) -> dict[int, range]:
        return {year: _indices(group) for year, group in groupby(self.periods, lambda p: p.tax_year)}

    def year_to_date(self, period: Period) -> range:
        """The periods of the fiscal year, through this one."""
        return range(self.tax_year_periods[period.tax_year].start, period.index + 1)

    def between(self, start: int, end: int) -> range:
        """The periods that hold the months `start` up to `end`."""
        return range(self.period_of(start).index, self.period_of(end - 1).index + 1)

    @cached_property
    def cash_spans(self) -> list[tuple[int, int]]:
        """The months from COD to the first cash date, and from each to the next."""
        return list(pairwise([*range(self.construction_months, self.months, self.cash_months), self.months]))

    def last_cash_date(self, month: int) -> int:
        """The latest that is not after a month begins; COD, before the first."""
        return (
            month if month >= self.months else month - (month - self.construction_months) % self.cash_months
        )

    def since_cash_date(self, period: Period) -> range:
        """The periods of operation after the last cash date, through this one."""
        return self.between(self.last_cash_date(period.start), period.end)

    def period_of(self, month: int) -> Period:
        """The period that holds a month. Earlier months fall in the first, and later ones in the last."""
        return self._by_month.get(month) or self.periods[0 if month < 0 else -2]

    @cached_property
    def _by_month(self) -> dict[int, Period]:
        return {month: period for period in self.periods for month in range(period.start, period.end)}

    @cached_property
    def years(self) -> tuple[Column, ...]:
        """Fiscal years: C1, C2 ... (C0 with no construction), Y1, Y2 ... and End."""
        first = self.periods[0].tax_year - 1 if self.construction_months else 0
        return tuple(
            self.column(f"Y{year}" if year > 0 else f"C{year - first}", periods)
            for year, periods in self.tax_year_periods.items()
        )

    @cached_property
    def project_years(self) -> tuple[Column, ...]:
        """Twelve-month spans counted both ways from COD, such as P0 and P1. The outermost may be short."""

        def number(period: Period) -> int:
            return period.year or (period.end - self.construction_months - 1) // 12 + 1

        return tuple(self.column(f"P{n}", _indices(group)) for n, group in groupby(self.periods[:-1], number))

    @cached_property
    def years_of_cover(self) -> tuple[Column, ...]:
        """Under each fiscal year's name, the project year that ends in it. The earliest may have none."""
        ending = {self.periods[each.periods[-1]].tax_year: each for each in reversed(self.project_years)}
        columns: list[Column] = []
        for number, year in zip(self.tax_year_periods, self.years[:-1], strict=False):
            stop = columns[-1].periods.stop if columns else 0  # balances are read from one column to the next
            nothing = Column(year.name, range(stop, stop), year.first_day, self.day_before(0), 0)
            columns.append(replace(ending.get(number, nothing), name=year.name))
        return (*columns, self.years[-1])

    def span_of(self, column: Column) -> tuple[int, int]:
        """The month in which a column starts, and the first month after it."""
        if not column.periods:
            return 0, 0
        return self.periods[column.periods[0]].start, self.periods[column.periods[-1]].end

    def columns(self, months_each: int = 12) -> tuple[Column, ...]:
        """Fiscal years, or their parts, such as `Y1-Q2`. The parts can be no shorter than the step."""
        if months_each == 12:
            return self.years
        return tuple(part for year in self.years for part in self._parts(year, months_each))

    def _parts(self, year: Column, months_each: int) -> list[Column]:
        periods = [self.periods[index] for index in year.periods]
        if not periods[0].months:
            return [year]
        parts = []
        for part, group in groupby(periods, lambda p: self.months_into_fiscal_year(p.start) // months_each):
            indices = _indices(group)
            month = f"{self.first_day(self.periods[indices.start].start):%Y-%m}"
            name = month if months_each == 1 else f"{year.name}-{'Q' if months_each == 3 else 'H'}{part + 1}"
            parts.append(self.column(name, indices))
        return parts

    def column(self, name: str, indices: range) -> Column:
        first, last = self.periods[indices[0]], self.periods[indices[-1]]
        operating = max(0, last.end - max(first.start, self.construction_months))
        last_day = self.day_before(last.end)
        first_day = min(self.first_day(first.start), last_day)
        name = "End" if first.is_wind_up else name
        return Column(name, indices, first_day, last_day, operating, first.is_wind_up)


@lru_cache(maxsize=4096)
def _days_around(start: date, month: int) -> tuple[date, date]:
    years, month_of_year = divmod(start.month - 1 + month, 12)
    first = date(start.year + years, month_of_year + 1, 1)
    return first - timedelta(days=1), first


def _indices(periods: Iterable[Period]) -> range:
    indices = [period.index for period in periods]
    return range(indices[0], indices[-1] + 1)
