"""What a certificate or a forecast rests on, as messages."""

from collections.abc import Iterator
from typing import Any

from ledger.books.amendments import Amendment
from ledger.books.commissioning import Commissioning
from ledger.core.messages import Message, Words
from ledger.core.timeline import Timeline
from ledger.forecast.forecast import Forecast
from ledger.forecast.revision import COD, Revision
from reports.statements.listings import as_typed


def amendment_note(amendment: Amendment) -> Message:
    terms = [f"{key} = {as_typed(value)}" for key, value in amendment.terms.items()]
    return Message(
        "tracking.amended", loan=amendment.loan, day=amendment.day, terms=terms, reason=amendment.reason
    )


def cod_notes(cod: Commissioning, timeline: Timeline) -> Iterator[Message]:
    """Nothing for a plant that is on time."""
    if cod.month != timeline.construction_months:
        days = {
            "day": timeline.first_day(cod.month),
            "planned": timeline.first_day(timeline.construction_months),
        }
        yield Message(f"tracking.cod_{cod.source}", **days)


def forecast_notes(forecast: Forecast) -> list[Message]:
    changes = list(map(_change, forecast.revisions))
    return [
        *cod_notes(forecast.cod, forecast.actuals.timeline),
        *map(amendment_note, forecast.amendments),
        Message("tracking.on_revised", changes=changes) if changes else Message("tracking.on_baseline"),
        *([Message("tracking.seasonal_receivables")] if forecast.turned_to_seasons else ()),
    ]


def set_aside(revisions: list[Revision]) -> Iterator[Message]:
    if terms := [_change(each) for each in revisions if each.path != COD]:
        yield Message("tracking.agreement_stands", changes=terms)
    for each in revisions:
        if each.path == COD:
            yield Message("tracking.cod_overruled", months=each.new)


def _change(revision: Revision) -> Message:
    return Message(
        "tracking.revision", path=revision.name, new=_typed(revision.new), old=_typed(revision.old)
    )


def _typed(value: Any) -> Words:
    if isinstance(value, dict) and "sha256" in value:  # a flow record
        return str(value["sha256"])[:12]
    return Message("tracking.not_given") if value is None else as_typed(value)
