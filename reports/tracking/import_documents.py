"""The documents of `import` and `readings`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ledger.actuals.meters import MeterOptions, read_readings
from ledger.actuals.opening import open_source, summarise
from ledger.actuals.source import Options, Skipped
from ledger.rules.energy import WH_PER_KWH
from ledger.store import Writer
from reports.labels import Language, Message
from reports.render.document import Block, Document, Paragraph
from reports.render.style import Style
from reports.stored import tracked_project
from reports.table import TableRow
from reports.tracking import importing
from reports.tracking.importing import Imported
from reports.tracking.receipts import receipt
from reports.tracking.tables import tracking_table

_MOST_LISTED = 20


def _skipped_data(skipped: Sequence[Skipped]) -> dict[str, Any]:
    return {"skipped": [each._asdict() for each in skipped]}


def _skipped_blocks(skipped: Sequence[Skipped]) -> list[Block]:
    rows = [TableRow(where, where, [reason], "text") for where, reason in skipped[:_MOST_LISTED]]
    blocks: list[Block] = [tracking_table("skipped", ["reason"], rows)] if rows else []
    if rest := len(skipped) - len(rows):
        blocks.append(Paragraph(Message("tracking.more_skipped", count=rest)))
    return blocks


def _document(
    ledger: Writer, result: Imported, key: str, data: dict[str, Any], language: Language
) -> Document:
    style, energy = Style.of(tracked_project(ledger), language), result.energy_wh / WH_PER_KWH
    data = {"file": result.file, "sha256": result.sha256, **data, "energy_kwh": energy}
    data |= {"duplicates": result.duplicates, "replaced": result.replaced}
    said = [Message(f"tracking.{key}", **data, energy=energy, skipped=len(result.skipped))]
    if result.readings and "layout" in data:
        said.append(Message("tracking.with_energy", energy=energy))
    if result.replaced:
        said.append(Message("tracking.replaced", count=result.replaced))
    blocks = [*map(Paragraph, said), *_skipped_blocks(result.skipped)]
    return receipt(ledger, data | _skipped_data(result.skipped), blocks, style, result.warnings)


def books(
    ledger: Writer,
    path: Path,
    mapping: Path,
    options: Options,
    replace: bool = False,
    language: Language = "en",
) -> Document:
    result = importing.import_books(ledger, path, mapping, options, replace)
    debits = float(tracked_project(ledger).currency.decimal(result.debits))
    data = {
        "layout": result.read_as,
        "entries": result.entries,
        "postings": result.postings,
        "debits": debits,
    }
    return _document(ledger, result, "imported", data, language)


def readings(
    ledger: Writer, path: Path, options: MeterOptions, replace: bool = False, language: Language = "en"
) -> Document:
    result = importing.import_readings(ledger, path, options, replace)
    return _document(ledger, result, "read", {"column": result.read_as, "entries": result.readings}, language)


def preview_books(path: Path, options: Options, language: Language = "en") -> Document:
    """A dry run. It opens no ledger, so every entry counts as new."""
    source = open_source(path, None, options)
    entries, postings, debits, accounts = summarise(source)
    about = {"file": source.name, "sha256": source.sha256, "layout": source.layout}
    about_all = {**about, "entries": entries, "postings": postings}
    said = Message("tracking.dry_run", **about_all, debits=f"{debits:,f}", skipped=len(source.skipped))
    decimals = max(0, -int(debits.as_tuple().exponent))
    rows = [
        TableRow(name, name, [f"{side:,.{decimals}f}" for side in sides], "number")
        for name, sides in accounts.items()
    ]
    data = {
        **about_all,
        "debits": float(debits),
        "duplicates": 0,
        "accounts": [
            {"name": name, "debits": float(d), "credits": float(c)} for name, (d, c) in accounts.items()
        ],
        **_skipped_data(source.skipped),
        "warnings": source.warnings,
    }
    blocks = [
        Paragraph(said),
        tracking_table("accounts", ["debits", "credits"], rows),
        *_skipped_blocks(source.skipped),
    ]
    return Document(data, blocks, Style(language), source.warnings)


def preview_readings(path: Path, options: MeterOptions, language: Language = "en") -> Document:
    found = read_readings(path, options)
    energy, gaps = (
        float(found.energy_kwh),
        [f"{found.name}, {where}: {reason}" for where, reason in found.gaps],
    )
    about = {
        "file": found.name,
        "sha256": found.sha256,
        "column": found.column,
        "entries": len(found.entries),
    }
    said = Message("tracking.dry_readings", **about, energy=energy, skipped=len(found.skipped))
    data = {**about, "energy_kwh": energy, "duplicates": 0, **_skipped_data(found.skipped), "warnings": gaps}
    return Document(data, [Paragraph(said), *_skipped_blocks(found.skipped)], Style(language), gaps)
