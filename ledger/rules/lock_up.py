"""The lenders' lock-up: on a cash date whose tests fail, nothing goes to owners or subordinated lenders."""

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, named, ratio, total, where
from ledger.core.money import LARGEST
from ledger.core.timeline import Period
from ledger.rules.model import Model
from ledger.rules.year_end import expected_charges, months_operated, year_end

# A ratio that is at its level, as a sculpted loan's may be, passes however its amounts were rounded.
_AT_LEVEL = 1 - 1e-6
_TERM_DEBT = m.owed(a.TERM_LOANS)


def is_locked_up(model: Model, period: Period, date: int) -> Amount:
    """After a period, by the tests of the cash date on which `date` months have passed."""
    levels, timeline = model.project.covenants, model.timeline
    tests = []
    if levels.lock_up_dscr is not None and date >= timeline.construction_months + 12:
        tests.append(_fails_dscr(model, period, date, levels.lock_up_dscr))
    if levels.lock_up_llcr is not None and model.terms.cfads_ahead and date < timeline.months:
        tests.append(_fails_llcr(model, date, levels.lock_up_llcr))
    if levels.lock_up_gearing is not None:
        tests.append(where(room_under_gearing(model, date) < 0, 1, 0))
    return named(total(tests) > 0, "Locked up", "限制分配") if tests else False


def _fails_dscr(model: Model, period: Period, date: int, level: Amount) -> Amount:
    timeline = model.timeline
    year = timeline.between(date - 12, date)
    cash, service = (measure.read(model.book, year) for measure in m.DSCR[model.project.appraisal.dscr])
    if not period.ends_fiscal_year:
        share = months_operated(timeline, period) / months_operated(timeline, year_end(timeline, period))
        cash = cash - expected_charges(model, period, with_interest=True) * share
    is_served = m.TERM_DEBT_SERVICE.read(model.book, year) > 0
    return where(is_served, where(cash < service * level * _AT_LEVEL, 1, 0), 0)


def _fails_llcr(model: Model, date: int, level: Amount) -> Amount:
    timeline, past = model.timeline, model.timeline.between(-1, date)
    debt = m.owed(*(a.child(a.TERM_LOANS, name) for name in model.project.senior_loans)).read(
        model.book, past
    )
    value = model.terms.cfads_ahead[(date - timeline.construction_months) // timeline.cash_months]
    cover = value + m.held(a.DEBT_SERVICE_RESERVE).read(model.book, past)
    return where(debt > 0, where(cover < debt * level * _AT_LEVEL, 1, 0), 0)


def room_under_gearing(model: Model, date: int) -> Amount:
    """The equity above what the lock-up level asks for. Once the term loans are repaid there is no limit."""
    level, past = model.project.covenants.lock_up_gearing, model.timeline.between(-1, date)
    assert level is not None
    debt, equity = m.BORROWINGS.read(model.book, past), m.NET_ASSETS.read(model.book, past)
    room = equity - ratio(debt * (1 - level), level, otherwise=LARGEST)
    return where(_TERM_DEBT.read(model.book, past) > 0, room, m.held(a.CASH).read(model.book, past))
