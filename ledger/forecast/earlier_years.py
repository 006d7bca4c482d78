"""The years before the actual books begin. The baseline stands in, put right by their opening balances."""

from collections import Counter
from collections.abc import Iterator

from ledger.assumptions.project import Project
from ledger.books.actuals import Actuals
from ledger.books.months import opening_day
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.entries import Entry, Flow, Kind, Posting
from ledger.rules.catalogue import posts
from ledger.rules.model import Model
from ledger.rules.sequence import post_life
from ledger.rules.terms import Terms
from ledger.store import Filter

_PLANT = (a.IN_PROGRESS, *m.ASSET_COSTS)


@posts(
    "forecast.opening",
    "Baseline balances give way to opening balances",
    "以实际期初余额替换基准余额",
    [a.LIABILITIES, a.EQUITY, a.INCOME],
    [a.ASSETS, a.EXPENSES],
)
def earlier_years(actuals: Actuals, project: Project, terms: Terms) -> Iterator[Entry]:
    if actuals.first < 0:
        return
    entries = list(_stand_in(actuals, project, terms))
    if opened := opening_day(actuals.ledger, actuals.last_day):
        entries += _as_built(actuals, project, _balances(entries))
        postings = tuple(Posting(name, -x, Flow.OPENING) for name, x in _balances(entries).items() if x)
        memo = "the baseline's balances give way to the opening balances of the actual book"
        entries += [Entry(opened, postings, "forecast.opening", memo, Kind.OPENING)] if postings else []
    yield from entries


def _stand_in(actuals: Actuals, project: Project, terms: Terms) -> Iterator[Entry]:
    """The baseline's own entries, unless a COD that moved would set them in the wrong months."""
    assert actuals.baseline.record is not None
    name, until = (
        actuals.baseline.record.book,
        actuals.timeline.day_before(min(actuals.first, actuals.months)),
    )
    planned, cod = actuals.timeline.construction_months, project.timeline.construction_months
    if planned == cod or actuals.first < min(planned, cod):
        entries = [each.entry for each in actuals.ledger.journal(name, Filter(until=until))]
    else:
        entries = [x for x in post_life(Model(project, terms, record=True)).entries if x.date <= until]
    for entry in entries:
        if entry.layer in (a.Layer.FINANCIAL, a.Layer.ENERGY) and entry.kind is not Kind.WIND_UP:
            yield entry._replace(source=name)


def _balances(entries: list[Entry]) -> Counter[str]:
    balances = Counter[str]()
    for entry in entries:
        for account, amount, *_ in entry.postings if entry.layer is a.Layer.FINANCIAL else ():
            balances[account] += amount
    return balances


def gives_cost(actuals: Actuals, cod: int) -> bool:
    """Books that credit depreciation to the assets themselves no longer say what those cost."""
    written_off = _opening(actuals, *m.WRITTEN_DOWN)
    return _opening(actuals, *_PLANT) > 0 and (written_off < 0 or actuals.first <= cod)


def _opening(actuals: Actuals, *accounts: str) -> int:
    return actuals.read(m.debited(*accounts, flows=(Flow.OPENING,)), -1, actuals.months)


@posts(
    "forecast.as_built",
    "Cost and debt as the opening balances give them",
    "按期初余额修正造价与借款",
    [a.WORKS, a.FIXED_COST, a.LOAN_INTEREST],
    [a.TERM_LOANS, a.SHARE_CAPITAL, a.SHORTFALL_EQUITY],
)
def _as_built(actuals: Actuals, project: Project, planned: Counter[str]) -> Iterator[Entry]:
    """What was drawn is what is owed, with what the baseline had repaid. The owners paid the rest.

    Once repayment has begun, a lower balance may be a prepayment and a foreign one an exchange difference,
    so neither changes what was drawn.
    """
    cod = project.timeline.construction_months
    if not gives_cost(actuals, cod):
        return

    def excess(*accounts: str) -> int:
        return _opening(actuals, *accounts) - sum(
            x for name, x in planned.items() if a.is_under(name, accounts)
        )

    fixed = [name for name in planned if a.is_under(name, (a.FIXED_COST,))]
    is_building = actuals.first <= cod or not fixed
    postings = [
        Posting(
            a.WORKS if is_building else max(fixed, key=planned.__getitem__), excess(*_PLANT), Flow.INVESTED
        )
    ]
    for name, loan in project.loans.items():
        account = a.child(a.TERM_LOANS, name)
        is_whole = actuals.first < cod + (loan.grace_payments + 1) * loan.months_each
        if is_whole or (excess(account) < 0 and not loan.currency):
            postings.append(Posting(account, excess(account), Flow.DRAWN))
            yield from _interest_on(max(0, -excess(account)), name, project, range(cod, actuals.first))
    postings.append(Posting(a.SHARE_CAPITAL, -sum(each.amount for each in postings)))
    if kept := tuple(each for each in postings if each.amount):
        memo = "the opening balances of the actual book, less what the baseline had by then"
        yield Entry(actuals.timeline.day_before(min(actuals.first, cod)), kept, "forecast.as_built", memo)


def _interest_on(debt: int, name: str, project: Project, months: range) -> Iterator[Entry]:
    """Debt that the baseline lacked was not free in the years for which it stands in."""
    timeline = project.calendar
    for month in months:
        if interest := round(debt * float(project.loans[name].rate.at(timeline.period_of(month))) / 12):
            postings = (
                Posting(a.child(a.LOAN_INTEREST, name), interest),
                Posting(a.SHORTFALL_EQUITY, -interest),
            )
            memo = "interest on the debt that the opening balances add to the baseline's"
            yield Entry(timeline.day_before(month + 1), postings, "forecast.as_built", memo)
