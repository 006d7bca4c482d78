"""The discount rate, and the prices that the tariff layer of a book implies (AHEC 4.6 and 7.3)."""

from collections.abc import Mapping

from ledger.assumptions.project import Project
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, present_value, ratio, total
from ledger.core.book import Book
from ledger.rules.energy import WH_PER_KWH
from ledger.rules.tax import law

TARIFF_COST = m.debited(a.TARIFF_COSTS)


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
    on_debt = total(share * project.loans[name].rate.at(first) for name, share in shares.items())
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


def levellised_years(project: Project) -> int:
    """How many fiscal years, from the first of construction, the tariff is levellised over."""
    tariff, timeline = project.tariff, project.calendar
    years = tariff.years if tariff and tariff.levellise_over == "tariff-period" else None
    last = timeline.operating_year_periods[years or timeline.operating_years][-1]
    return sum(year.periods.start <= last for year in timeline.years)


def levellised(project: Project, book: Book, rate: Amount) -> Amount:
    """The present value of the tariff's costs over that of saleable energy."""
    costs, energy = _tariff(book, [year.periods for year in book.timeline.years[: levellised_years(project)]])
    return ratio(present_value(costs, rate), present_value(energy, rate))
