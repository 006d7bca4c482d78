"""Which of the suppliers' balances arose from building the plant. Loans and equity pay those, not sales."""

from collections import Counter, defaultdict

from ledger.books.actuals import Actuals
from ledger.core import accounts as a
from ledger.core.entries import Flow
from ledger.store import ACTUAL, Filter

FINISHING_MONTHS = 12  # spending on the works this soon after COD completes the plant, and renews nothing
_SIGNS = {a.PAYABLES: -1, a.RETENTION: -1, a.ADVANCES: 1}  # of each account's usual balance

Supplier = tuple[str, str]  # an account, and its name in the company's own books


def owed_for_works(actuals: Actuals, cod: int) -> dict[str, dict[int, int]]:
    """For each account, the part of its balance that is for the works as each month from COD begins."""
    return {parent: _for_works(actuals, cod, parent, sign) for parent, sign in _SIGNS.items()}


def _for_works(actuals: Actuals, cod: int, parent: str, sign: int) -> dict[int, int]:
    """Where one supplier has bills of both kinds, a payment is taken to settle running costs first."""
    moved: defaultdict[int, Counter[Supplier]] = defaultdict(Counter)
    billed: defaultdict[int, Counter[Supplier]] = defaultdict(Counter)
    for _, entry, *_ in actuals.ledger.journal(ACTUAL, Filter(accounts=(parent,), until=actuals.last_day)):
        month = max(cod - 1, actuals.timeline.month_of(entry.date))
        is_works = any(a.is_under(posting.account, (a.IN_PROGRESS,)) for posting in entry.postings)
        for account, amount, flow, name in entry.postings:
            if a.is_under(account, (parent,)):
                at = cod - 1 if flow is Flow.OPENING and actuals.first <= cod else month
                moved[at][account, name] += sign * amount
                if at < cod or (is_works and at < cod + FINISHING_MONTHS and sign * amount > 0):
                    billed[at][account, name] += sign * amount
    balances, for_works, found = Counter[Supplier](), Counter[Supplier](), {}
    for month in range(cod - 1, actuals.months):
        balances.update(moved[month])
        for_works = (for_works + billed[month]) & balances
        found[month + 1] = max(0, min(for_works.total(), balances.total()))
    return found
