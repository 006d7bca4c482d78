"""A bridge as a table, for `diff` and the reports."""

from collections.abc import Sequence

from ledger.assumptions.project import Project
from ledger.core.messages import Message, Words
from reports.analysis.batches import Values
from reports.analysis.bridge import BridgeStep
from reports.documents.analysis_wording import short_label, units_of
from reports.labels import chapter
from reports.table import Table, TableRow, Unit

_SHOWN = ("firr", "equity_irr", "fnpv", "dscr_min")


def step_label(step: BridgeStep) -> Words:
    return Message(f"cases.step_{step.name}") if f"step_{step.name}" in chapter("cases") else step.name


def bridge_table(steps: Sequence[BridgeStep], project: Project, ends: Sequence[tuple[str, Values]]) -> Table:
    """`ends` are the two books, each with its figures. A step that moves none of those shown is left out."""
    keys = [key for key in _SHOWN if any(values.get(key) is not None for _, values in ends)]
    units: list[Unit] = units_of(project, keys)
    first, last = (
        TableRow(name, name, [values.get(key) for key in keys], role="total", units=units)
        for name, values in ends
    )
    rows = [
        TableRow(step.name, step_label(step), [step.indicators.get(key) for key in keys], units=units)
        for step in steps
        if any(step.indicators.get(key) for key in keys)
    ]
    return Table(
        "bridge",
        Message("cases.bridge"),
        keys,
        [first, *rows, last] if rows else [],
        list(map(short_label, keys)),
    )
