"""The value of coming CFADS to a senior lender: on the loan's own payment dates, rates and currency."""

from collections.abc import Sequence
from typing import NamedTuple

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, ratio, total
from ledger.core.book import Book
from ledger.rules.model import Model
from ledger.rules.schedule import averaging, exchange_index, schedules

Span = tuple[int, int]  # months from and up to


class Discounting(NamedTuple):
    """A span's opening value is (weight × its CFADS + the next span's value) ÷ (1 + rate)."""

    weights: tuple[Amount, ...]
    rates: tuple[Amount, ...]


def discounting(model: Model, book: Book, name: str, spans: Sequence[Span], to_maturity: bool) -> Discounting:
    """It gives the debt that the cash could serve on the loan's terms: a sculpted loan's LLCR is its DSCR."""
    steps = [_step(model, book, name, span, to_maturity) for span in spans]
    return Discounting(tuple(weight for weight, _ in steps), tuple(rate for _, rate in steps))


def _step(model: Model, book: Book, name: str, span: Span, to_maturity: bool) -> tuple[Amount, Amount]:
    timeline, schedule = model.timeline, model.derived(schedules)[name]
    loan, (start, end) = schedule.loan, (max(span[0], timeline.construction_months), span[1])
    if start >= end or (to_maturity and start >= schedule.maturity):
        return 0.0, 0.0
    half = averaging(loan)
    on_cash: Amount = 0.0
    on_later: Amount = 1.0
    for number, first, last in reversed(list(schedule.touching(start, end))):
        part = schedule.start(number) + first, schedule.start(number) + last
        rate = schedule.rates[min(max(number, 0), schedule.payments - 1)] * ((last - first) / 12)
        share: Amount = (last - first) / (end - start)
        if number >= schedule.payments:
            share = 0.0 if to_maturity else share
        elif loan.sculpt_by == "instalment" and part != (start, end):
            # Instalments that follow the seasons take each season's own cash; any others, an even part.
            own, whole = (m.CFADS.read(book, timeline.between(*each)) for each in (part, (start, end)))
            share = ratio(own, whole, otherwise=(last - first) / (end - start))
        kept, grown = 1 - half * rate, 1 + (1 - half) * rate
        if loan.currency is not None:
            before, after = (exchange_index(model, loan, timeline.period_of(month - 1)) for month in part)
            grown = grown * (after / before)
        on_cash, on_later = (on_cash * kept + share) / grown, on_later * kept / grown
    return on_cash / on_later, 1 / on_later - 1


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
    cash, values, debts = m.CFADS.series(book, periods), [], []
    for name in model.project.senior_loans:
        values.append(values_ahead(cash, discounting(model, book, name, spans, to_maturity=True)))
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
