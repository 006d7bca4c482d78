"""Commands that post a plan and read a book: run, rerun, show, journal and log."""

from pathlib import Path
from typing import Any

import click

import hydroledger
from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit
from hydroledger.result import Interval


@click.command()
@options.file
@options.settings
@click.option("--case", metavar="NAME", help="Post one downside case on the signed deal. See `cases`.")
@click.option("--plan", metavar="NAME", help="The plan's name in the ledger. Default: base, or the case's.")
@click.option("--no-record", is_flag=True, help="Appraise it without touching the ledger.")
@options.db
@options.output
def run(
    file: Path,
    settings: tuple[str, ...],
    case: str | None,
    plan: str | None,
    no_record: bool,
    db: str,
    form: str,
    lang: Language,
) -> None:
    """Post a project file, record it and print the appraisal."""
    project = hydroledger.load(file, hydroledger.parse_settings(settings))
    project = project if case is None else project.case(case)
    if no_record:
        appraisal = hydroledger.appraise(project)
    else:
        appraisal = hydroledger.Ledger(db).run(project, plan=(case or "base") if plan is None else plan)
    _print_appraisal(appraisal, form, lang)


@click.command()
@click.option("--book", metavar="PLAN", help="The plan to post again, such as base@2. Default: base.")
@click.option("--plan", metavar="NAME", help="The name to record it under. Default: its own.")
@options.ledger
@options.output
def rerun(
    book: str | None, plan: str | None, db: str, project: str | None, form: str, lang: Language
) -> None:
    """Post a recorded plan again, under this release's rules.

    It needs no project file. The old version stays in the ledger: compare the two with `diff`.
    """
    _print_appraisal(hydroledger.Ledger(db, project).rerun(book, plan=plan), form, lang)


def _print_appraisal(appraisal: "hydroledger.Appraisal", form: str, lang: Language) -> None:
    emit(appraisal.summary(lang=lang) if form == "text" else appraisal.show(lang=lang), form)


@click.command()
@click.argument("tables", nargs=-1, metavar="[TABLE]...")
@click.option("--by", type=options.choice("month", "quarter", "half", "year"), default="year")
@options.book
@options.past_ledger
@options.output
def show(
    tables: tuple[str, ...],
    by: Interval,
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
    loans), tax, cover, covenant_tests, break_even, returns, dated_returns, profitability, ahec_returns,
    owners, form_a1, form_b1 to form_b6, and checks.
    """
    ledger = hydroledger.Ledger(db, project)
    emit(ledger.show(*tables, book=book, by=by, as_recorded=as_recorded, lang=lang), form)


@click.command()
@click.option("--account", "accounts", multiple=True, help="Entries that post to this account or below it.")
@click.option("--from", "since", type=options.Day(), help="The first date.")
@click.option("--until", type=options.LastDay(), help="The last date.")
@click.option("--year", metavar="COLUMN", help="One fiscal year, such as C1, Y12 or End.")
@click.option("--layer", type=options.choice("financial", "tax", "tariff", "economic", "energy", "cover"))
@click.option("--rule", help="Entries of one rule (debt.interest) or subject (debt).")
@click.option("--entry", type=int, help="One entry, by its number.")
@click.option("--text", help="Entries whose memo or source holds this text.")
@options.book
@options.past_ledger
@options.output
def journal(db: str, project: str | None, form: str, **wanted: Any) -> None:
    """List a book's entries, each with its formula."""
    emit(hydroledger.Ledger(db, project).journal(**wanted), form)


@click.command()
@options.past_ledger
@options.output
def log(db: str, project: str | None, as_recorded: str | None, form: str, lang: Language) -> None:
    """List the ledger's events: who recorded what, and when."""
    emit(hydroledger.Ledger(db, project).history(as_recorded=as_recorded, lang=lang), form)


COMMANDS = (run, rerun, show, journal, log)
