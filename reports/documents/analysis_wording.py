"""Words and headings that the documents of the analyses share."""

from collections.abc import Sequence
from typing import Any

from ledger.assumptions.paths import parts
from ledger.assumptions.project import Project
from ledger.assumptions.values import word
from ledger.books.origin import Origin
from ledger.core.messages import Message, Words
from ledger.version import VERSION
from reports.analysis.factors import FACTORS
from reports.documents.document import Block, Document, Paragraph
from reports.indicators.definitions import indicators_of
from reports.labels import chapter
from reports.labels.style import Style
from reports.table import Unit


def say(key: str, /, **values: Any) -> Message:
    return Message(f"analysis.{key}", **values)


def factor_label(name: str) -> Words:
    return say(word(name).replace("-", "_")) if word(name) in FACTORS else name


def short_label(key: str) -> Message:
    """An indicator's name, narrow enough for a column."""
    return say(f"short_{key}") if f"short_{key}" in chapter("analysis") else Message(f"indicators.{key}")


def units_of(project: Project, keys: Sequence[str]) -> list[Unit]:
    definitions = indicators_of(project)
    return [definitions[key].unit for key in keys]


def signed_percent(change: float) -> str:
    return f"{round(change * 100, 2) + 0.0:+g}%"


def project_data(project: Project) -> dict[str, str]:
    identity = project.project
    return {"id": identity.id, "name": identity.name, "currency": identity.currency, "unit": identity.unit}


def opening(project: Project, held: Sequence[str], factors: Sequence[str] = ()) -> list[Block]:
    """The project's name, what was held as a signed deal would hold it, and the loans that were not."""
    terms = [
        say(f"held_{section}", name=rest[0]) if section in ("sales", "loans") else say(f"held_{section}")
        for section, *rest in map(parts, held)
    ]
    moves_cost = any(name == "investment" or parts(name)[0] == "assets" for name in factors)
    kept = [parts(path) for path in held]
    loans = [name for name, loan in project.loans.items() if loan.share and ("loans", name) not in kept]
    return [
        Paragraph(project.project.name, "title"),
        *([Paragraph(say("held", terms=terms))] if held else []),
        *([Paragraph(say("loans_follow", names=loans))] if loans and moves_cost else []),
    ]


def document(
    data: dict[str, Any], blocks: Sequence[Block], style: Style, warnings: Sequence[Words]
) -> Document:
    return Document(data | {"warnings": list(map(style.say, warnings))}, blocks, style, warnings)


def origin_line(origin: Origin) -> Paragraph:
    return Paragraph(Message("words.head", **origin._asdict()), "quiet")


def posted_by(book: str, engine: str) -> Message:
    return Message("releases.posted_by", book=book, engine=engine, running=VERSION)


def other_releases(origins: Sequence[Origin]) -> list[Words]:
    return [posted_by(each.book, each.engine) for each in origins if each.engine != VERSION]


def with_origin(result: Document, origins: Sequence[Origin]) -> Document:
    """A result, and the recorded plans from whose assumptions it was worked out."""
    if not origins:
        return result
    data = result.data | {"sources": [each._asdict() for each in origins]}
    blocks = [*result.blocks, *map(origin_line, origins)]
    return document(data, blocks, result.style, [*result.warnings, *other_releases(origins)])
