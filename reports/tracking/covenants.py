"""The lender's certificate at a month end: each test, its working, and the levels of `[covenants]`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from ledger.books.actuals import Actuals
from ledger.books.recorded import project_of
from ledger.core.messages import Message
from ledger.forecast.forecast import lenders_forecast
from ledger.forecast.revision import revisions
from ledger.store import BASELINE, Reader
from reports.table import Table, TableRow, Unit, Value
from reports.tracking import historic, projected
from reports.tracking.cash import CashLine
from reports.tracking.covenant import ASSUMED_DEFAULT, Covenant, Status
from reports.tracking.historic import Past
from reports.tracking.outlook import Outlook
from reports.tracking.projected import Future

_OF_LIFETIME_FIGURES = ("tracking.after_opening", "tracking.cost_unknown", "tracking.unmetered_history")


@dataclass(frozen=True)
class Certificate:
    past: Past
    future: Future
    forecast: Outlook  # its `last_day` is the date of the certificate

    @cached_property
    def covenants(self) -> list[Covenant]:
        found = (
            historic.historic_dscr(self.past),
            projected.projected_dscr(self.future),
            projected.llcr(self.future),
            historic.gearing(self.past),
            historic.reserve(self.past),
            historic.arrears(self.past),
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
        then, now = (_book(each) for each in (self.past.actuals, self.forecast.forecast.actuals))
        key = "certificate.heading" if then == now else "certificate.heading_two"
        return Message(key, day=self.forecast.last_day, book=then, later=now)

    @cached_property
    def notes(self) -> list[Message]:
        """The definitions, levels, amendments and assumptions that apply."""
        project, future = self.past.actuals.baseline.project, self.forecast.forecast
        name = Message(f"certificate.dscr_{project.appraisal.dscr}")
        notes = [Message("certificate.dscr_definition", name=name), *self._flattery()]
        if self.past.commissioning and self.past.commissioning.month != future.cod.month:
            then = self.past.actuals.timeline.first_day(self.past.cod)
            notes.append(Message("certificate.cod_then", day=then))
        notes += self.forecast.notes
        if assumed := [
            key for key in ("default_dscr", "default_llcr") if getattr(project.covenants, key) is None
        ]:
            notes.append(Message("certificate.assumed_levels", keys=assumed, level=ASSUMED_DEFAULT))
        return notes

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
        own = (each for each in self.forecast.warnings if each.key not in _OF_LIFETIME_FIGURES)
        return [*self._passes_unpaid(), *self._lacking_interest(), *self._new_terms(), *own]

    def _passes_unpaid(self) -> Iterator[Message]:
        if self._if_paid and self._if_paid.status != self.covenants[0].status:
            yield from self._flattery()

    def _lacking_interest(self) -> Iterator[Message]:
        for loan in self.past.loans:
            if loan.unbooked:
                yield Message("certificate.unbooked", loan=loan.name, amount=self.past.whole(loan.unbooked))

    def _new_terms(self) -> Iterator[Message]:
        """A later baseline can change what was owed, which a lender must be told."""
        now = self.past.actuals.baseline
        first = project_of(self.forecast.forecast.actuals.ledger.version(f"{BASELINE}@1"))
        if changed := [x.name for x in revisions(first, now.project) if x.path[0] in ("loans", "covenants")]:
            yield Message("certificate.new_terms", book=_book(self.past.actuals), keys=changed)

    @property
    def table(self) -> Table:
        rows = []
        for each in self.covenants:
            levels: list[Value] = ["" if level is None else level for level in (each.lock_up, each.default)]
            units: list[Unit] = [each.unit, each.unit, each.unit, "text"]
            values = [each.value, *levels, Message(f"certificate.status_{each.status}")]
            rows.append(TableRow(each.key, each.label, values, units=units))
        return _table("covenants", ["value", "lock_up", "default", "status"], rows)

    @property
    def workings(self) -> Table:
        rows = [TableRow(each.key, each.label, [each.working], "text") for each in self.covenants]
        return _table("workings", ["working"], rows)

    @property
    def schedules(self) -> list[Table]:
        """What lies behind the historic tests: the cash, and each loan's dues and arrears."""
        return [table for table in (self._cash(), self._loans()) if table]

    def _cash(self) -> Table | None:
        cash, whole = self.past.cash, self.past.whole
        if cash is None:
            return None

        def lines(found: list[CashLine], key: str, amount: int) -> Iterator[TableRow]:
            yield from (
                TableRow(x.key, Message(f"certificate.{x.key}"), [whole(x.amount)]) for x in found if x.amount
            )
            yield TableRow(key, Message(f"certificate.{key}"), [whole(amount)], role="total")

        rows = [*lines(cash.to_ebitda, "ebitda", cash.ebitda), *lines(cash.to_cash, "cash", cash.amount)]
        return _table("reconciliation", ["amount"], rows)

    def _loans(self) -> Table | None:
        rows = []
        for loan in self.past.loans:
            dues = self.past.dues(loan)
            due = sum(each.interest for each in dues), sum(each.principal for each in dues)
            amounts = (*due, loan.overdue_interest, loan.overdue_principal, loan.not_due)
            rows.append(TableRow(loan.name, loan.name, list(map(self.past.whole, amounts))))
        columns = ["interest_due", "principal_due", "overdue_interest", "overdue_principal", "not_due"]
        return _table("loans", columns, rows) if rows else None


def covenants(ledger: Reader, month: date | None = None) -> Certificate:
    """At the end of a closed month, by default the last."""
    forecast = lenders_forecast(ledger, month)
    past = Past(Actuals.as_closed(ledger, forecast.actuals.last_day))
    return Certificate(past, Future(forecast), Outlook(forecast))


def _book(actuals: Actuals) -> str | None:
    return actuals.baseline.record.book if actuals.baseline.record else None


def _table(key: str, columns: list[str], rows: list[TableRow]) -> Table:
    headings = [Message(f"certificate.{column}") for column in columns]
    return Table(key, Message(f"certificate.{key}_title"), columns, rows, headings)
