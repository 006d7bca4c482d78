"""The document of `post` and `reverse`: one actual entry, as it was recorded."""

from collections.abc import Sequence

from ledger.books.recorded import tracked_project
from ledger.core.messages import Words
from ledger.store import ACTUAL, Filter, Reader
from reports.documents.document import Document
from reports.documents.journal import entry_data, entry_lines
from reports.documents.receipts import receipt
from reports.labels import Language
from reports.labels.style import Style


def posted(ledger: Reader, number: int, language: Language, warnings: Sequence[Words] = ()) -> Document:
    project = tracked_project(ledger)
    ((_, entry, *_),) = ledger.journal(ACTUAL, Filter(number=number))
    style = Style.of(project, language)
    data = {"entry": entry_data(number, entry, project.currency)}
    return receipt(ledger, data, list(entry_lines(number, entry, style)), style, warnings)
