"""Declared statements as rows of live formulas."""

from collections import Counter
from dataclasses import replace

from ledger.core.amounts import Amount, is_nil
from ledger.core.measures import Measure, Term
from ledger.core.messages import Message, Words
from reports.audit.cells import described
from reports.formats.workbook import journal as j
from reports.formats.workbook import sums
from reports.formats.workbook import units as u
from reports.formats.workbook.grid import (
    AFTER,
    FIRST,
    MARKS,
    NUMBER,
    TOTAL,
    YEAR,
    Place,
    SheetColumns,
    SheetGrid,
)
from reports.formats.workbook.keys import Keys
from reports.formats.workbook.sheets import NA, Sheet, serial, word
from reports.formats.workbook.sums import Calendar, Signed
from reports.indicators.notes import calendar_notes
from reports.statements.declaration import (
    Ahead,
    Dated,
    Expression,
    Mean,
    Ratio,
    Row,
    Rows,
    Running,
    Statement,
    Window,
)
from reports.statements.engine import Statements
from reports.statements.tables import is_flow
from reports.table import Unit, defined

# Other statements are mostly made of these ones' rows, and refer to them.
_FIRST = ("profit_loss", "balance_sheet", "sources_uses", "waterfall", "form_b1")
_MOST_SUMS = 2  # in one cell, unless they are all of one term


class StatementSheets:
    """Where each row of each statement is. What has no row of its own gets one on the sheet Workings."""

    def __init__(self, statements: Statements, timeline: SheetColumns, keys: Keys, workings: Sheet) -> None:
        self.statements = statements
        self.timeline = timeline
        self.keys = keys
        self.workings = timeline.grid(workings)
        self._places: dict[tuple[str, str], Place] = {}
        self._known: list[tuple[Calendar, Counter[Term], Place]] = []
        fiscal = tuple(column.periods for column in timeline.columns)
        self._calendars = {fiscal: Calendar(j.YEAR)}
        if timeline.columns[-1].is_wind_up:
            self._calendars[*fiscal[:-2], range(fiscal[-2].start, fiscal[-1].stop)] = Calendar(j.FORM_YEAR)
        self.grids: dict[str, SheetGrid] = {}
        self._months: dict[str, Place] = {}

    def write(self, sheets: dict[str, Sheet]) -> None:
        grids = self.grids
        for key, sheet in sheets.items():
            statement = self.statements.statement(key)
            names = [column.name for column in statement.columns]
            is_fiscal = self._calendar(statement).years and names[0] == self.timeline.columns[0].name
            grids[key] = (
                self.timeline.grid(sheet, len(names))
                if is_fiscal
                else self.timeline.own_grid(sheet, statement.columns)
            )
            self._places |= {(key, row.key): grids[key].reserve() for row in statement.rows}
        for key in dict.fromkeys((*_FIRST, *sheets)):
            self._write_statement(grids[key], self.statements.statement(key))
            for note in calendar_notes(self.statements, key):
                grids[key].note(note)

    def place(self, table: str, key: str) -> Place:
        if (table, key) not in self._places:
            statement, row = self.statements.statement(table), self.statements.row(table, key)
            place = self._places[table, key] = self.workings.reserve(len(statement.columns))
            self._write_row(
                self.workings, place, statement, replace(row, label=self.title(table, key), role="line")
            )
        return self._places[table, key]

    def title(self, table: str, key: str) -> Message:
        label, text = self.statements.statement(table).title, self.statements.row(table, key).label
        return Message("words.labelled", label=label, text=text)

    def figures(self, values: list[Amount], unit: Unit) -> list[float | None]:
        return [defined(value / self.statements.scale(unit)) for value in values]

    def _calendar(self, statement: Statement) -> Calendar:
        spans = tuple(column.periods for column in statement.columns)
        if spans not in self._calendars:
            timeline, own = self.statements.financials.book.timeline, self.timeline.grids[0]
            ends = [serial(timeline.day_before(each.end)) + each.is_wind_up for each in timeline.periods]
            bounds = {"after": [span.start for span in spans], "through": [span.stop for span in spans]}
            after, through = (
                own.add_values(
                    Message(f"clock.{key}", label=statement.title), [[0, *ends][at] for at in each], "count"
                )
                for key, each in bounds.items()
            )
            self._calendars[spans] = Calendar("", str(after), str(through))
        return self._calendars[spans]

    def months(self, statement: Statement) -> Place:
        """The row of each column's months of operation."""
        months = [column.operating_months for column in statement.columns]
        if months == [column.operating_months for column in self.timeline.columns[: len(months)]]:
            return self.timeline.months
        if statement.key not in self._months:
            label = Message("words.labelled", label=word("operating_months"), text=statement.title)
            self._months[statement.key] = self.timeline.grids[0].add_values(label, months, "count")
        return self._months[statement.key]

    def _write_statement(self, grid: SheetGrid, statement: Statement) -> None:
        unused = []
        for row in statement.rows:
            self._write_row(grid, self._places[statement.key, row.key], statement, row)
        for row in statement.rows:
            place = self._places[statement.key, row.key]
            if row.optional and all(map(is_nil, self.statements.values(statement.key, row.key))):
                unused.append(place)
            elif terms := self._terms(statement, row):
                self._known.append((self._calendar(statement), Counter(terms), place))
        _fold_away(grid, unused)
        grid.printed = self._columns_in_use(statement)
        grid.end += 1
        if any(isinstance(row.expression, Ratio) for row in statement.rows):
            grid.note(word("na_note"))
        if self._calendar(statement).years == j.FORM_YEAR:
            grid.note(word("folded_note"))

    def _columns_in_use(self, statement: Statement) -> int:
        """To the last with a figure, so that a repaid loan prints no pages of dashes."""
        rows = (self.statements.values(statement.key, row.key) for row in statement.rows if row.expression)
        used = (count for values in rows for count, value in enumerate(values, 1) if defined(value))
        return max(used, default=1)

    def _write_row(self, grid: SheetGrid, place: Place, statement: Statement, row: Row) -> None:
        number = row.key if statement.is_form and row.key[0].isdigit() else ""
        grid.label(place, row.label, "text" if row.expression is None else row.unit, row.role, number)
        if row.expression is None:
            return
        values = self.statements.values(statement.key, row.key)
        if isinstance(row.expression, Dated):
            for column, value in enumerate(row.expression.values, FIRST):
                grid.sheet.number(place.row, column, value, row.unit, "input")
            return
        grid.fill(
            place, self._formula(place, statement, row), self.figures(values, row.unit), row.unit, row.role
        )
        if is_flow(self.statements, statement.key, row):
            whole = float(sum(values)) / self.statements.scale(row.unit)
            grid.sheet.formula(place.row, TOTAL, f"SUM({place.span()})", whole, row.unit, row.role)

    def _formula(self, place: Place, statement: Statement, row: Row) -> str:
        elsewhere = {
            "all": [],
            "operating": [f"{self.months(statement)}=0"] if row.columns == "operating" else [],
            "last": [f"{YEAR}<{len(statement.columns)}"],
        }[row.columns]
        match row.expression:
            case Ratio() as ratio:
                return self._ratio(statement, row, ratio, elsewhere)
            case Ahead(key, weights, rates):
                weight = self.workings.add_values(
                    word("weight", label=row.label), list(map(float, weights)), "rate"
                )
                rate = self.workings.add_values(
                    word("rate", label=row.label), list(map(float, rates)), "rate"
                )
                formula = f"({self.place(statement.key, key)}*{weight}+{place.cell(AFTER)})/(1+{rate})"
            case Window(key, first, last):
                source = self.place(statement.key, key)
                beyond = f"OR({YEAR}<{1 - first},{YEAR}>{len(statement.columns) - last})"
                formula = f"IF({beyond},0,SUM({source.cell(MARKS[first])}:{MARKS[last]}{source.row + 1}))"
            case Mean(keys, weights):
                values, sizes = (
                    [str(self.place(statement.key, x)) for x in each] for each in (keys, weights)
                )
                products = "+".join(map("{}*{}".format, values, sizes))
                formula = f"IF({'+'.join(sizes)}<{u.TINY},0,({products})/({'+'.join(sizes)}))"
            case _:
                formula = sums.joined(self.parts(statement, row.expression))
        return f"IF({elsewhere[0]},0,{formula})" if elsewhere else formula

    def _ratio(self, statement: Statement, row: Row, ratio: Ratio, undefined: list[str]) -> str:
        def operand(expression: Expression, role: str) -> tuple[str, Unit]:
            label = word(role, label=self.title(statement.key, row.key))
            if isinstance(expression, Rows):
                unit = self.statements.row(statement.key, expression.plus[0]).unit
                return sums.bracketed(self.parts(statement, expression)), unit
            assert isinstance(expression, Measure), "a ratio is of rows or of measures"
            return str(self.measured(statement, expression, label)), sums.unit_of(expression)

        (top, above), (bottom, below) = operand(ratio.top, "top"), operand(ratio.bottom, "bottom")
        tests = [f"ABS({bottom})<{u.TINY}" if below == "money" else f"{bottom}=0"]
        if ratio.only_if:
            tests.append(f"{operand(ratio.only_if, 'only_if')[0]}<{int(ratio.least) + 0.5}/{u.SCALE}")
        tests = list(dict.fromkeys(undefined + tests))
        test = f"OR({','.join(tests)})" if len(tests) > 1 else tests[0]
        factor = u.conversion(u.dimension_of(above).times(u.dimension_of(below), -1), row.unit)
        return f"IF({test},{self.workings.sheet.sheets.quoted(NA)},{top}/{bottom}{factor})"

    def parts(self, statement: Statement, expression: Expression | None) -> list[Signed]:
        match expression:
            case Rows(plus, minus):
                signed = [*((1, key) for key in plus), *((-1, key) for key in minus)]
                return [(sign, str(self.place(statement.key, key))) for sign, key in signed]
            case Running(key):
                return [(1, self.place(statement.key, key).so_far)]
        assert isinstance(expression, Measure)
        return self._measure(statement, sums.terms_of(expression))

    def _measure(self, statement: Statement, terms: list[Term]) -> list[Signed]:
        """A short measure is read from the journal. A long one is made of rows that hold its parts."""
        calendar = self._calendar(statement)
        links: list[Signed] = []
        if sums.count(self.keys, terms) > 1:
            links, terms = self._links(calendar, terms)
        if len(terms) > 1 and sums.count(self.keys, terms) > _MOST_SUMS:
            for term in terms:
                usual = term._replace(sign=sums.usual_sign(term))
                place = self.measured(statement, Measure((usual,)), described(usual))
                links.append((term.sign * usual.sign, str(place)))
            return links
        return links + sums.summed(self.keys, ((term, calendar.criteria(term)) for term in terms))

    def _links(self, calendar: Calendar, terms: list[Term]) -> tuple[list[Signed], list[Term]]:
        """Rows that make up some of the terms, the largest first, and the terms that are left."""
        left, links = Counter(terms), []
        for own, known, place in sorted(self._known, key=lambda each: -each[1].total()):
            for sign, part in ((1, known), (-1, Counter((-Measure(tuple(known.elements()))).terms))):
                if own == calendar and part <= left:
                    left -= part
                    links.append((sign, str(place)))
        return sorted(links, key=lambda link: -link[0]), list(left.elements())

    def measured(self, statement: Statement, measure: Measure, label: Words) -> Place:
        """The row that holds a measure."""
        calendar, terms = self._calendar(statement), Counter(sums.terms_of(measure))
        for own, known, place in self._known:
            if (own, known) == (calendar, terms):
                return place
        unit = sums.unit_of(measure)
        values = self.figures(self.statements.evaluate(statement, measure), unit)
        if calendar.years != j.YEAR:
            own_columns = Message("words.labelled", label=statement.title, text=label)
            label = word("folded", label=label) if calendar.years else own_columns
        place = self.workings.add(label, sums.joined(self.parts(statement, measure)), values, unit)
        if terms:
            self._known.append((calendar, terms, place))
        return place

    def _terms(self, statement: Statement, row: Row) -> list[Term] | None:
        """What a row comes to in every column, if that is a measure."""
        if row.columns != "all":
            return None
        if isinstance(row.expression, Measure):
            return sums.terms_of(row.expression)
        if not isinstance(row.expression, Rows):
            return None
        found: list[Term] = []
        for key in (*row.expression.plus, *row.expression.minus):
            terms = self._terms(statement, self.statements.row(statement.key, key))
            if terms is None:
                return None
            found += terms if key in row.expression.plus else (-Measure(tuple(terms))).terms
        return found


def _fold_away(grid: SheetGrid, unused: list[Place]) -> None:
    """Empty rows stay in the totals, since an added line may fill them. The sheet says if one does."""
    if unused:
        sheet, quoted = grid.sheet, grid.sheet.sheets.quoted
        for place in unused:
            sheet.cells.set_row(place.row, None, None, {"level": 1, "hidden": True})
        is_empty = f"SQRT(SUMSQ({','.join(place.span() for place in unused)}))<{u.TINY}"
        formula = f"IF({is_empty},{quoted(word('rows_empty'))},{quoted(word('rows_filled'))})"
        sheet.formula(2, NUMBER, formula, word("rows_empty"), look="quiet")
