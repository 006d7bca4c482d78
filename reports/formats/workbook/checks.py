"""The reconciliation checks as live formulas, and one of the workbook's own: that it reads every line."""

from ledger.core import accounts as a
from ledger.core.measures import Measure
from ledger.core.messages import Message, Words
from reports.audit.cells import described
from reports.formats.workbook import journal as j
from reports.formats.workbook import sums
from reports.formats.workbook import units as u
from reports.formats.workbook.grid import FAILED, FIRST, STATUS, TOTAL, UNIT, YEAR, Place
from reports.formats.workbook.sheets import Sheet, word
from reports.formats.workbook.statements import StatementSheets
from reports.statements import checks
from reports.statements.checks import Cell, Condition, Final, YearlyFigures

_PASS, _FAIL = Message("verdict.pass"), Message("verdict.fail")
_HEADINGS = 3


class CheckSheet:
    """Under each check, a row for each condition: its gap in each year, and how many gaps are not zero."""

    def __init__(
        self, sheet: Sheet, coverage: Sheet, model: StatementSheets, journal: j.JournalSheet
    ) -> None:
        self.sheet = sheet
        self.coverage = coverage
        self.model = model
        self.journal = journal
        self.grid = model.timeline.grid(sheet)
        self.grid.printed = 0  # the counts of faults say all, and the years would be pages of dashes
        self._results: list[bool] = []

    def write(self) -> Message:
        """Returns the status that every sheet repeats."""
        sheet, grid, quoted = self.sheet, self.grid, self.sheet.sheets.quoted
        sheet.text(_HEADINGS, TOTAL, word("faults"), "head right")
        sheet.text(2, 0, word("checks_note"), "quiet")
        count, status = grid.reserve(), grid.reserve()
        for name, conditions in checks.conditions(self.model.statements.financials).items():
            place = grid.reserve()
            self._conclude(place, Message(f"checks.{name}"), sum(map(self._condition, conditions)))
        place = grid.reserve()
        for key, formula in j.misread().items():
            self._count(word(key), formula, 0)
        self._conclude(place, word("lines_read"), 0)

        failed, results = self._results.count(False), sheet.span(status.row + 1, UNIT, grid.end - 1, UNIT)
        grid.label(count, word("checks_failed"), "count", "heading")
        formula = f"{len(self._results)}-COUNTIF({results},{quoted(_PASS)})"
        sheet.formula(count.row, TOTAL, formula, failed, "number", "heading")
        sheet.sheets.name(FAILED, sheet.at(count.row, TOTAL))
        good, bad = word("all_pass"), word("some_fail")
        sheet.formula(status.row, 1, f"IF({FAILED}=0,{quoted(good)},{quoted(bad)})", bad if failed else good)
        sheet.sheets.name(STATUS, sheet.at(status.row, 1))
        return bad if failed else good

    def _conclude(self, place: Place, label: Words, faults: int) -> None:
        sheet, row, quoted = self.sheet, place.row, self.sheet.sheets.quoted
        self.grid.label(place, label, "text", "total")
        below = (
            f"SUM({sheet.span(row + 1, TOTAL, self.grid.end - 1, TOTAL)})" if self.grid.end > row + 1 else "0"
        )
        sheet.formula(row, TOTAL, below, faults, "count", "total")
        total = sheet.at(row, TOTAL)
        result = f"IF({total}=0,{quoted(_PASS)},{quoted(_FAIL)})"
        sheet.formula(row, UNIT, result, _FAIL if faults else _PASS, look="total")
        sheet.colour(row, UNIT, f"{total}=0")
        for column in range(FIRST, FIRST + place.years):
            sheet.text(row, column, "", "total")
        self._results.append(not faults)

    def _count(self, label: Words, formula: str, faults: int) -> int:
        place = self.grid.reserve()
        self.grid.label(place, label, "count")
        self.sheet.formula(place.row, TOTAL, formula, faults, "count")
        return faults

    def _condition(self, condition: Condition) -> int:
        if isinstance(condition, YearlyFigures):
            return self._yearly(condition)
        return self._final(condition) if isinstance(condition, Final) else self._covered()

    def _gaps(self, label: Words, gap: str, at_least: bool, values: list[float | None], unit: u.Shown) -> int:
        scale = u.ENERGY_SCALE if unit == "energy" else u.SCALE
        gap = f"MIN({gap},0)" if at_least else f"({gap})"
        place = self.grid.add(
            label, f"ROUND({gap}*{scale},0)/{u.MINOR if unit == 'exact' else scale}", values, unit
        )
        faults = sum(map(bool, values))
        self.sheet.formula(place.row, TOTAL, f"SUMPRODUCT(1*({place.span()}<>0))", faults, "count")
        return faults

    def _yearly(self, condition: YearlyFigures) -> int:
        model, statement = self.model, self.model.statements.statement(condition.table)

        def side(each: Cell | Measure) -> tuple[Words, list[sums.Signed]]:
            if isinstance(each, Measure):
                label = word("list", items=list(map(described, sums.terms_of(each))))
                return label, model.parts(statement, each)
            return model.title(*each), [(1, str(model.place(*each)))]

        (first, plus), (second, minus) = side(condition.first), side(condition.second)
        label = word("equal", first=first, second=second) if minus else word("zero", first=first)
        label = (
            word("not_below", first=first, second=second if minus else "0") if condition.at_least else label
        )
        unit = sums.unit_of(condition.first) if isinstance(condition.first, Measure) else "money"
        values = model.figures(checks.gaps(model.statements, condition), unit)
        gap = sums.joined([*plus, *((-sign, text) for sign, text in minus)])
        return self._gaps(label, gap, condition.at_least, values, "exact" if unit == "money" else unit)

    def _final(self, condition: Final) -> int:
        """The period may end within a year, so its lines are picked by their date too."""
        statements, columns = self.model.statements, self.model.timeline.columns
        period, minor = condition.period, statements.scale("money")
        year = next(year for year, column in enumerate(columns, 1) if period.index in column.periods)
        day = statements.financials.book.timeline.day_before(period.end)
        is_early = day < columns[year - 1].last_day
        when = f'{j.YEAR},"<="&{YEAR}' + f',{j.DATE},"<="&DATE({day.year},{day.month},{day.day})' * is_early
        balance = sums.joined(
            sums.summed(self.model.keys, ((term, when) for term in condition.balance.terms))
        )
        label = word("repaid_by", account=condition.account, day=day.isoformat())
        if condition.floor is not None:
            label = word("above_salvage", account=condition.account, floor=float(condition.floor) / minor)
            balance += f"-{int(condition.floor)}/{u.SCALE}"
        gap = float(checks.final_gap(statements.financials, condition)) / minor
        values: list[float | None] = [gap * (number == year) for number in range(1, len(columns) + 1)]
        return self._gaps(
            label, f"IF({YEAR}={year},{balance},0)", condition.floor is not None, values, "exact"
        )

    def _covered(self) -> int:
        """Counting lines instead of accounts also catches an account that is mistyped in an added line."""
        sheet, model, counts = self.coverage, self.model, self.journal.counts
        rows: list[tuple[Words, tuple[str, ...]]] = [
            (model.title(table, row.key), accounts)
            for table, row, accounts in checks.leaves(model.statements)
        ]
        memoranda = tuple(layer.title() for layer in a.Layer if layer is not a.Layer.FINANCIAL)
        rows.append((word("memoranda"), memoranda))
        sheet.text(1, 0, word("coverage_note"), "quiet")
        sheet.headings(_HEADINGS, [word("item"), Message("columns.account"), word("lines")], range(2, 3))
        taken = 0
        for row, (label, accounts) in enumerate(rows, _HEADINGS + 1):
            lines = sum(count for account, count in counts.items() if a.is_under(account, accounts))
            taken += lines
            criteria = model.keys.criteria(accounts).items()
            formula = "+".join(f"COUNTIF({level},{key})" for level, keys in criteria for key in keys)
            sheet.text(row, 0, label)
            sheet.text(row, 1, word("list", items=accounts), "quiet wrap")
            sheet.fit(row, [(word("list", items=accounts), 64)])
            sheet.formula(row, 2, formula, lines, "count")
        sheet.widths(52, 60, 10)
        sheet.freeze(_HEADINGS + 1)
        sheet.pages(landscape=False)
        covered = sheet.span(_HEADINGS + 1, 2, _HEADINGS + len(rows), 2)
        formula = f'ABS(COUNTIF({j.YEAR},">0")-SUM({covered}))'
        return self._count(word("uncovered"), formula, abs(counts.total() - taken))
