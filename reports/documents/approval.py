"""What `approve` prints."""

from collections.abc import Sequence

from ledger.books.financials import Financials
from ledger.core.messages import Message, Words
from ledger.store import Reader, Recorded
from reports.audit.releases import as_seen, restated
from reports.documents.document import Block, Document, Figures, Paragraph
from reports.documents.receipts import receipt
from reports.documents.releases import release_notices, restatement
from reports.indicators.definitions import indicators_of
from reports.labels import Language
from reports.labels.style import Style
from reports.table import Table, TableRow

_SHOWN = ("project_cost", "debt", "firr", "equity_irr", "dscr_min")


def approved(
    ledger: Reader, plan: Financials, recorded: Recorded, warnings: Sequence[Words], language: Language
) -> Document:
    """It shows the figures that were frozen, and says if any is not the plan's."""
    (baseline, is_new), style = recorded, Style.of(plan.project, language)
    names, frozen = {"book": baseline.reference, "plan": baseline.notes["plan"]}, baseline.notes["indicators"]
    known = indicators_of(plan.project)
    rows = [
        TableRow(key, known[key].label, [frozen[key]], known[key].unit)
        for key in _SHOWN
        if frozen.get(key) is not None
    ]
    blocks: list[Block] = [
        Paragraph(Message("tracking.approved" if is_new else "tracking.approved_already", **names)),
        Figures(Table("indicators", Message("releases.frozen"), ["value"], rows, [Message("audit.value")])),
    ]
    notices = list(release_notices(plan, style))
    if changes := [restatement(each, style) for each in restated(plan, as_seen(plan), frozen)]:
        notices.append(Message("releases.by_month", book=names["plan"], changes=changes))
    data = {**names, "recorded": is_new, "indicators": frozen}
    return receipt(ledger, data, blocks, style, [*notices, *warnings])
