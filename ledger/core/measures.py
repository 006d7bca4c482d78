"""Figures read from a book, shared by the rules and the statements so that each is defined once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal, NamedTuple

from ledger.core import accounts as a
from ledger.core.amounts import Amount, total
from ledger.core.book import Book, Selection, Signed, net
from ledger.core.entries import Flow

When = Literal["movement", "opening", "closing"]


class Term(NamedTuple):
    sign: int  # 1 shows a debit as positive, -1 a credit
    selection: Selection
    when: When


@dataclass(frozen=True)
class Measure:
    """A signed sum of movements and balances."""

    terms: tuple[Term, ...] = ()

    def __add__(self, other: "Measure") -> "Measure":
        return Measure(self.terms + other.terms)

    def __neg__(self) -> "Measure":
        return Measure(tuple(term._replace(sign=-term.sign) for term in self.terms))

    def __sub__(self, other: "Measure") -> "Measure":
        return self + -other

    def read(self, book: Book, periods: range) -> Amount:
        plain: float = 0
        arrays: list[Signed] = []
        for sign, selection, when in self.terms:
            span = (
                periods if when == "movement" else range(periods.start if when == "opening" else periods.stop)
            )
            plain += book.gather(selection, span, sign, arrays)
        return net(plain, arrays)

    def series(self, book: Book, spans: Sequence[range]) -> list[Amount]:
        """The same as `read` for each of several spans in order of time, without adding anything twice."""
        by_time: dict[When, list[Term]] = {}
        for term in self.terms:
            if book.holds(term.selection):
                by_time.setdefault(term.when, []).append(term._replace(when="movement"))
        parts = [_series(Measure(tuple(terms)), when, book, spans) for when, terms in by_time.items()]
        return list(map(total, zip(*parts, strict=True))) if parts else [0] * len(spans)


def _series(movement: Measure, when: When, book: Book, spans: Sequence[range]) -> Iterator[Amount]:
    if when == "movement":
        return (movement.read(book, span) for span in spans)
    ends = [span.start if when == "opening" else span.stop for span in spans]
    return accumulate(movement.read(book, range(*pair)) for pair in zip([0, *ends], ends, strict=False))


def debited(*accounts: str, flows: tuple[Flow, ...] = (), but: tuple[Flow, ...] = ()) -> Measure:
    """Net debits in a span. Closing entries and balances brought forward count only if named."""
    selection = Selection(accounts, flows, () if flows else (*but, Flow.CLOSING, Flow.OPENING))
    return Measure((Term(1, selection, "movement"),))


def credited(*accounts: str, flows: tuple[Flow, ...] = (), but: tuple[Flow, ...] = ()) -> Measure:
    return -debited(*accounts, flows=flows, but=but)


def held(*accounts: str, when: When = "closing") -> Measure:
    """A debit balance."""
    return Measure((Term(1, Selection(accounts), when),))


def owed(*accounts: str, when: When = "closing") -> Measure:
    """A credit balance."""
    return -held(*accounts, when=when)


ASSET_COSTS = (a.LAND, a.FIXED_COST, a.INTANGIBLE_COST)
WRITTEN_DOWN = (a.FIXED_DEPRECIATION, a.INTANGIBLE_AMORTISATION)
OTHER_INCOMES = (*a.INCOME_KINDS.values(), a.PASSED_THROUGH)
_INVESTED = (Flow.INVESTED,)
_NOT_SPENDING = (Flow.CAPITALISED, Flow.WRITTEN_OFF)

WORKS = debited(a.WORKS, but=_NOT_SPENDING) + debited(*ASSET_COSTS, flows=_INVESTED)
PHYSICAL_CONTINGENCY = debited(a.PHYSICAL_CONTINGENCY, but=_NOT_SPENDING)
PRICE_CONTINGENCY = debited(a.PRICE_CONTINGENCY, but=_NOT_SPENDING)
ASSET_VAT = debited(a.INPUT_VAT, flows=_INVESTED)
SPENDING = WORKS + PHYSICAL_CONTINGENCY + PRICE_CONTINGENCY + ASSET_VAT
IDC = debited(a.IDC, but=_NOT_SPENDING)
LOAN_FEES = debited(a.LOAN_FEES, but=_NOT_SPENDING)
CONSTRUCTION_EXCHANGE = debited(a.CONSTRUCTION_EXCHANGE, but=_NOT_SPENDING)
PROJECT_COST = SPENDING + IDC + LOAN_FEES + CONSTRUCTION_EXCHANGE
RENOVATION = debited(*ASSET_COSTS, flows=(Flow.RENOVATED,))
RESIDUAL_VALUE = credited(a.DISPOSAL, but=(Flow.WRITTEN_OFF,))

SALEABLE_ENERGY = debited(a.ENERGY_SALEABLE)
ENERGY_REVENUE = credited(a.SALES)
OTHER_INCOME = credited(*OTHER_INCOMES)
REVENUE = ENERGY_REVENUE + OTHER_INCOME
SALES_TAX = debited(a.SALES_TAX, a.VAT_SURCHARGE)
OPERATING_COST = debited(a.OPERATING_COSTS)
EBITDA = REVENUE - SALES_TAX - OPERATING_COST
DEPRECIATION = debited(a.DEPRECIATION)
AMORTISATION = debited(a.AMORTISATION)
EBIT = EBITDA - DEPRECIATION - AMORTISATION
INTEREST = debited(a.INTEREST)
LOAN_INTEREST = debited(a.LOAN_INTEREST)
OTHER_INTEREST = debited(a.WORKING_CAPITAL_INTEREST, a.SHORT_TERM_INTEREST)
EXCHANGE_LOSS = debited(a.EXCHANGE_LOSS)
PROFIT_BEFORE_TAX = EBIT - INTEREST - EXCHANGE_LOSS + credited(a.DISPOSAL)
CURRENT_TAX = debited(a.CURRENT_TAX)
NET_PROFIT = PROFIT_BEFORE_TAX - debited(a.INCOME_TAX)

WORKING_CAPITAL_GROWTH = debited(a.WORKING_CAPITAL, but=(Flow.RECOVERED,))
WORKING_CAPITAL_RECOVERED = credited(a.WORKING_CAPITAL, flows=(Flow.RECOVERED,))
WORKING_CAPITAL_FUNDING = credited(a.WORKING_CAPITAL_LOAN, a.WORKING_CAPITAL_EQUITY, but=(Flow.RECOVERED,))
CFADS = EBITDA - CURRENT_TAX - RENOVATION - WORKING_CAPITAL_GROWTH + WORKING_CAPITAL_FUNDING

PRINCIPAL = debited(a.TERM_LOANS, flows=(Flow.REPAID,))
TERM_DEBT_SERVICE = LOAN_INTEREST + PRINCIPAL
SHORT_TERM_REPAID = debited(a.SHORT_TERM_LOAN, flows=(Flow.REPAID,))

# Each definition of the DSCR: the cash, and the debt service that it covers.
DSCR = {
    "ahec": (EBITDA - OTHER_INTEREST - CURRENT_TAX, TERM_DEBT_SERVICE),
    "unido": (EBITDA - CURRENT_TAX - RENOVATION, INTEREST + PRINCIPAL + SHORT_TERM_REPAID),
    "cfads": (CFADS, TERM_DEBT_SERVICE),
}


def debt_service(loans: Sequence[str]) -> Measure:
    """Interest and instalments of some of the term loans."""
    interest = debited(*(a.child(a.LOAN_INTEREST, name) for name in loans))
    return interest + debited(*(a.child(a.TERM_LOANS, name) for name in loans), flows=(Flow.REPAID,))
