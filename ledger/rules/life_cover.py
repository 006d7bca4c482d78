"""The value of coming CFADS to a senior lender: on the loan's own payment dates, rates and currency."""

from collections.abc import Sequence
from typing import NamedTuple

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, ratio, total
from ledger.core.book import Book
from ledger.core.timeline import Timeline
from ledger.rules.model import Model
from ledger.rules.schedule import Schedule, averaging, exchange_index, schedules

Span = tuple[int, int]  # months from and up to


class Discounting(NamedTuple):
    """A span's opening value is (weight × its CFADS + the next span's value) ÷ (1 + rate)."""

    weights: tuple[Amount, ...]
    rates: tuple[Amount, ...]


def discounting(
    model: Model,
    book: Book,
    name: str,
    spans: Sequence[Span],
    to_maturity: bool,
    weighed: Sequence[Span] = (),
) -> Discounting:
    """It gives the debt that the cash could serve on the loan's terms: a sculpted loan's LLCR is its DSCR.

    Each weight is for the CFADS of the span itself, or else of the months `weighed`.
    """
    pairs = zip(spans, weighed or spans, strict=True)
    steps = [_step(model, book, name, span, to_maturity, months) for span, months in pairs]
    return Discounting(tuple(weight for weight, _ in steps), tuple(rate for _, rate in steps))


def _step(
    model: Model, book: Book, name: str, span: Span, to_maturity: bool, weighed: Span
) -> tuple[Amount, Amount]:
    """A span under a year counts for its part of the project year's CFADS, whatever its season.

    A wet season's cash is kept back for the dry one's instalments, so the date of a test moves no ratio.
    """
    timeline, schedule = model.timeline, model.derived(schedules)[name]
    loan, (start, end) = schedule.loan, (max(span[0], timeline.construction_months), span[1])
    if start >= end or (to_maturity and start >= schedule.maturity):
        return 0.0, 0.0
    half, year = averaging(loan), _year_round(timeline, start, end)
    per_month = _taken_per_month(model, book, schedule, year)
    on_cash: Amount = 0.0
    on_later: Amount = 1.0
    for number, first, last in reversed(list(schedule.touching(start, end))):
        rate = schedule.rates[min(max(number, 0), schedule.payments - 1)] * ((last - first) / 12)
        share = 0.0 if to_maturity and number >= schedule.payments else per_month[number] * (last - first)
        kept, grown = 1 - half * rate, 1 + (1 - half) * rate
        if loan.currency is not None:
            before, after = (_index(model, schedule, number, months) for months in (first, last))
            grown = grown * (after / before)
        on_cash, on_later = (on_cash * kept + share) / grown, on_later * kept / grown
    if year != (start, end):
        on_cash = on_cash * ratio(_cfads(timeline, book, year), _cfads(timeline, book, weighed))
    return on_cash / on_later, 1 / on_later - 1


def _year_round(timeline: Timeline, start: int, end: int) -> Span:
    if end - start >= 12:
        return start, end
    first = timeline.year_start(timeline.operating_year(start))
    return first, max(min(first + 12, timeline.months), end)


def twelve_months_from(timeline: Timeline, spans: Sequence[Span]) -> list[Span]:
    """A dry quarter may have no CFADS to weigh, but the year that it opens has."""
    return [(start, min(start + 12, timeline.months)) for start, _ in spans]


def _cfads(timeline: Timeline, book: Book, span: Span) -> Amount:
    return m.CFADS.read(book, timeline.between(*span))


def _taken_per_month(model: Model, book: Book, schedule: Schedule, year: Span) -> dict[int, Amount]:
    """By instalment, the share of a year's CFADS that each of its months brings to it.

    Instalments that were shaped one by one take it in proportion to what they pay; any others, evenly.
    """
    loan, (start, end) = schedule.loan, year
    months = {number: last - first for number, first, last in schedule.touching(start, end)}
    taken: dict[int, Amount] = dict.fromkeys(months, 1 / (end - start))
    running = [number for number in months if 0 <= number < schedule.payments]
    is_shaped = loan.repayment == "sculpted" or len(loan.schedule or ()) == loan.repayments
    if not running or loan.payments_per_year == 1 or not is_shaped:
        return taken
    in_term = sum(months[number] for number in running)
    share: Amount = in_term / (end - start)
    if loan.sculpt_by == "instalment" and schedule.maturity < end:
        own, whole = (_cfads(model.timeline, book, (start, until)) for until in (schedule.maturity, end))
        share = ratio(own, whole, otherwise=in_term / (end - start))
        taken = dict.fromkeys(months, (1 - share) / (end - schedule.maturity))
    service = {number: _service(model, schedule, number) for number in running}
    paid = total([service[number] * months[number] for number in running])
    return taken | {n: share * ratio(service[n], paid, otherwise=1 / in_term) for n in running}


def _service(model: Model, schedule: Schedule, number: int) -> Amount:
    loan, principal = schedule.loan, schedule.principal[number]
    bearing = schedule.balances[number] - averaging(loan) * principal
    interest = bearing * schedule.rates[number] / loan.payments_per_year
    return (interest + principal) * _index(model, schedule, number, loan.months_each)


def _index(model: Model, schedule: Schedule, number: int, months: int) -> Amount:
    """The exchange index some months into an instalment's period."""
    last = min(schedule.start(number) + months, model.timeline.months) - 1
    return exchange_index(model, schedule.loan, model.timeline.period_of(last))


def values_ahead(flows: Sequence[Amount], steps: Discounting) -> list[Amount]:
    """At the start of each span."""
    values: list[Amount] = [0.0]
    for flow, weight, rate in reversed(list(zip(flows, *steps, strict=True))):
        values.append((flow * weight + values[-1]) / (1 + rate))
    return values[:0:-1]


def cfads_ahead(model: Model) -> list[Amount]:
    """From a posted book: the value at COD and on each later cash date, weighted by the senior debts."""
    timeline, book = model.timeline, model.book
    spans = timeline.cash_spans
    periods = [timeline.between(*span) for span in spans]
    years, values, debts = twelve_months_from(timeline, spans), [], []
    cash = [_cfads(timeline, book, year) for year in years]
    for name in model.project.senior_loans:
        values.append(
            values_ahead(cash, discounting(model, book, name, spans, to_maturity=True, weighed=years))
        )
        debts.append(m.owed(a.child(a.TERM_LOANS, name), when="opening").series(book, periods))
    return [
        weighted_mean([each[at] for each in values], [each[at] for each in debts]) for at in range(len(spans))
    ]


def weighted_mean(values: Sequence[Amount], weights: Sequence[Amount]) -> Amount:
    if len(values) == 1:
        return values[0]
    return ratio(
        total([value * weight for value, weight in zip(values, weights, strict=True)]), total(weights)
    )
