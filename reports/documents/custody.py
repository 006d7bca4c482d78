"""What is said once a ledger has been sealed, rebuilt or copied."""

from pathlib import Path
from typing import TYPE_CHECKING

from ledger.core.messages import Message
from ledger.store import Head
from reports.documents.audit_headings import ledger_data, ledger_line
from reports.documents.document import Block, Document, Paragraph
from reports.labels import Language
from reports.labels.style import Style

if TYPE_CHECKING:
    from ledger.store.seals import Seal


def sealed(seal: "Seal", file: Path, key_file: Path, is_new_key: bool, language: Language) -> Document:
    head = Head(seal.position, seal.hash)
    about = {"file": str(file), "key": str(key_file), "fingerprint": seal.fingerprint}
    said = (*["new_key"] * is_new_key, "sealed", "fingerprint", "keep_seal")
    blocks = [Paragraph(Message(f"audit.{words}", **about)) for words in said]
    data = {**ledger_data(seal.project, head), **about, "new_key": is_new_key}
    return Document(data, [*blocks, ledger_line(head)], Style(language))


def rebuilt(heads: dict[str, Head], language: Language) -> Document:
    blocks: list[Block] = []
    for name, head in heads.items():
        blocks += [Paragraph(Message("audit.rebuilt", project=name, count=head.position)), ledger_line(head)]
    projects = [{**ledger_data(name, head), "events": head.position} for name, head in heads.items()]
    return Document({"rebuilt": projects}, blocks, Style(language))


def copied(project: str, head: Head, count: int, target: str, language: Language) -> Document:
    words = Message("audit.copied" if count else "audit.up_to_date", project=project, count=count, to=target)
    data = {**ledger_data(project, head), "to": target, "events": count}
    return Document(data, [Paragraph(words), ledger_line(head)], Style(language))
