"""Charts of sensitivity and risk."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np
from matplotlib.patches import Patch

from ledger.core.messages import Message, Words
from ledger.core.money import UNITS
from reports.analysis.risk import Simulation
from reports.analysis.sensitivity import Sensitivity
from reports.documents.analysis_wording import factor_label, short_label
from reports.documents.report import Report
from reports.formats.charts.book import Series, break_even_charts, dscr_levels
from reports.formats.charts.drawing import FILLS, GREY, INK, PENS, Chart, Drawing, Pen, paint
from reports.indicators.evaluation import Indicators
from reports.labels.style import Style
from reports.table import Unit

_BINS = 30
_UNSEEN = 0.02  # of the longest bar


def analysis_charts(report: Report, style: Style, with_equity: bool = True) -> Iterator[Chart]:
    indicators = report.results.indicators
    if indicators and (found := report.sensitivity):
        runs = [run.indicators["firr"] for run in found.runs if run.is_posted]
        measure = _return(indicators, style, has_irr=None not in (found.base["firr"], *runs))
        if runs and found.base[measure.key] is not None:
            yield _tornado("tornado", found, measure, style)
            for each in _other_measures(indicators, found):
                if with_equity or each.key != "equity_irr":
                    yield _tornado(f"tornado-{each.key}", found, each, style)
            yield _spider(found, measure, style)
    yield from break_even_charts(report.results, style)
    if indicators and (draws := report.risk):
        has_irr = draws.indicators["firr"].undefined == draws.not_posted
        yield from _histogram(draws, _return(indicators, style, has_irr), style)
        if "dscr_min" in draws.indicators:
            yield from _histogram(draws, _cover(indicators), style)


@dataclass(frozen=True)
class _Measure:
    """The indicator that a chart shows, and the level that it should reach."""

    key: str
    label: Words
    unit: Unit
    scale: float
    level: float
    level_label: Words

    def across(self, style: Style) -> Words:
        if self.unit == "money":
            return Message("words.with_unit", label=self.label, unit=style.money_unit)
        return self.label

    def scaled(self, values: Sequence[float | None]) -> Series:
        return np.array([np.nan if value is None else value / self.scale for value in values])


def _return(indicators: Indicators, style: Style, has_irr: bool) -> _Measure:
    """The NPV where a case has no IRR, since leaving that case out would flatter the project."""
    rate = indicators.value("discount_rate")
    if has_irr and rate is not None:
        label = indicators.definitions["firr"].label
        return _Measure("firr", label, "percent", 1, rate, Message("page.benchmark_at", rate=rate))
    label = indicators.definitions["fnpv"].label
    return _Measure("fnpv", label, "money", UNITS[style.unit], 0, Message("page.npv_zero"))


def _cover(indicators: Indicators) -> _Measure:
    level, named, _ = dscr_levels(indicators.project)[0]
    return _Measure("dscr_min", indicators.definitions["dscr_min"].label, "ratio", 1, level, named)


def _other_measures(indicators: Indicators, found: Sensitivity) -> Iterator[_Measure]:
    """Those that the interest rate moves, as it cannot move a return taken before financing."""
    rate, label = indicators.value("discount_rate") or 0.0, indicators.definitions["equity_irr"].label
    equity = _Measure("equity_irr", label, "percent", 1, rate, Message("page.benchmark_at", rate=rate))
    for each in (equity, _cover(indicators)):
        if indicators.project.loans and found.base[each.key] is not None:
            yield each


def _base_label(value: float | None, measure: _Measure, style: Style) -> Words:
    return Message("page.base_at", value=style.figure(value, measure.unit))


def _tornado(key: str, found: Sensitivity, measure: _Measure, style: Style) -> Chart:
    changes = [run.change for run in found.runs]
    ends, [base] = (min(changes), max(changes)), measure.scaled([found.base[measure.key]])
    results = {(run.factor, run.change): run.indicators[measure.key] for run in found.runs}
    moves = {name: measure.scaled([results[name, end] for end in ends]) - base for name in found.factors}
    longest = np.nan_to_num(np.abs(list(moves.values()))).max()
    still = [name for name in moves if (np.abs(moves[name]) <= _UNSEEN * longest).all()]
    order = sorted((name for name in moves if name not in still), key=lambda x: np.nansum(np.abs(moves[x])))
    drawing, widths = Drawing(style, (Message("page.factor"), 195)), np.array([moves[name] for name in order])
    [axes] = drawing.axes
    for side, (change, fill) in enumerate(zip(ends, FILLS[1:], strict=False)):
        for place, both in enumerate(widths):
            # Where both ends move the result the same way, the shorter bar is drawn thinner, over the other.
            is_inner = both.prod() > 0 and np.abs(both).argmin() == side
            axes.barh(
                place, both[side], 0.3 if is_inner else 0.6, base, zorder=1 + is_inner / 2, **paint(fill)
            )
        drawing.name(Message("page.factor_changed", change=change), Patch(**paint(fill)))
    drawing.level(axes, base, _base_label(found.base[measure.key], measure, style), Pen(INK), upright=True)
    drawing.level(axes, measure.level, measure.level_label, Pen(GREY, "--"), upright=True)
    axes.set_yticks(range(len(order)), [drawing.words(factor_label(name)) for name in order])
    axes.use_sticky_edges = False
    axes.grid(False)
    axes.grid(axis="x")
    drawing.scale(axes.xaxis, measure.unit == "percent")
    undefined = [name for name in order if np.isnan(moves[name]).any()]
    more = [
        Message(f"page.tornado_{what}", factors=list(map(factor_label, names))) if names else ""
        for what, names in (("unmoved", still), ("undefined", undefined))
    ]
    note = Message("page.tornado_note", unmoved=more[0], undefined=more[1])
    title = Message("page.tornado", indicator=measure.label)
    return replace(drawing.chart(key, title, measure.across(style), note), choice=short_label(measure.key))


def _spider(found: Sensitivity, measure: _Measure, style: Style) -> Chart:
    drawing = Drawing(style, (measure.across(style), 175))
    [axes] = drawing.axes
    for name, pen in zip(found.factors, cycle(PENS)):
        points = {run.applied: run.indicators[measure.key] for run in found.runs if run.factor == name}
        points[0.0] = found.base[measure.key]
        changes = sorted(points)
        drawing.line(
            axes, changes, measure.scaled([points[each] for each in changes]), factor_label(name), pen
        )
    drawing.level(axes, measure.level, measure.level_label, Pen(GREY, "--"))
    drawing.scale(axes.yaxis, measure.unit == "percent")
    drawing.scale(axes.xaxis, percent=True)
    return drawing.chart(
        "spider", Message("page.spider"), Message("page.change_in_factor"), Message("page.spider_note")
    )


def _histogram(draws: Simulation, measure: _Measure, style: Style) -> Iterator[Chart]:
    spread = draws.indicators[measure.key]
    values = spread.values[~np.isnan(spread.values)] / measure.scale
    if not len(values):
        return
    # One edge lies at the level, so that no bar holds draws from both sides of it.
    reach = np.abs(values - measure.level).max().round(6)
    width = max(np.ptp(values.round(6)), reach / 3) / _BINS or 0.01
    places, counts = np.unique(np.floor((values - measure.level) / width + 1e-6), return_counts=True)
    middles, shares = measure.level + (places + 0.5) * width, counts / len(values)
    drawing, level = (
        Drawing(style, (Message("page.share_of_draws"), 180)),
        style.figure(measure.level, measure.unit),
    )
    [axes] = drawing.axes
    for key, chosen, fill in (("draws_below", places < 0, FILLS[2]), ("draws_above", places >= 0, FILLS[1])):
        if chosen.any():
            label = Message(f"page.{key}", level=level, share=float(shares[chosen].sum()))
            drawing.bars(axes, middles[chosen], shares[chosen], label, fill, width=0.9 * width)
    if spread.base is not None:
        drawing.level(
            axes,
            spread.base / measure.scale,
            _base_label(spread.base, measure, style),
            Pen(INK),
            upright=True,
        )
    drawing.level(axes, measure.level, measure.level_label, Pen(GREY, "--"), upright=True)
    drawing.scale(axes.yaxis, percent=True)
    drawing.scale(axes.xaxis, measure.unit == "percent")
    low, middle, high = (style.figure(spread.percentiles[each], measure.unit) for each in (10, 50, 90))
    more = Message("page.risk_undefined", count=spread.undefined) if spread.undefined else ""
    note = Message(
        "page.risk_note", draws=draws.draws, seed=draws.seed, low=low, middle=middle, high=high, more=more
    )
    yield drawing.chart(
        f"risk-{measure.key}", Message("page.risk", indicator=measure.label), measure.across(style), note
    )
