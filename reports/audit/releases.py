"""What this release's rules and definitions make of a plan that was recorded earlier."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ledger.books.financials import Financials, Headlines
from ledger.core.accounts import Layer, layer_of
from ledger.core.entries import Entry, Kind
from ledger.core.messages import Words
from ledger.solvers.plan import post_plan
from reports.indicators.definitions import indicators_of
from reports.indicators.evaluation import Indicators
from reports.statements.engine import Statements
from reports.table import Unit

# What is recorded with a plan. A key that this release lacks, or that a plan lacks, is passed over.
_HEADLINES = (
    "project_cost debt equity cost_per_kw annual_energy levellised_tariff generation_cost payback "
    "firr firr_after_tax fnpv equity_irr ahec_irr eirr enpv dscr_min dscr_average llcr"
)
NOTICEABLE = 5e-5  # half of the last digit of a rate as it is printed; of a larger figure, that share of it


class Restated(NamedTuple):
    key: str
    label: Words
    unit: Unit
    old: float | None
    new: float | None


def headlines(financials: Financials) -> Headlines:
    found = Indicators(Statements(financials))
    known = found.definitions
    return {key: found.value(key) for key in _HEADLINES.split() if key in known and known[key].formula}


def restated(
    financials: Financials, old: Headlines, new: Headlines, tolerance: float = NOTICEABLE
) -> list[Restated]:
    """The indicators of a book that differ between two readings."""
    definitions = indicators_of(financials.project)
    return [
        Restated(key, definitions[key].label, definitions[key].unit, old[key], now)
        for key, now in new.items()
        if key in old and _differ(old[key], now, tolerance)
    ]


def _differ(old: float | None, new: float | None, tolerance: float) -> bool:
    if old is None or new is None:
        return old != new
    return abs(new - old) > tolerance * max(1.0, abs(old))


def redefined(financials: Financials, tolerance: float = NOTICEABLE) -> list[Restated]:
    """Indicators that were recorded with a book, and that are now read differently from the same entries."""
    recorded = financials.record.indicators if financials.record else None
    return restated(financials, recorded, headlines(financials), tolerance) if recorded else []


def as_seen(financials: Financials) -> Headlines:
    """As they were recorded. A plan of 0.1.0 has none, so they are read from its entries."""
    return headlines(financials) | ((financials.record and financials.record.indicators) or {})


class Drift(NamedTuple):
    """How a plan would change if it were posted today, leaving out what nobody would notice."""

    indicators: list[Restated]
    accounts: list[str]

    def __bool__(self) -> bool:
        return bool(self.indicators or self.accounts)


def drift(recorded: Financials) -> Drift:
    plan = post_plan(recorded.project)
    before, after = _money(entry for _, entry in recorded.entries(())), _money(plan.entries)
    rounding = len(plan.book.timeline.periods)
    accounts = {
        account
        for account, side in before | after
        if abs(after[account, side] - before[account, side]) > rounding + NOTICEABLE * before[account, side]
    }
    return Drift(restated(recorded, as_seen(recorded), headlines(Financials.of(plan))), sorted(accounts))


def _money(entries: Iterable[Entry]) -> Counter[tuple[str, bool]]:
    """Each account's lifetime flows, summed by side. Cutting a period in two leaves them alone."""
    net: Counter[tuple[str, str, bool]] = Counter()
    for entry in entries:
        for account, amount, flow, _ in entry.postings:
            if layer_of(account) is Layer.FINANCIAL:
                net[account, flow, entry.kind is Kind.WIND_UP] += amount
    sides: Counter[tuple[str, bool]] = Counter()
    for (account, *_), amount in net.items():
        sides[account, amount > 0] += abs(amount)
    return sides
