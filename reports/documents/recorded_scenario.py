"""What an analysis adds to its result when one of its scenarios is recorded as a plan."""

from ledger.books.financials import Financials
from ledger.core.messages import Message
from reports.documents.appraisal import book_data, head_line
from reports.documents.document import Document, Paragraph


def with_record(result: Document, financials: Financials, is_new: bool, database: str) -> Document:
    """A result, and where one of its scenarios was recorded as a plan."""
    place = book_data(financials)
    line = Message("words.recorded" if is_new else "words.unchanged", book=place["book"], database=database)
    data = result.data | {"book": place["book"], "head": place["head"]}
    return Document(
        data, [*result.blocks, *head_line(financials), Paragraph(line)], result.style, result.warnings
    )
