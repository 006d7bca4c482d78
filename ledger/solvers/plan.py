"""From assumptions to a posted book. Whatever depends on its own result is solved here, outside the rules."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from ledger.assumptions.project import Project
from ledger.assumptions.yearly import Yearly
from ledger.core import measures as m
from ledger.core.amounts import Amount, greater, is_nil, present_value, size, where
from ledger.core.book import Book
from ledger.core.entries import Entry
from ledger.core.errors import InputError
from ledger.core.money import money
from ledger.rules.energy import design_terms
from ledger.rules.life_cover import cfads_ahead
from ledger.rules.model import Derivations, Model
from ledger.rules.schedule import served
from ledger.rules.seasons import margin_by_month, revenue_by_month, vat_by_month
from ledger.rules.sequence import PRICING, REPORTING, WATCHING, History, post_life
from ledger.rules.terms import Terms
from ledger.rules.trading import trading_year
from ledger.rules.working_capital import needs_in
from ledger.solvers.funding import measure_construction, size_funding
from ledger.solvers.pricing import cost_plus, discount_rate, levellised
from ledger.solvers.sculpting import sculpt

_MOST_PASSES = 300
_UNDAMPED_PASSES = 30
# Of the solved terms, these read only the prices and the project's cost, so passes may share them.
_TRADING = (trading_year, needs_in, margin_by_month, revenue_by_month, vat_by_month)


@dataclass(frozen=True)
class Plan:
    project: Project
    terms: Terms
    book: Book
    entries: list[Entry]  # in order of date; empty for a batch


def post_plan(project: Project, record: bool = True, lowest_cash: bool = True) -> Plan:
    """Solve and post a project. For a batch, in which some assumptions are arrays, `record` must be off.

    Without `lowest_cash` it is quicker, and the indicator `cash_min` is undefined.
    """
    model = Model(project, replace(solve_terms(project), watches_cash=lowest_cash), record)
    return _plan(post_life(model, without=() if lowest_cash else WATCHING))


def post_forecast(project: Project, terms: Terms, history: History) -> Plan:
    """Actual books, then the rules from those balances. Prices and loan agreements stay as in `terms`.

    The book holds the history too; the entries are only those that the rules made.
    """
    measured = measure_construction(project, terms, history)
    # Books that begin after construction say nothing of it.
    if measured.project_cost:
        terms = replace(measured, home_equity=terms.home_equity)
    if _locks_up_on_llcr(project):
        terms = replace(terms, cfads_ahead=cfads_ahead(post_life(Model(project, terms), history, REPORTING)))
    return _plan(post_life(Model(project, replace(terms, watches_cash=True), record=True), history))


def _plan(model: Model) -> Plan:
    return Plan(model.project, model.terms, model.book, sorted(model.entries, key=attrgetter("date")))


def _locks_up_on_llcr(project: Project) -> bool:
    return project.covenants.lock_up_llcr is not None and bool(project.senior_loans)


def solve_terms(project: Project) -> Terms:
    terms = replace(design_terms(project.energy), watches_cash=True)
    if project.tax and (choice := project.tax.best_holiday):
        terms = replace(terms, holiday_start=_best_start(project, terms, choice.within - choice.years + 1))
    return _settle(project, terms)


def _best_start(project: Project, terms: Terms, last: int) -> Amount:
    """The holiday's first year that makes the present value of tax least; the earliest, if several do."""
    best: Amount = 1
    least: Amount = np.inf
    for start in range(1, last + 1):
        settled = _settle(project, replace(terms, holiday_start=start))
        model = post_life(Model(project, settled), without=REPORTING)
        taxes = m.CURRENT_TAX.series(model.book, [year.periods for year in model.timeline.years])
        value = present_value(taxes, discount_rate(project, model.terms.debts, model.terms.equity))
        # Within a whole unit of currency is a tie, so that rounding cannot move the holiday.
        is_better = value < least - model.minor_units
        best, least = where(is_better, start, best), where(is_better, value, least)
    return best


def _settle(project: Project, terms: Terms) -> Terms:
    kinds = {sale.price for sale in project.sales.values() if isinstance(sale.price, str)}
    sculpted = [name for name, loan in project.loans.items() if loan.repayment == "sculpted"]
    if "cost-plus" in kinds:
        terms = replace(terms, cost_plus_prices=[0.0] * project.calendar.operating_years)
    trials: list[Terms] = []
    terms = size_funding(project, terms, trials)
    terms = _repost(project, terms, "levellised" in kinds, sculpted, trials) if kinds or sculpted else terms
    # The coming CFADS depends on a lock-up only through the tax on what it delays, so one pass finds it.
    if _locks_up_on_llcr(project):
        terms = replace(terms, cfads_ahead=cfads_ahead(post_life(Model(project, terms), without=REPORTING)))
        terms = (
            _repost(project, terms, "levellised" in kinds, sculpted, trials) if kinds or sculpted else terms
        )
    return terms


def _repost(
    project: Project, terms: Terms, is_levellised: bool, sculpted: list[str], trials: list[Terms]
) -> Terms:
    """Post the plan again until the prices and sculpted loans that it implies are those that it used."""
    rounding = 10 * len(project.calendar.periods)
    last_gap: Amount = np.inf
    has_prices = is_levellised or bool(terms.cost_plus_prices)
    until = None if has_prices else _last_sculpted_month(project, sculpted)
    unread = REPORTING if has_prices else (*REPORTING, *PRICING)
    trading: Derivations = {}
    for attempt in range(_MOST_PASSES):
        model = post_life(Model(project, terms, shared=trading), without=unread, until=until)
        implied = _implied(model, is_levellised, sculpted)
        gap: Amount = 0
        for difference in _differences(model, implied):
            gap = greater(gap, size(difference))
        # Rounding may keep two passes a little apart. That shows as a small gap that no longer shrinks.
        settled, last_gap = gap <= where(gap < last_gap, 1, rounding), gap
        if np.all(settled):
            return terms
        terms = _towards(terms, implied, settled, 1.0 if attempt < _UNDAMPED_PASSES else 0.5)
        terms = size_funding(project, terms, trials) if sculpted else terms
        if not has_prices and not (trading and _costs_the_same(terms, model.terms)):
            trading = {each: {} for each in _TRADING}
    path = f"loans.{sculpted[0]}.repayment" if sculpted else "sales"
    raise InputError(
        path, "the price and the plan that it pays for do not settle", "Give a fixed price or schedule"
    )


def _costs_the_same(new: Terms, old: Terms) -> bool:
    return is_nil(new.project_cost != old.project_cost) and is_nil(new.fixed_assets != old.fixed_assets)


def _last_sculpted_month(project: Project, sculpted: list[str]) -> int:
    """The end of the project year in which the last of them matures."""
    months = max(loan.payments * loan.months_each for loan in (served(project, name) for name in sculpted))
    return project.calendar.year_start(-(-months // 12) + 1)


def _implied(model: Model, is_levellised: bool, sculpted: list[str]) -> Terms:
    project, terms = model.project, model.terms
    if is_levellised:
        rate = discount_rate(project, terms.debts, terms.equity)
        terms = replace(terms, levellised_price=levellised(project, model.book, rate))
    if terms.cost_plus_prices:
        terms = replace(terms, cost_plus_prices=cost_plus(model.book))
    loans = {name: sculpt(model, name) for name in sculpted}
    capacity = {name: most for name, (most, _) in loans.items()}
    return replace(
        terms, debt_capacity=capacity, sculpted_shares={name: each for name, (_, each) in loans.items()}
    )


def _differences(model: Model, implied: Terms) -> Iterator[Amount]:
    """What each term's change would be worth, in minor units."""
    terms = model.terms
    per_price = terms.design_kwh * model.minor_units
    yield (implied.levellised_price - terms.levellised_price) * per_price
    for new, old in zip(implied.cost_plus_prices, terms.cost_plus_prices, strict=True):
        yield (new - old) * per_price
    for name, shares in implied.sculpted_shares.items():
        if name not in terms.sculpted_shares:
            yield np.inf
            continue
        yield implied.debt_capacity[name] - terms.debt_capacity[name]
        for new, old in zip(shares, terms.sculpted_shares[name], strict=True):
            yield (new - old) * terms.debts[name]


def _towards(terms: Terms, implied: Terms, settled: Amount, pace: float) -> Terms:
    """A scenario that has settled keeps its terms, so that it does not depend on its neighbours."""

    def move(old: Amount, new: Amount) -> Amount:
        return where(settled, old, old + (new - old) * pace)

    capacity, shares = implied.debt_capacity, implied.sculpted_shares
    return replace(
        terms,
        levellised_price=move(terms.levellised_price, implied.levellised_price),
        cost_plus_prices=list(map(move, terms.cost_plus_prices, implied.cost_plus_prices)),
        debt_capacity={
            name: money(move(terms.debt_capacity.get(name, new), new)) for name, new in capacity.items()
        },
        sculpted_shares={
            name: list(map(move, terms.sculpted_shares.get(name, new), new)) for name, new in shares.items()
        },
    )


def with_signed_prices(project: Project, terms: Terms) -> Project:
    """The project with levellised and cost-plus prices as numbers, as a signed contract would hold them."""
    prices = {"levellised": [terms.levellised_price], "cost-plus": terms.cost_plus_prices}
    sales = {
        name: sale.model_copy(update={"price": Yearly.of(*prices[sale.price])})
        if isinstance(sale.price, str)
        else sale
        for name, sale in project.sales.items()
    }
    return project.model_copy(update={"sales": sales})
