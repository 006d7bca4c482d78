"""Which sheet each row goes on, and in what order: by subject, and every step above its result."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from ledger.core import accounts as a
from ledger.core.graph import PERIODS
from ledger.core.messages import Words
from ledger.core.series_keys import Balance, Moved, Posted, Total
from ledger.solvers.tracing import ONCE, Assumed
from reports.model.building import STATEMENTS, Workings
from reports.model.pieces import Address
from reports.model.reading import RATES, Indicated, Stated
from reports.model.rows import ModelRow
from reports.model.timing import Years, word

# By the first word of a rule's name, unless the whole name is here. Any other rule goes on `other`.
_SUBJECTS = {
    "construction": "construction equity",
    "revenue": "energy sales income damages",
    "costs": "costs working_capital equity.working_capital",
    "debt": "debt grant",
    "depreciation": "depreciation renovation construction.capitalisation tax.basis",
    "tax": "tax vat",
    "waterfall": "reserve shortfall profit year wind_up cash cover maintenance debt.sweep debt.from_cash",
    "months": "cover.lowest_cash cover.kept_back",
    "tariff": "tariff",
    "economic": "economic",
}
_SUBJECT_OF = {rule: sheet for sheet, rules in _SUBJECTS.items() for rule in rules.split()}
BY_PERIOD = (
    "construction",
    "revenue",
    "costs",
    "debt",
    "depreciation",
    "tax",
    "months",
    "waterfall",
    "tariff",
    "economic",
    "other",
)
SHEETS = ("timing", *BY_PERIOD[:3], "schedules", *BY_PERIOD[3:], "statements", "cover", "returns")


@dataclass
class Block:
    """Rows under one heading. An account's heading is its name."""

    axis: Hashable
    title: Words = ""
    account: str = ""
    sizing: int = 0  # the number of the pass that sized the loans, if the rows are of one
    rows: list[ModelRow] = field(default_factory=list)


class Layout:
    def __init__(self, workings: Workings) -> None:
        self._workings, self._formulas = workings, workings.formulas
        self.users: dict[ModelRow, ModelRow] = {}  # for each step, the first row that needs it
        self.sheet_of: dict[ModelRow, str] = {}
        self._blocks: dict[str, dict[Hashable, Block]] = defaultdict(dict)
        self._accounts: dict[ModelRow, list[ModelRow]] = {}
        self._passes = {x: book for book in workings.trace.graph.books for x in book.series.values()}
        self._numbers: dict[object, int] = {workings.trace.book: 0}
        self._claimed: set[ModelRow] = set()
        self._lay_out()

    def blocks(self, sheet: str) -> list[Block]:
        found = [block for block in self._blocks[sheet].values() if block.rows]
        if sheet not in BY_PERIOD:
            return found
        return sorted(found, key=lambda block: (block.sizing, bool(block.title), bool(block.account)))

    def _lay_out(self) -> None:
        workings, of = self._workings, self._formulas.of
        is_late = False
        for row in workings.postings:
            sheet = self._subject(row)
            # What a junior lender is paid depends on the cash that is left.
            self.sheet_of[row] = "waterfall" if is_late and sheet == "debt" else sheet
            is_late = is_late or _rule_of(row) == "shortfall.funding"
        # A step that two sheets share goes on the earlier.
        for row in sorted(workings.postings, key=lambda row: BY_PERIOD.index(self.sheet_of[row])):
            self._place(row, self.sheet_of[row])
        stated = {row.series.key: row for row in of if row.series and isinstance(row.series.key, Stated)}
        for table in sorted(workings.statements.applicable(), key=_order_of):
            statement = workings.statements.statement(table)
            sheet = (
                "statements"
                if table in STATEMENTS
                else "cover"
                if table.startswith(("cover", "covenant", "loans"))
                else "returns"
            )
            for row in filter(None, (stated.get(Stated(table, each.key)) for each in statement.rows)):
                steps = self._block(
                    sheet, (table,), row.axis, word("of", label=statement.title, of=word("steps_for"))
                )
                self._steps(row, sheet, steps)
                self._place(row, sheet, self._block(sheet, table, row.axis, statement.title))
        for row in (*workings.results, *(threshold for _, threshold in workings.tests)):
            self._steps(row, "returns")
        for row in workings.checks:
            self._place(row, "checks")
        placed = 0
        while placed < len(self._accounts):  # one account may lead to another
            self._place_account(list(self._accounts.values())[placed])
            placed += 1
        self._place_timing()

    def _subject(self, row: ModelRow) -> str:
        rule = _rule_of(row)
        sheet = _SUBJECT_OF.get(rule) or _SUBJECT_OF.get(rule.partition(".")[0], "other")
        is_early = max(row.nodes) < self._formulas.clock.timeline.operation.start
        return "construction" if is_early and sheet not in ("economic", "other") else sheet

    def _block(self, sheet: str, key: Hashable, axis: Hashable, title: Words = "") -> Block:
        return self._blocks[sheet].setdefault(key, Block(axis, title))

    def _precedents(self, row: ModelRow) -> Iterator[ModelRow]:
        pieces = [self._formulas.of[row], *self._formulas.exceptions.get(row, {}).values()]
        found = (token.row for piece in pieces for token in piece.tokens if isinstance(token, Address))
        return (each for each in dict.fromkeys(found) if each in self._formulas.of)

    def _steps(self, row: ModelRow, sheet: str, block: Block | None = None) -> None:
        """Place whatever a row needs that has no place of its own."""
        for each in self._precedents(row) if row in self._formulas.of else ():
            key = each.series.key if each.series else None
            if lines := self._workings.folding.account_of(each):
                is_new = lines[0] not in self._accounts
                self._accounts[lines[0]] = lines
                for line in lines if is_new and self._sizing(each) else ():
                    self._steps(line, sheet)
            elif (
                not isinstance(key, Stated | Indicated)
                and each not in self.sheet_of
                and each not in self._claimed
            ):
                self._claimed.add(each)
                self._place(each, sheet, block if block and each.axis in (block.axis, ONCE) else None, row)

    def _is_of_main(self, row: ModelRow) -> bool:
        """Whether a total that a sizing pass made is of the plan's own postings."""
        is_total = row.series is not None and isinstance(row.series.key, Total)
        return all(map(self._is_of_main, self._precedents(row))) if is_total else not self._sizing(row)

    def _sizing(self, row: ModelRow) -> int:
        book = self._passes.get(row.series) if row.series else None
        return self._numbers.setdefault(book, len(self._numbers)) if book else 0

    def _place(
        self, row: ModelRow, sheet: str, block: Block | None = None, user: ModelRow | None = None
    ) -> None:
        if sheet == "waterfall" and row.label and self._follows_months(row):
            sheet = "months"
        is_total = row.axis == PERIODS and sheet not in BY_PERIOD
        if sheet in BY_PERIOD and row.series and isinstance(row.series.key, Total):
            is_total = BY_PERIOD.index(self._home_of(row)) < BY_PERIOD.index(sheet)
        if self._sizing(row) and self._is_of_main(row):
            sheet, block = "construction", self._block("construction", "totals", PERIODS, word("totals"))
        elif sizing := self._sizing(row):
            sheet, block = "construction", self._block("construction", sizing, PERIODS)
            block.sizing = sizing
        elif is_total:
            sheet = self._home_of(row)
            block = self._block(sheet, "totals", PERIODS, word("totals"))
        elif row.axis not in (PERIODS, ONCE) and sheet in BY_PERIOD:
            sheet = "schedules"
        self._steps(row, sheet, block)
        if block is None:
            axis = PERIODS if sheet in BY_PERIOD else row.axis
            block = self._block(sheet, axis, axis, "" if sheet in BY_PERIOD else _title(axis))
        self.sheet_of[row] = sheet
        block.rows.append(row)
        if user:
            self.users[row] = user

    def _follows_months(self, row: ModelRow) -> bool:
        """Whether a step looks ahead by month, and does not yet deal with the cash in hand."""
        waiting, seen = [row], {row}
        while waiting:
            for each in set(self._precedents(waiting.pop())) - seen:
                if self.sheet_of.get(each) == "months" and not self._reads_cash(row):
                    return True
                seen.add(each)
                waiting += [] if each.series or each in self.sheet_of else [each]
        return False

    def _reads_cash(self, row: ModelRow) -> bool:
        keys = (each.series.key for each in self._precedents(row) if each.series)
        return any(isinstance(key, Balance | Moved) and key.account == a.CASH for key in keys)

    def _home_of(self, row: ModelRow) -> str:
        """The sheet of most of the postings that a total or a balance is made of."""
        found, waiting, seen = Counter[str](), [row], {row}
        while waiting:
            each = waiting.pop()
            key = each.series.key if each.series else None
            if isinstance(key, Balance) and key.account == a.CASH:
                return "waterfall"
            if isinstance(key, Posted) and each in self.sheet_of:
                found[self.sheet_of[each]] += 0 if key.rule.startswith("wind_up") else len(each.nodes)
            elif each in self._formulas.of and (
                each.series is None or isinstance(key, Balance | Moved | Total)
            ):
                more = {*self._precedents(each), *self._workings.folding.account_of(each)} - seen
                waiting += sorted(more, key=lambda other: other.rank)
                seen |= more
        return max(sorted(found), key=found.__getitem__, default="other")

    def _place_account(self, lines: list[ModelRow]) -> None:
        assert lines[-1].series and isinstance(lines[-1].series.key, Balance)
        sizing = self._sizing(lines[0])
        sheet = "construction" if sizing else self._home_of(lines[-1])
        for line in lines:
            self._steps(line, sheet)
        block = self._blocks[sheet][lines[0]] = Block(
            PERIODS, "", lines[-1].series.key.account, sizing, lines
        )
        self.sheet_of |= dict.fromkeys(block.rows, sheet)

    def _place_timing(self) -> None:
        pieces = [
            *self._formulas.of.values(),
            *(x for each in self._formulas.exceptions.values() for x in each.values()),
        ]
        used = {token.row for piece in pieces for token in piece.tokens if isinstance(token, Address)}
        clock, used = self._formulas.clock, used | {self._workings.rounding}
        for axis in sorted(clock.rows, key=lambda axis: (axis != PERIODS, axis != ONCE)):
            block = self._block("timing", axis, axis, word("constants") if axis == ONCE else _title(axis))
            rows = sorted((row for row in clock.rows[axis] if row in used), key=clock.users.__contains__)
            block.rows += rows
            self.sheet_of |= dict.fromkeys(rows, "timing")
        self.assumed = {
            x: x.axis for x in sorted(used, key=lambda row: row.rank) if isinstance(x.axis, Assumed)
        }


def _rule_of(row: ModelRow) -> str:
    assert row.series and isinstance(row.series.key, Posted)
    return row.series.key.rule


def _order_of(table: str) -> int:
    return STATEMENTS.index(table) if table in STATEMENTS else len(STATEMENTS) + (table != "returns")


def _title(axis: Hashable) -> Words:
    match axis:
        case Years(columns):
            return word("by_columns", first=columns[0].name, last=columns[-1].name)
        case ("instalment", name):
            return word("instalments_of", name=name)
    titles: dict[Hashable, str] = {PERIODS: "flags", ONCE: "workings", RATES: "trial_rates"}
    return word(titles.get(axis, "steps"))
