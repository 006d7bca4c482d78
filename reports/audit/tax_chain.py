"""The rows of the tax return that lie between a tax figure and book profit.

A tax entry has no parts in the journal, so without these an explanation would stop at it.
"""

from reports.audit.cells import TOTAL, Cells
from reports.audit.steps import Cell, Step

_BOOK_PROFIT = ("profit_loss", "profit_before_tax")
# Each row of the table `tax`, and the rows from which it is worked out.
_FROM = {
    "tax_payable": ("minimum_tax", "credit_used", "normal_tax"),
    "credit_used": ("minimum_tax", "normal_tax"),
    "credit_earned": ("minimum_tax", "normal_tax"),
    "minimum_tax": (),
    "normal_tax": ("taxable_profit",),
    "taxable_profit": ("loss_used", "taxable_before_losses"),
    "loss_used": ("taxable_before_losses",),
    "taxable_before_losses": ("tax_depreciation", "book_depreciation"),
}
_TAX_CHARGED = {
    *((table, "income_tax") for table in ("profit_loss", "sources_uses", "waterfall", "ahec_returns")),
    *(("form_b2", "2.6"), ("form_b3", "5"), ("form_b4", "2.3")),
}


def tax_chain(cells: Cells, cell: Cell | None) -> list[Step]:
    """Book profit comes last. Nothing for a figure that is no tax, or whose column is no fiscal year."""
    statements = cells.statements
    if cell is None or "tax" not in statements.applicable():
        return []
    if cell.table == "tax" and cell.row in _FROM:
        rows = _below(cell.row)
    elif (cell.table, cell.row) in _TAX_CHARGED:
        rows = ["tax_payable", *_below("tax_payable")]
    else:
        return []
    names = [column.name for column in statements.statement("tax").columns]
    indices = [at for at, name in enumerate(names) if cell.column in (name, TOTAL)]
    if not indices:
        return []
    steps = (cells.row("tax", row, indices) for row in rows)
    return [*(step for step in steps if step.value), cells.row(*_BOOK_PROFIT, indices)]


def _below(row: str) -> list[str]:
    direct = _FROM.get(row, ())
    return list(dict.fromkeys([*direct, *(deeper for each in direct for deeper in _below(each))]))
