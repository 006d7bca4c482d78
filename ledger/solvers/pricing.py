"""The discount rate, and the prices that the tariff layer of a book implies (AHEC 4.6 and 7.3)."""

from collections.abc import Mapping
from itertools import pairwise

from ledger.assumptions.project import Project
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, present_value, ratio, total
from ledger.core.book import Book
from ledger.rules.energy import WH_PER_KWH
from ledger.rules.exchange import exchange_rate
from ledger.rules.schedule import served
from ledger.rules.tax import law

TARIFF_COST = m.debited(a.TARIFF_COSTS)


def cost_of_loan(project: Project, name: str) -> Amount:
    """Its first year's rate in the project's currency, with the mean yearly rise of its own over its life."""
    timeline, loan = project.calendar, served(project, name)
    rate = loan.rate.at(timeline.first_operating_period)
    if loan.currency not in project.currencies:
        return rate
    cod = timeline.construction_months
    months = range(cod - 1, cod + loan.payments * loan.months_each + 11, 12)
    prices = [exchange_rate(project, timeline, loan.currency, timeline.period_of(month)) for month in months]
    # Time zero lies in the first fiscal year, so the step from it is no year's rise.
    rises = [after / before for before, after in pairwise(prices[not cod :])]
    return (1 + rate) * (total(rises) / len(rises)) - 1 if rises else rate


def cost_of_debt(project: Project, debts: Mapping[str, Amount]) -> Amount:
    return ratio(
        total([debt * cost_of_loan(project, name) for name, debt in debts.items()]), total(debts.values())
    )


def wacc(project: Project, debts: Mapping[str, Amount], equity: Amount) -> Amount | None:
    """The post-tax weighted average cost of capital, or None if nothing says what equity costs."""
    appraisal, tariff, first = project.appraisal, project.tariff, project.calendar.first_operating_period
    tax = appraisal.wacc_tax_rate
    after_tax = 1 - (tax if tax is not None else law(project.tax, first, 1).rate if project.tax else 0.0)
    if appraisal.cost_of_equity is not None:
        on_equity: Amount = appraisal.cost_of_equity
    elif tariff is not None:
        on_equity = tariff.return_on_equity.at(first) * (1.0 if tariff.gross_up else after_tax)
    else:
        return None
    capital = total(debts.values()) + equity
    shares = {name: ratio(debt, capital) for name, debt in debts.items()}
    on_debt = total(share * cost_of_loan(project, name) for name, share in shares.items())
    return on_debt * after_tax + (1 - total(shares.values())) * on_equity


def discount_rate(project: Project, debts: Mapping[str, Amount], equity: Amount) -> Amount:
    rate = project.appraisal.discount_rate
    found = wacc(project, debts, equity) if isinstance(rate, str) else rate
    assert found is not None, "a project that asks for the WACC is refused without a cost of equity"
    return found


def _tariff(book: Book, spans: list[range]) -> tuple[list[Amount], list[Amount]]:
    """The tariff's cost in whole currency, and saleable energy in kWh."""
    costs = [cost / book.currency.minor_units for cost in TARIFF_COST.series(book, spans)]
    return costs, [energy / WH_PER_KWH for energy in m.SALEABLE_ENERGY.series(book, spans)]


def cost_plus(book: Book) -> list[Amount]:
    """Each operating year's own cost per kWh."""
    return list(map(ratio, *_tariff(book, list(book.timeline.operating_year_periods.values()))))


def levellised_until(project: Project) -> int:
    """The month at which the tariff's levellising ends."""
    tariff, timeline = project.tariff, project.calendar
    years = tariff.years if tariff and tariff.levellise_over == "tariff-period" else None
    return min(timeline.year_start(years + 1), timeline.months) if years else timeline.months


def levellised(project: Project, book: Book, rate: Amount) -> Amount:
    """The present value of the tariff's costs over that of saleable energy."""
    years = book.timeline.operating_year_periods
    last = book.timeline.operating_year(levellised_until(project) - 1)
    costs, energy = _tariff(book, [periods for year, periods in years.items() if year <= last])
    return ratio(present_value(costs, rate), present_value(energy, rate))
