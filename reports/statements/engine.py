"""Reads declared statements from a book, for one scenario or a batch."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import accumulate
from operator import add, sub

from ledger.books.financials import Financials
from ledger.core.amounts import Amount, ratio, where
from ledger.core.errors import InputError
from ledger.core.measures import Measure
from ledger.core.messages import Message
from ledger.core.timeline import STEP_MONTHS, Column
from ledger.rules.energy import WH_PER_KWH
from reports.statements import accounts, forms, returns, schedules
from reports.statements.declaration import Ahead, Expression, Ratio, Row, Rows, Running, Statement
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
            "cover": partial(returns.cover, columns=self.columns),
            "break_even": returns.break_even,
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
            columns = _folded(self.columns) if key in _FOLDED else self.columns
            self._statements[key] = Statement(key, title, rows, columns, key.startswith("form_"))
            self._rows[key] = {row.key: row for row in rows}
        return self._statements[key]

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
            case Ratio(top, bottom, only_if):
                parts = (self.evaluate(statement, part) for part in (top, bottom, only_if or bottom))
                return [
                    where(on != 0, ratio(x, y, UNDEFINED), UNDEFINED) for x, y, on in zip(*parts, strict=True)
                ]
            case Ahead(key, weights, rates):
                return _ahead(self.values(statement.key, key), weights, rates)
        return [UNDEFINED] * len(statement.columns)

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


def _ahead(flows: list[Amount], weights: tuple[float, ...], rates: tuple[Amount, ...]) -> list[Amount]:
    values: list[Amount] = [0.0]
    for flow, weight, rate in reversed(list(zip(flows, weights, rates, strict=True))):
        values.append((flow * weight + values[-1]) / (1 + rate))
    return values[:0:-1]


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
