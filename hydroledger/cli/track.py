"""Commands that track the plant against its plan: variance, forecast, covenants and portfolio."""

from datetime import date
from pathlib import Path
from typing import Literal

import click

import hydroledger
from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit


@click.command()
@click.argument("month", type=options.Day(), required=False)
@click.option(
    "--period",
    type=options.choice("month", "quarter", "year", "life"),
    default="year",
    help="The month alone, or the quarter, fiscal year or life to date. Default: year.",
)
@click.option("--book", metavar="BASELINE", help="The baseline, such as baseline@1. Default: the latest.")
@options.past_ledger
@options.output
def variance(
    month: date | None,
    period: Literal["month", "quarter", "year", "life"],
    book: str | None,
    db: str,
    project: str | None,
    as_recorded: str | None,
    form: str,
    lang: Language,
) -> None:
    """Compare the actual books with the baseline.

    The period ends with MONTH: by default the last closed month, or else the last with an entry.
    """
    ledger = hydroledger.Ledger(db, project)
    emit(ledger.variance(month, period=period, book=book, as_recorded=as_recorded, lang=lang), form)


@click.command()
@click.argument("file", type=options.FILE, required=False)
@options.settings
@click.option("--reset", is_flag=True, help="Drop earlier revisions, and go back to the baseline.")
@click.option("--no-record", is_flag=True, help="Show it without recording it.")
@options.past_ledger
@options.output
def forecast(
    file: Path | None,
    settings: tuple[str, ...],
    reset: bool,
    no_record: bool,
    db: str,
    project: str | None,
    as_recorded: str | None,
    form: str,
    lang: Language,
) -> None:
    """Run the plan's rules onward from the last closed month.

    The assumptions are the baseline's, unless FILE or --set revises them. A revision lasts until it is
    changed or reset. With --as-recorded, nothing is recorded.
    """
    ledger, changes = hydroledger.Ledger(db, project), hydroledger.parse_settings(settings)
    emit(
        ledger.forecast(file, changes, reset=reset, record=not no_record, as_recorded=as_recorded, lang=lang),
        form,
    )


@click.command()
@click.argument("month", type=options.Day(), required=False)
@options.past_ledger
@options.output
def covenants(
    month: date | None, db: str, project: str | None, as_recorded: str | None, form: str, lang: Language
) -> None:
    """Test the lenders' covenants. Exits with 1 on a breach.

    They are tested at the end of MONTH, by default the last closed month.
    """
    emit(hydroledger.Ledger(db, project).covenants(month, as_recorded=as_recorded, lang=lang), form)


@click.command()
@options.db
@options.output
def portfolio(db: str, form: str, lang: Language) -> None:
    """Show one line for each project in the ledger."""
    emit(hydroledger.Ledger(db).portfolio(lang=lang), form)


COMMANDS = (variance, forecast, covenants, portfolio)
