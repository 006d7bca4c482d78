"""The command that freezes a plan as the baseline."""

import click

import hydroledger
from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit


@click.command()
@click.option("--book", metavar="PLAN", help="The plan to approve, such as base@2. Default: base.")
@options.ledger
@options.output
def approve(book: str | None, db: str, project: str | None, form: str, lang: Language) -> None:
    """Freeze a plan, posted by month, as the baseline."""
    emit(hydroledger.Ledger(db, project).approve(book, lang=lang), form)


COMMANDS = (approve,)
