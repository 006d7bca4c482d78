"""Works out indicators from yearly statements, for one scenario or a batch. NaN is undefined."""

from typing import cast

from ledger.core.amounts import (
    Amount,
    capital_recovery,
    compounded_monthly,
    greater,
    lesser,
    ratio,
    total,
    where,
)
from ledger.core.taped import as_one_step
from ledger.core.timeline import Column
from reports.indicators import timing
from reports.indicators.definitions import indicators_of
from reports.indicators.formulas import (
    Arithmetic,
    Formula,
    Given,
    Irr,
    Line,
    OnlyIf,
    Other,
    Over,
    Payback,
    PresentValue,
    Recovery,
    Worked,
)
from reports.statements.declaration import Dated
from reports.statements.engine import UNDEFINED, Statements
from reports.table import defined


class Indicators:
    """Each is worked out when first asked for, so a batch pays only for those that it reports."""

    def __init__(self, statements: Statements) -> None:
        self.statements = statements
        self.project = statements.financials.project
        self.definitions = indicators_of(self.project, statements.financials.terms)
        self._values: dict[str, Amount] = {}

    def __getitem__(self, key: str) -> Amount:
        if key not in self._values:
            formula = self.definitions[key].formula
            self._values[key] = UNDEFINED if formula is None else self.evaluate(formula)
        return self._values[key]

    def value(self, key: str) -> float | None:
        """For one scenario."""
        return defined(self[key])

    def evaluate(self, formula: Formula) -> Amount:
        match formula:
            case Given(_, value):
                return value
            case Other(key):
                return self[key]
            case Arithmetic(sign, left, right):
                return _arithmetic(sign, self.evaluate(left), self.evaluate(right))
            case Recovery(rate, years, delay):
                value = self.evaluate(rate)
                return capital_recovery(value, years) * compounded_monthly(value, delay)
            case OnlyIf(amount, inner):
                return where(self.evaluate(amount) >= 1, self.evaluate(inner), UNDEFINED)
            case Worked(inputs, work_out):
                return work_out(
                    *(self._figures(x) if isinstance(x, Line) else self.evaluate(x) for x in inputs)
                )
        return self._from_row(formula, self._figures(formula.line))

    def _figures(self, line: Line) -> list[Amount]:
        return self.statements.figures(*line)

    def years(self, line: Line) -> list[float]:
        """When each of a row's flows falls, from the start of construction."""
        times = self.statements.row(line.table, "years").expression
        assert isinstance(times, Dated)
        return list(times.values)

    def _from_row(self, formula: Over | PresentValue | Irr | Payback, flows: list[Amount]) -> Amount:
        match formula:
            case PresentValue(line, rate, columns):
                return timing.value_at_start(flows[:columns], self.years(line), self.evaluate(rate))
            case Irr(line):
                return cast(Amount, as_one_step(timing.rate_of_return, flows, tuple(self.years(line))))
            case Payback(line):
                return timing.payback(flows, self.years(line))
            case Over("normal" | "first_year"):
                columns_taken = self.columns_taken(formula)
                years = sum(column.operating_months for column in columns_taken.values()) / 12
                return total([flows[index] for index in columns_taken]) / years
        return _over(formula.how, flows)

    def columns_taken(self, formula: Over) -> dict[int, Column]:
        """By index, those that stand for the first year or the normal one."""
        columns = self.statements.statement(formula.line.table).columns
        operating = [(index, column) for index, column in enumerate(columns) if column.operating_months]
        year = 1 if formula.how == "first_year" else self.project.appraisal.normal_year
        return dict(operating[year - 1 : year] if year else operating)


def _arithmetic(sign: str, left: Amount, right: Amount) -> Amount:
    if sign == "÷":
        return where(right > 0, ratio(left, right), UNDEFINED)
    return left * right if sign == "×" else left + right


def _over(how: str, flows: list[Amount]) -> Amount:
    if how == "sum":
        return total(flows)
    if how == "mean":
        defined = [flow == flow for flow in flows]  # NaN alone is not equal to itself
        count = total(where(each, 1, 0) for each in defined)
        return ratio(total(map(where, defined, flows, [0.0] * len(flows))), count, UNDEFINED)
    result: Amount = UNDEFINED
    running: Amount = 0.0
    for flow in flows:
        running = running + flow if how == "peak" else flow
        better = result if how == "first" else (lesser if how == "least" else greater)(result, running)
        result = where(result == result, where(running == running, better, result), running)
    return result
