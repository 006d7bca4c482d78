"""Why each account moved, told from the other accounts of its entry. The company's books do not say."""

from collections.abc import Collection, Sequence
from datetime import date
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from ledger.core import accounts
from ledger.core.entries import Entry, Flow, Kind, Posting


class Role(Enum):
    LOAN = auto()
    INTEREST_PAYABLE = auto()
    IDC = auto()
    CONSTRUCTION_EXCHANGE = auto()
    WORKS = auto()
    FINISHED = auto()
    INPUT_VAT = auto()
    OUTPUT_VAT = auto()
    RETAINED = auto()
    CASH = auto()
    INTEREST = auto()
    EXCHANGE = auto()
    INCOME = auto()
    EXPENSE = auto()
    OTHER = auto()


_ACCOUNTS = {  # the first that fits
    Role.LOAN: (accounts.TERM_LOANS, accounts.WORKING_CAPITAL_LOAN, accounts.SHORT_TERM_LOAN),
    Role.INTEREST_PAYABLE: (accounts.INTEREST_PAYABLE,),
    Role.IDC: (accounts.IDC,),
    Role.CONSTRUCTION_EXCHANGE: (accounts.CONSTRUCTION_EXCHANGE,),
    Role.WORKS: (accounts.IN_PROGRESS,),
    Role.FINISHED: (accounts.LAND, accounts.FIXED_COST, accounts.INTANGIBLE_COST),
    Role.INPUT_VAT: (accounts.INPUT_VAT,),
    Role.OUTPUT_VAT: (accounts.OUTPUT_VAT,),
    Role.RETAINED: (accounts.RETAINED_PROFIT,),
    Role.CASH: (accounts.CASH, accounts.CONSTRUCTION_FUNDS),
    Role.INTEREST: (accounts.INTEREST,),
    Role.EXCHANGE: (accounts.EXCHANGE_LOSS,),
    Role.INCOME: (accounts.INCOME,),
    Role.EXPENSE: (accounts.EXPENSES,),
}
_CONSTRUCTION = {Role.IDC, Role.CONSTRUCTION_EXCHANGE, Role.WORKS}
_EXCHANGE = {Role.EXCHANGE, Role.CONSTRUCTION_EXCHANGE}
_INTEREST = {Role.IDC, Role.INTEREST_PAYABLE, Role.INTEREST}
_PROFIT = {Role.INCOME, Role.EXPENSE, Role.INTEREST, Role.EXCHANGE}
_PLAIN = {Role.CASH, Role.OTHER, *_PROFIT}


class Leg(NamedTuple):
    posting: Posting
    role: Role
    is_debit: bool  # the column that it was written in: red ink is a negative debit or credit

    def part(self, amount: int, flow: Flow) -> "Leg":
        return self._replace(posting=self.posting._replace(amount=amount, flow=flow))


def with_flows(entry: Entry, first_operating_day: date | None, red_ink: Collection[int] = ()) -> Entry:
    """The entry with a flow for each posting that needs one and has none, and marked if it closes a period.

    `red_ink` holds the positions of postings written as negative amounts. A posting that is partly one
    flow and partly another is split. With no `first_operating_day`, the project is still being built.
    """
    if entry.kind in (Kind.OPENING, Kind.CLOSING):
        return _marked(entry, entry.kind)
    for posting in entry.postings:
        if _needs_flow(posting.account):
            break
    else:
        return entry
    legs = [
        Leg(posting, _role(posting.account), (posting.amount > 0) != (index in red_ink))
        for index, posting in enumerate(entry.postings)
    ]
    roles = {leg.role for leg in legs}
    if Role.RETAINED in roles and roles & _PROFIT and roles <= {Role.RETAINED, *_PROFIT}:
        return _marked(entry, Kind.CLOSING)
    if len({posting.account for posting in entry.postings}) == 1:
        return entry  # such as a loan's next instalments moved to current liabilities
    legs = _transferred(legs, {Role.FINISHED}, _CONSTRUCTION, Flow.CAPITALISED)
    legs = _transferred(legs, {Role.OUTPUT_VAT}, {Role.INPUT_VAT}, Flow.OFFSET)
    is_built = first_operating_day is not None and entry.date >= first_operating_day
    sides = {side: {leg.role for leg in legs if leg.is_debit == side} for side in (True, False)}
    flows = [
        leg.posting.flow or _flow(leg, sides[leg.is_debit], sides[not leg.is_debit], is_built) for leg in legs
    ]
    if Flow.INVESTED in flows:
        flows = [
            flow or (Flow.INVESTED if leg.role is Role.INPUT_VAT else flow)
            for leg, flow in zip(legs, flows, strict=True)
        ]
    return entry._replace(
        postings=tuple(leg.posting._replace(flow=flow) for leg, flow in zip(legs, flows, strict=True))
    )


def with_closing_marked(postings: Sequence[Posting]) -> tuple[Posting, ...]:
    """For a month's gross movements. Books that close each month debit and credit every income and expense
    account alike, and the side that closed it must not cancel the month's result."""
    net: dict[str, int] = {}
    for posting in postings:
        if _role(posting.account) in _PROFIT:
            net[posting.source_account] = net.get(posting.source_account, 0) + posting.amount
    if (
        not net
        or any(net.values())
        or all(_role(posting.account) is not Role.RETAINED for posting in postings)
    ):
        return tuple(postings)
    marked = []
    seen = set()
    for posting in postings:
        role, is_debit = _role(posting.account), posting.source_account not in seen  # the debit comes first
        seen.add(posting.source_account)
        closes = role is Role.RETAINED or (role in _PROFIT and is_debit == (role is Role.INCOME))
        marked.append(posting._replace(flow=Flow.CLOSING) if closes else posting)
    return tuple(marked)


@lru_cache(maxsize=4096)
def _role(account: str) -> Role:
    return next(
        (role for role, parents in _ACCOUNTS.items() if accounts.is_under(account, parents)), Role.OTHER
    )


@lru_cache(maxsize=4096)
def _needs_flow(account: str) -> bool:
    return _role(account) not in _PLAIN


def _marked(entry: Entry, kind: Kind) -> Entry:
    postings = tuple(posting._replace(flow=posting.flow or Flow(kind.value)) for posting in entry.postings)
    return entry._replace(kind=kind, postings=postings)


def _transferred(legs: list[Leg], debited: set[Role], credited: set[Role], flow: Flow) -> list[Leg]:
    """Mark what moves from one kind of account to the other; the rest of either side is left unmarked."""

    def size(roles: set[Role], sign: int) -> int:
        return sum(
            max(sign * leg.posting.amount, 0) for leg in legs if leg.role in roles and not leg.posting.flow
        )

    sign, moved = 1, min(size(debited, 1), size(credited, -1))
    if not moved and all(leg.role in debited | credited for leg in legs):  # such a transfer, reversed
        sign, moved = -1, min(size(debited, -1), size(credited, 1))
    if not moved:
        return legs
    left, marked = {sign: moved, -sign: moved}, []
    for leg in legs:
        side = (
            0 if leg.posting.flow else sign if leg.role in debited else -sign if leg.role in credited else 0
        )
        taken = min(max(side * leg.posting.amount, 0), left.get(side, 0))
        if taken:
            left[side] -= taken
            marked.append(leg.part(side * taken, flow))
        if rest := leg.posting.amount - side * taken:
            marked.append(leg.part(rest, leg.posting.flow))
    return marked


def _flow(leg: Leg, beside: set[Role], against: set[Role], is_built: bool) -> Flow:
    if leg.role in (Role.LOAN, Role.INTEREST_PAYABLE):
        return _debt_flow(leg, beside, against, is_built)
    if leg.role in _CONSTRUCTION:
        return Flow.INVESTED
    if leg.role is Role.FINISHED:
        return Flow.RENOVATED if is_built else Flow.INVESTED
    is_refunded_sale = Role.INCOME in beside and Role.INCOME not in against
    if leg.role is Role.OUTPUT_VAT and leg.is_debit and Role.CASH in against and not is_refunded_sale:
        return Flow.PAID
    return Flow.NONE


def _debt_flow(leg: Leg, beside: set[Role], against: set[Role], is_built: bool) -> Flow:
    if against and against <= _EXCHANGE:
        return Flow.REVALUED
    loan_side, interest_side = (beside, against) if leg.role is Role.LOAN else (against, beside)
    if loan_side == {Role.LOAN} and interest_side and interest_side <= _INTEREST:
        is_operating = Role.INTEREST in interest_side or (is_built and Role.IDC not in interest_side)
        return Flow.DEFERRED if is_operating else Flow.ROLLED_UP
    if leg.role is Role.LOAN:
        return Flow.REPAID if leg.is_debit else Flow.DRAWN
    if against == {Role.IDC}:
        return Flow.INVESTED
    return Flow.PAID if leg.is_debit else Flow.ACCRUED
