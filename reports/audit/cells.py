"""Steps for the cells of statements, from the same declarations that the engine reads."""

from collections.abc import Sequence
from dataclasses import replace

from ledger.core.accounts import Layer, layer_of
from ledger.core.amounts import Amount
from ledger.core.entries import Flow
from ledger.core.measures import Measure, Term
from ledger.core.messages import Message
from reports.audit.steps import Cell, Step, Take, added, operand, written
from reports.labels.style import Style
from reports.statements.declaration import (
    Ahead,
    Dated,
    Expression,
    Mean,
    Ratio,
    Rows,
    Running,
    Statement,
    Window,
)
from reports.statements.engine import Statements, is_shown
from reports.table import Unit, defined

TOTAL = "Total"
# Rows whose very definition an assumption chooses.
_READS = {("cover", row): ("appraisal.dscr",) for row in ("cash_for_debt_service", "debt_service")}


def described(term: Term) -> Message:
    sign, (accounts, flows, but), when = term
    words = Message(f"audit.{when}_{'debit' if sign > 0 else 'credit'}", accounts=accounts)
    but = tuple(flow for flow in but if flow not in (Flow.CLOSING, Flow.OPENING))
    for key, named in (("flows", flows), ("but", but)):
        if named:
            words = Message(f"audit.{key}", text=words, flows=[flow.value or "-" for flow in named])
    return words


class Cells:
    def __init__(self, statements: Statements, style: Style) -> None:
        self.statements = statements
        self.style = style

    def say(self, key: str, /, **values: object) -> str:
        return self.style.say(Message(f"audit.{key}", **values))

    def figure(self, amount: Amount, unit: Unit) -> float | None:
        return defined(amount / self.statements.scale(unit))

    def row(self, table: str, key: str, indices: Sequence[int]) -> Step:
        """A row in one column, or its sum over several in a run."""
        statement, row = self.statements.statement(table), self.statements.row(table, key)
        values = self.statements.values(table, key)
        inside = [index for index in indices if is_shown(statement, row, statement.columns[index])]
        if inside:
            step = self._expression(statement, row.expression, row.unit, inside)
        else:
            takes = None if isinstance(row.expression, Ratio) else ()
            step = Step("", None, row.unit, self.say(f"only_{row.columns}"), takes=takes)
        names = [statement.columns[index].name for index in indices]
        column = names[0] if len(names) == 1 else TOTAL if len(names) == len(values) else ""
        return replace(
            step,
            label=self.say(
                "in_column", label=row.label, column="–".join(dict.fromkeys((names[0], names[-1])))
            ),
            value=self.figure(sum(values[index] for index in indices), row.unit),
            unit=row.unit,
            reads=step.reads + _READS.get((table, key), ()),
            cell=Cell(table, key, column) if column else None,
        )

    def each(self, table: str, key: str, indices: Sequence[int]) -> tuple[Step, ...]:
        """A row column by column, folded, without the columns in which it is undefined."""
        values = self.statements.values(table, key)
        return tuple(self.row(table, key, [i]).folded() for i in indices if defined(values[i]) is not None)

    def _expression(
        self, statement: Statement, what: Expression | None, unit: Unit, indices: list[int]
    ) -> Step:
        """Its value and label are for the caller to give."""
        table, last = statement.key, indices[-1]
        match what:
            case Measure():
                return self.measure(what, [statement.columns[index].periods for index in indices], unit)
            case Rows(plus, minus):
                signed = [(sign, key) for sign, keys in ((1, plus), (-1, minus)) for key in keys]
                return added(
                    "", None, unit, [(s, self.row(table, key, indices)) for s, key in signed], self.style
                )
            case Running(key):
                so_far = [(1, self.row(table, key, range(index + 1))) for index in indices]
                return added("", None, unit, so_far, self.style)
            case Ratio():
                return self._ratio(statement, what, unit, last)
            case Ahead():
                return self._ahead(statement, what, unit, last)
            case Window(key, first, until):
                taken = range(last + first, last + until + 1)
                if taken.start < 0 or taken.stop > len(statement.columns):
                    return Step("", None, unit, self.style.say(Message("clock.no_window")), takes=())
                return added("", None, unit, [(1, self.row(table, key, [at])) for at in taken], self.style)
            case Mean(keys, weights):
                parts = tuple(self.row(table, key, [last]).folded() for key in (*keys, *weights))
                return Step("", None, unit, self.style.say(Message("clock.mean")), parts)
            case Dated():
                return Step("", None, unit, self.style.say(Message("clock.dated")))
        return Step("", None, unit)

    def measure(self, measure: Measure, spans: Sequence[range], unit: Unit) -> Step:
        terms = [self._term(term, spans, unit) for term in measure.terms]
        if len(terms) == 1:
            return replace(terms[0], formula=terms[0].label)
        whole = sum(measure.read(self.statements.financials.book, span) for span in spans)
        # Each term is shown on the side on which it is positive, and is then added or taken away.
        signed = [
            (-1, self._term(term._replace(sign=-term.sign), spans, unit))
            if isinstance(step.value, float) and step.value < 0
            else (1, step)
            for term, step in zip(measure.terms, terms, strict=True)
        ]
        return added("", self.figure(whole, unit), unit, signed, self.style)

    def _term(self, term: Term, spans: Sequence[range], unit: Unit) -> Step:
        sign, selection, when = term
        if when == "movement":
            periods = [range(spans[0].start, spans[-1].stop)]
        else:
            periods = [range(span.start if when == "opening" else span.stop) for span in spans]
        amount = sum(Measure((term,)).read(self.statements.financials.book, span) for span in spans)
        takes = tuple(Take(sign, selection, each) for each in periods)
        return Step(self.style.say(described(term)), self.figure(amount, unit), unit, takes=takes)

    def _ratio(self, statement: Statement, ratio: Ratio, unit: Unit, index: int) -> Step:
        top = self._side(statement, ratio.top, "numerator", index)
        bottom = self._side(statement, ratio.bottom, "denominator", index)
        formula = f"{operand(top, self.style)} ÷ {operand(bottom, self.style)}"
        if ratio.only_if and self.statements.evaluate(statement, ratio.only_if)[index] <= ratio.least:
            formula = self.say("no_debt")
        return Step("", None, unit, formula, (top, bottom))

    def _side(self, statement: Statement, side: Expression, name: str, index: int) -> Step:
        unit: Unit = "money"
        if isinstance(side, Rows):
            if len(side.plus) == 1 and not side.minus:
                return self.row(statement.key, side.plus[0], [index])
            unit = self.statements.row(statement.key, side.plus[0]).unit
        elif isinstance(side, Measure) and side.terms:
            unit = "energy" if layer_of(side.terms[0].selection.accounts[0]) is Layer.ENERGY else "money"
        return replace(
            self._expression(statement, side, unit, [index]),
            label=self.say("in_column", label=self.say(name), column=statement.columns[index].name),
            value=self.figure(self.statements.evaluate(statement, side)[index], unit),
        )

    def _ahead(self, statement: Statement, ahead: Ahead, unit: Unit, index: int) -> Step:
        parts = []
        for later in range(index, len(statement.columns)):
            if ahead.weights[later] and statement.columns[later].operating_months:
                rate = written(float(ahead.rates[later]), "percent", self.style)
                formula = self.say(
                    "weighted", weight=written(float(ahead.weights[later]), "number", self.style), rate=rate
                )
                parts.append(replace(self.row(statement.key, ahead.key, [later]).folded(), formula=formula))
        return Step("", None, unit, self.say("ahead"), tuple(parts))
