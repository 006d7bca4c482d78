"""Tables whose columns are not the timeline's."""

from collections.abc import Callable

from ledger.core.measures import Measure
from ledger.core.messages import Message, Words
from reports.formats.workbook import sums
from reports.formats.workbook import units as u
from reports.formats.workbook.sheets import NA, Sheet, width_of, word
from reports.formats.workbook.statements import StatementSheets
from reports.statements.listings import project_cost_rows
from reports.table import Table, TableRow

HEADINGS = 3
# Given a table's row, the index of a value and the row's number in Excel: that cell's formula, if any.
Live = Callable[[TableRow, int, int], str | None]

_WIDEST_LABEL, _WIDEST_TEXT, _NARROWEST = 52, 84, 14


def as_values(row: TableRow, index: int, number: int) -> None:
    return None


def write_listing(sheet: Sheet, table: Table, live: Live = as_values) -> None:
    """A sheet of one table."""
    if any("money" in (row.units or [row.unit]) for row in table.rows):
        amounts_in(sheet, 1)
    widths = widths_for(sheet, table)
    write_table(sheet, HEADINGS, table, widths, live)
    sheet.widths(*widths)
    sheet.freeze(HEADINGS + 1)
    sheet.pages(landscape=sum(widths) > 125)


def write_downwards(sheet: Sheet, table: Table) -> None:
    """Periods down the rows, so that nobody takes the columns for the timeline's."""
    units = [row.unit for row in table.rows]
    rows = [
        TableRow(name, name, [row.values[index] for row in table.rows], units=units)
        for index, name in enumerate(table.columns)
    ]
    turned = Table(table.key, table.title, [row.key for row in table.rows], rows)
    amounts_in(sheet, 1)
    write_table(sheet, HEADINGS, turned, [_NARROWEST] * (len(units) + 1))
    for column, row in enumerate(table.rows, 1):
        sheet.text(HEADINGS, column, sheet.style.label(row), "head right wrap parted")
    sheet.fit(HEADINGS, [(sheet.style.label(row), _NARROWEST - 3) for row in table.rows])
    sheet.widths(10, *[max(_NARROWEST, sheet.widest + 1)] * len(units))
    sheet.freeze(HEADINGS + 1, 1)
    sheet.pages(landscape=len(units) > 8)


def amounts_in(sheet: Sheet, row: int) -> None:
    lead = sheet.style.say(word("amounts_in"))
    formula = f"{sheet.sheets.quoted(word('amounts_in'))}&{u.UNIT_NAME}"
    sheet.formula(row, 0, formula, lead + sheet.style.money_unit, look="quiet")


def widths_for(sheet: Sheet, *tables: Table) -> list[int]:
    style = sheet.style
    labels = [width_of(style.label(row)) for table in tables for row in table.rows]
    widths = [min(max(12, *labels, 0) + 2, _WIDEST_LABEL)]
    for index in range(max(len(table.columns) for table in tables)):
        texts = []
        for table in (table for table in tables if index < len(table.columns)):
            texts += [style.say((table.headings or table.columns)[index])]
            texts += [style.figure(row.values[index], row.unit_at(index)) for row in table.rows]
        widths.append(min(max(_NARROWEST, *(width_of(text) + 3 for text in texts)), _WIDEST_TEXT))
    return widths


def write_table(
    sheet: Sheet, top: int, table: Table, widths: list[int], live: Live = as_values, corner: Words = ""
) -> int:
    """Returns the first row below it."""
    is_text = [all(row.unit_at(index) == "text" for row in table.rows) for index in range(len(table.columns))]
    sheet.text(top, 0, corner, "head")
    for index, heading in enumerate(table.headings or table.columns):
        sheet.text(top, index + 1, heading, "head indent" if is_text[index] else "head right")
    for at, row in enumerate(table.rows, top + 1):
        label = sheet.style.label(row)
        sheet.text(at, 0, label, f"{row.role} wrap")
        for index in range(len(row.values)):
            write_cell(sheet, at, row, index, live(row, index, at + 1))
        texts = [
            (x, width - 2.0) for x, width in zip(row.values, widths[1:], strict=False) if isinstance(x, Words)
        ]
        sheet.fit(at, [(label, widths[0]), *texts])
    return top + 1 + len(table.rows)


def write_cell(sheet: Sheet, at: int, row: TableRow, index: int, formula: str | None = None) -> None:
    value, unit, column = row.values[index], row.unit_at(index), index + 1
    look = f"{row.role} wrap indent" if unit == "text" else f"{row.role} right"
    if value is None:
        sheet.text(at, column, NA, look)
    elif formula:
        sheet.formula(at, column, formula, value, unit, look)
    elif isinstance(value, Words):
        sheet.text(at, column, value, look)
    elif unit == "money":
        sheet.formula(at, column, f"{value:z.15g}/{u.UNIT}", value, unit, look)
    else:
        # Excel's own format would show every digit of a fraction.
        is_fraction = unit == "number" and isinstance(value, float) and not value.is_integer()
        sheet.number(at, column, value, "ratio" if is_fraction else unit, look)


def project_cost(model: StatementSheets, table: Table) -> Live:
    """Amounts over the project's whole life, and their shares of its cost."""
    measures = {row.key: row.expression for row in project_cost_rows(model.statements.financials)}
    whole = f"$B${HEADINGS + 2 + [row.key for row in table.rows].index('project_cost')}"
    statement = model.statements.statement("construction")

    def live(row: TableRow, index: int, number: int) -> str:
        if index:
            return f"IF({whole}=0,{model.workings.sheet.sheets.quoted(NA)},B{number}/{whole})"
        measure = measures[row.key]
        assert isinstance(measure, Measure)
        label = Message("words.labelled", label=table.title, text=row.label)
        if len(measure.terms) > 1:
            return f"SUM({model.measured(statement, measure, label).span()})"
        return sums.joined(sums.summed(model.keys, ((term, "") for term in measure.terms)))

    return live
