"""What `approve` prints."""

from collections.abc import Sequence

from ledger.assumptions.project import Project
from ledger.core.messages import Message, Words
from ledger.store import Reader, Recorded
from reports.documents.document import Document, Paragraph
from reports.documents.receipts import receipt
from reports.labels import Language
from reports.labels.style import Style


def approved(
    ledger: Reader, recorded: Recorded, project: Project, warnings: Sequence[Words], language: Language
) -> Document:
    baseline, is_new = recorded
    names = {"book": baseline.reference, "plan": baseline.notes["plan"]}
    said = Paragraph(Message("tracking.approved" if is_new else "tracking.approved_already", **names))
    return receipt(ledger, {**names, "recorded": is_new}, [said], Style.of(project, language), warnings)
