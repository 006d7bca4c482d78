"""Excel's own charts, which move with the cells that they show."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ledger.core.messages import Words
from reports.formats.workbook import units as u
from reports.formats.workbook.grid import FIRST, NAMES
from reports.formats.workbook.sheets import FONT, GREY, NAVY, Sheet, word
from reports.formats.workbook.statements import StatementSheets

_BARS = ("#3D6FA6", "#A9C4E0", "#5B9A78", "#C9A44C", "#8C8C8C", "#8064A2", "#9C6B4E")
_LINES = ("#C8551B", NAVY)
_AXES = {"ratio": '0.0"×"'}
_SMALL = {"name": FONT, "size": 8, "color": GREY, "bold": False}
_WIDTH, _HEIGHT, _GAP, _ROW_HEIGHT = 660, 236, 6, 20  # pixels
_MOST_LABELS = 13  # along the axis of time


class ChartSeries(NamedTuple):
    name: Words
    values: str  # a range


class SheetChart(NamedTuple):
    title: Words
    categories: str
    length: int  # of categories
    bars: list[ChartSeries]
    lines: list[ChartSeries]
    is_stacked: bool = False
    unit: u.Shown = "money"
    lines_are_ratios: bool = False


def draw_beside(sheet: Sheet, column: int, rows: int, drawn: Sequence[SheetChart]) -> None:
    """One below another, to the right of so many rows of figures, and all on one printed page."""
    sheet.cells.set_column_pixels(column, column, _WIDTH + _GAP)
    for index, chart in enumerate(drawn):
        _draw(sheet, column, index * (_HEIGHT + _GAP), chart)
    sheet.cells.print_area(0, 0, max(rows, len(drawn) * (_HEIGHT + _GAP) // _ROW_HEIGHT), column)
    sheet.pages(1, 1)


def _draw(sheet: Sheet, column: int, down: int, chart: SheetChart) -> None:
    file, say = sheet.sheets.file, sheet.style.say

    def series(each: ChartSeries) -> dict[str, Any]:
        return {"name": say(each.name), "categories": f"={chart.categories}", "values": f"={each.values}"}

    drawn = file.add_chart({"type": "column"} | ({"subtype": "stacked"} if chart.is_stacked else {}))
    for each, colour in zip(chart.bars, _BARS, strict=False):
        drawn.add_series(series(each) | {"fill": {"color": colour}, "gap": 50})
    if chart.lines:
        lines = file.add_chart({"type": "line"})
        for each, colour in zip(chart.lines, _LINES, strict=False):
            look = {"line": {"color": colour, "width": 1.75}, "y2_axis": chart.lines_are_ratios}
            lines.add_series(series(each) | look)
        if chart.lines_are_ratios:
            lines.set_y2_axis(
                {
                    "num_font": _SMALL,
                    "num_format": _AXES["ratio"],
                    "line": {"none": True},
                }
            )
        drawn.combine(lines)
    unit = {"money": f"={sheet.sheets.names[u.UNIT_NAME]}", "energy": "MWh"}.get(chart.unit)
    axis = {"num_font": _SMALL, "line": {"none": True}, "name": unit, "name_font": _SMALL}
    grid = {"visible": True, "line": {"color": "#E3E3E3", "width": 0.5}}
    drawn.set_y_axis(axis | {"num_format": _AXES.get(chart.unit, "#,##0"), "major_gridlines": grid})
    time = {"num_font": _SMALL, "label_position": "low", "major_tick_mark": "none", "line": {"color": GREY}}
    drawn.set_x_axis(time | {"interval_unit": -(-chart.length // _MOST_LABELS)})
    drawn.set_title({"name": say(chart.title), "name_font": {"name": FONT, "size": 10, "color": NAVY}})
    drawn.set_legend({"position": "bottom", "font": _SMALL})
    drawn.set_chartarea({"border": {"color": "#D9D9D9"}})
    drawn.set_size({"width": _WIDTH, "height": _HEIGHT})
    sheet.cells.insert_chart(0, column, drawn, {"y_offset": down, "description": say(chart.title)})


def summary_charts(model: StatementSheets) -> Iterator[SheetChart]:
    """Without the wind-up, which is no year."""
    statements, every = model.statements, range(model.timeline.first_days.years)
    financials = statements.financials

    def chart(title: str, table: str, bars: str, lines: str, years: range = every, **more: Any) -> SheetChart:
        def series(keys: str) -> list[ChartSeries]:
            used = (
                key for key in keys.split() if any(statements.values(table, key)) or key == keys.split()[0]
            )
            return [ChartSeries(label(key), span(model.place(table, key).row, key)) for key in used]

        def label(key: str) -> Words:
            return statements.row(table, key).label

        def span(row: int, key: str) -> str:
            return model.place(table, key).sheet.span(row, FIRST + years[0], row, FIRST + years[-1])

        names = model.timeline.grids[0].sheet.span(NAMES, FIRST + years[0], NAMES, FIRST + years[-1])
        return SheetChart(word(f"chart_{title}"), names, len(years), series(bars), series(lines), **more)

    if financials.kind != "actual":
        yield chart("cash_flow", "form_b1", "6", "7")
    # A chart would draw an undefined ratio as zero.
    if due := [year for year, x in enumerate(statements.values("cover", "dscr")) if x == x]:
        years = range(due[0], due[-1] + 1)
        ratio = "dscr" if len(years) == len(due) else ""
        yield chart(
            "cover", "cover", "cash_for_debt_service debt_service", ratio, years, lines_are_ratios=True
        )
    if "tariff" in statements.applicable():
        parts = "operating_cost depreciation loan_interest working_capital_interest return_on_equity"
        operating = range(sum(not statements.columns[year].operating_months for year in every), every.stop)
        yield chart("tariff", "tariff", parts, "total_cost", operating, is_stacked=True)
    else:
        parts = "operating_cost sales_tax depreciation amortisation loan_interest working_capital_interest"
        yield chart("profit", "profit_loss", f"{parts} income_tax", "revenue", is_stacked=True)
    yield chart("balance", "balance_sheet", "total_liabilities total_equity", "cash", is_stacked=True)
