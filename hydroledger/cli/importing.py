"""Commands that bring files into the actual book: import and readings."""

from pathlib import Path
from typing import Any

import click

import hydroledger
from hydroledger.cli import options
from hydroledger.cli.output import emit

_reading = options.together(
    options.file,
    click.option(
        "--map",
        "mapping",
        type=options.FILE,
        default="mapping.toml",
        help="The mapping file. Default: mapping.toml.",
    ),
    click.option(
        "--dry-run", is_flag=True, help="Show what the file holds, and what is new. It needs no ledger."
    ),
    click.option("--replace", is_flag=True, help="Reverse known entries that the file changes or cancels."),
    click.option("--sheet", metavar="NAME", help="Which sheet of a workbook."),
    click.option("--encoding", metavar="NAME", help="Such as gb18030, where it is not detected."),
    click.option("--date-order", type=options.choice("dmy", "mdy", "ymd"), help="The meaning of 02/01/2019."),
    click.option("--decimal-mark", type=options.choice(".", ","), help="The meaning of 7.000."),
    click.option("--year", type=int, help="Of dates that have none, such as Mar 22."),
)


@click.command("import")
@_reading
@click.option(
    "--whole-months", is_flag=True, help="As --replace, and reverse what the file's months no longer hold."
)
@click.option("--layout", metavar="NAME", help="Such as xero, where it is not detected.")
@click.option("--rate", metavar="NUMBER", help="Units of the ledger's currency for one of the file's.")
@click.option("--bank-account", metavar="NAME", help="A name for a bank statement's own account.")
@click.option("--date", type=options.LastDay(), help="The day of a trial balance.")
@click.option("--monthly", is_flag=True, help="The trial balance gives that month's figures.")
@options.ledger
@options.output
def import_(file: Path, db: str, project: str | None, form: str, **given: Any) -> None:
    """Import a journal, trial balance or bank statement.

    It is all or nothing, and safe to repeat. The first import of a company's own accounts posts nothing: it
    writes a mapping file for you to confirm.
    """
    stated = {name: value for name, value in given.items() if value is not None}
    emit(hydroledger.Ledger(db, project).import_books(file, **stated), form)


@click.command()
@_reading
@click.option("--unit", help="kWh, MWh, GWh or MU, where the heading has none.")
@click.option("--multiplier", metavar="NUMBER", help="Of a meter's register.")
@click.option("--column", metavar="HEADING", help="Which column holds the energy or the register.")
@options.ledger
@options.output
def readings(file: Path, db: str, project: str | None, form: str, **given: Any) -> None:
    """Import generation by day or month, or a meter's registers or log."""
    emit(hydroledger.Ledger(db, project).import_readings(file, **given), form)


COMMANDS = (import_, readings)
