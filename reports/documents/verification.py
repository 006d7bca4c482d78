"""What `verify` prints."""

from collections.abc import Iterator
from typing import Any

from ledger.core.messages import Message
from reports.audit.releases import Restated
from reports.audit.verification import AuditTest, Verification
from reports.documents.audit_headings import ledger_data, ledger_line, table_of
from reports.documents.document import Block, Document, Paragraph
from reports.documents.releases import restatement
from reports.labels import Language
from reports.labels.style import Style
from reports.table import TableRow

_MOST_SHOWN = 12
_RESULTS = {
    "verified": "verdict.pass",
    "not_reperformed": "releases.not_reperformed",
    "failed": "verdict.fail",
}


def verification(found: Verification, language: Language) -> Document:
    style, failures = Style(language), found.failures
    first = min((test.event for test in failures if test.event is not None), default=None)
    unproved = [
        test.version.reference if test.version else f"{test.name}@{test.event}"
        for test in found.tests
        if test.status == "not_reperformed"
    ]
    data = {
        **ledger_data(found.project, found.head),
        "ok": not failures,
        "outcome": "failed" if failures else "not_reperformed" if unproved else "verified",
        "not_reperformed": unproved,
        "first_bad_event": first,
        "checks": [_test_data(test, found.passes(test), style) for test in found.tests],
    }
    rows = (
        TableRow(test.name, _label(test), [Message(_RESULTS[test.status]), test.detail], "text")
        for test in found.tests
    )
    blocks: list[Block] = [table_of("checks", ["result", "detail"], rows)]
    for test in found.tests:
        blocks += _explained(test, language)
    blocks.append(_conclusion(found, unproved, first))
    if not failures and all(test.name != "seal" for test in found.tests):
        blocks.append(Paragraph(Message("audit.unsealed")))
    return Document(data, [*blocks, ledger_line(found.head)], style, ok=not failures)


def _test_data(test: AuditTest, passes: bool, style: Style) -> dict[str, Any]:
    return {
        "name": test.name,
        "ok": passes,
        "outcome": test.status,
        "detail": style.say(test.detail),
        "event": None if passes else test.event,
        "book": test.version and test.version.reference,
        "release": test.release,
        "differences": _differences(test, style.language),
    }


def _differences(test: AuditTest, language: Language) -> list[str]:
    style = Style.of(test.project, language) if test.project else Style(language)
    return [
        style.say(restatement(each, style, "audit.differs") if isinstance(each, Restated) else each)
        for each in test.differences
    ]


def _label(test: AuditTest) -> Message:
    book = test.version.reference if test.version else Message("audit.the_books")
    return Message(f"audit.check_{test.name}", book=book)


def _explained(test: AuditTest, language: Language) -> Iterator[Paragraph]:
    differences = _differences(test, language)
    if differences:
        yield Paragraph(Message("audit.in_event", label=_label(test), event=test.event), "strong")
    yield from (Paragraph(text, indent=2) for text in differences[:_MOST_SHOWN])
    if rest := differences[_MOST_SHOWN:]:
        yield Paragraph(Message("audit.more_differences", count=len(rest)), "quiet", indent=2)
    if test.status != "not_reperformed":
        return
    yield Paragraph(Message("releases.check_it", engine=test.release, event=test.event), indent=2)
    if version := test.version:
        cure = version.name if version.name in ("baseline", "forecast") else "plan"
        yield Paragraph(Message(f"releases.replace_{cure}", book=version.reference), indent=2)


def _conclusion(found: Verification, unproved: list[str], first: int | None) -> Paragraph:
    project, failures = found.project, found.failures
    if any(test.status == "failed" for test in failures):
        return Paragraph(
            Message("audit.fails" if first is None else "audit.fails_at", project=project, event=first), "bad"
        )
    if unproved:
        key = "releases.fails_strictly" if failures else "releases.verifies_in_part"
        return Paragraph(Message(key, project=project, books=unproved), "bad" if failures else "strong")
    return Paragraph(Message("audit.verifies", project=project), "good")
