"""What changed between two versions of a plan, who changed it and when, and what that did."""

from typing import Any

from ledger.books.recorded import open_book, project_of
from ledger.core.errors import InputError
from ledger.core.messages import Message, Words
from ledger.store import FORECAST, BookVersion, Reader
from ledger.version import VERSION
from reports.analysis.batches import Values, values_of
from reports.analysis.bridge import BridgeStep, bridge
from reports.audit.versions import Change, changes, indicator_changes, versions_between, versions_named
from reports.documents.analysis_wording import document, posted_by
from reports.documents.appraisal import book_data
from reports.documents.audit_headings import ledger_data, ledger_line, table_of
from reports.documents.bridge import bridge_table
from reports.documents.document import Block, Document, Paragraph
from reports.indicators.evaluation import Indicators
from reports.labels import Language
from reports.labels.style import Style
from reports.statements.engine import Statements
from reports.statements.listings import as_typed
from reports.table import Table, TableRow
from reports.tracking.bridge import bridge_between

_LONGEST_LIST = 160  # letters


def diff(ledger: Reader, first: str, second: str, language: Language = "en") -> Document:
    old, new = pair = versions_named(ledger, (first.strip(), second.strip()))
    before, after = (Indicators(Statements(open_book(ledger, version.reference))) for version in pair)
    changed, history, effects = (
        changes(old, new),
        list(versions_between(ledger, pair)),
        indicator_changes(before, after),
    )
    was, now = values_of(before), values_of(after)
    steps, warnings = _bridge(ledger, old, new, was, now)
    data = {
        **ledger_data(ledger.project, ledger.head()),
        "project": book_data(after.statements.financials)["project"],
        "old": _version_data(old),
        "new": _version_data(new),
        "assumptions": [change._asdict() for change in changed],
        "history": [
            {**_version_data(v), "changes": [each._asdict() for each in made]} for v, made in history
        ],
        "indicators": effects,
        "bridge": [vars(step) for step in steps],
    }
    names = [old.reference, new.reference]
    blocks: list[Block] = [Paragraph(Message("audit.from_to", old=names[0], new=names[1]), "title")]
    if old.engine != new.engine:
        blocks.append(Paragraph(Message("audit.engines", old=old.engine, new=new.engine)))
    if before.project.currency != after.project.currency:
        blocks.append(
            Paragraph(Message("audit.currencies", book=names[0], code=before.project.currency.code), "bad")
        )
    for table, otherwise in (
        (_changes_table(changed, names), "same_assumptions"),
        (_history_table(history), ""),
        (bridge_table(steps, after.project, [(names[0], was), (names[1], now)]), ""),
        (_effects_table(effects, after, names), "same_indicators"),
    ):
        if table.rows or otherwise:
            blocks.append(table if table.rows else Paragraph(Message(f"audit.{otherwise}")))
    return document(data, [*blocks, ledger_line(ledger.head())], Style.of(after.project, language), warnings)


def _bridge(
    ledger: Reader, old: BookVersion, new: BookVersion, was: Values, now: Values
) -> tuple[list[BridgeStep], list[Words]]:
    """Its steps, and the warnings that go with them. Without it, the rest of a diff still stands."""
    try:
        if FORECAST in (old.name, new.name):
            steps = bridge_between(ledger, old, new)
        else:
            steps = bridge(project_of(old), project_of(new), was, now)
    except InputError as error:
        return [], [Message("cases.no_bridge", reason=str(error.problems[0]))]
    return steps, [posted_by(each.reference, each.engine) for each in (old, new) if each.engine != VERSION]


def _version_data(version: BookVersion) -> dict[str, Any]:
    about = {key: getattr(version, key) for key in ("position", "actor", "time", "engine")}
    return {"book": version.reference, **about}


def _typed(value: Any) -> str:
    """A repayment schedule would fill the screen, and JSON has it whole."""
    if isinstance(value, list) and len(text := as_typed(value)) > _LONGEST_LIST:
        return f"{text[:_LONGEST_LIST].rpartition(', ')[0]}, … {as_typed(value[-1])}]"
    return "–" if value is None else as_typed(value)


def _changes_table(changed: list[Change], names: list[str]) -> Table:
    rows = [TableRow(path, path, [_typed(old), _typed(new)], "text") for path, old, new in changed]
    return Table("assumptions", Message("audit.changed"), ["old", "new"], rows, names)


def _history_table(history: list[tuple[BookVersion, list[Change]]]) -> Table:
    rows = [
        TableRow(
            v.reference, v.reference, [v.time, v.actor, f"{path}: {_typed(old)} → {_typed(new)}"], "text"
        )
        for v, made in history
        for path, old, new in made
    ]
    return table_of("history", ["time", "actor", "change"], rows)


def _effects_table(effects: dict[str, dict[str, float | None]], new: Indicators, names: list[str]) -> Table:
    rows = [
        TableRow(key, new.definitions[key].label, list(effect.values()), new.definitions[key].unit)
        for key, effect in effects.items()
        if effect["old"] != effect["new"]
    ]
    headings: list[Words] = [*names, Message("audit.change")]
    return Table("indicators", Message("audit.effects"), ["old", "new", "change"], rows, headings)
