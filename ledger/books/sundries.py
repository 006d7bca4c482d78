"""Which part of a sundry balance belongs to running the plant. The other accounts of each entry tell."""

from collections import Counter, defaultdict
from collections.abc import Callable

from ledger.books.actuals import Actuals
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.entries import Entry, Flow
from ledger.store import ACTUAL, Filter

FINISHING_MONTHS = 12  # spending on the works this soon after COD completes the plant, and renews nothing
_RUNNING = (a.OPERATING_COSTS, a.SALES_TAX, a.VAT_SURCHARGE, a.WORKING_CAPITAL, a.IN_PROGRESS, *m.ASSET_COSTS)
_EARNINGS = (a.INCOME, a.OPERATING_COSTS, a.WORKING_CAPITAL, a.CLAIMS, a.INTEREST_RECEIVABLE, a.ADVANCES)
# A debit to the first accounts brings in no money, though a credit to the second would count as if it had.
_SET_OFFS = (
    ((a.EQUITY, a.SHAREHOLDER_LOANS, a.DEPOSITS), _EARNINGS),
    ((a.TERM_LOANS, a.INTEREST_PAYABLE, a.WORKING_CAPITAL_LOAN, a.SHORT_TERM_LOAN), (a.INCOME,)),
)

Party = tuple[str, str]  # an account, and its name in the company's own books
ByMonth = dict[int, int]  # as each month from COD begins
# Whether an entry's amount, signed as the balance is, belongs to the part. It is given the month too.
Belongs = Callable[[Entry, int, int], bool]


def not_for_running(actuals: Actuals, cod: int) -> dict[str, ByMonth]:
    """Of suppliers' balances: what is for building the plant, and what is no bill at all, such as a loan."""

    def is_works(entry: Entry, month: int, amount: int) -> bool:
        return month < cod or (
            amount > 0 and month < cod + FINISHING_MONTHS and entry.touches((a.IN_PROGRESS,))
        )

    def is_no_running_bill(entry: Entry, month: int, amount: int) -> bool:
        is_opening = entry.postings[0].flow is Flow.OPENING
        return is_works(entry, month, amount) or (
            amount > 0 and not is_opening and not entry.touches((*_RUNNING, a.RETAINED_PROFIT))
        )

    return {
        a.PAYABLES: _part(actuals, cod, a.PAYABLES, -1, is_no_running_bill),
        a.RETENTION: _part(actuals, cod, a.RETENTION, -1, is_no_running_bill),
        a.ADVANCES: _part(actuals, cod, a.ADVANCES, 1, is_works),
    }


def earned_in_other_assets(actuals: Actuals, cod: int) -> ByMonth:
    """That account may also hold a deposit, and cashing one earns nothing."""

    def is_earned(entry: Entry, month: int, amount: int) -> bool:
        is_profit = entry.touches(_EARNINGS if amount > 0 else (a.INCOME,))
        return is_profit and entry.postings[0].flow is not Flow.OPENING

    return _part(actuals, cod, a.OTHER_ASSETS, 1, is_earned)


def never_received(actuals: Actuals, start: int) -> int:
    """What looks like a receipt from a month on and brought no cash, such as a loan waived."""
    wanted = tuple(account for debits, _ in _SET_OFFS for account in debits)
    found = 0
    for each in actuals.ledger.journal(ACTUAL, Filter(accounts=wanted, until=actuals.last_day)):
        entry, sign = each.entry, -1 if each.reverses else 1
        if actuals.timeline.month_of(entry.date) >= start:
            found += sign * _set_off(entry, sign)
    return found


def _set_off(entry: Entry, sign: int) -> int:
    def debited(*accounts: str) -> int:
        moved = (x for x in entry.postings if x.flow not in (Flow.OPENING, Flow.CLOSING))
        return sign * sum(x.amount for x in moved if a.is_under(x.account, accounts))

    if entry.touches((a.CASH,)):  # such as a month's totals, in which nothing tells what was set off
        return 0
    return max(
        0, *(min(debited(*debits), debited(a.DISPOSAL) - debited(*credits)) for debits, credits in _SET_OFFS)
    )


def charged_to_reserves(actuals: Actuals, start: int) -> int:
    """Costs from a month on that were paid or billed, and debited straight to retained profit."""
    wanted, found = Filter(accounts=(a.RETAINED_PROFIT,), until=actuals.last_day), 0
    for each in actuals.ledger.journal(ACTUAL, wanted):
        if actuals.timeline.month_of(each.entry.date) >= start:
            sign = -1 if each.reverses else 1
            found += sign * _charged(each.entry, sign)
    return found


def _charged(entry: Entry, sign: int) -> int:
    def amounts(*accounts: str) -> list[int]:
        moved = (x for x in entry.postings if x.flow not in (Flow.OPENING, Flow.CLOSING))
        return [sign * x.amount for x in moved if a.is_under(x.account, accounts)]

    appropriated = sum(min(0, x) for x in amounts(a.STATUTORY_RESERVE, a.CAPITAL_RESERVE, a.DIVIDENDS))
    spent = -sum(min(0, x) for x in amounts(a.CASH, *a.SUNDRY_LIABILITIES))
    return max(0, min(sum(amounts(a.RETAINED_PROFIT)) + appropriated, spent))


def _part(actuals: Actuals, cod: int, parent: str, sign: int, belongs: Belongs) -> ByMonth:
    """Where one party's balance is of both kinds, the part is the last to be settled."""
    moved: defaultdict[int, Counter[Party]] = defaultdict(Counter)
    added: defaultdict[int, Counter[Party]] = defaultdict(Counter)
    for _, entry, *_ in actuals.ledger.journal(ACTUAL, Filter(accounts=(parent,), until=actuals.last_day)):
        for account, amount, flow, name in entry.postings:
            if a.is_under(account, (parent,)):
                is_from_before = flow is Flow.OPENING and actuals.first <= cod
                month = cod - 1 if is_from_before else max(cod - 1, actuals.timeline.month_of(entry.date))
                moved[month][account, name] += sign * amount
                added[month][account, name] += sign * amount * belongs(entry, month, sign * amount)
    balances, part, found = Counter[Party](), Counter[Party](), {}
    for month in range(cod - 1, actuals.months):
        balances.update(moved[month])
        part = (part + added[month]) & balances
        found[month + 1] = max(0, min(part.total(), balances.total()))
    return found
