"""Commands that write the actual book: post, reverse, amend, commission, close and reopen."""

import datetime
from typing import Any

import click

import hydroledger
from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit

_month = click.argument("month", type=options.Day())
_reason = click.option("--reason", required=True, help="Why. It goes on the record.")


@click.command()
@click.option("--date", "day", type=options.LastDay(), required=True, help="The entry's date.")
@click.option("--debit", multiple=True, metavar="ACCOUNT[=AMOUNT]", help="Repeat it for more lines.")
@click.option("--credit", multiple=True, metavar="ACCOUNT[=AMOUNT]", help="Likewise.")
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
def post(day: datetime.date, db: str, project: str | None, form: str, lang: Language, **given: Any) -> None:
    """Post one entry by hand, or enter tax balances.

    Amounts are in whole currency, not in the project file's unit. One line may leave its amount out, and
    takes the balance. A YEAR is the calendar year in which that fiscal year began.
    """
    emit(hydroledger.Ledger(db, project).post(day, lang=lang, **given), form)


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
    emit(hydroledger.Ledger(db, project).reverse(number, reason=reason, day=day, lang=lang), form)


@click.command()
@_month
@options.ledger
@options.output
def close(month: datetime.date, db: str, project: str | None, form: str, lang: Language) -> None:
    """Close every month through MONTH to new entries."""
    emit(hydroledger.Ledger(db, project).close(month, lang=lang), form)


@click.command()
@_month
@_reason
@options.ledger
@options.output
def reopen(
    month: datetime.date, reason: str, db: str, project: str | None, form: str, lang: Language
) -> None:
    """Open MONTH again, and with it every later month."""
    emit(hydroledger.Ledger(db, project).reopen(month, reason=reason, lang=lang), form)


@click.command()
@click.argument("loan")
@click.option("--date", "day", type=options.LastDay(), required=True, help="When the new terms begin.")
@click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help="A new term, as in years=10.")
@_reason
@click.option("--no-record", is_flag=True, help="Show the new instalments without recording them.")
@options.ledger
@options.output
def amend(
    loan: str,
    day: datetime.date,
    settings: tuple[str, ...],
    reason: str,
    no_record: bool,
    db: str,
    project: str | None,
    form: str,
    lang: Language,
) -> None:
    """Record a change to a loan agreement.

    From the date, the balance in the books, arrears included, runs on the new terms, whose years count from
    that date. The keys are rate, years, matures, grace_years, payments_per_year, first_payment, repayment,
    schedule, interest_on, reserve_months and sweep.
    """
    ledger, terms = hydroledger.Ledger(db, project), hydroledger.parse_settings(settings)
    emit(ledger.amend(loan, day, terms, reason=reason, record=not no_record, lang=lang), form)


@click.command()
@click.argument("day", metavar="DATE", type=options.Day())
@options.ledger
@options.output
def commission(day: datetime.date, db: str, project: str | None, form: str, lang: Language) -> None:
    """State the commercial operation date (COD).

    Instalments count from it. Unless it is stated, it is read from the books.
    """
    emit(hydroledger.Ledger(db, project).commission(day, lang=lang), form)


COMMANDS = (post, reverse, amend, commission, close, reopen)
