"""The command that writes a report to send: a page, a workbook or a Word chapter."""

from pathlib import Path

import click

import hydroledger
from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit


@click.command()
@click.argument("out", type=options.FILE)
@click.option("--template", type=options.FILE, help="A .docx or .dotx whose styles the chapter takes.")
@options.book
@options.past_ledger
@options.output
def report(
    out: Path,
    template: Path | None,
    book: str | None,
    db: str,
    project: str | None,
    as_recorded: str | None,
    form: str,
    lang: Language,
) -> None:
    """Write a page (OUT.html), a workbook (OUT.xlsx) or a Word chapter (OUT.docx).

    The chapter is the economic and financial part of a feasibility report. If the ledger has actual books,
    the page and the workbook also give plan against actual, the forecast and the covenant certificate.
    An earlier file of the same kind is replaced.
    """
    ledger = hydroledger.Ledger(db, project)
    emit(ledger.report(out, book, as_recorded=as_recorded, lang=lang, template=template), form)


COMMANDS = (report,)
