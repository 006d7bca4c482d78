"""From a plan to the rows of its model."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce

from ledger.assumptions.loading import by_year
from ledger.assumptions.paths import Path
from ledger.assumptions.project import Project
from ledger.assumptions.rows import open_years, with_years
from ledger.core.amounts import Amount, greater, size, where
from ledger.core.graph import Label, Series
from ledger.core.messages import Message
from ledger.rules.terms import Terms
from ledger.solvers.tracing import ONCE, SIGNED, Trace, assumed, trace_plan
from reports.indicators.formulas import Line
from reports.indicators.verdict import ROUNDING, Test, judge
from reports.model.cases import Offer, offer_of
from reports.model.circles import break_circles
from reports.model.folding import Folding
from reports.model.formulas import Formulas
from reports.model.reading import TracedIndicators, TracedStatements, figure, placed
from reports.model.rows import ModelRow
from reports.model.timing import Clock, word
from reports.statements.checks import AGREEMENTS
from reports.statements.engine import Statements

# These are shown whole. Of any other table, the model has the rows that an indicator or a check reads.
STATEMENTS = ("construction", "profit_loss", "waterfall", "sources_uses", "balance_sheet")
WHOLE = (*STATEMENTS, "cover", "covenant_tests", "returns", "dated_returns")


@dataclass(frozen=True)
class Workings:
    trace: Trace
    statements: TracedStatements
    indicators: TracedIndicators
    folding: Folding
    formulas: Formulas
    postings: list[ModelRow]  # in the order in which the rules act
    results: list[ModelRow]
    checks: list[ModelRow]  # each is 1 if it fails
    tests: list[tuple[Test, ModelRow]]  # of the verdict, each with its threshold
    rounding: ModelRow
    offer: Offer
    open_years: frozenset[Path]  # inputs of which the formulas read each of the near years

    def row(self, series: Series) -> ModelRow:
        return self.folding.rows[series]

    def agrees_with(self, recorded: Statements) -> bool:
        """To a millionth of project cost, as only rounding should part them."""
        allowed = max(
            figure(self.trace.terms.project_cost) / 1e6, 100 * len(self.trace.book.timeline.periods)
        )
        return all(
            abs(figure(own) - kept) <= allowed
            for key in ("cash", "total_assets", "total_liabilities", "retained_profit")
            for own, kept in zip(
                *(x.values("balance_sheet", key) for x in (self.statements, recorded)), strict=True
            )
        )

    def is_pinned(self, row: ModelRow) -> bool:
        """Whether some rule took this assumption as a plain number."""
        return row.series is not None and not self.trace.graph.pinned.isdisjoint(row.series.cells.values())


def workings_of(project: Project, terms: Terms) -> Workings:
    project = by_year(project)
    offer = offer_of(project, terms)
    years = open_years(project)
    closed = with_years(offer.closed, years) if any(offer.changes.values()) else None
    trace = trace_plan(with_years(project, years), terms, closed)
    statements = TracedStatements(trace)
    indicators = TracedIndicators(statements)
    postings = [trace.book.series[posted] for posted in trace.book.order if posted.rule]
    results = [indicators.series(key) for key, each in indicators.definitions.items() if each.formula]
    checks, tests = list(_checks(trace, indicators)), list(_tests(indicators))
    wanted = [*postings, *_lines(statements), *results, *checks, *(threshold for _, threshold in tests)]
    folding = _folding(trace, postings)
    folding.fold(wanted)
    rows, clock = folding.rows.__getitem__, Clock(project)
    formulas = Formulas(folding, clock, list(map(rows, wanted)))
    break_circles(formulas)
    return Workings(
        *(trace, statements, indicators, folding, formulas),
        postings=list(map(rows, postings)),
        results=list(map(rows, results)),
        checks=list(map(rows, checks)),
        tests=[(test, rows(threshold)) for test, threshold in tests],
        offer=offer,
        open_years=frozenset(years),
        rounding=clock.constant(ROUNDING, rows(results[0])),
    )


def _lines(statements: TracedStatements) -> Iterator[Series]:
    for table in filter(WHOLE.__contains__, statements.applicable()):
        for row in statements.statement(table).rows:
            if row.expression and (series := statements.series(table, row.key)).cells:
                yield series


def _folding(trace: Trace, postings: list[Series]) -> Folding:
    books = sorted(trace.graph.books, key=lambda book: book is not trace.book)
    for book in books:
        book.close()
    every = [*postings, *(x for book in books for x in book.series.values()), *trace.graph.series.values()]
    return Folding(dict.fromkeys(every), (x for book in books for x in book.statements_of_account().values()))


def _checks(trace: Trace, indicators: TracedIndicators) -> Iterator[Series]:
    """Those of the engine's checks that lie between tables which the model has."""
    statements, project = indicators.statements, trace.project
    faults: dict[Message, Amount] = {}
    for name, pairs in AGREEMENTS.items():
        gaps = [indicators.greatest_gap(Line(*x), Line(*y)) for x, y in pairs if {x[0], y[0]} <= set(WHOLE)]
        faults |= {Message(f"checks.{name}"): reduce(greater, gaps)} if gaps else {}
    shares = [each.share for each in project.loans.values()] + [x.share for x in project.grants.values()]
    if any(share is not None for share in shares):
        is_signed = assumed(trace.graph, SIGNED, 0, 0.0) if SIGNED in trace.graph.series else 0
        gap = size(trace.terms.funded_cost - trace.terms.project_cost)
        faults[word("sizing_check")] = where(is_signed, 0, gap)
    for label, gap in faults.items():
        series = trace.graph.declare(("check", label.key), ONCE, Label(label, unit="count"))
        placed(statements, series, 0, where(gap > project.currency.minor_units, 1, 0), 1, "count")
        yield series


def _tests(indicators: TracedIndicators) -> Iterator[tuple[Test, Series]]:
    for number, test in enumerate(judge(indicators).tests):
        unit = indicators.definitions[test.indicator].unit
        series = indicators.graph.declare(("threshold", number), ONCE, Label(word("threshold"), unit=unit))
        placed(indicators.statements, series, 0, test.threshold, 1, "")
        yield replace(test, threshold=figure(test.threshold)), series
