"""Charts that set the actual books and the forecast against the baseline."""

from datetime import date

import numpy as np

from ledger.core.messages import Message, Words
from ledger.core.money import UNITS
from reports.documents.variance_tables import monthly_table
from reports.documents.years import calendar_names
from reports.formats.charts.book import YEARS, Series, between, dscr_limits
from reports.formats.charts.drawing import FILLS, GREY, NAVY, Chart, Drawing, Pen
from reports.labels.style import KWH_PER_MWH, Style
from reports.results import Results
from reports.tracking.outlook import Outlook
from reports.tracking.variance import Variance

_MONTHLY = ("energy", "revenue", "operating_cost", "project_cost", "cash")
_PLAN = Pen(NAVY, "--")


def variance_charts(variance: Variance, style: Style) -> list[Chart]:
    table, charts = monthly_table(variance), []
    for key in _MONTHLY:
        scale, unit = (KWH_PER_MWH, "MWh") if key == "energy" else (UNITS[style.unit], style.money_unit)
        plan, actual = (
            np.array(table.row(f"{key}.{side}").values, dtype=float) / scale for side in ("plan", "actual")
        )
        is_used = (plan != 0) | (np.nan_to_num(actual) != 0)
        if not is_used.any():
            continue
        shown = slice(between(is_used).start, None)
        drawing, names = Drawing(style, (unit, 150)), table.columns[shown]
        [axes], months = drawing.axes, range(len(names))
        drawing.bars(axes, months, actual[shown], Message("tracking.actual"), FILLS[1])
        drawing.line(axes, months, plan[shown], Message("tracking.plan"), _PLAN)
        drawing.periods(names, steps=(1, 3, 6, 12, 24, 60, 120))
        drawing.scale(axes.yaxis)
        charts.append(drawing.chart(f"monthly-{key}", Message(f"page.monthly_{key}"), Message("page.month")))
    return charts


def forecast_charts(forecast: Outlook, style: Style) -> list[Chart]:
    def both(table: str, key: str) -> tuple[list[str], Series]:
        """By the forecast's years, which a revised timeline may make other than the baseline's."""
        planned, coming = (
            _by_year(each, table, key) for each in (forecast.baseline_results, forecast.results)
        )
        names = [column.name for column in forecast.results.yearly.statement(table).columns]
        return names, np.array([[side.get(year, np.nan) for year in coming] for side in (planned, coming)])

    calendar = calendar_names(forecast.results, "balance_sheet")

    def compared(unit: Words, names: list[str], sides: Series) -> Drawing:
        drawing, years = Drawing(style, (unit, 170)), range(len(names))
        drawing.bars(drawing.axes[0], years, sides[0], Message("tracking.baseline"), FILLS[1])
        drawing.line(drawing.axes[0], years, sides[1], Message("tracking.forecast"), Pen(NAVY))
        drawing.periods(names, years=[calendar[name] for name in names])
        return drawing

    names, flows = both("form_b1", "7")
    drawing = compared(style.money_unit, names, flows / UNITS[style.unit])
    drawing.axes[0].axhline(0, color=GREY, linewidth=0.8)
    drawing.scale(drawing.axes[0].yaxis)
    charts = [drawing.chart("forecast-cash-flow", Message("page.cash_flow"), YEARS)]
    names, dscr = both("cover", "dscr")
    if not np.isnan(dscr).all():
        shown = between(~np.isnan(np.fmax(*dscr)))
        drawing = compared(Message("page.dscr_times"), names[shown], dscr[:, shown])
        note = dscr_limits(drawing, forecast.baseline.project, dscr)
        charts.append(drawing.chart("forecast-cover", Message("rows.dscr"), YEARS, note))
    return charts


def _by_year(results: Results, table: str, key: str) -> dict[tuple[date, bool], float]:
    statements = results.yearly
    years = ((column.first_day, column.is_wind_up) for column in statements.statement(table).columns)
    return dict(zip(years, map(float, statements.figures(table, key)), strict=True))
