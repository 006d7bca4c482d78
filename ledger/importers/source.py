"""What a reader gives: entries that still name the company's own accounts."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from ledger.core.entries import Flow, Kind
from ledger.core.errors import InputError, Problem
from ledger.core.money import Currency
from ledger.importers.given_columns import Mapped

FINEST_EXPONENT = 4  # no currency has more decimals
_MOST_PROBLEMS = 20


@dataclass(frozen=True)
class Options:
    """What a file may leave unsaid."""

    encoding: str | None = None
    date_order: str | None = None  # dmy, mdy or ymd
    decimal_mark: str | None = None
    layout: str | None = None
    sheet: str | None = None
    rate: Decimal | None = None  # units of the ledger's currency for one of the file's
    bank_account: str = "Bank statement"  # the source account of a statement's own side
    date: datetime.date | None = None  # of a trial balance
    monthly: bool = False  # a trial balance gives its month's figures, not opening balances
    brought_forward: Mapping[str, int] | None = None  # from `balances.brought_forward`
    year: int | None = None  # of dates that have none
    mapped: Mapped = field(default_factory=Mapped)


class SourcePosting(NamedTuple):
    name: str  # the source account; empty for the other side of a bank statement's line
    amount: int  # a debit is positive
    is_red: bool = False  # written as a negative amount in the other column
    flow: Flow = Flow.NONE
    account: str = ""  # set where there is nothing to map


class SourceEntry(NamedTuple):
    date: datetime.date
    postings: list[SourcePosting]
    memo: str
    source: str  # its line or voucher
    number: str = ""  # a voucher number, which may restart or shift
    key: str = ""
    kind: Kind = Kind.NORMAL


class Skipped(NamedTuple):
    where: str
    reason: str


@dataclass
class Understood:
    """How a file was read, and what it holds. It is complete once the file has been read to its end."""

    columns: dict[str, Any] = field(default_factory=dict)  # as [columns] would name them
    evidence: list[str] = field(default_factory=list)  # what proves the reading, as keys of the catalogue
    first_date: datetime.date | None = None
    last_date: datetime.date | None = None
    is_statement: bool = False
    receipts: int = 0
    payments: int = 0
    red_ink: dict[str, int] = field(default_factory=dict)  # by key: what it takes off an entry's debits
    groups: dict[str, str] = field(default_factory=dict)  # of the accounts, where the file names them


@dataclass
class SourceJournal:
    """One pass through one file: its settings, and what was left out or is worth a warning."""

    name: str
    currency: Currency | None
    options: Options
    skipped: list[Skipped] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    cancelled: dict[str, Skipped] = field(default_factory=dict)  # entries left out of the books, by true id
    understood: Understood = field(default_factory=Understood)

    @property
    def exponent(self) -> int:
        """The decimals to which the file's own amounts are read."""
        return self.currency.exponent if self.currency and not self.options.rate else FINEST_EXPONENT

    def skip(self, line: int, reason: str) -> None:
        self.skipped.append(Skipped(f"line {line}", reason))

    def prove(self, evidence: str) -> None:
        if evidence not in self.understood.evidence:
            self.understood.evidence.append(evidence)

    def shown(self, amount: int) -> str:
        """An amount of the file, for a message."""
        whole, _, part = f"{Decimal(amount).scaleb(-self.exponent):,f}".partition(".")
        return f"{whole}.{part[:2]}{part[2:].rstrip('0')}".rstrip(".")

    def imbalance(self, postings: list[SourcePosting]) -> str:
        debits = sum(posting.amount for posting in postings if posting.amount > 0)
        credits = -sum(posting.amount for posting in postings if posting.amount < 0)
        sides = f"debits {self.shown(debits)}, credits {self.shown(credits)}"
        return f"does not balance: {sides}, a difference of {self.shown(abs(debits - credits))}"


def refusal(problems: list[Problem]) -> InputError:
    """The first problems of many, and a count of the rest."""
    rest = len(problems) - _MOST_PROBLEMS
    return InputError.of(problems[:_MOST_PROBLEMS] + [Problem("", f"and {rest:,} more")] * (rest > 0))
