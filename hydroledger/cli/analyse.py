"""Commands that vary a project: cases, sensitivity, solve, compare and risk."""

import sys
import time
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from itertools import cycle, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import hydroledger
from hydroledger.cli import options
from hydroledger.cli.options import Language
from hydroledger.cli.output import emit
from ledger.core.errors import InputError

if TYPE_CHECKING:
    from hydroledger import Ledger, Project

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


def _pair(text: str, option: str, example: str) -> tuple[str, str]:
    name, equals, value = unicodedata.normalize("NFKC", text).partition("=")
    if not (equals and name.strip() and value.strip()):
        raise InputError(f"{option} {text}", "needs a name and a value", f"Write it like {option} {example}")
    return name.strip(), value.strip()


def source(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command its project, from FILE or from --book, and the means to open the ledger."""

    @click.argument("file", type=options.FILE, required=False)
    @click.option(
        "--book", metavar="NAME", help="A recorded plan (base, base@2) or baseline, in place of FILE."
    )
    @options.settings
    @options.past_ledger
    @wraps(command)
    def with_source(
        file: Path | None,
        book: str | None,
        settings: tuple[str, ...],
        db: str,
        project: str | None,
        as_recorded: str | None,
        **others: Any,
    ) -> None:
        if file and (book or project or as_recorded):
            raise click.UsageError("Give FILE, or a plan in the ledger with --book, but not both.")
        if not (file or book):
            raise click.UsageError("Give a project FILE, or a plan in the ledger, as in --book base.")
        if file:
            read = hydroledger.load(file, hydroledger.parse_settings(settings))
        else:
            ledger = hydroledger.Ledger(db, project)
            read = ledger.assumptions(book, hydroledger.parse_settings(settings), as_recorded=as_recorded)
        command(read, lambda: hydroledger.Ledger(db), **others)

    return with_source


@click.command()
@source
@click.option("--case", "names", multiple=True, metavar="NAME", help="Run only these. Default: all.")
@click.option("--usual", is_flag=True, help="Run a bank's usual set as well as the file's own cases.")
@options.output
def cases(
    source: "Project",
    _: Callable[[], "Ledger"],
    names: tuple[str, ...],
    usual: bool,
    form: str,
    lang: Language,
) -> None:
    """Run the downside cases on the signed deal, side by side.

    They are the file's [cases]; or, if it has none, P90 energy, dry years, an overrun, a delay, higher O&M,
    higher interest and a combined case.
    """
    emit(hydroledger.cases(source, names=names, usual=usual, lang=lang), form)


@click.command()
@source
@click.option("--factor", "factors", multiple=True, metavar="NAME", help="A factor or a path. Default: all.")
@click.option("--changes", default="-20%,-10%,10%,20%", metavar="LIST", help="Default: -20%,-10%,10%,20%.")
@click.option("--grid", "is_grid", is_flag=True, help="Move two factors together.")
@indicators
@floating
@click.option(
    "--record-case", "case", multiple=True, metavar="FACTOR=CHANGE", help="Record a case as a plan."
)
@click.option("--plan", metavar="NAME", help="The recorded plan's name. Default: case.")
@options.output
def sensitivity(
    source: "Project",
    ledger: Callable[[], "Ledger"],
    factors: tuple[str, ...],
    changes: str,
    is_grid: bool,
    indicators: tuple[str, ...],
    floating: bool,
    case: tuple[str, ...],
    plan: str | None,
    form: str,
    lang: Language,
) -> None:
    """Move one input at a time, and find where the verdict turns.

    The factors are investment, benefit, energy, operating-cost, interest-rate and construction-period, or
    the dotted path of any number. Changes are relative: +10% takes a rate of 13% to 14.3%.
    """
    if plan and not case:
        raise click.UsageError("--plan names the case that --record-case records.")
    result = hydroledger.sensitivity(
        source,
        factors=factors,
        changes=changes,
        floating=floating,
        grid=is_grid,
        indicators=indicators,
        record_case=dict(_pair(text, "--record-case", "investment=10%") for text in case),
        plan=plan or "case",
        ledger=ledger() if case else None,
        lang=lang,
    )
    emit(result, form)


@click.command()
@source
@click.option(
    "--for", "path", required=True, metavar="PATH", help="The number to find, as in sales.grid.price."
)
@click.option("--target", required=True, metavar="KEY=VALUE", help="An indicator, as in equity_irr=14%.")
@floating
@click.option("--plan", metavar="NAME", help="Record the solution as a plan of this name.")
@options.output
def solve(
    source: "Project",
    ledger: Callable[[], "Ledger"],
    path: str,
    target: str,
    floating: bool,
    plan: str | None,
    form: str,
    lang: Language,
) -> None:
    """Find the value of one input at which an indicator reaches a target.

    Amounts, in the target and in the answer, are in the project's unit.
    """
    key, value = _pair(target, "--target", "equity_irr=14%")
    kept = ledger() if plan else None
    emit(
        hydroledger.solve(source, path, key, value, floating=floating, plan=plan, ledger=kept, lang=lang),
        form,
    )


@click.command()
@click.argument("files", nargs=-1, type=options.FILE, metavar="[FILE]...")
@click.option("--book", "books", multiple=True, metavar="NAME", help="A recorded plan, in place of a FILE.")
@click.option(
    "--project", "projects", multiple=True, metavar="ID", help="One for all books, or one for each."
)
@click.option("--rate", metavar="RATE", help="The benchmark rate for all. Default: the first scheme's.")
@click.option("--social-rate", metavar="RATE", help="The social discount rate. Default: the first given.")
@options.settings
@options.db
@options.as_recorded
@options.output
def compare(
    files: tuple[Path, ...],
    books: tuple[str, ...],
    projects: tuple[str, ...],
    rate: str | None,
    social_rate: str | None,
    settings: tuple[str, ...],
    db: str,
    as_recorded: str | None,
    form: str,
    lang: Language,
) -> None:
    """Rank schemes by NPV, differential IRR and AHEC's criteria. --set applies to each."""
    count = max(len(books), len(projects))
    if {len(books), len(projects)} - {0, 1, count}:
        raise click.UsageError("Give one --project for all the books, or one for each.")
    places = zip(cycle(projects or [None]), cycle(books or [None]))
    recorded = [
        hydroledger.Ledger(db, project).assumptions(book, as_recorded=as_recorded)
        for project, book in islice(places, count)
    ]
    result = hydroledger.compare(
        [*files, *recorded],
        rate=rate,
        social_rate=social_rate,
        settings=hydroledger.parse_settings(settings),
        lang=lang,
    )
    emit(result, form)


@contextmanager
def _progress(draws: int, lang: Language) -> Iterator[Callable[[int], None]]:
    """Silent at first. Then a line that a terminal overwrites, or one for each tenth in a log."""
    from hydroledger.analysis import progress_line

    started, is_terminal = time.monotonic(), sys.stderr.isatty()
    shown = []

    def show(done: int) -> None:
        mark = done * (100 if is_terminal else 10) // draws
        if time.monotonic() - started > _QUIET_SECONDS and mark not in shown:
            shown.append(mark)
            line = progress_line(done, draws, lang)
            click.echo("\r" * is_terminal + line, err=True, nl=not is_terminal)

    try:
        yield show
    finally:
        if shown and is_terminal:
            click.echo(err=True)


@click.command()
@source
@click.option("--draws", type=int, default=10_000, metavar="N", help="Default: 10,000.")
@click.option(
    "--seed", type=int, default=1, metavar="S", help="The same seed gives the same result. Default: 1."
)
@indicators
@click.option("--dscr", type=float, multiple=True, metavar="LIMIT", help="Give the chance of a lower DSCR.")
@floating
@click.option("--record-draw", "draw", type=int, metavar="N", help="Record one draw as a plan.")
@click.option("--plan", metavar="NAME", help="The recorded plan's name. Default: draw-N.")
@click.option("--workers", type=click.IntRange(1), metavar="N", help="Default: as many as fit in 1 GB.")
@options.output
def risk(
    source: "Project",
    ledger: Callable[[], "Ledger"],
    draws: int,
    seed: int,
    indicators: tuple[str, ...],
    dscr: tuple[float, ...],
    floating: bool,
    draw: int | None,
    plan: str | None,
    workers: int | None,
    form: str,
    lang: Language,
) -> None:
    """Draw the inputs of the file's [risk] many times, and give the spread of the results."""
    from hydroledger.analysis import keep_freed_memory

    if plan and draw is None:
        raise click.UsageError("--plan names the draw that --record-draw records.")
    keep_freed_memory()
    with _progress(draws, lang) as progress:
        result = hydroledger.risk(
            source,
            draws=draws,
            seed=seed,
            indicators=indicators,
            dscr=dscr,
            floating=floating,
            workers=workers,
            progress=progress,
            record_draw=draw,
            plan=plan,
            ledger=None if draw is None else ledger(),
            lang=lang,
        )
    emit(result, form)


COMMANDS = (cases, sensitivity, solve, compare, risk)
