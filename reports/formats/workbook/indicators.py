"""Declared indicators as live formulas. Within one an error stands for undefined; no cell shows an error."""

import math
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import NamedTuple

from ledger.core.messages import Message
from reports.formats.workbook import units as u
from reports.formats.workbook.basis import Basis
from reports.formats.workbook.grid import BEFORE, FIRST, TOTAL, YEAR, Place, SheetGrid, write_unit
from reports.formats.workbook.sheets import NA, Sheet, width_of, word
from reports.formats.workbook.statements import StatementSheets
from reports.indicators.definitions import Indicator
from reports.indicators.evaluation import Indicators
from reports.indicators.formulas import (
    Arithmetic,
    Formula,
    Given,
    Irr,
    Line,
    OnlyIf,
    Other,
    Over,
    Payback,
    PresentValue,
    Recovery,
    Worked,
)
from reports.indicators.notes import FORM_INDICATORS
from reports.indicators.timing import is_yearly
from reports.indicators.verdict import Test
from reports.table import defined

UNDEFINED = Message("words.undefined")
VALUE, NOTE = 1, 3  # columns
_HEADINGS = 3


class Part(NamedTuple):
    text: str
    dimension: u.Dimension = u.Dimension()
    is_compound: bool = False

    def __str__(self) -> str:
        return f"({self.text})" if self.is_compound else self.text


class IndicatorSheet:
    def __init__(self, sheet: Sheet, found: Indicators, model: StatementSheets, basis: Basis) -> None:
        self.sheet = sheet
        self.found = found
        self.model = model
        self.basis = basis
        self._shown = [each for each in found.definitions.values() if each.formula]
        self._rows = {each.key: row for row, each in enumerate(self._shown, _HEADINGS + 1)}
        self._na = sheet.sheets.quoted(NA)

    def cell(self, key: str, column: int = VALUE) -> str:
        return self.sheet.at(self._rows[key], column)

    def value(self, key: str) -> float | Message:
        value = self.found.value(key)
        return UNDEFINED if value is None else value

    def note(self, key: str) -> Message:
        each = self.found.definitions[key]
        return _reason(each) if self.found.value(key) is None else _source(each)

    def label_width(self, keys: Iterable[str]) -> int:
        return max(width_of(self.sheet.style.say(self.found.definitions[key].label)) for key in keys) + 2

    def rate_for(self, test: Test) -> str | None:
        """The cell of the rate that a test holds an IRR to: the one at which its side's NPV is taken."""
        npv = {"firr": "fnpv", "eirr": "enpv"}.get(test.indicator)
        if npv is None:
            return None
        each = self.found.definitions[npv]
        assert isinstance(each.formula, PresentValue)
        return self._part(each.formula.rate, each).text

    def write(self) -> None:
        sheet = self.sheet
        sheet.text(1, 0, word("indicators_note"), "quiet")
        headings = [word("indicator"), Message("columns.value"), word("unit"), word("source_or_reason")]
        sheet.headings(_HEADINGS, [*headings], range(1, 2))
        for each in self._shown:
            self._write(self._rows[each.key], each)
        sheet.widths(self.label_width(self._rows), max(14, sheet.widest + 2), 17, 56)
        sheet.freeze(_HEADINGS + 1)
        sheet.pages(landscape=False)
        for table in FORM_INDICATORS.keys() & self.model.grids.keys():
            self._note_one(self.model.grids[table], FORM_INDICATORS[table])

    def _note_one(self, grid: SheetGrid, keys: Iterable[str]) -> None:
        """Under a form, its indicators stay live."""
        grid.note(Message("clock.note_one"))
        for each in map(self.found.definitions.__getitem__, keys):
            grid.label(place := grid.reserve(), each.label, each.unit, "memo")
            grid.sheet.formula(place.row, TOTAL, self.cell(each.key), self.value(each.key), each.unit, "memo")

    def _write(self, row: int, each: Indicator) -> None:
        assert each.formula
        sheet, quoted, value = self.sheet, self.sheet.sheets.quoted, self.value(each.key)
        part = self._part(each.formula, each)
        factor = u.conversion(part.dimension, each.unit)
        formula = f"{part}{factor}" if factor else part.text
        sheet.text(row, 0, each.label)
        sheet.formula(row, VALUE, f"IFERROR({formula},{quoted(UNDEFINED)})", value, each.unit)
        write_unit(sheet, row, 2, each.unit, "quiet indent")
        note = f"IF(ISNUMBER({self.cell(each.key)}),{quoted(_source(each))},{quoted(_reason(each))})"
        sheet.formula(row, NOTE, note, self.note(each.key), look="quiet")

    def _part(self, formula: Formula, owner: Indicator) -> Part:
        match formula:
            case Given(path, value):
                return Part(
                    self.basis.given(path, float(value), "percent" if path.endswith("rate") else "number")
                )
            case Other(key):
                return Part(self.cell(key), u.dimension_of(self.found.definitions[key].unit))
            case Arithmetic(sign, left, right):
                return _arithmetic(sign, self._part(left, owner), self._part(right, owner))
            case Recovery(rate, years, delay):
                at = self._part(rate, owner).text
                return Part(
                    f"PMT({at},{years},-1)" + f"*(1+{at})^({delay}/12)" * bool(delay), is_compound=bool(delay)
                )
            case OnlyIf(amount, inner):
                part = self._part(inner, owner)
                return Part(f"IF({self._part(amount, owner)}*{u.UNIT}>=1,{part.text},NA())", part.dimension)
            case Worked():
                return {"wacc": self._weighted_mean, "loan_repayment_years": self._repaid}[owner.key](
                    formula, owner
                )
        return self._from_row(formula, owner)

    def _from_row(self, formula: Over | PresentValue | Irr | Payback, owner: Indicator) -> Part:
        place = self.model.place(*formula.line)
        dimension = u.dimension_of(self.model.statements.row(*formula.line).unit)
        match formula:
            case PresentValue(_, rate, columns):
                at = self._part(rate, owner).text
                years = self.model.place(formula.line.table, "years").span(columns)
                return Part(f"SUMPRODUCT({place.span(columns)}/(1+{at})^{years})", dimension)
            case Irr(line):
                root, flows = defined(self.found.evaluate(formula)), self._scaled(line)
                return Part(
                    _irr(flows, root) if is_yearly(self.found.years(line)) else self._dated(line, flows, root)
                )
            case Payback(line):
                return Part(self._payback(line))
            case Over("normal" | "first_year"):
                return Part(self._one_year(formula, place), dimension, True)
            case Over("peak", line):
                return Part(f"MAX({self._running(line)[0].span()})", dimension)
        return Part(_OVER[formula.how].format(row=place.span()), dimension)

    def _dated(self, line: Line, flows: Place, root: float | None) -> str:
        """XIRR gives nonsense after a first flow of nil, and a row of days spares it the calendar."""
        years, values = self.model.place(line.table, "years"), self.model.statements.figures(*line)
        days = [round(365 * (1 + each)) for each in self.found.years(line)]
        row = self.model.workings.add(Message("clock.days"), f"ROUND(365*(1+{years}),0)", days, "count")
        first = next((at for at, value in enumerate(values) if value), 0)
        spans = [
            each.sheet.span(each.row, FIRST + first, each.row, FIRST + len(days) - 1) for each in (flows, row)
        ]
        return "NA()" if root is None else f"XIRR({spans[0]},{spans[1]},{max(root, -0.999999):z.6f})"

    def _one_year(self, formula: Over, place: Place) -> str:
        months, taken = (
            self.model.months(self.model.statements.statement(formula.line.table)),
            self.found.columns_taken(formula),
        )
        first, last = FIRST + min(taken), FIRST + max(taken)
        figures, lengths = (each.sheet.span(each.row, first, each.row, last) for each in (place, months))
        return f"SUM({figures})*12/SUM({lengths})"

    def _running(self, line: Line) -> tuple[Place, list[float]]:
        statements = self.model.statements
        values = list(accumulate(map(float, statements.figures(*line))))
        label, unit = word("running", label=self.model.title(*line)), statements.row(*line).unit
        return self.model.workings.add(label, self.model.place(*line).so_far, values, unit), values

    def _scaled(self, line: Line) -> Place:
        """Excel's IRR fails to converge on flows in the billions. Their scale does not change the rate."""
        flows, place = list(map(float, self.model.statements.figures(*line))), self.model.place(*line)
        largest = max(map(abs, flows)) or 1
        formula = f"{place}/MAX(MAX({place.span()}),-MIN({place.span()}),{u.TINY})"
        label = word("scaled", label=self.model.title(*line))
        return self.model.workings.add(label, formula, [flow / largest for flow in flows], "rate")

    def _payback(self, line: Line) -> str:
        """A row gives the time of each return to zero, and the earliest is the payback."""
        (running, totals), years = self._running(line), self.model.place(line.table, "years")
        before, start = running.cell(BEFORE), f"N({years.cell(BEFORE)})"
        time = f"{start}-{before}/{self.model.place(*line)}*({years}-{start})"
        spans = zip(pairwise([0.0, *totals]), pairwise([0.0, *self.found.years(line)]), strict=True)
        times = [
            t - was / (now - was) * (later - t) if was < 0 <= now else None
            for (was, now), (t, later) in spans
        ]
        label = word("crossing", label=self.model.title(*line))
        crossings = self.model.workings.add(
            label, f"IF(AND({before}<0,{running}>=0),{time},{self._na})", times, "years"
        )
        return f"IF(MIN({running.span()})<0,SMALL({crossings.span()},1),0)"

    def _weighted_mean(self, formula: Worked, owner: Indicator) -> Part:
        """The cost of each source of capital is the mean that it would give alone."""
        count = len(formula.inputs)
        costs = [float(formula.work_out(*(float(x == y) for y in range(count)))) for x in range(count)]
        if any(map(math.isnan, costs)):
            return Part("NA()")
        amounts = [str(self._part(each, owner)) for each in formula.inputs if not isinstance(each, Line)]
        labels = [
            word("cost_of_equity"),
            *(word("cost_of_loan", name=name) for name in self.found.project.loans),
        ]
        cells = [self.basis.given(label, cost, "percent") for label, cost in zip(labels, costs, strict=True)]
        weighted = "+".join(f"{amount}*{cell}" for amount, cell in zip(amounts, cells, strict=True))
        capital = "+".join(amounts)
        return Part(f"IF({capital}=0,{cells[0]},({weighted})/({capital}))")

    def _repaid(self, formula: Worked, owner: Indicator) -> Part:
        """A row gives the period if each year's instalment were the last; its last figure is the answer."""
        lines = [each for each in formula.inputs if isinstance(each, Line)]
        principal, before, funds, shortfall, cfads = (self.model.place(*line) for line in lines)
        repaid, *others = (self.model.statements.figures(*line) for line in lines)
        alone = ([amount * (x == y) for y, amount in enumerate(repaid)] for x in range(len(repaid)))
        found = (defined(formula.work_out(row, *others)) for row in alone)
        values = [
            -1 if paid > 0 and years is None else years for paid, years in zip(repaid, found, strict=True)
        ]
        share = f"{principal}/MAX({principal},{funds})+IF({cfads}>0,{shortfall}/{cfads},0)"
        period = f"IF(AND({shortfall}>0,{cfads}<=0),-1,{before}+IF({YEAR}<{principal.years},{share},0))"
        text = f"IF({principal}>{u.TINY},{period},{self._na})"
        row = self.model.workings.add(word("if_last", label=owner.label), text, values, "years")
        last = f"LOOKUP(1E+99,{row.span()})"  # -1 is never
        return Part(f"IF({last}<0,NA(),{last})")


# Unlike MIN and MAX, SMALL and LARGE give no 0 for a row that is undefined throughout.
_OVER = {
    "sum": "SUM({row})",
    "least": "SMALL({row},1)",
    "greatest": "LARGE({row},1)",
    "mean": "AVERAGE({row})",
    "first": "INDEX({row},SUMPRODUCT(MATCH(1,1*ISNUMBER({row}),0)))",
}


def _source(each: Indicator) -> Message:
    return word("source", clause=each.clause or "–")


def _reason(each: Indicator) -> Message:
    return each.reason if each.undefined else Message("reasons.nothing_to_divide")


def _arithmetic(sign: str, left: Part, right: Part) -> Part:
    if sign == "+":
        return Part(f"{left.text}+{right.text}", left.dimension, True)
    if sign == "×":
        return Part(f"{left}*{right}", left.dimension.times(right.dimension), True)
    return Part(f"{left}/MAX({right.text},0)", left.dimension.times(right.dimension, -1), True)


def _irr(flows: Place, root: float | None) -> str:
    """The guess keeps a spreadsheet from another root, but after an analyst's entries it may be too far off
    to converge. Without a guess, and where there is no root, a spreadsheet may stray below -100%."""
    unguided = f"IF(IRR({flows.span()})>-1,IRR({flows.span()}),NA())"
    if root is None:
        return unguided
    return f"IFERROR(IRR({flows.span()},{max(root, -0.999999):z.6f}),{unguided})"
