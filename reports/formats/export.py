"""The financial layer of a book, as a journal for beancount, for hledger and ledger-cli, or in CSV."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path

from ledger.books.recorded import open_book
from ledger.core import accounts as a
from ledger.core.accounts import Layer
from ledger.core.entries import Entry, Kind
from ledger.core.errors import InputError
from ledger.core.messages import Message
from ledger.files.output import write_atomically
from ledger.rules.energy import WH_PER_KWH
from ledger.store import Filter, JournalEntry, Reader
from reports.documents.appraisal import book_data, head_line
from reports.documents.document import Document, Paragraph
from reports.formats.console import printable
from reports.formats.plain import csv_line
from reports.formats.spellings import beancount_part, hledger_part, hledger_text, spellings
from reports.labels import Language
from reports.labels.style import Style

CSV_COLUMNS = ("entry", "date", "account", "debit", "credit", "memo", "flow", "kind", "energy_kwh")
_LONGEST_DESCRIPTION = 1000  # ledger-cli reads lines of 4,096 bytes, and a letter may take four


@dataclass(frozen=True)
class _Source:
    ledger: Reader
    book: str
    until: date | None

    def journal(self, layer: Layer) -> Iterator[JournalEntry]:
        return self.ledger.journal(self.book, Filter(until=self.until, layer=layer))

    def openings(self) -> dict[str, date]:
        """The first month of each account. They do not depend on `until`, so neither do their spellings."""
        balances = reversed(self.ledger.balances(self.book))
        return {each.account: each.month for each in balances if a.layer_of(each.account) is Layer.FINANCIAL}


class Export:
    """Good while the ledger is open."""

    def __init__(self, ledger: Reader, book: str | None = None, until: date | None = None) -> None:
        self.financials = open_book(ledger, book)
        assert self.financials.record is not None
        self._record, self._currency = self.financials.record, self.financials.project.currency
        self._source = _Source(ledger, self._record.book, until)

    def lines(self, to: str) -> Iterator[str]:
        writers = {"beancount": self._beancount, "hledger": self._hledger, "csv": self._csv}
        if to not in writers:
            raise InputError("--to", f"{to!r} is not a format of export", f"Use one of: {', '.join(writers)}")
        return writers[to]()

    def _amount(self, minor: int) -> str:
        return f"{self._currency.decimal(minor):f}"

    def _heading(self) -> Iterator[str]:
        record, until = self._record, self._source.until
        about = f"{self.financials.project.project.id}, book {record.book}" + (
            f", until {until}" if until else ""
        )
        yield f"; {printable(about)}"
        yield f"; Ledger head: event {record.position}, {printable(record.hash)}"

    def _beancount(self) -> Iterator[str]:
        openings, code = self._source.openings(), self._currency.code
        names = spellings(openings, beancount_part)
        yield from self._heading()
        yield f'option "title" {_quoted(self.financials.project.project.name)}'
        yield from (f'option "operating_currency" "{code}"', "")
        for account in sorted(names):
            yield f"{openings[account]} open {names[account]} {code}"
            if names[account] != account:
                yield f"  name: {_quoted(account)}"
        for number, entry, *_ in self._source.journal(Layer.FINANCIAL):
            yield from ("", f"{entry.date} * {_quoted(entry.memo)}", f"  entry: {number}")
            yield from (f"  {tag}: {_quoted(text)}" for tag, text in _tags(entry))
            for account, amount, flow, _ in entry.postings:
                yield f"  {names[account]:<48}  {self._amount(amount):>18} {code}"
                if flow:
                    yield f'    flow: "{flow}"'

    def _hledger(self) -> Iterator[str]:
        names, code = spellings(self._source.openings(), hledger_part), self._currency.code
        yield from self._heading()
        yield from ("", f"commodity {code}", "")
        for account in sorted(names):
            if names[account] != account:
                yield f"; {_quoted(account[: _LONGEST_DESCRIPTION // 4])} is written:"
            yield f"account {names[account]}"
        for number, entry, *_ in self._source.journal(Layer.FINANCIAL):
            description = hledger_text(entry.memo)[:_LONGEST_DESCRIPTION]
            yield from ("", f"{entry.date} ({number}) {description}".rstrip())
            yield from (f"    ; {tag}: {re.sub(r'[^a-z0-9_.-]', '-', text)}" for tag, text in _tags(entry))
            for account, amount, flow, _ in entry.postings:
                line = f"    {names[account]:<48}  {self._amount(amount):>18} {code}"
                yield f"{line}  ; flow: {flow}" if flow else line

    def _csv(self) -> Iterator[str]:
        energy_wh, energy_entries = self._energy_sold()
        yield csv_line(CSV_COLUMNS)
        for number, entry, *_ in self._source.journal(Layer.FINANCIAL):
            for account, amount, flow, _ in entry.postings:
                size = self._currency.decimal(abs(amount))
                sides = (size, None) if amount >= 0 else (None, size)
                sold = energy_wh.pop((entry.date, account), 0) if entry.kind is Kind.NORMAL else 0
                yield csv_line(
                    (number, entry.date, account, *sides, entry.memo, flow, entry.kind, _kwh(sold))
                )
        # Energy that was metered, or given away, has no posting to stand on, and so has a line of its own.
        for (day, account), sold in energy_wh.items():
            if sold:
                number, memo = energy_entries[day, account]
                yield csv_line((number, day, account, None, None, memo, "", Kind.NORMAL, _kwh(sold)))

    def _energy_sold(self) -> tuple[Counter[tuple[date, str]], dict[tuple[date, str], tuple[int, str]]]:
        """By date and sales account: the watt-hours, and the number and memo of their first entry."""
        energy_wh: Counter[tuple[date, str]] = Counter()
        entries: dict[tuple[date, str], tuple[int, str]] = {}
        for number, entry, *_ in self._source.journal(Layer.ENERGY):
            for account, amount, *_ in entry.postings:
                if a.is_under(account, (a.ENERGY_SOLD,)):
                    sale = entry.date, a.ENERGY_SALES + account.removeprefix(a.ENERGY_SOLD)
                    energy_wh[sale] += amount
                    entries.setdefault(sale, (number, entry.memo))
        return energy_wh, entries


def _kwh(energy_wh: int) -> Decimal | None:
    return Decimal(energy_wh) / WH_PER_KWH if energy_wh else None


def _quoted(text: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", printable(text)) + '"'


def _tags(entry: Entry) -> Iterator[tuple[str, str]]:
    if entry.rule:
        yield "rule", entry.rule
    if entry.kind is not Kind.NORMAL:
        yield "kind", entry.kind


def export_to_file(export: Export, to: str, out: Path, language: Language = "en") -> Document:
    with write_atomically(out) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        file.writelines(f"{line}\n" for line in export.lines(to))
    blocks = [Paragraph(Message("start.written", files=str(out))), *head_line(export.financials)]
    return Document({**book_data(export.financials), "file": str(out)}, blocks, Style(language))
