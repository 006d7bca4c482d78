"""Reads declared statements from a book, for one scenario or a batch."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import accumulate
from operator import add, sub

from ledger.books.financials import Financials
from ledger.core.amounts import Amount, ratio, total, where
from ledger.core.errors import InputError
from ledger.core.measures import Measure
from ledger.core.messages import Message
from ledger.core.timeline import STEP_MONTHS, Column, Timeline
from ledger.rules.energy import WH_PER_KWH
from ledger.rules.life_cover import Discounting, values_ahead, weighted_mean
from reports.statements import accounts, cover, forms, profitability, returns, schedules
from reports.statements.declaration import (
    Ahead,
    Dated,
    Expression,
    Mean,
    Ratio,
    Row,
    Rows,
    Running,
    Statement,
    Window,
)
from reports.table import Unit

UNDEFINED = math.nan
LOAN_PREFIX = "loans."
# As the standard's cash flow forms do, these put the wind-up in the last year.
_FOLDED = ("form_a1", "form_b1", "form_b2", "owners")


class Statements:
    """Every statement of a case, each worked out when first asked for.

    Money is in minor units and energy in watt-hours, so that sums are exact. NaN is undefined.
    """

    def __init__(
        self, financials: Financials, by: str = "year", columns: tuple[Column, ...] | None = None
    ) -> None:
        self.financials = financials
        self.by = by
        self.columns = columns or _columns(financials, by)
        self._is_yearly = by == "year" and columns is None
        self._declarations: dict[str, Callable[[Financials], tuple[Row, ...]]] = {
            "construction": schedules.construction,
            "energy": schedules.energy,
            "costs": schedules.costs,
            "tariff": schedules.tariff,
            "profit_loss": accounts.profit_loss,
            "sources_uses": accounts.sources_uses,
            "balance_sheet": accounts.balance_sheet,
            "waterfall": accounts.waterfall,
            "working_capital": schedules.working_capital,
            "depreciation": schedules.depreciation,
            "loans": schedules.loans,
            **{LOAN_PREFIX + name: partial(schedules.loans, name=name) for name in financials.project.loans},
            "tax": schedules.tax,
            "cover": lambda each: cover.cover(each, self._columns_of("cover")),
            "covenant_tests": lambda each: cover.covenant_tests(each, self._columns_of("covenant_tests")),
            "returns": lambda each: returns.returns(each, self._columns_of("returns")),
            "dated_returns": lambda each: returns.dated_returns(each, self._columns_of("dated_returns")),
            "profitability": profitability.profitability,
            "break_even": profitability.break_even,
            "ahec_returns": returns.ahec_returns,
            "owners": returns.owners,
            "form_a1": forms.form_a1,
            "form_b1": forms.form_b1,
            "form_b2": forms.form_b2,
            "form_b3": forms.form_b3,
            "form_b4": forms.form_b4,
            "form_b5": forms.form_b5,
            "form_b6": forms.form_b6,
        }
        self._statements: dict[str, Statement] = {}
        self._rows: dict[str, dict[str, Row]] = {}
        self._values: dict[tuple[str, str], list[Amount]] = {}

    def applicable(self) -> list[str]:
        """The statements that apply to this case, in the order in which they are read."""
        project, is_whole = self.financials.project, self.financials.kind != "actual"
        applies = {
            "tariff": is_whole and project.tariff,
            "form_a1": is_whole and project.economic,
            "tax": is_whole and (project.tax or project.vat),
            "ahec_returns": is_whole,
            "owners": is_whole,
            "returns": is_whole,
            "profitability": is_whole,
            "dated_returns": is_whole and project.appraisal.timing == "dated",
            "covenant_tests": is_whole and project.loans and project.covenants.tests_per_year,
            "working_capital": project.working_capital or not is_whole,
            "loans": project.loans or not is_whole,
        }
        return [key for key in self._declarations if applies.get(key, True)]

    def statement(self, key: str) -> Statement:
        if key not in self._statements:
            rows = self._declarations[key](self.financials)
            title = Message(f"tables.{key}")
            if key.startswith(LOAN_PREFIX):
                title = Message("tables.loan", name=key.removeprefix(LOAN_PREFIX))
            self._statements[key] = Statement(
                key, title, rows, self._columns_of(key), key.startswith("form_")
            )
            self._rows[key] = {row.key: row for row in rows}
        return self._statements[key]

    def _columns_of(self, key: str) -> tuple[Column, ...]:
        """Returns follow project years, and so do ratios unless other columns are asked for."""
        timeline = self.financials.book.timeline
        match key:
            case "returns":
                return _folded((*timeline.project_years, timeline.years[-1]))
            case "dated_returns":
                return _folded(timeline.columns(1))
            case "profitability":
                return tuple(year for year in timeline.project_years if year.operating_months)
            case "covenant_tests":
                return cover.cash_dates(self.financials)
            case "cover" | "break_even" if self._is_yearly:
                return _years_of_cover(timeline, self.columns)
        return _folded(self.columns) if key in _FOLDED else self.columns

    def column(self, name: str, table: str = "balance_sheet") -> Column:
        columns = self.statement(table).columns
        for column in columns:
            if column.name.casefold() == name.strip().casefold():
                return column
        raise InputError(
            name, "there is no such column", f"Give one from {columns[0].name} to {columns[-1].name}"
        )

    def row(self, table: str, key: str) -> Row:
        self.statement(table)
        return self._rows[table][key]

    def values(self, table: str, key: str) -> list[Amount]:
        if (table, key) not in self._values:
            statement, row = self.statement(table), self.row(table, key)
            values = self.evaluate(statement, row.expression)
            if row.columns != "all":
                outside = UNDEFINED if isinstance(row.expression, Ratio) else 0
                values = [
                    value if is_shown(statement, row, column) else outside
                    for value, column in zip(values, statement.columns, strict=True)
                ]
            self._values[table, key] = values
        return self._values[table, key]

    def figures(self, table: str, key: str) -> list[Amount]:
        """A row in whole currency units and kWh."""
        scale = self.scale(self.row(table, key).unit)
        return [value / scale for value in self.values(table, key)]

    def scale(self, unit: Unit) -> float:
        """What the book holds, over what a report shows."""
        minor = self.financials.book.currency.minor_units
        return {"money": minor, "energy": WH_PER_KWH, "price": minor / WH_PER_KWH}.get(unit, 1)

    def evaluate(self, statement: Statement, expression: Expression | None) -> list[Amount]:
        match expression:
            case Measure():
                return expression.series(
                    self.financials.book, [column.periods for column in statement.columns]
                )
            case Rows(plus, minus):
                return self._net(statement, plus, minus)
            case Running(key):
                return list(accumulate(self.values(statement.key, key)))
            case Ratio():
                return self._ratios(statement, expression)
            case Ahead(key, weights, rates):
                return values_ahead(self.values(statement.key, key), Discounting(weights, rates))
            case Window(key, first, last):
                return _windows(self.values(statement.key, key), first, last)
            case Mean(keys, weights):
                rows = (
                    zip(*(self.values(statement.key, key) for key in each), strict=True)
                    for each in (keys, weights)
                )
                return list(map(weighted_mean, *rows))
            case Dated(values):
                return list(values)
        return [UNDEFINED] * len(statement.columns)

    def _ratios(self, statement: Statement, expression: Ratio) -> list[Amount]:
        tops, bottoms = (self.evaluate(statement, side) for side in (expression.top, expression.bottom))
        ratios = [ratio(top, bottom, UNDEFINED) for top, bottom in zip(tops, bottoms, strict=True)]
        if expression.only_if is None:
            return ratios
        levels = self.evaluate(statement, expression.only_if)
        return [where(x > expression.least, each, UNDEFINED) for x, each in zip(levels, ratios, strict=True)]

    def _net(self, statement: Statement, plus: tuple[str, ...], minus: tuple[str, ...]) -> list[Amount]:
        result: list[Amount] = [0] * len(statement.columns)
        for keys, operation in ((plus, add), (minus, sub)):
            for key in keys:
                # Most rows are a plain zero in most columns, and adding one to a batch would copy it.
                result = [
                    so_far if type(value) is int and not value else operation(so_far, value)
                    for so_far, value in zip(result, self.values(statement.key, key), strict=True)
                ]
        return result


def is_shown(statement: Statement, row: Row, column: Column) -> bool:
    if row.columns == "operating":
        return column.operating_months > 0
    return row.columns == "all" or column is statement.columns[-1]


def _windows(values: list[Amount], first: int, last: int) -> list[Amount]:
    return [
        total(values[at + first : at + last + 1]) if at + first >= 0 and at + last < len(values) else 0
        for at in range(len(values))
    ]


def _years_of_cover(timeline: Timeline, shown: tuple[Column, ...]) -> tuple[Column, ...]:
    """Actual books may stop before the project year does. It then has no ratio."""
    return tuple(
        year if year.periods.stop <= fiscal.periods.stop else replace(fiscal, operating_months=0)
        for year, fiscal in zip(timeline.years_of_cover, shown, strict=False)
    )


def _columns(financials: Financials, by: str) -> tuple[Column, ...]:
    timeline, months = financials.book.timeline, STEP_MONTHS[by]
    if months % timeline.step_months:
        step = financials.project.timeline.step
        cure = f"Run it again with --set timeline.step={by}, or approve it and show --book baseline"
        raise InputError(f"--by {by}", f"this plan was posted by {step}", cure)
    columns = timeline.columns(months)
    if financials.last_day is None:
        return columns
    last = timeline.period_of(timeline.month_of(financials.last_day)).index
    shown = [column for column in columns if column.periods.start <= last]
    return (*shown[:-1], timeline.column(shown[-1].name, range(shown[-1].periods.start, last + 1)))


def _folded(columns: tuple[Column, ...]) -> tuple[Column, ...]:
    if not columns[-1].is_wind_up:
        return columns
    *years, last, end = columns
    return (*years, replace(last, periods=range(last.periods.start, end.periods.stop)))
