"""Steps for the cells of tables whose columns are not periods."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.book import Selection
from ledger.core.entries import Flow
from ledger.core.messages import Message
from reports.audit.cells import Cells, described
from reports.audit.steps import Cell, Step, Take, operand
from reports.labels import chapter
from reports.statements.listings import project_cost_rows
from reports.table import Table, TableRow

_REPAID = (Flow.REPAID, Flow.PREPAID)
_SHARING_READS = ("sharing", "assets.*.cost", "assets.*.shared")


def listed(cells: Cells, table: Table, row: TableRow, index: int) -> Step:
    column, value, style = table.columns[index], row.values[index], cells.style
    step = Step(
        cells.say("in_column", label=row.label, column=style.heading(table, index)),
        style.say(value) if isinstance(value, Message) else value,
        row.unit_at(index),
        cell=Cell(table.key, row.key, column),
    )
    workings: dict[str, Callable[[], Step]] = {
        "assumptions": lambda: replace(step, formula=cells.say("given")),
        "project_cost": lambda: _project_cost(cells, step, row.key, column),
        "instalments": lambda: _instalment(cells, step, table, row, column),
        "cost_sharing": lambda: replace(step, formula=cells.say(f"sharing_{column}"), reads=_SHARING_READS),
        "river": lambda: replace(
            step,
            formula=_river_formula(cells, row.key),
            reads=("energy.river", "energy.capacity_mw"),
        ),
    }
    return workings[table.key.partition(".")[0]]()


def _river_formula(cells: Cells, key: str) -> str:
    if f"how_{key}" in chapter("river"):
        return cells.style.say(Message(f"river.how_{key}"))
    return cells.say("river_month" if key.isdecimal() else f"river_{key}")


def _project_cost(cells: Cells, step: Step, key: str, column: str) -> Step:
    financials = cells.statements.financials
    life, rows = (
        [range(len(financials.book.timeline.periods))],
        {row.key: row for row in project_cost_rows(financials)},
    )

    def amount(key: str) -> Step:
        measure = rows[key].expression
        assert isinstance(measure, m.Measure)
        label, cell = cells.style.say(rows[key].label), Cell("project_cost", key, "amount")
        return replace(cells.measure(measure, life, "money"), label=label, cell=cell)

    if column == "amount":
        return amount(key)
    parts = amount(key), amount("project_cost")
    return replace(step, formula=" ÷ ".join(operand(part, cells.style) for part in parts), parts=parts)


def _instalment(cells: Cells, step: Step, table: Table, row: TableRow, column: str) -> Step:
    financials = cells.statements.financials
    name = table.key.partition(".")[2] or next(iter(financials.project.loans))
    loan = (a.child(a.TERM_LOANS, name),)
    interest = (a.child(a.INTEREST_PAYABLE, name), a.child(a.LOAN_INTEREST, name))
    days = [date.fromisoformat(each.key) for each in table.rows]
    day = date.fromisoformat(row.key)
    before = max((each for each in days if each < day), default=date.min)
    is_first, owing = before == date.min, Selection(loan, but=_REPAID)
    sign, selection, after, through = {
        # The first row opens with all that was drawn by its date.
        "opening": (-1, owing, date.min, day) if is_first else (-1, Selection(loan), date.min, before),
        "interest": (1, Selection(interest, (Flow.PAID, Flow.ACCRUED, Flow.NONE)), before, day),
        "principal": (1, Selection(loan, (Flow.REPAID,)), before, day),
        "prepaid": (1, Selection(loan, (Flow.PREPAID,)), before, day),
        "other": (-1, owing, day if is_first else before, day),
        "closing": (-1, Selection(loan), date.min, day),
    }[column]
    text = cells.style.say(described(m.Term(sign, selection, "movement")))
    formula = cells.say(
        "through" if after == date.min else "between", text=text, after=after, through=through
    )
    take = Take(sign, selection, range(len(financials.book.timeline.periods)), after, through)
    return replace(step, formula=formula, takes=(take,))
