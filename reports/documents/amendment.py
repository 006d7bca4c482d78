"""The documents of `amend` and `commission`."""

from datetime import date
from typing import Any

from ledger.books.amendments import Amendment
from ledger.books.financials import whole
from ledger.books.loans import Amended
from ledger.books.months import month_from
from ledger.books.recorded import tracked_project
from ledger.core.messages import Message
from ledger.store import Reader
from reports.documents.document import Document, Paragraph
from reports.documents.receipts import receipt
from reports.labels import Language
from reports.labels.style import Style
from reports.tracking.notes import amendment_note


def amendment_data(amendment: Amendment) -> dict[str, Any]:
    day = amendment.day.isoformat()
    return {"loan": amendment.loan, "date": day, "terms": amendment.terms, "reason": amendment.reason}


def amended(ledger: Reader, result: Amended, is_recorded: bool, language: Language) -> Document:
    baseline, schedule = result.actuals.baseline, result.account.schedule
    first = min(schedule.grace, schedule.payments - 1)
    first_day, last_day = (
        result.actuals.timeline.day_before(schedule.start(number))
        for number in (first + 1, schedule.payments)
    )
    figures = {
        "balance": whole(baseline, result.account.not_due),
        "instalments": schedule.payments - first,
        "first_principal": whole(baseline, schedule.principal[first]),
        "first_date": first_day.isoformat(),
        "last_date": last_day.isoformat(),
    }
    said = [amendment_note(result.amendment), Message("tracking.new_schedule", **figures)]
    said += [] if is_recorded else [Message("words.not_recorded")]
    data = {"amendment": amendment_data(result.amendment), **figures, "recorded": is_recorded}
    return receipt(ledger, data, list(map(Paragraph, said)), Style.of(baseline.project, language))


def commissioned(ledger: Reader, day: date, warnings: list[Message], language: Language) -> Document:
    project = tracked_project(ledger)
    first = project.calendar.first_day(month_from(project.calendar, day))
    said = Paragraph(Message("tracking.commissioned", day=day, first=first))
    return receipt(ledger, {"cod": day.isoformat()}, [said], Style.of(project, language), warnings)
