"""The documents of `import` and `readings`, and of their dry runs."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from ledger.books.recorded import tracked_project
from ledger.core.messages import Message, Words
from ledger.importers.meters import Readings
from ledger.importers.outcome import Imported
from ledger.importers.source import Skipped, Understood
from ledger.importers.source_file import FileTotals, SourceFile
from ledger.rules.energy import WH_PER_KWH
from ledger.store import Reader
from reports.documents.document import Block, Document, Paragraph
from reports.documents.receipts import receipt
from reports.labels import Language
from reports.labels.style import Style
from reports.table import Table, TableRow

_MOST_LISTED = 20
Compared = Imported | Message | None  # a dry run's comparison with the ledger, or why there is none


def imported(ledger: Reader, result: Imported, language: Language) -> Document:
    style, energy = Style.of(tracked_project(ledger), language), result.energy_wh / WH_PER_KWH
    data: dict[str, Any] = {"file": result.file, "sha256": result.sha256}
    data |= {"column" if result.are_readings else "layout": result.read_as, **_new(result)}
    data |= {"energy_kwh": energy, "replaced": result.replaced}
    key = "imports.read" if result.are_readings else "imports.imported"
    said = [Message(key, **data, energy=energy, skipped=len(result.skipped))]
    if result.readings and not result.are_readings:
        said.append(Message("imports.with_energy", energy=energy))
    if result.replaced:
        said.append(Message("imports.replaced", count=result.replaced))
    understood, blocks = _understood(result.understood, result.currency.exponent, not result.are_readings)
    data |= understood | {"skipped": [each._asdict() for each in result.skipped]}
    return receipt(
        ledger, data, [*map(Paragraph, said), *blocks, *_skipped(result.skipped)], style, result.warnings
    )


def books_preview(source: SourceFile, totals: FileTotals, compared: Compared, language: Language) -> Document:
    """The file's own totals and, if there are actual books, how much of it is new."""
    entries, postings, debits, accounts = totals
    data: dict[str, Any] = {"file": source.name, "sha256": source.sha256, "layout": source.layout}
    data |= {"entries": entries, "postings": postings}
    said = Message("imports.dry_run", **data, debits=f"{debits:,f}", skipped=len(source.skipped))
    decimals = max(0, -int(debits.as_tuple().exponent))
    rows = [
        TableRow(name, name, [f"{side:,.{decimals}f}" for side in sides], "number")
        for name, sides in accounts.items()
    ]
    understood, blocks = _understood(source.understood, source.exponent, True, decimals)
    data |= {"debits": float(debits), **understood, "missing": []}
    data["accounts"] = [
        {"name": name, "debits": float(d), "credits": float(c)} for name, (d, c) in accounts.items()
    ]
    blocks.append(_table("accounts", ["debits", "credits"], rows))
    return _preview(data, [Paragraph(said), *blocks], source.skipped, source.warnings, compared, language)


def readings_preview(found: Readings, compared: Compared, language: Language) -> Document:
    data: dict[str, Any] = {"file": found.name, "sha256": found.sha256, "column": found.column}
    data |= {"entries": len(found.entries), "energy_kwh": float(found.energy_kwh)}
    said = Message("imports.dry_readings", **data, energy=data["energy_kwh"], skipped=len(found.skipped))
    understood, blocks = _understood(found.understood, 0, False)
    return _preview(
        data | understood, [Paragraph(said), *blocks], found.skipped, found.warnings, compared, language
    )


def _preview(
    data: dict[str, Any],
    blocks: list[Block],
    skipped: list[Skipped],
    own_warnings: Sequence[Words],
    compared: Compared,
    language: Language,
) -> Document:
    style, warnings, data = Style(language), [*own_warnings], data | {"duplicates": 0}
    if isinstance(compared, Imported):
        data, skipped = data | _new(compared), skipped + compared.skipped
        warnings += compared.warnings
        blocks.insert(
            1, Paragraph(Message("imports.dry_new", entries=data["entries"], duplicates=data["duplicates"]))
        )
    elif compared:
        warnings.append(compared)
    data |= {"skipped": [each._asdict() for each in skipped], "warnings": list(map(style.say, warnings))}
    return Document(data, [*blocks, *_skipped(skipped)], style, warnings)


def _new(result: Imported) -> dict[str, Any]:
    if result.are_readings:
        energy = result.energy_wh / WH_PER_KWH
        return {"entries": result.readings, "energy_kwh": energy, "duplicates": result.duplicates}
    whole = result.currency.decimal
    missing = [
        each._asdict() | {"date": str(each.date), "debits": float(whole(each.debits))}
        for each in result.missing
    ]
    counts = {"entries": result.entries, "postings": result.postings, "debits": float(whole(result.debits))}
    return counts | {"duplicates": result.duplicates, "missing": missing}


def _understood(
    understood: Understood, exponent: int, is_money: bool, decimals: int | None = None
) -> tuple[dict[str, Any], list[Block]]:
    """Of the whole file, new or not."""
    first, last = (day and str(day) for day in (understood.first_date, understood.last_date))
    data: dict[str, Any] = {"first_date": first, "last_date": last, "columns": understood.columns}
    said = [Message("imports.dates", first=first, last=last)] if first else []
    if is_money:
        sums = {
            name: Decimal(getattr(understood, name)).scaleb(-exponent) for name in ("receipts", "payments")
        }
        data |= {name: float(total) if understood.is_statement else None for name, total in sums.items()}
        data["evidence"] = understood.evidence
        shown = {
            name: f"{total:,.{exponent if decimals is None else decimals}f}" for name, total in sums.items()
        }
        said += [Message("imports.cash", **shown)] * understood.is_statement
    if understood.evidence:
        said.append(
            Message("imports.evidence", items=[Message(f"imports.by_{each}") for each in understood.evidence])
        )
    rows = [
        TableRow(
            field, field, [", ".join(map(str, places if isinstance(places, list) else [places]))], "text"
        )
        for field, places in understood.columns.items()
        if places
    ]
    return data, [*map(Paragraph, said), *([_table("columns", ["heading"], rows)] if rows else [])]


def _skipped(skipped: Sequence[Skipped]) -> list[Block]:
    rows = [TableRow(where, where, [reason], "text") for where, reason in skipped[:_MOST_LISTED]]
    blocks: list[Block] = [_table("skipped", ["reason"], rows)] if rows else []
    if rest := len(skipped) - len(rows):
        blocks.append(Paragraph(Message("imports.more_skipped", count=rest)))
    return blocks


def _table(key: str, columns: list[str], rows: list[TableRow]) -> Table:
    headings = [Message(f"imports.{column}") for column in columns]
    return Table(key, Message(f"imports.{key}_title"), columns, rows, headings)
