"""Commands that write the actual book: import, readings, post, reverse, close and reopen."""

import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

import click

from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit
from ledger.core.errors import InputError


class Number(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Decimal:
        from ledger.files.numbers import parse_number

        try:
            return parse_number(str(value))
        except ValueError as error:
            self.fail(str(error), param, ctx)


_reading = options.together(
    options.file,
    click.option(
        "--dry-run", is_flag=True, help="Show what the file holds, and what is new. It needs no ledger."
    ),
    click.option("--replace", is_flag=True, help="Reverse known entries that the file changes or cancels."),
    click.option("--sheet", metavar="NAME", help="Which sheet of a workbook."),
    click.option("--encoding", metavar="NAME", help="Such as gb18030, where it is not detected."),
    click.option("--date-order", type=options.choice("dmy", "mdy", "ymd"), help="The meaning of 02/01/2019."),
    click.option("--decimal-mark", type=options.choice(".", ","), help="The meaning of 7.000."),
)
_month = click.argument("month", type=options.Day())
_reason = click.option("--reason", required=True, help="Why. It goes on the record.")


@click.command("import")
@_reading
@click.option(
    "--map",
    "mapping",
    type=options.FILE,
    default="mapping.toml",
    help="The mapping file. Default: mapping.toml.",
)
@click.option("--layout", metavar="NAME", help="Such as xero, where it is not detected.")
@click.option("--rate", type=Number(), help="Units of the ledger's currency for one of the file's.")
@click.option("--bank-account", metavar="NAME", help="A name for a bank statement's own account.")
@click.option("--date", type=options.LastDay(), help="The day of a trial balance.")
@click.option("--monthly", is_flag=True, help="The trial balance gives that month's figures.")
@options.ledger
@options.output
def import_(
    file: Path,
    dry_run: bool,
    replace: bool,
    mapping: Path,
    db: str,
    project: str | None,
    form: str,
    lang: Language,
    **given: Any,
) -> None:
    """Import a journal, trial balance or bank statement.

    It is all or nothing, and safe to repeat. The first import of a company's own accounts posts nothing: it
    writes a mapping file for you to confirm.
    """
    from ledger.actuals.source import Options
    from ledger.store import Store
    from reports.tracking import import_documents

    reading = Options(**{name: value for name, value in given.items() if value is not None})
    if dry_run:
        document = import_documents.preview_books(Store(db), project, file, reading, lang)
    else:
        with Store(db).write(project) as ledger:
            document = import_documents.books(ledger, file, mapping, reading, replace, lang)
    emit(document, form)


@click.command()
@_reading
@click.option("--unit", help="kWh, MWh, GWh or MU, where the heading has none.")
@click.option("--multiplier", type=Number(), help="Of a meter's register.")
@click.option("--column", metavar="HEADING", help="Which column holds the energy or the register.")
@options.ledger
@options.output
def readings(
    file: Path,
    dry_run: bool,
    replace: bool,
    db: str,
    project: str | None,
    form: str,
    lang: Language,
    **given: Any,
) -> None:
    """Import generation by day or month, or meter registers."""
    from ledger.actuals.meters import MeterOptions
    from ledger.store import Store
    from reports.tracking import import_documents

    if dry_run:
        document = import_documents.preview_readings(Store(db), project, file, MeterOptions(**given), lang)
    else:
        with Store(db).write(project) as ledger:
            document = import_documents.readings(ledger, file, MeterOptions(**given), replace, lang)
    emit(document, form)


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
    from ledger.store import Store
    from reports.tracking import by_hand

    transfer = by_hand.Transfer(
        *(given[name] for name in ("debits", "credits", "amount", "opening", "prepayment"))
    )
    tax = by_hand.TaxBalances(
        *(given[name] for name in ("tax_loss", "tax_credit", "tax_value", "unabsorbed_depreciation"))
    )
    is_tax = tax != by_hand.TaxBalances()
    if is_tax and transfer != by_hand.Transfer():
        raise InputError(
            "post", "tax balances make an entry of their own", "Post the debits and credits apart"
        )
    with Store(db).write(project) as ledger:
        document = by_hand.post(ledger, day, tax if is_tax else transfer, memo, lang)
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
    from reports.tracking import receipts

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
    from reports.tracking import receipts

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
    from reports.tracking import receipts

    with Store(db).write(project) as ledger:
        document = receipts.reopen(ledger, month, reason, lang)
    emit(document, form)


COMMANDS = (import_, readings, post, reverse, close, reopen)
