"""Keys: account names that are safe in the criteria of SUMIFS.

Criteria ignore letter case and give a meaning to `*`, `?`, `~`, `=` and `<`. So each part of a name that
a user chose becomes a number: `Income:Sales:Energy:grid` has the key `Income:Sales:Energy:#1`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import accumulate

from ledger.core import accounts

KEY = "Journal_key"
# The journal has a column for each depth at which a key can be cut. An exact match on one of them selects an
# account with all below it, many times faster than a wildcard would.
LEVELS = tuple(f"Journal_level{depth}" for depth in range(1, 5))

_STANDARD = frozenset(
    parent
    for name, account in vars(accounts).items()
    if name.isupper() and isinstance(account, str)
    for parent in accumulate(account.split(":"), accounts.child)
)


class Keys:
    def __init__(self, names: Iterable[str]) -> None:
        self.of: dict[str, str] = {}  # every account that was asked for
        self._children: Counter[str] = Counter()
        for name in names:
            self.key(name)

    def key(self, account: str) -> str:
        if account not in self.of:
            parent = account.rpartition(":")[0]
            if account in _STANDARD:
                self.of[account] = account
            else:
                self._children[parent] += 1
                self.of[account] = f"{self.key(parent)}:#{self._children[parent]}"
        return self.of[account]

    def criteria(self, names: tuple[str, ...]) -> dict[str, list[str]]:
        """By the journal's column, the keys that select some accounts. No line is taken twice."""
        found: dict[str, list[str]] = defaultdict(list)
        for name in dict.fromkeys(names):
            if accounts.is_under(name, tuple(other for other in names if other != name)):
                continue
            key, depth = self.key(name), name.count(":")
            if depth < len(LEVELS):
                found[LEVELS[depth]].append(f'"{key}"')
            else:
                found[KEY] += [
                    f'"{key}"' for each, key in self.of.items() if accounts.is_under(each, (name,))
                ]
        return found


def levels(key: str) -> list[str]:
    return [":".join(key.split(":")[:depth]) for depth in range(1, len(LEVELS) + 1)]
