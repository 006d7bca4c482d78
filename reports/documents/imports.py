"""The documents of `import` and `readings`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ledger.bookkeeping import dry_run, importing
from ledger.bookkeeping.repeats import Imported
from ledger.books.recorded import tracked_project
from ledger.core.errors import InputError
from ledger.core.messages import Message, Words
from ledger.core.money import Currency
from ledger.importers.meters import MeterOptions, read_readings
from ledger.importers.source import Options, Skipped
from ledger.importers.source_file import open_source, summarise
from ledger.rules.energy import WH_PER_KWH
from ledger.store import ACTUAL, Reader, Store, Writer
from ledger.store.database import NO_LEDGER
from reports.documents.document import Block, Document, Paragraph
from reports.documents.receipts import receipt
from reports.labels import Language
from reports.labels.style import Style
from reports.table import TableRow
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


def _counts(result: Imported, currency: Currency) -> dict[str, Any]:
    debits = float(currency.decimal(result.debits))
    return {"entries": result.entries, "postings": result.postings, "debits": debits}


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
    data = {"layout": result.read_as, **_counts(result, tracked_project(ledger).currency)}
    return _document(ledger, result, "imported", data, language)


def readings(
    ledger: Writer, path: Path, options: MeterOptions, replace: bool = False, language: Language = "en"
) -> Document:
    result = importing.import_readings(ledger, path, options, replace)
    return _document(ledger, result, "read", {"column": result.read_as, "entries": result.readings}, language)


def preview_books(
    store: Store, project: str | None, path: Path, options: Options, language: Language = "en"
) -> Document:
    """A dry run: the file's own totals and, if there are actual books, how much of it is new."""
    source = open_source(path, None, options)
    entries, postings, debits, accounts = summarise(source)
    data: dict[str, Any] = {"file": source.name, "sha256": source.sha256, "layout": source.layout}
    data |= {"entries": entries, "postings": postings}
    said = Message("tracking.dry_run", **data, debits=f"{debits:,f}", skipped=len(source.skipped))
    decimals = max(0, -int(debits.as_tuple().exponent))
    rows = [
        TableRow(name, name, [f"{side:,.{decimals}f}" for side in sides], "number")
        for name, sides in accounts.items()
    ]
    data["debits"] = float(debits)
    data["accounts"] = [
        {"name": name, "debits": float(d), "credits": float(c)} for name, (d, c) in accounts.items()
    ]
    preview = _Preview(data, [Paragraph(said)], source.skipped, [*source.warnings])
    preview.compare(store, project, lambda ledger: dry_run.try_books(ledger, path, options))
    preview.blocks.append(tracking_table("accounts", ["debits", "credits"], rows))
    return preview.document(language)


def preview_readings(
    store: Store, project: str | None, path: Path, options: MeterOptions, language: Language = "en"
) -> Document:
    found = read_readings(path, options)
    data: dict[str, Any] = {"file": found.name, "sha256": found.sha256, "column": found.column}
    data |= {"entries": len(found.entries), "energy_kwh": float(found.energy_kwh)}
    said = Message("tracking.dry_readings", **data, energy=data["energy_kwh"], skipped=len(found.skipped))
    preview = _Preview(data, [Paragraph(said)], found.skipped, [*found.warnings])
    preview.compare(store, project, lambda ledger: dry_run.try_readings(ledger, found))
    return preview.document(language)


@dataclass
class _Preview:
    data: dict[str, Any]
    blocks: list[Block]
    skipped: list[Skipped]
    warnings: list[Words]
    duplicates: int = 0

    def compare(self, store: Store, project: str | None, trial: Callable[[Reader], Imported]) -> None:
        """A dry run needs no ledger, so one that cannot take the file is only a warning."""
        try:
            with store.read(project) as ledger:
                if ledger.find(ACTUAL):
                    self._take(trial(ledger), tracked_project(ledger).currency)
        except InputError as error:
            if (error.problems[0].what, error.problems[0].cure) != NO_LEDGER:
                self.warnings.append(Message("tracking.not_compared", cause=str(error.problems[0])))

    def _take(self, result: Imported, currency: Currency) -> None:
        if result.are_readings:
            self.data |= {"entries": result.readings, "energy_kwh": result.energy_wh / WH_PER_KWH}
        else:
            self.data |= _counts(result, currency)
        self.duplicates = result.duplicates
        self.skipped += result.skipped
        self.warnings += result.warnings
        said = Message("tracking.dry_new", entries=self.data["entries"], duplicates=result.duplicates)
        self.blocks.append(Paragraph(said))

    def document(self, language: Language) -> Document:
        style = Style(language)
        data = self.data | {"duplicates": self.duplicates} | _skipped_data(self.skipped)
        data["warnings"] = list(map(style.say, self.warnings))
        return Document(data, [*self.blocks, *_skipped_blocks(self.skipped)], style, self.warnings)
