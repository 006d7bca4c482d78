"""The lender's certificate at a month end: each test, its working, and the levels of `[covenants]`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from ledger.books.actuals import Actuals
from ledger.books.recorded import project_of
from ledger.books.signed import as_signed
from ledger.core.errors import InputError
from ledger.core.messages import Message
from ledger.forecast.forecast import closed_books, lenders_forecast
from ledger.forecast.revision import revisions
from ledger.store import BASELINE, Reader
from reports.tracking import historic, projected
from reports.tracking.covenant import ASSUMED_DEFAULT, Covenant, Status
from reports.tracking.historic import Past
from reports.tracking.notes import amendment_note, cod_notes
from reports.tracking.outlook import Outlook
from reports.tracking.projected import Future

_OF_LIFETIME_FIGURES = ("tracking.after_opening", "tracking.cost_unknown", "tracking.unmetered_history")


@dataclass(frozen=True)
class Certificate:
    past: Past
    latest: Actuals  # the same months as the ledger now stands, against the latest baseline
    forecast: Outlook | None
    obstacle: str = ""  # why no forecast could be made

    @property
    def last_day(self) -> date:
        return self.past.actuals.last_day

    @cached_property
    def future(self) -> Future | None:
        return Future(self.forecast.forecast) if self.forecast else None

    @cached_property
    def covenants(self) -> list[Covenant]:
        if self.future:
            ahead = [projected.projected_dscr(self.future), projected.llcr(self.future)]
        else:
            ahead = projected.without_forecast(self.latest.baseline.project.covenants)
        found = (
            historic.historic_dscr(self.past),
            *ahead,
            historic.gearing(self.past),
            historic.reserve(self.past),
            historic.arrears(self.past),
            historic.subordinated_arrears(self.past),
        )
        return [each for each in found if each]

    @property
    def status(self) -> Status:
        """The worst of them."""
        found = {each.status for each in self.covenants}
        order: tuple[Status, ...] = ("default", "lock_up", "met")
        return next((status for status in order if status in found), "not_tested")

    @property
    def ok(self) -> bool:
        return self.status not in ("lock_up", "default")

    @property
    def outcome(self) -> Message:
        return Message(f"certificate.outcome_{self.status}")

    @property
    def heading(self) -> Message:
        then, now = (_book(each) for each in (self.past.actuals, self.latest))
        key = "certificate.heading" if then == now else "certificate.heading_two"
        return Message(key, day=self.last_day, book=then, later=now)

    @cached_property
    def notes(self) -> list[Message]:
        """The definitions, levels, amendments and assumptions that apply."""
        project = self.past.actuals.baseline.project
        name = Message(f"certificate.dscr_{project.appraisal.dscr}")
        notes = [
            Message("certificate.dscr_definition", name=name),
            *self._flattery(),
            *self._allowed(),
            *self._basis(),
        ]
        if assumed := [
            key for key in ("default_dscr", "default_llcr") if getattr(project.covenants, key) is None
        ]:
            notes.append(Message("certificate.assumed_levels", keys=assumed, level=ASSUMED_DEFAULT))
        return notes

    def _basis(self) -> Iterator[Message]:
        began, timeline = self.past.commissioning, self.past.actuals.timeline
        if self.forecast is None:
            yield from cod_notes(began, timeline) if began else ()
            yield from map(amendment_note, self.past.amendments)
            return
        if began and began.month != self.forecast.forecast.cod.month:
            yield Message("certificate.cod_then", day=timeline.first_day(began.month))
        yield from self.forecast.notes

    def _allowed(self) -> Iterator[Message]:
        for loan in self.past.loans:
            if (amount := self.past.whole(sum(due.allowed for due in self.past.dues(loan)))) >= 1:
                key = "allowed_abroad" if loan.schedule.loan.currency else "allowed"
                yield Message(f"certificate.{key}", loan=loan.name, amount=amount)

    @property
    def _if_paid(self) -> Covenant | None:
        """The historic DSCR, had unpaid bills not risen."""
        cash, dscr = self.past.cash, self.covenants[0]
        if not (cash and cash.unpaid) or dscr.value is None:
            return None
        return replace(dscr, value=(cash.amount - cash.unpaid) / self.past.service)

    def _flattery(self) -> Iterator[Message]:
        if (paid := self._if_paid) and self.past.cash:
            rise, status = (
                self.past.whole(self.past.cash.unpaid),
                Message(f"certificate.status_{paid.status}"),
            )
            yield Message("certificate.flattered", amount=rise, dscr=paid.value, status=status)

    @cached_property
    def warnings(self) -> list[Message]:
        if self.forecast:
            own = [each for each in self.forecast.warnings if each.key not in _OF_LIFETIME_FIGURES]
        else:
            own = [Message("certificate.forecast_failed", reason=self.obstacle)]
        return [*self._passes_unpaid(), *self._loans_in_doubt(), *self._new_terms(), *own]

    def _passes_unpaid(self) -> Iterator[Message]:
        if self._if_paid and self._if_paid.status != self.covenants[0].status:
            yield from self._flattery()

    def _loans_in_doubt(self) -> Iterator[Message]:
        for loan in self.past.loans:
            if loan.unbooked:
                yield Message("certificate.unbooked", loan=loan.name, amount=self.past.whole(loan.unbooked))
            if loan.arrears and loan.schedule.loan.currency:
                yield Message("certificate.revalue", loan=loan.name)
            if moved := loan.among_payables:
                yield Message("certificate.among_payables", loan=loan.name, amount=self.past.whole(moved))

    def _new_terms(self) -> Iterator[Message]:
        """A later baseline can change the levels, and the terms of a loan that was not yet drawn."""
        actuals, signed = self.past.actuals, as_signed(self.latest).project
        first = project_of(self.latest.ledger.version(f"{BASELINE}@1"))
        if changed := [
            x.name
            for x in revisions(first, as_signed(actuals).project)
            if x.path[0] in ("loans", "covenants")
        ]:
            yield Message("certificate.new_terms", book=_book(actuals), keys=changed)
        if ignored := [each.name for each in revisions(signed, self.latest.baseline.project)]:
            yield Message("certificate.signed_terms", book=_book(self.latest), keys=ignored)


def covenants(ledger: Reader, month: date | None = None) -> Certificate:
    """At the end of a closed month, by default the last."""
    latest = closed_books(ledger, month)
    past = Past(Actuals.as_closed(ledger, latest.last_day))
    try:
        return Certificate(past, latest, Outlook(lenders_forecast(latest)))
    except InputError as error:  # the historic tests need no forecast, and a default must not go untold
        return Certificate(past, latest, None, str(error))


def _book(actuals: Actuals) -> str | None:
    return actuals.baseline.record.book if actuals.baseline.record else None
