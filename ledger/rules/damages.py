"""What a contractor owes for finishing late."""

from ledger.core import accounts as a
from ledger.core.amounts import Amount, lesser
from ledger.core.basis import Basis, extended
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.model import Model


@posts("construction.damages", "Damages for delay", "工期延误违约金", [a.CASH], [a.DELAY_DAMAGES])
def receive_damages(model: Model, period: Period) -> None:
    """They make up for revenue that was lost, so they are income and do not lower the assets' cost."""
    terms, unit = model.project.damages, model.minor_per_unit
    if terms is None or period.index != model.timeline.operation.start:
        return
    late = max(0, period.start - model.project.months_until(terms.due))
    owed: Amount = terms.per_month * unit * late
    basis: Basis = ("{:m} × {:n} months late", terms.per_month * unit, late)
    if terms.cap is not None:
        owed, basis = lesser(owed, terms.cap * unit), extended(basis, ", at most {:m}", terms.cap * unit)
    day = model.paid_first(period)
    model.post("construction.damages", a.CASH, a.DELAY_DAMAGES, owed, basis, on=day)
