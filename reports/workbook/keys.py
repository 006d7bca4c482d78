"""Keys: account names that are safe in the criteria of SUMIFS.

Criteria ignore letter case and give a meaning to `*`, `?`, `~`, `=` and `<`. So each part of a name that
a user chose becomes a number: `Income:Sales:Energy:grid` has the key `Income:Sales:Energy:#1:`.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import accumulate

from ledger.core import accounts

_STANDARD = frozenset(
    parent
    for name, account in vars(accounts).items()
    if name.isupper() and isinstance(account, str)
    for parent in accumulate(account.split(":"), accounts.child)
)


class Keys:
    def __init__(self, names: Iterable[str]) -> None:
        self.of: dict[str, str] = {}  # every account that was asked for, and its parents
        self._children: Counter[str] = Counter()
        for name in names:
            self.key(name)

    def key(self, account: str) -> str:
        if account not in self.of:
            parent = account.rpartition(":")[0]
            if account in _STANDARD:
                self.of[account] = f"{account}:"
            else:
                self._children[parent] += 1
                self.of[account] = f"{self.key(parent) if parent else ''}#{self._children[parent]}:"
        return self.of[account]

    def criteria(self, names: tuple[str, ...]) -> list[str]:
        """For some accounts and all below them, so that no line is taken twice."""
        tops = (x for x in names if not accounts.is_under(x, tuple(other for other in names if other != x)))
        return [f'"{self.key(name)}*"' for name in dict.fromkeys(tops)]
