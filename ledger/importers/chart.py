"""The accounts to which the actual book may post: each leaf of the chart, and whatever lies under one."""

from collections.abc import Iterable
from difflib import get_close_matches

from ledger.core import accounts
from ledger.files.spelling import plain, quoted

_NAMES = {
    name
    for name in vars(accounts).values()
    if isinstance(name, str) and name.partition(":")[0] in accounts.FINANCIAL
}
LEAVES = sorted(name for name in _NAMES if not any(other.startswith(f"{name}:") for other in _NAMES))

# A forecast starts from these balances, which it finds by the project's own names.
_BY_NAME = (accounts.TERM_LOANS, accounts.FIXED_COST, accounts.FIXED_DEPRECIATION, accounts.INTANGIBLE_COST)
# Where a path under a heading of the chart is counted, if its words say no more.
GENERAL = {
    accounts.ASSETS: accounts.OTHER_ASSETS,
    accounts.WORKING_CAPITAL: accounts.OTHER_WORKING_CAPITAL,
    accounts.IN_PROGRESS: accounts.WORKS,
    "Assets:Fixed": accounts.FIXED_COST,
    "Assets:Intangible": accounts.INTANGIBLE_COST,
    accounts.LIABILITIES: accounts.PAYABLES,
    accounts.EQUITY: accounts.SHARE_CAPITAL,
    accounts.CAPITAL: accounts.SHARE_CAPITAL,
    accounts.CAPITAL_RESERVE: accounts.CONSTRUCTION_GRANTS,
    accounts.INCOME: accounts.OTHER_INCOME,
    accounts.SALES: accounts.ENERGY_SALES,
    accounts.EXPENSES: accounts.RUNNING_COSTS,
    accounts.OPERATING_COSTS: accounts.RUNNING_COSTS,
    accounts.INTEREST: accounts.LOAN_INTEREST,
    accounts.INCOME_TAX: accounts.CURRENT_TAX,
}


class ChartOfAccounts:
    """`own` are the project's accounts under the leaves, such as Liabilities:Loans:term."""

    def __init__(self, own: Iterable[str] = ()) -> None:
        self._own = sorted({name for name in own if accounts.is_under(name, tuple(LEAVES))} - {*LEAVES})
        self._spelling = {name.casefold(): name for name in (*LEAVES, *self._own)}

    def find(self, text: str) -> str | None:
        """The account as the chart spells it, or None if it is not one that takes postings."""
        return _under(text, self._spelling)

    def account(self, text: str, likely: str = "") -> str:
        """As `find`, but raises ValueError with the nearest name, or with `likely` if none is very near."""
        if found := self.find(text):
            return found
        wanted = plain(text).casefold()
        below = [name for key, name in self._spelling.items() if key.startswith(f"{wanted}:")]
        if below:
            raise ValueError(f"{quoted(text)} is a heading of the chart. Choose from {', '.join(below)}")
        close = get_close_matches(wanted[:200], self._spelling, n=1, cutoff=0.85 if likely else 0.4)
        meant = self._spelling[close[0]] if close else likely
        cure = f"Did you mean {meant}?" if meant else f"Name one such as {accounts.CASH}"
        raise ValueError(f"{quoted(text)} is not in the chart of accounts. {cure}")

    def heading(self, text: str) -> str | None:
        """The deepest heading of the chart that a path lies under, if any."""
        path = _under(text, {heading.casefold(): heading for heading in GENERAL})
        return (
            next((name for name in accounts.lineage(path)[::-1] if name in GENERAL), None) if path else None
        )

    def children(self, leaf: str) -> list[str]:
        return [name for name in self._own if name.startswith(f"{leaf}:")]

    def doubt(self, account: str) -> str | None:
        """A warning for a loan or an asset that the project file does not know."""
        for leaf in _BY_NAME:
            known = self.children(leaf)
            if known and accounts.is_under(account, (leaf,)) and not accounts.is_under(account, tuple(known)):
                nearest = get_close_matches(account, known, n=1, cutoff=0)[0]
                return f"{account} is not in the project file. Did you mean {nearest}?"
        return None


def _under(text: str, parents: dict[str, str]) -> str | None:
    parts = [part.strip() for part in plain(text).split(":", 20)]
    for depth in range(len(parts), 0, -1) if all(parts) else ():
        if parent := parents.get(":".join(parts[:depth]).casefold()):
            return ":".join([parent, *parts[depth:]])
    return None
