"""Commands for due diligence: explain, diff, verify, seal, pack, export, rebuild and copy."""

from datetime import date
from pathlib import Path

import click

from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit, print_lines


@click.command()
@click.option("--to", required=True, type=options.choice("beancount", "hledger", "csv"))
@click.option("--until", type=options.LastDay(), help="The last date.")
@click.option("--out", type=options.FILE, help="A file to write. Default: standard output.")
@options.book
@options.past_ledger
@options.output
def export(
    to: str,
    until: date | None,
    out: Path | None,
    book: str | None,
    db: str,
    project: str | None,
    as_recorded: str | None,
    form: str,
    lang: Language,
) -> None:
    """Write a book's financial entries for beancount, hledger or a spreadsheet."""
    from reports.audit.export import Export, export_to_file

    with options.reading(db, project, as_recorded) as ledger:
        journal = Export(ledger, book, until)
        if out:
            emit(export_to_file(journal, to, out, lang), form)
        else:
            print_lines(journal.lines(to), as_file=True)


COMMANDS = (export,)
