"""The documents of `journal` and `log`."""

from collections.abc import Iterable, Iterator
from typing import Any

from ledger.books.financials import Financials
from ledger.core.accounts import Layer
from ledger.core.entries import Entry
from ledger.core.messages import Message
from ledger.core.money import Currency
from ledger.rules.energy import WH_PER_KWH
from ledger.store import LogLine
from reports.documents.appraisal import book_data, head_line
from reports.documents.document import Block, Document, Paragraph, Verbatim
from reports.labels import Language
from reports.labels.style import Style
from reports.table import Table, TableRow, Unit, listing

Numbered = tuple[int, Entry]


def amount_of(entry: Entry, minor: int, currency: Currency) -> float:
    """Whole currency units, or kWh in the energy layer."""
    return minor / (WH_PER_KWH if entry.layer is Layer.ENERGY else currency.minor_units)


def entry_data(number: int, entry: Entry, currency: Currency) -> dict[str, Any]:
    postings = [
        {
            "account": posting.account,
            "amount": amount_of(entry, posting.amount, currency),
            "flow": posting.flow.value,
            "source_account": posting.source_account,
        }
        for posting in entry.postings
    ]
    return {
        "number": number,
        "date": entry.date.isoformat(),
        "layer": entry.layer.value,
        "kind": entry.kind.value,
        "rule": entry.rule,
        "memo": entry.memo,
        "source": entry.source,
        "postings": postings,
    }


def entry_lines(number: int, entry: Entry, style: Style) -> Iterator[Block]:
    """An entry as an accountant writes one: debits on the left, credits on the right, then its memo."""
    currency = Currency(style.currency)
    yield Paragraph(
        "  ".join(filter(None, (entry.date.isoformat(), f"#{number}", entry.rule, entry.source))), "strong"
    )
    for posting in entry.postings:
        amount = style.exact(abs(amount_of(entry, posting.amount, currency)))
        amount += " kWh" if entry.layer is Layer.ENERGY else ""
        account = posting.account + (f" [{posting.source_account}]" if posting.source_account else "")
        yield Verbatim(f"  {account:<43} {amount:>{17 if posting.amount > 0 else 33}}")
    if entry.memo:
        yield Paragraph(entry.memo, "quiet", indent=2)


def _postings(entries: Iterable[Numbered], currency: Currency) -> Table:
    units: list[Unit] = ["text", "text", "number", "number", "text"]
    rows = []
    for number, entry in entries:
        for posting in entry.postings:
            amount = amount_of(entry, posting.amount, currency)
            sides = (amount, "") if amount > 0 else ("", -amount)
            values = [entry.date.isoformat(), posting.account, *sides, entry.memo]
            rows.append(TableRow(str(number), entry.rule or str(number), values, units=units))
    return listing("journal", ["date", "account", "debit", "credit", "memo"], rows)


def journal(financials: Financials, entries: list[Numbered], language: Language, form: str) -> Document:
    """Only the format that is wanted is made, since a journal can be long."""
    style, currency = Style.of(financials.project, language), financials.project.currency
    if form == "json":
        return Document(
            {**book_data(financials), "entries": [entry_data(*each, currency) for each in entries]}, [], style
        )
    blocks: list[Block] = [_postings(entries, currency)] if form == "csv" else []
    if form != "csv":
        blocks += [line for each in entries for line in entry_lines(*each, style)]
    return Document(
        {}, [*(blocks or [Paragraph(Message("words.no_entries"))]), *head_line(financials)], style
    )


def log(project: str, lines: list[LogLine], language: Language) -> Document:
    rows = [
        TableRow(str(e.position), str(e.position), [e.time, e.actor, e.summary, e.hash[:12]], "text")
        for e in lines
    ]
    head = {"position": lines[-1].position, "hash": lines[-1].hash}
    data = {"project": {"id": project}, "head": head, "events": [line._asdict() for line in lines]}
    blocks: list[Block] = [
        listing("log", ["time", "actor", "event", "hash"], rows),
        Paragraph(Message("words.ledger_head", **head), "quiet"),
    ]
    return Document(data, blocks, Style(language))
