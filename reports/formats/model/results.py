"""The sheet `Results`: every indicator, the verdict, the master check and charts."""

from collections.abc import Iterator
from itertools import product

from ledger.core.messages import Message
from reports.formats.model.grid import FIRST, ModelGrid, Spot
from reports.formats.workbook.charts import ChartSeries, SheetChart, draw_beside
from reports.formats.workbook.sheets import NA, Sheet
from reports.formats.workbook.units import UNIT_NAME
from reports.indicators.verdict import Side, Test, Verdict
from reports.model.building import Workings
from reports.model.reading import Indicated, Stated
from reports.model.rows import ModelRow
from reports.model.timing import word
from reports.results import Results

KEY, LABEL, VALUE, UNIT, RECORDED, CLAUSE = range(6)
_VERDICT, _MASTER, _CASE, _HEADINGS = 2, 3, 4, 6


class ResultSheet:
    def __init__(self, sheet: Sheet, workings: Workings, grid: ModelGrid) -> None:
        self._sheet, self._workings, self._grid = sheet, workings, grid
        for line, row in enumerate(workings.results, _HEADINGS + 1):
            grid.spots[row] = Spot(sheet, line, VALUE)

    def write(self, recorded: Results, faults: str, case: str | None, agrees: bool) -> None:
        """`faults` is the cell that counts them, and `case` the one that names the case shown."""
        sheet, quoted = self._sheet, self._sheet.sheets.quoted
        is_sound = not any(row.value(0) for row in self._workings.checks)
        sheet.text(0, VALUE, sheet.style.money_unit, "quiet right")
        sheet.sheets.names[UNIT_NAME] = sheet.at(0, VALUE)
        sheet.text(_HEADINGS - 1, KEY, "" if agrees else word("departs"), "bad")
        headings = ("key", "indicator", "value", "unit_heading", "as_recorded", "source")
        sheet.headings(_HEADINGS, [word(key) for key in headings], range(VALUE, VALUE + 1))
        sheet.text(_HEADINGS, RECORDED, word("as_recorded"), "head right")
        sheet.text(_HEADINGS, CLAUSE, word("source"), "head indent")
        for row in self._workings.results:
            self._indicator(row, recorded)
        last = self._tests(_HEADINGS + len(self._workings.results) + 2)
        sheet.text(_MASTER, KEY, "master_check", "quiet")
        sheet.text(_MASTER, LABEL, word("master"), "strong")
        status = f"IF({faults}=0,{quoted(word('all_pass'))},{quoted(word('some_fail'))})"
        sheet.formula(_MASTER, VALUE, status, word("all_pass" if is_sound else "some_fail"), look="strong")
        sheet.colour(_MASTER, VALUE, f"{sheet.at(_MASTER, VALUE)}={quoted(word('all_pass'))}")
        if case:
            sheet.text(_CASE, KEY, "case", "quiet")
            sheet.text(_CASE, LABEL, word("case"), "strong")
            sheet.formula(_CASE, VALUE, case, "base", look="strong")
        figures = max(14, sheet.widest + 2)
        sheet.widths(24, 46, figures, 12, figures, 22, 2)
        sheet.cells.freeze_panes(_HEADINGS + 1, 0)
        draw_beside(sheet, CLAUSE + 2, last, list(self._charts()))

    def _indicator(self, row: ModelRow, recorded: Results) -> None:
        assert row.series and isinstance(row.series.key, Indicated) and recorded.indicators
        sheet, line = self._sheet, self._grid.spots[row].line
        each = self._workings.indicators.definitions[row.series.key.key]
        sheet.text(line, KEY, each.key, "quiet")
        sheet.text(line, LABEL, each.label)
        self._grid.cells(row)
        units = {"energy": "kWh", "price": sheet.style.currency}
        sheet.text(line, UNIT, units.get(each.unit) or sheet.style.unit_of(each.unit), "quiet indent")
        if (value := recorded.indicators.value(each.key)) is None:
            sheet.text(line, RECORDED, NA, "quiet right")
        else:
            sheet.number(line, RECORDED, value, "count" if each.unit == "energy" else each.unit, "quiet")
        sheet.text(line, CLAUSE, each.clause, "quiet indent")

    def _tests(self, top: int) -> int:
        """The verdict's tests, and at the head of the sheet what they come to. Returns the last line."""
        sheet, workings, quoted = self._sheet, self._workings, self._sheet.sheets.quoted
        sheet.headings(
            top, ["", word("test"), word("outcome"), "", word("threshold"), word("source")], range(2, 3)
        )
        sheet.text(top, RECORDED, word("threshold"), "head right")
        sheet.text(top, CLAUSE, word("source"), "head indent")
        words = {True: Message("verdict.pass"), False: Message("verdict.fail"), None: NA}
        outcomes: dict[Side, list[str]] = {"financial": [], "economic": []}
        for line, (test, threshold) in enumerate(workings.tests, top + 1):
            each = workings.indicators.definitions[test.indicator]
            value = self._grid.spots[workings.row(workings.indicators.series(test.indicator))].cell()
            sheet.text(line, LABEL, each.label)
            self._grid.spots[threshold] = Spot(sheet, line, RECORDED)
            self._grid.cells(threshold)
            passes = f"{value}+{self._grid.spots[workings.rounding].cell()}>={sheet.at(line, RECORDED)}"
            decided = f"IF({passes},{quoted(words[True])},{quoted(words[False])})"
            outcome = f"IF(ISNUMBER({value}),{decided},{quoted(NA)})"
            sheet.formula(line, VALUE, outcome, words[test.passed], look="right")
            sheet.colour(line, VALUE, f"{sheet.at(line, VALUE)}<>{quoted(words[False])}")
            sheet.text(
                line,
                CLAUSE,
                f"{test.standard} {test.clause}" if test.decides else word("advisory"),
                "quiet indent",
            )
            outcomes[test.side] += [f"{sheet.at(line, VALUE)}<>{quoted(words[False])}"] * test.decides
        return self._verdict(top + len(workings.tests) + 2, {side: x for side, x in outcomes.items() if x})

    def _verdict(self, top: int, sides: dict[Side, list[str]]) -> int:
        """Each possible verdict has a line, and is shown if its sides pass and fail as it needs."""
        sheet, actual = self._sheet, Verdict(tuple(test for test, _ in self._workings.tests))
        for line, (side, tests) in enumerate(sides.items(), top):
            sheet.text(line, LABEL, word(f"passes_{side}"))
            passes = float(bool(actual.passes(side)))
            sheet.formula(line, VALUE, f"IF(AND({','.join(tests)}),1,0)", passes, "number")
        first, choice = top + len(sides), []
        for line, passed in enumerate(product((1, 0), repeat=len(sides)), first):
            supposed = (Test(side, "", value, 1, "") for side, value in zip(sides, passed, strict=True))
            sheet.text(line, LABEL, Verdict(tuple(supposed)).words, "quiet")
            choice.append(sheet.at(line, LABEL))
        last = first + len(choice)
        for line in reversed(range(top, first)):
            pairs = zip(choice[::2], choice[1::2], strict=True)
            choice = [f"IF({sheet.at(line, VALUE)}=1,{then},{otherwise})" for then, otherwise in pairs]
        sheet.text(_VERDICT, KEY, "verdict", "quiet")
        sheet.text(_VERDICT, LABEL, word("verdict"), "strong")
        sheet.formula(_VERDICT, VALUE, choice[0], actual.words, look="strong")
        return last

    def _charts(self) -> Iterator[SheetChart]:
        cover = ("cover", "cash_for_debt_service debt_service", "dscr")
        profit = "operating_cost sales_tax depreciation loan_interest working_capital_interest income_tax"
        for title, (table, bars, lines) in {
            "cover": cover,
            "profit": ("profit_loss", profit, "revenue"),
            "balance": ("balance_sheet", "total_liabilities total_equity", "cash"),
        }.items():
            found = [self._rows(table, keys) for keys in (bars, lines)]
            if not all(found):
                continue
            # A chart would draw an undefined ratio as zero, and the wind-up is no year.
            columns, line = self._workings.statements.statement(table).columns, found[1][0]
            years = [
                at for at, x in enumerate(columns) if not x.is_wind_up and line.value(at) == line.value(at)
            ]
            if years:
                yield self._chart(title, found[0], found[1], range(years[0], years[-1] + 1))

    def _rows(self, table: str, keys: str) -> list[ModelRow]:
        rows = {row.series.key: row for row in self._grid.spots if row.series}
        return [rows[name] for key in keys.split() if (name := Stated(table, key)) in rows]

    def _chart(self, title: str, bars: list[ModelRow], lines: list[ModelRow], years: range) -> SheetChart:
        def span(spot: Spot) -> str:
            return spot.sheet.span(spot.line, FIRST + years[0], spot.line, FIRST + years[-1])

        def series(rows: list[ModelRow]) -> list[ChartSeries]:
            return [ChartSeries(row.label.words, span(self._grid.spots[row])) for row in rows if row.label]

        names, is_cover = span(self._grid.heading_of(bars[0])), title == "cover"
        return SheetChart(
            word(f"chart_{title}"),
            names,
            len(years),
            series(bars),
            series(lines),
            not is_cover,
            "money",
            is_cover,
        )
