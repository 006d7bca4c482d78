"""Findings in the assumptions: likely slips, and departures from the standards' norms."""

from collections.abc import Iterator

from ledger.assumptions.plant import HOURS_A_YEAR
from ledger.books.financials import Financials
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import capital_recovery, ratio
from ledger.river.energy_yield import river_yield
from reports.review.contracts import contract_findings
from reports.review.finding import Finding, note, warning
from reports.review.idle import idle_findings
from reports.review.plant import plant_findings
from reports.review.provenance import preset_findings
from reports.statements.allocation import allocation

# UNIDO Table 1.
_EFFECTIVE = {
    "annual-storage": (0.95, 1.00),
    "seasonal-storage": (0.90, 0.95),
    "run-of-river": (0.85, 0.90),
    "off-grid": (0.70, 0.85),
}
# Units to the US dollar, to the nearest factor of two. They only catch a slip of a hundredfold or so.
_PER_DOLLAR = {
    1: "USD EUR GBP CHF CAD AUD",
    6: "CNY BRL MYR PEN",
    20: "ZAR MXN ZMW GHS THB",
    100: "INR NPR BTN BDT KES ETB PHP AFN MZN JPY",
    400: "PKR LKR XAF XOF",
    2000: "NGN RWF TZS UGX MWK CDF BIF MGA COP MMK",
    20000: "IDR VND LAK",
}
_DOLLARS_PER_KW = (100, 30_000)
_DOLLARS_PER_KWH = (0.003, 1.0)
_MOST_MW = 30  # the scope of the UNIDO guidelines


def input_findings(financials: Financials) -> Iterator[Finding]:
    for review in (_slips, _oversights, _norms, _river, _sharing, contract_findings):
        yield from review(financials)
    yield from plant_findings(financials)
    yield from idle_findings(financials.project)
    yield from preset_findings(financials.project)


def _slips(financials: Financials) -> Iterator[Finding]:
    project, book = financials.project, financials.book
    code, minor, life = project.project.currency, book.currency.minor_units, range(len(book.timeline.periods))
    cost = float(m.PROJECT_COST.read(book, life)) / minor
    revenue = float(m.credited(a.ENERGY_SALES).read(book, life)) / minor
    price = float(ratio(revenue, m.SALEABLE_ENERGY.read(book, life) / 1000))
    per_kw = cost / float(project.energy.capacity_kw)
    per_dollar = next((rate for rate, codes in _PER_DOLLAR.items() if code in codes.split()), None)
    if per_dollar and cost and not _DOLLARS_PER_KW[0] <= per_kw / per_dollar <= _DOLLARS_PER_KW[1]:
        yield warning("odd_cost", per_kw=per_kw, currency=code, unit=project.project.unit)
    if per_dollar and price and not _DOLLARS_PER_KWH[0] <= price / per_dollar <= _DOLLARS_PER_KWH[1]:
        yield warning("odd_price", price=price, currency=code)
    yearly = float(ratio(revenue / project.timeline.operating_years, cost, otherwise=0.1))
    if not per_dollar and not 0.005 <= yearly <= 3:
        yield warning("odd_revenue", share=yearly)
    load_factor = float(financials.terms.design_kwh / (project.energy.capacity_kw * HOURS_A_YEAR))
    if load_factor < 0.05:
        yield warning("odd_energy", share=load_factor)


def _oversights(financials: Financials) -> Iterator[Finding]:
    project, energy = financials.project, financials.project.energy
    for name, asset in project.assets.items():
        if name.casefold() == "land" and asset.kind == "fixed":
            yield warning("land_depreciated", name=name)
    has_seasons = energy.monthly_kwh or (energy.river and not energy.river.flow_duration)
    if not has_seasons and any(sale.months for sale in project.sales.values()):
        yield warning("seasons_without_months")
    for name, sale in project.sales.items():
        if isinstance(sale.price, str) and sale.escalation:
            yield warning("tariff_escalated", name=name)
    if project.vat is None and any(asset.vat_amount for asset in project.assets.values()):
        yield warning("vat_without_section")


def _norms(financials: Financials) -> Iterator[Finding]:
    project, energy = financials.project, financials.project.energy
    if energy.station or energy.effective < 1:
        low, high = _EFFECTIVE[energy.station] if energy.station else (0.7, 1.0)
        if not low <= energy.effective <= high:
            yield warning("effective_outside_table", value=energy.effective, low=low, high=high)
    if energy.installed_mw > _MOST_MW:
        yield note("not_small", capacity=energy.installed_mw)
    if not 20 <= project.timeline.operating_years <= 50:
        yield note("life_outside_norm", years=project.timeline.operating_years)
    first_year = financials.book.timeline.operating_year_periods[1]
    share = float(
        ratio(
            m.debited(a.RUNNING_COSTS, a.INSURANCE).read(financials.book, first_year),
            financials.terms.project_cost,
        )
    )
    if not 0.01495 <= share <= 0.05:
        yield note("upkeep_outside_norm", share=share)
    if (
        gearing := float(ratio(sum(financials.terms.debts.values()), financials.terms.project_cost))
    ) > 0.8005:
        yield note("gearing_above_norm", share=gearing)
    granted = m.credited(a.CONSTRUCTION_GRANTS).read(financials.book, financials.book.timeline.construction)
    if (aided := float(ratio(granted, financials.terms.project_cost))) >= 0.5:
        yield warning("mostly_granted", share=aided)
    life, ends = project.timeline.operating_years, project.tariff and project.tariff.years
    for name, sale in project.sales.items():
        if ends and ends < life and isinstance(sale.price, str) and sale.market_price is None:
            yield warning("tariff_outlives_period", name=name, years=ends)


def _river(financials: Financials) -> Iterator[Finding]:
    energy = financials.project.energy
    if energy.river and energy.river.record:
        found = river_yield(energy.river, energy.capacity_mw)
        if found.missing:
            gaps = [f"{first} – {last}" if first < last else str(first) for first, last in found.gaps]
            yield warning("flow_gaps", missing=found.missing, count=len(gaps), gaps=gaps[:3])
        if found.p90_kwh is None:
            yield note("short_record", years=len(found.yearly_kwh))


def _sharing(financials: Financials) -> Iterator[Finding]:
    """UNIDO 5.10. Test b always holds, since a purpose bears its dedicated works and a share of the rest."""
    project = financials.project
    if project.sharing is None:
        return
    unit = project.minor_per_unit / project.currency.minor_units
    rate = project.economic.discount_rate if project.economic else 0.06
    recovery = float(capital_recovery(rate, project.timeline.operating_years))
    for name, borne in allocation(financials).items():
        alternative, benefit = (
            getattr(project.sharing.purposes[name], key) for key in ("alternative_cost", "benefit")
        )
        if alternative is not None and borne.investment > alternative * unit * (1 + 1e-9):
            yield warning("above_alternative", name=name, amount=borne.investment, limit=alternative * unit)
        needed = borne.investment * recovery + borne.running_cost
        if benefit is not None and benefit * unit < needed:
            yield warning("benefit_too_small", name=name, amount=benefit * unit, limit=needed)
