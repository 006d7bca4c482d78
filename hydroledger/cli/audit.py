"""Commands for due diligence: explain, diff, verify, seal, pack, export, rebuild and copy."""

from datetime import date
from pathlib import Path
from typing import Any

import click

import hydroledger
from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit, print_lines


@click.command()
@click.argument("table")
@click.argument("row", required=False)
@click.argument("column", required=False)
@click.option("--by", type=options.choice("month", "quarter", "half", "year"), default="year")
@click.option("--all", "every_entry", is_flag=True, help="List every entry, however many there are.")
@options.book
@options.past_ledger
@options.output
def explain(db: str, project: str | None, form: str, **figure: Any) -> None:
    """Trace a figure to its formula, entries, assumptions and clause.

    \b
    A cell:        hydroledger explain profit_loss net_profit Y3
    A row's sum:   hydroledger explain construction idc Total
    An indicator:  hydroledger explain firr
    A covenant:    hydroledger explain covenants historic_dscr 2025-03

    `show TABLE --format csv` gives the keys of a table's rows.
    """
    emit(hydroledger.Ledger(db, project).explain(**figure), form)


@click.command()
@click.argument("first", metavar="A")
@click.argument("second", metavar="B")
@options.past_ledger
@options.output
def diff(
    first: str, second: str, db: str, project: str | None, as_recorded: str | None, form: str, lang: Language
) -> None:
    """Compare two plan versions, such as base@1 base@2.

    It lists the assumptions that changed, who changed them and when, and the effect on each indicator.
    """
    emit(hydroledger.Ledger(db, project).diff(first, second, as_recorded=as_recorded, lang=lang), form)


@click.command()
@click.option("--seal", type=options.FILE, help="Prove that the ledger extends this seal.")
@click.option("--fingerprint", metavar="HEX", help="Accept the seal only if this key signed it.")
@click.option("--strict", is_flag=True, help="Fail a plan of an earlier release that is not re-performed.")
@options.past_ledger
@options.output
def verify(db: str, project: str | None, form: str, **given: Any) -> None:
    """Prove the log, and post every plan again from its assumptions.

    It names the first bad event and exits with 1 if any check fails. A plan of an earlier release, whose
    figures this one would change, is reported as not re-performed, and fails only with --strict.
    """
    emit(hydroledger.Ledger(db, project).verify(**given), form)


@click.command()
@click.option(
    "--key",
    type=options.FILE,
    envvar="HYDROLEDGER_KEY",
    help="The private key, made on first use. Default: HYDROLEDGER_KEY, or one in your settings folder.",
)
@click.option("--out", type=options.FILE, help="The seal's file. Default: PROJECT-EVENT.seal.json.")
@options.ledger
@options.output
def seal(key: Path | None, out: Path | None, db: str, project: str | None, form: str, lang: Language) -> None:
    """Sign the ledger's head, in a file for the lender to keep."""
    emit(hydroledger.Ledger(db, project).seal(out, key=key, lang=lang), form)


@click.command()
@click.argument("out", type=options.FILE, metavar="OUT.zip")
@options.book
@options.past_ledger
@options.output
def pack(
    out: Path,
    book: str | None,
    db: str,
    project: str | None,
    as_recorded: str | None,
    form: str,
    lang: Language,
) -> None:
    """Write a zip from which a book can be audited without hydroledger."""
    emit(hydroledger.Ledger(db, project).pack(out, book, as_recorded=as_recorded, lang=lang), form)


@click.command()
@options.ledger
@options.output
def rebuild(db: str, project: str | None, form: str, lang: Language) -> None:
    """Make the tables that reports read again from the events."""
    emit(hydroledger.Ledger(db, project).rebuild(lang=lang), form)


@click.command()
@click.option("--to", "target", required=True, metavar="PATH|URL", help="The other ledger, which may be new.")
@options.ledger
@options.output
def copy(target: str, db: str, project: str | None, form: str, lang: Language) -> None:
    """Copy a project to another database, with its hashes and seals intact."""
    emit(hydroledger.Ledger(db, project).copy(target, lang=lang), form)


@click.command()
@click.option("--to", required=True, type=options.choice("beancount", "hledger", "csv", "toml"))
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
    """Write a book's entries for beancount, hledger or a spreadsheet, or a plan as a project file."""
    ledger = hydroledger.Ledger(db, project)
    if out:
        emit(ledger.export(out, book, to=to, until=until, as_recorded=as_recorded, lang=lang), form)
    else:
        print_lines(ledger.export_lines(book, to=to, until=until, as_recorded=as_recorded), as_file=True)


COMMANDS = (explain, diff, verify, seal, pack, rebuild, copy, export)
