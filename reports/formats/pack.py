"""One zip from which a book can be audited without this product."""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from itertools import islice
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from ledger.books.amendments import amendments
from ledger.books.financials import Financials
from ledger.books.recorded import open_book, tracked_plan
from ledger.core.accounts import Layer, layer_of
from ledger.core.entries import Flow, Kind
from ledger.core.messages import Message
from ledger.files.output import write_atomically
from ledger.store import ACTUAL, Filter, Reader
from ledger.version import VERSION
from reports.audit.verification import verify_log
from reports.documents.appraisal import book_data, check_lines, head_line, statements
from reports.documents.document import Document, Paragraph
from reports.documents.releases import release_notices
from reports.documents.verification import verification
from reports.formats.plain import as_csv, as_markdown, csv_line
from reports.labels import Language
from reports.labels.style import Style
from reports.results import Results

FORMAT = 1
# The names of the AICPA's General Ledger Standard.
JOURNAL_COLUMNS = [
    "Journal_ID",
    "Journal_ID_Line_Number",
    "JE_Header_Description",
    "JE_Line_Description",
    "Source",
    "Business_Unit_Code",
    "Effective_Date",
    "Fiscal_Year",
    "Period",
    "GL_Account_Number",
    "Amount",
    "Amount_Credit_Debit_Indicator",
    "Amount_Currency",
    "Entered_By",
    "Entered_Date",
    "Entered_Time",
]
BALANCE_COLUMNS = [
    "GL_Account_Number",
    "Business_Unit_Code",
    "Balance_AsOf_Date",
    "Fiscal_Year",
    "Period",
    "Amount_Beginning",
    "Amount_Ending",
    "Amount_Currency",
]
# After the twelve months come two special periods, so that a year can be read before and after each.
_LAST_MONTH, _CLOSING, _WIND_UP = 12, 13, 14


class _Books:
    """The financial layer in the standard's two files. The totals are complete once the journal is read."""

    def __init__(self, ledger: Reader, financials: Financials, book: str) -> None:
        self._ledger, self._book = ledger, book
        self._timeline, self._currency = financials.book.timeline, financials.project.currency
        self._totals = dict.fromkeys(("entries", "lines", "debits", "credits"), 0)

    def _period(self, day: date, flow: Flow, is_wind_up: bool) -> tuple[int, int]:
        month = self._timeline.month_of(day)
        period = _CLOSING if flow is Flow.CLOSING else self._timeline.months_into_fiscal_year(month) + 1
        return self._timeline.fiscal_year(month), _WIND_UP if is_wind_up else period

    def journal(self) -> Iterator[str]:
        project, currency, totals = self._ledger.project, self._currency, self._totals
        entered = {
            event.position: (
                event.actor,
                event.time[:10].replace("-", ""),
                event.time[11:19].replace(":", ""),
            )
            for event in self._ledger.log()
        }
        yield csv_line(JOURNAL_COLUMNS)
        for number, entry, position, *_ in self._ledger.journal(self._book, Filter(layer=Layer.FINANCIAL)):
            totals["entries"] += 1
            day = entry.date.isoformat().replace("-", "")
            for line, (account, amount, flow, name) in enumerate(entry.postings, 1):
                totals["lines"] += 1
                totals["credits" if amount < 0 else "debits"] += abs(amount)
                about = (number, line, entry.memo, name or flow, entry.rule or entry.source, project, day)
                period = self._period(entry.date, flow, entry.kind is Kind.WIND_UP)
                figure = (currency.decimal(abs(amount)), "C" if amount < 0 else "D", currency.code)
                yield csv_line((*about, *period, account, *figure, *entered[position]))

    def trial_balance(self) -> Iterator[str]:
        """From the stored balances, which the statements read, so that re-adding the journal tests them."""
        movements: defaultdict[tuple[int, int], Counter[str]] = defaultdict(Counter)
        for month, is_wind_up, account, flow, amount in self._ledger.balances(self._book):
            if layer_of(account) is Layer.FINANCIAL:
                year, period = self._period(month, flow, is_wind_up)
                movements[year, max(period, _LAST_MONTH)][account] += amount
        yield csv_line(BALANCE_COLUMNS)
        balances: Counter[str] = Counter()
        for (year, period), moved in sorted(movements.items()):
            day = date(year + 1, self._timeline.year_starts, 1) - timedelta(days=1)
            for account in sorted({*balances, *moved}):
                amounts = balances[account], balances[account] + moved[account]
                balances[account] = amounts[1]
                if any(amounts):
                    about = (account, self._ledger.project, day.isoformat().replace("-", ""), year, period)
                    yield csv_line((*about, *map(self._currency.decimal, amounts), self._currency.code))

    def control_totals(self) -> dict[str, int | str]:
        money = {side: str(self._currency.decimal(self._totals[side])) for side in ("debits", "credits")}
        return {**self._totals, **money}


def _add(archive: ZipFile, name: str, lines: Iterable[str]) -> str:
    """Stream a file into the zip, and give its SHA-256. Excel needs the mark to read a CSV as UTF-8."""
    digest, remaining = hashlib.sha256(), iter(lines)
    mark = "\ufeff" if name.endswith(".csv") else ""
    with archive.open(name, "w", force_zip64=True) as file:
        # An event may hold thousands of entries.
        while chunk := list(islice(remaining, 1 if name.endswith(".jsonl") else 2000)):
            data, mark = (mark + "\n".join(chunk) + "\n").encode(), ""
            digest.update(data)
            file.write(data)
    return digest.hexdigest()


def _json(value: Any) -> list[str]:
    return [json.dumps(value, ensure_ascii=False, indent=2)]


def pack(ledger: Reader, out: Path, book: str | None = None, language: Language = "en") -> Document:
    """Nothing is written from a log that is not sound."""
    if (log := verify_log(ledger)).failures:
        return verification(log, language)
    financials, style = open_book(ledger, book), Style(language)
    assert financials.record is not None
    reference = financials.record.book
    plan = tracked_plan(ledger) if reference == ACTUAL else ledger.version(reference)
    books, results = _Books(ledger, financials, reference), Results(financials)
    report = statements(results, language)
    notices = list(release_notices(financials, report.style))
    report = replace(report, blocks=[*map(Paragraph, notices), *report.blocks])
    files: dict[str, Iterable[str]] = {
        "README.txt": [style.say(Message("audit.pack_readme"))],
        "check.py": Path(__file__).with_name("pack_check.py").read_text(encoding="utf-8").splitlines(),
        "assumptions.json": _json(plan.assumptions),
        "GL_Detail.csv": books.journal(),
        "Trial_Balance.csv": books.trial_balance(),
        "statements.csv": as_csv(report),
        "statements.md": as_markdown(report),
        "events.jsonl": (json.dumps(event._asdict(), ensure_ascii=False) for event in ledger.events()),
    }
    if changes := amendments(ledger):
        rows = ((x.event, x.loan, x.day.isoformat(), json.dumps(x.terms), x.reason) for x in changes)
        files["amendments.csv"] = map(csv_line, [("event", "loan", "date", "terms", "reason"), *rows])
    with write_atomically(out) as temporary, ZipFile(temporary, "w", ZIP_DEFLATED) as archive:
        digests = {name: _add(archive, name, lines) for name, lines in files.items()}
        data = {**book_data(financials), "control_totals": books.control_totals(), "files": digests}
        calendar = {
            "decimals": financials.project.currency.exponent,
            "year_starts": financials.book.timeline.year_starts,
        }
        manifest = {
            "format": FORMAT,
            "engine": VERSION,
            "release": financials.record.release,
            "plan": plan.reference,
            **calendar,
            **data,
        }
        _add(archive, "manifest.json", _json(manifest))
    totals = Message(
        "audit.control_totals", currency=financials.project.currency.code, **books.control_totals()
    )
    blocks = [
        *map(Paragraph, (Message("start.written", files=str(out)), totals, Message("audit.check_pack")))
    ]
    failed = [line for line in check_lines(results) if line.tone == "bad"]
    return Document(
        {**data, "file": str(out)},
        [*blocks, *failed, *head_line(financials)],
        report.style,
        notices,
        ok=report.ok,
    )
