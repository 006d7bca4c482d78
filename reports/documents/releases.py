"""What a report says of a book that another release posted."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ledger.books.financials import Financials
from ledger.books.first_format import FiscalTimeline
from ledger.core.errors import InputError
from ledger.core.messages import Message
from ledger.version import VERSION
from reports.audit.releases import Drift, Restated, drift, redefined
from reports.documents.document import Document
from reports.labels.style import Style

_MOST_NAMED = 4


def restatement(change: Restated, style: Style, key: str = "releases.from_to") -> Message:
    old, new = (style.figure(value, change.unit) for value in (change.old, change.new))
    if old == new:  # they differ only beyond the digits that are printed
        old, new = (f"{value:,.8g}" for value in (change.old, change.new))
        return Message(key, what=change.label, stored=old, made=new)
    unit = style.unit_of(change.unit)
    label = Message("words.with_unit", label=change.label, unit=unit) if unit else change.label
    return Message(key, what=label, stored=old, made=new)


def release_notices(financials: Financials, style: Style | None = None) -> Iterator[Message]:
    """Nothing for a book of this release."""
    if not (financials.record and (release := financials.other_release)):
        return
    names = {"book": financials.record.book, "engine": release, "running": VERSION}
    yield Message("releases.posted_by", **names)
    if isinstance(financials.book.timeline, FiscalTimeline):
        yield Message("releases.by_fiscal_year", **names)
    if changes := redefined(financials):
        style = style or Style.of(financials.project)
        yield Message("releases.redefined", changes=[restatement(each, style) for each in changes], **names)


def with_release(document: Document, financials: Financials) -> Document:
    """A document of a book's figures, with the release that posted them and the indicators then recorded."""
    record, style = financials.record, document.style
    notices = list(release_notices(financials, style))
    data: dict[str, Any] = document.data | {
        "release": record.release if record else VERSION,
        "recorded_indicators": record and record.indicators,
    }
    if "warnings" in data:
        data["warnings"] = [*map(style.say, notices), *data["warnings"]]
    return replace(document, data=data, warnings=[*notices, *document.warnings])


def require_unchanged(financials: Financials) -> None:
    """Refuse to build on a recorded plan that this release would post or read differently."""
    record = financials.record
    if record and (found := drift(financials)):
        what = f"hydroledger {record.release} recorded it, and {VERSION} gives other figures"
        cure = f"Record it anew with `hydroledger rerun --book {record.book}`, and review that version"
        raise InputError(record.book, f"{what} ({_listed(found, Style.of(financials.project))})", cure)


def _listed(found: Drift, style: Style) -> str:
    changes = [style.say(restatement(each, style)) for each in found.indicators]
    return "; ".join(changes or [f"amounts in {account}" for account in found.accounts[:_MOST_NAMED]])
