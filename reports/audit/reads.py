"""Which assumptions an entry read, found by tracing the rules that posted it."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from ledger.assumptions.loading import by_year
from ledger.assumptions.paths import Path, parts
from ledger.assumptions.rows import key_at
from ledger.assumptions.schema import default_of
from ledger.books.financials import Financials
from ledger.core.entries import Entry
from ledger.core.graph import Node, Operand, beneath
from ledger.core.series_keys import Posted, pooled
from ledger.solvers.tracing import Assumed, Trace, trace_plan
from reports.model.reading import Indicated, Stated, TracedIndicators, TracedStatements
from reports.statements.listings import flattened


class Reads:
    """A trace follows numbers. With each come the choices of its own table, such as a loan's term and method.

    It stops at what the entry took from the book, since other entries account for that.
    """

    def __init__(self, financials: Financials) -> None:
        self.financials = financials
        self._found: dict[tuple[Posted, int], set[Assumed]] = {}

    @cached_property
    def _trace(self) -> Trace:
        return trace_plan(by_year(self.financials.project), self.financials.terms)

    @cached_property
    def _postings(self) -> dict[str, list[Posted]]:
        found = defaultdict(list)
        for posted in self._trace.book.order:
            found[posted.rule].append(posted)
        return found

    @cached_property
    def _stated(self) -> dict[Path, str]:
        return {parts(path): path for path, _ in flattened(self.financials.project.resolved())}

    @cached_property
    def _choices(self) -> list[Path]:
        """What is not a traced number, and was not left at its default."""
        numbers = {
            key.path for key in self._trace.graph.series if isinstance(key, Assumed) and not key.is_held
        }
        return [
            path
            for text, value in flattened(self.financials.project.resolved())
            if (path := parts(text)) not in numbers
            and not ((field := key_at(path).field) and value == default_of(field))
        ]

    def of(self, entries: list[Entry]) -> list[str]:
        """Paths, in the order of the project file."""
        read = {key for entry in entries for key in self._numbers(entry)}
        return self._paths(read, {table for entry in entries for table in self._named_by(entry)})

    def of_figure(self, table: str, row: str) -> list[str]:
        """What an indicator or a table's row reads, besides the book and other such figures."""
        found = self._indicators
        series = found.series(row) if table == "indicators" else found.statements.series(table, row)
        return self._paths({key for cell in series.cells.values() for key in _assumed(cell)}, set())

    def _paths(self, read: set[Assumed], tables: set[Path]) -> list[str]:
        numbers = {key.path[: key_at(key.path).depth] for key in read}
        tables = {table for table in tables | {path[:-1] for path in numbers} if table}
        choices = {path for path in self._choices if any(path[: len(each)] == each for each in tables)}
        return [text for path, text in self._stated.items() if path in numbers or path in choices]

    @cached_property
    def _indicators(self) -> TracedIndicators:
        return TracedIndicators(TracedStatements(self._trace))

    def _named_by(self, entry: Entry) -> Iterator[Path]:
        names = {part for posting in entry.postings for part in posting.account.split(":")[2:]}
        subject = entry.rule.partition(".")[0]
        for section in {"debt": ("loans",), "depreciation": ("assets", "renovations")}.get(subject, ()):
            yield from ((section, name) for name in names)

    def _numbers(self, entry: Entry) -> Iterator[Assumed]:
        book, accounts = self._trace.book, {pooled(posting.account) for posting in entry.postings}
        period = book.period_of(entry).index
        for posted in self._postings[entry.rule]:
            if {posted.debit, posted.credit} - {""} <= accounts:
                cells = book.series[posted].cells
                # A forecast may post where the plan did not.
                for at in [period] if period in cells else cells if self.financials.kind != "plan" else ():
                    if (posted, at) not in self._found:
                        self._found[posted, at] = _assumed(cells[at])
                    yield from self._found[posted, at]


_LATEST: list[Reads] = []


def reads_of(financials: Financials) -> Reads:
    """A page or a test explains many figures of one book, and one trace serves them all."""
    if not _LATEST or _LATEST[0].financials is not financials:
        _LATEST[:] = [Reads(financials)]
    return _LATEST[0]


def _assumed(cell: Operand) -> set[Assumed]:
    def is_accounted_for(node: Node) -> bool:
        is_figure = node.reads_book or isinstance(node.site, Stated | Indicated)
        return node is not cell and node.op == "cell" and is_figure

    found = beneath([cell], is_accounted_for)
    return {node.site for node in found if isinstance(node.site, Assumed)}
