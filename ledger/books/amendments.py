"""Changes to a loan agreement, and the instalments that follow from one."""

from dataclasses import dataclass, replace
from datetime import date
from math import ceil
from typing import Any

from pydantic import ValidationError

from ledger.assumptions.faults import problems_of
from ledger.assumptions.finance import Loan
from ledger.assumptions.values import word
from ledger.books.months import month_from
from ledger.core.amounts import Amount
from ledger.core.errors import InputError
from ledger.core.timeline import Timeline
from ledger.rules.schedule import Schedule, schedule_for
from ledger.store import Reader

FIRST_PAYMENT = "first_payment"
_DATES = ("years", "matures", "grace_years", "payments_per_year", FIRST_PAYMENT)
AMENDABLE = ("rate", *_DATES, "repayment", "schedule", "interest_on", "reserve_months", "sweep")
_SPENT = {
    "schedule",
    "target_dscr",
    "sculpt_by",
    "matures",
}  # these have had their effect on the old schedule
_BY_SHARES = ("schedule", "sculpted")


@dataclass(frozen=True)
class Amendment:
    loan: str
    day: date
    terms: dict[str, Any]  # the keys that change, as they were typed
    reason: str
    event: int = 0

    @property
    def moves_dates(self) -> bool:
        return any(key in self.terms for key in _DATES)


def amendments(ledger: Reader, until: date = date.max) -> list[Amendment]:
    """In order of date. Of two on one day, the one recorded later acts later."""
    found = (
        Amendment(each["loan"], date.fromisoformat(each["date"]), each["terms"], each["reason"], event)
        for event, each in ledger.amendments()
    )
    return sorted((each for each in found if each.day <= until), key=lambda each: each.day)


def amended(old: Schedule, amendment: Amendment, timeline: Timeline, month: int, debt: int) -> Schedule:
    """The instalments that repay `debt` from `month` on. What the amendment does not name stays."""
    done = min(max(0, old.elapsed(month)), old.payments - 1)
    loan = _amended_loan(old, amendment, timeline, month, done)
    first_month = _first_month(loan, amendment, timeline, month) if amendment.moves_dates else old.start(done)
    rates: list[Amount] = []
    for start in range(first_month, first_month + loan.payments * loan.months_each, loan.months_each):
        if "rate" in amendment.terms:
            start = max(start, month)
            rates.append(loan.rate.in_year((start - month) // 12 + 1, timeline.fiscal_year(start)))
        else:
            rates.append(old.rates[min(max(0, old.elapsed(start)), old.payments - 1)])
    own = replace(timeline, construction_months=first_month)
    return schedule_for(loan, own, debt, {}, None, amendment.loan, rates)


def _amended_loan(old: Schedule, amendment: Amendment, timeline: Timeline, month: int, done: int) -> Loan:
    if strange := amendment.terms.keys() - AMENDABLE:
        raise InputError(min(strange), "an amendment cannot change it", f"Give one of {', '.join(AMENDABLE)}")
    terms = {key: value for key, value in amendment.terms.items() if key != FIRST_PAYMENT}
    kept = old.loan.model_dump(mode="json", exclude_none=True, exclude=_SPENT) | _repayment(
        old, amendment, done
    )
    if not amendment.moves_dates:
        grace, each = max(0, old.grace - done), old.loan.payments_per_year
        return _validated(
            kept | {"grace_years": grace / each, "years": (old.payments - done - grace) / each} | terms
        )
    if "years" in terms and "matures" in terms:
        raise InputError(amendment.loan, "years and matures both say when it ends", "Set only one of them")
    kept["grace_years"] = 0
    if "years" not in terms:
        dates = {key: value for key, value in terms.items() if key in _DATES}
        asked = _validated(kept | {"repayment": "equal-principal", "profit_share": False, "years": 1} | dates)
        first = _first_month(asked, amendment, timeline, month)
        if asked.matures:
            count = (month_from(timeline, asked.matures) - first) // asked.months_each
        else:
            count = ceil((old.maturity - month) / asked.months_each)
        if count <= asked.grace_payments:
            raise InputError(amendment.loan, "no instalment is left before its maturity", "Set years too")
        kept["years"] = (count - asked.grace_payments) / asked.payments_per_year
    return _validated(kept | terms)


def _repayment(old: Schedule, amendment: Amendment, done: int) -> dict[str, Any]:
    """Instalments that were agreed one by one keep their proportions, as long as they keep their dates."""
    if word(str(amendment.terms.get("repayment"))) == "sculpted":
        raise InputError(amendment.loan, "an amendment cannot sculpt", "Give the agreed shares as a schedule")
    if "schedule" in amendment.terms or "repayment" in amendment.terms:
        return {"repayment": "schedule", "profit_share": False}  # unless the amendment names another way
    if old.loan.repayment not in _BY_SHARES:
        return {}
    if amendment.moves_dates:
        what = "its instalments were agreed one by one, and the new dates do not fit them"
        raise InputError(amendment.loan, what, "Set repayment too: equal-principal, annuity, or a schedule")
    left = [float(each) for each in old.principal[max(done, old.grace) :]]
    return {
        "repayment": "schedule",
        "schedule": [each / sum(left) if sum(left) else 1 / len(left) for each in left],
    }


def _validated(data: dict[str, Any]) -> Loan:
    try:
        return Loan.model_validate({key: value for key, value in data.items() if value is not False})
    except ValidationError as error:
        raise InputError.of(problems_of(error)) from None


def _first_month(loan: Loan, amendment: Amendment, timeline: Timeline, month: int) -> int:
    """The first period is a short one where the first payment comes sooner than a whole period."""
    if FIRST_PAYMENT not in amendment.terms:
        return month
    due = month_from(timeline, date.fromisoformat(amendment.terms[FIRST_PAYMENT]))
    if not month < due <= month + loan.months_each:
        first, last = (timeline.day_before(month + count) for count in (1, loan.months_each))
        cure = f"Give a date from {first} to {last}. Set grace_years to put off the principal"
        raise InputError(FIRST_PAYMENT, "it is not within one instalment period of the amendment", cure)
    return due - loan.months_each
