"""The documents of `sensitivity`."""

from collections.abc import Iterator, Sequence
from typing import Any

from ledger.assumptions.project import Project
from ledger.core.messages import Message, Words
from ledger.solvers.deal import solved_prices
from reports.analysis.batches import Values, indicator_key, main_indicators
from reports.analysis.sensitivity import Move, PairedRuns, Run, Sensitivity, Switch
from reports.documents.analysis_wording import (
    document,
    factor_label,
    opening,
    project_data,
    say,
    short_label,
    signed_percent,
    units_of,
)
from reports.documents.document import Block, Document, Paragraph
from reports.labels import Language
from reports.labels.style import Style
from reports.table import Table, TableRow, Unit, Value


def sensitivity_document(
    result: Sensitivity, language: Language = "en", indicators: Sequence[str] = ()
) -> Document:
    """The first of `indicators` has its sensitivity coefficient shown."""
    project = result.project
    keys = [indicator_key(project, key) for key in indicators] or main_indicators(project)
    blocks: list[Block] = [
        *opening(project, result.held, result.factors),
        runs_table(result, keys),
        Paragraph(say("coefficient_note", name=short_label(keys[0])), "quiet"),
    ]
    if result.switches:
        blocks += [switching_table(result), Paragraph(say("switching_note"), "quiet")]
    data = {
        "project": project_data(project),
        "held": list(result.held),
        "base": result.base,
        "runs": [_run_data(run, result.base, keys) for run in result.runs],
        "switching_values": [
            vars(switch) | {"searched": list(switch.searched)} for switch in result.switches
        ],
    }
    return document(data, blocks, Style.of(project, language), list(_warnings(result)))


def _run_data(run: Run, base: Values, keys: Sequence[str]) -> dict[str, Any]:
    return {
        "factor": run.factor,
        "change": run.change,
        "applied": run.applied,
        "months": run.months,
        "posted": run.is_posted,
        "indicators": run.indicators,
        "coefficients": {key: run.coefficient(base, key) for key in keys},
    }


def runs_table(result: Sensitivity, keys: Sequence[str]) -> Table:
    units: list[Unit] = [*units_of(result.project, keys), "ratio"]
    rows = [
        TableRow("base", say("base"), [*(result.base[key] for key in keys), ""], role="total", units=units)
    ]
    for run in result.runs:
        values = [*(run.indicators[key] for key in keys), run.coefficient(result.base, keys[0])]
        rows.append(TableRow(f"{run.factor}={run.change * 100:g}%", _run_label(run), values, units=units))
    headings = [*map(short_label, keys), say("coefficient")]
    return Table("sensitivity", say("sensitivity"), [*keys, "coefficient"], rows, headings)


def _run_label(run: Run) -> Words:
    name = factor_label(run.factor)
    if run.factor in ("construction-period", "timeline.construction_months"):
        return say("run_months", factor=name, change=signed_percent(run.change), months=run.months)
    return say("run", factor=name, change=signed_percent(run.applied))


def switching_table(result: Sensitivity) -> Table:
    columns = list(dict.fromkeys(switch.tests for switch in result.switches))
    units: list[Unit] = ["percent"] * len(columns)
    rows = []
    for factor in result.factors:
        own = {switch.tests: switch for switch in result.switches if switch.factor == factor}
        decides = own["financial"].indicator
        values: list[Value] = [say("never") if each.change is None else each.change for each in own.values()]
        values.append(short_label(decides) if decides else "")
        rows.append(TableRow(factor, factor_label(factor), values, units=[*units, "text"]))
    headings = [*map(_switch_heading, result.switches[: len(columns)]), say("deciding_test")]
    return Table("switching_values", say("switching"), [*columns, "deciding_test"], rows, headings)


def _switch_heading(switch: Switch) -> Message:
    if switch.tests == "fnpv":
        return say("npv_zero")
    return say(f"{switch.tests}_{'until' if switch.passes_now else 'from'}")


def _limits(moves: Sequence[Move | Run]) -> Iterator[Words]:
    for move in moves:
        if move.limit:
            asked, used = signed_percent(move.change), signed_percent(move.applied)
            yield say("limited", factor=factor_label(move.factor), asked=asked, used=used, reason=move.limit)


def floating_benefit(project: Project, held: Sequence[str], factors: Sequence[str]) -> list[Words]:
    """A price that is solved again is not an input, so no factor can move it."""
    floats = [path for path in solved_prices(project) if path not in held]
    return [say("benefit_floats", paths=floats)] if floats and "benefit" in factors else []


def _warnings(result: Sensitivity) -> Iterator[Words]:
    yield from _limits(result.runs)
    yield from floating_benefit(result.project, result.held, result.factors)
    yield from (say("not_posted", case=_run_label(run)) for run in result.runs if not run.is_posted)
    for factor in result.factors:
        moved = [run for run in result.runs if run.factor == factor and run.applied]
        same = [
            [run.indicators[key] == result.base[key] for key in ("fnpv", "equity_npv", "enpv")]
            for run in moved
        ]
        if moved and all(map(all, same)) and result.held:
            yield say("held_still", factor=factor_label(factor))


def grid_document(result: PairedRuns, language: Language = "en", indicators: Sequence[str] = ()) -> Document:
    project, cells = result.project, [cell for row in result.cells for cell in row]
    keys = [indicator_key(project, key) for key in indicators]
    keys = keys or [key for key in main_indicators(project) if key in ("firr", "dscr_min", "eirr")]
    down, across = [row[0].moves[0] for row in result.cells], [cell.moves[1] for cell in result.cells[0]]
    factors = [down[0].factor, across[0].factor]
    data = {
        "project": project_data(project),
        "held": list(result.held),
        "base": result.base,
        "factors": factors,
        "grid": [
            {
                "changes": [move.change for move in cell.moves],
                "applied": [move.applied for move in cell.moves],
                "posted": cell.is_posted,
                "indicators": cell.indicators,
            }
            for cell in cells
        ],
    }
    failed = [[signed_percent(move.applied) for move in cell.moves] for cell in cells if not cell.is_posted]
    warnings = [
        *_limits([*down, *across]),
        *floating_benefit(project, result.held, factors),
        *(say("not_posted", case=changes) for changes in failed),
    ]
    tables = [_grid_table(result, key, down, across) for key in keys]
    blocks = [*opening(project, result.held, factors), *tables]
    return document(data, blocks, Style.of(project, language), warnings)


def _grid_table(result: PairedRuns, key: str, down: list[Move], across: list[Move]) -> Table:
    (unit,) = units_of(result.project, [key])
    rows = [
        TableRow(
            f"{move.factor}={move.change * 100:g}%",
            say("run", factor=factor_label(move.factor), change=signed_percent(move.applied)),
            [cell.indicators[key] for cell in cells],
            unit,
        )
        for move, cells in zip(down, result.cells, strict=True)
    ]
    title = say("grid", name=Message(f"indicators.{key}"), factor=factor_label(across[0].factor))
    columns = [f"{move.factor}={move.change * 100:g}%" for move in across]
    return Table(key, title, columns, rows, [signed_percent(move.applied) for move in across])
