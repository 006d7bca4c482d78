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
    """A project year of a loan's life.

    In the project's currency, its debt service is `on_closing` × the closing balance + `on_principal` × the
    year's principal + `on_prepaid`.
    """

    shares: list[Amount]  # of its principal, for each instalment after the moratorium
    prepaid: Amount
    on_closing: Amount
    on_principal: Amount
    on_prepaid: Amount
    cash: Amount  # CFADS in the months that the loan runs
    other_service: Amount  # of loans that rank with it or before it


def _years(model: Model, name: str) -> list[_Year]:
    timeline, loans, schedule = model.timeline, model.project.loans, model.derived(schedules)[name]
    ahead = m.debt_service(
        [other for other, loan in loans.items() if other != name and loan.rank <= loans[name].rank]
    )
    prepaid, years = scheduled_prepayments(model, name), []
    for start in range(schedule.first_month, schedule.maturity, 12):
        end = min(start + 12, timeline.months)
        running = min(end, schedule.maturity)
        if schedule.loan.sculpt_by == "instalment":
            end = running  # a last part year has only its own season's cash
        periods, share = timeline.between(start, end), (running - start) / (end - start)
        cash, other = (each.read(model.book, periods) * share for each in (m.CFADS, ahead))
        numbers = range(schedule.elapsed(start), schedule.elapsed(running))
        repaying = range(max(numbers.start, schedule.grace), numbers.stop)
        shares: dict[int, Amount] = {number: 1 / len(repaying) for number in repaying}
        if schedule.loan.sculpt_by == "instalment" and len(repaying) > 1:
            shares = _seasonal_shares(model, name, repaying, ahead)
        weights = _weights(model, schedule, numbers, shares, prepaid)
        years.append(_Year(list(shares.values()), *weights, cash, other))
    return years


def _seasonal_shares(model: Model, name: str, numbers: range, ahead: m.Measure) -> dict[int, Amount]:
    """Each instalment takes what its own CFADS leaves after interest, at the year's DSCR.

    A dry season that cannot pay its interest repays nothing, and the year's other instalments bear the rest.
    """
    schedule, book = model.derived(schedules)[name], model.book
    spans = [model.timeline.between(schedule.start(number), schedule.start(number + 1)) for number in numbers]
    cash, others = m.CFADS.series(book, spans), ahead.series(book, spans)
    service, rooms = total(others), []
    for number in numbers:
        index, principal = _index(model, schedule, number), schedule.principal[number]
        rate = schedule.rates[number] / schedule.loan.payments_per_year
        interest = (schedule.balances[number] - averaging(schedule.loan) * principal) * rate
        service = service + (interest + principal) * index
        rooms.append((index, interest))
    level = ratio(service, positive(total(cash)))
    parts = [
        positive((own * level - other) / index - interest)
        for own, other, (index, interest) in zip(cash, others, rooms, strict=True)
    ]
    whole = total(parts)
    return {
        n: where(whole > 1, ratio(part, whole), 1 / len(parts))
        for n, part in zip(numbers, parts, strict=True)
    }


def _index(model: Model, schedule: Schedule, number: int) -> Amount:
    return exchange_index(model, schedule.loan, model.timeline.period_of(schedule.start(number + 1) - 1))


def _weights(
    model: Model, schedule: Schedule, numbers: range, shares: dict[int, Amount], prepaid: dict[int, Amount]
) -> tuple[Amount, Amount, Amount, Amount]:
    """A year's `prepaid`, `on_closing`, `on_principal` and `on_prepaid`."""
    half, later_shares, later_prepaid, weights = averaging(schedule.loan), total([]), total([]), []
    for number in reversed(numbers):
        index, share, prepays = _index(model, schedule, number), shares.get(number, 0), prepaid.get(number, 0)
        later_shares, later_prepaid = later_shares + share, later_prepaid + prepays
        rate = schedule.rates[number] / schedule.loan.payments_per_year * index
        on_principal = rate * (later_shares - half * share) + index * share
        weights.append((rate, on_principal, rate * (later_prepaid - half * prepays)))
    on_closing, on_principal, on_prepaid = (total(column) for column in zip(*weights, strict=True))
    return later_prepaid, on_closing, on_principal, on_prepaid


def _ceilings(years: list[_Year], dscr: Amount) -> list[Amount]:
    """Working back from maturity: the most that can be owed at the start of each year, then zero."""
    ceilings: list[Amount] = [0.0]
    for year in reversed(years):
        service = positive(year.cash / dscr - year.other_service) - year.on_prepaid
        # A year that cannot pay even its interest limits the debt, since principal is never negative.
        closing = lesser(ceilings[-1], ratio(positive(service), year.on_closing, otherwise=LARGEST))
        principal = ratio(positive(service - year.on_closing * closing), year.on_principal)
        ceilings.append(closing + principal + year.prepaid)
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
        parts += [repaid * share for share in year.shares]
        balance = balance - year.prepaid - repaid
    whole = total(parts)
    return [ratio(part, whole, otherwise=1 / len(parts)) for part in parts]
