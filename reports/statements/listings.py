"""Tables whose columns are not periods: assumptions, cost and finance, instalments and cost sharing."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from ledger.assumptions.paths import dotted
from ledger.books.financials import Financials
from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.entries import Flow
from ledger.core.messages import Message
from reports.statements import flows as f
from reports.statements.allocation import allocation
from reports.statements.declaration import Row, line
from reports.statements.declaration import total as total_row
from reports.table import Table, TableRow, Unit, listing


def flattened(node: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, Any]]:
    """Resolved assumptions as (path, value). Steps and lists stay whole, and a flow record is its hash."""
    if path == ("energy", "river", "record"):
        yield dotted((*path, "sha256")), node.get("sha256", "")
    elif isinstance(node, dict) and not (
        len(path) > 1 and node and all(map(str.isdecimal, node)) and not _has_tables(node)
    ):
        for name, item in node.items():
            yield from flattened(item, (*path, name))
    elif node != []:
        yield dotted(path), node


def _has_tables(node: dict[str, Any]) -> bool:
    return any(isinstance(item, dict) for item in node.values())


def as_typed(value: Any) -> str:
    """An assumption much as a project file would give it."""
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{year} = {as_typed(item)}" for year, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_typed, value)) + "]"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def assumptions(financials: Financials) -> Table:
    """AHEC's Table 1, without the keys that are at their defaults."""
    stated = financials.project.model_dump(mode="json", exclude_none=True, exclude_defaults=True)
    stated["appraisal"] = financials.project.resolved()["appraisal"]
    rows = [TableRow(path, path, [as_typed(value)], "text") for path, value in flattened(stated)]
    return listing("assumptions", ["value"], rows)


def project_cost_rows(financials: Financials) -> list[Row]:
    """AHEC's Table 2. Each row is a measure, read over the project's whole life."""

    def spent(name: str) -> m.Measure:
        direct = m.debited(*(a.child(parent, name) for parent in m.ASSET_COSTS), flows=(Flow.INVESTED,))
        return m.debited(a.child(a.WORKS, name), but=(Flow.CAPITALISED,)) + direct

    funds = f.LOANS_DRAWN + f.ROLLED_UP + m.CONSTRUCTION_EXCHANGE + f.CONSTRUCTION_GRANTS + f.OWN_FUNDS
    return [
        *(Row(f"assets.{name}", spent(name), name) for name in financials.project.assets),
        line("physical_contingency", m.PHYSICAL_CONTINGENCY),
        line("price_contingency", m.PRICE_CONTINGENCY),
        line("asset_vat", m.ASSET_VAT),
        line("idc", m.IDC),
        line("fees", m.LOAN_FEES),
        line("exchange_loss", m.CONSTRUCTION_EXCHANGE),
        total_row("project_cost", m.PROJECT_COST),
        *(
            Row(f"loans.{name}", f.lent_for_construction(name), Message("rows.each_loan", name=name))
            for name in financials.project.loans
        ),
        line("grants", f.CONSTRUCTION_GRANTS),
        line("equity_paid_in", f.OWN_FUNDS),
        total_row("total_funds", funds),
    ]


def project_cost(financials: Financials) -> Table:
    book = financials.book
    life = range(len(book.timeline.periods))
    whole = m.PROJECT_COST.read(book, life)
    rows = []
    for row in project_cost_rows(financials):
        assert isinstance(row.expression, m.Measure)
        amount = row.expression.read(book, life)
        values = [float(amount) / book.currency.minor_units, float(amount / whole) if whole else None]
        if amount or row.role == "total":
            rows.append(TableRow(row.key, row.label, values, role=row.role, units=["money", "percent"]))
    return listing("project_cost", ["amount", "share"], rows)


_INSTALMENT_COLUMNS = ["opening", "interest", "principal", "prepaid", "other", "closing"]


def instalments(financials: Financials, name: str) -> Table:
    """AHEC's Table 10: a row for each date in operation on which the lender is paid."""
    loan, payable = a.child(a.TERM_LOANS, name), a.child(a.INTEREST_PAYABLE, name)
    expense = a.child(a.LOAN_INTEREST, name)
    days: dict[date, dict[str, int]] = defaultdict(lambda: dict.fromkeys(_INSTALMENT_COLUMNS, 0))
    for _, entry in financials.entries((loan, payable, expense)):
        for account, amount, flow, _ in entry.postings:
            if account == loan:
                column = {Flow.REPAID: "principal", Flow.PREPAID: "prepaid"}.get(flow, "other")
                days[entry.date][column] += -amount if column == "other" else amount
            elif account in (payable, expense) and flow in (Flow.PAID, Flow.ACCRUED, Flow.NONE):
                days[entry.date]["interest"] += amount
    rows: list[TableRow] = []
    balance = other = 0
    for day, moved in sorted(days.items()):
        other += moved["other"]
        if moved["interest"] or moved["principal"] or moved["prepaid"]:
            balance, other = (balance, other) if rows else (other, 0)
            closing = balance + other - moved["principal"] - moved["prepaid"]
            moved |= {"opening": balance, "other": other, "closing": closing}
            values = [amount / financials.book.currency.minor_units for amount in moved.values()]
            rows.append(TableRow(day.isoformat(), day.isoformat(), values))
            balance, other = closing, 0
    key = "instalments" if len(financials.project.loans) == 1 else f"instalments.{name}"
    return listing(key, _INSTALMENT_COLUMNS, rows, Message("tables.instalments", name=name))


_SHARING_COLUMNS = [
    *("share", "dedicated", "shared", "borne", "alternative_cost", "benefit"),
    *("compensation", "running_cost", "depreciation"),
]


def cost_sharing(financials: Financials) -> Table:
    """UNIDO 5.8 to 5.11."""
    project = financials.project
    assert project.sharing is not None
    unit = project.minor_per_unit / project.currency.minor_units
    units: list[Unit] = ["percent" if column == "share" else "money" for column in _SHARING_COLUMNS]
    rows = []
    for name, borne in allocation(financials).items():
        purpose = project.sharing.purposes[name]
        stated = [
            None if each is None else each * unit for each in (purpose.alternative_cost, purpose.benefit)
        ]
        values = [borne.share, borne.dedicated, borne.shared, borne.investment, *stated]
        values += [borne.compensation, borne.running_cost, borne.depreciation]
        rows.append(TableRow(name, name, values, units=units))
    return listing("cost_sharing", _SHARING_COLUMNS, rows)
