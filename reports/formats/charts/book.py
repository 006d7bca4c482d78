"""Charts of one book's statements."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ledger.assumptions.project import Project
from ledger.core.messages import Message, Words
from ledger.core.money import UNITS
from reports.documents.years import calendar_names
from reports.formats.charts.drawing import FILLS, GREY, INK, NAVY, ORANGE, RED, Chart, Drawing, Pen
from reports.indicators.formulas import Line, Over
from reports.labels.style import Style
from reports.results import Results

Series = np.ndarray[Any, Any]
YEARS = Message("page.fiscal_year")
_TARIFF = ("operating_cost", "depreciation", "loan_interest", "working_capital_interest", "return_on_equity")


def book_charts(results: Results, style: Style, with_balance_sheet: bool = True) -> list[Chart]:
    """Those that this book has figures for."""
    figures = _Figures(results, style)
    makers = (_cash_flow, _cover, _build_up, *[_balance_sheet] * with_balance_sheet)
    return [chart for make in makers for chart in make(figures)]


def break_even_charts(results: Results, style: Style) -> list[Chart]:
    return list(_break_even(_Figures(results, style)))


class _Figures:
    def __init__(self, results: Results, style: Style) -> None:
        self.results, self.style = results, style
        self.project, self.indicators = results.financials.project, results.indicators

    def row(self, table: str, key: str) -> Series:
        return np.array(self.results.yearly.figures(table, key), dtype=float)

    def money(self, table: str, *keys: str) -> Series:
        """Some rows together, in the project's unit."""
        return np.array(sum(self.row(table, key) / UNITS[self.style.unit] for key in keys))

    def label(self, table: str, key: str) -> Words:
        return self.results.yearly.row(table, key).label

    def names(self, table: str) -> list[str]:
        whole = self.results.table(table)
        return [self.style.heading(whole, index) for index in range(len(whole.columns))]

    def name_years(self, drawing: Drawing, table: str, shown: slice = slice(None)) -> None:
        drawing.periods(
            self.names(table)[shown], years=[*calendar_names(self.results, table).values()][shown]
        )


def between(chosen: Series) -> slice:
    """From the first that is chosen to the last."""
    at = np.flatnonzero(chosen)
    return slice(at[0], at[-1] + 1)


def _cash_flow(figures: _Figures) -> Iterator[Chart]:
    """By project year: the flows from which the IRR and the payback are taken."""
    if figures.indicators is None:
        return
    drawing, flows = (
        Drawing(figures.style, (figures.style.money_unit, 208)),
        figures.money("returns", "after_tax"),
    )
    [axes], years = drawing.axes, range(len(flows))
    drawing.bars(axes, years, flows, Message("page.yearly_flow"), FILLS[1])
    drawing.line(axes, years, flows.cumsum(), Message("page.cumulative"), Pen(NAVY))
    axes.axhline(0, color=GREY, linewidth=0.8)
    payback = figures.indicators.value("payback")
    if payback:
        # A column stands for the end of its year, and the first year may be short.
        at = float(np.interp(payback, figures.row("returns", "years"), years))
        drawing.point(axes, at, 0, Message("page.payback_at", years=payback))
    figures.name_years(drawing, "returns")
    drawing.scale(axes.yaxis)
    key = "page.cash_flow_note" if payback is not None else "page.no_payback_note"
    note = Message(key, table=Message("tables.returns"))
    yield drawing.chart("cash-flow", Message("page.cash_flow"), Message("page.project_year"), note)


def _cover(figures: _Figures) -> Iterator[Chart]:
    dscr = figures.row("cover", "dscr")
    if np.isnan(dscr).all():
        return
    shown = between(~np.isnan(dscr))
    drawing = Drawing(figures.style, (Message("page.dscr_times"), 75), (figures.style.money_unit, 115))
    (ratios, amounts), names = drawing.axes, figures.names("cover")[shown]
    years = np.arange(len(names))
    for key, shift, fill in (("cash_for_debt_service", -0.2, FILLS[1]), ("debt_service", 0.2, FILLS[0])):
        values = figures.money("cover", key)[shown]
        drawing.bars(amounts, years + shift, values, figures.label("cover", key), fill, width=0.4)
    drawing.line(ratios, years, dscr[shown], figures.label("cover", "dscr"), Pen(INK, "-", "o"))
    scale_note = dscr_limits(drawing, figures.project, dscr[shown])
    figures.name_years(drawing, "cover", shown)
    drawing.scale(amounts.yaxis)
    worst = names[np.nanargmin(dscr[shown])]
    year = Message("words.with_unit", label=worst, unit=calendar_names(figures.results, "cover")[worst])
    note = Message("page.cover_note", least=float(np.nanmin(dscr)), year=year, more=scale_note)
    yield drawing.chart("cover", Message("page.cover"), YEARS, note)


def dscr_levels(project: Project) -> list[tuple[float, Words, Pen]]:
    """Those of the loan's covenants, the higher first, or else 1."""
    named = (
        ("lock_up_at", project.covenants.lock_up_dscr, Pen(ORANGE, "--")),
        ("default_at", project.covenants.default_dscr, Pen(RED, ":")),
    )
    levels = [(key, level, pen) for key, level, pen in named if level] or [
        ("just_covered", 1.0, Pen(RED, ":"))
    ]
    return [(level, Message(f"page.{key}", level=level), pen) for key, level, pen in levels]


def dscr_limits(drawing: Drawing, project: Project, dscr: Series) -> Words:
    """Sets the loan's levels and the scale on the first panel, and says if that cuts a ratio off."""
    axes, levels = drawing.axes[0], dscr_levels(project)
    for level in levels:
        drawing.level(axes, *level)
    # The small payments at the end of a loan give ratios so high that they would flatten the rest.
    ceiling = 1.15 * max(1.75, levels[0][0], dscr[dscr <= 3 * abs(np.nanmedian(dscr))].max())
    axes.set_ylim(min(0.0, 1.15 * np.nanmin(dscr)), ceiling)
    drawing.scale(axes.yaxis, ticks=4)
    return Message("page.off_scale", highest=float(np.nanmax(dscr))) if np.nanmax(dscr) > ceiling else ""


def _build_up(figures: _Figures) -> Iterator[Chart]:
    """The regulator's tariff where there is one; otherwise the cost in the accounts, under the price."""
    energy = figures.row("energy", "saleable")
    if not (energy > 0).any():
        return
    shown, indicators = between(energy > 0), figures.indicators
    is_tariff = indicators is not None and figures.project.tariff is not None
    kwh = np.where(energy > 0, energy, np.nan)
    layers = _tariff_layers(figures) if is_tariff else _cost_layers(figures)
    unit = Message("page.per_kwh", currency=Style(figures.style.language, figures.style.currency).money_unit)
    drawing = Drawing(figures.style, (unit, 180))
    [axes], names = drawing.axes, figures.names("energy")[shown]
    drawing.stack(axes, [(label, (values / kwh)[shown]) for label, values in layers])
    if is_tariff and indicators and (level := indicators.value("levellised_tariff")) is not None:
        drawing.level(axes, level, Message("page.levellised_at", price=level), Pen(INK, "--"))
    else:
        price = figures.row("energy", "average_price")[shown]
        drawing.line(axes, range(len(names)), price, figures.label("energy", "average_price"), Pen(INK))
    figures.name_years(drawing, "energy", shown)
    drawing.scale(axes.yaxis)
    key = "tariff" if is_tariff else "unit_cost"
    yield drawing.chart("build-up", Message(f"page.{key}"), YEARS, Message(f"page.{key}_note"))


def _tariff_layers(figures: _Figures) -> list[tuple[Words, Series]]:
    layers = [(figures.label("tariff", key), figures.row("tariff", key)) for key in _TARIFF]
    return [*layers, (figures.label("tariff", "carbon_share"), -figures.row("tariff", "carbon_share"))]


def _cost_layers(figures: _Figures) -> list[tuple[Words, Series]]:
    def rows(*keys: str) -> Series:
        return np.array(sum(figures.row("profit_loss", key) for key in keys))

    finance = rows("loan_interest", "working_capital_interest", "short_term_interest", "exchange_loss")
    return [
        (Message("rows.operating_cost"), rows("operating_cost")),
        (Message("rows.depreciation_and_amortisation"), rows("depreciation", "amortisation")),
        (Message("page.finance_cost"), finance),
        (Message("page.taxes"), rows("sales_tax", "income_tax")),
    ]


def _balance_sheet(figures: _Figures) -> Iterator[Chart]:
    def rows(*keys: str) -> Series:
        return figures.money("balance_sheet", *keys)

    is_going = [not column.is_wind_up for column in figures.results.yearly.columns]
    assets = rows("total_assets")
    is_used = ((assets != 0) | (rows("total_liabilities") != 0)) & is_going
    if not is_used.any():
        return
    shown, unit = between(is_used), figures.style.money_unit
    plant = rows("construction_in_progress", "land", "fixed_assets", "intangible_assets")
    cash, loans = rows("cash", "construction_funds", "debt_service_reserve"), rows("term_loans")
    held = {"page.plant": plant, "page.other_assets": assets - plant - cash, "page.cash_and_reserves": cash}
    owed = {
        "rows.term_loans": loans,
        "page.other_liabilities": rows("total_liabilities") - loans,
        "page.owners_equity": rows("total_equity"),
    }
    panels = [(Message("page.assets_in", unit=unit), 90), (Message("page.funds_in", unit=unit), 90)]
    drawing = Drawing(figures.style, *panels)
    fills = ((FILLS[0], FILLS[5], FILLS[1]), (FILLS[2], FILLS[4], FILLS[3]))
    for axes, layers, own in zip(drawing.axes, (held, owed), fills, strict=True):
        drawing.stack(axes, [(Message(key), values[shown].round(6)) for key, values in layers.items()], own)
        drawing.scale(axes.yaxis, ticks=4)
    figures.name_years(drawing, "balance_sheet", shown)
    yield drawing.chart("balance-sheet", Message("tables.balance_sheet"), YEARS, Message("page.balance_note"))


def _break_even(figures: _Figures) -> Iterator[Chart]:
    indicators = figures.indicators
    if indicators is None:
        return

    def normal(key: str) -> float:
        return float(indicators.evaluate(Over("normal", Line("break_even", key)))) / UNITS[figures.style.unit]

    share, fixed = indicators.value("bep_capacity"), normal("fixed_cost")
    assured, variable = normal("fixed_income"), normal("variable_cost")
    income = normal("revenue") - normal("sales_tax") - assured
    output = np.array([0, min(2.0, max(1.0, 1.1 * (share or 0)))])
    drawing = Drawing(figures.style, (Message("page.a_year", unit=figures.style.money_unit), 200))
    [axes] = drawing.axes
    drawing.line(axes, output, assured + income * output, Message("page.net_income"), Pen(NAVY))
    drawing.line(axes, output, fixed + variable * output, Message("page.whole_cost"), Pen(RED, "--"))
    if variable:
        drawing.line(axes, output, [fixed, fixed], figures.label("break_even", "fixed_cost"), Pen(GREY, ":"))
    if share is not None and 0 <= share <= output[1]:
        drawing.point(axes, share, assured + income * share, Message("page.break_even_at", share=share))
    axes.margins(x=0)
    axes.set_ylim(bottom=min(0, axes.dataLim.y0))
    drawing.scale(axes.yaxis)
    drawing.scale(axes.xaxis, percent=True)
    year = figures.project.appraisal.normal_year
    more = "" if share is not None and share <= 1 else Message("page.never_even")
    note = Message(
        "page.break_even_note", year=f"P{year}" if year else Message("page.average_year"), more=more
    )
    yield drawing.chart("break-even", Message("page.break_even"), Message("page.share_of_output"), note)
