"""Entries by hand, changes to the loan agreements, and closing months."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from hydroledger.connection import Connection
from hydroledger.days import Day, day_of
from hydroledger.result import Language, Result

Number = int | float | Decimal | str
# By name, or as the command takes them: one `NAME=AMOUNT` or several.
Lines = Mapping[str, Number | None] | Mapping[int, Number] | Iterable[str] | str


def _written(lines: Lines) -> tuple[str, ...]:
    if isinstance(lines, Mapping):
        return tuple(str(name) if amount is None else f"{name}={amount}" for name, amount in lines.items())
    return (lines,) if isinstance(lines, str) else tuple(lines)


def _text(number: Number | None) -> str | None:
    return None if number is None else str(number)


class Bookkeeping(Connection):
    def post(
        self,
        day: Day,
        debit: Lines = (),
        credit: Lines = (),
        amount: Number | None = None,
        *,
        memo: str = "",
        opening: bool = False,
        prepayment: bool = False,
        tax_loss: Lines = (),
        tax_credit: Lines = (),
        tax_value: Lines = (),
        unabsorbed_depreciation: Number | None = None,
        lang: Language = "en",
    ) -> Result:
        """Post one entry, or enter tax balances. Amounts are in whole currency, not the project's unit."""
        from ledger.bookkeeping.manual_entries import TaxBalances, Transfer, post
        from reports.documents.posting import posted

        transfer = Transfer(_written(debit), _written(credit), _text(amount), opening, prepayment)
        tax = TaxBalances(
            _written(tax_loss), _written(tax_credit), _written(tax_value), _text(unabsorbed_depreciation)
        )
        with self._store.write(self._project) as ledger:
            number, warnings = post(ledger, day_of(day, "day", last=True), transfer, tax, memo)
            return Result(posted(ledger, number, lang, warnings))

    def reverse(self, number: int, *, reason: str, day: Day | None = None, lang: Language = "en") -> Result:
        """Cancel an actual entry with an opposite one, on its own date unless `day` gives another."""
        from ledger.bookkeeping.manual_entries import reverse
        from reports.documents.posting import posted

        with self._store.write(self._project) as ledger:
            return Result(
                posted(ledger, reverse(ledger, number, reason, day_of(day, "day", last=True)), lang)
            )

    def close(self, month: Day, *, lang: Language = "en") -> Result:
        """Close every month through the one that holds this day."""
        from ledger.bookkeeping.closing import close
        from reports.documents.closing import closed

        with self._store.write(self._project) as ledger:
            return Result(closed(ledger, *close(ledger, day_of(month, "month")), lang))

    def reopen(self, month: Day, *, reason: str, lang: Language = "en") -> Result:
        """Open a month again, and with it every later one."""
        from ledger.bookkeeping.closing import reopen
        from reports.documents.closing import reopened

        month = day_of(month, "month")
        with self._store.write(self._project) as ledger:
            reopen(ledger, month, reason)
            return Result(reopened(ledger, month, lang))

    def amend(
        self,
        loan: str,
        day: Day,
        settings: Mapping[str, Any],
        *,
        reason: str,
        record: bool = True,
        lang: Language = "en",
    ) -> Result:
        """Record a change to a loan agreement. From `day`, all that is owed runs on the new terms."""
        from ledger.bookkeeping.agreements import amend, try_amendment
        from reports.documents.amendment import amended

        day = day_of(day, "day", last=True)
        if not record:
            with self._reading() as reader:
                return Result(
                    amended(reader, try_amendment(reader, loan, day, settings, reason), False, lang)
                )
        with self._store.write(self._project) as ledger:
            return Result(amended(ledger, amend(ledger, loan, day, settings, reason), True, lang))

    def commission(self, day: Day, *, lang: Language = "en") -> Result:
        """State the commercial operation date, where the books would suggest another."""
        from ledger.bookkeeping.agreements import commission
        from reports.documents.amendment import commissioned

        day = day_of(day, "day")
        with self._store.write(self._project) as ledger:
            return Result(commissioned(ledger, day, commission(ledger, day), lang))
