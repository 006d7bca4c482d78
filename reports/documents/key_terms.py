"""A project's assumptions in a term sheet's words, for the credit summary and the chapter."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import reduce
from typing import Any, NamedTuple

from ledger.assumptions.finance import Loan
from ledger.assumptions.paths import Path
from ledger.assumptions.project import Project
from ledger.assumptions.section import Escalating
from ledger.assumptions.trading import Cost, Income, Sale
from ledger.assumptions.yearly import FIRST_DATED_STEP, Yearly
from ledger.core.messages import Message, Words
from ledger.core.money import UNITS
from ledger.rules.schedule import served
from reports.documents.sizing import flow_unit
from reports.results import Results
from reports.table import Table, TableRow

_MOST_STEPS = 4
# How each way of sizing a yearly cost or income is shown.
_SIZES = {
    "amount": "money",
    "share_of_cost": "percent",
    "share_of_assets": "percent",
    "per_kw": "price",
    "per_kwh": "price",
    "share_of_revenue": "percent",
    "share_of_profit": "percent",
    "wage": "price",
}


class KeyTerm(NamedTuple):
    path: Path  # of the assumptions that it words
    label: Words
    clauses: Sequence[Words]

    @property
    def words(self) -> Words:
        return in_turn(self.clauses)


def _say(key: str, /, **values: Any) -> Message:
    return Message(f"terms.{key}", **values)


def in_turn(clauses: Sequence[Words]) -> Words:
    """Parted by semicolons."""
    return reduce(lambda first, second: _say("then", first=first, second=second), clauses)


def month_of(day: date) -> Message:
    return _say("month", month=_say(f"month_{day.month}"), year=day.year)


def cod(project: Project) -> date:
    return project.calendar.first_day(project.timeline.construction_months)


def key_terms(results: Results) -> Table:
    """What a lender looks for first."""
    project = results.financials.project
    terms = [*_dates(project), *_sales(project), *_loans(project), *_grants(project), *_covenants(project)]
    rows = [TableRow(".".join(each.path), each.label, [each.words], "text") for each in terms]
    return Table("key_terms", _say("title"), ["terms"], rows, [_say("terms")])


def all_terms(results: Results) -> list[KeyTerm]:
    project = results.financials.project
    groups = (_dates, _plant, _output, _sales, _yearly_items, _loans, _grants, _covenants, _taxes, _rates)
    return [term for group in groups for term in group(project)]


def _steps(value: Any, unit: str, scale: float = 1) -> Words:
    """Such as "9.75%, 9.25% from year 4"."""
    steps = value.steps if isinstance(value, Yearly) else ((1, value),)

    def shown(figure: Any) -> Message:
        return _say(f"as_{unit}", value=float(figure) * scale * (100 if unit == "percent" else 1))

    if len(steps) > _MOST_STEPS:
        figures = [figure for _, figure in steps]
        return _say("varies", low=shown(min(figures)), high=shown(max(figures)))
    items = [
        shown(figure)
        if year == 1
        else _say("from_date" if year >= FIRST_DATED_STEP else "from_year", value=shown(figure), year=year)
        for year, figure in steps
    ]
    return items[0] if len(items) == 1 else _say("stepped", first=items[0], rest=items[1:])


def _pace(escalation: Any) -> Message:
    if isinstance(escalation, str):
        return _say("with_inflation")
    return _say("a_year", rate=_steps(escalation, "percent"))


def _rise(item: Escalating) -> Iterator[Words]:
    if item.follows_inflation or item.escalation:
        rise = _say(f"rises_{item.escalation_kind}", rate=_pace(item.escalation))
        limited = item.escalation_years is not None
        yield _say("rises_for", rise=rise, years=item.escalation_years) if limited else rise


def _dates(project: Project) -> Iterator[KeyTerm]:
    dates = project.timeline
    built = _say("built", start=month_of(dates.start), months=dates.construction_months)
    run = _say("run", cod=month_of(cod(project)), years=project.years_operated)
    ends = [_say("licence", month=month_of(dates.licence_ends))] if dates.licence_ends else []
    yield KeyTerm(("timeline",), _say("dates"), [*([built] if dates.construction_months else []), run, *ends])


def _plant(project: Project) -> Iterator[KeyTerm]:
    river = project.energy.river
    if river is None:
        return
    unit = flow_unit(river)
    clauses = [_say("units", count=river.units)] if river.turbine or river.units > 1 else []
    if river.turbine:
        clauses.append(_say(f"turbine_{river.turbine}"))
    if river.gross_head_m:
        clauses.append(_say("gross_head", head=river.gross_head_m))
    if river.pondage_m3 and river.peak_hours:
        clauses.append(_say("pond", volume=river.pondage_m3, hours=river.peak_hours))
    flows = (
        river.environmental_flow if isinstance(river.environmental_flow, list) else [river.environmental_flow]
    )
    if any(flows):
        clauses.append(
            _say(
                "released" if len(set(flows)) == 1 else "released_by_month",
                low=min(flows),
                high=max(flows),
                unit=unit,
            )
        )
    if river.environmental_share:
        clauses.append(_say("released_share", share=_steps(river.environmental_share, "percent")))
    if clauses:
        yield KeyTerm(("energy", "river"), _say("plant"), clauses)


def _output(project: Project) -> Iterator[KeyTerm]:
    energy = project.energy
    if losses := [_say("loss", name=name, share=_steps(x, "percent")) for name, x in energy.losses.items()]:
        yield KeyTerm(("energy", "losses"), _say("losses"), losses)
    if any(share != 1 for _, share in energy.output.steps):
        yield KeyTerm(("energy", "output"), _say("output"), [_steps(energy.output, "percent")])
    if energy.effective != 1:
        yield KeyTerm(("energy", "effective"), _say("effective"), [_steps(energy.effective, "percent")])


def _sales(project: Project) -> Iterator[KeyTerm]:
    for name, sale in project.sales.items():
        yield KeyTerm(("sales", name), _say("sale", name=name), list(_sale(sale, project)))


def _sale(sale: Sale, project: Project) -> Iterator[Words]:
    currency = _currency(sale.currency or project.project.currency)
    if isinstance(sale.price, str):
        yield _say(f"price_{sale.price}")
    elif sale.price is not None:
        yield _say("per_kwh", value=_steps(sale.price, "price"), currency=currency)
    if sale.capacity_charge is not None:
        yield _say("capacity_charge", value=_steps(sale.capacity_charge, "price"), currency=currency)
    yield from _rise(sale)
    if sale.share is not None:
        yield _say("sale_share", share=_steps(sale.share, "percent"))
    if sale.hours is not None:
        yield _say("sale_hours", hours=sale.hours)
    if sale.time:
        yield _say(f"sale_{sale.time}")
    if sale.months:
        yield _say("sale_months", months=[_say(f"month_{month}") for month in sale.months])
    yield from _expiry(sale, project, currency)


def _expiry(sale: Sale, project: Project, currency: Words) -> Iterator[Words]:
    if (until := project.priced_until(sale)) is not None:
        yield _say("sale_until", month=month_of(project.calendar.day_before(until)))
        if sale.market_price is not None:
            yield _say("then_market", value=_steps(sale.market_price, "price"), currency=currency)
            if isinstance(rise := sale.market_escalation, str) or rise:
                yield _say("rises_compound", rate=_pace(rise))


def _currency(code: str) -> Words:
    return Message("words.CNY") if code == "CNY" else code


def _yearly_items(project: Project) -> Iterator[KeyTerm]:
    for section in ("income", "costs"):
        for name, item in getattr(project, section).items():
            if size := list(_size(item, project)):
                yield KeyTerm((section, name), _say(section, name=name), [*size, *_rise(item)])


def _size(item: Cost | Income, project: Project) -> Iterator[Words]:
    currency = _currency(project.project.currency)
    for key, unit in _SIZES.items():
        if (value := getattr(item, key, None)) is not None:
            figure = _steps(value, unit, UNITS[project.project.unit] if unit == "money" else 1)
            staff = _steps(item.staff, "number") if item.staff is not None else ""
            yield _say(key, value=figure, currency=currency, staff=staff)


def _loans(project: Project) -> Iterator[KeyTerm]:
    for name in project.loans:
        yield KeyTerm(
            ("loans", name), Message("rows.each_loan", name=name), list(_loan(served(project, name)))
        )


def _loan(loan: Loan) -> Iterator[Words]:
    yield _say("interest", rate=_steps(loan.rate, "percent"))
    if loan.construction_rate is not None:
        yield _say("construction_rate", rate=_steps(loan.construction_rate, "percent"))
    if loan.currency:
        yield _say("in_currency", currency=loan.currency)
    if loan.rank == "subordinated":
        yield _say("subordinated")
    if loan.grace_years:
        yield _say("moratorium", months=round(loan.grace_years * 12))
    yield _say(
        f"repaid_{loan.repayment}",
        years=float(loan.years),
        every=_say(f"every_{loan.payments_per_year}"),
        target=loan.target_dscr,
    )
    if loan.reserve_months:
        yield _say("reserve_months", value=loan.reserve_months)
    for key in ("sweep", "arrangement_fee", "commitment_fee", "profit_share"):
        if value := getattr(loan, key):
            yield _say(key, value=_steps(value, "percent"))


def _grants(project: Project) -> Iterator[KeyTerm]:
    for name, grant in project.grants.items():
        size = _steps(grant.amount, "money", UNITS[project.project.unit]) if grant.share is None else None
        clauses = [
            size or _say("of_cost", share=_steps(grant.share, "percent")),
            _say("received_in", year=grant.year) if grant.year else _say("received_early"),
            *([_say("prepays", name=grant.prepays)] if grant.prepays else []),
        ]
        yield KeyTerm(("grants", name), _say("grant", name=name), clauses)


def _covenants(project: Project) -> Iterator[KeyTerm]:
    levels = [
        _say(key, level=level)
        for ratio in ("dscr", "llcr", "gearing")
        for key in (f"lock_up_{ratio}", f"default_{ratio}")
        if (level := getattr(project.covenants, key)) is not None
    ]
    if levels and project.loans:
        yield KeyTerm(("covenants",), _say("covenants"), levels)


def _taxes(project: Project) -> Iterator[KeyTerm]:
    clauses: list[Words] = [_say("untaxed")]
    if tax := project.tax:
        clauses = [_steps(tax.rate, "percent")]
        if tax.holiday:
            clauses.append(_say("holiday", share=_steps(tax.holiday, "percent")))
        if tax.best_holiday:
            clauses.append(_say("best_holiday", years=tax.best_holiday.years))
        if tax.minimum_rate is not None:
            clauses.append(_say("minimum_tax", rate=_steps(tax.minimum_rate, "percent")))
        if tax.concessional:
            rate = _steps(tax.concessional.rate, "percent")
            clauses.append(_say("concessional", rate=rate, year=tax.concessional.from_year))
        if tax.loss_years is not None:
            clauses.append(_say("loss_years", years=tax.loss_years))
    yield KeyTerm(("tax",), _say("income_tax"), clauses)
    if vat := project.vat:
        surcharge = [_say("surcharge", rate=_steps(vat.surcharge, "percent"))] if vat.surcharge else []
        yield KeyTerm(("vat",), _say("vat"), [_steps(vat.rate, "percent"), *surcharge])


def _rates(project: Project) -> Iterator[KeyTerm]:
    if project.inflation:
        yield KeyTerm(("inflation",), _say("inflation"), [_steps(project.inflation.rate, "percent")])
    for code, exchange in project.currencies.items():
        rate = _say("exchange_rate", value=_steps(exchange.rate, "number"), code=code)
        yield KeyTerm(("currencies", code), _say("exchange", code=code), [rate, *_rise(exchange)])
    if project.tariff:
        earned = _steps(project.tariff.return_on_equity, "percent")
        yield KeyTerm(("tariff", "return_on_equity"), _say("return_on_equity"), [earned])
    given = project.appraisal.discount_rate
    benchmark = Message("indicators.wacc") if isinstance(given, str) else _steps(given, "percent")
    yield KeyTerm(("appraisal", "discount_rate"), Message("indicators.discount_rate"), [benchmark])
    if project.economic:
        social = _steps(project.economic.discount_rate, "percent")
        yield KeyTerm(("economic", "discount_rate"), _say("social_rate"), [social])
        if (price := project.economic.price) is not None:
            each = _say("per_kwh", value=_steps(price, "price"), currency=_currency(project.project.currency))
            rise = [_say("rises_compound", rate=_pace(x))] if (x := project.economic.escalation) else []
            yield KeyTerm(("economic", "price"), _say("economic_price"), [each, *rise])
