"""The document of `solve`."""

from collections.abc import Iterator
from typing import Any

from ledger.assumptions.paths import parts
from ledger.core.messages import Message, Words
from reports.analysis.batches import main_indicators
from reports.analysis.factors import numbers
from reports.analysis.solve import Solution
from reports.documents.analysis_wording import document, opening, project_data, say, units_of
from reports.documents.document import Block, Document, Paragraph
from reports.labels import Language
from reports.labels.style import Style
from reports.table import Table, TableRow


def solve_document(result: Solution, language: Language = "en") -> Document:
    style = Style.of(result.project, language)
    blocks: list[Block] = [*opening(result.project, result.held), *_answer(result, style)]
    if result.indicators:
        blocks.append(_table(result))
    data = {
        "project": project_data(result.project),
        "held": list(result.held),
        "path": result.path,
        "value": result.value,
        "base_value": result.base_value,
        "target": {"indicator": result.key, "value": result.target},
        "exact": result.is_exact,
        "searched": list(result.searched),
        "reached": result.reached and list(result.reached),
        "base": result.base,
        "indicators": result.indicators,
    }
    return document(data, blocks, style, [] if result.is_only else [say("other_solutions")])


def _is_rate(result: Solution) -> bool:
    """The stored form of a project writes every rate with its sign."""
    node: Any = result.project.resolved()
    for name in parts(result.path):
        if isinstance(node, dict):
            node = node.get(name)
    return "%" in str(node) or node == "wacc"


def _answer(result: Solution, style: Style) -> Iterator[Paragraph]:
    (unit,) = units_of(result.project, [result.key])
    is_rate = _is_rate(result)

    def typed(value: float) -> str:
        return f"{value * 100:z.6g}%" if is_rate else f"{value:z.{7 if abs(value) < 1e7 else 15}g}"

    def figure(value: float | None) -> Words:
        return say(f"as_{unit}", value=value) if unit in ("money", "energy") else style.figure(value, unit)

    goal = {"path": result.path, "name": Message(f"indicators.{result.key}"), "target": figure(result.target)}
    if result.value is None or result.indicators is None or result.solved is None:
        low, high = map(typed, result.searched)
        yield Paragraph(say("no_solution", **goal, low=low, high=high), "bad")
        least, most = result.reached or (None, None)
        if least is not None:
            reach = "unmoved" if least == most else "reached"
            yield Paragraph(say(reach, least=figure(least), most=figure(most)))
        return
    values = {"value": typed(result.value), "base": typed(result.base_value)}
    found = figure(result.indicators[result.key])
    yield Paragraph(
        say("solution" if result.is_exact else "steps_past", **goal, **values, found=found), "good"
    )
    if sum(map(bool, numbers(result.solved, result.path))) > 1:
        yield Paragraph(say("in_proportion"))


def _table(result: Solution) -> Table:
    assert result.indicators is not None
    keys = list(dict.fromkeys([result.key, *main_indicators(result.project)]))
    rows = [
        TableRow(key, Message(f"indicators.{key}"), [result.base[key], result.indicators[key]], unit)
        for key, unit in zip(keys, units_of(result.project, keys), strict=True)
    ]
    values = [result.base_value, result.value]
    first = TableRow(result.path, result.path, values, "percent" if _is_rate(result) else "number", "total")
    return Table("solve", say("solve"), ["base", "solved"], [first, *rows], [say("base"), say("solved")])
