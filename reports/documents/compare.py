"""The document of `compare`."""

from collections.abc import Iterator, Sequence
from typing import Any

from ledger.core.messages import Message, Words
from reports.analysis.compare import CRITERIA, Comparison, Scheme
from reports.documents.analysis_wording import document, project_data, say, units_of
from reports.documents.document import Block, Document, Paragraph
from reports.labels import Language
from reports.labels.style import Style
from reports.table import Table, TableRow, Unit, Value

_SHOWN = ("project_cost", "annual_energy", "enpv", "eirr", "economic_bcr", "fnpv", "firr", "dscr_min")


def compare_document(result: Comparison, language: Language = "en") -> Document:
    style = Style.of(result.schemes[0].project, language) if result.is_comparable else Style(language)
    advice = list(_advice(result))
    blocks: list[Block] = [
        Paragraph(say("comparison"), "title"),
        Paragraph(say("rates_used", rate=result.rate, social=result.social_rate)),
        *advice,
        _schemes_table(result),
        *([_differentials_table(result)] if result.differentials else []),
        _criteria_table(result),
        *_effects(result.schemes),
    ]
    data = {
        "rate": result.rate,
        "social_rate": result.social_rate,
        "comparable": result.is_comparable,
        "schemes": list(map(_scheme_data, result.schemes)),
        "differentials": [vars(each) for each in result.differentials],
        "criteria": result.criteria,
        "recommended": result.recommended,
        "recommendation": " ".join(style.say(line.words) for line in advice),
    }
    rates = {"rate": result.rate, "social": result.social_rate}
    warnings = [say(f"caution_{each.code}", **vars(each), **rates) for each in result.cautions]
    return document(data, blocks, style, warnings)


def _scheme_data(scheme: Scheme) -> dict[str, Any]:
    effects = scheme.project.effects
    return {
        "name": scheme.name,
        "project": project_data(scheme.project),
        "operating_years": scheme.project.timeline.operating_years,
        "economic_investment": scheme.investment,
        "annual_enpv": scheme.annual_enpv,
        "indicators": scheme.indicators,
        "verdict": scheme.verdict.outcome,
        "effects": effects.model_dump() if effects else {"social": [], "environmental": []},
    }


def _advice(result: Comparison) -> Iterator[Paragraph]:
    best = result.schemes[0]
    if not result.is_comparable:
        yield Paragraph(say("not_ranked"), "bad")
        return
    if result.recommended is None:
        yield Paragraph(say("none_sound", name=best.name), "bad")
    else:
        yield Paragraph(say("recommended", name=best.name, enpv=best.enpv), "good")
        if not best.verdict.passes("financial"):
            yield Paragraph(say("needs_support"))
    if best.name not in result.criteria["fnpv"]:
        yield Paragraph(say("owner_prefers", names=result.criteria["fnpv"]))
    yearly = max(result.schemes, key=lambda scheme: scheme.annual_enpv)
    if yearly is not best:
        yield Paragraph(say("yearly_prefers", name=yearly.name))


def _row(result: Comparison, key: str, label: Words, values: Sequence[Value], unit: Unit) -> TableRow:
    """Amounts in different currencies have no unit in common, so they are shown whole."""
    return TableRow(key, label, values, "number" if unit == "money" and not result.is_comparable else unit)


def _indicator_rows(result: Comparison, keys: Sequence[str]) -> Iterator[TableRow]:
    for key, unit in zip(keys, units_of(result.schemes[0].project, keys), strict=True):
        values = [scheme.indicators[key] for scheme in result.schemes]
        if any(value is not None for value in values) or key in CRITERIA:
            yield _row(result, key, Message(f"indicators.{key}"), values, unit)


def _names(result: Comparison) -> list[str]:
    return [scheme.name for scheme in result.schemes]


def _schemes_table(result: Comparison) -> Table:
    schemes = result.schemes
    projects = [scheme.project for scheme in schemes]
    rows = [
        TableRow("currency", say("currency"), [each.project.currency for each in projects], "text"),
        TableRow(
            "capacity_mw", say("capacity"), [float(each.energy.installed_mw) for each in projects], "number"
        ),
        TableRow(
            "operating_years",
            say("life"),
            [each.calendar.operating_months / 12 for each in projects],
            "number",
        ),
        *_indicator_rows(result, _SHOWN),
        _row(result, "annual_enpv", say("annual_enpv"), [scheme.annual_enpv for scheme in schemes], "money"),
    ]
    for side in ("economic", "financial"):
        tests = [Message("verdict.pass" if each.verdict.passes(side) else "verdict.fail") for each in schemes]
        rows.append(TableRow(side, say(f"{side}_tests"), tests, "text"))
    return Table("schemes", say("schemes"), _names(result), rows[result.is_comparable :], _names(result))


def _differentials_table(result: Comparison) -> Table:
    rows = [
        TableRow(
            each.larger,
            say("over", larger=each.larger, smaller=each.smaller),
            [each.investment, each.irr, each.enpv, each.chosen],
            units=["money", "percent", "money", "text"],
        )
        for each in result.differentials
    ]
    columns = ["investment", "irr", "enpv", "chosen"]
    title = say("differentials", social=result.social_rate)
    return Table("differentials", title, columns, rows, [say(f"differential_{key}") for key in columns])


def _criteria_table(result: Comparison) -> Table:
    rows = []
    for row in _indicator_rows(result, list(CRITERIA)):
        best = say("names", names=result.criteria.get(row.key, []))
        units: list[Unit] = [row.unit] * len(row.values)
        rows.append(TableRow(row.key, row.label, [*row.values, best], units=[*units, "text"]))
    names = _names(result)
    return Table("criteria", say("criteria"), [*names, "best"], rows, [*names, say("best")])


def _effects(schemes: Sequence[Scheme]) -> Iterator[Paragraph]:
    yield Paragraph(say("effects"), "title")
    for scheme in schemes:
        effects = scheme.project.effects.model_dump() if scheme.project.effects else {}
        lines = [
            Message("words.labelled", label=Message(f"words.{kind}"), text=text)
            for kind, texts in effects.items()
            for text in texts
        ]
        yield Paragraph(scheme.name, "strong")
        yield from (Paragraph(line, indent=2) for line in lines or [say("no_effects")])
