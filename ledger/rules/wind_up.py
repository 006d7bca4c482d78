"""After the last year: assets are sold, working capital is recovered and debts are paid. It is untaxed."""

from ledger.core import accounts as a
from ledger.core import measures as m
from ledger.core.amounts import Amount, total
from ledger.core.entries import Flow
from ledger.core.timeline import Period
from ledger.rules.model import Model
from ledger.rules.waterfall import fund_shortfall


def _clearing(model: Model, *parents: str) -> list[tuple[str, Amount]]:
    """The debits that bring accounts to zero."""
    return [
        (account, -balance) for parent in parents for account, balance in model.book.open_balances(parent)
    ]


def wind_up(model: Model, period: Period) -> None:
    assets = _clearing(model, *m.ASSET_COSTS, *m.WRITTEN_DOWN)
    proceeds, what = -total(amount for _, amount in assets), "net book value"
    if model.project.wind_up.proceeds is not None:
        proceeds, what = model.project.wind_up.proceeds * model.minor_per_unit, "stated proceeds"
    model.post("wind_up.sale", a.CASH, a.DISPOSAL, proceeds, ("{} {:m}", what, proceeds), Flow.RECOVERED)
    lost = assets + _clearing(model, a.INPUT_VAT, a.MAT_CREDIT)
    basis = ("the assets leave the books, and unused VAT and tax credit are lost",)
    model.post_each("wind_up.write_off", lost, a.DISPOSAL, basis, Flow.WRITTEN_OFF)
    recovered = _clearing(
        model, a.WORKING_CAPITAL, a.DEBT_SERVICE_RESERVE, a.CONSTRUCTION_FUNDS, a.OTHER_ASSETS
    )
    model.post_each(
        "wind_up.recovery", recovered, a.CASH, ("current assets are turned into cash",), Flow.RECOVERED
    )
    for flow, parents in (
        (Flow.REPAID, (a.TERM_LOANS, a.WORKING_CAPITAL_LOAN, a.SHORT_TERM_LOAN)),
        (Flow.PAID, (a.LIABILITIES,)),
    ):
        model.post_each(
            "wind_up.repayment", _clearing(model, *parents), a.CASH, ("what is owed is paid",), flow
        )
    fund_shortfall(model, by_loan=False)
