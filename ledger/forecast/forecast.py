"""The forecast: actuals to the last closed month, then the plan's rules from those balances."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, partial
from operator import attrgetter

from ledger.assumptions.loading import Settings, revised
from ledger.assumptions.paths import dotted
from ledger.assumptions.project import Project
from ledger.books.actuals import Actuals
from ledger.books.amendments import Amendment, amendments
from ledger.books.commissioning import Commissioning
from ledger.books.financials import Financials, Record
from ledger.books.loans import loan_accounts
from ledger.books.months import (
    live_entries,
    month_after,
    require_actual,
    require_baseline,
    require_closed,
    require_within,
)
from ledger.books.recorded import open_book
from ledger.books.servicing import LoanAccount
from ledger.books.signed import as_signed
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.book import Book
from ledger.core.entries import Kind
from ledger.forecast.completion import (
    catch_up_interest,
    charge_to_budget,
    expected_cod,
    finish_works,
    unbooked_idc,
)
from ledger.forecast.debt import count_what_fell_due, take_over_loans, with_schedules
from ledger.forecast.handover import catch_up_depreciation, state_tax_balances
from ledger.forecast.history import history_entries
from ledger.forecast.revision import (
    COD,
    Revision,
    recorded_revisions,
    require_revisable,
    revised_by,
    revisions,
    terms_for,
    without_lower_rates,
)
from ledger.forecast.settlement import settle
from ledger.rules.sequence import History, Rule
from ledger.solvers.plan import Plan, post_forecast
from ledger.store import BASELINE, FORECAST, BookVersion, Filter, Reader


@dataclass(frozen=True)
class Forecast:
    plan: Plan  # its book and its entries hold the history too
    actuals: Actuals  # the books that it starts from, with their baseline
    cod: Commissioning
    revisions: list[Revision]
    set_aside: list[Revision]  # asked for, but overruled by a loan agreement or by what has happened
    amendments: list[Amendment]
    loans: list[LoanAccount]  # as the books end
    record: Record | None = None

    @property
    def turned_to_seasons(self) -> bool:
        """Whether receivables follow the latest sales, though neither the baseline nor a revision says so."""
        assumed = revised_by(self.actuals.baseline.project, self.revisions)
        return self.plan.project.working_capital != assumed.working_capital

    @cached_property
    def financials(self) -> Financials:
        return replace(Financials.of(self.plan, "forecast"), record=self.record)


def standing_revisions(ledger: Reader, baseline: Financials) -> list[Revision]:
    """Those of the last forecast recorded for this baseline."""
    last = ledger.find(FORECAST)
    if last is None or last.notes["baseline"] != require_baseline(ledger).version:
        return []
    return recorded_revisions(baseline, last)


def closed_books(ledger: Reader, month: date | None = None) -> Actuals:
    """Through the last closed month or an earlier one, against the latest baseline."""
    baseline = open_book(ledger, require_baseline(ledger).reference)
    require_actual(ledger)
    last = require_within(baseline.book.timeline, require_closed(ledger, month), "the last closed month")
    return Actuals(ledger, baseline, last + 1)


def lenders_forecast(actuals: Actuals) -> Forecast:
    """From the books as they stand, on the standing revisions, save any that would lower what is owed."""
    ledger = actuals.ledger
    standing = standing_revisions(ledger, actuals.baseline)
    allowed = [each for each in standing if not each.changes_an_agreement]
    kept = without_lower_rates(as_signed(actuals).project, amendments(ledger), allowed)
    forecast = make_forecast(actuals, kept)
    return replace(forecast, set_aside=[*forecast.set_aside, *(x for x in standing if x not in kept)])


def revised_forecast(actuals: Actuals, project: Project | None, settings: Settings, reset: bool) -> Forecast:
    """A whole project replaces the standing revisions. Settings are added to them, unless they are reset."""
    baseline = actuals.baseline
    if project is None:
        standing = [] if reset else standing_revisions(actuals.ledger, baseline)
        project = revised_by(baseline.project, [x for x in standing if not x.changes_an_agreement])
        project = revised(project, settings) if settings else project
    return make_forecast(actuals, revisions(baseline.project, project))


def reperform_forecast(ledger: Reader, version: BookVersion) -> Plan:
    """A recorded forecast, posted again from the books as they then stood."""
    then = ledger.as_recorded(version.position)
    baseline = open_book(then, f"{BASELINE}@{version.notes['baseline']}")
    months = baseline.book.timeline.month_of(date.fromisoformat(f"{version.notes['cut_off']}-01")) + 1
    return make_forecast(Actuals(then, baseline, months), recorded_revisions(baseline, version)).plan


def make_forecast(actuals: Actuals, asked: list[Revision]) -> Forecast:
    baseline = actuals.baseline
    require_revisable(baseline, asked)
    kept = [each for each in asked if not each.changes_an_agreement]
    assumed = revised_by(as_signed(actuals).project, kept)
    cod = expected_cod(actuals, assumed)
    kept = [each for each in kept if each.path != COD or each.new == cod.month]
    # An amendment from the first day of the next month needs only the balances that the books end with.
    dated = amendments(actuals.ledger, actuals.timeline.first_day(actuals.months))
    changes = [each for each in dated if each.loan in baseline.project.loans]
    loans = loan_accounts(actuals, cod.month, changes)
    plan = _posted(actuals, _as_the_books_show(assumed, actuals, cod.month, changes), kept, loans)
    return Forecast(plan, actuals, cod, kept, [each for each in asked if each not in kept], changes, loans)


def _as_the_books_show(project: Project, actuals: Actuals, cod: int, changes: list[Amendment]) -> Project:
    settings: dict[str, object] = {
        dotted(("loans", each.loan, key)): value
        for each in changes
        for key, value in each.terms.items()
        if key in ("reserve_months", "sweep")  # an amendment's other terms are in its loan's schedule
    }
    for each in changes:
        if each.moves_dates and project.loans[each.loan].matures:  # the old date may even be before the COD
            settings[dotted(("loans", each.loan, "matures"))] = actuals.timeline.day_before(
                actuals.timeline.months
            )
    if cod != project.timeline.construction_months:
        settings["timeline.construction_months"] = cod
    capital, receivables = project.working_capital, m.held(a.RECEIVABLES)
    if capital and capital.given("receivable_months", "receivable_days") and actuals.months > cod:
        # A plan may hold a year's mean throughout. Real bills swing with the seasons.
        planned = receivables.read(actuals.baseline.book, actuals.periods(-1, actuals.months))
        if actuals.standing(receivables, actuals.months) != planned:
            settings["working_capital.follows"] = "sales"
    return revised(project, settings) if settings else project


def _posted(actuals: Actuals, project: Project, changes: list[Revision], loans: list[LoanAccount]) -> Plan:
    months, terms = actuals.months, terms_for(project, actuals.baseline, changes)
    terms = replace(terms, sculpted_shares=terms.sculpted_shares | as_signed(actuals).sculpted_shares)
    past = history_entries(actuals, project, terms)
    adjustments: tuple[Rule, ...] = (
        *_entered_tax_balances(actuals),
        partial(take_over_loans, months, loans),
        partial(count_what_fell_due, range(actuals.first, months), loans),
        partial(catch_up_interest, unbooked_idc(actuals, project)),
        *(partial(rule, months) for rule in (charge_to_budget, finish_works, catch_up_depreciation, settle)),
    )
    history = History(Book.of(past, project.calendar, project.currency), months, adjustments)
    plan = post_forecast(project, with_schedules(project, terms, history, loans, changes), history)
    return replace(plan, entries=sorted([*past, *plan.entries], key=attrgetter("date")))


def _entered_tax_balances(actuals: Actuals) -> Iterator[Rule]:
    """Of two figures for one account and month, the later entry's holds."""
    by_month: dict[int, dict[str, int]] = {}
    for _, entry in live_entries(actuals.ledger, Filter(layer=a.Layer.TAX, kind=Kind.OPENING)):
        entered = {account: amount for account, amount, *_ in entry.postings if account != a.TAX_CONTRA}
        by_month.setdefault(max(0, month_after(actuals.timeline, entry.date)), {}).update(entered)
    return (
        partial(state_tax_balances, month, entered)
        for month, entered in by_month.items()
        if month <= actuals.months
    )
