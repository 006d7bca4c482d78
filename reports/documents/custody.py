"""Sealing, rebuilding and copying a ledger."""

import re
from pathlib import Path

from ledger.core.messages import Message
from ledger.store import Reader, Store
from reports.documents.audit_parts import ledger_data, ledger_line
from reports.documents.document import Block, Document, Paragraph
from reports.labels import Language
from reports.labels.style import Style


def seal(ledger: Reader, key_file: Path, out: Path | None = None, language: Language = "en") -> Document:
    """Sign the head of a sound log. The key is made if its file does not exist."""
    from ledger.store import seals
    from reports.audit.verification import store_outcomes, verdict

    outcomes, head = store_outcomes(ledger), ledger.head()
    if not all(each.ok for each in outcomes):
        return verdict(ledger, outcomes, language)
    # The id comes from the ledger, and must not lead to another folder.
    name = re.sub(r"[^\w-]", "-", ledger.project)[:60]
    out = out or Path(f"{name}-{head.position}.seal.json")
    key, is_new = seals.key_at(key_file)
    made = seals.sign(ledger, key)
    seals.write_seal(made, out)
    about = {"file": str(out), "key": str(key_file), "fingerprint": made.fingerprint}
    said = (*["new_key"] * is_new, "sealed", "fingerprint", "keep_seal")
    blocks = [Paragraph(Message(f"audit.{words}", **about)) for words in said]
    data = {**ledger_data(ledger.project, head), **about, "new_key": is_new}
    return Document(data, [*blocks, ledger_line(head)], Style(language))


def rebuild(store: Store, project: str | None = None, language: Language = "en") -> Document:
    """Every project's projections, unless one is named."""
    blocks: list[Block] = []
    rebuilt = []
    for name, count in store.rebuild(project).items():
        with store.read(name) as ledger:
            head = ledger.head()
        rebuilt.append({**ledger_data(name, head), "events": count})
        blocks += [Paragraph(Message("audit.rebuilt", project=name, count=count)), ledger_line(head)]
    return Document({"rebuilt": rebuilt}, blocks, Style(language))


def copy(store: Store, target: Store, project: str | None = None, language: Language = "en") -> Document:
    with store.read(project) as source:
        project = source.project
    count = store.copy_to(target, project)
    with target.read(project) as ledger:
        head = ledger.head()
    words = Message(
        "audit.copied" if count else "audit.up_to_date", project=project, count=count, to=target.name
    )
    data = {**ledger_data(project, head), "to": target.name, "events": count}
    return Document(data, [Paragraph(words), ledger_line(head)], Style(language))
