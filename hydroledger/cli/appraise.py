"""Commands that post a plan and read a book: run, show, journal and log."""

import os
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit

if TYPE_CHECKING:
    from ledger.store import Store


def _same_book(store: "Store", db: str, project: str, plan: str) -> str:
    """The options with which another command opens the plan that was just recorded."""
    needed = {
        "--db": db != os.environ.get("HYDROLEDGER_DB", options.DEFAULT_DB) and store.name,
        "--project": len(store.projects()) > 1 and project,
        "--book": plan != "base" and plan,
    }
    return "".join(
        f' {flag} "{text}"' if " " in text else f" {flag} {text}" for flag, text in needed.items() if text
    )


@click.command()
@options.file
@options.settings
@click.option("--plan", default="base", metavar="NAME", help="The plan's name in the ledger. Default: base.")
@click.option("--no-record", is_flag=True, help="Appraise it without touching the ledger.")
@options.db
@options.output
def run(
    file: Path, settings: tuple[str, ...], plan: str, no_record: bool, db: str, form: str, lang: Language
) -> None:
    """Post a project file, record it and print the appraisal."""
    from ledger.books.financials import Financials
    from ledger.core.messages import Message
    from ledger.solvers.plan import post_plan
    from reports.documents import appraisal
    from reports.results import Results

    posted = post_plan(options.load(file, settings))
    financials, closing = Financials.of(posted), [Message("words.not_recorded")]
    if not no_record:
        from ledger.bookkeeping.plans import record_plan
        from ledger.store import Store

        store = Store(db)
        financials, is_new = record_plan(store, posted, plan)
        book = financials.record and financials.record.book
        where = _same_book(store, db, posted.project.project.id, plan)
        commands = [f"hydroledger show profit_loss{where}", f"hydroledger report appraisal.html{where}"]
        closing = [
            Message("words.recorded" if is_new else "words.unchanged", book=book, database=store.name),
            Message("words.next", commands=commands),
        ]
    results = Results(financials)
    emit(
        appraisal.screen(results, lang, closing) if form == "text" else appraisal.statements(results, lang),
        form,
    )


@click.command()
@click.argument("tables", nargs=-1, metavar="[TABLE]...")
@click.option("--by", type=options.choice("month", "quarter", "half", "year"), default="year")
@options.book
@options.past_ledger
@options.output
def show(
    tables: tuple[str, ...],
    by: str,
    book: str | None,
    db: str,
    project: str | None,
    as_recorded: str | None,
    form: str,
    lang: Language,
) -> None:
    """Print statements from a recorded book.

    With no TABLE, all that apply. The tables are verdict, indicators, findings, effects, assumptions, river,
    cost_sharing, project_cost, construction, energy, costs, tariff, profit_loss, sources_uses, balance_sheet,
    waterfall, working_capital, depreciation, loans, loans.NAME, instalments (instalments.NAME with several
    loans), tax, cover, break_even, ahec_returns, owners, form_a1, form_b1 to form_b6, and checks.
    """
    from ledger.books.recorded import open_book
    from reports.documents.appraisal import statements
    from reports.results import Results

    with options.reading(db, project, as_recorded) as ledger:
        document = statements(Results(open_book(ledger, book), by), lang, tables)
    emit(document, form)


@click.command()
@click.option("--account", "accounts", multiple=True, help="Entries that post to this account or below it.")
@click.option("--from", "since", type=options.Day(), help="The first date.")
@click.option("--until", type=options.LastDay(), help="The last date.")
@click.option("--year", metavar="COLUMN", help="One fiscal year, such as C1, Y12 or End.")
@click.option("--layer", type=options.choice("financial", "tax", "tariff", "economic", "energy"))
@click.option("--rule", help="Entries of one rule (debt.interest) or subject (debt).")
@click.option("--entry", "number", type=int, help="One entry, by its number.")
@click.option("--text", help="Entries whose memo or source holds this text.")
@options.book
@options.past_ledger
@options.output
def journal(
    accounts: tuple[str, ...],
    since: date | None,
    until: date | None,
    year: str | None,
    layer: str | None,
    rule: str | None,
    number: int | None,
    text: str | None,
    book: str | None,
    db: str,
    project: str | None,
    as_recorded: str | None,
    form: str,
    lang: Language,
) -> None:
    """List a book's entries, each with its formula."""
    from ledger.books.recorded import open_book
    from ledger.core.accounts import Layer
    from ledger.store import Filter
    from reports.documents.journal import journal as document_of
    from reports.statements.engine import Statements

    wanted = Filter(since, until, accounts, Layer(layer) if layer else None, rule, None, number, text)
    with options.reading(db, project, as_recorded) as ledger:
        financials = open_book(ledger, book)
        assert financials.record is not None
        entries = [(each.number, each.entry) for each in ledger.journal(financials.record.book, wanted)]
        if year:
            periods = Statements(financials).column(year).periods
            entries = [each for each in entries if financials.book.period_of(each[1]).index in periods]
        document = document_of(financials, entries, lang, form)
    emit(document, form)


@click.command()
@options.past_ledger
@options.output
def log(db: str, project: str | None, as_recorded: str | None, form: str, lang: Language) -> None:
    """List the ledger's events: who recorded what, and when."""
    from reports.documents.journal import log as document_of

    with options.reading(db, project, as_recorded) as ledger:
        document = document_of(ledger.project, ledger.log(), lang)
    emit(document, form)


COMMANDS = (run, show, journal, log)
