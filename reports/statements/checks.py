"""Reconciliation: each check reads the same figure in two independent ways, or holds it to a bound."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ledger.books.financials import Financials
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, is_nil, lesser
from ledger.core.entries import Flow
from ledger.core.messages import Message
from ledger.core.timeline import Period
from ledger.rules.depreciation import holdings, salvage
from ledger.rules.model import Model
from ledger.rules.schedule import served
from reports.statements import flows as f
from reports.statements.declaration import Row
from reports.statements.engine import Statements

Cell = tuple[str, str]
_NOTHING = m.Measure()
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
class YearlyFigures:
    """In every column of a table, `first` equals `second`; or, with `at_least`, is not below it."""

    what: str
    table: str
    first: Cell | m.Measure
    second: Cell | m.Measure = _NOTHING
    at_least: bool = False


@dataclass(frozen=True)
class Final:
    """At the end of a period an account's `balance` is zero; or, with a `floor`, is not below that."""

    account: str
    balance: m.Measure
    period: Period
    floor: Amount | None = None


@dataclass(frozen=True)
class Covered:
    """Every financial account is in exactly one line of the balance sheet or the profit and loss."""


Condition = YearlyFigures | Final | Covered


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
    return [
        Check(name, tuple(fault for each in wanted for fault in _faults(statements, each)))
        for name, wanted in conditions(statements.financials).items()
    ]


def conditions(financials: Financials) -> dict[str, list[Condition]]:
    """What each check asks. The workbook turns the same conditions into formulas."""
    layers = (a.FINANCIAL, ("Tax",), ("Tariff",), ("Economic",), ("Energy",), ("Cover",))
    found: dict[str, list[Condition]] = {
        "accounts_covered": [Covered()],
        "layers_balance": [
            YearlyFigures(a.layer_of(roots[0]), "balance_sheet", m.held(*roots)) for roots in layers
        ],
    }
    for name, pairs in AGREEMENTS.items():
        found[name] = [YearlyFigures(f"{' '.join(x)} − {' '.join(y)}", x[0], x, y) for x, y in pairs]
    owing = m.owed(a.TERM_LOANS, a.INTEREST_PAYABLE)
    found["loans_agree"].append(YearlyFigures("form_b5 1.6", "form_b5", ("form_b5", "1.6"), owing))
    owners = m.DISTRIBUTIONS + m.debited(a.CASH) - f.EQUITY_PAID_IN
    found["equity_flow_agrees"] = [YearlyFigures("form_b2 3", "form_b2", ("form_b2", "3"), owners)]
    # The rest hold the rules to their word. Real books may show a refund, an overdraft or a write-down.
    if financials.kind != "actual":
        found["loans_end_at_zero"] = list(_loans_end(financials))
        found["tax_not_negative"] = [
            YearlyFigures(f"tax {key}", "tax", ("tax", key), at_least=True) for key in _TAXES
        ]
    if financials.kind == "plan":
        found["tax_not_negative"].append(YearlyFigures(a.CURRENT_TAX, "tax", m.CURRENT_TAX, at_least=True))
        found["salvage_respected"] = list(_salvage(financials))
        # Shortfalls are funded on cash dates, which release 0.1.0 took to be the fiscal years' ends.
        table = "cover" if financials.terms.watches_cash else "balance_sheet"
        found["cash_not_negative"] = [YearlyFigures(a.CASH, table, m.held(a.CASH), at_least=True)]
    return found


def _loans_end(financials: Financials) -> Iterator[Final]:
    """Nothing is owed after the wind-up, and a plan's senior loans are repaid by their own maturity."""
    timeline = financials.book.timeline
    ends = dict.fromkeys(financials.book.accounts(a.LIABILITIES), timeline.periods[-1])
    for name in financials.project.senior_loans if financials.kind == "plan" else ():
        loan = served(financials.project, name)
        maturity = timeline.construction_months + loan.payments * loan.months_each
        ends[a.child(a.TERM_LOANS, name)] = timeline.period_of(maturity - 1)
    return (Final(account, m.owed(account), period) for account, period in ends.items())


def _salvage(financials: Financials) -> Iterator[Final]:
    """Depreciation only grows, so the end of operation is where an asset is lowest."""
    last = financials.book.timeline.periods[-2]
    for holding in holdings(Model(financials.project, financials.terms)):
        cost = m.held(holding.cost).read(financials.book, range(last.index + 1))
        values = [(holding.written_off, holding.book, m.held(holding.cost, holding.written_off))]
        values += (
            [(holding.tax_basis, holding.tax, m.held(holding.tax_basis))] if financials.project.tax else []
        )
        for account, method, value in values:
            yield Final(
                account, value, last, salvage(method, cost, financials.project.minor_per_unit * holding.borne)
            )


def gaps(statements: Statements, condition: YearlyFigures) -> list[Amount]:
    """By how much each column misses the condition."""
    table = statements.statement(condition.table)
    first, second = (
        statements.evaluate(table, side) if isinstance(side, m.Measure) else statements.values(*side)
        for side in (condition.first, condition.second)
    )
    found = [x - y for x, y in zip(first, second, strict=True)]
    return [lesser(gap, 0) for gap in found] if condition.at_least else found


def final_gap(financials: Financials, condition: Final) -> Amount:
    balance = condition.balance.read(financials.book, range(condition.period.index + 1))
    return balance if condition.floor is None else lesser(balance - condition.floor, 0)


def _faults(statements: Statements, condition: Condition) -> Iterator[Message]:
    def worst(gap: Amount) -> float:
        return float(np.max(np.abs(gap))) / statements.scale("money")

    match condition:
        case Covered():
            yield from _accounts_covered(statements)
        case Final(account, _, _, floor):
            if not is_nil(gap := final_gap(statements.financials, condition)):
                key = "checks.left" if floor is None else "checks.past_salvage"
                yield Message(key, account=account, amount=worst(gap))
        case YearlyFigures(what, table):
            for column, gap in zip(
                statements.statement(table).columns, gaps(statements, condition), strict=True
            ):
                if not is_nil(gap):
                    yield Message("checks.differs", what=what, column=column.name, amount=worst(gap))
                    return


def leaves(statements: Statements) -> Iterator[tuple[str, Row, tuple[str, ...]]]:
    """Each line of the two statements that must hold every account: its table, itself and its accounts."""
    for table in ("balance_sheet", "profit_loss"):
        for row in statements.statement(table).rows:
            if isinstance(row.expression, m.Measure) and row.role == "line":
                taken = (term.selection for term in row.expression.terms)
                names = dict.fromkeys(x for each in taken for x in each.accounts if each.takes(x, Flow.NONE))
                own = (x for x in names if a.is_under(x, (a.INCOME, a.EXPENSES)) == (table == "profit_loss"))
                yield table, row, tuple(own)


def _accounts_covered(statements: Statements) -> Iterator[Message]:
    lines = [accounts for _, _, accounts in leaves(statements)]
    for account in statements.financials.book.accounts():
        if a.layer_of(account) is a.Layer.FINANCIAL:
            count = sum(a.is_under(account, accounts) for accounts in lines)
            if count != 1:
                yield Message("checks.uncovered", account=account, count=count)
