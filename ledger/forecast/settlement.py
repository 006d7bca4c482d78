"""What the books wait to receive or to pay settles within `forecast.settle_months`, not at the wind-up."""

from ledger.core import accounts as a
from ledger.core.amounts import size
from ledger.core.timeline import Period
from ledger.rules.catalogue import posts
from ledger.rules.model import Model

_SETTLED = (*a.SUNDRY_ASSETS, *a.SUNDRY_LIABILITIES)
_HELD_UNTIL_COD = (a.RETENTION,)


@posts(
    "forecast.settlement",
    "Claims and bills in the books settled",
    "结清账面应收应付款项",
    [a.CASH, *a.SUNDRY_LIABILITIES],
    [a.CASH, *a.SUNDRY_ASSETS],
)
def settle(month: int, model: Model, period: Period) -> None:
    if period.start < month or not period.months:
        return
    cod, within = model.timeline.construction_months, model.project.forecast.settle_months
    for parent in _SETTLED:
        start = max(month, cod) if parent in _HELD_UNTIL_COD else month
        if 0 < (left := start + within - period.start) <= within:
            for account, balance in model.book.open_balances(parent):
                amount, sides = size(balance), (a.CASH, account) if balance > 0 else (account, a.CASH)
                basis = ("{:m} outstanding ÷ {:n} months left", amount, left)
                model.post("forecast.settlement", *sides, amount / left, basis)
