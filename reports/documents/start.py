"""What to say once a first project file is written, and once a plan is recorded."""

import re
from pathlib import Path

from ledger.core.messages import Message
from reports.documents.document import Document, Paragraph
from reports.labels import Language
from reports.labels.style import Style


def started(files: list[Path], is_example: bool, language: Language) -> Document:
    names = list(map(str, files))
    argument = f'"{names[0]}"' if re.search(r"[^\w./\\:-]", names[0]) else names[0]
    is_workbook = files[0].suffix.casefold() == ".xlsx"
    lines = [
        Message("start.written", files=names),
        *([] if is_example else [Message("model.fill_in" if is_workbook else "start.fill_in")]),
        Message("words.next", commands=[f"hydroledger run {argument}"]),
    ]
    return Document({"files": names}, list(map(Paragraph, lines)), Style(language))


def recorded(book: str, database: str, is_new: bool, options: dict[str, str]) -> list[Message]:
    """`options` are those with which another command opens the same book."""
    where = "".join(
        f' {flag} "{text}"' if " " in text else f" {flag} {text}" for flag, text in options.items()
    )
    commands = [f"hydroledger show profit_loss{where}", f"hydroledger report appraisal.html{where}"]
    return [
        Message("words.recorded" if is_new else "words.unchanged", book=book, database=database),
        Message("words.next", commands=commands),
    ]
