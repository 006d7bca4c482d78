"""Commands that track the plant against its plan: approve, variance, forecast, covenants and portfolio."""

from datetime import date
from pathlib import Path
from typing import Literal

import click

from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit


@click.command()
@click.option("--book", metavar="PLAN", help="The plan to approve, such as base@2. Default: base.")
@options.ledger
@options.output
def approve(book: str | None, db: str, project: str | None, form: str, lang: Language) -> None:
    """Freeze a plan, posted by month, as the baseline."""
    from ledger.store import Store
    from reports.documents import receipts

    with Store(db).write(project) as ledger:
        document = receipts.approve(ledger, book, lang)
    emit(document, form)


@click.command()
@click.argument("month", type=options.Day(), required=False)
@click.option(
    "--period",
    type=options.choice("month", "quarter", "year", "life"),
    default="year",
    help="The month alone, or the quarter, fiscal year or life to date. Default: year.",
)
@options.past_ledger
@options.output
def variance(
    month: date | None,
    period: Literal["month", "quarter", "year", "life"],
    db: str,
    project: str | None,
    as_recorded: str | None,
    form: str,
    lang: Language,
) -> None:
    """Compare the actual books with the baseline.

    The period ends with MONTH: by default the last closed month, or else the last with an entry.
    """
    from reports.documents import tracking as documents
    from reports.tracking.variance import variance as compared

    with options.reading(db, project, as_recorded) as ledger:
        document = documents.variance(compared(ledger, month, period), lang)
    emit(document, form)


@click.command()
@click.argument("file", type=options.FILE, required=False)
@options.settings
@click.option("--no-record", is_flag=True, help="Show it without recording it.")
@options.past_ledger
@options.output
def forecast(
    file: Path | None,
    settings: tuple[str, ...],
    no_record: bool,
    db: str,
    project: str | None,
    as_recorded: str | None,
    form: str,
    lang: Language,
) -> None:
    """Run the plan's rules onward from the last closed month.

    The assumptions are the baseline's, unless FILE or --set revises them. With --as-recorded, nothing is
    recorded.
    """
    from ledger.assumptions.loading import parse_settings, revised
    from ledger.bookkeeping.forecasts import record_forecast
    from ledger.books.recorded import tracked_project
    from ledger.core.messages import Message
    from ledger.forecast.forecast import make_forecast
    from ledger.store import Store, Writer
    from reports.audit.forgery import doubting
    from reports.documents import tracking as documents
    from reports.tracking.outlook import Outlook

    store, closing = Store(db), Message("words.not_recorded")
    assumptions = options.load(file, settings) if file else None
    project = project or (assumptions.project.id if assumptions else None)
    opened = store.read(project, as_recorded) if no_record or as_recorded else store.write(project)
    with opened as ledger, doubting(ledger):
        if settings and not file:
            assumptions = revised(tracked_project(ledger), parse_settings(settings))
        result = make_forecast(ledger, assumptions)
        if isinstance(ledger, Writer):
            result, is_new = record_forecast(ledger, result)
            book = result.financials.record and result.financials.record.book
            closing = Message(
                "words.recorded" if is_new else "words.unchanged", book=book, database=store.name
            )
        document = documents.forecast(Outlook.of(result), lang, [closing], whole=form != "text")
    emit(document, form)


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
    from reports.documents import tracking as documents
    from reports.tracking.covenants import covenants as certify

    with options.reading(db, project, as_recorded) as ledger:
        document = documents.covenants(certify(ledger, month), lang)
    emit(document, form)


@click.command()
@options.db
@options.output
def portfolio(db: str, form: str, lang: Language) -> None:
    """Show one line for each project in the ledger."""
    from ledger.store import Store
    from reports.tracking.portfolio import portfolio as document_of

    emit(document_of(Store(db), lang), form)


COMMANDS = (approve, variance, forecast, covenants, portfolio)
