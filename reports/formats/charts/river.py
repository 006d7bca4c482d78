"""Charts of the river and of the plant's size, to be drawn inside `drawing.settings()`."""

from collections.abc import Iterator

import numpy as np
from matplotlib.patches import Patch

from ledger.assumptions.energy import Energy
from ledger.assumptions.project import Project
from ledger.assumptions.river import River
from ledger.core.messages import Message
from ledger.core.money import UNITS
from ledger.river.energy_yield import RiverYield, river_yield
from ledger.river.water_use import water_use
from reports.analysis.sizing import Sizing
from reports.documents.sizing import flow_unit, say
from reports.formats.charts.book import dscr_levels
from reports.formats.charts.drawing import FILLS, GREY, INK, NAVY, RED, Chart, Drawing, Pen, paint
from reports.labels.style import KWH_PER_MWH, Style

_HEADROOM = 3  # times the design flow, so that floods do not flatten the part that is used


def river_charts(project: Project, style: Style) -> Iterator[Chart]:
    """Those that this project's flows allow."""
    river = project.energy.river
    if river is None:
        return
    found = river_yield(river, project.energy.capacity_mw)
    yield _duration(river, project.energy, style)
    if not river.flow_duration:
        yield _by_month(river, found, style)
    if len(found.yearly_kwh) > 1 and found.mean_kwh:
        yield _by_year(river, found, style)


def _duration(river: River, energy: Energy, style: Style) -> Chart:
    use, unit = water_use(river, energy.capacity_mw), flow_unit(river)
    drawing = Drawing(style, (unit, 200))
    [axes] = drawing.axes
    drawing.line(axes, use.shares, use.river, say("river_flow"), Pen(NAVY))
    axes.fill_between(use.shares, use.turbined, **paint(FILLS[1]))
    drawing.name(say("turbined"), Patch(**paint(FILLS[1])))
    drawing.level(axes, river.design_flow, say("design_flow_at", share=use.exceedance * 100), Pen(RED, "--"))
    most = float(use.river[0])
    top = 1.05 * max(river.design_flow, min(most, max(_HEADROOM * river.design_flow, np.median(use.river))))
    axes.set(xlim=(0, 1), ylim=(0, top))
    drawing.scale(axes.xaxis, percent=True)
    drawing.scale(axes.yaxis)
    cut = say("floods_cut", most=most, unit=unit) if most > top else ""
    note = say("duration_note", used=use.used, released=use.released, spilled=use.spilled, cut=cut)
    return drawing.chart("flow-duration", say("duration"), say("time_exceeded"), note)


def _by_month(river: River, found: RiverYield, style: Style) -> Chart:
    drawing = Drawing(style, (style.unit_of("energy"), 200))
    [axes], mwh = drawing.axes, np.array(found.monthly_kwh) / KWH_PER_MWH
    if found.monthly_peak_kwh:
        peak = np.array(found.monthly_peak_kwh) / KWH_PER_MWH
        drawing.stack(axes, [(say("peak"), peak), (say("off_peak"), mwh - peak)])
    else:
        drawing.bars(axes, range(12), mwh, say("generation"), FILLS[1])
    drawing.periods(
        [style.say(Message(f"terms.month_{month}")).replace(" ", "")[:3] for month in range(1, 13)]
    )
    drawing.scale(axes.yaxis)
    note = say("by_month_note", basis=say("mean") if river.basis == "mean" else river.basis.upper())
    return drawing.chart("energy-by-month", say("by_month"), say("month"), note)


def _by_year(river: River, found: RiverYield, style: Style) -> Chart:
    assert river.record is not None
    # A year with too many gaps keeps its place on the axis, with no bar.
    years = np.array(river.record.years(river.water_year_starts)) // 12 + 1970
    drawing = Drawing(style, (style.unit_of("energy"), 200))
    [axes], kwh = drawing.axes, np.array(found.yearly_kwh)
    drawing.bars(axes, years - years[0], kwh / KWH_PER_MWH, say("generation"), FILLS[1])
    drawing.level(axes, float(found.mean_kwh) / KWH_PER_MWH, Message("rows.mean_kwh"), Pen(INK))
    if found.p90_kwh is not None:
        drawing.level(axes, float(found.p90_kwh) / KWH_PER_MWH, "P90", Pen(RED, "--"))
    drawing.periods([str(year) for year in range(years[0], years[-1] + 1)])
    drawing.scale(axes.yaxis)
    note = say("by_year_note", year=int(years[kwh.argmin()]), share=float(kwh.min() / found.mean_kwh))
    return drawing.chart("energy-by-year", say("by_year"), say("year"), note)


def size_charts(sizes: Sizing | None, style: Style) -> Iterator[Chart]:
    """Of what `sizes_around` gives."""
    if sizes is None or sizes.best is None or (river := sizes.project.energy.river) is None:
        return
    flows = [design.layout["design_flow"] for design in sizes.designs]
    npv, dscr = (np.array([x.indicators[key] for x in sizes.designs], float) for key in ("fnpv", "dscr_min"))
    has_debt = not np.isnan(dscr).all()
    cover = [(Message("page.dscr_times"), 75)] if has_debt else []
    drawing = Drawing(style, (style.money_unit, 115 if has_debt else 200), *cover)
    drawing.line(
        drawing.axes[0], flows, npv / UNITS[style.unit], Message("indicators.fnpv"), Pen(NAVY, "-", "o")
    )
    if has_debt:
        drawing.line(drawing.axes[1], flows, dscr, Message("indicators.dscr_min"), Pen(INK, "-", "s"))
        level, label, pen = dscr_levels(sizes.project)[0]
        drawing.level(drawing.axes[1], level, label, pen)
    for axes in drawing.axes:
        drawing.level(axes, river.design_flow, say("this_design"), Pen(GREY, "--"), upright=True)
        drawing.scale(axes.yaxis, ticks=4)
    drawing.scale(drawing.axes[-1].xaxis)
    unit, title = flow_unit(river), say("by_size" if has_debt else "npv_by_size")
    note = say("by_size_note", flow=sizes.best.layout["design_flow"], unit=unit)
    yield drawing.chart("size", title, say("design_flow_axis", unit=unit), note)
