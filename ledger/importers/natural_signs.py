"""QuickBooks Online's Amount is plus for whatever raises its account, be that a debit or a credit.

The file does not give the accounts' types. But each transaction balances, which ties their signs together,
and the names of a few then show which way round they all are.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import product

from ledger.core import accounts as a
from ledger.importers.chart import ChartOfAccounts
from ledger.importers.suggestions import suggest

Transaction = dict[str, int]  # each account's amount
_MOST_OPEN = 8  # accounts of one transaction whose signs are tried together
_MAJORITY = 3  # names that agree, for each that does not


def credit_accounts(transactions: Iterable[Transaction]) -> set[str]:
    """The accounts whose plus is a credit. None are given unless the file proves them all."""
    moved = [{name: amount for name, amount in each.items() if amount} for each in transactions]
    if not any(sum(each.values()) for each in moved):
        return set()
    signs: dict[str, int] = {}
    for name, _ in Counter(name for each in moved for name in each).most_common():
        if name not in signs:
            tied = _tied_to(name, moved)
            votes = Counter(sign * (signs.get(each) or _by_name(each)) for each, sign in tied.items())
            if way := next((way for way in (1, -1) if votes[way] >= max(_MAJORITY * votes[-way], 1)), 0):
                signs |= {each: sign * way for each, sign in tied.items()}
    is_whole = all(name in signs for each in moved for name in each)
    is_proved = is_whole and not any(_net(each, signs) for each in moved)
    return {name for name, sign in signs.items() if sign < 0} if is_proved else set()


def _net(transaction: Transaction, signs: dict[str, int]) -> int:
    return sum(signs[name] * amount for name, amount in transaction.items())


def _tied_to(first: str, transactions: list[Transaction]) -> dict[str, int]:
    """The signs that follow if this account's plus is a debit."""
    signs, known = {first: 1}, 0
    while len(signs) > known:
        known = len(signs)
        for each in transactions:
            unknown = [name for name in each if name not in signs]
            if 0 < len(unknown) < len(each) and len(unknown) <= _MOST_OPEN:
                tried = (
                    dict(zip(unknown, way, strict=True)) for way in product((1, -1), repeat=len(unknown))
                )
                fitting = [way for way in tried if not _net(each, signs | way)]
                signs |= {n: fitting[0][n] for n in unknown if len({way[n] for way in fitting}) == 1}
    return signs


def _by_name(name: str) -> int:
    """Some accounts, such as advance tax, have their place in our chart on the other side."""
    leaf = suggest(name, ChartOfAccounts())
    if a.is_under(leaf, (a.ASSETS, a.EXPENSES)):
        return 1
    return -1 if a.is_under(leaf, (a.LIABILITIES, a.EQUITY, a.INCOME)) else 0
