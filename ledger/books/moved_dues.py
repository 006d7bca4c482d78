"""Debt service that the books moved to the payables. It left the loan's accounts, and is still owed."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from ledger.books.actuals import Actuals
from ledger.core import accounts as a
from ledger.core.entries import Entry, Flow
from ledger.store import ACTUAL, Filter

_DEBT = (a.TERM_LOANS, a.INTEREST_PAYABLE, a.LOAN_INTEREST)
_MONEY = (a.CASH, a.CONSTRUCTION_FUNDS, a.DEBT_SERVICE_RESERVE)
# Paid, by the company or for it by its owners, or moved back to the loan's accounts.
_SETTLING = (*_MONEY, a.SHAREHOLDER_LOANS, a.CAPITAL, *_DEBT)

Party = tuple[str, str]  # an account, and its name in the company's own books


class Held(NamedTuple):
    party: Party
    account: str  # the one that it left


@dataclass
class MovedDues:
    held: Counter[Held] = field(default_factory=Counter)  # as the books end
    # By month, and the account that it left:
    rises: Counter[tuple[int, str]] = field(default_factory=Counter)
    returned: Counter[tuple[int, str]] = field(default_factory=Counter)  # and booked as a draw

    def add(self, month: int, key: Held, amount: int) -> None:
        self.held[key] += amount
        self.rises[month, key.account] += amount

    def take_in(self, month: int, entry: Entry, party: Party, credited: int, left: Counter[str]) -> None:
        """`left` is what the entry debited to debt and did not pay."""
        for account, amount in sorted(left.items()):
            if (moved := min(amount, credited, left.total() - _paid(entry))) > 0:
                self.add(month, Held(party, account), moved)
                left[account] -= moved
                credited -= moved

    def settle(self, month: int, entry: Entry, party: Party, debited: int, balance: int) -> None:
        """Among other bills it is the last to be paid, unless a payment is of its very amount."""
        own = {key: amount for key, amount in sorted(self.held.items()) if key.party == party and amount}
        own = next(({key: x} for key, x in own.items() if x == debited), own)
        whole, is_back = sum(own.values()), entry.touches(_DEBT) and not entry.touches(_MONEY)
        rest = debited if is_back or debited == whole else min(debited, whole - balance)
        others = [x for x in entry.postings if x.amount < 0 and a.is_under(x.account, (a.PAYABLES,))]
        for key, amount in own.items():
            part = max(0, min(amount, rest))
            rest -= part
            if entry.touches(_SETTLING):
                self.add(month, key, -part)
                for x in entry.postings:
                    if x.flow is Flow.DRAWN and x.amount < 0 and is_back:
                        self.returned[month, x.account] += min(part, -x.amount)
            elif others:
                self.held[key] -= part
                self.held[Held((others[0].account, others[0].source_account), key.account)] += part


def moved_dues(actuals: Actuals, start: int) -> MovedDues:
    """From a month on."""
    found, balances = MovedDues(), Counter[Party]()
    journal = actuals.ledger.journal(ACTUAL, Filter(accounts=(a.PAYABLES,), until=actuals.last_day))
    for entry in sorted((each.entry for each in journal), key=lambda entry: entry.date):
        month, left = actuals.timeline.month_of(entry.date), _debited_to_debt(entry)
        for account, amount, flow, name in entry.postings:
            if a.is_under(account, (a.PAYABLES,)):
                balances[account, name] -= amount
                if amount > 0:
                    found.settle(month, entry, (account, name), amount, balances[account, name])
                elif month >= start and flow is not Flow.OPENING:
                    found.take_in(month, entry, (account, name), -amount, left)
    return found


def _paid(entry: Entry) -> int:
    return -sum(x.amount for x in entry.postings if x.amount < 0 and a.is_under(x.account, _MONEY + _DEBT))


def _debited_to_debt(entry: Entry) -> Counter[str]:
    """In a month's totals nothing tells which debit a bill stands for, so they give none."""
    debits, found = [x for x in entry.postings if x.amount > 0], Counter[str]()
    if not entry.touches(_MONEY) or all(a.is_under(x.account, _DEBT) for x in debits):
        for x in debits:
            if a.is_under(x.account, _DEBT):
                found[x.account] += x.amount
    return found
