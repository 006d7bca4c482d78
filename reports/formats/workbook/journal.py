"""The journal, with the helper columns that statements add up, and the list of accounts."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import islice
from typing import NamedTuple

from ledger.books.financials import Financials
from ledger.core.accounts import Layer, layer_of
from ledger.core.entries import Flow, Kind
from ledger.core.messages import Message, Words
from ledger.rules.energy import WH_PER_KWH
from reports.formats.workbook import units as u
from reports.formats.workbook.grid import SheetColumns
from reports.formats.workbook.keys import KEY, LEVELS, Keys, levels
from reports.formats.workbook.sheets import Sheet, serial, width_of, word

# Every cell of a statement scans the journal, so a longer one would take minutes to recalculate.
MOST_LINES = 60_000
SPARE_LINES = 200
FIRST_LINE = 4
NOT_MOVEMENTS = (Flow.CLOSING, Flow.OPENING)

# The journal's columns, by their names in formulas.
DATE, ACCOUNT, DEBIT, CREDIT, FLOW = (f"Journal_{x}" for x in ("date", "account", "debit", "credit", "flow"))
NUMBER, YEAR, FORM_YEAR, NET, MOVEMENT = (
    f"Journal_{x}" for x in ("account_no", "year", "form_year", "net", "movement")
)
TIME = "Journal_time"  # its date, or the day after the last for the wind-up
_TYPED = (DATE, ACCOUNT, DEBIT, CREDIT, FLOW, "", "", "", "")
_HELPERS = (NUMBER, KEY, YEAR, FORM_YEAR, NET, MOVEMENT, *LEVELS, TIME)


class JournalLine(NamedTuple):
    day: date
    account: str
    amount: int
    flow: Flow
    kind: Kind
    entry: int | None = None
    origin: str = ""
    memo: str = ""


class JournalSheet:
    def __init__(self, financials: Financials) -> None:
        self.financials = financials
        self.lines = list(islice(self._postings(), MOST_LINES + 1))
        self.is_summed = len(self.lines) > MOST_LINES
        if self.is_summed:
            self.lines = self._monthly_totals()
        self.counts = Counter(line.account for line in self.lines)
        self.keys = Keys(sorted(self.counts))

    def _postings(self) -> Iterator[JournalLine]:
        for number, entry in self.financials.entries(()):
            for account, amount, flow, source_account in entry.postings:
                origin = " · ".join(filter(None, (entry.rule, entry.source, source_account)))
                yield JournalLine(entry.date, account, amount, flow, entry.kind, number, origin, entry.memo)

    def _monthly_totals(self) -> list[JournalLine]:
        timeline = self.financials.book.timeline
        totals: Counter[tuple[int, str, Flow, Kind, bool]] = Counter()
        for day, account, amount, flow, kind, *_ in self._postings():
            totals[timeline.month_of(day), account, flow, kind, amount < 0] += amount
        return [
            JournalLine(timeline.day_before(month + 1), account, amount, flow, kind)
            for (month, account, flow, kind, _), amount in sorted(totals.items())
        ]

    def _per_whole(self, account: str) -> int:
        return WH_PER_KWH if layer_of(account) is Layer.ENERGY else self.financials.book.currency.minor_units

    def write(self, sheet: Sheet, accounts: Sheet, timeline: SheetColumns) -> None:
        """Last of all, when every account that a formula names has its key."""
        numbers = {account: number for number, account in enumerate(sorted(self.keys.of), 1)}
        self._write_accounts(accounts, numbers)
        self._lay_out(sheet)
        for row, line in enumerate(self.lines, FIRST_LINE):
            self._write_line(sheet, row, line)
        self._write_helpers(sheet, timeline, numbers)

    def _lay_out(self, sheet: Sheet) -> None:
        spare = FIRST_LINE + len(self.lines)
        last = spare + SPARE_LINES - 1
        sheet.text(1, 0, word("journal_units", currency=sheet.style.currency), "quiet")
        sheet.text(
            2, 0, word("journal_summed" if self.is_summed else "journal_add", most=MOST_LINES), "quiet"
        )
        sheet.cells.write_url(
            0,
            2,
            f"internal:{sheet.at(spare, 0)}",
            sheet.sheets.format("link"),
            sheet.style.say(word("add_line")),
        )
        headings: list[Words] = [Message(f"columns.{key}") for key in ("date", "account", "debit", "credit")]
        headings += [word("flow"), word("kind"), word("entry"), word("origin"), Message("columns.memo")]
        sheet.headings(FIRST_LINE - 1, headings, range(2, 4))
        for column, name in enumerate(_HELPERS, len(_TYPED)):
            sheet.text(FIRST_LINE - 1, column, name, "subhead")
        for column, name in enumerate((*_TYPED, *_HELPERS)):
            if name:
                sheet.sheets.name(name, sheet.span(FIRST_LINE, column, last, column))
        sheet.sheets.name("Journal_whole_accounts", f"{sheet.prefix}$B:$B")
        largest = max((abs(line.amount) / self._per_whole(line.account) for line in self.lines), default=0)
        figures = max(15, len(sheet.style.exact(largest)) + 2)
        account = _width((line.account for line in self.lines), 40, 60)
        origin = _width((line.origin for line in self.lines), 16, 60)
        memo = _width((line.memo for line in self.lines), 30, 100)
        helpers = (18, 42, 13, 17, figures + 3, figures + 3, 15, 28, 36, 40, 13)
        sheet.widths(11, account, figures, figures, 13, 10, 8, origin, memo, *helpers)
        sheet.will_hold("exact", FIRST_LINE, 2, last, 3)
        sheet.cells.autofilter(FIRST_LINE - 1, 0, last, len(_TYPED) + len(_HELPERS) - 1)
        sheet.cells.print_area(0, 0, spare - 1, len(_TYPED) - 1)
        sheet.freeze(FIRST_LINE)
        sheet.pages()
        _leave_room(sheet, range(spare, last + 1))

    def _write_line(self, sheet: Sheet, row: int, line: JournalLine) -> None:
        cells, look = sheet.cells, sheet.sheets.format
        cells.write_number(row, 0, serial(line.day), look("left", "date"))
        sheet.text(row, 1, line.account)
        amount = abs(line.amount) / self._per_whole(line.account)
        cells.write_number(row, 2 if line.amount > 0 else 3, amount, look("", "exact"))
        if line.flow:
            sheet.text(row, 4, line.flow.value, "indent")
        sheet.text(row, 5, "" if line.kind is Kind.NORMAL else line.kind.value)
        if line.entry is not None:
            cells.write_number(row, 6, line.entry, look("left"))
        sheet.text(row, 7, line.origin, "quiet")
        sheet.text(row, 8, line.memo, "quiet")

    def _write_helpers(self, sheet: Sheet, timeline: SheetColumns, numbers: dict[str, int]) -> None:
        calendar, last_year = self.financials.book.timeline, timeline.first_days.years
        year_of = {index: year for year, each in enumerate(timeline.columns, 1) for index in each.periods}

        last_day = serial(timeline.columns[-1].last_day)

        def values(line: JournalLine) -> tuple[int | str, ...]:
            year = year_of[calendar.period_of(calendar.month_of(line.day)).index]
            year = len(timeline.columns) if line.kind is Kind.WIND_UP else year
            movement = 0 if line.flow in NOT_MOVEMENTS else line.amount
            return (
                numbers[line.account],
                self.keys.of[line.account],
                year,
                min(year, last_year),
                line.amount,
                movement,
                *levels(self.keys.of[line.account]),
                last_day + 1 if line.kind is Kind.WIND_UP else min(serial(line.day), last_day),
            )

        formulas = dict(zip(_HELPERS, _helper_formulas(timeline), strict=True))
        look, whole = sheet.sheets.format("quiet left"), sheet.sheets.format("quiet", "count")
        rows = [*map(values, self.lines), *[(0, "-", 0, 0, 0, 0, *levels("-"), 0)] * SPARE_LINES]
        for row, found in enumerate(rows, FIRST_LINE):
            for column, (name, value) in enumerate(zip(_HELPERS, found, strict=True), len(_TYPED)):
                # A recorded line's key and year are values, which SUMIFS reads several times faster.
                # A check holds them to its account and its date.
                if name in (NET, MOVEMENT, TIME) or row >= FIRST_LINE + len(self.lines):
                    formula = formulas[name].format(r=row + 1)
                    sheet.cells.write_formula(
                        row, column, formula, whole if name in (NET, MOVEMENT, TIME) else look, value
                    )
                elif isinstance(value, str):
                    sheet.cells.write_string(row, column, value, look)
                else:
                    sheet.cells.write_number(row, column, value, look)

    def _write_accounts(self, sheet: Sheet, numbers: dict[str, int]) -> None:
        sheet.text(1, 0, word("accounts_note"), "quiet")
        headings: list[Words] = [Message("columns.number"), Message("columns.account"), word("key")]
        sheet.headings(
            FIRST_LINE - 1, [*headings, Message("columns.debit"), Message("columns.credit")], range(3, 5)
        )
        sides: Counter[tuple[str, str]] = Counter()
        for line in self.lines:
            sides[line.account, DEBIT if line.amount > 0 else CREDIT] += abs(line.amount)
        for row, (account, number) in enumerate(numbers.items(), FIRST_LINE):
            sheet.number(row, 0, number, "number", "left")
            sheet.text(row, 1, account, "wrap")
            sheet.text(row, 2, self.keys.of[account], "quiet")
            for column, side in enumerate((DEBIT, CREDIT), 3):
                amount = sides[account, side] / self._per_whole(account)
                sheet.formula(row, column, f"SUMIFS({side},{NUMBER},$A{row + 1})", amount, "exact")
        for column, name in enumerate(("Account_numbers", "Account_names", "Account_keys")):
            sheet.sheets.name(name, sheet.span(FIRST_LINE, column, FIRST_LINE + len(numbers) - 1, column))
        sheet.widths(5, min(60, max(map(width_of, numbers)) + 2), 42, 22, 22)
        sheet.freeze(FIRST_LINE)
        sheet.pages(landscape=False)


def misread() -> dict[str, str]:
    """Formulas that count the lines which statements would read wrongly, by the key of their label."""
    named = f"LOOKUP({NUMBER}+({NUMBER}=0),Account_numbers,Account_names)"
    starts = f"LOOKUP({FORM_YEAR}+({YEAR}=0),Year_numbers,Year_starts)"
    ends = f"LOOKUP({FORM_YEAR}+({YEAR}=0),Year_numbers,Year_ends)"
    outside = f"({FORM_YEAR}>1)*({DATE}<{starts})+({YEAR}>0)*({YEAR}<COUNT(Year_starts))*({DATE}>{ends})"
    return {
        "undated": f'COUNTA(Journal_whole_accounts)-1-COUNTIF({YEAR},">0")',
        "not_numbers": f"COUNTA({DEBIT},{CREDIT})-COUNT({DEBIT},{CREDIT})",
        "account_changed": f"SUMPRODUCT(({NUMBER}>0)*(1-EXACT({ACCOUNT},{named})))",
        "date_changed": f"SUMPRODUCT({outside})",
    }


def _helper_formulas(timeline: SheetColumns) -> tuple[str, ...]:
    """For the row `{r}`. As in the book, a date outside the timeline counts in its first or last year."""
    year = f'IF(F{{r}}="{Kind.WIND_UP}",{len(timeline.columns)},IFERROR(MATCH(A{{r}},Year_starts,1),1))'
    moves = ",".join(f'E{{r}}="{flow}"' for flow in NOT_MOVEMENTS)
    return (
        "=SUMPRODUCT(EXACT(Account_names,B{r})*Account_numbers)",
        '=IF(J{r}>0,INDEX(Account_keys,J{r}),IF(B{r}="","-",B{r}))',
        f"=IF(ISNUMBER(A{{r}}),{year},0)",
        "=MIN(L{r},COUNT(Year_starts))",
        f'=ROUND((N(C{{r}})-N(D{{r}}))*IF(P{{r}}="Energy",{WH_PER_KWH},{u.MINOR}),0)',
        f"=IF(OR({moves}),0,N{{r}})",
        *(
            f'=LEFT(K{{r}},FIND("|",SUBSTITUTE(K{{r}},":","|",{depth})&"|")-1)'
            for depth in range(1, len(LEVELS) + 1)
        ),
        f'=IF(L{{r}}=0,0,IF(F{{r}}="{Kind.WIND_UP}",MAX(Year_ends)+1,MIN(A{{r}},MAX(Year_ends))))',
    )


def _width(texts: Iterable[str], least: int, most: int) -> int:
    return min(most, max(least, width_of(max(texts, key=len, default=""))))


def _leave_room(sheet: Sheet, rows: range) -> None:
    """Shaded lines for an analyst's own entries."""
    look = sheet.sheets.format
    looks = [
        look("blank left", "date"),
        look("blank typed"),
        *[look("blank", "exact")] * 2,
        *[look("blank typed")] * 5,
    ]
    for row in rows:
        for column, each in enumerate(looks):
            sheet.cells.write_blank(row, column, None, each)
    choices = {1: "=Account_names", 4: [flow.value for flow in Flow if flow], 5: [Kind.WIND_UP.value]}
    for column, source in choices.items():
        rule = {"validate": "list", "source": source, "show_error": column != 1}
        sheet.cells.data_validation(rows[0], column, rows[-1], column, rule)
