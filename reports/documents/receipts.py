"""What a command that writes to the ledger prints: what it did, and the head that it left."""

from collections.abc import Sequence
from typing import Any

from ledger.core.messages import Message, Words
from ledger.store import Reader
from reports.documents.document import Block, Document, Paragraph
from reports.labels.style import Style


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
