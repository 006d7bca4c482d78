"""The documents of `close` and `reopen`."""

from datetime import date

from ledger.books.months import month_name
from ledger.books.recorded import tracked_project
from ledger.core.messages import Message
from ledger.store import Reader
from reports.documents.document import Document, Paragraph
from reports.documents.receipts import receipt
from reports.labels import Language
from reports.labels.style import Style


def closed(
    ledger: Reader, through: date, is_new: bool, warnings: list[Message], language: Language
) -> Document:
    month, style = month_name(through), Style.of(tracked_project(ledger), language)
    said = Message("tracking.closed" if is_new else "tracking.closed_already", month=month)
    data = {"closed_through": month, "recorded": is_new}
    return receipt(ledger, data, [Paragraph(said)], style, warnings)


def reopened(ledger: Reader, month: date, language: Language) -> Document:
    said = Paragraph(Message("tracking.reopened", month=month_name(month)))
    style = Style.of(tracked_project(ledger), language)
    return receipt(ledger, {"reopened": month_name(month)}, [said], style)
