"""From the baseline's returns to the forecast's, through cost, delay, energy, price, running cost, financing.

A forecast is part fact, so no list of inputs leads to it. Instead the baseline is posted again for each step,
made to match one more of the forecast's figures year by year. Tax and debt then follow by the same rules.
"""

from collections.abc import Callable, Iterator

from ledger.assumptions.loading import by_year
from ledger.assumptions.paths import replaced
from ledger.assumptions.project import Project
from ledger.assumptions.trading import Cost, Income, Sized
from ledger.assumptions.yearly import Yearly
from ledger.books.financials import Financials
from ledger.books.recorded import open_book
from ledger.core import measures as m
from ledger.core.book import Book
from ledger.solvers.deal import financial_close
from ledger.solvers.plan import post_plan
from ledger.store import BASELINE, FORECAST, BookVersion, Reader
from reports.analysis.batches import Values, values_of
from reports.analysis.bridge import KEYS, RELEASE, BridgeStep, steps_between
from reports.indicators.evaluation import Indicators
from reports.statements.engine import Statements

_RUNNING = m.OPERATING_COST + m.SALES_TAX + m.RENOVATION
_GAP = "bridge"  # the name of the income and of the cost that make up a difference
_CLOSE = 1e-6  # rounding differs between a book by month and one by year

# A plan, posted, and the forecast; and that plan with one more figure matched, or None if it matched already.
Match = Callable[[Financials, Financials], Project | None]


def forecast_bridge(baseline: Financials, forecast: Financials) -> list[BridgeStep]:
    """The steps add up to the whole change. The last also holds the timing of tax and working capital."""
    before, after = _values(baseline), _values(forecast)
    plan = _posted(financial_close(by_year(baseline.project), baseline.terms).project)
    values = _values(plan)
    # Between two books of one release, a corrected rule has moved nothing.
    stages = [(RELEASE, values)] if baseline.other_release not in (None, forecast.other_release) else []
    steps = steps_between(before, stages)
    start, matched = values, []
    for name, match in _MATCHES:
        if project := match(plan, forecast):
            plan = _posted(project)
            values = _values(plan)
        matched.append((name, values))
    steps += steps_between(start, matched)
    return [*steps, BridgeStep("financing", {key: _rest(key, before, after, steps) for key in KEYS})]


def bridge_between(ledger: Reader, old: BookVersion, new: BookVersion) -> list[BridgeStep]:
    """Of two recorded books, of which one at least is a forecast."""
    if new.name != FORECAST:
        return _less([], bridge_between(ledger, new, old))
    start = old.reference if old.name != FORECAST else f"{BASELINE}@{old.notes['baseline']}"
    baseline, forecast = open_book(ledger, start), open_book(ledger, new.reference)
    if baseline.project.currency != forecast.project.currency:
        return []
    earlier = forecast_bridge(baseline, open_book(ledger, old.reference)) if old.name == FORECAST else []
    return _less(forecast_bridge(baseline, forecast), earlier)


def _less(steps: list[BridgeStep], others: list[BridgeStep]) -> list[BridgeStep]:
    def change(step: BridgeStep | None, other: BridgeStep | None, key: str) -> float | None:
        first, second = (each.indicators[key] if each else 0.0 for each in (step, other))
        return None if first is None or second is None else first - second

    own, taken = ({step.name: step for step in each} for each in (steps, others))
    return [
        BridgeStep(name, {key: change(own.get(name), taken.get(name), key) for key in KEYS})
        for name in own | taken
    ]


def _rest(key: str, before: Values, after: Values, steps: list[BridgeStep]) -> float | None:
    start, end = before.get(key), after.get(key)
    if start is None or end is None:
        return None
    return end - start - sum(step.indicators[key] or 0.0 for step in steps)


def _posted(project: Project) -> Financials:
    return Financials.of(post_plan(project, record=False, lowest_cash=False))


def _values(financials: Financials) -> Values:
    return values_of(Indicators(Statements(financials)))


def _in_life(measure: m.Measure, book: Book) -> float:
    return float(measure.read(book, range(len(book.timeline.periods))))


def _by_year(measure: m.Measure, book: Book) -> list[float]:
    return list(map(float, measure.series(book, list(book.timeline.operating_year_periods.values()))))


def _are_close(first: list[float], second: list[float]) -> bool:
    return all(abs(x - y) <= _CLOSE * max(abs(x), abs(y)) + 12 for x, y in zip(first, second, strict=True))


def _cost(plan: Financials, forecast: Financials) -> Project | None:
    planned, expected = (_in_life(m.SPENDING, each.book) for each in (plan, forecast))
    if not planned or _are_close([planned], [expected]):
        return None
    factor = expected / planned
    assets = {
        name: asset.model_copy(update={"cost": asset.cost * factor, "vat_amount": asset.vat_amount * factor})
        for name, asset in plan.project.assets.items()
    }
    return replaced(plan.project, "assets", assets)


def _delay(plan: Financials, forecast: Financials) -> Project | None:
    """With the months in which the money was really spent, since money that waits earns nothing."""
    dates, timeline = forecast.project.timeline, forecast.book.timeline
    if dates == plan.project.timeline.model_copy(update={"step": dates.step}):
        return None
    project = replaced(plan.project, "timeline", dates.model_copy(update={"step": "year"}))
    spent = [
        max(0.0, float(m.SPENDING.read(forecast.book, range(at, at + 1)))) for at in timeline.construction
    ]
    if sum(spent):
        project = replaced(project, "construction.phasing", [each / sum(spent) for each in spent])
    # A longer construction would add to the price contingency, which the step before has counted.
    return _cost(_posted(project), forecast) or project


def _energy(plan: Financials, forecast: Financials) -> Project | None:
    planned, revenue = _by_year(m.SALEABLE_ENERGY, plan.book), _by_year(m.ENERGY_REVENUE, plan.book)
    expected = list(_energy_sold(forecast.book, planned, revenue))
    if _are_close(planned, expected):
        return None
    timeline = plan.book.timeline
    output = (
        plan.project.energy.output.at(timeline.periods[x.start])
        for x in timeline.operating_year_periods.values()
    )
    levels = (
        level * (new / old if old else 1) for level, old, new in zip(output, planned, expected, strict=True)
    )
    return replaced(plan.project, "energy.output", Yearly.of(*levels))


def _energy_sold(book: Book, planned: list[float], revenue: list[float]) -> Iterator[float]:
    """A month with no reading is taken to have sold its energy at the planned price."""
    for periods, energy, earned in zip(
        book.timeline.operating_year_periods.values(), planned, revenue, strict=True
    ):
        months = [range(index, index + 1) for index in periods]
        sold = zip(m.SALEABLE_ENERGY.series(book, months), m.ENERGY_REVENUE.series(book, months), strict=True)
        yield float(sum(metered or (billed * energy / earned if earned else 0) for metered, billed in sold))


def _made_up(section: str, measure: m.Measure) -> Match:
    def match(plan: Financials, forecast: Financials) -> Project | None:
        planned, expected = (_by_year(measure, each.book) for each in (plan, forecast))
        if _are_close(planned, expected):
            return None
        gaps = ((new - old) / plan.project.minor_per_unit for old, new in zip(planned, expected, strict=True))
        items = getattr(plan.project, section)
        name = _GAP + "_" * max(map(len, items), default=0)  # longer than any of the user's
        item = _ITEMS[section].model_construct(amount=Yearly.of(*gaps))
        return replaced(plan.project, section, items | {name: item})

    return match


_ITEMS: dict[str, type[Sized]] = {"income": Income, "costs": Cost}
_MATCHES: tuple[tuple[str, Match], ...] = (
    ("cost", _cost),
    ("delay", _delay),
    ("energy", _energy),
    ("price", _made_up("income", m.REVENUE)),
    ("running_cost", _made_up("costs", _RUNNING)),
)
