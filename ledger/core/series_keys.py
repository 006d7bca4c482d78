"""What each series of a traced book stands for, and on which side a reader expects it."""

from functools import lru_cache
from typing import NamedTuple

from ledger.core import accounts as a
from ledger.core.book import Selection
from ledger.core.entries import Flow

_CREDITS = (a.LIABILITIES, a.EQUITY, a.INCOME, a.FIXED_DEPRECIATION, a.INTANGIBLE_AMORTISATION)
_CREDITS_TOO = (a.ENERGY_GENERATED, "Economic:Benefits", a.TARIFF_CARBON_SHARE)
_REDUCING = {Flow.REPAID, Flow.PREPAID, Flow.PAID, Flow.USED, Flow.LAPSED, Flow.RECOVERED}


class Posted(NamedTuple):
    rule: str  # empty where a result is gathered to be closed
    debit: str  # one of the two is empty for a line of a long entry
    credit: str
    flow: Flow
    turn: int  # from 0, where a rule posts the same way more than once in a period


class Balance(NamedTuple):
    account: str
    when: str  # opening or closing; or "so far", which has no series


class Moved(NamedTuple):
    """A posting as it stands between an account's opening and closing balances."""

    account: str
    posted: Posted


class Total(NamedTuple):
    selections: tuple[tuple[int, Selection], ...]
    is_balance: bool = False
    version: int = 0  # from 1, as it stood before something more was posted into its period


@lru_cache(maxsize=4096)
def side_of(account: str) -> int:
    """1 where a reader expects a debit balance to be positive, and -1 where a credit."""
    return -1 if a.is_under(account, _CREDITS + _CREDITS_TOO) and account != a.DIVIDENDS else 1


@lru_cache(maxsize=4096)
def pooled(account: str) -> str:
    """Losses and credits are used oldest first, so one balance does for all their years of origin."""
    parent, _, year = account.rpartition(":")
    is_vintage = len(year) == 4 and year.isdecimal() and a.layer_of(account) is a.Layer.TAX
    return parent if is_vintage and not a.is_under(account, (a.TAX_BASIS,)) else account


def balance_of(account: str) -> Total:
    return Total(((side_of(account), Selection((account,))),), True)


def natural_sign(selection: Selection) -> int:
    """The sign of a debit that shows some movements as positive."""
    side = side_of(selection.accounts[0]) if selection.accounts else 1
    return -side if selection.flows and set(selection.flows) <= _REDUCING else side


def side_kept(key: Total) -> int:
    """A balance that is asked for on its unusual side is kept on its usual one, and turned round."""
    sign, first = key.selections[0]
    return sign * natural_sign(first) if key.is_balance else 1
