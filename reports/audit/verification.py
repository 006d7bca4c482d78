"""Proves or refutes a ledger. Whoever wrote it is not trusted, so nothing in it may stop the checks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ledger import store
from ledger.books.recorded import open_book
from ledger.core.errors import InputError
from ledger.core.messages import Message, Words
from ledger.store import AsRecorded, BookVersion, Head, Reader, Store
from ledger.store.chain import GENESIS
from ledger.version import VERSION
from reports.audit.reperformance import differences
from reports.documents.audit_parts import ledger_data, ledger_line, table_of
from reports.documents.document import Block, Document, Paragraph
from reports.labels import Language
from reports.labels.style import Style
from reports.statements.checks import reconcile
from reports.statements.engine import Statements
from reports.table import TableRow

_MOST_SHOWN = 12


@dataclass(frozen=True)
class Outcome:
    name: str
    ok: bool
    detail: Words
    event: int | None = None  # the first bad one
    book: str | None = None
    differences: Sequence[Words] = ()


def store_outcomes(ledger: Reader) -> list[Outcome]:
    return [Outcome(*check) for check in store.verify(ledger)]


def verify(
    database: Store,
    project: str | None = None,
    as_recorded: AsRecorded = None,
    seal_file: Path | None = None,
    fingerprint: str | None = None,
    language: Language = "en",
) -> Document:
    if seal_file is None:
        if fingerprint is not None:
            raise InputError("--fingerprint", "it names the key of a seal", "Give the seal with --seal")
        with database.read(project, as_recorded) as ledger:
            return verdict(ledger, _outcomes(ledger, language), language)
    from ledger.store.seals import check_seal, read_seal

    seal, held = read_seal(seal_file), database.projects()
    if project in (None, seal.project) and seal.project not in held:
        gone = Outcome("seal", False, Message("audit.project_gone", project=seal.project), 1)
        return _document(seal.project, Head(0, GENESIS), [gone], language)
    with database.read(project or seal.project, as_recorded) as ledger:
        return verdict(
            ledger, [*_outcomes(ledger, language), Outcome(*check_seal(ledger, seal, fingerprint))], language
        )


def require_verified(ledger: Reader) -> None:
    if failed := next((each for each in _outcomes(ledger, "en") if not each.ok), None):
        why = Style("en").say(failed.detail).removesuffix(".")
        book = f"event {failed.event} ({failed.book}): " if failed.book else ""
        raise store.unverified(ledger.project, book + why)


def _outcomes(ledger: Reader, language: Language) -> list[Outcome]:
    outcomes = store_outcomes(ledger)
    if not all(each.ok for each in outcomes):
        # The books would be read from what has just been refuted.
        return [
            *outcomes,
            *(Outcome(name, False, "not checked") for name in ("reperformance", "reconciliation")),
        ]
    for version, entries in ledger.recorded_plans():
        outcomes.append(_reperformed(version, partial(differences, ledger, version, entries)))
    return outcomes + [_reconciled(ledger, version, language) for version in ledger.books()]


def _faults(find: Callable[[], Iterable[Words]]) -> Iterator[Words]:
    try:
        yield from find()
    except InputError as error:
        yield from (f"{each.where}: {each.what}".removeprefix(": ") for each in error.problems)
    except Exception as error:  # forged data can break the rules in any way, and each is a failed check
        yield Message("audit.malformed", error=type(error).__name__)


def _reperformed(version: BookVersion, find: Callable[[], Iterable[Words]]) -> Outcome:
    faults = list(_faults(find))
    key = ("not_reperformed" if faults else "reperformed") + ("" if version.engine == VERSION else "_other")
    detail = Message(f"audit.{key}", count=version.entries, engine=version.engine, running=VERSION)
    return _about(version, Outcome("reperformance", not faults, detail, differences=faults))


def _reconciled(ledger: Reader, version: BookVersion, language: Language) -> Outcome:
    def find() -> Iterator[Words]:
        financials = open_book(ledger, version.reference)
        # In the case's own style, which knows its currency.
        say = Style.of(financials.project, language).say
        for check in reconcile(Statements(financials)):
            yield from (
                Message("words.labelled", label=check.label, text=say(fault)) for fault in check.faults
            )

    faults = list(_faults(find))
    detail = Message("audit.not_reconciled" if faults else "audit.reconciled")
    return _about(version, Outcome("reconciliation", not faults, detail, differences=faults))


def _about(version: BookVersion, outcome: Outcome) -> Outcome:
    return replace(outcome, book=version.reference, event=None if outcome.ok else version.position)


def verdict(ledger: Reader, outcomes: list[Outcome], language: Language) -> Document:
    position, digest = ledger.head()
    # A damaged row may hold any type.
    head = Head(position if isinstance(position, int) else 0, str(digest))
    return _document(ledger.project, head, outcomes, language)


def _document(project: str, head: Head, outcomes: list[Outcome], language: Language) -> Document:
    style, failed = Style(language), [each for each in outcomes if not each.ok]
    first = min((each.event for each in failed if each.event is not None), default=None)
    checks = [
        {
            **vars(each),
            "detail": style.say(each.detail),
            "differences": list(map(style.say, each.differences)),
        }
        for each in outcomes
    ]
    data = {**ledger_data(project, head), "ok": not failed, "first_bad_event": first, "checks": checks}
    rows = (
        TableRow(
            each.name,
            _label(each),
            [Message("verdict.pass" if each.ok else "verdict.fail"), each.detail],
            "text",
        )
        for each in outcomes
    )
    blocks: list[Block] = [table_of("checks", ["result", "detail"], rows)]
    for each in failed:
        blocks += _differences(each)
    blocks.append(_conclusion(project, outcomes, first))
    if not failed and all(each.name != "seal" for each in outcomes):
        blocks.append(Paragraph(Message("audit.unsealed")))
    return Document(data, [*blocks, ledger_line(head)], style, ok=not failed)


def _label(outcome: Outcome) -> Message:
    return Message(f"audit.check_{outcome.name}", book=outcome.book or Message("audit.the_books"))


def _differences(outcome: Outcome) -> Iterator[Paragraph]:
    if outcome.differences:
        yield Paragraph(Message("audit.in_event", label=_label(outcome), event=outcome.event), "strong")
    yield from (Paragraph(words, indent=2) for words in outcome.differences[:_MOST_SHOWN])
    if rest := outcome.differences[_MOST_SHOWN:]:
        yield Paragraph(Message("audit.more_differences", count=len(rest)), "quiet", indent=2)


def _conclusion(project: str, outcomes: list[Outcome], first: int | None) -> Paragraph:
    if all(each.ok for each in outcomes):
        return Paragraph(Message("audit.verifies", project=project), "good")
    return Paragraph(
        Message("audit.fails" if first is None else "audit.fails_at", project=project, event=first), "bad"
    )
