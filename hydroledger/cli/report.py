"""The command that writes a report to send: a page or a workbook."""

from pathlib import Path

import click

import hydroledger
from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit


@click.command()
@click.argument("out", type=options.FILE)
@options.book
@options.past_ledger
@options.output
def report(
    out: Path,
    book: str | None,
    db: str,
    project: str | None,
    as_recorded: str | None,
    form: str,
    lang: Language,
) -> None:
    """Write a page with charts (OUT.html) or a live Excel workbook (OUT.xlsx).

    If the ledger has actual books, the report also gives plan against actual, the forecast and the covenant
    certificate. An earlier file of the same kind is replaced.
    """
    emit(hydroledger.Ledger(db, project).report(out, book, as_recorded=as_recorded, lang=lang), form)


COMMANDS = (report,)
