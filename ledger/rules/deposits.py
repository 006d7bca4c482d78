"""Interest on the cash and the reserve accounts that were held on the last cash date."""

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, greater, lesser, positive, ratio, total
from ledger.core.money import money
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.model import Model
from ledger.rules.tax import law

_RESERVES = m.held(a.DEBT_SERVICE_RESERVE, a.MAINTENANCE_RESERVE, when="opening")
_CASH = m.held(a.CASH, when="opening")


def _held(model: Model, period: Period) -> tuple[Amount, Amount]:
    """Cash, less what the owners have been paid since; and the reserves."""
    since = model.timeline.since_cash_date(period)
    paid = m.DISTRIBUTIONS.read(model.book, range(since.start, period.index))
    return positive(_CASH.read(model.book, since) - paid), _RESERVES.read(model.book, since)


def monthly_interest(model: Model, period: Period) -> Amount:
    terms = model.project.cash
    return 0 if terms is None else total(_held(model, period)) * (terms.interest.at(period) / 12)


@posts("cash.interest", "Interest on cash and reserves", "存款利息收入", [a.CASH], [a.INTEREST_INCOME])
def earn_interest(model: Model, period: Period) -> None:
    if terms := model.project.cash:
        rate, amount = terms.interest.at(period), monthly_interest(model, period) * period.months
        basis = ("(cash {:m} + reserves {:m}) × {:%} × {:n} ÷ 12", *_held(model, period), rate, period.months)
        model.post("cash.interest", a.CASH, a.INTEREST_INCOME, amount, basis)


@posts(
    "cover.idle_interest",
    "Interest on the owners' own cash",
    "股东留存现金的税后利息",
    [a.IDLE_INTEREST],
    [a.COVER_CONTRA],
)
def note_idle_interest(model: Model, period: Period) -> None:
    """The equity IRR counts cash when it is earned. To count its interest too would count it twice."""
    terms, book, timeline = model.project.cash, model.book, model.timeline
    if terms is None:
        return
    year, rate = timeline.year_to_date(period), total([])
    if model.project.tax:
        now = law(model.project.tax, period, model.terms.holiday_start)
        paid = ratio(m.CURRENT_TAX.read(book, year), m.INTEREST_INCOME.read(book, year))
        rate = lesser(greater(now.rate * (1 - now.waived), now.minimum_rate), paid)
    for each in (timeline.periods[index] for index in year if index in timeline.operation):
        interest = money(_held(model, each)[0] * (terms.interest.at(each) * each.months / 12))
        model.open(each)
        basis = ("interest on cash {:m} × (1 − {:%} tax)", interest, rate)
        model.post("cover.idle_interest", a.IDLE_INTEREST, a.COVER_CONTRA, interest * (1 - rate), basis)
    model.open(period)
