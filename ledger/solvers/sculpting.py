"""Debt service that follows CFADS at a level DSCR, and the most debt that it can carry."""

from dataclasses import dataclass

from ledger.core import measures as m
from ledger.core.amounts import Amount, is_nil, lesser, positive, ratio, total, where
from ledger.core.money import LARGEST, money
from ledger.rules.model import Model
from ledger.rules.schedule import Schedule, averaging, exchange_index, scheduled_prepayments, schedules

_SCALING_PASSES = 50


@dataclass(frozen=True)
class _Year:
    """A fiscal year of a loan's life. Its instalments are equal.

    Its interest is `on_closing` × the closing balance + `on_instalment` × one instalment + `on_prepaid`.
    """

    instalments: int
    prepaid: Amount
    on_closing: Amount
    on_instalment: Amount
    on_prepaid: Amount
    cash: Amount  # CFADS in the months that the loan runs
    other_service: Amount  # of loans that rank with it or before it


def _years(model: Model, name: str) -> list[_Year]:
    timeline, loans, schedule = model.timeline, model.project.loans, model.derived(schedules)[name]
    ahead = [other for other, loan in loans.items() if other != name and loan.rank <= loans[name].rank]
    maturity = schedule.start(schedule.payments)
    years: list[_Year] = []
    for column in timeline.years:
        last = timeline.periods[column.periods[-1]]
        start, end = last.end - column.operating_months, min(last.end, maturity)
        if start < end:
            scale = (end - start) / column.operating_months / exchange_index(model, schedule.loan, last)
            cash, other = (each.read(model.book, column.periods) for each in (m.CFADS, m.debt_service(ahead)))
            if not years and schedule.start(1) > end:
                cash = float(
                    LARGEST
                )  # nothing falls due in this part year, so a dry one must not limit the debt
            years.append(
                _year(schedule, scheduled_prepayments(model, name), start, end, cash * scale, other * scale)
            )
    return years


def _year(
    schedule: Schedule, prepaid: dict[int, Amount], start: int, end: int, cash: Amount, other: Amount
) -> _Year:
    loan, half = schedule.loan, averaging(schedule.loan)
    count, later_prepaid, weights = 0, total([]), []
    for number, first, last in reversed(list(schedule.touching(start, end))):
        falls_due = last == loan.months_each
        repays, prepays = falls_due and number >= loan.grace_payments, prepaid.get(number, 0) * falls_due
        count, later_prepaid = count + repays, later_prepaid + prepays
        rate = schedule.rates[number] * ((last - first) / 12)
        weights.append((rate, rate * (count - half * repays), rate * (later_prepaid - half * prepays)))
    on_closing, on_instalment, on_prepaid = (total(column) for column in zip(*weights, strict=True))
    return _Year(count, later_prepaid, on_closing, on_instalment, on_prepaid, cash, other)


def _ceilings(years: list[_Year], dscr: Amount) -> list[Amount]:
    """Working back from maturity: the most that can be owed at the start of each year, then zero."""
    ceilings: list[Amount] = [0.0]
    for year in reversed(years):
        service = positive(year.cash / dscr - year.other_service) - year.on_prepaid
        # A year that cannot pay even its interest limits the debt, since principal is never negative.
        closing = lesser(ceilings[-1], ratio(positive(service), year.on_closing, otherwise=LARGEST))
        instalment = ratio(
            positive(service - year.on_closing * closing), year.instalments + year.on_instalment
        )
        ceilings.append(closing + year.instalments * instalment + year.prepaid)
    return ceilings[::-1]


def sculpt(model: Model, name: str) -> tuple[Amount, list[Amount]]:
    """From a posted book: the most that the loan may draw, and each instalment's share of the debt."""
    target, terms = model.project.loans[name].target_dscr, model.terms
    assert target is not None
    years, debt = _years(model, name), terms.debts[name]
    # Interest rolled up in construction makes the debt more than what was drawn.
    drawn_share = ratio(terms.commitments[name], debt, otherwise=1.0)
    capacity = money(lesser(_ceilings(years, target)[0] * drawn_share, LARGEST))
    return capacity, _shares(years, _ceilings(years, _level_dscr(years, debt, target)))


def _level_dscr(years: list[_Year], debt: Amount, target: Amount) -> Amount:
    """A debt below its ceiling is served at a higher DSCR, still level.

    If nothing else is paid, every level gives the same shares, and there is no need to search.
    """
    others = total(year.prepaid + year.other_service for year in years)
    if is_nil(others):
        return target
    low: Amount = 0.0
    high: Amount = 1.0
    for _ in range(_SCALING_PASSES):
        middle = (low + high) / 2
        is_enough = _ceilings(years, target / middle)[0] >= debt
        low, high = where(is_enough, low, middle), where(is_enough, middle, high)
    return where(others != 0, target / high, target)


def _shares(years: list[_Year], ceilings: list[Amount]) -> list[Amount]:
    balance, parts = ceilings[0], []
    for year, ceiling in zip(years, ceilings[1:], strict=True):
        repaid = positive(balance - year.prepaid - ceiling)
        parts += [repaid / year.instalments for _ in range(year.instalments)]
        balance = balance - year.prepaid - repaid
    whole = total(parts)
    return [ratio(part, whole, otherwise=1 / len(parts)) for part in parts]
