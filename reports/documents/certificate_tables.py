"""The tables of a covenant certificate, for the terminal, the page and the workbook."""

from collections.abc import Iterator

from ledger.core.messages import Message
from reports.table import Table, TableRow, Unit, Value
from reports.tracking.cash import CashLine
from reports.tracking.covenants import Certificate


def covenants_table(certificate: Certificate) -> Table:
    rows = []
    for each in certificate.covenants:
        levels: list[Value] = ["" if level is None else level for level in (each.lock_up, each.default)]
        units: list[Unit] = [each.unit, each.unit, each.unit, "text"]
        values = [each.value, *levels, Message(f"certificate.status_{each.status}")]
        rows.append(TableRow(each.key, each.label, values, units=units))
    return _table("covenants", ["value", "lock_up", "default", "status"], rows)


def workings_table(certificate: Certificate) -> Table:
    rows = [TableRow(each.key, each.label, [each.working], "text") for each in certificate.covenants]
    return _table("workings", ["working"], rows)


def schedule_tables(certificate: Certificate) -> list[Table]:
    """What lies behind the historic tests: the cash, and each loan's dues and arrears."""
    return [table for table in (_cash(certificate), _loans(certificate)) if table]


def _cash(certificate: Certificate) -> Table | None:
    cash, whole = certificate.past.cash, certificate.past.whole
    if cash is None:
        return None

    def lines(found: list[CashLine], key: str, amount: int) -> Iterator[TableRow]:
        yield from (
            TableRow(x.key, Message(f"certificate.{x.key}"), [whole(x.amount)]) for x in found if x.amount
        )
        yield TableRow(key, Message(f"certificate.{key}"), [whole(amount)], role="total")

    rows = [*lines(cash.to_ebitda, "ebitda", cash.ebitda), *lines(cash.to_cash, "cash", cash.amount)]
    return _table("reconciliation", ["amount"], rows)


def _loans(certificate: Certificate) -> Table | None:
    rows = []
    for loan in certificate.past.loans:
        dues = certificate.past.dues(loan)
        due = sum(each.interest for each in dues), sum(each.principal for each in dues)
        amounts = (*due, loan.overdue_interest, loan.overdue_principal, loan.not_due)
        rows.append(TableRow(loan.name, loan.name, list(map(certificate.past.whole, amounts))))
    columns = ["interest_due", "principal_due", "overdue_interest", "overdue_principal", "not_due"]
    return _table("loans", columns, rows) if rows else None


def _table(key: str, columns: list[str], rows: list[TableRow]) -> Table:
    headings = [Message(f"certificate.{column}") for column in columns]
    return Table(key, Message(f"certificate.{key}_title"), columns, rows, headings)
