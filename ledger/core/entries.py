"""Journal entries: what the store keeps and what an analyst reads."""

from datetime import date
from enum import StrEnum
from typing import NamedTuple

from ledger.core import accounts
from ledger.core.accounts import Layer


class Flow(StrEnum):
    """Why an account moved, where a statement must tell its movements apart. Stored, so none ever changes."""

    NONE = ""
    INVESTED = "invested"  # spent on building the project
    CAPITALISED = "capitalised"  # moved from construction to the finished assets
    RENOVATED = "renovated"
    DRAWN = "drawn"
    REPAID = "repaid"
    PREPAID = "prepaid"
    ROLLED_UP = "rolled-up"  # interest during construction, added to a loan
    DEFERRED = "deferred"  # interest that a subordinated lender was not paid, added to the loan
    ACCRUED = "accrued"
    PAID = "paid"
    OFFSET = "offset"  # input VAT set against output VAT
    REVALUED = "revalued"
    EARNED = "earned"  # a tax loss or credit arises
    USED = "used"
    LAPSED = "lapsed"
    RECOVERED = "recovered"  # turned into cash at wind-up; or the working capital loan, repaid from that
    WRITTEN_OFF = "written-off"
    OPENING = "opening"  # a balance brought forward into the actual books
    CLOSING = "closing"  # income and expenses moved to retained profit


class Kind(StrEnum):
    NORMAL = "normal"
    OPENING = "opening"
    CLOSING = "closing"
    WIND_UP = "wind-up"  # belongs to the column End, whatever its date


class Posting(NamedTuple):
    account: str
    amount: int  # minor units, or watt-hours in the energy layer; a debit is positive
    flow: Flow = Flow.NONE
    source_account: str = ""  # its name in the company's own books


class Entry(NamedTuple):
    date: date
    postings: tuple[Posting, ...]
    rule: str = ""  # the rule that made it; empty in the actual books
    memo: str = ""  # the formula with its values, or the accountant's narration
    kind: Kind = Kind.NORMAL
    key: str = ""  # what makes an imported entry the same one when it is seen again
    source: str = ""  # the line or voucher of the imported file

    @property
    def layer(self) -> Layer:
        return accounts.layer_of(self.postings[0].account)

    @property
    def is_balanced(self) -> bool:
        layers = {accounts.layer_of(posting.account) for posting in self.postings}
        return len(layers) == 1 and sum(posting.amount for posting in self.postings) == 0

    def touches(self, roots: tuple[str, ...]) -> bool:
        return any(accounts.is_under(posting.account, roots) for posting in self.postings)
