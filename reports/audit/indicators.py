"""Steps for indicators, from the same formulas that the evaluator reads."""

from dataclasses import replace

from ledger.core.messages import Message
from reports.audit.cells import Cells
from reports.audit.steps import Cell, Step, added, operand, written
from reports.indicators import formulas as f
from reports.indicators.evaluation import Indicators
from reports.indicators.timing import is_yearly
from reports.table import Unit, defined


class IndicatorSteps:
    """`cells` gives the steps of the statements' figures, and so decides how deep the tree goes."""

    def __init__(self, indicators: Indicators, cells: Cells) -> None:
        self._indicators, self._cells, self._style = indicators, cells, cells.style
        self._say = self._cells.say
        self._seen: set[str] = set()

    def indicator(self, key: str) -> Step:
        """One that was shown above is folded."""
        each, value = self._indicators.definitions[key], self._indicators.value(key)
        step = self._step(each.formula, key) if each.formula else Step("", None, each.unit)
        if step.cell:
            step = added("", value, each.unit, [(1, step)], self._style)
        if value is None:
            reason = self._style.say(each.reason)
            step = replace(
                step,
                formula=self._say("because", formula=step.formula, reason=reason) if step.formula else reason,
            )
        step = replace(
            step,
            label=self._style.say(each.label),
            value=value,
            unit=each.unit,
            clause=each.clause,
            cell=Cell("indicators", key, "value"),
        )
        is_repeated = key in self._seen
        self._seen.add(key)
        return step.folded() if is_repeated else step

    def _step(self, formula: f.Formula, key: str) -> Step:
        value = defined(self._indicators.evaluate(formula))
        match formula:
            case f.Other(other):
                return self.indicator(other)
            case f.Given(path, _, working) if working:
                return Step(path, value, "number", self._style.say(working), reads=(path.partition(".")[0],))
            case f.Given(path, _):
                unit: Unit = "percent" if path.endswith("rate") else "number"
                return Step(path, value, unit, self._say("given"), reads=(path.split()[0],))
            case f.Arithmetic(sign, left, right):
                return self._arithmetic(sign, self._step(left, key), self._step(right, key), value)
            case f.Recovery(rate, years, delay):
                part = self._step(rate, key)
                text = self._say("recovery", rate=operand(part, self._style), years=years)
                text += f" × (1 + {operand(part, self._style)})^({delay} ÷ 12)" * bool(delay)
                reads = ("timeline.operating_years",)
                return Step(self._say("recovery_factor"), value, "number", text, (part,), reads=reads)
            case f.OnlyIf(amount, inner):
                if value is not None:
                    return self._step(inner, key)
                parts = self._step(amount, key), self._step(inner, key)
                return Step("", None, parts[1].unit, parts=parts)
            case f.Worked(inputs, _):
                given = [self._line(x) if isinstance(x, f.Line) else (self._step(x, key),) for x in inputs]
                steps = tuple(step for each in given for step in each)
                return Step("", value, "number", self._say(f"worked_{key}"), steps)
        return self._from_row(formula, value, key)

    def _arithmetic(self, sign: str, left: Step, right: Step, value: float | None) -> Step:
        if sign == "+":
            return added(self._say("sum"), value, left.unit, [(1, left), (1, right)], self._style)
        formula = f"{operand(left, self._style)} {sign} {operand(right, self._style)}"
        label = self._say("product" if sign == "×" else "quotient")
        return Step(label, value, left.unit if sign == "×" else "number", formula, (left, right))

    def _indices(self, line: f.Line) -> range:
        return range(len(self._indicators.statements.statement(line.table).columns))

    def _line(self, line: f.Line, columns: int | None = None) -> tuple[Step, ...]:
        return self._cells.each(*line, self._indices(line)[:columns])

    def _from_row(
        self, formula: f.Over | f.PresentValue | f.Irr | f.Payback, value: float | None, key: str
    ) -> Step:
        line, row = formula.line, self._indicators.statements.row(*formula.line)
        match formula:
            case f.PresentValue(_, rate, columns):
                part = self._step(rate, key)
                text = self._timed("discounted", line, rate=operand(part, self._style))
                label = self._say("present_value", label=row.label)
                return Step(label, value, row.unit, text, (part, *self._line(line, columns)))
            case f.Irr():
                return Step("IRR", value, "percent", self._timed("irr", line), self._line(line))
            case f.Payback():
                return Step("", value, "years", self._timed("payback", line), self._line(line))
            case f.Over("sum"):
                return self._cells.row(*line, self._indices(line))
            case f.Over("normal" | "first_year"):
                return self._one_year(formula, value)
        parts = self._line(line)
        # The year that decides the figure is opened.
        chosen = next((part for part in parts if part.value == value and formula.how != "mean"), None)
        parts = tuple(replace(part, is_folded=False) if part is chosen else part for part in parts)
        return Step(self._style.say(row.label), value, row.unit, self._say(f"over_{formula.how}"), parts)

    def _timed(self, key: str, line: f.Line, **values: str) -> str:
        years, first = (
            self._indicators.years(line),
            self._indicators.statements.statement(line.table).columns[0],
        )
        when = Message("clock.dated_times")
        if is_yearly(years):
            when = Message("clock.yearly_times", first=first.name, t=written(years[0], "number", self._style))
        return self._style.say(Message(f"clock.{key}", when=when, **values))

    def _one_year(self, formula: f.Over, value: float | None) -> Step:
        statements, is_normal = self._indicators.statements, formula.how == "normal"
        columns, row = statements.statement(formula.line.table).columns, statements.row(*formula.line)
        indices = list(self._indicators.columns_taken(formula))
        part = self._cells.row(*formula.line, indices)
        years = written(sum(columns[index].operating_months for index in indices) / 12, "years", self._style)
        text = self._say("a_year_of", figure=operand(part, self._style), years=years)
        reads = ("appraisal.normal_year",) if is_normal else ()
        return Step(self._say("a_year", label=row.label), value, row.unit, text, (part,), reads=reads)
