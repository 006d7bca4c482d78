"""The tables of plan against actual, for the terminal, the page and the workbook."""

from collections.abc import Callable

from ledger.core.messages import Message, Words
from reports.documents.tracking_tables import tracking_table
from reports.statements.engine import Statements
from reports.table import Table, TableRow, Unit, Value, defined
from reports.tracking import lines
from reports.tracking.lines import VarianceLine
from reports.tracking.variance import Variance

Scale = Callable[[Unit], float]


def variance_tables(variance: Variance) -> dict[str, Table]:
    """With the columns plan, actual, variance (actual less plan) and assessment."""
    scale = Statements(variance.baseline).scale
    return {key: _table(key, each, scale, variance.is_building) for key, each in variance.compared.items()}


def budget_table(variance: Variance) -> Table | None:
    if variance.budget is None:
        return None
    scale, rows = Statements(variance.baseline).scale("money"), []
    for line in variance.budget:
        values = [amount / scale for amount in (line.plan, line.actual, line.plan - line.actual)]
        rows.append(TableRow(line.key, line.label, values, role=line.role))
    return tracking_table("budget", ["whole_budget", "spent", "left"], rows)


def monthly_table(variance: Variance) -> Table:
    """Its rows are energy.plan, energy.actual and so on."""
    scale, rows = Statements(variance.baseline).scale, []
    for (key, side), amounts in variance.by_month.amounts.items():
        unit: Unit = "energy" if key == "energy" else "money"
        name = Message("tracking.energy_sold" if key == "energy" else f"rows.{key}")
        values = [None if x is None else defined(x / scale(unit)) for x in amounts]
        label = Message("words.labelled", label=name, text=Message(f"tracking.{side}"))
        rows.append(TableRow(f"{key}.{side}", label, values, unit))
    return Table(
        "by_month", Message("tracking.by_month_title"), variance.by_month.names, rows, is_timeline=True
    )


def _assessment(line: VarianceLine, is_building: bool) -> Words:
    """Money that an unfinished plant has not spent yet is no saving."""
    gain = (line.variance - line.timing) * line.better
    if line.timing and not gain:
        return Message("tracking.not_booked")
    if is_building and gain > 0 and line.better == lines.LESS:
        return Message("tracking.behind")
    return Message("tracking.favourable") if gain > 0 else Message("tracking.adverse") if gain < 0 else ""


def _table(key: str, compared: list[VarianceLine], scale: Scale, is_building: bool) -> Table:
    rows = []
    for line in compared:
        plan, actual, change = (
            defined(x / scale(line.unit)) for x in (line.plan, line.actual, line.variance)
        )
        values: list[Value] = ["", "", change] if line.is_effect else [plan, actual, change]
        units: list[Unit] = [line.unit, line.unit, line.unit, "text"]
        label = (
            Message("words.with_unit", label=line.label, unit="MWh") if line.unit == "energy" else line.label
        )
        rows.append(
            TableRow(
                line.key, label, [*values, _assessment(line, is_building)], line.unit, line.role, units=units
            )
        )
    return tracking_table(key, ["plan", "actual", "variance", "assessment"], rows)
