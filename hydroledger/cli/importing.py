"""Commands that bring files into the actual book: import and readings."""

from decimal import Decimal
from pathlib import Path
from typing import Any

import click

from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit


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
    from ledger.importers.source import Options
    from ledger.store import Store
    from reports.documents import imports as import_documents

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
    from ledger.importers.meters import MeterOptions
    from ledger.store import Store
    from reports.documents import imports as import_documents

    if dry_run:
        document = import_documents.preview_readings(Store(db), project, file, MeterOptions(**given), lang)
    else:
        with Store(db).write(project) as ledger:
            document = import_documents.readings(ledger, file, MeterOptions(**given), replace, lang)
    emit(document, form)


COMMANDS = (import_, readings)
