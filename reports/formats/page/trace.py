"""What lies behind each figure, from the statements' declarations, packed for the page's script.

A `line` is one row of figures and how it is made. The page refers to a figure by its line and its column.
"""

import base64
import json
import zlib
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from ledger.books.financials import Financials
from ledger.core.amounts import Amount
from ledger.core.measures import Measure
from ledger.core.messages import Message
from ledger.core.money import Currency
from ledger.core.timeline import Column
from reports.audit.cells import TOTAL, Cells
from reports.audit.indicators import IndicatorSteps
from reports.audit.steps import Cell, Step, written
from reports.formats.page.journal import PackedJournal
from reports.indicators.evaluation import Indicators
from reports.labels import chapter
from reports.labels.style import Style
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
from reports.statements.engine import Statements, is_shown
from reports.statements.tables import is_flow
from reports.table import Unit, defined

Json = dict[str, Any]
WHOLE_ROW = -1
_SCRIPT_WORDS = "trace_"


class Figure(NamedTuple):
    line: int
    column: int = 0


class _ClosedCells(Cells):
    """Stops at the statements' figures. The page opens those itself, and working each out here is slow."""

    def each(self, table: str, key: str, indices: Sequence[int]) -> tuple[Step, ...]:
        columns, figures = self.statements.statement(table).columns, self.statements.figures(table, key)
        unit = self.statements.row(table, key).unit
        steps = (Step("", defined(figures[i]), unit, cell=Cell(table, key, columns[i].name)) for i in indices)
        return tuple(step for step in steps if step.value is not None)


class PageTrace:
    """Lines and journals are added as the page refers to them."""

    def __init__(self, style: Style) -> None:
        self.style = style
        self._lines: list[Json] = []
        self._numbers: dict[Hashable, int] = {}
        self._sheets: dict[tuple[int, str, tuple[Column, ...]], int] = {}
        self._sheet_data: list[Json] = []
        self._journals: dict[Hashable, tuple[int, PackedJournal]] = {}

    def row(self, statements: Statements, table: str, key: str) -> int:
        def make() -> Json:
            statement, row = statements.statement(table), statements.row(table, key)
            values = statements.values(table, key)
            return self._line(statements, statement, row, values) | {
                "outside": [
                    i for i, each in enumerate(statement.columns) if not is_shown(statement, row, each)
                ],
                "adds": is_flow(statements, table, row),
            }

        return self._number((statements, table, key), make)

    def measured(self, statements: Statements, statement: Statement, row: Row) -> int:
        """A row that belongs to no declared statement, over the columns of the one given."""
        values = statements.evaluate(statement, row.expression)
        return self._number(object(), lambda: self._line(statements, statement, row, values))

    def indicator(self, indicators: Indicators, key: str) -> Figure:
        def make() -> Json:
            step = IndicatorSteps(indicators, _ClosedCells(indicators.statements, self.style)).indicator(key)
            return self._worked(step, [self.step(indicators.statements, x, indicators) for x in step.parts])

        return Figure(self._number((indicators, key), make))

    def step(self, statements: Statements, step: Step, indicators: Indicators | None = None) -> Figure:
        """A step of `explain`. A statement's figure or an indicator is referred to, not copied."""
        table, key, column = step.cell or ("", "", "")
        if table == "indicators" and indicators:
            return self.indicator(indicators, key)
        if table in statements.applicable():
            names = [each.name for each in statements.statement(table).columns]
            return Figure(
                self.row(statements, table, key), WHOLE_ROW if column == TOTAL else names.index(column)
            )
        if step.takes is not None and isinstance(step.value, float):
            return Figure(self._number(object(), lambda: self._taken(statements, step)))
        return self.worked(step, [self.step(statements, part, indicators) for part in step.parts])

    def worked(self, step: Step, parts: Sequence[Figure]) -> Figure:
        return Figure(self._number(object(), lambda: self._worked(step, parts)))

    def _worked(self, step: Step, parts: Sequence[Figure]) -> Json:
        style, is_money = self.style, step.unit == "money" and step.value is not None
        clause = step.clause and style.say(Message("page.defined_in", clause=step.clause))
        return {
            "label": step.label,
            "values": [written(step.value, step.unit, style) + f" {style.currency}" * is_money],
            "notes": list(filter(None, (step.formula, clause))),
            "from": parts,
        }

    def _taken(self, statements: Statements, step: Step) -> Json:
        number, journal = self._journal(statements.financials)
        takes = [
            (sign, journal.selection(selection), periods.start, periods.stop, str(after), str(through))
            for sign, selection, periods, after, through in step.takes or ()
        ]
        amount = round(float(step.value or 0) * statements.scale(step.unit))
        return {"label": step.label, "unit": step.unit, "values": [amount], "journal": number, "takes": takes}

    def _number(self, key: Hashable, make: Callable[[], Json]) -> int:
        if key not in self._numbers:
            self._lines.append(make())
            self._numbers[key] = len(self._lines) - 1
        return self._numbers[key]

    def _line(self, statements: Statements, statement: Statement, row: Row, values: list[Amount]) -> Json:
        return {
            "sheet": self._sheet(statements.financials, statement),
            "label": self.style.say(row.label),
            "unit": row.unit,
            "values": [self._value(statements, value, row.unit) for value in values],
            **self._making(statements, statement, row),
        }

    def _value(self, statements: Statements, value: Amount, unit: Unit) -> int | str:
        """Amounts stay whole numbers, so that the script can add them exactly."""
        figure = defined(value)
        if figure is not None and unit in ("money", "energy"):
            return round(figure)
        return self.style.figure(figure and figure / statements.scale(unit), unit)

    def _making(self, statements: Statements, statement: Statement, row: Row) -> Json:
        def other(key: str) -> int:
            return self.row(statements, statement.key, key)

        def side(expression: Expression, name: str) -> int:
            if isinstance(expression, Rows) and len(expression.plus) == 1 and not expression.minus:
                return other(expression.plus[0])
            label = Message("words.labelled", label=row.label, text=Message(f"audit.{name}"))
            return self.measured(statements, statement, Row(name, expression, label))

        match row.expression:
            case Measure(terms):
                number, journal = self._journal(statements.financials)
                return {
                    "journal": number,
                    "terms": [(sign, journal.selection(x), when) for sign, x, when in terms],
                }
            case Rows(plus, minus):
                return {"sum": [*((1, other(key)) for key in plus), *((-1, other(key)) for key in minus)]}
            case Running(key):
                return {"running": other(key)}
            case Ratio(top, bottom):
                return {"ratio": [side(top, "numerator"), side(bottom, "denominator")]}
        return self._timed(row, other)

    def _timed(self, row: Row, other: Callable[[str], int]) -> Json:
        """The forms that reach into other columns, or come from the calendar."""
        match row.expression:
            case Ahead(key, weights, rates):
                steps = [
                    weight
                    and self.style.say(
                        Message(
                            "page.ahead_step", weight=weight, rate=written(float(rate), "percent", self.style)
                        )
                    )
                    for weight, rate in zip(weights, rates, strict=True)
                ]
                return {"ahead": other(key), "steps": steps}
            case Window(key, first, last):
                return {
                    "window": [other(key), first, last],
                    "note": self.style.say(Message("clock.no_window")),
                }
            case Mean(keys, weights):
                return {
                    "rows": list(map(other, (*keys, *weights))),
                    "note": self.style.say(Message("clock.mean")),
                }
            case Dated():
                return {"rows": [], "note": self.style.say(Message("clock.dated"))}
        return {}

    def _sheet(self, financials: Financials, statement: Statement) -> int:
        journal = self._journal(financials)[0]
        key = journal, statement.key, statement.columns
        if key not in self._sheets:
            self._sheets[key] = len(self._sheet_data)
            self._sheet_data.append(
                {
                    "title": self.style.say(statement.title),
                    "book": financials.record.book
                    if financials.record
                    else self.style.say(Message(f"page.{financials.kind}")),
                    "columns": list(map(self._column, statement.columns)),
                }
            )
        return self._sheets[key]

    def _column(self, column: Column) -> Json:
        return {
            "name": self.style.say(Message("columns.End")) if column.is_wind_up else column.name,
            "dates": self.style.say(Message("page.dates", first=column.first_day, last=column.last_day)),
            "start": column.periods.start,
            "stop": column.periods.stop,
        }

    def _journal(self, financials: Financials) -> tuple[int, PackedJournal]:
        # One recorded book may have been opened more than once.
        key = financials.record or financials.book
        if key not in self._journals:
            self._journals[key] = len(self._journals), PackedJournal(financials.book, financials.entries(()))
        return self._journals[key]

    def packed(self) -> str:
        """Compressed JSON as Base64, in which no text of a user's can end the element that holds it."""
        data = {
            "lines": self._lines,
            "sheets": self._sheet_data,
            "journals": [journal.data() for _, journal in self._journals.values()],
            "currency": self.style.currency,
            "decimals": Currency(self.style.currency).exponent,
            "grouping": "en-IN" if self.style.groups_by_lakh else "en-US",
            "words": dict(self._script_words()),
        }
        text = json.dumps(data, separators=(",", ":"), allow_nan=False)
        return base64.b64encode(zlib.compress(text.encode())).decode()

    def _script_words(self) -> Iterable[tuple[str, str]]:
        yield "undefined", self.style.figure(None, "ratio")
        for key in chapter("page"):
            if key.startswith(_SCRIPT_WORDS):
                yield key.removeprefix(_SCRIPT_WORDS), self.style.say(Message(f"page.{key}"))
