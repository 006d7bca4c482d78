"""Projects that are impossible because one section contradicts another."""

from collections.abc import Iterator, Set
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from ledger.assumptions.paths import dotted, walk
from ledger.assumptions.project import Project
from ledger.assumptions.scaling import scale_of, unscalable
from ledger.assumptions.values import INFLATION, nearest
from ledger.assumptions.yearly import Yearly
from ledger.core.amounts import Amount, compounded, positive, ratio, total
from ledger.core.errors import Problem
from ledger.core.money import LARGEST

_MUST_COVER_YEAR_ONE = ("output", "price", "rate", "loan_rate")
_AMOUNTS = ("cost", "amount", "vat_amount", "proceeds", "per_month")
_ESCALATIONS = ("escalation", "market_escalation", "price_contingency")
_OLDEST_PRICES = 50  # years


def contradictions(project: Project, faulty: Set[str] = frozenset()) -> list[Problem]:
    """Each check is listed with the sections without which it would see a fault that is not there."""
    checks = (
        (_values, "project timeline"),
        (_lifetimes, "timeline"),
        (_references, "project loans sales currencies"),
        (_inflation, "timeline inflation"),
        (_dates, "timeline"),
        (_used_losses, "energy"),
        (_funding, ""),
        (_sales, "timeline"),
        (_needs, "energy tariff sharing"),
        (_rates, "tariff loans"),
        (normative_loan, "timeline energy tariff loans grants assets construction inflation"),
    )
    return [found for check, needs in checks if faulty.isdisjoint(needs.split()) for found in check(project)]


def contradictions_among(data: dict[str, Any], faulty: Set[str]) -> list[Problem]:
    """Those between the sound sections of a file, so that the user need not mend it in two rounds."""
    sound = {
        name: _reader(name).validate_python(data[name])
        for name in Project.model_fields
        if name in data and name not in faulty
    }
    return contradictions(Project.model_construct(**{"assets": {}, "sales": {}, **sound}), faulty)


@cache
def _reader(section: str) -> TypeAdapter[Any]:
    return TypeAdapter(Project.model_fields[section].rebuild_annotation())


def _values(project: Project) -> Iterator[Problem]:
    calendar = project.calendar
    for path, value in walk(project):
        first_month = 0 if path[0] == "currencies" else calendar.construction_months
        covers = not isinstance(value, Yearly) or value.covers_year_one(calendar.fiscal_year(first_month))
        if path[-1] in _MUST_COVER_YEAR_ONE and not covers:
            yield Problem(dotted(path), "has no value for year 1", "Add a step such as { 1 = ... }")
        steps = [step for _, step in value.steps] if isinstance(value, Yearly) else [value]
        if path[-1] in _AMOUNTS and max(steps) * project.minor_per_unit > LARGEST:
            yield Problem(
                dotted(path), "is out of range", f"Give it in {project.project.unit}, the project.unit"
            )


def _lifetimes(project: Project) -> Iterator[Problem]:
    life, dates = project.timeline.operating_years, project.timeline
    if dates.licence_ends and project.months_until(dates.licence_ends) < dates.construction_months + 12:
        what = "leaves less than a year of operation"
        yield Problem("timeline.licence_ends", what, "Give a later date, or shorten construction")
    spans = {f"loans.{name}.years": loan.grace_years + loan.years for name, loan in project.loans.items()}
    years = {f"grants.{name}.year": grant.year for name, grant in project.grants.items()}
    for name, work in project.renovations.items():
        years[f"renovations.{name}.{'year' if work.year else 'every'}"] = work.years_within(life)[0]
    if (project.appraisal.normal_year or 0) > (whole := project.calendar.operating_months // 12):
        what = f"reaches year {project.appraisal.normal_year}, but the plant runs for {whole} years"
        yield Problem("appraisal.normal_year", what, "Shorten it, or raise timeline.operating_years")
    years["tariff.years"] = (project.tariff and project.tariff.years) or 0
    for path, year in (spans | years).items():
        if year > life:
            what = f"reaches year {float(year):g}, but the plant runs for {life} years"
            yield Problem(path, what, "Shorten it, or raise timeline.operating_years")


def _unknown(path: str, name: str | None, section: str, known: list[str]) -> Iterator[Problem]:
    if name is not None and name not in known:
        yield Problem(
            path, f'"{name}" is not in [{section}]', nearest(name, known) if known else "Add it there"
        )


def _references(project: Project) -> Iterator[Problem]:
    currencies = [*project.currencies, project.project.currency]
    for name, grant in project.grants.items():
        yield from _unknown(f"grants.{name}.prepays", grant.prepays, "loans", list(project.loans))
    for path, value in walk(project):
        if path[0] in ("loans", "equity", "sales") and path[2:] == ("currency",) and value not in currencies:
            yield Problem(
                dotted(path), f"{value} has no exchange rate", f"Add [currencies.{value}] with a rate"
            )
        if path[-2:-1] == ("sales",) and isinstance(value, str):
            yield from _unknown(dotted(path[:-1]), value, "sales", list(project.sales))
    for name, risk in project.risk.items():
        for other in risk.correlation:
            others = [each for each in project.risk if each != name]
            yield from _unknown(f"risk.{name}.correlation", other, "risk", others)
    for name in project.renovations.keys() & project.assets.keys():
        yield Problem(f"renovations.{name}", "has the name of an asset", "Give it a name of its own")
    if project.project.currency in project.currencies:
        yield Problem(f"currencies.{project.project.currency}", "is the project's own currency", "Remove it")


def _inflation(project: Project) -> Iterator[Problem]:
    if project.inflation is None:
        for path, value in walk(project):
            if path[-1] in _ESCALATIONS and value == INFLATION:
                yield Problem(
                    dotted(path), "follows an inflation that is not given", "Add [inflation] with a rate"
                )
    elif project.priced_at > 0 and project.construction.price_contingency == INFLATION:
        cure = "Give prices of the start or earlier, or remove construction.price_contingency"
        yield Problem(
            "inflation.prices_of",
            "is after construction starts, so the works' prices cannot rise from it",
            cure,
        )
    elif abs(project.priced_at) > _OLDEST_PRICES * 12:
        yield Problem(
            "inflation.prices_of", f"is over {_OLDEST_PRICES} years from the start", "Check its year"
        )


def _dates(project: Project) -> Iterator[Problem]:
    days = {dotted(("sales", name, "ends")): sale.ends for name, sale in project.sales.items()}
    for path, day in (days | {"damages.due": project.damages and project.damages.due}).items():
        if day and day < project.timeline.start:
            yield Problem(
                path, f"is before construction starts on {project.timeline.start}", "Check its year"
            )


def _used_losses(project: Project) -> Iterator[Problem]:
    for name in (project.economic and project.economic.used_losses) or ():
        yield from _unknown("economic.used_losses", name, "energy.losses", list(project.energy.losses))


def _funding(project: Project) -> Iterator[Problem]:
    shares = [loan.share or 0 for loan in project.loans.values()]
    shares += [grant.share or 0 for grant in project.grants.values() if not grant.year]
    if total(shares) > 1 + 1e-9:
        what = f"with construction grants, fund {total(shares) * 100:g}% of project cost"
        yield Problem("loans", what, "Lower their shares to 100% or less in all")
    sculpted = [loan.rank for loan in project.loans.values() if loan.repayment == "sculpted"]
    if len(sculpted) > len(set(sculpted)):
        yield Problem("loans", "two of one rank are sculpted to the same cash", "Give one a fixed repayment")


def _sales(project: Project) -> Iterator[Problem]:
    calendar = project.calendar
    periods = [calendar.periods[index] for index in calendar.operation]
    energy_sales = [sale for sale in project.sales.values() if sale.price is not None]
    for path, bands in (
        ("sales", energy_sales),
        ("economic.prices", list((project.economic.prices or {}).values()) if project.economic else []),
    ):
        together = {
            tuple(at for at, band in enumerate(bands) if band.applies(month, time))
            for month in range(1, 13)
            for time in ("peak", "off-peak")
        }
        shares = (
            total([bands[at].share_in(period) for at in group])
            for period in (periods if any(band.share for band in bands) else periods[:1])
            for group in together
        )
        if (most := max(map(float, shares))) > 1.0005:
            keys = "share, time" if any(band.time for band in bands) else "share, hours"
            yield Problem(path, f"take {most * 100:g}% of energy", f"Give each its {keys} or months")


def _needs(project: Project) -> Iterator[Problem]:
    has_firm_power = project.energy.given("firm_mw", "river")
    for name, sale in project.sales.items():
        if isinstance(sale.price, str) and not project.tariff:
            yield Problem(f"sales.{name}.price", "needs a tariff", "Add [tariff], or give a price per kWh")
        if isinstance(sale.price, str) and sale.currency in project.currencies:
            what = f"cannot apply to a {sale.price} price, which is in the project's currency"
            yield Problem(f"sales.{name}.currency", what, "Remove it, or give a price per kWh")
        if sale.capacity_charge and not has_firm_power:
            yield Problem(f"sales.{name}.capacity_charge", "needs firm power", "Give energy.firm_mw")
        if sale.market_price and not (sale.years or sale.ends or (project.tariff and project.tariff.years)):
            yield Problem(
                f"sales.{name}.years", "is missing", "Say after which year the market price applies"
            )
    alternative = project.economic and project.economic.alternative
    if alternative and alternative.capacity_cost and not has_firm_power:
        yield Problem("economic.alternative.capacity_cost", "needs firm power", "Give energy.firm_mw")
    yield from unscalable(vars(project))
    has_peak = project.energy.river and project.energy.river.peak_hours
    for path, value in walk(project):
        if path[0] in ("sales", "economic") and path[-1] == "time" and not has_peak:
            yield Problem(dotted(path), "needs a peak", "Give energy.river.peak_hours, or use hours")
        if path[2:] in (("shared",), ("compensation",)) and value and not project.sharing:
            yield Problem(dotted(path), "has nobody to share with", "Add [sharing]")


def _rates(project: Project) -> Iterator[Problem]:
    tariff, capital = project.tariff, project.working_capital
    if project.appraisal.discount_rate == "wacc" and not tariff and project.appraisal.cost_of_equity is None:
        yield Problem("appraisal.cost_of_equity", "is missing", "The WACC needs it, or a [tariff]")
    if capital and (capital.loan_share or tariff) and not project.working_capital_rate:
        yield Problem(
            "working_capital.loan_rate", "is missing", "Give the rate at which it is or would be lent"
        )


def normative_loan(project: Project) -> Iterator[Problem]:
    """It depends on the size of the plant, since a fixed grant pays for less of a larger one."""
    tariff = project.tariff
    has_terms = project.loans or (tariff and tariff.loan_rate and tariff.loan_years)
    if not tariff or has_terms or any(unscalable(vars(project))):
        return
    if tariff.equity_cap + _least_granted(project) < 1 - 1e-9:
        yield Problem(
            f"tariff.{'loan_years' if tariff.loan_rate else 'loan_rate'}",
            "is missing, and equity above tariff.equity_cap counts as a loan",
            'Give tariff.loan_rate and tariff.loan_years, or set equity_cap = "100%"',
        )


def _least_granted(project: Project) -> Amount:
    """Construction grants as a share of the most that a project with no loan can cost."""
    assets = [(asset, scale_of(asset.scales, project.energy)) for asset in project.assets.values()]
    construction = project.construction
    rise, months = construction.price_contingency, project.timeline.construction_months
    if isinstance(rise, str):
        rise, months = project.inflation.rate if project.inflation else 0.0, months - project.priced_at
    years = -(-months // 12)
    works = total(asset.cost * scale for asset, scale in assets) * (1 + construction.physical_contingency)
    vat = total(asset.vat_amount * scale for asset, scale in assets)
    cost = works * compounded(positive(rise), years) + vat
    granted = total(grant.sum_of(cost, 1) for grant in project.grants.values() if not grant.year)
    return ratio(granted, cost)
