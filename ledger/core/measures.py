"""Figures read from a book, shared by the rules and the statements so that each is defined once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise, starmap
from operator import add
from typing import Literal, NamedTuple

from ledger.core import accounts as a
from ledger.core.amounts import Amount
from ledger.core.book import Book, Selection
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
        return self._negated

    @cached_property
    def _negated(self) -> "Measure":
        return Measure(tuple(term._replace(sign=-term.sign) for term in self.terms))

    def __sub__(self, other: "Measure") -> "Measure":
        return self + -other

    @cached_property
    def _by_time(self) -> dict[When, list[tuple[int, Selection]]]:
        found: dict[When, list[tuple[int, Selection]]] = {}
        for sign, selection, when in self.terms:
            found.setdefault(when, []).append((sign, selection))
        return found

    def read(self, book: Book, periods: range) -> Amount:
        result: Amount | None = None
        for when, selections in self._by_time.items():
            part = book.movement(selections, periods if when == "movement" else range(_end(when, periods)))
            result = part if result is None else result + part
        return 0 if result is None else result

    def series(self, book: Book, spans: Sequence[range]) -> list[Amount]:
        """The same as `read` for each of several spans in order of time, without adding anything twice."""
        result: list[Amount] = []
        for when, selections in self._by_time.items():
            if when == "movement":
                part = book.movement_in_each(selections, spans)
            else:
                steps = list(starmap(range, pairwise([0, *(_end(when, span) for span in spans)])))
                part = list(accumulate(book.movement_in_each(selections, steps)))
            result = list(map(add, result, part)) if result else part
        return result or [0] * len(spans)


def _end(when: When, span: range) -> int:
    """A balance is the movement of all periods before this one."""
    return span.start if when == "opening" else span.stop


@lru_cache(maxsize=4096)  # rules ask for the same ones in every period
def debited(*accounts: str, flows: tuple[Flow, ...] = (), but: tuple[Flow, ...] = ()) -> Measure:
    """Net debits in a span. Closing entries and balances brought forward count only if named."""
    selection = Selection(accounts, flows, () if flows else (*but, Flow.CLOSING, Flow.OPENING))
    return Measure((Term(1, selection, "movement"),))


def credited(*accounts: str, flows: tuple[Flow, ...] = (), but: tuple[Flow, ...] = ()) -> Measure:
    return -debited(*accounts, flows=flows, but=but)


@lru_cache(maxsize=4096)
def held(*accounts: str, when: When = "closing") -> Measure:
    """A debit balance."""
    return Measure((Term(1, Selection(accounts), when),))


def owed(*accounts: str, when: When = "closing") -> Measure:
    """A credit balance."""
    return -held(*accounts, when=when)


ASSET_COSTS = (a.LAND, a.FIXED_COST, a.INTANGIBLE_COST)
WRITTEN_DOWN = (a.FIXED_DEPRECIATION, a.INTANGIBLE_AMORTISATION)
OTHER_INCOMES = (*a.INCOME_KINDS.values(), a.INTEREST_INCOME, a.PASSED_THROUGH, a.DELAY_DAMAGES)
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
OTHER_INTEREST = debited(a.WORKING_CAPITAL_INTEREST, a.SHORT_TERM_INTEREST, a.SHAREHOLDER_INTEREST)
EXCHANGE_LOSS = debited(a.EXCHANGE_LOSS)
PROFIT_BEFORE_TAX = EBIT - INTEREST - EXCHANGE_LOSS + credited(a.DISPOSAL)
CURRENT_TAX = debited(a.CURRENT_TAX)
NET_PROFIT = PROFIT_BEFORE_TAX - debited(a.INCOME_TAX)

WORKING_CAPITAL_GROWTH = debited(a.WORKING_CAPITAL, but=(Flow.RECOVERED,))
WORKING_CAPITAL_RECOVERED = credited(a.WORKING_CAPITAL, flows=(Flow.RECOVERED,))
WORKING_CAPITAL_FUNDING = credited(a.WORKING_CAPITAL_LOAN, a.WORKING_CAPITAL_EQUITY, but=(Flow.RECOVERED,))
VAT_PAID = debited(a.OUTPUT_VAT, flows=(Flow.PAID,))

# Returns and cover take what is settled at a fiscal year's end as spread over its months of operation.
SPREAD_CHARGES = debited(a.SPREAD_CHARGES)
TAX_SPREAD = CURRENT_TAX + debited(a.SPREAD_TAX)
# Damages come once, so they are no cover. What is charged on them is left out with them.
DAMAGES_KEPT = credited(a.DELAY_DAMAGES) - debited(a.CHARGES_ON_DAMAGES)
_AFTER_TAX = EBITDA - SPREAD_CHARGES - TAX_SPREAD - DAMAGES_KEPT
# A maintenance reserve moves the cost of a renovation to the years that save for it.
RENEWALS = RENOVATION + debited(a.MAINTENANCE_RESERVE, but=(Flow.RECOVERED,))
CFADS = _AFTER_TAX - RENEWALS - WORKING_CAPITAL_GROWTH + WORKING_CAPITAL_FUNDING

PRINCIPAL = debited(a.TERM_LOANS, flows=(Flow.REPAID,))
SHORT_TERM_REPAID = debited(a.SHORT_TERM_LOAN, flows=(Flow.REPAID, Flow.PREPAID))
INTEREST_INCOME = credited(a.INTEREST_INCOME)
DISTRIBUTIONS = debited(a.DIVIDENDS, a.CAPITAL_RETURNED)
BORROWINGS = owed(a.TERM_LOANS, a.WORKING_CAPITAL_LOAN, a.SHORT_TERM_LOAN)
NET_ASSETS = held(a.ASSETS, a.LIABILITIES)


def debt_service(loans: Sequence[str] | None = None) -> Measure:
    """Interest and instalments as they fall due, paid or not: of all term loans, or of those named."""

    def own(parent: str) -> list[str]:
        return [parent] if loans is None else [a.child(parent, name) for name in loans]

    # Foreign interest falls due at the exchange rate of its day, not that at which it accrued.
    interest = debited(*own(a.LOAN_INTEREST)) + credited(*own(a.INTEREST_PAYABLE), flows=(Flow.REVALUED,))
    return interest + debited(*own(a.TERM_LOANS), flows=(Flow.REPAID,)) + debited(*own(a.DUE_UNPAID))


TERM_DEBT_SERVICE = debt_service()
# What is borrowed and repaid within a project year is prepaid: it bridges a season, and is no debt service.
_SHORT_TERM_DUE = debited(a.SHORT_TERM_LOAN, flows=(Flow.REPAID,))

# Each definition of the DSCR: the cash, and the debt service that it covers.
DSCR = {
    "ahec": (_AFTER_TAX - OTHER_INTEREST, TERM_DEBT_SERVICE),
    "unido": (_AFTER_TAX - RENEWALS, TERM_DEBT_SERVICE + OTHER_INTEREST + _SHORT_TERM_DUE),
    "cfads": (CFADS, TERM_DEBT_SERVICE),
}
