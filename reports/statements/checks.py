"""Reconciliation: each check reads the same figure in two independent ways, or holds it to a bound."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, lesser
from ledger.core.entries import Flow
from ledger.rules.depreciation import holdings, salvage
from ledger.rules.model import Model
from reports.labels import Message
from reports.statements import flows as f
from reports.statements.declaration import Row
from reports.statements.engine import Statements

Cell = tuple[str, str]
_TAXES = ("normal_tax", "minimum_tax", "tax_payable")

# Pairs of rows that must be equal in every column.
AGREEMENTS: dict[str, tuple[tuple[Cell, Cell], ...]] = {
    "balance_sheet_balances": (
        (("balance_sheet", "total_assets"), ("balance_sheet", "liabilities_and_equity")),
        (("form_b6", "1"), ("form_b6", "2")),
        (("form_b6", "1"), ("balance_sheet", "total_assets")),
    ),
    "cash_agrees": (
        (("sources_uses", "closing_cash"), ("balance_sheet", "cash")),
        (("waterfall", "closing_cash"), ("balance_sheet", "cash")),
        (("form_b4", "4"), ("balance_sheet", "cash")),
    ),
    "loans_agree": ((("loans", "closing"), ("balance_sheet", "term_loans")),),
    "retained_profit_agrees": (
        (("profit_loss", "retained_profit"), ("balance_sheet", "retained_profit")),
        (("form_b3", "6"), ("profit_loss", "net_profit")),
    ),
}


@dataclass(frozen=True)
class Check:
    name: str
    faults: tuple[Message, ...]

    @property
    def ok(self) -> bool:
        return not self.faults

    @property
    def label(self) -> Message:
        return Message(f"checks.{self.name}")


def reconcile(statements: Statements) -> list[Check]:
    """For a batch, a check passes only if it does in every scenario."""
    tests: dict[str, Callable[[Statements], Iterator[Message]]] = {
        "accounts_covered": _accounts_covered,
        "layers_balance": _layers_balance,
        **{name: _agreement(name) for name in AGREEMENTS},
        "equity_flow_agrees": _equity_flow,
    }
    # The rest hold the rules to their word. Real books may show a refund, an overdraft or a write-down.
    if statements.case.kind != "actual":
        tests |= {"loans_end_at_zero": _loans_end, "tax_not_negative": _tax_not_negative}
    if statements.case.kind == "plan":
        tests |= {"salvage_respected": _salvage, "cash_not_negative": _cash_not_negative}
    return [Check(name, tuple(test(statements))) for name, test in tests.items()]


def _differences(statements: Statements, table: str, what: str, gaps: list[Amount]) -> Iterator[Message]:
    """The first column in which a gap that should be zero is not."""
    for column, gap in zip(statements.statement(table).columns, gaps, strict=True):
        if np.any(gap) if isinstance(gap, np.ndarray) else gap:
            worst = float(np.max(np.abs(gap))) / statements.scale("money")
            yield Message("checks.differs", what=what, column=column.name, amount=worst)
            return


def _less(first: list[Amount], second: list[Amount]) -> list[Amount]:
    return [x - y for x, y in zip(first, second, strict=True)]


def _agreement(name: str) -> Callable[[Statements], Iterator[Message]]:
    def test(statements: Statements) -> Iterator[Message]:
        for first, second in AGREEMENTS[name]:
            gaps = _less(statements.values(*first), statements.values(*second))
            yield from _differences(statements, first[0], f"{' '.join(first)} − {' '.join(second)}", gaps)
        if name == "loans_agree":
            owing = statements.evaluate(
                statements.statement("form_b5"), m.owed(a.TERM_LOANS, a.INTEREST_PAYABLE)
            )
            gaps = _less(statements.values("form_b5", "1.6"), owing)
            yield from _differences(statements, "form_b5", "form_b5 1.6", gaps)

    return test


def _accounts_covered(statements: Statements) -> Iterator[Message]:
    def takes(row: Row, account: str) -> bool:
        terms = row.expression.terms if isinstance(row.expression, m.Measure) and row.role == "line" else ()
        return any(term.selection.takes(account, Flow.NONE) for term in terms)

    for account in statements.case.book.accounts():
        if a.layer_of(account) is a.Layer.FINANCIAL:
            table = "profit_loss" if a.is_under(account, (a.INCOME, a.EXPENSES)) else "balance_sheet"
            count = sum(takes(row, account) for row in statements.statement(table).rows)
            if count != 1:
                yield Message("checks.uncovered", account=account, count=count)


def _layers_balance(statements: Statements) -> Iterator[Message]:
    for roots in (a.FINANCIAL, ("Tax",), ("Tariff",), ("Economic",), ("Energy",)):
        sums = statements.evaluate(statements.statement("balance_sheet"), m.held(*roots))
        yield from _differences(statements, "balance_sheet", a.layer_of(roots[0]), sums)


def _equity_flow(statements: Statements) -> Iterator[Message]:
    """Form B.2's net flow is dividends plus the change in cash, less equity paid in."""
    owners = statements.evaluate(
        statements.statement("form_b2"), f.DIVIDENDS + m.debited(a.CASH) - f.EQUITY_PAID_IN
    )
    yield from _differences(
        statements, "form_b2", "form_b2 3", _less(statements.values("form_b2", "3"), owners)
    )


def _loans_end(statements: Statements) -> Iterator[Message]:
    """Nothing is owed after the wind-up, and a plan's senior loans are repaid by their own maturity."""
    book, timeline = statements.case.book, statements.case.book.timeline
    ends = dict.fromkeys(book.accounts(a.LIABILITIES), timeline.periods[-1])
    for name, loan in statements.case.project.loans.items():
        if loan.rank == "senior" and statements.case.kind == "plan":
            maturity = timeline.construction_months + loan.payments * loan.months_each
            ends[a.child(a.TERM_LOANS, name)] = timeline.period_of(maturity - 1)
    for account, period in ends.items():
        left = m.owed(account).read(book, range(period.index + 1))
        if np.any(left):
            yield Message(
                "checks.left", account=account, amount=float(np.max(left)) / statements.scale("money")
            )


def _below(statements: Statements, what: str, values: list[Amount], floor: Amount = 0) -> Iterator[Message]:
    yield from _differences(statements, "balance_sheet", what, [lesser(value - floor, 0) for value in values])


def _tax_not_negative(statements: Statements) -> Iterator[Message]:
    for key in _TAXES:
        yield from _below(statements, f"tax {key}", statements.values("tax", key))
    if statements.case.kind == "plan":
        paid = statements.evaluate(statements.statement("tax"), m.CURRENT_TAX)
        yield from _below(statements, a.CURRENT_TAX, paid)


def _cash_not_negative(statements: Statements) -> Iterator[Message]:
    years = [year.periods for year in statements.case.book.timeline.years]
    for year, cash in zip(
        statements.case.book.timeline.years, m.held(a.CASH).series(statements.case.book, years), strict=True
    ):
        if np.any(cash < 0):
            yield Message(
                "checks.differs",
                what=a.CASH,
                column=year.name,
                amount=float(np.min(cash)) / statements.scale("money"),
            )


def _salvage(statements: Statements) -> Iterator[Message]:
    """Depreciation only grows, so the end of operation is where an asset is lowest."""
    case = statements.case
    life = range(case.book.timeline.operation.stop)
    for holding in holdings(Model(case.project, case.terms)):
        cost = m.held(holding.cost).read(case.book, life)
        values = [(holding.written_off, holding.book, m.held(holding.cost, holding.written_off))]
        values += [(holding.tax_basis, holding.tax, m.held(holding.tax_basis))] if case.project.tax else []
        for account, method, value in values:
            over = salvage(method, cost, case.project.minor_per_unit * holding.borne) - value.read(
                case.book, life
            )
            if np.any(over > 0):
                yield Message(
                    "checks.past_salvage",
                    account=account,
                    amount=float(np.max(over)) / statements.scale("money"),
                )
