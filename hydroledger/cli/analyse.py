"""Commands that vary a project: sensitivity, solve, compare and risk."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit

if TYPE_CHECKING:
    from ledger.assumptions.project import Project
    from reports.documents.document import Document

_QUIET_SECONDS = 2.0

floating = click.option(
    "--float",
    "floating",
    is_flag=True,
    help="Solve a levellised price and the like again in each case, instead of holding it.",
)
indicators = click.option(
    "--indicator", "indicators", multiple=True, metavar="KEY", help="Show these, not the usual ones."
)


def _recorded(document: "Document", project: "Project", db: str, plan: str) -> "Document":
    from ledger.bookkeeping.plans import record_plan
    from ledger.solvers.plan import post_plan
    from ledger.store import Store
    from reports.documents.analysis_parts import with_record

    posted, store = post_plan(project), Store(db)
    return with_record(document, *record_plan(store, posted, plan), store.name)


@click.command()
@options.file
@click.option("--factor", "factors", multiple=True, metavar="NAME", help="A factor or a path. Default: all.")
@click.option("--changes", default="-20%,-10%,10%,20%", metavar="LIST", help="Default: -20%,-10%,10%,20%.")
@click.option("--grid", "is_grid", is_flag=True, help="Move two factors together.")
@indicators
@floating
@click.option(
    "--record-case", "case", multiple=True, metavar="FACTOR=CHANGE", help="Record a case as a plan."
)
@click.option("--plan", metavar="NAME", help="The recorded plan's name. Default: case.")
@options.settings
@options.db
@options.output
def sensitivity(
    file: Path,
    factors: tuple[str, ...],
    changes: str,
    is_grid: bool,
    indicators: tuple[str, ...],
    floating: bool,
    case: tuple[str, ...],
    plan: str | None,
    settings: tuple[str, ...],
    db: str,
    form: str,
    lang: Language,
) -> None:
    """Move one input at a time, and find where the verdict turns.

    The factors are investment, benefit, energy, operating-cost, interest-rate and construction-period, or
    the dotted path of any number. Changes are relative: +10% takes a rate of 13% to 14.3%.
    """
    from reports.analysis import sensitivity as analysis
    from reports.analysis.changes import case_of, changes_of
    from reports.documents.sensitivity import grid_document, sensitivity_document

    if plan and not case:
        raise click.UsageError("--plan names the case that --record-case records.")
    project, steps = options.load(file, settings), changes_of(changes)
    chosen = analysis.case_project(project, case_of(case), factors, floating=floating) if case else None
    if is_grid:
        document = grid_document(analysis.grid(project, factors, steps, floating=floating), lang, indicators)
    else:
        result = analysis.sensitivity(project, factors, steps, floating=floating)
        document = sensitivity_document(result, lang, indicators)
    emit(_recorded(document, chosen, db, plan or "case") if chosen else document, form)


@click.command()
@options.file
@click.option(
    "--for", "path", required=True, metavar="PATH", help="The number to find, as in sales.grid.price."
)
@click.option("--target", required=True, metavar="KEY=VALUE", help="An indicator, as in equity_irr=14%.")
@floating
@click.option("--plan", metavar="NAME", help="Record the solution as a plan of this name.")
@options.settings
@options.db
@options.output
def solve(
    file: Path,
    path: str,
    target: str,
    floating: bool,
    plan: str | None,
    settings: tuple[str, ...],
    db: str,
    form: str,
    lang: Language,
) -> None:
    """Find the value of one input at which an indicator reaches a target.

    Amounts, in the target and in the answer, are in the project's unit.
    """
    from reports.analysis.changes import pair_of
    from reports.analysis.solve import solve as seek
    from reports.documents.solve import solve_document

    key, value = pair_of(target, "--target", "equity_irr=14%")
    result = seek(options.load(file, settings), path, key, value, floating=floating)
    document = solve_document(result, lang)
    emit(_recorded(document, result.solved, db, plan) if plan and result.solved else document, form)


@click.command()
@click.argument("files", nargs=-1, required=True, type=options.FILE, metavar="FILE FILE...")
@click.option("--rate", metavar="RATE", help="The benchmark rate for all. Default: the first scheme's.")
@click.option("--social-rate", metavar="RATE", help="The social discount rate. Default: the first given.")
@options.settings
@options.output
def compare(
    files: tuple[Path, ...],
    rate: str | None,
    social_rate: str | None,
    settings: tuple[str, ...],
    form: str,
    lang: Language,
) -> None:
    """Rank schemes by NPV, differential IRR and AHEC's criteria. --set applies to each."""
    from ledger.assumptions.loading import parse_settings
    from reports.analysis.compare import compare as rank
    from reports.analysis.compare import load_schemes
    from reports.documents.compare import compare_document

    emit(compare_document(rank(load_schemes(files, parse_settings(settings)), rate, social_rate), lang), form)


@contextmanager
def _progress(draws: int, lang: Language) -> Iterator[Callable[[int], None]]:
    """Silent at first. Then a line that a terminal overwrites, or one for each tenth in a log."""
    from reports.labels import text_of

    started, is_terminal = time.monotonic(), sys.stderr.isatty()
    shown = []

    def show(done: int) -> None:
        mark = done * (100 if is_terminal else 10) // draws
        if time.monotonic() - started > _QUIET_SECONDS and mark not in shown:
            shown.append(mark)
            line = f"{text_of('analysis.drawing', lang)} {done:,} / {draws:,}"
            click.echo("\r" * is_terminal + line, err=True, nl=not is_terminal)

    try:
        yield show
    finally:
        if shown and is_terminal:
            click.echo(err=True)


@click.command()
@options.file
@click.option("--draws", type=int, default=10_000, metavar="N", help="Default: 10,000.")
@click.option(
    "--seed", type=int, default=1, metavar="S", help="The same seed gives the same result. Default: 1."
)
@indicators
@click.option("--dscr", type=float, multiple=True, metavar="LIMIT", help="Give the chance of a lower DSCR.")
@floating
@click.option("--record-draw", "draw", type=int, metavar="N", help="Record one draw as a plan.")
@click.option("--plan", metavar="NAME", help="The recorded plan's name. Default: draw-N.")
@click.option("--workers", type=click.IntRange(1), metavar="N", help="Default: every core, in a long run.")
@options.settings
@options.db
@options.output
def risk(
    file: Path,
    draws: int,
    seed: int,
    indicators: tuple[str, ...],
    dscr: tuple[float, ...],
    floating: bool,
    draw: int | None,
    plan: str | None,
    workers: int | None,
    settings: tuple[str, ...],
    db: str,
    form: str,
    lang: Language,
) -> None:
    """Draw the inputs of the file's [risk] many times, and give the spread of the results."""
    from reports.analysis.risk import draw_project
    from reports.analysis.risk import risk as simulate
    from reports.analysis.workers import keep_freed_memory
    from reports.documents.risk import risk_document

    if plan and draw is None:
        raise click.UsageError("--plan names the draw that --record-draw records.")
    project = options.load(file, settings)
    chosen = None if draw is None else draw_project(project, draw, draws, seed, floating=floating)
    keep_freed_memory()
    with _progress(draws, lang) as progress:
        result = simulate(
            project,
            draws,
            seed,
            indicators=indicators,
            dscr=dscr,
            floating=floating,
            workers=workers,
            progress=progress,
        )
    document = risk_document(result, lang)
    emit(_recorded(document, chosen, db, plan or f"draw-{draw}") if chosen else document, form)


COMMANDS = (sensitivity, solve, compare, risk)
