"""Commands that write the actual book: post, reverse, close and reopen."""

import datetime
from typing import Any

import click

from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit
from ledger.core.errors import InputError

_month = click.argument("month", type=options.Day())
_reason = click.option("--reason", required=True, help="Why. It goes on the record.")


@click.command()
@click.option("--date", "day", type=options.LastDay(), required=True, help="The entry's date.")
@click.option(
    "--debit", "debits", multiple=True, metavar="ACCOUNT[=AMOUNT]", help="Repeat it for more lines."
)
@click.option("--credit", "credits", multiple=True, metavar="ACCOUNT[=AMOUNT]", help="Likewise.")
@click.option("--amount", metavar="NUMBER", help="For each line that has no amount of its own.")
@click.option("--memo", default="", help="The narration.")
@click.option("--opening", is_flag=True, help="The amounts are balances brought forward.")
@click.option("--prepayment", is_flag=True, help="The loan is paid early, so this is not debt service.")
@click.option("--tax-loss", multiple=True, metavar="YEAR=AMOUNT", help="A loss carried forward.")
@click.option("--tax-credit", multiple=True, metavar="YEAR=AMOUNT", help="MAT credit carried forward.")
@click.option("--tax-value", multiple=True, metavar="ASSET=AMOUNT", help="A written-down value for tax.")
@click.option("--unabsorbed-depreciation", metavar="AMOUNT", help="Tax depreciation carried forward.")
@options.ledger
@options.output
def post(
    day: datetime.date, memo: str, db: str, project: str | None, form: str, lang: Language, **given: Any
) -> None:
    """Post one entry by hand, or enter tax balances.

    Amounts are in whole currency, not in the project file's unit. One line may leave its amount out, and
    takes the balance. A YEAR is the calendar year in which that fiscal year began.
    """
    from ledger.bookkeeping import manual_entries
    from ledger.store import Store
    from reports.documents import receipts

    transfer = manual_entries.Transfer(
        *(given[name] for name in ("debits", "credits", "amount", "opening", "prepayment"))
    )
    tax = manual_entries.TaxBalances(
        *(given[name] for name in ("tax_loss", "tax_credit", "tax_value", "unabsorbed_depreciation"))
    )
    is_tax = tax != manual_entries.TaxBalances()
    if is_tax and transfer != manual_entries.Transfer():
        raise InputError(
            "post", "tax balances make an entry of their own", "Post the debits and credits apart"
        )
    with Store(db).write(project) as ledger:
        number, warnings = manual_entries.post(ledger, day, tax if is_tax else transfer, memo)
        document = receipts.posted(ledger, number, lang, warnings)
    emit(document, form)


@click.command()
@click.argument("number", type=int)
@_reason
@click.option("--date", "day", type=options.LastDay(), help="By default, the entry's own date.")
@options.ledger
@options.output
def reverse(
    number: int,
    reason: str,
    day: datetime.date | None,
    db: str,
    project: str | None,
    form: str,
    lang: Language,
) -> None:
    """Cancel an actual entry with an opposite one.

    NUMBER is the entry's number in `hydroledger journal --book actual`.
    """
    from ledger.store import Store
    from reports.documents import receipts

    with Store(db).write(project) as ledger:
        document = receipts.reverse(ledger, number, reason, day, lang)
    emit(document, form)


@click.command()
@_month
@options.ledger
@options.output
def close(month: datetime.date, db: str, project: str | None, form: str, lang: Language) -> None:
    """Close every month through MONTH to new entries."""
    from ledger.store import Store
    from reports.documents import receipts

    with Store(db).write(project) as ledger:
        document = receipts.close(ledger, month, lang)
    emit(document, form)


@click.command()
@_month
@_reason
@options.ledger
@options.output
def reopen(
    month: datetime.date, reason: str, db: str, project: str | None, form: str, lang: Language
) -> None:
    """Open MONTH again, and with it every later month."""
    from ledger.store import Store
    from reports.documents import receipts

    with Store(db).write(project) as ledger:
        document = receipts.reopen(ledger, month, reason, lang)
    emit(document, form)


COMMANDS = (post, reverse, close, reopen)
