"""The lines that variance compares. Money is in minor units and energy in watt-hours, so sums are exact."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ledger.books.financials import Financials
from ledger.books.months import span
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.entries import Flow
from ledger.core.messages import Message, Words
from ledger.core.money import money
from ledger.core.timeline import Column
from ledger.rules.construction import COST_ACCOUNTS
from reports.statements.engine import Statements
from reports.table import Role, Unit

MORE, LESS = 1, -1  # which is the better
SOLD = m.debited(a.ENERGY_SOLD)
SALES = m.credited(a.ENERGY_SALES)
UNKNOWN = math.nan

_GAINS = (
    "energy_revenue",
    "other_income",
    "revenue",
    "ebitda",
    "ebit",
    "disposal_gain",
    "profit_before_tax",
    "net_profit",
)
_AFTER_DEPRECIATION = ("ebit", "profit_before_tax", "net_profit")
_BALANCES = {
    **dict.fromkeys(("cash", "debt_service_reserve", "total_equity"), MORE),
    **dict.fromkeys(("working_capital", "term_loans", "working_capital_loan", "short_term_loan"), LESS),
}
_BROUGHT_FORWARD = (Flow.OPENING,)
PROJECT_COST = m.PROJECT_COST + m.debited(a.IN_PROGRESS, *m.ASSET_COSTS, flows=_BROUGHT_FORWARD)


@dataclass(frozen=True)
class VarianceLine:
    key: str
    label: Words
    plan: float
    actual: float
    better: int
    unit: Unit = "money"
    role: Role = "line"
    is_effect: bool = False  # a part of another line's variance, with no plan or actual of its own
    timing: float = 0  # the part of the variance that only waits to be booked

    @property
    def variance(self) -> float:
        return self.actual - self.plan


@dataclass(frozen=True)
class Books:
    plan: Financials
    actual: Financials

    def read(self, measure: m.Measure, column: Column) -> tuple[float, float]:
        planned, booked = (
            float(measure.read(financials.book, column.periods)) for financials in (self.plan, self.actual)
        )
        return planned, booked

    def month(self, month: int) -> Column:
        return span(self.plan.book.timeline, month, month + 1)


def _statement(books: Books, table: str, column: Column) -> list[VarianceLine]:
    """A declared statement's rows, of either book, in which less is better."""
    sides = [Statements(financials, columns=(column,)) for financials in (books.plan, books.actual)]
    planned, booked = ({row.key: row for row in side.statement(table).rows} for side in sides)
    keys = list(planned)
    for before, key in zip([None, *booked], booked, strict=False):
        if key not in planned:
            keys.insert(keys.index(before) + 1 if before else 0, key)
    lines = []
    for key in keys:
        row = planned.get(key) or booked[key]
        plan, actual = (
            float(side.values(table, key)[0]) if key in rows else 0.0
            for side, rows in zip(sides, (planned, booked), strict=True)
        )
        if plan or actual or not row.optional:
            lines.append(VarianceLine(key, row.label, plan, actual, LESS, row.unit, row.role))
    return lines


def profit_loss(books: Books, column: Column, unbooked: float) -> list[VarianceLine]:
    """`unbooked` is the depreciation that the period's plan has and its books do not have yet."""
    lines = _statement(books, "profit_loss", column)
    last = [line.key for line in lines].index("net_profit")
    lines = [replace(line, better=MORE) if line.key in _GAINS else line for line in lines[: last + 1]]
    timing = dict.fromkeys(_AFTER_DEPRECIATION, unbooked) | {"depreciation": -unbooked}
    lines = [replace(line, timing=timing.get(line.key, 0)) for line in lines]
    label = Message("tracking.unbooked_depreciation")
    memo = VarianceLine(
        "unbooked_depreciation", label, 0, unbooked, MORE, role="memo", is_effect=True, timing=unbooked
    )
    return [*lines, memo] if unbooked else lines


def unbooked_depreciation(books: Books, since: int, end: int) -> float:
    """The plan's, for the months from `since` up to `end` that come after the last charge in the books."""
    unbooked = 0.0
    for month in reversed(range(since, end)):
        planned, booked = books.read(m.DEPRECIATION, books.month(month))
        if booked:
            break
        unbooked += planned
    return unbooked


def costs(books: Books, column: Column) -> list[VarianceLine]:
    """With whatever the books hold under no name of the project's, so that the lines add up."""
    lines = _statement(books, "costs", column)
    at = [line.key for line in lines].index("operating_cost")
    return [*_with_rest(lines[:at], lines[at]), *lines[at + 1 :]]


def _with_rest(parts: list[VarianceLine], whole: VarianceLine) -> list[VarianceLine]:
    plan, actual = whole.plan - sum(p.plan for p in parts), whole.actual - sum(p.actual for p in parts)
    rest = VarianceLine("other", Message("tracking.not_named"), plan, actual, LESS)
    return [*(line for line in (*parts, rest) if line.plan or line.actual), whole]


def balances(books: Books, column: Column, unbooked: float) -> list[VarianceLine]:
    lines = _statement(books, "balance_sheet", column)
    return [
        replace(line, better=_BALANCES[line.key], role="line", timing=unbooked * (line.key == "total_equity"))
        for line in lines
        if line.key in _BALANCES and (line.plan or line.actual)
    ]


def construction(books: Books, to_date: Column) -> list[VarianceLine]:
    parts = [
        VarianceLine(key, label, *books.read(measure, to_date), LESS)
        for key, label, measure in budget_lines(books.plan)
    ]
    whole = VarianceLine(
        "project_cost", Message("rows.project_cost"), *books.read(PROJECT_COST, to_date), LESS, role="total"
    )
    return _with_rest(parts, whole)


def budget_lines(financials: Financials) -> Iterator[tuple[str, Words, m.Measure]]:
    for name, asset in financials.project.assets.items():
        works, finished = a.child(a.WORKS, name), a.child(COST_ACCOUNTS[asset.kind], name)
        spent = m.debited(works, but=(Flow.CAPITALISED, Flow.WRITTEN_OFF)) + m.debited(
            finished, flows=(Flow.INVESTED,)
        )
        yield f"asset.{name}", name, spent + m.debited(works, finished, flows=_BROUGHT_FORWARD)
    yield "physical_contingency", Message("rows.physical_contingency"), m.PHYSICAL_CONTINGENCY
    yield "price_contingency", Message("rows.price_contingency"), m.PRICE_CONTINGENCY
    yield "vat", Message("rows.asset_vat"), m.ASSET_VAT
    yield "idc", Message("rows.idc"), m.IDC + m.debited(a.IDC, flows=_BROUGHT_FORWARD)
    yield "fees", Message("rows.fees"), m.LOAN_FEES
    yield "exchange", Message("rows.exchange_loss"), m.CONSTRUCTION_EXCHANGE


def unmetered(books: Books, months: range, metered: set[int]) -> list[int]:
    """Months in which energy was planned or billed, and no reading says how much was sold."""
    return [
        month
        for month in months
        if month not in metered
        and (any(books.read(SALES, books.month(month))) or books.read(SOLD, books.month(month))[0])
    ]


def sales(books: Books, column: Column, months: range, is_metered: bool) -> list[VarianceLine]:
    """The variance of energy sales in two parts. The price effect is the rest, so they add up exactly."""
    planned_wh, sold_wh = books.read(SOLD, column)
    planned, billed = books.read(SALES, column)
    sold_wh = sold_wh if is_metered else UNKNOWN
    by_energy = sum(_energy_effect(books, books.month(month)) for month in months) if is_metered else UNKNOWN
    prices = (
        amount / energy if energy else UNKNOWN
        for amount, energy in ((planned, planned_wh), (billed, sold_wh))
    )
    lines = [
        VarianceLine("energy", Message("tracking.energy_sold"), planned_wh, sold_wh, MORE, "energy"),
        VarianceLine("price", Message("rows.average_price"), next(prices), next(prices), MORE, "price"),
        VarianceLine("energy_sales", Message("tracking.energy_sales"), planned, billed, MORE, role="total"),
        *(
            VarianceLine(key, Message(f"tracking.{key}"), 0, effect, MORE, role="memo", is_effect=True)
            for key, effect in (("energy_effect", by_energy), ("price_effect", billed - planned - by_energy))
        ),
    ]
    if any(capacity := books.read(m.credited(a.CAPACITY_SALES), column)):
        lines.append(VarianceLine("capacity_sales", Message("tracking.capacity_sales"), *capacity, MORE))
    return lines if planned or billed or planned_wh or sold_wh > 0 else []


def _energy_effect(books: Books, month: Column) -> float:
    """At the month's own planned price, so that a shift between seasons is no change of price."""
    (planned_wh, sold_wh), (planned, billed) = books.read(SOLD, month), books.read(SALES, month)
    if not planned_wh:
        return billed if sold_wh else 0.0
    return float(money((sold_wh - planned_wh) * (planned / planned_wh)))
