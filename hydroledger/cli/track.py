"""Commands that track the plant against its plan: approve, variance, forecast, covenants and portfolio."""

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
    from reports.tracking import receipts

    with Store(db).write(project) as ledger:
        document = receipts.approve(ledger, book, lang)
    emit(document, form)


COMMANDS = (approve,)
