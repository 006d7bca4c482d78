"""The document of `cases`."""

from collections.abc import Iterator
from typing import Any

from ledger.assumptions.project import Project
from ledger.core.messages import Message, Words
from reports.analysis.downside import Downside, Headroom, Outcome, cover_keys
from reports.analysis.gains import gains
from reports.analysis.usual_cases import dry_run
from reports.documents.analysis_wording import document, factor_label, project_data, signed_percent
from reports.documents.document import Block, Document, Paragraph
from reports.indicators.definitions import indicators_of
from reports.labels import Language
from reports.labels.style import Style
from reports.statements.listings import as_typed
from reports.table import Table, TableRow, Unit, Value


def _say(key: str, /, **values: Any) -> Message:
    return Message(f"cases.{key}", **values)


def cases_document(result: Downside, language: Language = "en") -> Document:
    project, style = result.project, Style.of(result.project, language)
    breaches = breaches_table(result)
    blocks: list[Block] = [
        Paragraph(project.project.name, "title"),
        Paragraph(_say("signed")),
        *([] if project.cases else [Paragraph(_say("usual"))]),
        changes_table(result),
        cases_table(result),
        Paragraph(_say("support_note"), "quiet"),
        *(Paragraph(words, "quiet") for words in gains_words(result)),
        *([breaches] if breaches.rows else []),
        *([Paragraph(_say("headroom"), "title")] if result.headroom else []),
        *(Paragraph(headroom_words(each)) for each in result.headroom),
    ]
    data = {
        "project": project_data(project),
        "held": list(result.held),
        "cases": [_case_data(each, project, style) for each in result.cases],
        "break_even": [vars(each) for each in result.headroom],
    }
    return document(data, blocks, style, list(_warnings(result)))


def _case_data(outcome: Outcome, project: Project, style: Style) -> dict[str, Any]:
    return {
        "name": outcome.name,
        "description": style.say(case_words(outcome, project)),
        "changes": outcome.case.model_dump(mode="json", exclude_none=True) if outcome.case else {},
        "posted": outcome.refusal is None,
        "indicators": outcome.indicators or dict.fromkeys(indicators_of(project)),
        "reserve_drawn": outcome.reserve_drawn,
        "damages": outcome.damages,
        "support": outcome.support,
        "extra_equity": outcome.extra_equity,
        "shortfall": outcome.shortfall,
        "covenants_broken": [each._asdict() for each in outcome.breaches],
    }


def case_label(outcome: Outcome) -> Words:
    """For prose and pictures. A table of the terminal shows the name, which is what `--case` takes."""
    return _say(f"name_{outcome.name}") if outcome.is_usual or outcome.case is None else outcome.name


def case_words(outcome: Outcome, project: Project) -> Words:
    """What a case changes in a project."""
    if (case := outcome.case) is None:
        return _say("name_base")
    items = [_setting_words(path, value) for path, value in case.settings.items()]
    if outcome.is_usual and outcome.name == "dry-years":
        years = dry_run(project)
        items = [_say("dry_run", shares=list(years.values()), first=min(years), last=max(years))]
    items += [
        Message("analysis.run", factor=factor_label(name), change=signed_percent(change))
        for name, change in case.changes.items()
    ]
    items += [_say("late", months=case.months_late)] if case.months_late else []
    items += [_say("points", points=round(case.extra_interest * 100, 6))] if case.extra_interest else []
    items = items or [_say("nothing")]
    return _say("described" if case.description else "list", description=case.description, items=items)


def _setting_words(path: str, value: Any) -> Words:
    return _say("p90") if (path, value) == ("energy.river.basis", "p90") else f"{path} = {as_typed(value)}"


def changes_table(result: Downside) -> Table:
    rows = [
        TableRow(each.name, each.name, [case_words(each, result.project)], "text") for each in result.cases
    ]
    return Table("changes", _say("changes"), ["changes"], rows[1:], [_say("what")])


def shown_indicators(project: Project) -> list[str]:
    cover = [*cover_keys(project), "dscr_min", "dscr_average", "llcr"] if project.loans else []
    keys = ["project_cost", *["debt"] * bool(cover), "firr", "equity_irr", "fnpv", *cover, "cash_min"]
    return [key for key in dict.fromkeys(keys) if key in indicators_of(project)]


def cases_table(result: Downside) -> Table:
    project, cases = result.project, result.cases
    definitions = indicators_of(project)
    rows = [
        TableRow(
            key, definitions[key].label, [each.indicators.get(key) for each in cases], definitions[key].unit
        )
        for key in shown_indicators(project)
    ]
    if any(each.damages for each in cases):
        rows.append(TableRow("damages", Message("rows.delay_damages"), [each.damages for each in cases]))
    has_reserve = any(loan.reserve_months for loan in project.loans.values())
    for key in (*["reserve_drawn"] * has_reserve, "support", "extra_equity", "shortfall"):
        values = [getattr(each, key) for each in cases]
        rows.append(
            TableRow(key, _say(key), values, role="memo" if key in ("extra_equity", "shortfall") else "line")
        )
    if project.loans:
        rows.append(TableRow("covenants", _say("covenants"), list(map(_worst_level, cases)), "text"))
    names = [each.name for each in cases]
    return Table("cases", _say("title"), names, rows, names)


def _worst_level(outcome: Outcome) -> Value:
    if outcome.project is None:
        return None
    for level in ("default", "lock_up"):
        if any(each.key.startswith(level) for each in outcome.breaches):
            return _say(f"level_{level}")
    stated = outcome.project.covenants.model_dump(exclude_none=True)
    return _say(
        "none_broken" if any(key.startswith(("default", "lock_up")) for key in stated) else "none_stated"
    )


def breaches_table(result: Downside) -> Table:
    rows = [
        TableRow(
            f"{outcome.name}.{each.key}",
            outcome.name,
            [each.key, each.level, each.worst, each.when],
            units=["text", unit, unit, "text"],
        )
        for outcome in result.cases
        for each in outcome.breaches
        for unit in [_unit_of(each.key)]
    ]
    columns = ["covenant", "level", "worst", "when"]
    return Table("covenants_broken", _say("breaches"), columns, rows, list(map(_say, columns)))


def _unit_of(covenant: str) -> Unit:
    return "percent" if covenant.endswith("gearing") else "ratio"


def headroom_words(each: Headroom) -> Message:
    key = "never" if each.change is None else "rises" if each.change > 0 else "falls"
    return _say(
        key,
        name=Message(f"indicators.{each.indicator}"),
        target="100%" if each.indicator == "service_met_min" else "1.00",
        factor=_say(each.name),
        change=abs(each.change or 0.0),
    )


def gains_words(result: Downside) -> Iterator[Words]:
    """Why a bank's downside case shows a figure that is better than the base case's."""
    base, *cases = result.cases
    for each in cases:
        for reason, keys in gains(base, each, shown_indicators(result.project)).items():
            figures = [Message(f"indicators.{key}") for key in keys]
            yield Message(f"analysis.gain_{reason}", name=each.name, figures=figures)


def _warnings(result: Downside) -> Iterator[Words]:
    base, *cases = result.cases
    for each in cases:
        if each.refusal:
            yield _say("refused", name=each.name, reason=each.refusal)
        elif each.indicators == base.indicators and not each.is_usual:
            yield _say("unmoved", name=each.name)
