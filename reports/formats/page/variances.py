"""Plan against actual, traced: a planned figure opens in the baseline, and an actual one in the books."""

from functools import cache

from ledger.books.months import span
from ledger.core.measures import Measure
from ledger.core.messages import Message
from reports.audit.steps import Step
from reports.documents.variance_tables import monthly_table, variance_tables
from reports.formats.page.grids import Tracer
from reports.formats.page.trace import Figure, PageTrace
from reports.statements.declaration import Row, Statement
from reports.statements.engine import Statements
from reports.table import Table, TableRow
from reports.tracking import lines
from reports.tracking.variance import BY_MONTH, Variance

_STATEMENTS = {"profit_loss": "profit_loss", "costs": "costs", "balances": "balance_sheet"}


def compared(variance: Variance, key: str, trace: PageTrace) -> Tracer:
    timeline, say = variance.baseline.book.timeline, trace.style.say
    start = -1 if key == "construction" else timeline.month_of(variance.first_day)
    columns = (span(timeline, start, timeline.month_of(variance.last_day) + 1),)
    sides = [Statements(financials, columns=columns) for financials in (variance.baseline, variance.actual)]
    measures, shown = _measures(variance, key), variance_tables(variance)[key]

    def of_side(index: int, row: TableRow) -> Figure | None:
        side, table = sides[index], _STATEMENTS.get(key)
        if row.key in measures:
            return Figure(_measured(side, shown, row, measures[row.key], trace))
        if table and any(each.key == row.key for each in side.statement(table).rows):
            return Figure(trace.row(side, table, row.key))
        return None

    def tracer(row: TableRow, index: int) -> Figure | None:
        value = row.values[index]
        if not isinstance(value, float):
            return None
        if index < len(sides):
            return of_side(index, row)
        both = [figure for side in (1, 0) if (figure := of_side(side, row))]
        step = Step(say(row.label), value, row.unit, say(Message("page.actual_less_plan")))
        return trace.worked(step, both) if both else None

    return tracer


def by_month(variance: Variance, trace: PageTrace) -> Tracer:
    table, timeline = monthly_table(variance), variance.baseline.book.timeline
    end = timeline.month_of(variance.last_day) + 1
    columns = tuple(span(timeline, month, month + 1) for month in range(end - len(table.columns), end))
    cases = {"plan": variance.baseline, "actual": variance.actual}

    @cache
    def line(key: str) -> int:
        name, _, side = key.partition(".")
        return _measured(
            Statements(cases[side], columns=columns), table, table.row(key), BY_MONTH[name], trace
        )

    return lambda row, index: None if row.values[index] is None else Figure(line(row.key), index)


def _measures(variance: Variance, key: str) -> dict[str, Measure]:
    """For the rows that no statement declares."""
    if key == "construction":
        parts = {name: measure for name, _, measure in lines.budget_lines(variance.baseline)}
        return parts | {"project_cost": lines.PROJECT_COST}
    return {"energy": lines.SOLD, "energy_sales": lines.SALES} if key == "sales" else {}


def _measured(statements: Statements, table: Table, row: TableRow, measure: Measure, trace: PageTrace) -> int:
    declared = Row(row.key, measure, row.label, row.unit)
    statement = Statement(f"variance.{table.key}", table.title, (declared,), statements.columns)
    return trace.measured(statements, statement, declared)
