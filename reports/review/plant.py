"""Findings on the plant: how it is described, and its cost beside published figures."""

from collections.abc import Iterator
from typing import Any

from ledger.assumptions.project import Project
from ledger.assumptions.river import USUAL_GENERATOR
from ledger.assumptions.scaling import scale_of, scalings, size_followed, size_of
from ledger.books.financials import Financials, whole
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import ratio
from ledger.core.messages import Message
from reports.review.finding import Finding, Severity

# Installed cost in US dollars of 2016 per kW, and the currencies that place a project in each region.
# Reported: IRENA 2017, through Project Drawdown's small hydro data.
_REGIONS = {
    "china": (1070, "CNY"),
    "india": (1624, "INR"),
    "other_asia": (1716, "NPR BTN BDT PKR LKR AFN IDR VND LAK MMK THB PHP MYR KHR"),
    "brazil": (2146, "BRL"),
    "africa": (3026, "KES UGX TZS RWF BIF ETB ZMW MWK MZN MGA ZAR NGN GHS CDF XAF XOF"),
    "europe": (3534, "GBP CHF NOK SEK"),
}
_MISMATCH = 0.1  # of the turbines' full-load power
_FAR = 10  # times larger or smaller than the plant for which an estimate was made


def plant_findings(financials: Financials) -> Iterator[Finding]:
    yield from design_findings(financials.project)
    yield from _benchmarks(financials)


def design_findings(project: Project) -> Iterator[Finding]:
    yield from _turbines(project)
    yield from _pond(project)
    yield from _estimates(project)


def _finding(code: str, severity: Severity, /, **values: Any) -> Finding:
    return Finding(code, severity, Message(f"river.{code}", **values))


def _turbines(project: Project) -> Iterator[Finding]:
    river, stated = project.energy.river, project.energy.capacity_mw
    if river is None:
        return
    if river.gross_head_m and not river.given("head_loss", "penstock"):
        yield _finding("no_head_loss", "warning")
    if river.efficiency is None:
        generator = USUAL_GENERATOR if river.generator_efficiency is None else river.generator_efficiency
        yield _finding("formula_efficiency", "note", generator=generator)
        if not river.minimum_flow:
            yield _finding("no_cut_off", "note")
    rated = float(river.rated_kw) / 1000
    if stated is not None and abs(stated - rated) > _MISMATCH * rated:
        yield _finding("capacity_mismatch", "note", stated=stated, rated=rated)


def _pond(project: Project) -> Iterator[Finding]:
    river, sales = project.energy.river, project.sales
    if river is None or not river.pondage_m3:
        return
    if not any(sale.time or sale.capacity_charge for sale in sales.values()):
        yield _finding("pond_earns_nothing", "warning")
    for name, sale in sales.items():
        if sale.hours is not None:
            yield _finding("hours_with_pond", "warning", name=name)


def _estimates(project: Project) -> Iterator[Finding]:
    """A `from` in kW, litres or millimetres would all but remove the cost."""
    for path, scaling in scalings(vars(project)):
        size, estimated = size_followed(scaling), getattr(scaling, "from")
        actual = float(size_of(project.energy, size) or 0)
        if actual and scaling.exponent and not 1 / _FAR <= actual / estimated <= _FAR:
            sizes = {"size": size, "estimated": estimated, "actual": actual}
            scale = float(scale_of(scaling, project.energy))
            yield _finding("far_from_estimate", "warning", path=path, scale=scale, **sizes)


def _benchmarks(financials: Financials) -> Iterator[Finding]:
    project, cost = financials.project, financials.terms.project_cost
    if not cost:
        return
    code, per_kw = project.project.currency, whole(financials, cost) / float(project.energy.capacity_kw)
    own = Message("river.own_cost", per_kw=per_kw, currency=code)
    if dollar := project.currencies.get("USD"):
        rate = float(dollar.rate.in_year(1, project.calendar.fiscal_year(0)))
        own = Message("river.own_cost_converted", own=own, dollars=float(ratio(per_kw, rate)))
    regions = [name for name, (_, codes) in _REGIONS.items() if code in codes.split()] or list(_REGIONS)
    first_year = financials.book.timeline.operating_year_periods[1]
    upkeep = m.debited(a.RUNNING_COSTS, a.INSURANCE).read(financials.book, first_year)
    yield _finding(
        "cost_benchmark",
        "note",
        own=own,
        share=float(upkeep / cost),
        regions=[Message(f"river.{name}", dollars=_REGIONS[name][0]) for name in regions],
        cure="" if dollar or code == "USD" else Message("river.add_dollar"),
    )
