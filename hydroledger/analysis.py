"""Varying a project. The source is a file, or a recorded plan that `Ledger.assumptions` has read."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hydroledger.origin import RecordedProject
from hydroledger.project import Project, Source, load
from hydroledger.result import Language, Result
from ledger.books.financials import Financials
from ledger.core.errors import InputError
from ledger.solvers.plan import post_plan
from reports.analysis import compare as comparing
from reports.analysis import risk as drawing
from reports.analysis import sensitivity as moving
from reports.analysis import solve as seeking
from reports.analysis.changes import change_of, changes_of
from reports.analysis.downside import downside
from reports.analysis.workers import keep_freed_memory as keep_freed_memory
from reports.documents.analysis_wording import with_origin
from reports.documents.cases import cases_document
from reports.documents.compare import compare_document
from reports.documents.document import Document
from reports.documents.recorded_scenario import with_record
from reports.documents.risk import progress_line as progress_line
from reports.documents.risk import risk_document
from reports.documents.sensitivity import grid_document, sensitivity_document
from reports.documents.solve import solve_document

if TYPE_CHECKING:
    from hydroledger.books import Ledger
    from ledger.assumptions.project import Project as Assumptions


def cases(source: Source, *, names: Sequence[str] = (), usual: bool = False, lang: Language = "en") -> Result:
    """The base case beside the project's `[cases]`. With none, or with `usual`, a bank's usual set."""
    project = load(source)
    return result_of(
        cases_document(downside(project._assumptions, _listed(names), usual=usual), lang), project
    )


def sensitivity(
    source: Source,
    *,
    factors: Sequence[str] = (),
    changes: Sequence[float | str] = moving.CHANGES,
    floating: bool = False,
    grid: bool = False,
    indicators: Sequence[str] = (),
    record_case: Mapping[str, float | str] | None = None,
    plan: str = "case",
    ledger: "Ledger | None" = None,
    lang: Language = "en",
) -> Result:
    """Move each factor or dotted path alone; by default, every factor. `floating` solves prices again.

    `grid` moves two factors together. `record_case` gives the changes of one run, to record in `ledger`.
    """
    project, factors, indicators = load(source), _listed(factors), _listed(indicators)
    base, chosen = project._assumptions, None
    steps = changes_of(changes) if isinstance(changes, str) else list(map(change_of, changes))
    if record_case:
        require_ledger(ledger, "record_case")
        moves = {factor: change_of(change) for factor, change in record_case.items()}
        chosen = moving.run_project(base, moves, factors, floating=floating)
    if grid:
        document = grid_document(moving.grid(base, factors, steps, floating=floating), lang, indicators)
    else:
        result = moving.sensitivity(base, factors, steps, floating=floating)
        document = sensitivity_document(result, lang, indicators)
    return result_of(recorded(document, chosen, ledger, plan), project)


def solve(
    source: Source,
    path: str,
    indicator: str,
    target: float | str,
    *,
    floating: bool = False,
    plan: str | None = None,
    ledger: "Ledger | None" = None,
    lang: Language = "en",
) -> Result:
    """The `value` at `path` that brings an indicator to a target, or None. Money is in the project's unit.

    With `plan`, the solution is recorded under that name in `ledger`.
    """
    project = load(source)
    if plan:
        require_ledger(ledger, "plan")
    result = seeking.solve(project._assumptions, path, indicator, target, floating=floating)
    document = solve_document(result, lang)
    return result_of(recorded(document, result.solved, ledger, plan) if plan else document, project)


def compare(
    schemes: Mapping[str, Source] | Sequence[Source],
    *,
    rate: float | str | None = None,
    social_rate: float | str | None = None,
    settings: Mapping[str, Any] | None = None,
    lang: Language = "en",
) -> Result:
    """Rank schemes. In a list, each takes its project's, file's or book's name.

    `settings` apply to each.
    """
    sources = list(schemes.values() if isinstance(schemes, Mapping) else schemes)
    projects = [_scheme(source, settings) for source in sources]
    names = list(schemes) if isinstance(schemes, Mapping) else _names(sources, projects)
    named = {name: project._assumptions for name, project in zip(names, projects, strict=True)}
    return result_of(compare_document(comparing.compare(named, rate, social_rate), lang), *sources)


def risk(
    source: Source,
    *,
    draws: int = drawing.DRAWS,
    seed: int = drawing.SEED,
    indicators: Sequence[str] = (),
    dscr: Sequence[float] = (),
    floating: bool = False,
    workers: int | None = 1,
    progress: Callable[[int], None] | None = None,
    record_draw: int | None = None,
    plan: str | None = None,
    ledger: "Ledger | None" = None,
    lang: Language = "en",
) -> Result:
    """Draw the project's `[risk]`. `progress` is told how many draws are done.

    With `workers` None, a long run chooses its own number. With more than one, call it under
    `if __name__ == "__main__"`. `record_draw` is the number of a draw to record in `ledger`.
    """
    project, chosen = load(source), None
    if record_draw is not None:
        require_ledger(ledger, "record_draw")
        chosen = drawing.draw_project(project._assumptions, record_draw, draws, seed, floating=floating)
    result = drawing.risk(
        project._assumptions,
        draws,
        seed,
        indicators=_listed(indicators),
        dscr=dscr,
        floating=floating,
        workers=workers,
        progress=progress,
    )
    document = recorded(risk_document(result, lang), chosen, ledger, plan or f"draw-{record_draw}")
    return result_of(document, project)


def _listed(names: Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names


def require_ledger(ledger: "Ledger | None", argument: str) -> None:
    if ledger is None:
        raise InputError(argument, "needs a ledger to record in", 'Add ledger=Ledger("hydroledger.db")')


def recorded(
    document: Document, project: "Assumptions | None", ledger: "Ledger | None", plan: str
) -> Document:
    if project is None or ledger is None:
        return document
    from ledger.bookkeeping.plans import record_plan
    from reports.audit.releases import headlines

    posted = post_plan(project)
    financials, is_new = record_plan(ledger._store, posted, plan, headlines(Financials.of(posted)))
    return with_record(document, financials, is_new, ledger.name)


def result_of(document: Document, *sources: Source) -> Result:
    origins = [each._origin for each in sources if isinstance(each, RecordedProject)]
    return Result(with_origin(document, origins))


def _scheme(source: Source, settings: Mapping[str, Any] | None) -> Project:
    """Among several files, a fault must say which it is in."""
    try:
        return load(source, settings)
    except InputError as error:
        if not isinstance(source, str | PathLike):
            raise
        file = str(Path(source))
        problems = [p if file in p.where else replace(p, where=f"{file}: {p.where}") for p in error.problems]
        raise InputError.of(problems) from None


def _names(sources: Sequence[Source], projects: Sequence[Project]) -> list[str]:
    """The shortest kind of name that tells all the schemes apart."""

    def spellings(source: Source, project: Project) -> tuple[str, str, str]:
        if isinstance(source, RecordedProject):
            return project.name, source._origin.book, f"{project.id} {source._origin.book}"
        if isinstance(source, str | PathLike):
            return project.name, Path(source).stem, str(source)
        return project.name, project.id, project.id

    for names in zip(*map(spellings, sources, projects), strict=True):
        if len(set(names)) == len(sources):
            return list(names)
    if sources:
        raise InputError("compare", "one scheme is given twice", "Give each scheme once")
    return []
