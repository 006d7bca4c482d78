"""The document of `risk`."""

from collections.abc import Iterator
from typing import Any

from ledger.core.messages import Message, Words
from reports.analysis.risk import Simulation, Spread
from reports.documents.analysis_wording import (
    document,
    factor_label,
    opening,
    project_data,
    say,
    short_label,
    units_of,
)
from reports.documents.document import Block, Document, Paragraph
from reports.documents.sensitivity import floating_benefit
from reports.indicators.definitions import indicators_of
from reports.labels import Language
from reports.labels.style import Style
from reports.table import Table, TableRow, Unit

_SHOWN = (10, 50, 90)


def risk_document(result: Simulation, language: Language = "en") -> Document:
    first = next(iter(result.indicators))
    lowest = result.indicators[first].lowest_draw
    blocks: list[Block] = [
        *opening(result.project, result.held, [each.varies for each in result.drivers]),
        Paragraph(say("draws", draws=result.draws, seed=result.seed)),
        spread_table(result),
        Paragraph(say("p90_note"), "quiet"),
        chances_table(result),
        drivers_table(result),
        Paragraph(say("drivers_note"), "quiet"),
        *([Paragraph(say("lowest_draw", name=short_label(first), draw=lowest))] if lowest else []),
    ]
    data = {
        "project": project_data(result.project),
        "held": list(result.held),
        "draws": result.draws,
        "seed": result.seed,
        "indicators": {key: _spread_data(spread) for key, spread in result.indicators.items()},
        "chances": [vars(chance) for chance in result.chances],
        "drivers": [vars(driver) for driver in result.drivers],
        "not_posted": result.not_posted,
        "clipped": result.clipped,
    }
    return document(data, blocks, Style.of(result.project, language), list(_warnings(result)))


def progress_line(done: int, draws: int, language: Language) -> str:
    return f"{Style(language).say(say('drawing'))} {done:,} / {draws:,}"


def _spread_data(spread: Spread) -> dict[str, Any]:
    data = {name: value for name, value in vars(spread).items() if name != "values"}
    return data | {"percentiles": {str(share): value for share, value in spread.percentiles.items()}}


def spread_table(result: Simulation) -> Table:
    rows = []
    units = units_of(result.project, list(result.indicators))
    for (key, spread), unit in zip(result.indicators.items(), units, strict=True):
        values = [spread.base, spread.mean, *(spread.percentiles[at] for at in _SHOWN), spread.undefined]
        each: list[Unit] = [unit] * (len(values) - 1)
        rows.append(TableRow(key, Message(f"indicators.{key}"), values, unit, units=[*each, "number"]))
    columns = ["base", "mean", *(f"percentile_{at}" for at in _SHOWN), "undefined"]
    return Table("risk", say("spread"), columns, rows, [say(column) for column in columns])


def chances_table(result: Simulation) -> Table:
    rows = [
        TableRow(
            each.event + (f"_{each.limit:g}" if each.event == "dscr_below" else ""),
            say(each.event, limit=each.limit),
            [each.share, each.draws],
            units=["percent", "number"],
        )
        for each in result.chances
    ]
    return Table("chances", say("chances"), ["share", "draws"], rows, [say("chance"), say("draw_count")])


def drivers_table(result: Simulation) -> Table:
    keys = list(result.indicators)
    rows = [
        TableRow(
            each.risk,
            Message("words.with_unit", label=each.risk, unit=factor_label(each.varies)),
            [each.correlations[key] for key in keys],
            "ratio",
        )
        for each in result.drivers
    ]
    return Table("drivers", say("drivers"), keys, rows, list(map(short_label, keys)))


def _warnings(result: Simulation) -> Iterator[Words]:
    yield from floating_benefit(result.project, result.held, [each.varies for each in result.drivers])
    for name, count in result.clipped.items():
        yield say("clipped", factor=factor_label(name), count=count)
    if result.clash:
        yield say("clash", reason=result.clash)
    if result.not_posted:
        yield say("draws_not_posted", count=result.not_posted)
    for key, spread in result.indicators.items():
        if (count := spread.undefined - result.not_posted) > 0:
            reason = indicators_of(result.project)[key].reason
            yield say("draws_undefined", name=short_label(key), count=count, reason=reason)
