"""The command that writes a plan as an Excel model."""

from pathlib import Path

import click

import hydroledger
from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit


@click.command()
@click.argument("out", type=options.FILE)
@options.book
@click.option("--force", is_flag=True, help="Replace a model that has been edited.")
@options.past_ledger
@options.output
def model(
    out: Path,
    book: str | None,
    force: bool,
    db: str,
    project: str | None,
    as_recorded: str | None,
    form: str,
    lang: Language,
) -> None:
    """Write a plan as an Excel model (OUT.xlsx), in which the inputs drive the results.

    Its formulas are made from the rules that post the journal. Every command that takes a project file also
    takes this workbook, and reads its sheet Inputs.
    """
    ledger = hydroledger.Ledger(db, project)
    emit(ledger.model(out, book, force=force, as_recorded=as_recorded, lang=lang), form)


COMMANDS = (model,)
