"""What a command that writes to the ledger prints: what it did, and the head that it left."""

from collections.abc import Sequence
from typing import Any

from ledger.store import Reader, Writer
from reports import stored
from reports.labels import Language, Message, Words
from reports.render.document import Block, Document, Paragraph
from reports.render.style import Style
from reports.tracking.months import misplaced


def receipt(
    ledger: Reader,
    data: dict[str, Any],
    blocks: Sequence[Block],
    style: Style,
    warnings: Sequence[Words] = (),
) -> Document:
    head = ledger.head()._asdict()
    about = {"project": {"id": ledger.project, "currency": style.currency}, "head": head}
    blocks = [*blocks, Paragraph(Message("words.ledger_head", **head), "quiet")]
    return Document({**about, **data, "warnings": list(map(style.say, warnings))}, blocks, style, warnings)


def approve(ledger: Writer, plan: str | None = None, language: Language = "en") -> Document:
    baseline, is_new = stored.approve(ledger, plan)
    project = stored.tracked_project(ledger)
    names = {"book": baseline.reference, "plan": baseline.notes["plan"]}
    said = Paragraph(Message("tracking.approved" if is_new else "tracking.approved_already", **names))
    warnings = misplaced(ledger, project.calendar)
    return receipt(ledger, {**names, "recorded": is_new}, [said], Style.of(project, language), warnings)
