"""The chapter's first section: the method, and the assumptions with their sources."""

from collections.abc import Iterator
from dataclasses import replace

from ledger.assumptions.paths import Path, dotted
from ledger.assumptions.presets import Norm, load_preset
from ledger.assumptions.project import Project
from ledger.core.messages import Message, Words
from reports.documents.appraisal import check_lines
from reports.documents.chapter.parts import Facts, Heading, Part, Prose, prose, say, see
from reports.documents.key_terms import all_terms, cod, in_turn, month_of
from reports.documents.releases import release_notices
from reports.review.provenance import from_preset
from reports.table import Table, TableRow


def basis(facts: Facts) -> Iterator[Part]:
    project, dates = facts.project, facts.project.timeline
    yield Heading(say("basis"))
    if failures := [line.words for line in check_lines(facts.results) if line.tone == "bad"]:
        yield Prose([say("unsound"), *failures], is_alert=True)
    yield from (
        Prose([words], is_alert=True) for words in release_notices(facts.report.financials, facts.style)
    )
    yield prose(
        facts.say("scope", project=project.project.name),
        say("method_ahec" if facts.is_cost_plus else "method_unido"),
        say(f"opening_{facts.verdict.outcome}"),
        say("as_planned") if facts.report.has_books else None,
    )
    yield prose(
        say(
            "period" if dates.construction_months else "period_at_once",
            start=month_of(dates.start),
            months=dates.construction_months,
            cod=month_of(cod(project)),
            years=project.years_operated,
        ),
        say("licence", month=month_of(dates.licence_ends)) if dates.licence_ends else None,
        say("years", first=facts.year("profit_loss", "Y1")),
        say("project_years"),
        say(f"discounting_{project.appraisal.timing}"),
        say("amounts", unit=facts.style.money_unit),
        say("net_of_vat") if project.vat else None,
    )
    yield prose(say("assumptions", table=see("basis"), annex=see("assumptions")), *_provenance(project))
    yield _main_assumptions(facts)


def _norms(project: Project) -> dict[Path, Norm]:
    name = project.project.preset
    return from_preset(project.resolved(), load_preset(name)) if name else {}


def _provenance(project: Project) -> Iterator[Words]:
    if project.project.preset and _norms(project):
        yield say("from_norms", title=load_preset(project.project.preset).title)
    yield say("from_project")


def _source(norm: Norm) -> Words:
    return norm.source if norm.standing == "read" else say(f"source_{norm.standing}", source=norm.source)


def _main_assumptions(facts: Facts) -> Table:
    norms = _norms(facts.project)
    stated = [row.key for row in facts.results.table("assumptions").rows]
    supplied = set(map(dotted, norms))
    rows = []
    for term in all_terms(facts.results):
        used = {norm.source: norm for path, norm in norms.items() if path[: len(term.path)] == term.path}
        is_own = any(f"{key}.".startswith(f"{dotted(term.path)}.") for key in stated if key not in supplied)
        sources = [*([say("source_project")] if is_own or not used else []), *map(_source, used.values())]
        values = [term.words, in_turn(sources)]
        rows.append(TableRow(dotted(term.path), term.label, values, "text"))
    return Table("basis", say("table_basis"), ["value", "source"], rows, [say("assumed"), say("source")])


def all_assumptions(facts: Facts) -> Table:
    """Every key of the project file, so that a reviewer can post the plan again."""
    sources = {dotted(path): _source(norm) for path, norm in _norms(facts.project).items()}
    table = facts.results.table("assumptions")
    rows = [
        replace(row, values=[*row.values, sources.get(row.key, say("source_project"))]) for row in table.rows
    ]
    return replace(
        table, columns=["value", "source"], rows=rows, headings=[Message("columns.value"), say("source")]
    )
