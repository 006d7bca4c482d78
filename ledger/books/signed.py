"""The terms on which each loan was signed. Once it is drawn, no later baseline changes them."""

from typing import NamedTuple

from ledger.assumptions.finance import Loan
from ledger.assumptions.project import Project
from ledger.books.actuals import Actuals
from ledger.books.recorded import open_book
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount
from ledger.store import BASELINE

# A plan may size a loan afresh, since the books say what was drawn.
_PLANNED = ("share", "amount", "draws", "agreed_budget", "currency", "arrangement_fee", "commitment_fee")


class Signed(NamedTuple):
    project: Project  # the baseline's, with each loan on its signed terms
    sculpted_shares: dict[str, list[Amount]]


def as_signed(actuals: Actuals) -> Signed:
    """A loan keeps the terms of the baseline under which its first month in the books was closed."""
    baseline = actuals.baseline
    loans, shares = dict(baseline.project.loans), dict(baseline.terms.sculpted_shares)
    for name, planned in baseline.project.loans.items():
        for version in _earlier_baselines(actuals, name):
            then = open_book(actuals.ledger, f"{BASELINE}@{version}")
            if name in then.project.loans:
                loans[name] = _sized_like(then.project.loans[name], planned)
                if name in then.terms.sculpted_shares:
                    shares[name] = then.terms.sculpted_shares[name]
                break
    is_changed = loans != baseline.project.loans
    return Signed(
        baseline.project.model_copy(update={"loans": loans}) if is_changed else baseline.project, shares
    )


def _sized_like(signed: Loan, planned: Loan) -> Loan:
    return signed.model_copy(update={key: getattr(planned, key) for key in _PLANNED})


def _earlier_baselines(actuals: Actuals, name: str) -> range:
    """From the one in force when the loan was first drawn, up to but not including the present one."""
    ledger, record = actuals.ledger, actuals.baseline.record
    if record is None or record.book == f"{BASELINE}@1":
        return range(0)
    owed, closed = actuals.month_ends(m.owed(a.child(a.TERM_LOANS, name))), ledger.closed_through()
    drawn = next((month for month, balance in enumerate(owed) if balance > 0), None)
    if drawn is None or closed is None or drawn > actuals.timeline.month_of(closed):
        return range(0)
    then = ledger.as_recorded(ledger.closed_at(actuals.timeline.first_day(drawn))).find(BASELINE)
    return range(then.version if then else 1, ledger.version(record.book).version)
