"""Works out indicators from yearly statements, for one scenario or a batch. NaN is undefined."""

from ledger.core.amounts import Amount, capital_recovery, greater, lesser, present_value, ratio, total, where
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
from reports.indicators.irr import irr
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
            case Recovery(rate, years):
                return capital_recovery(self.evaluate(rate), years)
            case OnlyIf(amount, inner):
                return where(self.evaluate(amount) >= 1, self.evaluate(inner), UNDEFINED)
            case Worked(inputs, work_out):
                return work_out(
                    *(self._figures(x) if isinstance(x, Line) else self.evaluate(x) for x in inputs)
                )
        return self._from_row(formula, self._figures(formula.line))

    def _figures(self, line: Line) -> list[Amount]:
        return self.statements.figures(*line)

    def _from_row(self, formula: Over | PresentValue | Irr | Payback, flows: list[Amount]) -> Amount:
        starts_at_once = not self.project.timeline.construction_months
        match formula:
            case PresentValue(_, rate, columns):
                value, flows = self.evaluate(rate), flows[:columns]
                return (
                    flows[0] + present_value(flows[1:], value)
                    if starts_at_once
                    else present_value(flows, value)
                )
            case Irr():
                return irr(flows)
            case Payback():
                return _payback(flows, starts_at_once)
            case Over("normal" | "first_year"):
                return self._one_year(formula, flows)
        return _over(formula.how, flows)

    def _one_year(self, formula: Over, flows: list[Amount]) -> Amount:
        columns = self.statements.statement(formula.line.table).columns
        year = 1 if formula.how == "first_year" else self.project.appraisal.normal_year
        taken = [
            (flow, column.operating_months)
            for column, flow in zip(columns, flows, strict=True)
            if (column.name == f"Y{year}" if year else column.operating_months)
        ]
        return total(flow for flow, _ in taken) / (sum(months for _, months in taken) / 12)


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


def _payback(flows: list[Amount], starts_at_once: bool) -> Amount:
    """The first time that the running total comes back up to zero; 0 if it was never below."""
    years: Amount = UNDEFINED
    lowest: Amount = 0.0
    before: Amount = 0.0
    for index, flow in enumerate(flows):
        after = before + flow
        crosses = where(before < 0, after >= 0, False)
        years = where(
            years == years, years, where(crosses, index - starts_at_once + ratio(-before, flow), UNDEFINED)
        )
        before, lowest = after, lesser(lowest, after)
    return where(lowest < 0, years, 0.0)
