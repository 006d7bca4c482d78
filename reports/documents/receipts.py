"""What a command that writes to the ledger prints: what it did, and the head that it left."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from ledger.bookkeeping import plans
from ledger.books import recorded
from ledger.books.months import metered_months, misplaced, month_name, require_actual, require_within, span
from ledger.core.measures import ENERGY_REVENUE
from ledger.core.messages import Message, Words
from ledger.store import ACTUAL, Filter, Reader, Writer
from reports.documents.document import Block, Document, Paragraph
from reports.documents.journal import entry_data, entry_lines
from reports.labels import Language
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


def approve(ledger: Writer, plan: str | None = None, language: Language = "en") -> Document:
    baseline, is_new = plans.approve(ledger, plan)
    project = recorded.tracked_project(ledger)
    names = {"book": baseline.reference, "plan": baseline.notes["plan"]}
    said = Paragraph(Message("tracking.approved" if is_new else "tracking.approved_already", **names))
    warnings = misplaced(ledger, project.calendar)
    return receipt(ledger, {**names, "recorded": is_new}, [said], Style.of(project, language), warnings)


def posted(ledger: Reader, number: int, language: Language, warnings: Sequence[Words] = ()) -> Document:
    """One actual entry, as it was recorded."""
    project = recorded.tracked_project(ledger)
    ((_, entry, *_),) = ledger.journal(ACTUAL, Filter(number=number))
    style = Style.of(project, language)
    data = {"entry": entry_data(number, entry, project.currency)}
    return receipt(ledger, data, list(entry_lines(number, entry, style)), style, warnings)


def reverse(
    ledger: Writer, number: int, reason: str, day: date | None = None, language: Language = "en"
) -> Document:
    require_actual(ledger)
    if day:
        require_within(recorded.tracked_project(ledger).calendar, day, "--date")
    return posted(ledger, ledger.reverse(number, reason, day), language)


def close(ledger: Writer, month: date, language: Language = "en") -> Document:
    require_actual(ledger)
    actual = recorded.open_book(ledger, ACTUAL)
    timeline, name = actual.book.timeline, month_name(month)
    index = require_within(timeline, month, "MONTH")
    is_new, warnings = ledger.close(month), []
    if is_new and actual.last_day and month > actual.last_day:
        warnings.append(Message("tracking.closed_ahead", month=month_name(actual.last_day)))
    has_sales = ENERGY_REVENUE.read(actual.book, span(timeline, index, index + 1).periods)
    if is_new and has_sales and index not in metered_months(ledger, timeline):
        warnings.append(Message("tracking.closed_unmetered", month=name))
    through = month_name(ledger.closed_through() or month)
    said = Paragraph(Message("tracking.closed" if is_new else "tracking.closed_already", month=through))
    data = {"closed_through": through, "recorded": is_new}
    return receipt(ledger, data, [said], Style.of(actual.project, language), warnings)


def reopen(ledger: Writer, month: date, reason: str, language: Language = "en") -> Document:
    project = recorded.tracked_project(ledger)
    require_within(project.calendar, month, "MONTH")
    ledger.reopen(month, reason)
    said = Paragraph(Message("tracking.reopened", month=month_name(month)))
    return receipt(ledger, {"reopened": month_name(month)}, [said], Style.of(project, language))
