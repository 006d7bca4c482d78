"""The document of `size`."""

from collections.abc import Iterator, Sequence
from typing import Any

from ledger.assumptions.river import River
from ledger.core.messages import Message, Words
from reports.analysis.appraised import Design
from reports.analysis.designs import Layout
from reports.analysis.sizing import NEAR, Requirement, Sizing
from reports.documents.analysis_wording import document, project_data, short_label, units_of
from reports.documents.document import Block, Document, Paragraph
from reports.labels import Language, chapter
from reports.labels.style import Style
from reports.review.plant import design_findings
from reports.table import Table, TableRow, Unit, Value

_MOST_ROWS = 12
_UNITS: dict[str, Unit] = {
    "turbine": "text",
    "exceedance": "text",
    "capacity_mw": "ratio",
    "differential_irr": "percent",
    "differential_eirr": "percent",
    "remark": "text",
}
_DIFFERENTIALS = {"differential_irr": "firr", "differential_eirr": "eirr"}


def say(key: str, /, **values: Any) -> Message:
    return Message(f"sizing.{key}", **values)


def sizing_document(result: Sizing, language: Language = "en", plan: str | None = None) -> Document:
    style = Style.of(result.project, language)
    blocks = [
        Paragraph(result.project.project.name, "title"),
        *_answer(result, style),
        *_short_tables(result),
    ]
    unrecorded = [say("not_recorded", plan=plan)] if plan and result.best is None else []
    return document(_data(result), blocks, style, [*_warnings(result), *unrecorded])


def every_design(result: Sizing) -> Table:
    return _table(result, "designs", say("designs"), result.series, list(result.ranges))


def _data(result: Sizing) -> dict[str, Any]:
    rates = {name: result.differentials(result.series, key) for name, key in _DIFFERENTIALS.items()}

    def described(design: Design) -> dict[str, Any]:
        return {
            **design.layout,
            "exceedance": design.exceedance,
            "fails": [each.key for each in result.requirements if not each.is_met(design)],
            **{name: found.get(design) for name, found in rates.items()},
            "indicators": design.indicators,
        }

    return {
        "project": project_data(result.project),
        "aim": {"indicator": result.aim, "direction": "maximise" if result.sign > 0 else "minimise"},
        "requirements": [
            {"indicator": each.key, "at_least" if each.sign > 0 else "at_most": each.level}
            for each in result.requirements
        ],
        "best": result.best and described(result.best),
        "near_best": _near_best(result) if result.best else None,
        "binding": [each.key for each in result.binding],
        "designs": list(map(described, result.designs)),
        "refused": [{**each.layout, "reason": each.reason} for each in result.refused],
    }


def _near_best(result: Sizing) -> dict[str, list[Any]]:
    """The least and greatest of each number, and every type of turbine."""
    found = {name: sorted({x.layout[name] for x in result.near_best}) for name in result.ranges}
    return {name: each if name == "turbine" else [each[0], each[-1]] for name, each in found.items()}


def flow_unit(river: River | None) -> str:
    assert river is not None
    return river.flow_unit.replace("m3", "m³")


def _choice(result: Sizing, name: str, *values: Any) -> Message:
    """One value, or a range."""
    if name == "turbine":
        return say("is_turbine", value=[say(each) for each in values])
    shown = "–".join(f"{each:,.10g}" for each in dict.fromkeys(values))
    return say(
        "one_unit" if (name, shown) == ("units", "1") else f"is_{name}",
        value=shown,
        unit=flow_unit(result.project.energy.river),
    )


def _layout(result: Sizing, layout: Layout, names: Sequence[str] = ()) -> list[Message]:
    return [_choice(result, name, layout[name]) for name in names or result.ranges]


def _figure(result: Sizing, key: str, value: float | None, style: Style) -> Words:
    (unit,) = units_of(result.project, [key])
    if unit in ("money", "energy"):
        return Message(f"analysis.as_{unit}", value=value)
    return style.figure(value, _UNITS.get(key, unit))


def _requirement(result: Sizing, each: Requirement, style: Style) -> Message:
    level = _figure(result, each.key, each.level, style)
    return say(
        "at_least" if each.sign > 0 else "at_most", name=Message(f"indicators.{each.key}"), level=level
    )


def _answer(result: Sizing, style: Style) -> Iterator[Paragraph]:
    aim, best = Message(f"indicators.{result.aim}"), result.best
    needs = [_requirement(result, each, style) for each in result.requirements]
    tried = len(result.designs)
    asked = say("only" if tried == 1 else "greatest" if result.sign > 0 else "least", count=tried, aim=aim)
    yield Paragraph(say("requiring", asked=asked, needs=needs) if needs else asked)
    if best is None:
        yield from _failure(result, style)
        return
    yield Paragraph(
        say(
            "best",
            layout=_layout(result, best.layout),
            capacity=best.indicators["capacity_mw"],
            exceedance=exceedance_name(best),
            aim=aim,
            value=_figure(result, result.aim, best.indicators[result.aim], style),
        ),
        "good",
    )
    near = [_choice(result, name, *values) for name, values in _near_best(result).items()]
    count = len(result.near_best)
    if tried > 1:
        yield Paragraph(say("near" if count > 1 else "none_near", share=NEAR, count=count, ranges=near))
    if result.binding and (free := result.unconstrained):
        binding = [_requirement(result, each, style) for each in result.binding]
        value = _figure(result, result.aim, free.indicators[result.aim], style)
        yield Paragraph(say("binds", needs=binding, layout=_layout(result, free.layout), value=value))
    elif needs:
        yield Paragraph(say("none_binds"))


def _failure(result: Sizing, style: Style) -> Iterator[Paragraph]:
    yield Paragraph(say("no_best"), "bad")
    for key, sign in dict.fromkeys([*((x.key, x.sign) for x in result.requirements), (result.aim, 0)]):
        name = Message(f"indicators.{key}")
        known = [design for design in result.designs if design.indicators[key] is not None]
        if not known:
            yield Paragraph(say("undefined", name=name))
        elif sign:
            nearest = max(known, key=lambda design: sign * (design.indicators[key] or 0))
            value = _figure(result, key, nearest.indicators[key], style)
            yield Paragraph(say("nearest", name=name, value=value, layout=_layout(result, nearest.layout)))


def exceedance_name(design: Design) -> str:
    return f"Q{design.exceedance * 100:.0f}"


def _short_tables(result: Sizing) -> Iterator[Block]:
    """Sizes along the best design's series, and the best of each other series."""
    lead = result.best or result.unconstrained or result.designs[0]
    run = next(each for each in result.series if lead in each)
    every = -(-len(run) // _MOST_ROWS)
    shown = [design for at, design in enumerate(run) if at % every == 0 or design in (lead, run[-1])]
    others = [name for name in result.ranges if name != result.axis]
    title = say("sizes_with", layout=_layout(result, lead.layout, others)) if others else say("sizes")
    yield _table(result, "sizes", title, [shown], [result.axis])
    notes = [say("exceedance_note")]
    if len(shown) > 1 and result.axis != "turbine":
        notes.append(say("differential_note", rate=lead.indicators["discount_rate"]))
        if economic := result.project.economic:
            notes.append(say("economic_note", rate=economic.discount_rate))
    yield from (Paragraph(note, "quiet") for note in notes)
    bests = [best for each in result.series if (best := result.best_of(each, result.requirements))]
    if len(bests) > 1:
        ranked = sorted(bests, key=lambda design: (design is not lead, -result.score(design)))
        rows = [[design] for design in ranked[: _MOST_ROWS // 2]]
        yield _table(result, "alternatives", say("alternatives"), rows, list(result.ranges))


def _table(result: Sizing, key: str, title: Words, series: list[list[Design]], names: list[str]) -> Table:
    project = result.project
    keys = ["capacity_mw", "project_cost", "fnpv", "firr", *(["dscr_min"] if project.loans else [])]
    keys = list(dict.fromkeys([*keys, result.aim, *(each.key for each in result.requirements)]))
    rates = {
        name: found
        for name, irr in _DIFFERENTIALS.items()
        if (found := result.differentials(series, irr)) and (irr == "firr" or project.economic)
    }
    columns = [*names[1:], "exceedance", *keys, *rates, "remark"]
    known = dict(zip(keys, units_of(project, keys), strict=True)) | _UNITS
    units = [known.get(column, "number") for column in columns]

    def row(design: Design) -> TableRow:
        layout = design.layout
        values: list[Value] = [
            *(say(layout[name]) if name == "turbine" else layout[name] for name in names[1:]),
            exceedance_name(design),
            *(design.indicators[each] for each in keys),
            *(found.get(design, "") for found in rates.values()),
            _remark(result, design),
        ]
        name = " ".join(str(layout[each]) for each in names)
        label = _choice(result, names[0], layout[names[0]])
        return TableRow(
            name, label, values, "number", "total" if design is result.best else "line", units=units
        )

    rows = [row(design) for run in series for design in run]
    return Table(key, title, columns, rows, list(map(_heading, columns)))


def _heading(column: str) -> Message:
    return say(f"column_{column}") if f"column_{column}" in chapter("sizing") else short_label(column)


def _remark(result: Sizing, design: Design) -> Words:
    if design is result.best:
        return say("is_best")
    failed = [_heading(each.key) for each in result.requirements if not each.is_met(design)]
    return say("fails", names=failed) if failed else ""


def _warnings(result: Sizing) -> Iterator[Words]:
    project, best = result.project, result.best
    for name in result.edges:
        assert best is not None
        yield say("at_edge", value=_choice(result, name, best.layout[name]))
    yield from (say(f"free_{name}") for name in result.free_choices)
    findings = design_findings(result.project_of(best) if best else project)
    yield from (each.words for each in findings if each.severity == "warning")
    if result.fixed_estimates:
        yield say("fixed_estimates", paths=result.fixed_estimates)
    for key in project.energy.given("capacity_mw", "firm_mw"):
        yield say("fixed_power", key=key)
    if any(isinstance(sale.price, str) for sale in project.sales.values()):
        yield say("price_follows_cost")
    if best and (best.indicators["fnpv"] or 0) < 0:
        yield say("best_loses")
    if result.refused:
        first = result.refused[0]
        yield say(
            "refused", count=len(result.refused), layout=_layout(result, first.layout), why=first.reason
        )
