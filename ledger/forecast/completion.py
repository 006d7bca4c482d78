"""A plant that is still being built: when it will be finished, and what is left to spend."""

from collections.abc import Mapping
from math import ceil

from ledger.assumptions.project import Project
from ledger.books.actuals import Actuals
from ledger.books.commissioning import Commissioning, commissioning
from ledger.books.sundries import FINISHING_MONTHS, ByMonth
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, total
from ledger.core.entries import Flow
from ledger.core.money import split
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.construction import budget
from ledger.rules.funding import construction_rate
from ledger.rules.model import Model

_SNAGS = 0.005  # of the budget: a plant with no more than this left to spend is finished
_SPENT = m.held(a.IN_PROGRESS, *m.ASSET_COSTS, a.INPUT_VAT) - m.held(
    a.IDC, a.LOAN_FEES, a.CONSTRUCTION_EXCHANGE
)


def expected_cod(actuals: Actuals, project: Project) -> Commissioning:
    """What has happened; or else what is assumed, until that month comes with the plant unfinished."""
    if began := commissioning(actuals):
        return began
    assumed, planned = project.timeline.construction_months, actuals.timeline.construction_months
    whole = float(total(line.amount for line in budget(Model(project, actuals.baseline.terms))))
    left = max(0.0, 1 - actuals.standing(_SPENT, actuals.months) / whole - _SNAGS) if whole else 0.0
    if assumed > actuals.months or (assumed == actuals.months and not left):
        return Commissioning(assumed, "baseline" if assumed == planned else "assumed")
    return Commissioning(actuals.months + ceil(max(planned, 1) * left), "estimated")


@posts(
    "forecast.budget",
    "Spending set against the budget",
    "已支出款项对应至概算项目",
    [a.IN_PROGRESS],
    [a.IN_PROGRESS],
)
def charge_to_budget(month: int, model: Model, period: Period) -> None:
    """Real books have no account for contingencies, and often none for each asset.

    So spending under no budget line, and any line's overrun up to the contingencies, is set against what is
    left. The rules would otherwise spend that money a second time.
    """
    if period.start != month or not period.months or not model.book.balance(a.IN_PROGRESS):
        return
    lines = [line for line in budget(model) if line.account != a.INPUT_VAT]
    left = {x.account: int(x.amount - x.spent.read(model.book, range(period.index + 1))) for x in lines}
    assets, contingencies = (
        [name for name in left if a.is_under(name, (a.WORKS,)) == is_asset] for is_asset in (True, False)
    )
    named = (*left, a.IDC, a.LOAN_FEES, a.CONSTRUCTION_EXCHANGE)
    unnamed = {
        x: int(spent) for x, spent in model.book.open_balances(a.IN_PROGRESS) if not a.is_under(x, named)
    }
    overruns = {name: min(-left[name], int(model.book.balance(name))) for name in assets}
    for spent, takers in ((unnamed, assets), (unnamed, contingencies), (overruns, contingencies)):
        for source in spent:
            spent[source] -= _move(model, month, source, spent[source], takers, left)


def _move(model: Model, month: int, source: str, most: int, takers: list[str], left: dict[str, int]) -> int:
    room: list[Amount] = [max(0, left[name]) for name in takers]
    amount, day = max(0, min(most, int(total(room)))), model.timeline.first_day(month)
    basis = ("{:m} spent under {}, shared by what is left of each line", amount, source)
    for name, part in zip(takers, split(amount, room), strict=True) if amount else ():
        model.post("forecast.budget", name, source, part, basis, Flow.INVESTED, day)
        left[name] -= int(part)
    return amount


@posts("forecast.finishing", "Works finished after COD", "投产后的尾工", [a.IN_PROGRESS], [a.SHARE_CAPITAL])
def finish_works(month: int, model: Model, period: Period) -> None:
    """A plant that runs with its works still open has the rest of its budget to spend. The owners pay."""
    since_cod = month - model.timeline.construction_months
    if period.start != month or not period.is_operating or since_cod >= FINISHING_MONTHS:
        return
    book = model.book
    if book.balance(a.IN_PROGRESS) > total(map(book.balance, m.ASSET_COSTS)):
        whole = total(line.amount for line in budget(model) if line.account != a.INPUT_VAT)
        spent = (_SPENT - m.held(a.INPUT_VAT)).read(book, range(period.index + 1))
        basis = ("budget {:m} − {:m} spent", whole, spent)
        day = model.timeline.first_day(month)
        model.post(
            "forecast.finishing", a.WORKS, a.SHARE_CAPITAL, max(0, whole - spent), basis, Flow.INVESTED, day
        )


def unbooked_idc(actuals: Actuals, project: Project) -> dict[str, ByMonth]:
    """Each loan's interest for the months of construction since the books last charged any."""
    timeline = project.calendar
    found: dict[str, ByMonth] = {}
    months = range(max(0, actuals.first), min(actuals.months, timeline.construction_months))
    others = {name: [a.child(a.IDC, x) for x in project.loans if x != name] for name in project.loans}
    for name, loan in project.loans.items() if project.construction.interest != "none" else ():
        capitalised = m.debited(a.IDC, but=(Flow.CAPITALISED,)) - m.debited(
            *others[name], but=(Flow.CAPITALISED,)
        )
        expensed = actuals.monthly(m.debited(a.child(a.LOAN_INTEREST, name)))[: months.stop]
        charged = [
            at for series in (actuals.monthly(capitalised), expensed) for at, x in enumerate(series) if x > 0
        ]
        owed = [0, *actuals.month_ends(m.owed(a.child(a.TERM_LOANS, name)))]
        for at in months[max(0, max(charged, default=-1) + 1 - months.start) :]:
            rate = float(construction_rate(timeline, timeline.period_of(at), loan))
            if (interest := round((owed[at] + owed[at + 1]) / 2 * rate / 12)) > 0:
                found.setdefault(name, {})[at] = interest
    return found


@posts(
    "forecast.idc",
    "Interest during construction, not yet booked",
    "补计建设期利息",
    [a.IDC],
    [a.SHARE_CAPITAL],
)
def catch_up_interest(lacking: Mapping[str, ByMonth], model: Model, period: Period) -> None:
    """Left out, it would make the plant look cheap. The owners pay, as they do for any overrun."""
    for name, by_month in lacking.items():
        if period.months and (amount := by_month.get(period.start)):
            basis = ("at the agreed rate, and not yet in the books: {:m}", amount)
            model.post("forecast.idc", a.child(a.IDC, name), a.SHARE_CAPITAL, amount, basis, Flow.INVESTED)
