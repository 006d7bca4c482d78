"""Statements and indicators of a traced book, by the engine's own declarations. Each gets its row."""

from collections.abc import Hashable
from itertools import pairwise
from math import log10
from typing import Any, NamedTuple

from ledger.books.financials import Financials
from ledger.core.amounts import (
    Amount,
    compounded_monthly,
    is_nil,
    present_value,
    ratio,
    side_by_side,
    size,
    total,
    where,
)
from ledger.core.graph import UNDEFINED, Label, Node, Series, may_be_undefined, value_of
from ledger.core.measures import Measure
from ledger.core.money import Currency
from ledger.core.traced import Traced, node_of, traced
from ledger.rules.energy import WH_PER_KWH
from ledger.solvers.tracing import ONCE, Trace
from reports.indicators import timing
from reports.indicators.evaluation import Indicators
from reports.indicators.formulas import Irr, Line, Over, Payback, PresentValue
from reports.model import likeness
from reports.model.timing import Years, word
from reports.statements.declaration import Expression, Rows, Running, Statement
from reports.statements.engine import Statements
from reports.table import Unit

# A spreadsheet's IRR finds whichever root is nearest its guess, or none. These rates bracket the right one.
_TRIAL_PERCENTAGES = (
    *(-99.9, -99.7, -99, -97, -93, -87, -80, -70, -60, -50, -42, -35, -28, -22, -16, -10, -5),
    *(0, 5, 10, 15, 20, 30, 45, 70, 100, 150, 250, 500, 1000, 3000, 10_000),
)
_LARGEST_POWER = 250  # of ten, beyond which a discount factor could overflow
_ANY_DAY = 40_000  # XIRR wants dates, though only the days between them count
RATES = ("rates", "")  # their axis


class Stated(NamedTuple):
    table: str
    row: str


class Indicated(NamedTuple):
    key: str


class TracedStatements(Statements):
    def __init__(self, trace: Trace) -> None:
        super().__init__(Financials(trace.project, trace.terms, trace.book, lambda accounts: ()))
        self.graph = trace.graph
        self._placed: dict[Stated, list[Amount]] = {}

    def scale(self, unit: Unit) -> float:
        minor = Currency(self.financials.project.project.currency).minor_units
        return {"money": minor, "energy": WH_PER_KWH, "price": minor / WH_PER_KWH}.get(unit, 1)

    def axis(self, table: str) -> Years:
        return Years(self.statement(table).columns)

    def series(self, table: str, key: str) -> Series:
        self.values(table, key)
        return self.graph.series[Stated(table, key)]

    def values(self, table: str, key: str) -> list[Amount]:
        if (name := Stated(table, key)) not in self._placed:
            row, worked = self.row(table, key), super().values(table, key)
            series = self.graph.declare(name, self.axis(table), Label(row.label, unit=row.unit))
            scale = self.graph.money_scale if row.unit == "money" else self.scale(row.unit)
            self._placed[name] = [placed(self, series, at, x, scale, row.unit) for at, x in enumerate(worked)]
        return self._placed[name]

    def evaluate(self, statement: Statement, expression: Expression | None) -> list[Amount]:
        """The same sums as the engine's, each kept whole so that it can be one formula."""
        match expression:
            case Measure():
                return [expression.read(self.financials.book, each.periods) for each in statement.columns]
            case Rows(plus, minus):
                rows = [self.values(statement.key, key) for key in plus]
                rows += [[-value for value in self.values(statement.key, key)] for key in minus]
                return [total(row[at] for row in rows) for at in range(len(statement.columns))]
            case Running(key):
                return running(self.values(statement.key, key))
        return super().evaluate(statement, expression)


def running(flows: list[Amount]) -> list[Amount]:
    return [total(flows[: index + 1]) for index in range(len(flows))]


def placed(
    statements: TracedStatements, series: Series, at: int, amount: Amount, scale: float, unit: str
) -> Amount:
    node = node_of(amount, scale)
    if not isinstance(node, Node) and not (node and node == node):
        series.cells |= {at: node} if node else {}
        return node
    return traced(statements.graph, statements.graph.cell(series, at, node), scale, int(unit == "money"))


class TracedIndicators(Indicators):
    statements: TracedStatements

    def __init__(self, statements: TracedStatements) -> None:
        super().__init__(statements)
        self.graph = statements.graph
        self._placed: dict[str, Amount] = {}
        years = self.project.calendar.months / 12 + 2
        rates = [x / 100 for x in _TRIAL_PERCENTAGES if abs(log10(1 + x / 100)) * years < _LARGEST_POWER]
        series = self.graph.declare(RATES, RATES, Label(word("trial_rate"), unit="percent"))
        self._rates = [
            traced(self.graph, self.graph.cell(series, at, float(x))) for at, x in enumerate(rates)
        ]

    def __getitem__(self, key: str) -> Amount:
        if key not in self._placed:
            each, worked = self.definitions[key], super().__getitem__(key)
            series = self.graph.declare(Indicated(key), ONCE, Label(each.label, unit=each.unit))
            scale = self.graph.money_scale // self.statements.scale("money") if each.unit == "money" else 1
            self._placed[key] = placed(self.statements, series, 0, worked, scale, each.unit)
        return self._placed[key]

    def series(self, key: str) -> Series:
        self[key]
        return self.graph.series[Indicated(key)]

    def value(self, key: str) -> float | None:
        amount = self[key]
        figure = amount.figure if isinstance(amount, Traced) else float(amount)
        return figure if figure == figure else None

    def _from_row(self, formula: Any, flows: list[Amount]) -> Amount:
        """What the engine does in a loop, a spreadsheet has a function for."""
        if Traced not in map(type, flows):
            return super()._from_row(formula, flows)
        line, axis = formula.line, self.statements.axis(formula.line.table)
        match formula:
            case PresentValue(_, rate, columns):
                return self._npv(line, flows[:columns], self.evaluate(rate))
            case Irr():
                return self._irr(line, flows)
            case Payback():
                return self._payback(line, flows)
            case Over("peak"):
                return self._over("greatest", axis, self._row("running", line, axis, running(flows), "money"))
            case Over("least" | "greatest" | "mean" | "first" as how):
                return self._over(how, axis, flows)
        return super()._from_row(formula, flows)

    def _function(
        self, op: str, axis: Hashable, rows: list[list[Amount]], value: Amount, *extra: Amount
    ) -> Amount:
        """`value` is the engine's own."""
        if Traced not in map(type, rows[0]):
            return value
        scale, power = max((x.scale, x.power) for x in rows[0] if isinstance(x, Traced))
        others = (node_of(item) for row in rows[1:] for item in row)
        args = (*map(node_of, extra), *(node_of(item, scale) for item in rows[0]), *others)
        scale, power = (1, 0) if op.endswith("irr") else (scale, power)
        node = self.graph.given(op, args, float(value) / scale, likeness.OverRow(axis, len(extra), len(rows)))
        node.may_be_undefined = op not in ("npv", "dated_npv", "lowest", "highest")
        return traced(self.graph, node, scale, power)

    def _over(self, how: Any, axis: Hashable, items: list[Amount]) -> Amount:
        value = super()._from_row(Over(how, Line("", "")), list(map(figure, items)))
        if not any(may_be_undefined(x.node if isinstance(x, Traced) else float(x)) for x in items):
            how = {"least": "lowest", "greatest": "highest"}.get(how, how)
        return self._function(how, axis, [items], value)

    def _npv(self, line: Line, flows: list[Amount], rate: Amount, is_timed: bool = True) -> Amount:
        axis, years, figures = self.statements.axis(line.table), self.years(line), list(map(figure, flows))
        if not timing.is_yearly(years):
            times = self.statements.values(line.table, "years")[: len(flows)]
            value = timing.value_at_start(figures, years, figure(rate))
            return self._function("dated_npv", axis, [flows, times], value, rate)
        value = self._function("npv", axis, [flows], present_value(figures, figure(rate)), rate)
        return value * compounded_monthly(rate, 12 - round(12 * years[0])) if is_timed else value

    def _row(self, key: str, line: Line, axis: Hashable, amounts: list[Amount], unit: str) -> list[Amount]:
        return side_by_side(amounts, axis, Label(word(key, flow=self.statements.row(*line).label), unit=unit))

    def greatest_gap(self, first: Line, second: Line) -> Amount:
        statements, axis = self.statements, self.statements.axis(first.table)
        gaps = [
            size(x - y) for x, y in zip(statements.values(*first), statements.values(*second), strict=True)
        ]
        table, other = statements.statement(first.table).title, statements.row(*second).label
        label = word("gap", table=table, first=statements.row(*first).label, second=other)
        return self._over("greatest", axis, side_by_side(gaps, axis, Label(label, unit="money")))

    def _irr(self, line: Line, flows: list[Amount]) -> Amount:
        trials = [self._npv(line, flows, rate, is_timed=False) for rate in self._rates]
        values = self._row("trial_npv", line, RATES, trials, "money")
        brackets = [
            where((above > 0) & (below <= 0), low, UNDEFINED)
            for low, (above, below) in zip(self._rates, pairwise(values), strict=False)
        ]
        best = self._over("greatest", RATES, self._row("bracket", line, RATES, brackets, "percent"))
        (guess,) = self._row("guess", line, ONCE, [where(best == best, best, 0)], "percent")
        axis, years = self.statements.axis(line.table), self.years(line)
        value = timing.rate_of_return(list(map(figure, flows)), years)
        if timing.is_yearly(years):
            found = self._function("irr", axis, [flows], value, guess)
        else:
            start = next(
                at for at, flow in enumerate(flows) if not is_nil(flow)
            )  # XIRR cannot begin with nil
            days = [traced(self.graph, float(round(365 * year) + _ANY_DAY)) for year in years]
            dates = side_by_side(list(days), axis, Label(word("day_number"), unit="count"))
            found = self._function("dated_irr", axis, [flows[start:], dates[start:]], value, guess)
        return where(found > -1, found, UNDEFINED)  # with no root, the function may stray

    def _payback(self, line: Line, flows: list[Amount]) -> Amount:
        axis, years = self.statements.axis(line.table), self.statements.values(line.table, "years")
        totals = self._row("running", line, axis, running(flows), "money")
        steps = zip(flows, pairwise([0, *totals]), pairwise([0, *years]), strict=True)
        crossings = [
            where((before < 0) & (after >= 0), start - ratio(before, flow) * (end - start), UNDEFINED)
            for flow, (before, after), (start, end) in steps
        ]
        first = self._over("least", axis, self._row("crossing", line, axis, crossings, "years"))
        return where(self._over("least", axis, totals) < 0, first, 0.0)


def figure(amount: Amount) -> float:
    return value_of(amount.node) * amount.scale if isinstance(amount, Traced) else float(amount)
